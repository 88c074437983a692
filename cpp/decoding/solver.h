// A deterministic way to each sample's posterior probability, taken in short steps.
#pragma once

#include <vector>

#include "decoding/logarithms.h"

namespace poolfold::decoding {

struct Solution {
  std::vector<double> probabilities;
  // ln of the weight of all diagnoses. Infinite if the method does not find it.
  double log_total = kInfinity;
  // 0 if the method did all that it promises. Otherwise see the method.
  double shortfall = 0;
};

class Solver {
 public:
  virtual ~Solver() = default;

  // Works for some milliseconds and returns the fraction done, which is 1 only at the end.
  virtual double step() = 0;

  // Valid at the end.
  const Solution& solution() const { return solution_; }

 protected:
  Solution solution_;
};

}  // namespace poolfold::decoding
