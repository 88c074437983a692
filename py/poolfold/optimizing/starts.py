"""The designs that a search can start from."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from poolfold.design import Design
from poolfold.families.catalog import candidates
from poolfold.optimizing.goal import Goal

# A pool tells most when it expects about this many positives.
_BEST_LOAD = 0.6
_SHORTLIST = 5


def padded(goal: Goal, pools: Iterable[Iterable[int]]) -> Design:
    """These pools, then empty ones up to the budget."""
    members = list(pools)
    return Design.from_members(members + [()] * (goal.m - len(members)), goal.n)


def dealt_once(goal: Goal) -> Design:
    """Each sample in one pool. If there is no room for all, the most uncertain go first."""
    priors = goal.model.priors(goal.n)
    chosen = sorted(range(goal.n), key=lambda sample: abs(priors[sample] - 0.5))
    return padded(goal, (chosen[pool : goal.m * goal.max_pool : goal.m] for pool in range(goal.m)))


def family_starts(goal: Goal, seed: int) -> list[Design]:
    """The standard designs that fit, the most promising first. There is always one."""
    designs = []
    if goal.m * goal.max_pool >= goal.n:
        limits = {"max_splits": goal.max_splits, "max_pool": goal.max_pool}
        designs = candidates(goal.n, goal.m, goal.model, **limits, seed=seed)
    starts = dict.fromkeys(padded(goal, design.members) for design in designs or [dealt_once(goal)])
    risk = math.fsum(goal.model.priors(goal.n)) + 1e-9

    def misfit(design: Design) -> float:
        load = risk * usual_splits(design) / goal.m
        return max(load / _BEST_LOAD, _BEST_LOAD / load)

    return sorted(starts, key=misfit)


def shortlist(starts: list[Design]) -> list[Design]:
    """For when scores are dear: the least crowded design for each of a few numbers of splits."""
    levels: dict[int, list[Design]] = {}
    for design in starts:
        levels.setdefault(usual_splits(design), []).append(design)
    return [min(level, key=_crowding) for level in list(levels.values())[:_SHORTLIST]]


def usual_splits(design: Design) -> int:
    """The mean number of pools a sample, rounded, and at least 1."""
    return max(1, round(sum(map(len, design.members)) / design.n))


def _crowding(design: Design) -> int:
    """Grows with the size of the pools, and with the samples that two pools share."""
    shared = Counter(pair for pools in design.splits for pair in combinations(pools, 2))
    return sum(count**2 for count in shared.values()) + sum(len(p) ** 2 for p in design.members)
