"""Exact scores of one component: a closed form up to one pool, else the core's table."""

import math

from poolfold.core.binding import Export, doubles
from poolfold.core.problem import Problem
from poolfold.core.signature import Kind
from poolfold.jobs import Job, Pacer, Progress
from poolfold.scoring.score import PartScore, binary_entropy

MOST_EXACT_POOLS = 24
_MOST_ENTRY_VISITS = 2**34
_FIRST_SLICE_ENTRIES = 2**23
# A probability that meets the threshold but for rounding counts as meeting it, as in the core.
_ROUNDING = 1e-10

_new = Export("pf_exact_scores_new", Kind.HANDLE, Kind.HANDLE, Kind.DOUBLE)
_step = Export("pf_exact_scores_step", Kind.DOUBLE, Kind.HANDLE, Kind.DOUBLE, Kind.OUT_DOUBLES)


def fits_table(samples: int, pools: int, with_diagnosed: bool) -> bool:
    """Whether the table over pool patterns takes at most 128 MB and some seconds."""
    passes = samples if with_diagnosed else samples // 4
    return pools <= MOST_EXACT_POOLS and passes << pools <= _MOST_ENTRY_VISITS


def table_job(problem: Problem, threshold: float | None) -> Job[PartScore]:
    """Score a problem that ``fits_table``. It has no result before its end."""
    scores = doubles(3)
    pacer = Pacer(_FIRST_SLICE_ENTRIES)
    with problem.in_core() as inside, _new(inside, -1 if threshold is None else threshold) as work:
        while True:
            with pacer:
                fraction = _step(work, pacer.amount, scores)
            if fraction == 1:
                return PartScore(scores[0], scores[1], scores[2])
            yield Progress(fraction, "Scoring the design")


def closed_form(problem: Problem, threshold: float | None) -> PartScore:
    """Score one pool that holds all the problem's samples, or samples in no pool."""
    # No test is the same as a test that always reads negative.
    tpr, tnr = (problem.tpr[0], problem.tnr[0]) if problem.m else (0.0, 1.0)
    priors = problem.priors
    clear = math.prod(1 - p for p in priors)
    # The likeliest state with a positive: the riskiest sample is, and the rest take their best.
    *others, riskiest = sorted(priors)
    likeliest = riskiest * math.prod(max(p, 1 - p) for p in others)
    readings = [(tnr, 1 - tpr), (1 - tnr, tpr)]
    chances = [clear * if_clear + (1 - clear) * if_not for if_clear, if_not in readings]
    noise = clear * binary_entropy(tnr) + (1 - clear) * binary_entropy(tpr)
    diagnosed = 0.0
    if threshold is not None:
        for chance, (_, if_not) in zip(chances, readings, strict=True):
            doubt = chance * (1 - threshold + _ROUNDING)
            diagnosed += chance * sum(min(p * if_not, chance - p * if_not) <= doubt for p in priors)
    return PartScore(
        max(0.0, math.fsum(map(binary_entropy, priors)) + noise - binary_entropy(chances[0])),
        min(1.0, sum(max(clear * if_clear, likeliest * if_not) for if_clear, if_not in readings)),
        diagnosed,
    )
