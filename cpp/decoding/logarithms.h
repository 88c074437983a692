// Arithmetic on numbers that are held as natural logarithms.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace poolfold::decoding {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// ln(e^a + e^b). Either may be minus infinity.
inline double log_sum(double a, double b) {
  const double high = std::max(a, b);
  const double low = std::min(a, b);
  return low > high - 40 ? high + std::log1p(std::exp(low - high)) : high;
}

inline double probability_of(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace poolfold::decoding
