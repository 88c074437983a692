// How likely each of the 2^m outcomes is, given the state of one sample.
#pragma once

#include <cstdint>
#include <vector>

#include "base/problem.h"

namespace poolfold::studies {

// An outcome has pool j's result at bit j. Only sums and products of probabilities are used, so
// the rarest outcomes are as accurate as the commonest.
//
// Each sample needs the distribution of pool patterns that the other samples make. Halving the
// range of samples shares that work: going through them in order costs O(n (m + log n) 2^m).
class SampleOutcomes {
 public:
  // Needs at least one sample and at most 30 pools, and takes 8 (log2 n + 4) 2^m bytes.
  explicit SampleOutcomes(const Problem& problem);

  // Does up to `folds` passes over a table towards selecting this sample, so that the long way to
  // a far one can be taken in slices. Returns whether it has arrived.
  bool approach(int sample, int folds);

  // Fills both tables for this sample.
  void select(int sample);

  const std::vector<double>& if_positive() const { return if_positive_; }
  const std::vector<double>& if_negative() const { return if_negative_; }
  double prior() const { return problem_.priors[selected_]; }
  uint32_t column() const { return columns_[selected_]; }

 private:
  // The patterns made by every sample outside [first, last), but for those that are still waiting.
  struct Level {
    int first;
    int last;
    int first_waiting;
    int last_waiting;
    std::vector<double> patterns;
  };

  void add_noise(std::vector<double>& table) const;

  Problem problem_;
  std::vector<uint32_t> columns_;
  std::vector<Level> levels_;  // Each range is a half of the one before.
  std::vector<double> if_positive_;
  std::vector<double> if_negative_;
  int selected_ = 0;
};

}  // namespace poolfold::studies
