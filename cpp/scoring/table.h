// A table with one number for each pattern of pools, and the ways to walk it.
//
// Pool j is bit j of an entry's index. The table is stored in cache lines of eight entries, so the
// first three pools vary within a line and the others choose the line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "scoring/simd.h"

namespace poolfold::scoring {

constexpr int kPoolsInLine = 3;
constexpr int kLineEntries = 1 << kPoolsInLine;
constexpr int kLinePairs = kLineEntries / 2;

struct alignas(64) Line {
  Pair pairs[kLinePairs];
};

using Table = std::vector<Line>;

inline size_t lines_for(int pools) { return size_t{1} << (pools - kPoolsInLine); }

// The line whose entry k is value_at(k).
template <typename Function>
Line line_of(Function value_at) {
  Line line;
  for (uint32_t k = 0; k < kLinePairs; ++k) {
    line.pairs[k] = Pair{value_at(2 * k), value_at(2 * k + 1)};
  }
  return line;
}

// Applies a function of pairs to lines, place by place.
template <typename Function, typename... Lines>
inline Line each(Function function, const Lines&... lines) {
  return {{function(lines.pairs[0]...), function(lines.pairs[1]...), function(lines.pairs[2]...),
           function(lines.pairs[3]...)}};
}

inline Line operator+(const Line& a, const Line& b) {
  return each([](Pair x, Pair y) { return x + y; }, a, b);
}

inline Line operator*(const Line& a, const Line& b) {
  return each([](Pair x, Pair y) { return x * y; }, a, b);
}

inline Line operator*(const Line& a, double factor) {
  return each([factor](Pair x) { return x * factor; }, a);
}

inline double sum_of(const Line& line) {
  const Pair sum = (line.pairs[0] + line.pairs[1]) + (line.pairs[2] + line.pairs[3]);
  return sum[0] + sum[1];
}

// Gives each entry the combination of all entries that differ from it only in the column's pools.
template <typename Combine>
inline Line combined_within(const Line& entries, uint32_t column, Combine combine) {
  Line line = entries;
  Pair* pairs = line.pairs;
  if (column & 4) {
    pairs[0] = pairs[2] = combine(pairs[0], pairs[2]);
    pairs[1] = pairs[3] = combine(pairs[1], pairs[3]);
  }
  if (column & 2) {
    pairs[0] = pairs[1] = combine(pairs[0], pairs[1]);
    pairs[2] = pairs[3] = combine(pairs[2], pairs[3]);
  }
  if (column & 1) {
    return each([combine](Pair x) { return combine(x, Pair{x[1], x[0]}); }, line);
  }
  return line;
}

// Calls visit with every subset of the mask's bits, in ascending order.
template <typename Visit>
inline void for_each_subset(uint32_t mask, Visit visit) {
  uint32_t subset = 0;
  do {
    visit(subset);
    subset = (subset - mask) & mask;
  } while (subset != 0);
}

namespace detail {

template <typename Butterfly>
inline void transform_line(Line& line, const Butterfly* pools) {
  Pair a = line.pairs[0], b = line.pairs[1], c = line.pairs[2], d = line.pairs[3];
  pools[2](a, c);
  pools[2](b, d);
  pools[1](a, b);
  pools[1](c, d);
  Pair low_even{a[0], b[0]}, low_odd{a[1], b[1]}, high_even{c[0], d[0]}, high_odd{c[1], d[1]};
  pools[0](low_even, low_odd);
  pools[0](high_even, high_odd);
  line = {{Pair{low_even[0], low_odd[0]}, Pair{low_even[1], low_odd[1]},
           Pair{high_even[0], high_odd[0]}, Pair{high_even[1], high_odd[1]}}};
}

template <typename Butterfly>
inline void transform_quarters(Line* lines, size_t quarter, Butterfly low, Butterfly high) {
  for (Line* line = lines; line != lines + quarter; ++line) {
    for (int k = 0; k < kLinePairs; ++k) {
      Pair a = line[0].pairs[k], b = line[quarter].pairs[k];
      Pair c = line[2 * quarter].pairs[k], d = line[3 * quarter].pairs[k];
      low(a, b);
      low(c, d);
      high(a, c);
      high(b, d);
      line[0].pairs[k] = a;
      line[quarter].pairs[k] = b;
      line[2 * quarter].pairs[k] = c;
      line[3 * quarter].pairs[k] = d;
    }
  }
}

}  // namespace detail

// For each of `count` pools j, calls pools[j](off, on) on every two entries that differ only in
// pool j. It takes two pools a pass and finishes each quarter before the next, so that all but the
// last passes run in cache.
template <typename Butterfly>
void transform(Line* lines, const Butterfly* pools, int count) {
  if (count == kPoolsInLine) {
    detail::transform_line(lines[0], pools);
  } else if (count == kPoolsInLine + 1) {
    detail::transform_line(lines[0], pools);
    detail::transform_line(lines[1], pools);
    for (int k = 0; k < kLinePairs; ++k) {
      pools[kPoolsInLine](lines[0].pairs[k], lines[1].pairs[k]);
    }
  } else {
    const size_t quarter = lines_for(count - 2);
    for (size_t part = 0; part < 4; ++part) {
      transform(lines + part * quarter, pools, count - 2);
    }
    detail::transform_quarters(lines, quarter, pools[count - 2], pools[count - 1]);
  }
}

// The same in parts of some milliseconds, numbered from 0: blocks of at most 2^20 entries, then a
// pass over the table for every two pools that are left. Returns whether this part was the last.
template <typename Butterfly>
bool transform_part(Table& table, const Butterfly* pools, int count, int part) {
  constexpr int kMostPoolsInBlock = 20;
  const int passes = count > kMostPoolsInBlock ? (count - kMostPoolsInBlock + 1) / 2 : 0;
  const int in_block = count - 2 * passes;
  const int blocks = 1 << (2 * passes);
  if (part < blocks) {
    transform(&table[part * lines_for(in_block)], pools, in_block);
  } else {
    const int low = in_block + 2 * (part - blocks);
    for (size_t first = 0; first < table.size(); first += lines_for(low + 2)) {
      detail::transform_quarters(&table[first], lines_for(low), pools[low], pools[low + 1]);
    }
  }
  return part + 1 == blocks + passes;
}

// The sum of term(pair) over the table. Summing by halves keeps the rounding error small.
template <typename Term>
double sum_over(std::span<const Line> lines, Term term) {
  constexpr size_t kBlock = 512;
  if (lines.size() > kBlock) {
    const size_t half = lines.size() / 2;
    return sum_over(lines.first(half), term) + sum_over(lines.subspan(half), term);
  }
  Line sum{};
  for (const Line& line : lines) {
    sum = sum + each(term, line);
  }
  return sum_of(sum);
}

}  // namespace poolfold::scoring
