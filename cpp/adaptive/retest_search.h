// Good plans of 1, 2, 3, ... pools for one group of samples.
#pragma once

#include "adaptive/retest_loss.h"
#include "base/random.h"

namespace poolfold::adaptive {

class RetestSearch {
 public:
  RetestSearch(RetestLoss loss, int max_splits, uint64_t seed);

  // Adds a pool, then rearranges all pools within about `work` operations: through every plan if
  // that is enough, else by local search. Returns false if the limits leave no room for a pool.
  // The caller keeps the plan below 32 pools, and (n + 1) * 2^pools doubles within memory.
  bool grow(double work);

  const Plan& plan() const { return plan_; }
  double loss() { return loss_.full(plan_); }

 private:
  using Objective = double (RetestLoss::*)(const Plan&);

  bool add_pool();
  bool within_limits(const Plan& plan) const;
  void try_every_plan();
  void descend(Objective objective, int trials);
  void mutate(Plan& plan, int trial);

  RetestLoss loss_;
  int max_splits_;
  Random random_;
  Plan plan_;
};

}  // namespace poolfold::adaptive
