"""The Bloom filter's own decoder (COMP), which takes every result at face value."""

import math
from collections import Counter

from poolfold.core.problem import Problem
from poolfold.decoding.solution import Solution


def comp_solution(problem: Problem) -> Solution:
    """A sample in a negative pool is cleared. The last one left in a positive pool is definite.

    Every other sample gets the interval from 0 to 1. Its probability is its prior, raised by the
    most telling of its positive pools that holds no definite positive. A positive pool with nobody
    left shows that some result is false, so it reopens the members that just one result cleared.
    """
    priors = problem.priors
    read = list(zip(problem.members, problem.results, strict=True))
    cleared = Counter(sample for pool, result in read if result is False for sample in pool)
    suspects = [
        (pool, [sample for sample in pool if sample not in cleared and priors[sample] > 0])
        for pool, result in read
        if result
    ]
    definite = {left[0] for _, left in suspects if len(left) == 1}
    probabilities = [0.0 if sample in cleared else prior for sample, prior in enumerate(priors)]
    reopened: set[int] = set()
    for pool, left in suspects:
        if not left:
            reopened.update(sample for sample in pool if cleared[sample] == 1)
        elif definite.isdisjoint(left):
            anyone = max(
                1 - math.prod(1 - priors[sample] for sample in left),
                *(priors[sample] for sample in left),
            )
            for sample in left:
                probabilities[sample] = max(probabilities[sample], priors[sample] / anyone)
    for sample in definite:
        probabilities[sample] = 1.0
    low = [float(sample in definite) for sample in range(problem.n)]
    high = [float(sample in reopened or sample not in cleared) for sample in range(problem.n)]
    return Solution("comp", probabilities, low, high, None)
