// The first half of meet-in-the-middle decoding: every diagnosis with few positives, filed under
// its code, which is the pattern of pools that it makes positive. Results play no part in it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "decoding/evidence.h"

namespace poolfold::decoding {

class CodeIndex {
 public:
  using Code = std::span<const uint64_t>;  // Pool j is bit j % 64 of word j / 64.
  static constexpr int kNone = -1;

  // Diagnoses form a tree: each is its parent with one later sample added. The root is number 0.
  struct Diagnosis {
    int parent;
    int sample;
    int next_with_code;
  };

  // `size` is the number of diagnoses with at most `most_positives` positives, and `most_codes`
  // the smaller of that and 2^m.
  CodeIndex(const Evidence& evidence, int most_positives, int size, int most_codes);

  // Files some more diagnoses, and returns the fraction filed.
  double step();

  int words() const { return words_; }
  int code_count() const { return static_cast<int>(first_with_code_.size()); }
  Code code(int number) const { return row(codes_, number); }
  int find(Code code) const { return slots_[slot_of(code)]; }
  int first_with_code(int number) const { return first_with_code_[number]; }
  const Diagnosis& diagnosis(int number) const { return diagnoses_[number]; }
  const std::vector<double>& log_odds() const { return log_odds_; }

 private:
  Code row(const std::vector<uint64_t>& rows, size_t number) const {
    return Code(rows).subspan(number * words_, words_);
  }
  size_t slot_of(Code code) const;
  void file(int parent, int sample, Code code);

  std::vector<double> log_odds_;
  int most_positives_;
  size_t size_;
  int words_;
  std::vector<uint64_t> columns_;
  std::vector<Diagnosis> diagnoses_;
  std::vector<uint64_t> codes_;
  std::vector<int> first_with_code_;
  std::vector<int> slots_;  // Code numbers, by open addressing.
  // The walk through the tree: the diagnoses from the root down, their codes, and what to add next.
  std::vector<int> path_;
  std::vector<uint64_t> path_codes_;
  int next_sample_ = 0;
};

}  // namespace poolfold::decoding
