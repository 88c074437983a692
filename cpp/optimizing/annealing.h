// Simulated annealing, on the exact cost of a design or on its overlap cost.
//
// The temperature needs no scale: it is steered so that the share of worsening moves that are
// accepted falls to zero as the budget is spent. A step is one move tried.
#pragma once

#include <array>
#include <optional>

#include "optimizing/exact_cost.h"
#include "optimizing/overlap_cost.h"
#include "optimizing/screen.h"
#include "optimizing/search.h"

namespace poolfold::optimizing {

class Annealing final : public Search {
 public:
  // Without an exact cost it minimises the overlap cost, counted from 0 at the start, and keeps
  // only the latest record. `steps` is the step budget, and moves are of kinds up to `last_kind`.
  Annealing(const Draft& start, std::optional<ExactCost> exact, double steps, MoveKind last_kind,
            Random random);

  void run(int count, double time_spent) override;

  const Draft& best() const override { return best_; }

 private:
  void step(double spent);

  // The exact change in cost of the applied move, or infinity if it is not worth computing.
  double exact_rise(ExactCost& exact, double guess, double allowed);

  void adjust_temperature(double rise, bool accepted, double spent);
  void keep_move();

  Draft draft_, best_;
  OverlapCost overlap_;
  std::optional<ExactCost> exact_;
  std::array<Screen, kMoveKinds> screens_;
  double budget_;
  MoveKind last_kind_;
  Random random_;
  Move move_;
  std::vector<Toggle> since_best_;  // Turns best_ into draft_, unless it has reached its limit.
  double cost_, best_cost_;
  double steps_ = 0;
  double temperature_ = 0;
};

}  // namespace poolfold::optimizing
