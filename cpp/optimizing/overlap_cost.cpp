#include "optimizing/overlap_cost.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "scoring/simd.h"

namespace poolfold::optimizing {
namespace {

using scoring::entropy_of;
using scoring::log2_of;

constexpr double kLn2 = 0.6931471805599453;
constexpr int kMostCountedSplits = 32;  // Further pools are taken to tell nothing new.

double clear_chance(const Draft& draft, int pool) {
  double clear = 1;
  for (const int sample : draft.members(pool)) {
    clear *= 1 - draft.prior(sample);
  }
  return clear;
}

double positive_chance(double clear, scoring::Rates rates) {
  return clear * (1 - rates.tnr) + (1 - clear) * rates.tpr;
}

// What `count` independent tests tell about one sample, if each reads positive with these chances.
double information_about(double prior, double if_positive, double if_negative, int count) {
  // By the number of positive tests, its chance for a positive and for a negative sample.
  std::array<scoring::Pair, kMostCountedSplits + 1> chances{};
  chances[0] = scoring::Pair{prior, 1 - prior};
  const scoring::Pair reads_positive{if_positive, if_negative};
  for (int test = 1; test <= count; ++test) {
    for (int k = test; k > 0; --k) {
      chances[k] += (chances[k - 1] - chances[k]) * reads_positive;
    }
    chances[0] *= 1 - reads_positive;
  }
  double information = entropy_of(prior);
  for (int k = 0; k <= count; ++k) {
    if (const double either = chances[k][0] + chances[k][1]; either > 0) {
      information -= either * entropy_of(chances[k][0] / either);
    }
  }
  return information;
}

// The pair term without the priors, for each overlap up to `most`.
std::vector<double> ties(double coupling, int most) {
  std::vector<double> terms;
  double power = 1;
  for (int overlap = 0; overlap <= most; ++overlap) {
    terms.push_back(std::max(0.0, power - 1 - coupling * overlap) / kLn2);
    power = std::min(power * (1 + coupling), 1e100);
  }
  return terms;
}

}  // namespace

OverlapCost::OverlapCost(const Draft& start) : marked_(start.pool_count()) {
  double coupling = 0;
  double entries = 0;
  for (int j = 0; j < start.pool_count(); ++j) {
    const scoring::Rates rates = start.rates(j);
    const double clear = clear_chance(start, j);
    const double positive = positive_chance(clear, rates);
    const double contrast = (rates.tpr + rates.tnr - 1) * clear;
    const auto size = static_cast<double>(start.members(j).size());
    coupling += size * contrast * contrast / (positive * (1 - positive) + 1e-9);
    tpr_ += size * rates.tpr;
    positive_anyway_ += size * positive;
    entries += size;
  }
  for (double* total : {&coupling, &tpr_, &positive_anyway_}) {
    *total /= std::max(entries, 1.0);
  }
  double weight_sum = 0, square_sum = 0;
  for (int i = 0; i < start.sample_count(); ++i) {
    weights_.push_back(start.prior(i) * (1 - start.prior(i)));
    weight_sum += weights_.back();
    square_sum += weights_.back() * weights_.back();
  }
  // Past the cap, more overlap would be free, and samples would clump into twins. So the coupling
  // is lowered until only typical samples that share all their pools come near it.
  const auto splits = std::lround(entries / start.sample_count());
  tie_ = ties(coupling, start.pool_count());
  while (tie_[splits] * square_sum > 2 * weight_sum) {
    coupling *= 0.95;
    tie_ = ties(coupling, start.pool_count());
  }
}

double OverlapCost::apply(Draft& draft, const Move& move) {
  // Each returns the part of the cost that belongs to the move's pools, or to its samples.
  const auto of_pools = [&] {
    double information = 0;
    for (auto toggle = move.toggles.begin(); toggle != move.toggles.end(); ++toggle) {
      const auto same_pool = [&](Toggle earlier) { return earlier.pool == toggle->pool; };
      if (std::none_of(move.toggles.begin(), toggle, same_pool)) {
        information += pool_information(draft, toggle->pool);
      }
    }
    return -information;
  };
  const auto of_samples = [&] {
    double loss = 0;
    if (move.kind >= MoveKind::kExchange) {
      for (const int sample : move.samples) {
        loss += repeat_loss(draft.prior(sample), static_cast<int>(draft.splits(sample).size()));
      }
    }
    return loss;
  };
  double change = -of_pools() - of_samples();
  for (const Toggle& toggle : move.toggles) {
    if (draft.has(toggle)) {
      draft.toggle(toggle);
      change -= loss_of_joining(draft, toggle);
    } else {
      change += loss_of_joining(draft, toggle);
      draft.toggle(toggle);
    }
  }
  return change + of_pools() + of_samples();
}

double OverlapCost::pool_information(const Draft& draft, int pool) const {
  const scoring::Rates rates = draft.rates(pool);
  const double clear = clear_chance(draft, pool);
  return entropy_of(positive_chance(clear, rates)) - clear * entropy_of(rates.tnr) -
         (1 - clear) * entropy_of(rates.tpr);
}

double OverlapCost::repeat_loss(double prior, int splits) const {
  return splits * information_about(prior, tpr_, positive_anyway_, 1) -
         information_about(prior, tpr_, positive_anyway_, std::min(splits, kMostCountedSplits));
}

double OverlapCost::pair_loss(double weight, double other_weight, int overlap) const {
  const double loss = weight * other_weight * tie_[overlap];
  const double cap = weight + other_weight;
  return loss > 0 ? loss * cap / (loss + cap) : 0;
}

double OverlapCost::loss_of_joining(const Draft& draft, Toggle entry) {
  for (const int pool : draft.splits(entry.sample)) {
    marked_[pool] = 1;
  }
  const double weight = weights_[entry.sample];
  double loss = 0;
  for (const int other : draft.members(entry.pool)) {
    int overlap = 0;
    for (const int pool : draft.splits(other)) {
      overlap += marked_[pool];
    }
    if (overlap > 0) {
      loss += pair_loss(weight, weights_[other], overlap + 1) -
              pair_loss(weight, weights_[other], overlap);
    }
  }
  for (const int pool : draft.splits(entry.sample)) {
    marked_[pool] = 0;
  }
  return loss;
}

}  // namespace poolfold::optimizing
