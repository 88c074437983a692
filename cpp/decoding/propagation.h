// Loopy belief propagation: exact where samples and pools form a tree, a guess elsewhere.
//
// Each pool in turn tells each member how much likelier its result is if that member is positive,
// given what the other members believe without this pool. Running sums from both ends of the pool
// make a pass linear in the design's entries.
#pragma once

#include <memory>

#include "decoding/evidence.h"
#include "decoding/solver.h"

namespace poolfold::decoding {

// The shortfall is 0 if the messages converged, else their largest change in the last pass.
std::unique_ptr<Solver> propagation(const Evidence& evidence);

}  // namespace poolfold::decoding
