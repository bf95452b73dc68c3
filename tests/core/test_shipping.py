"""The step at release, and the three processes."""

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import Criterion, FailureData, Plan
from srgm_core.forecasting import PROCESSES

LEVEL = np.resize([21, 18, 22, 19, 20, 23, 17, 20], 24)
FALLING = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]


def weekly(counts, **more):
    return FailureData.from_counts(counts, unit="week", **more)


def shipped(times_after, before=LEVEL):
    after = np.round(np.resize(before[-2:], 10) * times_after)
    return weekly(np.r_[before, after], released=len(before))


def median_after(earlier, process="release-cycle", data=LEVEL):
    return float(srgm.forecast(weekly(data), earlier, process=process).after_release(0.5, 4))


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("earlier", [[], [shipped(2)]])
@pytest.mark.parametrize("release", [None, 30])
def test_the_verdict_reads_the_draws_that_give_the_limit(process, earlier, release):
    forecast = srgm.forecast(weekly(LEVEL), earlier, process=process)
    limit = int(forecast.after_release(0.9, 4, release))
    below, at = (
        srgm.assess(forecast, Criterion(defects=most, period=4), Plan(release=release)).chance
        for most in (limit - 1, limit)
    )
    assert below <= 0.905
    assert at >= 0.895


@pytest.mark.parametrize("process", ["test-phase", "continuous"])
def test_with_no_step_the_weeks_after_release_are_the_fan(process):
    forecast, levels = srgm.forecast(weekly(LEVEL), process=process), [0.05, 0.5, 0.95]
    assert forecast.after_release(levels, 4).tolist() == forecast.quantile(levels, 28).tolist()


def test_a_release_with_no_history_gets_the_public_step():
    """The public releases had a median 0.9 times as many, and 0.4 to 1.9 times 8 times in 10."""
    forecast = srgm.forecast(weekly(LEVEL), process="release-cycle")
    low, middle, high = forecast.after_release([0.1, 0.5, 0.9], 4) / LEVEL[-4:].sum()
    assert 0.35 < low < 0.7 < middle < 1.1
    assert 1.3 < high < 2.1


@pytest.mark.parametrize("times_after", [0.25, 3])
def test_own_releases_take_over_as_they_accumulate(times_after):
    truth = times_after * 78
    misses = [abs(np.log(median_after([shipped(times_after)] * n) / truth)) for n in (0, 1, 3, 10)]
    assert misses == sorted(misses, reverse=True)
    assert misses[-1] < 0.2


def test_the_latest_release_counts_most():
    assert median_after([shipped(0.3), shipped(3)]) > 1.2 * median_after([shipped(3), shipped(0.3)])


def test_a_far_worse_release_is_not_forecast_like_the_earlier_ones():
    assert median_after([shipped(1)] * 5, data=20 * LEVEL) > 8 * median_after([shipped(1)] * 5)


def test_a_test_phase_learns_its_step_from_shipped_releases_too():
    unshipped = median_after([weekly(FALLING)] * 3, "test-phase", FALLING)
    assert median_after([shipped(4, FALLING)] * 3, "test-phase", FALLING) > 2.5 * unshipped


def test_earlier_releases_by_day_say_the_same_as_by_week():
    by_week = shipped(3)
    by_day = FailureData.from_counts(by_week.failures, 7 * by_week.time, unit="day", released=168)
    assert median_after([by_day]) == median_after([by_week])


@pytest.mark.parametrize("process", ["release-cycle", "continuous"])
def test_daily_rows_give_about_the_same_forecast_as_weekly_ones(process):
    days = np.random.default_rng(0).multinomial(LEVEL, [0.2] * 5 + [0] * 2).ravel()
    by_day = srgm.forecast(FailureData.from_counts(days, unit="day"), process=process)
    assert by_day.after_release(0.5, 28) == pytest.approx(median_after([], process), rel=0.02)


def test_field_use_replaces_the_learned_step():
    forecast = srgm.forecast(weekly(LEVEL), [shipped(3)], process="release-cycle")
    assert forecast.expected_after(24, 4, field_use=2) == pytest.approx(forecast.expected(32))


def test_a_shipped_release_is_forecast_from_its_field_rows_with_no_second_step():
    forecast = srgm.forecast(shipped(0.25).until(27), [shipped(3)], process="release-cycle")
    assert forecast.after_release(0.5, 4) == forecast.quantile(0.5, 31)
    assert forecast.quantile(0.5, 31) == pytest.approx(20, rel=0.5)


def test_the_severities_add_up_after_release():
    data = weekly(LEVEL, groups={"severity": {"Blocker": LEVEL // 5, "Minor": LEVEL - LEVEL // 5}})
    forecast = srgm.forecast(data, [shipped(3)], process="release-cycle")
    parts = srgm.forecast_by(forecast, "severity").values()
    whole = forecast.expected_after(26, 4)
    assert sum(part.expected_after(26, 4) for part in parts) == pytest.approx(whole, rel=1e-3)


def test_waiting_does_not_help_a_live_product_even_in_a_lull():
    forecast = srgm.forecast(weekly(FALLING), process="continuous")
    assert (forecast.trend, forecast.expects_growth) == ("slowing", False)
    now, later = forecast.after_release(0.5, 4, [12, 24])
    assert later >= now


@pytest.mark.parametrize("row_days", [1, 7])
def test_a_release_cycle_expects_growth_only_after_a_clear_fall(row_days):
    def expects_growth(counts):
        rows = np.repeat(counts, 7 // row_days)
        times = row_days * np.arange(1, len(rows) + 1)
        data = FailureData.from_counts(rows * row_days, times, unit="day")
        return srgm.forecast(data, process="release-cycle").expects_growth

    assert expects_growth(np.round(60 * np.exp(-0.15 * np.arange(24))))
    assert not expects_growth([60] * 12 + [40] * 12)
    assert not expects_growth(LEVEL)


def test_a_live_product_takes_no_step_from_earlier_releases():
    assert median_after([shipped(5)], "continuous") == median_after([], "continuous")


def test_any_other_field_use_ignores_the_step_in_a_short_period_too():
    forecast = srgm.forecast(weekly(LEVEL), [shipped(3)], process="release-cycle")
    nearly_one = forecast.expected_after(24, 4, field_use=1.01)
    assert np.median(nearly_one) < 0.8 * np.median(forecast.expected_after(24, 4))


def test_only_the_first_eight_weeks_after_a_release_set_its_step():
    quiet_later = weekly(np.r_[LEVEL, [60] * 8, [0] * 30], released=24)
    assert median_after([quiet_later]) == median_after([quiet_later.until(32)])
