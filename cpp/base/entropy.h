// Entropy of single events, in bits.
#pragma once

#include <cmath>

namespace poolfold {

// -p log2 p, which is 0 at p = 0.
inline double entropy_term(double p) { return p > 0 ? -p * std::log2(p) : 0; }

inline double binary_entropy(double p) { return entropy_term(p) + entropy_term(1 - p); }

}  // namespace poolfold
