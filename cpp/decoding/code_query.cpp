#include "decoding/code_query.h"

#include <utility>

namespace poolfold::decoding {
namespace {

constexpr int kWorkInStep = 1 << 17;

class CodeQuery final : public Solver {
 public:
  CodeQuery(std::shared_ptr<const CodeIndex> index, std::vector<double> gains, double epsilon,
            double unindexed)
      : index_(std::move(index)),
        gains_(std::move(gains)),
        epsilon_(epsilon),
        most_cost_(-std::log(epsilon)),
        unindexed_(unindexed),
        likeliest_(index_->words()),
        positive_(index_->log_odds().size()) {
    for (int pool = 0; pool < static_cast<int>(gains_.size()); ++pool) {
      if (gains_[pool] > 0) {
        flip(likeliest_, pool);
      }
      if (std::isfinite(gains_[pool])) {
        cheapest_first_.push_back(pool);
      }
    }
    std::stable_sort(cheapest_first_.begin(), cheapest_first_.end(),
                     [this](int a, int b) { return cost_of(a) < cost_of(b); });
    nearby_ = likeliest_;
  }

  double step() override {
    for (int work = 0; work < kWorkInStep; work += index_->words()) {
      if (looking_up_) {
        look_up_one();
      } else if (diagnosis_ != CodeIndex::kNone) {
        weigh_one();
      } else if (done_ < code_count()) {
        const int code = scanning_ ? done_ : found_[done_];
        ++done_;
        cost_ = cost_of(index_->code(code));
        diagnosis_ = cost_ < kInfinity ? index_->first_with_code(code) : CodeIndex::kNone;
      } else {
        conclude();
        return 1;
      }
    }
    return done_ / (code_count() + 1.0);
  }

 private:
  struct Flip {
    size_t place;  // In cheapest_first_.
    double cost_so_far;
  };

  static void flip(std::vector<uint64_t>& code, int pool) {
    code[pool / 64] ^= uint64_t{1} << (pool % 64);
  }

  int code_count() const {
    return scanning_ ? index_->code_count() : static_cast<int>(found_.size());
  }

  double cost_of(int pool) const { return std::abs(gains_[pool]); }

  double cost_of(CodeIndex::Code code) const {
    double cost = 0;
    for (int word = 0; word < index_->words(); ++word) {
      for (uint64_t wrong = code[word] ^ likeliest_[word]; wrong != 0; wrong &= wrong - 1) {
        cost += cost_of(64 * word + __builtin_ctzll(wrong));
      }
    }
    return cost;
  }

  // Looks up nearby_ and moves it on to the next affordable code, depth first.
  void look_up_one() {
    if (const int code = index_->find(nearby_); code != CodeIndex::kNone) {
      found_.push_back(code);
    }
    if (++lookups_ > index_->code_count()) {
      scanning_ = true;
      looking_up_ = false;
      return;
    }
    size_t place = flips_.empty() ? 0 : flips_.back().place + 1;
    const auto cost_with = [this](size_t next) {
      return (flips_.empty() ? 0 : flips_.back().cost_so_far) + cost_of(cheapest_first_[next]);
    };
    while (place == cheapest_first_.size() || cost_with(place) > most_cost_) {
      if (flips_.empty()) {
        looking_up_ = false;
        return;
      }
      flip(nearby_, cheapest_first_[flips_.back().place]);
      place = flips_.back().place + 1;
      flips_.pop_back();
    }
    flips_.push_back({place, cost_with(place)});
    flip(nearby_, cheapest_first_[place]);
  }

  template <typename Visit>
  void for_each_positive(Visit visit) const {
    for (int at = diagnosis_; at != 0; at = index_->diagnosis(at).parent) {
      visit(index_->diagnosis(at).sample);
    }
  }

  void weigh_one() {
    double log_weight = -cost_;
    for_each_positive([&](int sample) { log_weight += index_->log_odds()[sample]; });
    if (log_weight > scale_) {
      // The headroom makes rescaling rare.
      const double factor = std::exp(scale_ - (log_weight + 30));
      scale_ = log_weight + 30;
      total_ *= factor;
      for (double& weight : positive_) {
        weight *= factor;
      }
    }
    const double weight = std::exp(log_weight - scale_);
    total_ += weight;
    for_each_positive([&](int sample) { positive_[sample] += weight; });
    diagnosis_ = index_->diagnosis(diagnosis_).next_with_code;
  }

  void conclude() {
    const std::vector<double>& log_odds = index_->log_odds();
    // Beside the likeliest code, an unindexed diagnosis has likelihood at most 1, and one whose
    // code was not looked up at most epsilon.
    double log_missing = std::log(unindexed_ + (scanning_ ? 0 : epsilon_));
    for (size_t sample = 0; sample < log_odds.size(); ++sample) {
      log_missing += log_sum(0, log_odds[sample]);
      solution_.probabilities.push_back(total_ > 0 ? positive_[sample] / total_
                                                   : probability_of(log_odds[sample]));
    }
    if (total_ == 0) {
      solution_.shortfall = 1;
      return;
    }
    solution_.log_total = scale_ + std::log(total_);
    solution_.shortfall = probability_of(log_missing - solution_.log_total);
    for (const double gain : gains_) {
      solution_.log_total -= std::min(gain, 0.0);
    }
  }

  std::shared_ptr<const CodeIndex> index_;
  std::vector<double> gains_;
  double epsilon_;
  double most_cost_;
  double unindexed_;
  std::vector<uint64_t> likeliest_;
  std::vector<int> cheapest_first_;

  bool looking_up_ = true;
  bool scanning_ = false;
  std::vector<uint64_t> nearby_;
  std::vector<Flip> flips_;
  int lookups_ = 0;
  std::vector<int> found_;

  int done_ = 0;
  int diagnosis_ = CodeIndex::kNone;
  double cost_ = 0;
  double scale_ = -kInfinity;  // Weights are in units of e^scale_.
  double total_ = 0;
  std::vector<double> positive_;
};

}  // namespace

std::unique_ptr<Solver> code_query(std::shared_ptr<const CodeIndex> index,
                                   std::vector<double> gains, double epsilon, double unindexed) {
  return std::make_unique<CodeQuery>(std::move(index), std::move(gains), epsilon, unindexed);
}

}  // namespace poolfold::decoding
