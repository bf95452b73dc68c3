import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import FailureData, InputError

SLOWING = FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])


def test_the_total_of_a_known_curve_is_those_found_plus_a_poisson_count():
    fit = srgm.fit(SLOWING, fixed={"a": 300, "b": 0.15})
    total = srgm.project_total(srgm.forecast(SLOWING, model=fit), level=0.8)
    rest = stats.poisson.ppf([0.1, 0.5, 0.9], 300 * math.exp(-0.15 * 12))
    assert [total.low, total.middle, total.high] == (222 + rest).tolist()
    assert total.remaining == rest[1]


def test_the_total_is_never_below_the_defects_found():
    data = FailureData.from_counts([200, 120, 80, 40, 20, 12, 5, 3, 1, 0, 0, 0])
    total = srgm.project_total(srgm.forecast(data))
    assert data.total == total.found <= total.low <= total.middle < 1.05 * data.total


def test_there_is_no_total_where_no_end_is_expected():
    level = FailureData.from_counts([12, 9, 14, 10, 11, 13, 8, 12, 10, 11])
    assert srgm.project_total(srgm.forecast(level)) is None
    for process in ("release-cycle", "continuous"):
        assert srgm.project_total(srgm.forecast(SLOWING, process=process)) is None
    for endless in ("duane", "musa-okumoto", "constant"):
        assert srgm.project_total(srgm.forecast(SLOWING, model=srgm.fit(SLOWING, endless))) is None


def test_held_out_errors_match_a_worked_example():
    data = FailureData.from_counts([20, 10, 30, 20, 5, 15], effort=[2, 1, 3, 2, 1, 3])
    # Ten defects an hour, so the running total should reach 90 and 120. It reaches 85 and 100.
    error = srgm.holdout_errors(data, ["constant"], clock="effort", share=0.2)["constant"]
    assert (error.rows, error.found) == (2, 20)
    assert (error.predicted, error.psse) == pytest.approx((40, 5**2 + 20**2))
    assert error.rmse == pytest.approx(math.sqrt(425 / 2))


@pytest.mark.parametrize("counts", [[5, 3, 2], [0, 0, 0, 0, 7]])
def test_nothing_is_held_out_of_too_little_data(counts):
    assert srgm.holdout_errors(FailureData.from_counts(counts)) == {}


def test_the_demonstration_boundaries_are_walds():
    test = srgm.demonstrate_mtbf(FailureData.from_failure_times([1.0]), 10, supplier_risk=0.05)

    def likelihood_ratio(failures, time):
        return stats.poisson.pmf(failures, time / 5) / stats.poisson.pmf(failures, time / 10)

    assert likelihood_ratio(7, test.accept_after(7)) == pytest.approx(0.1 / 0.95)
    assert likelihood_ratio(7, test.reject_before(7)) == pytest.approx(0.9 / 0.05)


@pytest.mark.parametrize(("true_mtbf", "wrong"), [(10, "reject"), (5, "accept")])
def test_the_demonstration_keeps_its_risks(true_mtbf, wrong):
    runs = np.random.default_rng(0).exponential(true_mtbf, (1000, 150)).cumsum(axis=1)
    decisions = [
        srgm.demonstrate_mtbf(FailureData.from_failure_times(t), 10).decision for t in runs
    ]
    assert "continue" not in decisions
    assert 0.05 < decisions.count(wrong) / 1000 < 0.115


def test_a_demonstration_counts_from_its_start_and_stops_at_the_first_boundary():
    data = FailureData.from_failure_times([1, 2, 3, 4, 5, 60], end=80)
    whole, later = (srgm.demonstrate_mtbf(data, 10, start=start) for start in (0, 5))
    assert (whole.decision, whole.decided_at) == ("reject", 4)
    assert (later.decision, later.decided_at) == ("accept", pytest.approx(10 * math.log(9)))
    assert srgm.demonstrate_mtbf(data, 10, start=59).decided_at is None


@pytest.mark.parametrize(
    "wrong", [{"mtbf": 0}, {"start": 9}, {"ratio": 1}, {"consumer_risk": 0.5}, {"mtbf": "x"}]
)
def test_a_demonstration_refuses_impossible_arguments(wrong):
    with pytest.raises(InputError, match="Give"):
        srgm.demonstrate_mtbf(FailureData.from_failure_times([3, 9]), **{"mtbf": 5} | wrong)


def test_there_is_no_total_until_growth_is_expected():
    assert srgm.project_total(replace(srgm.forecast(SLOWING), expects_growth=False)) is None


def test_the_range_has_no_upper_end_if_some_futures_never_level_off():
    forecast = srgm.forecast(SLOWING)
    endless = np.where(np.arange(1000) < 100, forecast._testing[:, None], forecast._failures)
    total = srgm.project_total(replace(forecast, _failures=endless))
    assert total.middle < total.high == math.inf
