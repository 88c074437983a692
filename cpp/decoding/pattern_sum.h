// Exact decoding over the 2^m patterns of truly positive pools.
//
// Let W(y) be the prior weight of pattern y and f(y) the likelihood of the results. Making sample i
// positive turns y into y OR c_i whatever the sample was before, so
//
//   P(i positive | results) = prior_i * g(c_i) / g(0),  where g(c) = sum_y W(y) f(y OR c).
//
// W is built by folding samples in. f is a product over pools, so one pass a pool gives g for every
// column at once. Nothing is ever subtracted.
#pragma once

#include <memory>

#include "decoding/evidence.h"
#include "decoding/solver.h"

namespace poolfold::decoding {

enum class Arithmetic {
  // Plain numbers may fall below the range of a double, which gives a shortfall of 1.
  kPlain,
  // Never falls short, and is many times slower.
  kLogarithmic,
  // Takes the largest term of each sum. The total is then the weight of the best diagnosis, and a
  // sample's "probability" is the weight of the best diagnosis that holds it, as a share of that.
  kLargest,
};

// Needs 12 * 2^m bytes.
std::unique_ptr<Solver> pattern_sum(const Evidence& evidence, Arithmetic arithmetic);

}  // namespace poolfold::decoding
