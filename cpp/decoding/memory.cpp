#include "decoding/memory.h"

namespace poolfold::decoding {
namespace {

// The common diagnoses come up first, so a larger set gains little.
constexpr int kMostEntries = 100'000;
constexpr int kFewestHits = 500;

}  // namespace

void Memory::visit(Replica& replica, Random& random) {
  ++visits_;
  const auto known = numbers_.find(replica.key());
  if (known == numbers_.end()) {
    if (positives_.entry_count() < kMostEntries) {
      numbers_.emplace(replica.key(), positives_.size());
      log_weights_.push_back(replica.log_weight());
      for (const int sample : replica.positives()) {
        positives_.push_entry(sample);
      }
      positives_.end_row();
    }
  } else if (known->second < static_cast<int>(running_weights_.size())) {
    ++hits_;
    const double drawn = random.uniform() * running_weights_.back();
    const auto place =
        std::upper_bound(running_weights_.begin(), running_weights_.end() - 1, drawn);
    replica.move_to(positives_[static_cast<int>(place - running_weights_.begin())]);
  }
}

void Memory::admit() {
  earlier_log_total_ = log_total();
  visits_ = hits_ = 0;
  scale_ = *std::max_element(log_weights_.begin(), log_weights_.end());
  running_weights_.clear();
  double total = 0;
  for (const double log_weight : log_weights_) {
    running_weights_.push_back(total += std::exp(log_weight - scale_));
  }
}

double Memory::log_total() const {
  if (hits_ < kFewestHits) {
    return earlier_log_total_;
  }
  const double share = static_cast<double>(hits_) / static_cast<double>(visits_);
  return scale_ + std::log(running_weights_.back() / share);
}

}  // namespace poolfold::decoding
