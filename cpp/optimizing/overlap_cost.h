// An approximation to minus the information of a design, cheap to update at any size.
//
// If the pools' results were independent, their information would add up. They are not, and the
// leading terms of what is lost come from single samples and from pairs of samples:
//
//   - A sample in d pools is reported on d times. The loss is d I(1) - I(d), where I(d) is what d
//     typical pools tell about that sample.
//   - Two samples that share o pools tie those pools together. Expanding the chi-squared distance
//     of P(t) from independence gives p p' ((1 + k)^o - 1 - k o) / ln 2, where k measures how much
//     a typical pool's result says about its contents. It is capped near p + p', the loss when two
//     samples can never be told apart.
//
// "Typical" is fixed at the start, so the value suits moves that keep the pools about as full.
#pragma once

#include <vector>

#include "optimizing/moves.h"

namespace poolfold::optimizing {

class OverlapCost {
 public:
  explicit OverlapCost(const Draft& start);

  // Applies the move to the draft and returns the change in cost.
  double apply(Draft& draft, const Move& move);

 private:
  double pool_information(const Draft& draft, int pool) const;
  double repeat_loss(double prior, int splits) const;
  double pair_loss(double weight, double other_weight, int overlap) const;

  // What the entry, which the draft does not have, would add to the losses.
  double loss_of_joining(const Draft& draft, Toggle entry);

  double tpr_ = 0;               // Of a typical pool.
  double positive_anyway_ = 0;   // The chance that a typical pool reads positive.
  std::vector<double> tie_;      // By overlap: the pair term without the priors.
  std::vector<double> weights_;  // By sample: its prior's part in the pair term.
  std::vector<uint8_t> marked_;  // By pool; all 0 between calls.
};

}  // namespace poolfold::optimizing
