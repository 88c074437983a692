// Small random changes to a design that keep its limits.
#pragma once

#include <vector>

#include "base/random.h"
#include "optimizing/draft.h"

namespace poolfold::optimizing {

enum class MoveKind : uint8_t {
  kSwap,      // Two samples trade one pool each.
  kRelocate,  // A sample leaves one pool for another.
  kExchange,  // Two samples with different priors trade all their pools.
  kHandOver,  // A sample gives its place in a pool to another.
  kJoin,      // A sample enters one more pool.
  kLeave,     // A sample leaves a pool.
};

constexpr int kMoveKinds = 6;

struct Move {
  MoveKind kind = MoveKind::kSwap;
  std::vector<int> samples;     // The one or two samples that change.
  std::vector<Toggle> toggles;  // No entry twice. The limits hold once all are applied.
};

// Draws a move of one of the kinds up to `last_kind`. Returns false if many tries found none.
bool draw_move(const Draft& draft, MoveKind last_kind, Random& random, Move& move);

}  // namespace poolfold::optimizing
