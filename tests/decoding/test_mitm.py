import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from poolfold import Decoder, Design, InputError, Model, decode, make_design
from poolfold.decoding import posterior
from support import brute, cases
from support.runs import random_run, true_probabilities

EPSILONS = st.sampled_from([None, 0.5, 0.1, 1e-2, 1e-4, 1e-9])


def check_bound(decoding, truth):
    assert (decoding.method, decoding.error_kind) == ("mitm", "bound")
    for sample, true in zip(decoding.samples, truth, strict=True):
        assert abs(sample.probability - true) <= decoding.error + 1e-12
        assert sample.low - 1e-12 <= true <= sample.high + 1e-12


@settings(max_examples=400)
@given(cases.problems(9, 8), EPSILONS, st.data())
def test_the_true_error_is_within_the_bound(problem, epsilon, data):
    design, model = problem
    results = data.draw(cases.results(design.m))
    assume(brute.joint_with(design, model, results).sum() > 0)
    decoding = decode(design, results, model, method="mitm", epsilon=epsilon)
    check_bound(decoding, true_probabilities(design, model, results))


@pytest.mark.parametrize(("n", "m"), [(24, 15), (20, 70), (16, 130)])
@pytest.mark.parametrize("epsilon", [1e-2, 1e-4, 1e-7])
def test_the_bound_holds_where_much_is_left_out(n, m, epsilon):
    for seed in range(3):
        design, model, results = random_run(n, m, seed, largest_prior=0.04)
        truth = decode(design, results, model, method="exact").probabilities
        check_bound(decode(design, results, model, method="mitm", epsilon=epsilon), truth)


def sparse_estimate(design, model, results, epsilon, *, every_code):
    """Weigh each state unless it has too many positives or, if asked, too unlikely a code."""
    counts, priors = brute.bit_rows(design.n).sum(axis=1), brute.state_priors(model.prior)
    limit = next(k for k in range(design.n + 2) if priors[counts >= k].sum() < epsilon)
    chances = brute.read_positive(design, model)
    likelihoods = np.where(results, chances, 1 - chances)
    best = np.where(results, model.tpr, model.tnr).prod()
    kept = (counts < limit) & (every_code | (likelihoods.prod(axis=1) >= epsilon * best))
    weights = priors * likelihoods.prod(axis=1) * kept
    return weights @ brute.bit_rows(design.n) / weights.sum()


@pytest.mark.parametrize(("tpr", "tnr", "every_code"), [(0.99, 0.98, False), (0.6, 0.55, True)])
def test_each_query_branch_sums_just_what_it_should(tpr, tnr, every_code):
    design = make_design("bloom", 13, groups=3, bins=4, seed=2)
    model = Model(np.linspace(0.01, 0.09, 13), tpr, tnr)
    results = [pool in design.splits[5] or pool == 0 for pool in range(design.m)]
    found = decode(design, results, model, method="mitm", epsilon=1e-3).probabilities
    expected = sparse_estimate(design, model, results, 1e-3, every_code=every_code)
    other_branch = sparse_estimate(design, model, results, 1e-3, every_code=not every_code)
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-15)
    assert every_code or found != pytest.approx(other_branch, rel=1e-6)


def test_the_bound_is_no_wider_than_the_papers():
    design, model, results = random_run(14, 9, 3, largest_prior=0.05)
    chance = brute.joint_with(design, model, results).sum()
    assert 0 < decode(design, results, model, method="mitm", epsilon=1e-5).error <= 4e-5 / chance


def test_the_index_is_built_once(monkeypatch):
    built = []
    build = posterior.index_job
    monkeypatch.setattr(posterior, "index_job", lambda *given: built.append(1) or build(*given))
    design, model = Design(["1100", "0110", "0011"]), Model([0.1, 0.2, 0.05, 0.01])
    decoder = Decoder(design, model, method="mitm", epsilon=1e-9)
    for results in ([1, 0, 0], [0, None, 1], [1, 1, 1]):
        truth = true_probabilities(design, model, results)
        assert decoder.decode(results).probabilities == pytest.approx(truth)
    assert built == [1]


def test_results_that_nothing_indexed_explains_settle_nothing():
    design = make_design("bloom", 30, groups=2, bins=6)
    decoding = decode(design, "111110" * 2, Model(0.001, 1, 1), method="mitm", epsilon=0.01)
    assert decoding.error == 1
    assert all(math.isfinite(each) for each in decoding.probabilities)
    assert set(decoding.calls) == {"retest"}
    assert any("too wide" in warning for warning in decoding.warnings)


def test_an_index_that_would_not_fit_is_refused():
    design = make_design("bloom", 384, groups=6, bins=8)
    with pytest.raises(InputError, match=r'500 MB.*"auto", or an epsilon above 0\.'):
        decode(design, "0" * 48, Model(0.01), method="mitm", epsilon=1e-6)


@pytest.mark.parametrize(("prior", "method"), [(0.001, "mitm"), (0.05, "sample")])
def test_auto_takes_the_index_only_if_its_bound_is_tight(prior, method):
    design = make_design("bloom", 36, groups=5, bins=6)
    decoding = decode(design, [pool in design.splits[0] for pool in range(30)], Model(prior))
    assert decoding.method == method
    assert decoding.calls[0] == "positive"
