#include "optimizing/moves.h"

#include <array>

namespace poolfold::optimizing {
namespace {

constexpr int kTries = 50;

// Ascending, and each kind as often as it should be tried.
constexpr std::array kMix{MoveKind::kSwap,     MoveKind::kSwap,     MoveKind::kSwap,
                          MoveKind::kRelocate, MoveKind::kRelocate, MoveKind::kRelocate,
                          MoveKind::kExchange, MoveKind::kHandOver, MoveKind::kJoin,
                          MoveKind::kLeave};

int one_of(const std::vector<int>& items, Random& random) {
  return items.empty() ? -1 : items[random.below(static_cast<int>(items.size()))];
}

void exchange(const Draft& draft, int first, int second, Move& move) {
  move.toggles.clear();
  for (const auto& [giver, taker] : {std::pair{first, second}, std::pair{second, first}}) {
    for (const int pool : draft.splits(giver)) {
      if (!draft.has({taker, pool})) {
        move.toggles.insert(move.toggles.end(), {{giver, pool}, {taker, pool}});
      }
    }
  }
}

bool try_move(const Draft& draft, Random& random, Move& move) {
  const int sample = random.below(draft.sample_count());
  const int held = one_of(draft.splits(sample), random);
  const int other = random.below(draft.sample_count());
  const int target = move.kind == MoveKind::kSwap ? one_of(draft.splits(other), random)
                                                  : random.below(draft.pool_count());
  const bool can_enter = target >= 0 && !draft.has({sample, target});
  const bool other_can_take_over = held >= 0 && !draft.has({other, held});
  move.samples = {sample};
  switch (move.kind) {
    case MoveKind::kSwap:
      move.samples.push_back(other);
      move.toggles = {{sample, held}, {other, target}, {sample, target}, {other, held}};
      return can_enter && other_can_take_over;
    case MoveKind::kRelocate:
      move.toggles = {{sample, held}, {sample, target}};
      return held >= 0 && can_enter && draft.pool_has_room(target);
    case MoveKind::kExchange:
      if (draft.prior(sample) == draft.prior(other)) {
        return false;
      }
      move.samples.push_back(other);
      exchange(draft, sample, other, move);
      return !move.toggles.empty();
    case MoveKind::kHandOver:
      move.samples.push_back(other);
      move.toggles = {{sample, held}, {other, held}};
      return other_can_take_over && draft.may_leave_one(sample) && draft.may_join_another(other);
    case MoveKind::kJoin:
      move.toggles = {{sample, target}};
      return can_enter && draft.pool_has_room(target) && draft.may_join_another(sample);
    case MoveKind::kLeave:
      move.toggles = {{sample, held}};
      return draft.may_leave_one(sample);
  }
  return false;
}

}  // namespace

bool draw_move(const Draft& draft, MoveKind last_kind, Random& random, Move& move) {
  for (int attempt = 0; attempt < kTries; ++attempt) {
    move.kind = kMix[random.below(kMix.size())];
    if (move.kind <= last_kind && try_move(draft, random, move)) {
      return true;
    }
  }
  return false;
}

}  // namespace poolfold::optimizing
