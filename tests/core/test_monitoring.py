"""A live product's level, latest period and backlog, and the counts ahead of a plan."""

from functools import partial

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core.forecasting import backlog_outlook, current_level, latest_period
from srgm_core.forecasting.monitoring import LatestPeriod
from srgm_core.planning import defects_after, defects_after_each, defects_by_row

live_forecast = partial(srgm.forecast, process="continuous")
FALLING = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])


def bursty(seed, weeks=60, mean=20):
    """Simulated counts with a constant mean, and three times the Poisson variance."""
    return np.random.default_rng(seed).negative_binomial(mean / 2, 1 / 3, weeks)


def state_of(counts):
    return latest_period(srgm.FailureData.from_counts(counts), 4, live_forecast).state


def test_the_level_is_that_of_a_constant_rate():
    forecasts = (live_forecast(srgm.FailureData.from_counts(bursty(seed))) for seed in range(8))
    assert np.mean([current_level(each, 4) for each in forecasts]) == pytest.approx(20, rel=0.15)


def test_ordinary_weeks_are_rarely_unusual_and_a_tripled_rate_is():
    assert sum(state_of(bursty(seed)) != "usual" for seed in range(30)) <= 3
    for mean, state in ((60, "high"), (3, "low")):
        changed = (np.r_[bursty(seed), bursty(seed, 4, mean)] for seed in range(10))
        assert sum(state_of(counts) == state for counts in changed) >= 9


def test_the_latest_period_is_not_judged_without_a_past():
    for counts in ([5], [5] * 9, [0] * 20 + [9] * 4):
        assert latest_period(srgm.FailureData.from_counts(counts), 4, live_forecast) is None


@pytest.mark.parametrize(
    ("lately", "share_fixed", "direction"),
    [(40, 0.01, "growing"), (40, 0.08, "steady"), (4, 0.08, "shrinking")],
)
def test_the_backlog_heads_where_finding_and_fixing_take_it(lately, share_fixed, direction):
    found, fixed, still_open = [40] * 54 + [lately] * 6, [], 0
    for new in found:
        fixed.append(round(share_fixed * still_open))
        still_open += new - fixed[-1]
    outlook = backlog_outlook(live_forecast(srgm.FailureData.from_counts(found, fixed=fixed)), 12)
    assert (outlook.open_now, outlook.direction) == (still_open, direction)


def test_there_is_no_backlog_without_fixes():
    assert backlog_outlook(live_forecast(FALLING), 12) is None


def test_the_counts_ahead_agree_with_the_forecast_before_and_after_the_release():
    forecast, levels = srgm.forecast(FALLING), [0.05, 0.5, 0.95]
    plan = srgm.Plan(release=15, pace=2, field_use=3)
    in_test, in_field = defects_by_row(forecast, plan, np.array([12.0, 15, 19]), levels)
    assert in_test.tolist() == forecast.quantile(levels, 15, pace=2).tolist()
    assert in_field.tolist() == defects_after(forecast, plan, 4, levels).tolist()
    by_date = defects_after_each(forecast, plan, np.array([12.0, 15]), 4, levels)
    assert by_date[1].tolist() == in_field.tolist()


@pytest.mark.parametrize(("found", "state"), [(4, "low"), (5, "usual"), (9, "usual"), (10, "high")])
def test_the_usual_range_includes_its_ends(found, state):
    assert LatestPeriod(start=20, found=found, usual_low=5, usual_high=9).state == state


def test_more_defects_from_more_testing_are_not_unusual():
    effort = np.array([10] * 20 + [40] * 4)
    data = srgm.FailureData.from_counts(2 * effort, effort=effort)
    assert latest_period(data, 4, live_forecast).state == "usual"
