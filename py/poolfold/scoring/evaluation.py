"""Score a design: exactly wherever that fits, and by simulation elsewhere."""

from collections import Counter

from poolfold.core.problem import Problem
from poolfold.design import DesignLike, as_design
from poolfold.errors import InputError
from poolfold.jobs import Job, finish
from poolfold.model import Model
from poolfold.scoring.exact import closed_form, fits_table, table_job
from poolfold.scoring.score import Score as Score
from poolfold.scoring.score import combine
from poolfold.scoring.score import score_json as score_json
from poolfold.values import as_probability, as_seed


def evaluate(
    design: DesignLike, model: Model | None = None, *, threshold: float | None = None, seed: int = 0
) -> Score:
    """How much a design is expected to tell about who is positive.

    The score is exact if no connected part of the design has more than 24 pools. Otherwise it is
    simulated from ``seed``, and has standard errors. ``threshold`` adds ``diagnosed``.

    >>> score = evaluate(["011", "101", "110"], Model(0.1, 0.99, 0.95))
    >>> round(score.confidence, 6), score.method
    (0.958704, 'exact')
    """
    return finish(evaluate_job(design, model, threshold=threshold, seed=seed))


def evaluate_job(
    design: DesignLike, model: Model | None = None, *, threshold: float | None = None, seed: int = 0
) -> Job[Score]:
    """``evaluate`` as a job."""
    problem = Problem.of(as_design(design), model or Model())
    threshold = None if threshold is None else as_probability(threshold, "The threshold")
    return (yield from score_job(problem, threshold, as_seed(seed)))


def score_job(problem: Problem, threshold: float | None, seed: int) -> Job[Score]:
    """Score each distinct component in the best way that fits it."""
    parts = []
    for part, count in Counter(each.problem for each in problem.components()).items():
        if part.m <= 1:
            parts.append((closed_form(part, threshold), count))
        elif fits_table(part.n, part.m, threshold is not None):
            parts.append(((yield from table_job(part, threshold)), count))
        else:
            raise InputError("This design has too many connected pools to be scored exactly.")
    return combine(parts, problem.priors, threshold is not None)
