// The second half of meet-in-the-middle decoding: weigh the indexed diagnoses by the results.
//
// The likeliest code agrees with every result. A code's cost is how much lower its log likelihood
// is. The query either looks up each code that costs at most -ln(epsilon) or, if those outnumber
// the indexed codes, goes through the index instead.
#pragma once

#include <memory>
#include <vector>

#include "decoding/code_index.h"
#include "decoding/solver.h"

namespace poolfold::decoding {

// Gains may be infinite either way. `unindexed` is the prior probability of the diagnoses that the
// index lacks. The shortfall is the largest share of the posterior that can have been left out:
// each true probability lies from p (1 - shortfall) to p (1 - shortfall) + shortfall.
std::unique_ptr<Solver> code_query(std::shared_ptr<const CodeIndex> index,
                                   std::vector<double> gains, double epsilon, double unindexed);

}  // namespace poolfold::decoding
