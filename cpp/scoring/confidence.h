// Confidence: the sum over results t of the largest P(state and t).
//
// A table holds, for each pattern of truly positive pools, the prior of the likeliest state that
// gives it. Samples are folded in one at a time; then each pool's noise is applied, with the larger
// of two products where P(t) would take their sum.
#pragma once

#include <vector>

#include "scoring/columns.h"
#include "scoring/table.h"

namespace poolfold::scoring {

class ConfidenceFold {
 public:
  // Takes over the table's contents until `finish`.
  void start(Table& table, int pools);

  // In the order of sort_columns, most samples touch only a small part of the table.
  // Returns the number of lines touched.
  size_t fold(Table& table, Column sample);

  // After the last sample, call this with each part from 0 up, until it returns true.
  static bool add_noise(Table& table, const std::vector<Rates>& rates, int part);

  double finish(const Table& table) const;

 private:
  double likeliest_prior_ = 1;  // The table is relative to this, so that it cannot underflow.
  size_t lines_in_use_ = 1;
};

}  // namespace poolfold::scoring
