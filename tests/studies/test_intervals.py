import math

import pytest
from scipy import stats

from poolfold.intervals import boundary, mean_interval, share_interval, wilson


@pytest.mark.parametrize(("successes", "trials"), [(0, 10), (10, 10), (3, 24), (1, 100_000)])
@pytest.mark.parametrize("level", [0.8, 0.95, 0.999])
def test_wilson_matches_scipy(successes, trials, level):
    expected = stats.binomtest(successes, trials).proportion_ci(level, "wilson")
    assert wilson(successes, trials, level) == pytest.approx(tuple(expected), abs=1e-12)


def test_no_trials_say_nothing():
    assert wilson(0, 0) == (0, 1)


def test_a_share_with_binomial_variance_gets_wilsons_interval():
    assert share_interval(0.2, 0.2 * 0.8 / 50, 7) == pytest.approx(wilson(10, 50))


def test_a_share_that_never_varied_keeps_some_width():
    assert share_interval(1.0, 0.0, 50) == pytest.approx(wilson(50, 50))


def test_mean_interval_is_the_normal_one():
    values = [1, 4, 2, 8, 5, 7]
    assert mean_interval(values) == pytest.approx(stats.norm.interval(0.95, 4.5, stats.sem(values)))


def test_boundary_works_in_either_direction_and_at_any_scale():
    assert boundary(lambda x: x * x < 2, 0, 2) == pytest.approx(math.sqrt(2), rel=1e-12)
    assert boundary(lambda x: x > 1e-20, 1, 0) == pytest.approx(1e-20, rel=1e-12, abs=0)
