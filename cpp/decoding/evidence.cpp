#include "decoding/evidence.h"

#include <numeric>
#include <utility>

namespace poolfold::decoding {

Rows::Rows(std::vector<int> starts, std::vector<int> entries)
    : starts_(std::move(starts)), entries_(std::move(entries)) {}

Rows Rows::transposed(int count) const {
  std::vector<int> starts(count + 1);
  for (const int entry : entries_) {
    ++starts[entry + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> ends = starts;
  std::vector<int> rows(entries_.size());
  for (int row = 0; row < size(); ++row) {
    for (const int entry : (*this)[row]) {
      rows[ends[entry]++] = row;
    }
  }
  return {std::move(starts), std::move(rows)};
}

}  // namespace poolfold::decoding
