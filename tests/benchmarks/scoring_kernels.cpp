// What scoring.py times: the core's exact scores, the paper's direct method and a plain pass.
// It is built with the core's own flags. Each export repeats its work and returns a check value.
#include <algorithm>
#include <vector>

#include "abi/abi.h"
#include "base/entropy.h"
#include "base/random.h"
#include "scoring/exact.h"

namespace {

using namespace poolfold;

// Every sample is in three random pools, and the priors differ.
Problem problem_of(int samples, int pools) {
  Random random(1);
  Problem problem;
  problem.pools.assign(pools, Pool{{}, 0.99, 0.9});
  std::vector<int> order(pools);
  for (int i = 0; i < samples; ++i) {
    problem.priors.push_back((0.5 + random.uniform()) / samples);
    std::generate(order.begin(), order.end(), [next = 0]() mutable { return next++; });
    random.shuffle(order);
    for (int k = 0; k < 3; ++k) {
      problem.pools[order[k]].samples.push_back(i);
    }
  }
  return problem;
}

double repeat_scores(int samples, int pools, int repeats, scoring::Wanted wanted) {
  const Problem problem = problem_of(samples, pools);
  scoring::ExactScorer scorer(scoring::Columns(problem), wanted);
  scoring::Scores scores;
  for (; repeats > 0; --repeats) {
    scorer.restart(scoring::Columns(problem));
    scores = scorer.finish();
  }
  return scores.entropy + scores.confidence;
}

}  // namespace

PF_EXPORT double entropy(int32_t samples, int32_t pools, int32_t repeats) {
  return repeat_scores(samples, pools, repeats, {.entropy = true});
}

PF_EXPORT double entropy_and_confidence(int32_t samples, int32_t pools, int32_t repeats) {
  return repeat_scores(samples, pools, repeats, {.entropy = true, .confidence = true});
}

// Reads, scales and writes back each of 2^m doubles.
PF_EXPORT double plain_pass(int32_t /*samples*/, int32_t pools, int32_t repeats) {
  std::vector<double> table(size_t{1} << pools, 1);
  void (*volatile pass)(std::vector<double>&) = [](std::vector<double>& entries) {
    for (double& entry : entries) {
      entry *= 1.000001;
    }
  };
  for (; repeats > 0; --repeats) {
    pass(table);
  }
  return table.back();
}

// Entropy plus confidence from every pair of a state and a result, at m products a pair.
PF_EXPORT double direct_method(int32_t samples, int32_t pools, int32_t repeats) {
  const Problem problem = problem_of(samples, pools);
  const std::vector<uint32_t> columns = columns_of(problem);
  std::vector<double> priors{1};
  std::vector<uint32_t> truths{0};
  for (int i = 0; i < samples; ++i) {
    for (size_t state = 0, known = priors.size(); state < known; ++state) {
      priors.push_back(priors[state] * problem.priors[i]);
      truths.push_back(truths[state] | columns[i]);
      priors[state] *= 1 - problem.priors[i];
    }
  }
  const Pool& pool = problem.pools[0];
  const double chance[2][2] = {{pool.tnr, 1 - pool.tnr}, {1 - pool.tpr, pool.tpr}};
  double total = 0;
  for (; repeats > 0; --repeats) {
    total = 0;
    for (uint32_t result = 0; result >> pools == 0; ++result) {
      double sum = 0, largest = 0, joint_entropy = 0;
      for (size_t state = 0; state < priors.size(); ++state) {
        double joint = priors[state];
        for (int j = 0; j < pools; ++j) {
          joint *= chance[truths[state] >> j & 1][result >> j & 1];
        }
        sum += joint;
        largest = std::max(largest, joint);
        joint_entropy += entropy_term(joint);
      }
      total += joint_entropy - entropy_term(sum) + largest;
    }
  }
  return total;
}
