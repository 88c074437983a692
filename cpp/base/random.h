// The core's seeded generator. The standard library's distributions differ between hosts; this
// gives the same stream in all of them.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace poolfold {

// SplitMix64: a counter passed through a bijective mixer.
class Random {
 public:
  // Different streams of one seed are independent for practical purposes.
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(mix(mix(seed) + stream)) {}

  uint64_t bits() { return mix(state_ += 0x9e3779b97f4a7c15ULL); }

  // Uniform in [0, 1).
  double uniform() { return static_cast<double>(static_cast<int64_t>(bits() >> 11)) * 0x1p-53; }

  // Uniform in 0 .. bound - 1, for a positive bound.
  int below(int bound) {
    return static_cast<int>(((bits() >> 32) * static_cast<uint64_t>(bound)) >> 32);
  }

  template <typename T>
  void shuffle(std::vector<T>& items) {
    for (int last = static_cast<int>(items.size()) - 1; last > 0; --last) {
      std::swap(items[last], items[below(last + 1)]);
    }
  }

 private:
  static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
  }

  uint64_t state_;
};

}  // namespace poolfold
