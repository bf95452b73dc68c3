"""The forecast of open defects."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core.forecasting.open_defects.backlog import _at_most, _summed_at_most
from srgm_core.forecasting.open_defects.fix_hazard import _weekly_bins, fit_fix_hazard
from tests.core.projects import DELAYS, held, tracked_project


@pytest.fixture(scope="module")
def backlog():
    return srgm.backlog(srgm.forecast(tracked_project(0).until(16)))


def test_the_backlog_starts_from_what_is_open_and_follows_the_closed_form():
    data = tracked_project(0, faults=20_000).until(12)
    given = srgm.fit(data, fixed={"a": 18_000, "b": 0.08})
    backlog = srgm.backlog(srgm.forecast(data, model=given))
    now = data.total - data.fixed.sum()
    assert backlog.quantile([0.01, 0.99], 12).tolist() == [now, now]
    assert [backlog.chance_of_at_most(most, 12).round(6) for most in (now - 1, now)] == [0, 1]
    for wait in (1, 4, 20):
        new = given.intensity(12) * (np.exp(-0.08 * wait) - np.exp(-wait / 2)) / (0.5 - 0.08)
        expected = now * np.exp(-wait / 2) + new
        assert backlog.quantile(0.5, 12 + wait) == pytest.approx(expected, rel=0.07)
    assert backlog.quantile(0.5, 16, pace=2) > backlog.quantile(0.5, 16)
    assert backlog.median_delay(0.5) == pytest.approx(2 * np.log(2), rel=0.1)
    assert backlog.cleared_by(0.5) == pytest.approx(12 + 2 * np.log(now / np.log(2)), rel=0.1)


def test_the_backlog_range_holds_under_bursts():
    scores = []
    for seed in range(8):
        whole, times = tracked_project(seed, delay="long-tailed", uneven=True), np.array([17, 22])
        ranges = srgm.backlog(srgm.forecast(whole.until(16))).quantile([0.05, 0.95], times)
        scores += map(held, ranges, (whole.cumulative - whole.fixed.cumsum())[times - 1])
    assert np.mean(scores) >= 0.85


@pytest.mark.parametrize(
    ("failures", "fixed"),
    [([4], [1]), ([0] * 5, [0] * 5), ([1, 0, 0, 0], [0] * 4), ([1, 0] * 333, [0, 1] * 333)],
    ids=["one row", "zeros", "no fix", "666 days"],
)
def test_any_record_of_fixes_has_a_backlog(failures, fixed):
    data = srgm.FailureData.from_counts(failures, fixed=fixed)
    backlog = srgm.backlog(srgm.forecast(data))
    low, high = backlog.quantile([0.05, 0.95], data.end + np.array([0, 1, 1e4])).T
    assert low[0] == high[0] == sum(failures) - sum(fixed)
    assert np.isfinite(high).all()
    assert (low <= high).all()


def test_old_defects_that_never_close_are_not_expected_to():
    whole = tracked_project(0, delay="some never", faults=4000)
    backlog = srgm.backlog(srgm.forecast(whole.until(20)))
    low, middle, high = backlog.quantile([0.05, 0.5, 0.95], 30)
    assert low <= whole.open_count() <= high
    # The others are fixed in about a week, so a steady hazard would leave only a few dozen.
    assert middle > 0.9 * backlog.open_now
    assert backlog.cleared_by(0.5) == np.inf


def test_twice_the_fixing_does_in_one_week_what_exponential_fixing_does_in_two():
    backlog = srgm.backlog(srgm.forecast(tracked_project(0, faults=20_000).until(12)))
    for fix_pace in (0, 0.5, 1, 2):
        left = backlog.quantile(0.5, 13, pace=0, fix_pace=fix_pace)
        assert left == pytest.approx(backlog.open_now * np.exp(-fix_pace / 2), rel=0.05)


def test_with_no_fixing_every_new_defect_stays_open():
    forecast = srgm.forecast(tracked_project(0).until(16))
    backlog, levels = srgm.backlog(forecast), [0.1, 0.5, 0.9]
    new = backlog.quantile(levels, 20, fix_pace=0) - backlog.open_now
    assert new == pytest.approx(forecast.quantile(levels, 20), rel=0.1)


def test_nothing_is_fixed_on_a_holiday():
    data = tracked_project(0).until(16)
    backlog = srgm.backlog(srgm.forecast(data, schedule=srgm.Schedule(holidays=[17, 18])))
    assert backlog.quantile([0.01, 0.99], 18).tolist() == [data.open_count()] * 2


def test_the_forecast_is_the_same_in_days_as_in_weeks():
    weeks = tracked_project(0).until(16)
    days = srgm.FailureData.from_counts(
        weeks.failures, weeks.time * 7, fixed=weeks.fixed, unit="day"
    )
    by_week, by_day = (srgm.backlog(srgm.forecast(each)) for each in (weeks, days))
    assert by_day.median_delay(0.5) == pytest.approx(7 * by_week.median_delay(0.5))
    assert by_day.cleared_by(0.5) == pytest.approx(7 * by_week.cleared_by(0.5))


def test_todays_statuses_outrank_the_counts_of_fixes():
    data = replace(tracked_project(0).until(16), open_now=3)
    assert srgm.backlog(srgm.forecast(data)).quantile([0.01, 0.99], 16).tolist() == [3, 3]


def test_each_severitys_range_holds():
    scores = []
    for seed, delay in enumerate(6 * list(DELAYS)):
        whole = tracked_project(seed, delay=delay, uneven=True)
        for label, part in srgm.forecast_by(srgm.forecast(whole.until(16)), "severity").items():
            happened = whole.until(20).open_count(label)
            scores.append(held(srgm.backlog(part).quantile([0.05, 0.95], 20), happened))
    assert np.mean(scores) >= 0.85


@pytest.mark.parametrize(("delay", "is_quick"), [(0.3, True), (20, False)])
def test_a_severity_with_no_history_is_fixed_like_the_others(delay, is_quick):
    data = tracked_project(0, delay=lambda random, size: random.exponential(delay, size)).until(9)
    one = np.r_[np.zeros(8, int), 1]
    data = replace(
        data, groups={"severity": {"Blocker": one}}, fixed_groups={"severity": {"Blocker": 0 * one}}
    )
    blockers = srgm.backlog(srgm.forecast_by(srgm.forecast(data), "severity")["Blocker"])
    assert (blockers.cleared_by(0.5) < 11) == is_quick


def test_quantiles_agree_with_chances(backlog):
    most = backlog.quantile(0.8, 20)
    assert backlog.chance_of_at_most(most - 2, 20) < 0.8 < backlog.chance_of_at_most(most + 1, 20)


@pytest.mark.parametrize("at_most", [_at_most, _summed_at_most])
@pytest.mark.parametrize("law", [stats.binom(9, 0.4), stats.poisson(3.3), stats.nbinom(2.5, 0.3)])
def test_the_count_follows_the_law_with_its_mean_and_variance(at_most, law):
    for count in (0, 1, 4, 12):
        chance = at_most(count, np.array([law.mean()]), np.array([law.var()]))
        assert chance == pytest.approx(law.cdf(count), abs=1e-5)


@pytest.mark.parametrize(
    "call",
    [
        lambda backlog: backlog.quantile(0.5, 3),
        lambda backlog: backlog.quantile(0.5, "soon"),
        lambda backlog: backlog.quantile(0.5, np.inf),
        lambda backlog: backlog.quantile(50, 20),
        lambda backlog: backlog.quantile(0.5, 20, fix_pace=-1),
        lambda backlog: backlog.chance_of_at_most("few", 20),
        lambda backlog: backlog.chance_of_at_most(-1, 20),
        lambda backlog: backlog.cleared_by(0),
        lambda backlog: srgm.backlog(backlog),
    ],
)
def test_wrong_arguments_raise_input_error(backlog, call):
    with pytest.raises(srgm.InputError):
        call(backlog)


@pytest.mark.parametrize("seed", range(12))
def test_odd_histories_give_ordered_chances(seed):
    """Uneven rows, long silences, bulk closes and huge counts, in any unit."""
    random = np.random.default_rng(seed)
    rows = random.choice([2, 9, 70])
    found = random.poisson(random.choice([0, 0.3, 5, 1e5], rows))
    shares_fixed = np.sort(random.choice([0, 0.5, 0.999, 1], rows))
    fixed = np.diff(np.floor(shares_fixed * found.cumsum()), prepend=0)
    time = random.choice([0.01, 1, 1, 30], rows).cumsum()
    unit = random.choice(["second", "day", "month", "sprint"])
    data = srgm.FailureData.from_counts(found, time, fixed=fixed, unit=str(unit))
    backlog = srgm.backlog(srgm.forecast(data))
    chances = [backlog.chance_of_at_most(count, 1.2 * data.end) for count in (0, 20, 21, 10**9)]
    assert (np.diff([0, *chances, 1]) >= -1e-6).all()
    assert 0 <= backlog._hazard.turnover_time() < np.inf


def test_with_exponential_delays_the_open_defects_turn_over_in_the_median_delay():
    backlog = srgm.backlog(srgm.forecast(tracked_project(0, faults=20_000).until(12)))
    assert backlog._hazard.turnover_time() == pytest.approx(2 * np.log(2), rel=0.1)


@pytest.mark.parametrize(
    ("fixed", "lowest", "highest"),
    [
        ([0] * 30 + [45] * 10, -300, -30),
        ([18] * 34 + [0] * 6, 180, 300),
        ([10] * 37 + [150, 10, 10], 30, 150),
    ],
    ids=["a drive to fix", "a halt", "one bulk close"],
)
def test_it_follows_a_lasting_change_in_the_speed_of_fixing(fixed, lowest, highest):
    data = srgm.FailureData.from_counts([20] * 40, fixed=fixed, unit="week")
    backlog = srgm.backlog(srgm.forecast(data, process="continuous"))
    assert lowest < backlog.quantile(0.5, 52) - backlog.open_now < highest


def test_extreme_quantiles_agree_with_the_chances(backlog):
    for level, count in zip((0.002, 0.998), backlog.quantile([0.002, 0.998], 20), strict=True):
        below, at = (backlog.chance_of_at_most(each, 20) for each in (count - 1, count))
        assert below - 0.002 < level <= at + 0.001


def test_daily_rows_give_the_backlog_of_weekly_ones():
    weekly = tracked_project(0).until(16)
    in_days = srgm.FailureData.from_counts(
        weekly.failures, 7 * weekly.time, fixed=weekly.fixed, unit="day"
    )
    by_week, by_day = (srgm.backlog(srgm.forecast(each)) for each in (weekly, in_days))
    assert by_day.chance_of_at_most(20, 7 * 20) == pytest.approx(
        by_week.chance_of_at_most(20, 20), abs=1e-3
    )


def test_half_of_all_new_defects_are_fixed_within_the_median_delay():
    hazard = fit_fix_hazard(tracked_project(0, delay="long-tailed").until(16))
    delays = hazard.median_delays()
    finite = np.isfinite(delays)
    by_then = hazard.speed * hazard._hazard_by(np.where(finite, delays, 0) / hazard.week)
    assert by_then[finite] == pytest.approx(np.log(2), rel=1e-4)


def test_a_severity_with_many_fixes_of_its_own_is_not_swamped_by_the_others():
    slow = srgm.FailureData.from_counts([10] * 20, fixed=[0] * 8 + [5] * 12, unit="week")
    quick = srgm.FailureData.from_counts([500] * 20, fixed=[490] * 20, unit="week")
    alone, borrowing = (np.median(fit_fix_hazard(slow, each).speed) for each in (None, quick))
    assert alone < borrowing < np.sqrt(alone * np.median(fit_fix_hazard(quick).speed))


def test_weeks_beyond_the_last_half_year_are_pooled_without_losing_a_defect():
    data = srgm.FailureData.from_counts([40] + [5] * 199, fixed=[0] + [5] * 199, unit="week")
    _, edges, found, fixed = _weekly_bins(data)
    assert (found.sum(), fixed.sum(), len(found)) == (1035, 995, 34)
    assert np.diff(edges)[-26:].tolist() == [1] * 26
