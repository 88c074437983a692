#include "decoding/code_index.h"

#include <algorithm>

namespace poolfold::decoding {
namespace {

constexpr int kWordsInStep = 1 << 16;

}  // namespace

CodeIndex::CodeIndex(const Evidence& evidence, int most_positives, int size, int most_codes)
    : log_odds_(evidence.log_odds),
      most_positives_(most_positives),
      size_(size),
      words_(std::max((evidence.pool_count() + 63) / 64, 1)),
      columns_(log_odds_.size() * words_),
      slots_(size_t{2} * most_codes, kNone),
      path_{0},
      path_codes_((size_t{1} + most_positives) * words_) {
  for (size_t sample = 0; sample < log_odds_.size(); ++sample) {
    for (const int pool : evidence.splits[static_cast<int>(sample)]) {
      columns_[sample * words_ + pool / 64] |= uint64_t{1} << (pool % 64);
    }
  }
  diagnoses_.reserve(size);
  codes_.reserve(static_cast<size_t>(most_codes) * words_);
  first_with_code_.reserve(most_codes);
  file(kNone, kNone, row(path_codes_, 0));
}

double CodeIndex::step() {
  const int samples = static_cast<int>(log_odds_.size());
  for (int work = 0; work < kWordsInStep && diagnoses_.size() < size_; work += words_) {
    while (next_sample_ == samples || static_cast<int>(path_.size()) > most_positives_) {
      next_sample_ = diagnoses_[path_.back()].sample + 1;
      path_.pop_back();
    }
    const size_t depth = path_.size();
    const Code parent = row(path_codes_, depth - 1);
    const Code column = row(columns_, next_sample_);
    for (int word = 0; word < words_; ++word) {
      path_codes_[depth * words_ + word] = parent[word] | column[word];
    }
    file(path_.back(), next_sample_++, row(path_codes_, depth));
    path_.push_back(static_cast<int>(diagnoses_.size()) - 1);
  }
  return static_cast<double>(diagnoses_.size()) / static_cast<double>(size_);
}

size_t CodeIndex::slot_of(Code wanted) const {
  uint64_t hash = 0;
  for (const uint64_t word : wanted) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
    hash = (hash ^ (hash >> 32)) * 0xbf58476d1ce4e5b9ULL;
  }
  size_t slot = ((hash >> 32) * slots_.size()) >> 32;
  while (slots_[slot] != kNone &&
         !std::equal(wanted.begin(), wanted.end(), code(slots_[slot]).begin())) {
    slot = slot + 1 == slots_.size() ? 0 : slot + 1;
  }
  return slot;
}

void CodeIndex::file(int parent, int sample, Code code) {
  int& number = slots_[slot_of(code)];
  if (number == kNone) {
    number = code_count();
    codes_.insert(codes_.end(), code.begin(), code.end());
    first_with_code_.push_back(kNone);
  }
  diagnoses_.push_back({parent, sample, first_with_code_[number]});
  first_with_code_[number] = static_cast<int>(diagnoses_.size()) - 1;
}

}  // namespace poolfold::decoding
