// Exports that follow one sample at a time through every outcome of a design.
#include <algorithm>

#include "abi/abi.h"
#include "studies/posterior_bins.h"
#include "studies/sample_outcomes.h"

using poolfold::Handle;
using poolfold::unbox;
using poolfold::studies::SampleOutcomes;

PF_EXPORT Handle* pf_sample_outcomes_new(Handle* problem) {
  return poolfold::box<SampleOutcomes>(unbox<poolfold::Problem>(problem));
}

PF_EXPORT int32_t pf_sample_outcomes_select(Handle* handle, int32_t sample, int32_t passes) {
  return unbox<SampleOutcomes>(handle).select(sample, passes) ? 1 : 0;
}

// Each output has 2^m entries: the chance of the outcome if the selected sample is negative, or
// positive.
PF_EXPORT void pf_sample_outcomes_tables(Handle* handle, double* if_negative, double* if_positive) {
  const auto& outcomes = unbox<SampleOutcomes>(handle);
  std::copy(outcomes.if_negative().begin(), outcomes.if_negative().end(), if_negative);
  std::copy(outcomes.if_positive().begin(), outcomes.if_positive().end(), if_positive);
}

// Returns how many bins are in use, and writes their numbers and two chances for each; there is
// room for 2 * last + 3. `regions` takes the 12 numbers of PosteriorBins::regions.
PF_EXPORT int32_t pf_sample_outcomes_bins(Handle* handle, double width, int32_t last, double low,
                                          double high, int32_t* bins, double* chances,
                                          double* regions) {
  const auto& outcomes = unbox<SampleOutcomes>(handle);
  const auto found = poolfold::studies::bin_posteriors(outcomes, {width, last}, low, high);
  for (const auto& side : found.regions) {
    for (const auto& region : side) {
      regions = std::copy(region.begin(), region.end(), regions);
    }
  }
  int used = 0;
  int bin = -last - 1;
  for (const auto& pair : found.bins) {
    if (pair[0] + pair[1] > 0) {
      bins[used++] = bin;
      chances = std::copy(pair.begin(), pair.end(), chances);
    }
    ++bin;
  }
  return used;
}
