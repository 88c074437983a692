"""The paper's strategy, by name."""

import pytest

from poolfold import Model, optimize

PAPERS_LINK = (
    "https://example.org/?input=MyAzCgowLjk5IDAuOTUKCjAuMSAwLjEgMC4xCgpvcHRpbSBjb25maWRlbmNlCmdh"
    "LWx1YnkgMiAxMDAKMTAwMA%3D%3D"
)


def test_the_papers_second_link(cli):
    assert "expected confidence:\n0.958704\n" in cli("run", PAPERS_LINK).out


@pytest.mark.parametrize("seed", range(10))
def test_restarts_reach_the_papers_design_from_any_seed(seed):
    options = {"objective": "confidence", "strategy": "ga-luby", "basis": 100, "steps": 1000}
    best = optimize(3, 3, Model(0.1, 0.99, 0.95), test_all=False, seed=seed, **options)
    assert sorted(best.design.pools) == ["011", "101", "110"]


def entries_after(**options):
    best = optimize(30, 10, Model(0.02, 1, 1), test_all=False, **options)
    return sum(map(len, best.design.members))


def test_offspring_are_chained_from_the_empty_design():
    assert entries_after(strategy="ga", offspring=1, steps=1) == 1
    assert 1 < entries_after(strategy="ga", offspring=6, steps=1) <= 6


def test_restarts_follow_the_luby_sequence():
    # With one flip a generation, the longest stretch so far bounds the entries of any design.
    lengths = [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    for count in (2, 3, 6, 7, 14, 15):
        found = entries_after(strategy="ga-luby", offspring=1, basis=1, steps=sum(lengths[:count]))
        assert found == max(lengths[:count])
