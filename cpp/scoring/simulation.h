// Scores by simulation, for designs of any size.
//
// Call a sample unusual if it is in its less likely state, which at low prevalence means positive.
// A trial draws a run with at least one unusual sample, and where needed one with none, and weights
// each by its probability. So even a very low prevalence gives trials with something to find.
//
// Entropy. Take the samples in random order: H(S|T) is the sum of H(S_i | T, the samples before i).
// So it is n times the mean entropy h(q) of one hidden sample, when a uniformly random number of
// the others is revealed. That needs only single samples' probabilities q, however large the
// entropy. Where unusual samples are rare, E h(q) is taken as E [h(q) / q if the sample is
// unusual], with q the probability of that state. This does not have to wait for rare false alarms.
//
// Confidence. It is P(u) plus the sum over t of max_s P(s, t) - P(u, t), for the usual state u.
// That sum is E [1 - P(u, t) / P(s, t) if the true state s is the likeliest].
#pragma once

#include <cstdint>
#include <vector>

#include "base/problem.h"
#include "scoring/planted_chain.h"

namespace poolfold::scoring {

// What one trial says. The mean of each score over many trials estimates it.
struct Trial {
  double entropy = 0;
  double confidence = 0;
  double diagnosed = 0;
  // The same two from half as many sweeps. The difference shows the chains' own error.
  double hasty_entropy = 0;
  double hasty_diagnosed = 0;
  // These two have mean 0, and show part of the trial's luck.
  double excess = 0;  // Unusual samples, less their expected number.
  double offset = 0;  // Where in each stratum the number of hidden samples fell.
  double work = 0;
};

class Simulator {
 public:
  // A negative threshold leaves "diagnosed" out.
  Simulator(const Problem& problem, double threshold, uint64_t seed);

  // Depends only on the seed and the number. Designs for the same samples get the same true states.
  Trial trial(int number);

 private:
  bool unusual_is_rare() const { return any_unusual_from_[0] < 0.5; }

  void draw_unusual_state(Random& random);
  void plant(Random& random);
  void add_entropy(double weight, Random& random, Trial& trial);
  void add_diagnosed(double weight, Trial& trial) const;

  Problem problem_;
  double threshold_;
  uint64_t seed_;
  PlantedChain chain_;
  SimulatedRun run_;
  std::vector<uint8_t> usual_, uncertain_;
  std::vector<double> unusual_chance_;
  std::vector<double> any_unusual_from_;  // By sample: P(it or a later one is unusual).
  double expected_unusual_ = 0;
};

}  // namespace poolfold::scoring
