"""The page's Python and core give the same scores and designs as the native ones."""

import random

import pytest

from poolfold import make_design
from support import searches

PRIORS = random.Random(0).choices([0, 0.01, 0.02, 0.1, 0.7], k=24)
MIXED = {"prior": PRIORS, "dilution": [[5, 0.99, 0.95], [24, 0.9, 0.95]]}


@pytest.mark.parametrize(("m", "share"), [(2, None), (9, None), (21, None), (30, 0.01)])
def test_scores_agree(wasm, m, share):
    arguments = (make_design("balanced", 24, m=m, splits=min(m, 4)).pools, MIXED, 0.95, share)
    native, other = searches.score(*arguments), wasm.call(searches.score, *arguments)
    assert native["method"] == other["method"] == ("simulated" if share else "exact")
    for name in ("entropy", "information", "confidence", "diagnosed"):
        assert other[name] == pytest.approx(native[name], abs=1e-9), name


@pytest.mark.parametrize(
    ("m", "model", "options"),
    [
        (9, {"prior": 0.04}, {"max_splits": 3}),
        (9, MIXED, {"objective": "confidence"}),
        (8, MIXED, {"objective": "diagnosed", "max_pool": 6}),
        (9, MIXED, {"strategy": "ga-luby", "basis": 50}),
        (28, MIXED, {"max_splits": 3}),
    ],
)
def test_a_seed_gives_the_same_design(wasm, m, model, options):
    arguments = (24, m, model, {"steps": 300, "seed": 5, **options})
    assert wasm.call(searches.search, *arguments) == searches.search(*arguments)
