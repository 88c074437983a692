"""The model written out in full with NumPy: every infection state against every outcome."""

import itertools

import numpy as np


def bit_rows(width):
    """All 2^width rows of bits, first column slowest."""
    return np.array(list(itertools.product((0, 1), repeat=width)), dtype=int).reshape(2**width, -1)


def state_priors(priors):
    priors = np.asarray(priors, dtype=float)
    return np.where(bit_rows(len(priors)), priors, 1 - priors).prod(axis=1)


def read_positive(design, model):
    """P(pool reads positive | state), states by pools."""
    matrix = np.asarray(design)
    tpr, tnr = np.array([model.rates(size) for size in matrix.sum(axis=1)]).T
    return np.where(bit_rows(design.n) @ matrix.T > 0, tpr, 1 - tnr)


def joint_with(design, model, results):
    """P(state and these results) for every state. None is no result."""
    weights = state_priors(model.priors(design.n))
    for chance, result in zip(read_positive(design, model).T, results, strict=True):
        if result is not None:
            weights = weights * (chance if result else 1 - chance)
    return weights


def joint(design, model):
    """P(outcome and state), outcomes by states."""
    return np.array([joint_with(design, model, outcome) for outcome in bit_rows(design.m)])


def entropy(probabilities):
    positive = np.asarray(probabilities)[np.asarray(probabilities) > 0]
    return float(-(positive * np.log2(positive)).sum())
