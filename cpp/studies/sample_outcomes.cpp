#include "studies/sample_outcomes.h"

#include <cstddef>
#include <utility>

namespace poolfold::studies {
namespace {

// With probability `prior`, every pattern gains the pools of `column`.
void fold_in(std::vector<double>& patterns, uint32_t column, double prior) {
  // Weight moves only to patterns that hold the column already, and those keep all of theirs.
  for (size_t pattern = 0; pattern < patterns.size(); ++pattern) {
    if ((pattern & column) != column) {
      patterns[pattern | column] += prior * patterns[pattern];
      patterns[pattern] *= 1 - prior;
    }
  }
}

}  // namespace

SampleOutcomes::SampleOutcomes(const Problem& problem)
    : problem_(problem), columns_(columns_of(problem)) {
  std::vector<double> nobody(size_t{1} << problem.pool_count());
  nobody[0] = 1;
  levels_.push_back({0, problem.sample_count(), 0, 0, std::move(nobody)});
}

bool SampleOutcomes::approach(int sample, int folds) {
  while (sample < levels_.back().first || sample >= levels_.back().last) {
    levels_.pop_back();
  }
  while (true) {
    Level& level = levels_.back();
    for (; level.first_waiting < level.last_waiting; ++level.first_waiting) {
      if (folds-- <= 0) {
        return false;
      }
      fold_in(level.patterns, columns_[level.first_waiting], problem_.priors[level.first_waiting]);
    }
    if (level.last - level.first == 1) {
      return true;
    }
    const int middle = (level.first + level.last) / 2;
    levels_.push_back(sample < middle
                          ? Level{level.first, middle, middle, level.last, level.patterns}
                          : Level{middle, level.last, level.first, middle, level.patterns});
  }
}

void SampleOutcomes::select(int sample) {
  selected_ = sample;
  approach(sample, problem_.sample_count());
  if_negative_ = if_positive_ = levels_.back().patterns;
  fold_in(if_positive_, column(), 1);
  add_noise(if_positive_);
  add_noise(if_negative_);
}

void SampleOutcomes::add_noise(std::vector<double>& table) const {
  size_t stride = 1;
  for (const Pool& pool : problem_.pools) {
    const double tpr = pool.tpr;
    const double tnr = pool.tnr;
    for (size_t block = 0; block < table.size(); block += 2 * stride) {
      for (size_t at = block; at < block + stride; ++at) {
        const double clear = table[at];
        const double holding = table[at + stride];
        table[at] = clear * tnr + holding * (1 - tpr);
        table[at + stride] = clear * (1 - tnr) + holding * tpr;
      }
    }
    stride *= 2;
  }
}

}  // namespace poolfold::studies
