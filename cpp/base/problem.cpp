#include "base/problem.h"

namespace poolfold {

std::vector<std::vector<int>> splits_of(const Problem& problem) {
  std::vector<std::vector<int>> splits(problem.sample_count());
  for (int j = 0; j < problem.pool_count(); ++j) {
    for (const int sample : problem.pools[j].samples) {
      splits[sample].push_back(j);
    }
  }
  return splits;
}

std::vector<uint32_t> columns_of(const Problem& problem) {
  std::vector<uint32_t> columns(problem.sample_count());
  for (int j = 0; j < problem.pool_count(); ++j) {
    for (const int sample : problem.pools[j].samples) {
      columns[sample] |= uint32_t{1} << j;
    }
  }
  return columns;
}

}  // namespace poolfold
