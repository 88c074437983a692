// The diagnoses that the sampler has met, with their exact weights.
//
// A walk that is at one of them may move to any other, in proportion to weight: a Gibbs step within
// the set, which crosses any barrier at once. For that to keep the posterior, the set must not
// depend on where the walk is now, so new diagnoses join it only at the rare calls of `admit`.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "base/random.h"
#include "decoding/evidence.h"
#include "decoding/logarithms.h"
#include "decoding/replica.h"

namespace poolfold::decoding {

class Memory {
 public:
  // Moves the replica within the set if it is in it, and otherwise notes where it is.
  void visit(Replica& replica, Random& random);

  void admit();

  // The set's weight over the share of visits that fell in it. Infinite if those were too few.
  double log_total() const;

 private:
  std::unordered_map<uint64_t, int> numbers_;  // By Replica::key.
  Rows positives_;
  std::vector<double> log_weights_;
  std::vector<double> running_weights_;  // Of the admitted, in units of e^scale_.
  double scale_ = 0;
  int64_t visits_ = 0;
  int64_t hits_ = 0;
  double earlier_log_total_ = kInfinity;
};

}  // namespace poolfold::decoding
