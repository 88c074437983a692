// Exports that score a design.
#include "abi/abi.h"
#include "scoring/exact.h"

using poolfold::box;
using poolfold::Handle;
using poolfold::Problem;
using poolfold::unbox;
using poolfold::scoring::Columns;
using poolfold::scoring::ExactScorer;
using poolfold::scoring::Scores;
using poolfold::scoring::Wanted;

// The problem has at least one sample and at most 30 pools; the work takes 8 * 2^m bytes.
// A negative threshold leaves "diagnosed" out.
PF_EXPORT Handle* pf_exact_scores_new(Handle* problem, double threshold) {
  return box<ExactScorer>(Columns(unbox<Problem>(problem)),
                          Wanted{true, true, threshold >= 0, threshold});
}

// Returns the fraction done. At 1, `scores` holds entropy, confidence and diagnosed.
PF_EXPORT double pf_exact_scores_step(Handle* handle, double entries, double* scores) {
  auto& scorer = unbox<ExactScorer>(handle);
  const double fraction = scorer.step(entries);
  const Scores& found = scorer.scores();
  scores[0] = found.entropy;
  scores[1] = found.confidence;
  scores[2] = found.diagnosed;
  return fraction;
}
