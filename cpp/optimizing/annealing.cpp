#include "optimizing/annealing.h"

#include <cmath>
#include <utility>

namespace poolfold::optimizing {
namespace {

// The share of worsening moves accepted at first. The exact search starts from a good design.
constexpr double kFirstOverlapAcceptance = 0.12;
constexpr double kFirstExactAcceptance = 0.04;
constexpr double kSteeringGain = 0.05;
constexpr int kMovesPerLesson = 12;
constexpr size_t kLongestJournal = 1 << 16;

}  // namespace

Annealing::Annealing(const Draft& start, std::optional<ExactCost> exact, double steps,
                     MoveKind last_kind, Random random)
    : draft_(start),
      best_(start),
      overlap_(start),
      exact_(std::move(exact)),
      budget_(steps),
      last_kind_(last_kind),
      random_(random),
      cost_(exact_ ? exact_->value() : 0),
      best_cost_(cost_) {
  records.push_back({0, cost_});
}

void Annealing::run(int count, double time_spent) {
  for (; count > 0; --count) {
    step(std::min(1.0, std::max(time_spent, steps_++ / budget_)));
  }
}

void Annealing::step(double spent) {
  if (!draw_move(draft_, last_kind_, random_, move_)) {
    return;
  }
  const double allowed = kSameCost - temperature_ * scoring::log2_of(1 - random_.uniform());
  const double guess = overlap_.apply(draft_, move_);
  const double rise = exact_ ? exact_rise(*exact_, guess, allowed) : guess;
  if (rise > kSameCost) {
    adjust_temperature(rise, rise <= allowed, spent);
  }
  if (rise <= allowed) {
    cost_ += rise;
    keep_move();
  } else {
    for (const Toggle& toggle : move_.toggles) {
      draft_.toggle(toggle);
    }
  }
}

double Annealing::exact_rise(ExactCost& exact, double guess, double allowed) {
  Screen& screen = screens_[static_cast<int>(move_.kind)];
  const bool is_lesson = !screen.is_trained() || random_.below(kMovesPerLesson) == 0;
  if (!is_lesson && screen.is_hopeless(guess, allowed)) {
    return INFINITY;
  }
  const double rise = exact.propose(draft_, move_) - exact.value();
  if (is_lesson) {
    screen.learn(guess, rise);
  }
  return rise;
}

void Annealing::adjust_temperature(double rise, bool accepted, double spent) {
  if (temperature_ == 0 && rise < INFINITY) {
    temperature_ = rise / 50;
  }
  const double left = 1 - spent;
  const double first = exact_ ? kFirstExactAcceptance : kFirstOverlapAcceptance;
  temperature_ *= 1 + kSteeringGain * (first * left * left * left - accepted);
}

void Annealing::keep_move() {
  if (exact_) {
    exact_->accept();
    cost_ = exact_->value();
  }
  if (since_best_.size() < kLongestJournal) {
    since_best_.insert(since_best_.end(), move_.toggles.begin(), move_.toggles.end());
  }
  if (cost_ >= best_cost_ - kSameCost) {
    return;
  }
  if (since_best_.size() < kLongestJournal) {
    for (const Toggle& toggle : since_best_) {
      best_.toggle(toggle);
    }
  } else {
    best_ = draft_;
  }
  since_best_.clear();
  best_cost_ = cost_;
  if (!exact_) {
    records.clear();
  }
  records.push_back({steps_, cost_});
}

}  // namespace poolfold::optimizing
