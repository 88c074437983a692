// Exports that score a design.
#include "abi/abi.h"
#include "scoring/exact.h"
#include "scoring/simulation.h"

using poolfold::box;
using poolfold::Handle;
using poolfold::Problem;
using poolfold::unbox;
using poolfold::scoring::Columns;
using poolfold::scoring::ExactScorer;
using poolfold::scoring::Scores;
using poolfold::scoring::Simulator;
using poolfold::scoring::Trial;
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

// A negative threshold leaves "diagnosed" out.
PF_EXPORT Handle* pf_score_simulator_new(Handle* problem, double threshold, int32_t seed) {
  return box<Simulator>(unbox<Problem>(problem), threshold, seed);
}

// Writes the fields of `count` trials, numbered from `first`.
PF_EXPORT void pf_score_simulator_run(Handle* handle, int32_t first, int32_t count,
                                      double* trials) {
  for (int k = 0; k < count; ++k) {
    const Trial trial = unbox<Simulator>(handle).trial(first + k);
    for (const double field :
         {trial.entropy, trial.confidence, trial.diagnosed, trial.hasty_entropy,
          trial.hasty_diagnosed, trial.excess, trial.offset, trial.work}) {
      *trials++ = field;
    }
  }
}
