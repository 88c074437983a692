#include "optimizing/evolution.h"

namespace poolfold::optimizing {

int64_t luby(int64_t position) {
  int64_t block = 1;  // The sequence's prefixes of 2^k - 1 terms end in 2^(k - 1).
  while (block < position) {
    block = 2 * block + 1;
  }
  return block == position ? (block + 1) / 2 : luby(position - block / 2);
}

Evolution::Evolution(const Draft& start, const scoring::Columns& columns, scoring::Wanted objective,
                     int offspring, int basis, Random random)
    : start_(start),
      parent_(start),
      child_(start),
      best_(start),
      columns_(columns),
      scorer_(columns, objective),
      random_(random),
      offspring_(offspring),
      basis_(basis),
      next_restart_(basis) {
  start_cost_ = parent_cost_ = best_cost_ = score_child();
  records.push_back({0, best_cost_});
}

void Evolution::run(int count, double /*time_spent*/) {
  for (; count > 0; --count) {
    mutate();
    const double cost = score_child();
    // A tie goes to the offspring, which lets the search cross the plateaus of confidence.
    if (cost <= parent_cost_ + kSameCost) {
      parent_ = child_;
      parent_cost_ = cost;
    }
    if (cost < best_cost_ - kSameCost) {
      best_ = child_;
      best_cost_ = cost;
      records.push_back({static_cast<double>(generation_ + 1), cost});
    }
    if (++born_ == offspring_) {
      end_generation();
    }
  }
}

double Evolution::score_child() {
  child_.write_to(columns_);
  scorer_.restart(columns_);
  return cost_of(scorer_.finish());
}

// A flip that would break a limit displaces a random entry of the full pool or sample.
void Evolution::mutate() {
  const int sample = random_.below(child_.sample_count());
  const int pool = random_.below(child_.pool_count());
  const auto one_of = [&](const std::vector<int>& items) {
    return items[random_.below(static_cast<int>(items.size()))];
  };
  if (child_.has({sample, pool})) {
    if (child_.may_leave_one(sample)) {
      child_.toggle({sample, pool});
    }
    return;
  }
  const int given_up = child_.may_join_another(sample) ? -1 : one_of(child_.splits(sample));
  if (!child_.pool_has_room(pool)) {
    const int displaced = one_of(child_.members(pool));
    if (!child_.may_leave_one(displaced)) {
      if (given_up < 0 || child_.has({displaced, given_up})) {
        return;
      }
      child_.toggle({displaced, given_up});
    }
    child_.toggle({displaced, pool});
  }
  if (given_up >= 0) {
    child_.toggle({sample, given_up});
  }
  child_.toggle({sample, pool});
}

void Evolution::end_generation() {
  born_ = 0;
  if (++generation_ == next_restart_) {
    next_restart_ += basis_ * luby(++restarts_ + 1);
    parent_ = start_;
    parent_cost_ = start_cost_;
  }
  child_ = parent_;
}

}  // namespace poolfold::optimizing
