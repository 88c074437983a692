#include "scoring/exact.h"

#include <algorithm>

#include "scoring/outcomes.h"

namespace poolfold::scoring {

ExactScorer::ExactScorer(const Columns& columns, Wanted wanted)
    : columns_(columns), wanted_(wanted) {
  restart(columns);
}

void ExactScorer::restart(const Columns& columns) {
  columns_ = columns;
  sort_columns(columns_.samples);
  scores_ = {};
  advances_ = 0;
  next_sample_ = 0;
  next_part_ = 0;
  stage_ = Stage::kAllocate;
}

double ExactScorer::step(double entries) {
  const auto table_entries = static_cast<double>(size_t{1} << columns_.pool_count());
  while (stage_ != Stage::kDone && entries > 0) {
    entries -= advance() * table_entries;
    ++advances_;
  }
  const double stages = 40;  // At most, with their parts.
  const double samples = static_cast<double>(columns_.samples.size());
  const double all = stages + samples * (wanted_.diagnosed + wanted_.confidence);
  return stage_ == Stage::kDone ? 1 : advances_ / all;
}

const Scores& ExactScorer::finish() {
  while (stage_ != Stage::kDone) {
    advance();
  }
  return scores_;
}

double ExactScorer::advance() {
  const double transform_passes = columns_.pool_count() / 2.0;
  switch (stage_) {
    case Stage::kAllocate:
      table_.resize(lines_for(columns_.pool_count()));
      stage_ = Stage::kFill;
      if (!wanted_.entropy && !wanted_.diagnosed) {
        begin_confidence();
      }
      return transform_passes;
    case Stage::kFill:
      fill_clear_chances(table_, columns_);
      stage_ = Stage::kNoise;
      return transform_passes;
    case Stage::kNoise:
      if (read_with_noise(table_, columns_.rates, next_part_++)) {
        stage_ = Stage::kEntropy;
      }
      return 2;
    case Stage::kEntropy:
      if (wanted_.entropy) {
        const double information = outcome_entropy(table_) - columns_.noise_entropy();
        scores_.entropy = std::max(0.0, columns_.prior_entropy() - information);
      }
      if (wanted_.diagnosed) {
        stage_ = Stage::kDiagnosed;
      } else {
        begin_confidence();
      }
      return transform_passes;
    case Stage::kDiagnosed:
      return diagnose_next();
    case Stage::kFold:
      return fold_next();
    case Stage::kConfidence:
      if (ConfidenceFold::add_noise(table_, columns_.rates, next_part_++)) {
        scores_.confidence = std::min(1.0, fold_.finish(table_));
        stage_ = Stage::kDone;
      }
      return 2;
    case Stage::kDone:
      break;
  }
  return 0;
}

double ExactScorer::diagnose_next() {
  const std::vector<Column>& samples = columns_.samples;
  const Column sample = samples[next_sample_];
  const double chance = diagnosed_chance(table_, columns_.rates, sample, wanted_.threshold);
  for (; next_sample_ < samples.size() && samples[next_sample_] == sample; ++next_sample_) {
    scores_.diagnosed += std::clamp(chance, 0.0, 1.0);
  }
  if (next_sample_ == samples.size()) {
    begin_confidence();
  }
  return 2;
}

void ExactScorer::begin_confidence() {
  next_sample_ = 0;
  next_part_ = 0;
  stage_ = wanted_.confidence ? Stage::kFold : Stage::kDone;
}

double ExactScorer::fold_next() {
  if (next_sample_ == 0) {
    fold_.start(table_, columns_.pool_count());
  }
  const size_t lines = fold_.fold(table_, columns_.samples[next_sample_]);
  if (++next_sample_ == columns_.samples.size()) {
    stage_ = Stage::kConfidence;
  }
  return static_cast<double>(lines) / static_cast<double>(table_.size());
}

}  // namespace poolfold::scoring
