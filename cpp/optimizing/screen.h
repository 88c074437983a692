// Learns how a move's overlap cost predicts its exact cost, to skip moves that have no real chance.
#pragma once

#include <algorithm>

namespace poolfold::optimizing {

// A least-squares line through recent (guess, rise) pairs. Where guesses say little about the
// objective, the scatter is wide and hardly any move is skipped.
class Screen {
 public:
  // The pairs must be a fair sample: not only those that passed the screen.
  void learn(double guess, double rise) {
    const double weight = 1.0 / std::min(++seen_, kMemory);
    const double guess_off = guess - mean_guess_;
    const double rise_off = rise - mean_rise_;
    mean_guess_ += weight * guess_off;
    mean_rise_ += weight * rise_off;
    guess_variance_ = (1 - weight) * (guess_variance_ + weight * guess_off * guess_off);
    rise_variance_ = (1 - weight) * (rise_variance_ + weight * rise_off * rise_off);
    covariance_ = (1 - weight) * (covariance_ + weight * guess_off * rise_off);
    seen_ = std::min(seen_, kMemory);
  }

  bool is_trained() const { return seen_ >= kLeastSeen; }

  // Whether the predicted rise is over the allowed one by more than twice the scatter.
  bool is_hopeless(double guess, double allowed) const {
    const double slope = guess_variance_ > 0 ? covariance_ / guess_variance_ : 0;
    const double excess = mean_rise_ + slope * (guess - mean_guess_) - allowed;
    return excess > 0 && excess * excess > 4 * (rise_variance_ - slope * covariance_);
  }

 private:
  static constexpr int kLeastSeen = 16;
  static constexpr int kMemory = 64;

  int seen_ = 0;
  double mean_guess_ = 0, mean_rise_ = 0;
  double guess_variance_ = 0, rise_variance_ = 0, covariance_ = 0;
};

}  // namespace poolfold::optimizing
