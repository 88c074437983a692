#include "decoding/propagation.h"

namespace poolfold::decoding {
namespace {

constexpr int kMostPasses = 1000;
constexpr int kEntriesInStep = 100'000;
constexpr double kDamping = 0.5;
constexpr double kTolerance = 1e-9;
constexpr double kLargestMessage = 700;

class Propagation final : public Solver {
 public:
  explicit Propagation(const Evidence& evidence)
      : gains_(evidence.gains),
        members_(evidence.members),
        beliefs_(evidence.log_odds),
        messages_(members_.entry_count()) {}

  double step() override {
    for (size_t work = 0; work < kEntriesInStep;) {
      if (next_pool_ < members_.size()) {
        work += members_[next_pool_].size();
        send_from(next_pool_++);
      } else if (change_ < kTolerance || ++passes_ == kMostPasses) {
        solution_.shortfall = change_ < kTolerance ? 0 : change_;
        for (const double belief : beliefs_) {
          solution_.probabilities.push_back(probability_of(belief));
        }
        return 1;
      } else {
        next_pool_ = 0;
        change_ = 0;
      }
    }
    return static_cast<double>(passes_) / kMostPasses;
  }

 private:
  void send_from(int pool) {
    const auto members = members_[pool];
    double* messages = messages_.data() + members_.start(pool);
    // A risk is -ln P(negative). Risks add up over independent samples.
    risks_.resize(members.size());
    later_risks_.assign(members.size() + 1, 0);
    for (size_t k = members.size(); k-- > 0;) {
      const double log_odds = beliefs_[members[k]] - messages[k];
      risks_[k] = std::max(log_odds, 0.0) + std::log1p(std::exp(-std::abs(log_odds)));
      later_risks_[k] = later_risks_[k + 1] + risks_[k];
    }
    double earlier_risk = 0;
    for (size_t k = 0; k < members.size(); ++k) {
      const double others = earlier_risk + later_risks_[k + 1];
      const double wanted = -log_sum(std::log(-std::expm1(-others)), -others - gains_[pool]);
      const double change = std::min(wanted, kLargestMessage) - messages[k];
      change_ = std::max(change_, std::abs(change));
      messages[k] += (1 - kDamping) * change;
      beliefs_[members[k]] += (1 - kDamping) * change;
      earlier_risk += risks_[k];
    }
  }

  std::vector<double> gains_;
  Rows members_;
  std::vector<double> beliefs_;   // Log odds.
  std::vector<double> messages_;  // From pools to their members.
  std::vector<double> risks_;
  std::vector<double> later_risks_;
  int next_pool_ = 0;
  int passes_ = 0;
  double change_ = 0;
};

}  // namespace

std::unique_ptr<Solver> propagation(const Evidence& evidence) {
  return std::make_unique<Propagation>(evidence);
}

}  // namespace poolfold::decoding
