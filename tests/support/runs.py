"""Seeded random runs, and their posterior by brute force."""

import random

from poolfold import Design, Model
from poolfold.core.problem import Problem
from support import brute
from support.prior_draws import draw_case


def random_run(n, m, seed, largest_prior=0.25):
    """A design, a model with unequal priors, and results drawn from them with a few left out."""
    rng = random.Random(seed)
    members = [rng.sample(range(n), rng.randint(2, max(n // 3, 2))) for _ in range(m)]
    design = Design.from_members(members, n)
    priors = [largest_prior * rng.uniform(0.02, 1) for _ in range(n)]
    model = Model(priors, rng.choice([0.8, 0.95, 0.99]), rng.choice([0.9, 0.99, 1]))
    _, results = draw_case(Problem.of(design, model), rng)
    return design, model, tuple(None if rng.random() < 0.03 else each for each in results)


def true_probabilities(design, model, results):
    weights = brute.joint_with(design, model, results)
    return weights @ brute.bit_rows(design.n) / weights.sum()
