import random

import pytest

from poolfold import Design, Model, decode, make_design
from support import brute
from support.runs import random_run, true_probabilities


def slow_beliefs(design, model, results):
    """Each pool's message from all states of its other members."""
    priors = model.priors(design.n)
    pools = [j for j, result in enumerate(results) if result is not None]
    messages = {(j, i): 1.0 for j in pools for i in design.members[j]}

    def belief(sample, without=None):
        odds = priors[sample] / (1 - priors[sample])
        for (j, i), ratio in messages.items():
            odds *= ratio if i == sample and j != without else 1
        return odds / (1 + odds)

    for _ in range(60):
        for j, i in messages:
            weights = brute.state_priors([belief(k, j) for k in design.members[j] if k != i])
            full, clear = (model.tpr, 1 - model.tnr) if results[j] else (1 - model.tpr, model.tnr)
            messages[j, i] = full / (weights[0] * clear + weights[1:].sum() * full)
    return [belief(sample) for sample in range(design.n)]


@pytest.mark.parametrize("seed", range(20))
def test_it_is_exact_on_trees(seed):
    rng = random.Random(seed)
    members, n = [], 1
    while n < 10:
        added = rng.randint(1, 3)
        members.append([rng.randrange(n), *range(n, n + added)])
        n += added
    design = Design.from_members(members, n)
    model = Model([rng.uniform(0.01, 0.7) for _ in range(n)], 0.95, rng.choice([0.9, 1]))
    results = [rng.choice([0, 1, 1, None]) for _ in members]
    decoding = decode(design, results, model, method="bp")
    assert decoding.probabilities == pytest.approx(
        true_probabilities(design, model, results), abs=1e-7
    )
    assert (decoding.method, decoding.error, decoding.error_kind) == ("bp", None, "unknown")
    assert "which converged" in decoding.note


@pytest.mark.parametrize("seed", range(4))
def test_with_loops_it_finds_the_fixed_point_of_the_slow_version(seed):
    design, model, results = random_run(12, 8, seed)
    model = Model(model.prior, 0.85, 0.8)
    found = decode(design, results, model, method="bp").probabilities
    assert found == pytest.approx(slow_beliefs(design, model, results), abs=1e-6)


def test_beliefs_that_do_not_converge_settle_no_call():
    design, model = make_design("bloom", 12, groups=6, bins=3), Model(0.001, 0.99, 0.9999)
    outcomes = []
    for seed in range(60):
        rng = random.Random(seed)
        decoding = decode(design, [rng.random() < 0.7 for _ in range(18)], model, method="bp")
        if "did not converge" in decoding.note:
            outcomes.append(set(decoding.calls))
    assert outcomes
    assert all(calls == {"retest"} for calls in outcomes)
