// Exports that search for a design.
//
// An objective is 0 for entropy, 1 for confidence and 2 for "diagnosed". Scoring it exactly needs
// at most 30 pools, and up to 16 * 2^m bytes. Searches minimise a cost: entropy, or minus the
// others.
#include <memory>

#include "abi/abi.h"
#include "optimizing/annealing.h"
#include "optimizing/evolution.h"

namespace {

using namespace poolfold;
using namespace poolfold::optimizing;

using AnySearch = std::unique_ptr<Search>;

struct Start {
  Problem problem;
  Draft draft;
};

scoring::Wanted wanted(int objective, double threshold) {
  return {objective == 0, objective == 1, objective == 2, threshold};
}

}  // namespace

// The problem has a pool, and keeps the limits. `tpr` and `tnr` are by pool size, from 0 to n.
PF_EXPORT Handle* pf_search_start_new(Handle* problem, int32_t least_splits, int32_t most_splits,
                                      int32_t largest_pool, const double* tpr, const double* tnr) {
  const auto& start = unbox<Problem>(problem);
  std::vector<scoring::Rates> rates;
  for (int size = 0; size <= start.sample_count(); ++size) {
    rates.push_back({tpr[size], tnr[size]});
  }
  return box<Start>(Start{start, {start, {least_splits, most_splits, largest_pool}, rates}});
}

// A negative objective means the overlap cost. `last_kind` is a MoveKind.
PF_EXPORT Handle* pf_annealing_new(Handle* start, int32_t objective, double threshold, double steps,
                                   int32_t last_kind, int32_t seed, int32_t stream) {
  const auto& [problem, draft] = unbox<Start>(start);
  std::optional<ExactCost> exact;
  if (objective >= 0) {
    exact.emplace(scoring::Columns(problem), wanted(objective, threshold));
  }
  return box<AnySearch>(std::make_unique<Annealing>(
      draft, std::move(exact), steps, static_cast<MoveKind>(last_kind), Random(seed, stream)));
}

PF_EXPORT Handle* pf_evolution_new(Handle* start, int32_t objective, double threshold,
                                   int32_t offspring, int32_t basis, int32_t seed) {
  const auto& [problem, draft] = unbox<Start>(start);
  return box<AnySearch>(std::make_unique<Evolution>(draft, scoring::Columns(problem),
                                                    wanted(objective, threshold), offspring, basis,
                                                    Random(seed)));
}

// Returns the number of records that wait to be taken.
PF_EXPORT int32_t pf_search_run(Handle* handle, int32_t count, double time_spent) {
  Search& search = *unbox<AnySearch>(handle);
  search.run(count, time_spent);
  return static_cast<int32_t>(search.records.size());
}

// Writes the step and the cost of each.
PF_EXPORT void pf_search_take_records(Handle* handle, double* records) {
  Search& search = *unbox<AnySearch>(handle);
  for (const Record& record : search.records) {
    *records++ = record.step;
    *records++ = record.cost;
  }
  search.records.clear();
}

PF_EXPORT void pf_search_best_sizes(Handle* handle, int32_t* sizes) {
  const Draft& best = unbox<AnySearch>(handle)->best();
  for (int j = 0; j < best.pool_count(); ++j) {
    sizes[j] = static_cast<int32_t>(best.members(j).size());
  }
}

// Writes the members of one pool after another.
PF_EXPORT void pf_search_best_members(Handle* handle, int32_t* members) {
  const Draft& best = unbox<AnySearch>(handle)->best();
  for (int j = 0; j < best.pool_count(); ++j) {
    members = std::copy(best.members(j).begin(), best.members(j).end(), members);
  }
}
