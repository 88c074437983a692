// Decoding by tempered Gibbs sampling, in independent chains whose spread measures the error.
//
// A chain is a ladder of replicas, from the posterior itself to a much flatter copy of it.
// Neighbours trade states, which carries explanations found at the top down to the bottom.
// The chains share what they learn about which moves to try, but never a state.
#pragma once

#include <cstdint>
#include <vector>

#include "base/random.h"
#include "decoding/evidence.h"
#include "decoding/memory.h"
#include "decoding/replica.h"

namespace poolfold::decoding {

class Sampler {
 public:
  struct Settings {
    int chains;
    int levels;
    double flattest;  // The power of the top level.
    bool shortcuts;   // Without them it is plain tempered Gibbs sampling, to compare against.
    uint64_t seed;
  };

  Sampler(Evidence evidence, Settings settings);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  // Gives this many turns to the chains in rotation. In a turn, a chain sweeps all its replicas.
  void advance(int turns);

  // Each sample's probability, and the standard error of that. Needs whole rounds of turns, in a
  // multiple of kPeriod, so that every sample has had its due.
  void estimate(double* probabilities, double* standard_errors) const;
  static constexpr int kPeriod = 32;

  double log_total() const { return memory_.log_total(); }

  const std::vector<int>& positives(int chain) const {
    return chains_[chain].ladder[0].positives();
  }

 private:
  struct Chain {
    Random random;
    std::vector<Replica> ladder;
    std::vector<double> sums;
  };

  void take_turn(Chain& chain);

  Evidence evidence_;
  bool shortcuts_;
  std::vector<Level> levels_;
  std::vector<Chain> chains_;
  size_t next_chain_ = 0;
  int64_t round_ = 0;
  double weight_ = 0;
  Memory memory_;
};

}  // namespace poolfold::decoding
