// Exact decoding over the 2^n diagnoses, in time O(n 2^n) however many pools there are.
//
// A pool is clear when all its samples are negative. So, indexed by the set of negative samples,
// the log weights are a subset-sum transform of a table that holds each pool's gain at its members.
#pragma once

#include <memory>

#include "decoding/evidence.h"
#include "decoding/solver.h"

namespace poolfold::decoding {

// Needs at most 31 samples, and half a megabyte.
std::unique_ptr<Solver> state_sum(const Evidence& evidence);

}  // namespace poolfold::decoding
