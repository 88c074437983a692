#include "scoring/simulation.h"

#include <algorithm>
#include <cmath>

#include "base/entropy.h"

namespace poolfold::scoring {
namespace {

constexpr int kLevels = 4;  // Strata of the number of hidden samples.
constexpr double kGoldenRatio = 0.6180339887498949;
constexpr double kLeastLikelihood = 1e-30;
constexpr double kNegligibleChance = 1e-6;

}  // namespace

Simulator::Simulator(const Problem& problem, double threshold, uint64_t seed)
    : problem_(problem),
      threshold_(threshold),
      seed_(seed),
      chain_(problem),
      any_unusual_from_(problem.sample_count() + 1) {
  for (const double prior : problem.priors) {
    usual_.push_back(prior > 0.5);
    uncertain_.push_back(prior > 0 && prior < 1);
    unusual_chance_.push_back(std::min(prior, 1 - prior));
    expected_unusual_ += unusual_chance_.back();
  }
  for (int i = problem.sample_count() - 1; i >= 0; --i) {
    any_unusual_from_[i] = unusual_chance_[i] + (1 - unusual_chance_[i]) * any_unusual_from_[i + 1];
  }
}

Trial Simulator::trial(int number) {
  Random random(seed_, number);
  const double any_unusual = any_unusual_from_[0];
  Trial trial;
  draw_unusual_state(random);
  for (size_t i = 0; i < usual_.size(); ++i) {
    trial.excess += run_.positive[i] != usual_[i];
  }
  trial.excess = trial.excess * any_unusual - expected_unusual_;
  plant(random);

  // Successive runs spread evenly over each stratum.
  trial.offset = std::fmod(Random(seed_).uniform() + number * kGoldenRatio, 1) - 0.5;
  const bool usual_counts = 1 - any_unusual > kNegligibleChance;
  add_entropy(any_unusual, random, trial);
  const double usual_weight = std::exp(chain_.log_weight_of(usual_));
  if (threshold_ >= 0 || !chain_.truth_is_beaten()) {
    chain_.explore(uncertain_, random);
  }
  const double gain = chain_.truth_is_beaten() ? 0 : 1 - usual_weight;
  trial.confidence = 1 - any_unusual + any_unusual * gain;
  add_diagnosed(usual_counts ? any_unusual : 1, trial);
  trial.work = chain_.work();

  if (usual_counts && (threshold_ >= 0 || !unusual_is_rare())) {
    random = Random(seed_, ~static_cast<uint64_t>(number));
    run_.positive = usual_;
    plant(random);
    add_entropy(1 - any_unusual, random, trial);
    if (threshold_ >= 0) {
      chain_.explore(uncertain_, random);
      add_diagnosed(1 - any_unusual, trial);
    }
    trial.work += chain_.work();
  }
  return trial;
}

void Simulator::draw_unusual_state(Random& random) {
  run_.positive = usual_;
  bool found = false;
  for (size_t i = 0; i < usual_.size(); ++i) {
    if (random.uniform() * (found ? 1 : any_unusual_from_[i]) < unusual_chance_[i]) {
      run_.positive[i] = !usual_[i];
      found = true;
    }
  }
}

void Simulator::plant(Random& random) {
  run_.evidence.clear();
  for (Pool& pool : problem_.pools) {
    const bool holds_positive = std::any_of(pool.samples.begin(), pool.samples.end(),
                                            [&](int sample) { return run_.positive[sample]; });
    const bool reads_positive = random.uniform() < (holds_positive ? pool.tpr : 1 - pool.tnr);
    pool.result = reads_positive ? Result::kPositive : Result::kNegative;
    run_.evidence.push_back(std::log(std::max(pool.likelihood(true), kLeastLikelihood) /
                                     std::max(pool.likelihood(false), kLeastLikelihood)));
  }
  chain_.plant(run_, random);
}

void Simulator::add_entropy(double weight, Random& random, Trial& trial) {
  std::vector<int> order;
  for (int i = 0; i < problem_.sample_count(); ++i) {
    if (uncertain_[i]) {
      order.push_back(i);
    }
  }
  random.shuffle(order);
  const auto count = static_cast<double>(order.size());
  std::vector<uint8_t> hidden(uncertain_.size());
  std::vector<int> counted;
  size_t hidden_count = 0;
  for (int level = 0; level < kLevels; ++level) {
    const double wanted =
        std::min(count, std::floor((level + 0.5 + trial.offset) / kLevels * count) + 1);
    for (; static_cast<double>(hidden_count) < wanted; ++hidden_count) {
      const int sample = order[hidden_count];
      hidden[sample] = 1;
      if (!unusual_is_rare() || run_.positive[sample] != usual_[sample]) {
        counted.push_back(sample);
      }
    }
    if (counted.empty()) {
      continue;
    }
    chain_.explore(hidden, random);
    const double scale = weight * count / wanted / kLevels;
    for (const int sample : counted) {
      const auto term = [&](double positive) {
        const double unusual = std::clamp(usual_[sample] ? 1 - positive : positive, 1e-15, 1.0);
        return scale * binary_entropy(unusual) / (unusual_is_rare() ? unusual : 1);
      };
      const Halves& probability = chain_.probability(sample);
      trial.entropy += term(probability.mean());
      trial.hasty_entropy += (term(probability.first) + term(probability.second)) / 2;
    }
  }
}

void Simulator::add_diagnosed(double weight, Trial& trial) const {
  for (int sample = 0; threshold_ >= 0 && sample < problem_.sample_count(); ++sample) {
    const auto term = [&](double positive) {
      const double likelier = uncertain_[sample] ? std::max(positive, 1 - positive) : 1;
      return likelier >= threshold_ - 1e-10 ? weight : 0;
    };
    const Halves& probability = chain_.probability(sample);
    trial.diagnosed += term(probability.mean());
    trial.hasty_diagnosed += (term(probability.first) + term(probability.second)) / 2;
  }
}

}  // namespace poolfold::scoring
