#include "decoding/state_sum.h"

#include <cstdint>
#include <numeric>

namespace poolfold::decoding {
namespace {

// A step takes every state of this many samples, with the others fixed.
constexpr int kSamplesInStep = 16;

class StateSum final : public Solver {
 public:
  explicit StateSum(const Evidence& evidence)
      : samples_(evidence.sample_count()),
        varied_(std::min(samples_, kSamplesInStep)),
        log_positive_(samples_, -kInfinity) {
    for (int sample = 0; sample < samples_; ++sample) {
      terms_.push_back({0, evidence.log_odds[sample]});
      terms_.push_back({uint32_t{1} << sample, -evidence.log_odds[sample]});
    }
    for (int pool = 0; pool < evidence.pool_count(); ++pool) {
      uint32_t members = 0;
      for (const int sample : evidence.members[pool]) {
        members |= uint32_t{1} << sample;
      }
      terms_.push_back({members, -evidence.gains[pool]});
    }
    solution_.log_total = -kInfinity;
  }

  double step() override {
    fill_log_weights();
    add_weights();
    const uint32_t steps = uint32_t{1} << (samples_ - varied_);
    if (++fixed_negatives_ == steps) {
      for (const double log_weight : log_positive_) {
        solution_.probabilities.push_back(
            std::min(std::exp(log_weight - solution_.log_total), 1.0));
      }
    }
    return static_cast<double>(fixed_negatives_) / steps;
  }

 private:
  // Counts towards the log weight of each diagnosis in which these samples are all negative.
  struct Term {
    uint32_t negatives;
    double value;
  };

  void fill_log_weights() {
    const size_t size = size_t{1} << varied_;
    table_.assign(size, 0);
    for (const Term term : terms_) {
      if ((term.negatives >> varied_ & ~fixed_negatives_) == 0) {
        table_[term.negatives & (size - 1)] += term.value;
      }
    }
    for (size_t half = 1; half < size; half *= 2) {
      for (double* low = table_.data(); low != table_.data() + size; low += 2 * half) {
        for (size_t k = 0; k < half; ++k) {
          low[half + k] += low[k];
        }
      }
    }
  }

  void add_weights() {
    const double scale = *std::max_element(table_.begin(), table_.end());
    if (scale == -kInfinity) {
      return;
    }
    for (double& entry : table_) {
      entry = std::exp(entry - scale);
    }
    const auto add = [scale](double& log_weight, double weight) {
      log_weight = log_sum(log_weight, scale + std::log(weight));
    };
    for (int sample = varied_ - 1; sample >= 0; --sample) {
      const size_t half = size_t{1} << sample;
      add(log_positive_[sample], std::accumulate(table_.data(), table_.data() + half, 0.0));
      for (size_t k = 0; k < half; ++k) {
        table_[k] += table_[half + k];
      }
    }
    add(solution_.log_total, table_[0]);
    for (int sample = varied_; sample < samples_; ++sample) {
      if ((fixed_negatives_ >> (sample - varied_) & 1) == 0) {
        add(log_positive_[sample], table_[0]);
      }
    }
  }

  int samples_;
  int varied_;
  std::vector<double> log_positive_;
  std::vector<Term> terms_;
  std::vector<double> table_;
  uint32_t fixed_negatives_ = 0;
};

}  // namespace

std::unique_ptr<Solver> state_sum(const Evidence& evidence) {
  return std::make_unique<StateSum>(evidence);
}

}  // namespace poolfold::decoding
