"""The default strategy: the best standard design, annealed roughly and then exactly."""

import math
from dataclasses import dataclass

from poolfold.core.host import core_count
from poolfold.core.problem import Problem
from poolfold.design import Design
from poolfold.jobs import Job
from poolfold.optimizing.chains import Chain, Moves
from poolfold.optimizing.effort import Effort
from poolfold.optimizing.goal import Goal
from poolfold.optimizing.starts import family_starts, padded, shortlist, usual_splits
from poolfold.scoring.evaluation import score_job

_MOST_WORK_A_STEP = 2**25  # Some milliseconds; dearer steps would be too few to help.
_CHAINS_OF_A_STEP_BUDGET = 4
_MOST_CHAINS = 32
_ROUGH_STEPS_AN_EXACT_STEP = 10
# More steps than these find nothing more, so small searches end before their time is up.
_MOST_ROUGH_STEPS_AN_ENTRY = 4_000
_MOST_EXACT_STEPS_A_CELL = 10_000
_SIMULATION_SHARE = 0.2  # Of a whole simulation, for each design compared under a step budget.
_SIMULATION_SECONDS = 4  # About what a whole one takes.
_JUDGING = "Comparing designs"


@dataclass(frozen=True)
class _Rated:
    cost: float
    design: Design


def anneal_job(goal: Goal, effort: Effort, start: Design | None, seed: int) -> Job[Design]:
    """The best design found. It is never rated worse than the start."""
    exact = goal.scoring_work <= _MOST_WORK_A_STEP
    # The shares of the time by which the starts are rated, roughly annealed, and rated again.
    rated_by, annealed_by, rerated_by = (0.1, 0.3, 0.35) if exact else (0.25, 0.7, 0.9)
    yield from effort.report("Building the standard designs")
    starts = family_starts(goal, seed) if start is None else [padded(goal, start.members)]
    starts = starts if exact else shortlist(starts)
    ranked = yield from _rank(goal, effort, starts, seed, rated_by)
    best = ranked[0]
    effort.record(0, best.cost)
    if effort.stopped:
        return best.design

    steps = _MOST_ROUGH_STEPS_AN_ENTRY * goal.n * usual_splits(best.design)
    if effort.steps:
        steps = min(steps, effort.steps * _ROUGH_STEPS_AN_EXACT_STEP) if exact else effort.steps
    rough, taken = yield from _anneal_roughly(goal, effort, ranked, steps, seed, annealed_by)
    if rough := [design for design in rough if design != best.design]:
        rival = (yield from _rank(goal, effort, rough, seed, rerated_by))[0]
        best = rival if rival.cost < best.cost else best
        effort.record(1 if exact else taken, best.cost)
    if not exact or effort.is_over(1):
        return best.design
    return (yield from _anneal_exactly(goal, effort, best.design, seed))


def _rank(
    goal: Goal, effort: Effort, designs: list[Design], seed: int, until: float
) -> Job[list[_Rated]]:
    """Rate the first design, and the others as time allows; best first."""
    threshold = goal.threshold if goal.objective == "diagnosed" else None
    share = _SIMULATION_SHARE
    if effort.seconds:
        seconds_each = effort.seconds * (until - effort.time_spent()) / len(designs)
        share = min(1.0, max(0.01, seconds_each / _SIMULATION_SECONDS))
    rated = []
    for design in designs:
        # One seed gives every design the same positive samples, so luck cancels when comparing.
        job = score_job(Problem.of(design, goal.model), threshold, seed, share)
        rated.append(_Rated(goal.cost((yield from effort.follow(job, _JUDGING))), design))
        yield from effort.report(_JUDGING)
        if effort.is_over(until):
            break
    return sorted(rated, key=lambda each: each.cost)


def _anneal_roughly(
    goal: Goal, effort: Effort, ranked: list[_Rated], steps: int, seed: int, until: float
) -> Job[tuple[list[Design], int]]:
    """Anneal the overlap cost in several ways, since only a true score can say which is best."""
    first = ranked[0].design
    others = (each.design for each in ranked if usual_splits(each.design) != usual_splits(first))
    ways = [(first, moves) for moves in Moves] + [(next(others, first), Moves.SAME_SPLITS)]
    copies = math.ceil(_chain_count(effort) / len(ways))
    chains = [
        Chain.annealing(goal, start, exact=False, moves=moves, steps=steps, seed=seed, stream=k)
        for k, (start, moves) in enumerate(ways * copies)
    ]
    taken = yield from effort.run(chains, steps, until=until, first_step=None)
    found = (_leader(chains[way :: len(ways)]).best() for way in range(len(ways)))
    return list(dict.fromkeys(found)), taken


def _anneal_exactly(goal: Goal, effort: Effort, start: Design, seed: int) -> Job[Design]:
    steps = effort.steps or _MOST_EXACT_STEPS_A_CELL * goal.n * goal.m
    chains = [
        Chain.annealing(goal, start, exact=True, moves=Moves.ANY, steps=steps, seed=seed, stream=k)
        for k in range(_chain_count(effort))
    ]
    yield from effort.run(chains, steps, until=1, first_step=1)
    return _leader(chains).best()


def _chain_count(effort: Effort) -> int:
    return min(core_count(), _MOST_CHAINS) if effort.seconds else _CHAINS_OF_A_STEP_BUDGET


def _leader(chains: list[Chain]) -> Chain:
    return min(chains, key=lambda chain: chain.cost)
