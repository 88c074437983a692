#include "scoring/columns.h"

#include <algorithm>
#include <array>

#include "scoring/table.h"

namespace poolfold::scoring {

Columns::Columns(const Problem& problem) : rates(std::max(problem.pool_count(), kPoolsInLine)) {
  const std::vector<uint32_t> masks = columns_of(problem);
  samples.reserve(masks.size());
  for (int i = 0; i < problem.sample_count(); ++i) {
    samples.push_back({masks[i], problem.priors[i]});
  }
  for (int j = 0; j < problem.pool_count(); ++j) {
    rates[j] = {problem.pools[j].tpr, problem.pools[j].tnr};
  }
}

double Columns::prior_entropy() const {
  double entropy = 0;
  for (const Column& sample : samples) {
    entropy += entropy_of(sample.prior);
  }
  return entropy;
}

double Columns::noise_entropy() const {
  std::array<double, 32> clear{};
  clear.fill(1);
  for (const Column& sample : samples) {
    for (uint32_t rest = sample.pools; rest != 0; rest &= rest - 1) {
      clear[__builtin_ctz(rest)] *= 1 - sample.prior;
    }
  }
  double entropy = 0;
  for (int j = 0; j < pool_count(); ++j) {
    entropy += clear[j] * entropy_of(rates[j].tnr) + (1 - clear[j]) * entropy_of(rates[j].tpr);
  }
  return entropy;
}

void sort_columns(std::vector<Column>& columns) {
  std::sort(columns.begin(), columns.end(), [](const Column& a, const Column& b) {
    return a.pools != b.pools ? a.pools < b.pools : a.prior < b.prior;
  });
}

}  // namespace poolfold::scoring
