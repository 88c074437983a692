// The paper's (1 + lambda) evolutionary strategy with chained mutations.
//
// A step is one generation: each of `offspring` designs is the one before with one entry flipped,
// and the best of them and their parent is the next parent. With a `basis`, the search goes back to
// its start after basis * (1, 1, 2, 1, 1, 2, 4, ...) generations, the Luby sequence.
#pragma once

#include <cstdint>

#include "base/random.h"
#include "optimizing/search.h"

namespace poolfold::optimizing {

// The term of the Luby sequence at a position counted from 1.
int64_t luby(int64_t position);

class Evolution final : public Search {
 public:
  // A basis of 0 never restarts. `columns` describes the start, which has at most 30 pools.
  Evolution(const Draft& start, const scoring::Columns& columns, scoring::Wanted objective,
            int offspring, int basis, Random random);

  // Here `count` is in offspring, so that a large generation can be sliced.
  void run(int count, double time_spent) override;

  const Draft& best() const override { return best_; }

 private:
  double score_child();
  void mutate();
  void end_generation();

  Draft start_, parent_, child_, best_;
  scoring::Columns columns_;
  scoring::ExactScorer scorer_;
  Random random_;
  int offspring_;
  int basis_;
  double start_cost_, parent_cost_, best_cost_;
  int born_ = 0;
  int64_t generation_ = 0;
  int64_t restarts_ = 0;
  int64_t next_restart_;
};

}  // namespace poolfold::optimizing
