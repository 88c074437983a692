// Arithmetic on two doubles at once: the width that SSE2, NEON and wasm SIMD all have.
//
// Nothing here calls the C library, so every host rounds alike.
#pragma once

#include <cstdint>

namespace poolfold::scoring {

using Pair = double __attribute__((vector_size(16)));
using PairBits = uint64_t __attribute__((vector_size(16)));

inline Pair both(double value) { return Pair{value, value}; }

inline Pair larger(Pair a, Pair b) { return a < b ? b : a; }

// log2 |x|, within 1e-13. It is finite at zero, so x * log2_of(x) needs no special case.
inline Pair log2_of(Pair x) {
  constexpr uint64_t kOne = 0x3ff0000000000000;
  constexpr uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd;
  constexpr uint64_t kMantissa = 0x000fffffffffffff;
  constexpr uint64_t kTwoToThe52 = 0x4330000000000000;
  // x = 2^exponent * mantissa, with the mantissa between the roots of 1/2 and 2.
  const PairBits shifted = ((PairBits)x & (~uint64_t{0} >> 1)) + (kOne - kRootOfHalf);
  const Pair exponent = (Pair)((shifted >> 52) | kTwoToThe52) - (0x1p52 + 1023);
  const Pair mantissa = (Pair)((shifted & kMantissa) + kRootOfHalf);
  // ln(mantissa) = 2 (s + s^3 / 3 + s^5 / 5 + ...). The last divisor, 13, is lowered to stand in
  // for the terms left out.
  constexpr double kScale = 2 / 0.6931471805599453094;
  const Pair s = (mantissa - 1) / (mantissa + 1);
  const Pair s2 = s * s;
  const Pair s4 = s2 * s2;
  const Pair low = (kScale + kScale / 3 * s2) + (kScale / 5 + kScale / 7 * s2) * s4;
  const Pair high = (kScale / 9 + kScale / 11 * s2) + kScale / 12.68 * s4;
  return exponent + s * (low + high * (s4 * s4));
}

inline double log2_of(double x) { return log2_of(both(x))[0]; }

// The binary entropy in bits. Unlike base/entropy.h, it is the same to the last bit in every host.
inline double entropy_of(double p) {
  const Pair chances{p, 1 - p};
  const Pair terms = chances * log2_of(chances);
  return -(terms[0] + terms[1]);
}

}  // namespace poolfold::scoring
