// A design under change, with the model and the limits that it is searched under.
#pragma once

#include <algorithm>
#include <vector>

#include "base/problem.h"
#include "scoring/columns.h"

namespace poolfold::optimizing {

struct Limits {
  int least_splits;
  int most_splits;
  int largest_pool;
};

// One entry of the design: it is removed if present, and added if not.
struct Toggle {
  int sample;
  int pool;
};

class Draft {
 public:
  // `rates_by_size` has an entry for every pool size from 0 to the number of samples.
  Draft(const Problem& start, Limits limits, std::vector<scoring::Rates> rates_by_size);

  int sample_count() const { return static_cast<int>(splits_.size()); }
  int pool_count() const { return static_cast<int>(members_.size()); }
  const Limits& limits() const { return limits_; }
  double prior(int sample) const { return priors_[sample]; }
  scoring::Rates rates(int pool) const { return rates_by_size_[members_[pool].size()]; }

  // Neither list is in any order.
  const std::vector<int>& members(int pool) const { return members_[pool]; }
  const std::vector<int>& splits(int sample) const { return splits_[sample]; }

  bool has(Toggle entry) const {
    const std::vector<int>& pools = splits_[entry.sample];
    return std::find(pools.begin(), pools.end(), entry.pool) != pools.end();
  }

  bool pool_has_room(int pool) const {
    return static_cast<int>(members_[pool].size()) < limits_.largest_pool;
  }
  bool may_join_another(int sample) const {
    return static_cast<int>(splits_[sample].size()) < limits_.most_splits;
  }
  bool may_leave_one(int sample) const {
    return static_cast<int>(splits_[sample].size()) > limits_.least_splits;
  }

  // Does not check the limits.
  void toggle(Toggle entry);

  // Each needs at most 30 pools. `columns` was made from a problem of this size.
  scoring::Column column(int sample) const;
  void write_to(scoring::Columns& columns) const;

 private:
  Limits limits_;
  std::vector<double> priors_;
  std::vector<scoring::Rates> rates_by_size_;
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<int>> splits_;
};

}  // namespace poolfold::optimizing
