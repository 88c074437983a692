"""What a decoder makes of one outcome, in the form that tallies take."""

import random
from array import array
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

from poolfold.core.problem import Problem
from poolfold.jobs import Job, Progress
from poolfold.model import Thresholds
from poolfold.studies.tally import CALLS, bin_of


class Reading(NamedTuple):
    """For each sample: the bin of its probability, and the place of its call in ``CALLS``."""

    bins: Sequence[int]
    calls: Sequence[int]


@dataclass(frozen=True)
class Reader:
    """A design with its model, and how its results are decoded and called."""

    problem: Problem
    decoder: str
    thresholds: Thresholds
    seed: int

    def job(self, results: Sequence[bool], number: int, progress: Progress) -> Job[Reading]:
        """Decode the outcome of this number, reporting ``progress`` meanwhile."""
        from poolfold.decoding.calls import calls_for
        from poolfold.decoding.posterior import posterior_job

        problem = replace(self.problem, results=tuple(results))
        seed = random.Random(f"{self.seed}:{number}").getrandbits(31)
        with closing(posterior_job(problem, method=self.decoder, seed=seed)) as job:
            try:
                while True:
                    yield progress
                    next(job)
            except StopIteration as end:
                posterior = end.value
        calls = calls_for(problem, posterior, self.thresholds)
        return Reading(
            array("h", map(bin_of, posterior.probabilities)), bytes(map(CALLS.index, calls))
        )
