// The kinds of number that a table of pool patterns can hold (see pattern_sum.h).
#pragma once

#include <cstddef>

#include "decoding/logarithms.h"

namespace poolfold::decoding {

struct Plain {
  static constexpr double kZero = 0;
  // The most by which the log of an entry may rise or fall without leaving the range of a double.
  static constexpr double kRange = 650;
  static constexpr size_t kWorkInStep = size_t{1} << 23;
  static double plus(double a, double b) { return a + b; }
  static double times(double a, double b) { return a * b; }
  static double from_log(double x) { return std::exp(x); }
  static double to_log(double x) { return std::log(x); }
};

struct Largest {
  static constexpr double kZero = -kInfinity;
  static constexpr double kRange = kInfinity;
  static constexpr size_t kWorkInStep = size_t{1} << 22;
  static double plus(double a, double b) { return a < b ? b : a; }
  static double times(double a, double b) { return a + b; }
  static double from_log(double x) { return x; }
  static double to_log(double x) { return x; }
};

struct Logarithmic : Largest {
  static constexpr size_t kWorkInStep = size_t{1} << 18;
  static double plus(double a, double b) { return log_sum(a, b); }
};

}  // namespace poolfold::decoding
