#include "optimizing/draft.h"

#include <utility>

namespace poolfold::optimizing {
namespace {

void toggle_in(std::vector<int>& items, int item) {
  const auto found = std::find(items.begin(), items.end(), item);
  if (found == items.end()) {
    items.push_back(item);
  } else {
    *found = items.back();
    items.pop_back();
  }
}

}  // namespace

Draft::Draft(const Problem& start, Limits limits, std::vector<scoring::Rates> rates_by_size)
    : limits_(limits),
      priors_(start.priors),
      rates_by_size_(std::move(rates_by_size)),
      splits_(splits_of(start)) {
  for (const Pool& pool : start.pools) {
    members_.push_back(pool.samples);
  }
}

void Draft::toggle(Toggle entry) {
  toggle_in(members_[entry.pool], entry.sample);
  toggle_in(splits_[entry.sample], entry.pool);
}

scoring::Column Draft::column(int sample) const {
  uint32_t mask = 0;
  for (const int pool : splits_[sample]) {
    mask |= uint32_t{1} << pool;
  }
  return {mask, priors_[sample]};
}

void Draft::write_to(scoring::Columns& columns) const {
  for (int i = 0; i < sample_count(); ++i) {
    columns.samples[i] = column(i);
  }
  for (int j = 0; j < pool_count(); ++j) {
    columns.rates[j] = rates(j);
  }
}

}  // namespace poolfold::optimizing
