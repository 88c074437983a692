"""What a search is asked for: sizes, limits and the objective, all checked."""

from __future__ import annotations

import math
from dataclasses import dataclass

from poolfold.design import Design
from poolfold.errors import InputError
from poolfold.limits import check_size
from poolfold.model import Model, Thresholds
from poolfold.scoring.score import Score
from poolfold.values import as_count, as_probability, counted, quoted

OBJECTIVES = ("entropy", "confidence", "diagnosed")


def threshold_for(objective: str, given: float | str | None) -> float | None:
    """The certainty at which samples count as diagnosed, or None if they are not counted."""
    if given is not None:
        return as_probability(given, "The threshold")
    return Thresholds().positive if objective == "diagnosed" else None


@dataclass(frozen=True)
class Goal:
    """The limits are never None: without one, they are the sizes themselves."""

    n: int
    m: int
    model: Model
    max_splits: int
    max_pool: int
    test_all: bool
    objective: str
    threshold: float | None

    @classmethod
    def checked(
        cls,
        n: int,
        m: int,
        model: Model | None,
        *,
        max_splits: int | None,
        max_pool: int | None,
        test_all: bool,
        objective: str,
        threshold: float | None,
    ) -> Goal:
        n = as_count(n, "The number of samples (n)")
        m = as_count(m, "The number of tests (m)")
        check_size(n, m)
        model = model or Model()
        model.priors(n)
        if objective not in OBJECTIVES:
            raise InputError(
                f"No objective is called {quoted(objective)}. Use one of: {', '.join(OBJECTIVES)}."
            )
        threshold = threshold_for(objective, threshold)
        splits = m if max_splits is None else min(m, as_count(max_splits, "The most splits"))
        pool = n if max_pool is None else min(n, as_count(max_pool, "The largest pool"))
        if test_all and m * pool < n:
            raise InputError(
                f"{counted(m, 'pool')} of at most {pool:,} can hold only {m * pool:,} of the "
                f"{n:,} samples. Allow pools of {math.ceil(n / m):,}, use "
                f"{math.ceil(n / pool):,} tests, or allow untested samples."
            )
        return cls(n, m, model, splits, pool, bool(test_all), objective, threshold)

    @property
    def sign(self) -> int:
        """A cost, which searches minimise, is the objective's value times this."""
        return 1 if self.objective == "entropy" else -1

    @property
    def scoring_work(self) -> int:
        """About how many table entries one exact value of the objective visits."""
        passes_a_sample = {"entropy": 0, "confidence": 0.25, "diagnosed": 1}[self.objective]
        return int(self.m + self.n * passes_a_sample) << self.m

    def cost(self, score: Score) -> float:
        """The cost of a design, rounded so that every host ranks designs alike."""
        value: float = getattr(score, self.objective)
        return self.sign * float(f"{value:.10g}")

    def check_start(self, start: Design) -> None:
        """Refuse a starting design that breaks the sizes or the limits."""
        if start.n != self.n or start.m > self.m:
            raise InputError(
                f"The starting design has {counted(start.n, 'sample')} in "
                f"{counted(start.m, 'pool')}, but the search is for {self.n:,} in at most "
                f"{self.m:,}. Change n and m, or start from another design."
            )
        for name, pool in zip(start.pool_names, start.members, strict=True):
            if len(pool) > self.max_pool:
                raise InputError(
                    f"Pool {name} of the starting design holds {len(pool):,} samples, but the "
                    f"largest pool allowed is {self.max_pool:,}. Raise the limit."
                )
        for name, pools in zip(start.sample_ids, start.splits, strict=True):
            if len(pools) > self.max_splits:
                raise InputError(
                    f"Sample {name} of the starting design is in {len(pools):,} pools, but the "
                    f"most splits allowed is {self.max_splits:,}. Raise the limit."
                )
            if self.test_all and not pools:
                raise InputError(
                    f"Sample {name} of the starting design is in no pool. "
                    "Put it in one, or allow untested samples."
                )
