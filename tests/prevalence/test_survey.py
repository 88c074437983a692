import pytest
from scipy import stats

from poolfold import InputError, estimate_prevalence, plan_prevalence
from poolfold.prevalence.survey import survey_advice


def test_individual_count_is_the_least_whose_wilson_interval_is_narrow_enough():
    def reach(n, p=0.01, z=1.959963984540054):
        return z * (p * (1 - p) / n + z * z / (4 * n * n)) ** 0.5 / (1 + z * z / n)

    count = plan_prevalence(0.01, 0.005).individual.pools
    assert reach(count) <= 0.005 < reach(count - 1)


@pytest.mark.parametrize("rates", [{}, {"tpr": 0.9, "tnr": 0.97}])
def test_an_average_result_of_the_plan_reaches_the_margin(rates):
    best = plan_prevalence(0.02, 0.003, **rates).best
    clear = 0.98**best.pool_size
    share = rates.get("tpr", 1) * (1 - clear) + (1 - rates.get("tnr", 1)) * clear
    results = [j < round(share * best.pools) for j in range(best.pools)]
    found = estimate_prevalence(best.pool_size, results, interval="score", **rates)
    assert (found.high - found.low) / 2 == pytest.approx(0.003, rel=0.02)


def test_a_large_survey_has_the_pool_size_of_least_variance():
    best = min(range(1, 300), key=lambda k: (0.99**-k - 1) / k**2)
    plan = plan_prevalence(0.01, 0.0001, max_pool=1000)
    assert plan.best.pool_size == pytest.approx(best, rel=0.04)


def test_a_small_survey_is_unlikely_to_be_all_positive():
    best = plan_prevalence(0.05, 0.05, max_pool=500).best
    assert stats.binom.pmf(best.pools, best.pools, 1 - 0.95**best.pool_size) < 0.01


def test_costly_samples_and_dilution_shrink_the_pools():
    assert plan_prevalence(0.01, 0.002).best.pool_size == 50
    assert plan_prevalence(0.01, 0.002, sample_cost=2).best.pool_size < 15
    table = [(20, 1, 1), (50, 0.3, 0.9)]
    assert plan_prevalence(0.01, 0.002, dilution=table).best.pool_size == 20


def test_pooling_does_not_pay_when_most_are_positive():
    plan = plan_prevalence(0.8, 0.05)
    assert plan.best == plan.individual
    assert survey_advice(plan).startswith("Pooling does not pay")


@pytest.mark.parametrize(
    ("prevalence", "margin", "options", "message"),
    [
        (0, 0.01, {}, "above 0"),
        (0.1, 0, {}, "margin"),
        (0.1, 1e-9, {}, "wider"),
        (0.1, 0.01, {"max_pool": 0}, "largest pool"),
        (0.1, 0.01, {"sample_cost": -1}, "cost"),
        (0.1, 0.01, {"tpr": 0.1, "tnr": 0.2}, "chance"),
    ],
)
def test_bad_input_names_its_cause(prevalence, margin, options, message):
    with pytest.raises(InputError, match=message):
        plan_prevalence(prevalence, margin, **options)
