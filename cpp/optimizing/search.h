// What every search strategy offers the caller.
#pragma once

#include <vector>

#include "optimizing/draft.h"
#include "scoring/exact.h"

namespace poolfold::optimizing {

// The value to minimise. Exactly one score is wanted, and the others are 0.
inline double cost_of(const scoring::Scores& scores) {
  return scores.entropy - scores.confidence - scores.diagnosed;
}

// Costs that differ by less than this differ by rounding alone.
constexpr double kSameCost = 1e-12;

// A cost at which a search reached a new best.
struct Record {
  double step;
  double cost;
};

class Search {
 public:
  virtual ~Search() = default;

  // Takes `count` steps. The share of the budget that is spent is that of the step budget or
  // `time_spent`, whichever is larger; so with `time_spent` 0 the slicing makes no difference.
  virtual void run(int count, double time_spent) = 0;

  virtual const Draft& best() const = 0;

  // Every new best since the list was last cleared, beginning with the start.
  std::vector<Record> records;
};

}  // namespace poolfold::optimizing
