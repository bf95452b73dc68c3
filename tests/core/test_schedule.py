from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import Criterion, FailureData, InputError, Plan, Schedule, planning
from srgm_core.forecasting.calendar.working_time import guess_working_days

COUNTS = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]
MONDAY = date(2026, 1, 5)
DATED = FailureData.from_counts(COUNTS, unit="week", start=MONDAY)
UNDATED = FailureData.from_counts(COUNTS, unit="week")
NEXT_MONDAY = MONDAY + timedelta(weeks=12)
A, B = 1e6, 0.1


def day(offset):
    return NEXT_MONDAY + timedelta(days=offset)


def mean(forecast, until, **options):
    return forecast.expected(until, **options).mean(axis=-1)


@pytest.fixture(scope="module")
def plain():
    return srgm.forecast(UNDATED)


def exact(**schedule):
    """Goel–Okumoto with nothing uncertain, 20 weeks in."""
    data = FailureData.from_counts(np.round(A * -np.diff(np.exp(-B * np.arange(21)))))
    fit = srgm.fit(data, fixed={"a": A, "b": B})
    return srgm.forecast(data, model=fit, schedule=Schedule(**schedule))


def test_a_week_of_testing_is_done_by_friday(plain):
    ends = [DATED.calendar.time_at(day(offset)) for offset in (0, 4, 5, 6, 7)]
    expected = mean(plain, 12 + np.array([0.2, 1, 1, 1, 1.2]))
    assert mean(srgm.forecast(DATED), ends) == pytest.approx(expected)


def test_a_holiday_takes_out_one_working_day_and_a_weekend_holiday_none(plain):
    forecast = srgm.forecast(DATED, schedule=Schedule(holidays=[day(2), day(5)]))
    assert mean(forecast, [13, 14]) == pytest.approx(mean(plain, [12.8, 13.8]))


def test_a_holiday_is_a_larger_share_of_a_shorter_week(plain):
    schedule = Schedule(working_days=[6, 0, 1, 2], holidays=[day(6)])
    assert mean(srgm.forecast(DATED, schedule=schedule), 13) == pytest.approx(mean(plain, 12.75))


def test_months_follow_their_own_working_days():
    data = FailureData.from_counts(COUNTS, unit="month", start=date(2025, 1, 1))
    january = [date(2026, 1, 1) + timedelta(days=offset) for offset in range(31)]
    forecast = srgm.forecast(data, schedule=Schedule(holidays=january))
    assert mean(forecast, 13) == pytest.approx(0, abs=1e-9)
    # February 2026 has 20 working days, and an average month 21.74.
    expected = mean(srgm.forecast(FailureData.from_counts(COUNTS)), 12 + 20 / 21.741)
    assert mean(forecast, 14) == pytest.approx(expected, rel=1e-4)


def test_the_team_sets_the_pace_and_added_testers_are_the_same_people_throughout(plain):
    forecast = srgm.forecast(UNDATED, schedule=Schedule(testers=4, team_changes={14: 2, 16: 8}))
    assert mean(forecast, [14, 16, 17]) == pytest.approx(mean(plain, [14, 15, 17]))
    # A pace of 1.5 is two more testers: 6, 4 and 10 of them.
    assert mean(forecast, 17, pace=1.5) == pytest.approx(mean(plain, 12 + (12 + 8 + 10) / 4))
    assert mean(forecast, 17, pace=0) == 0


def test_a_dated_change_starts_on_the_morning_of_its_day(plain):
    forecast = srgm.forecast(DATED, schedule=Schedule(testers=2, team_changes={day(4): 4}))
    assert mean(forecast, 13) == pytest.approx(mean(plain, 13.2))


def test_a_past_change_counts_as_effort_and_the_present_team_goes_on():
    forecast = srgm.forecast(UNDATED, schedule=Schedule(testers=2, team_changes={11: 4}))
    recorded = srgm.forecast(FailureData.from_counts(COUNTS, effort=[2] * 11 + [4]))
    assert mean(forecast, 16) == pytest.approx(mean(recorded, 16, pace=4 / 2.5))


def test_recorded_effort_recovers_after_a_past_holiday():
    data = FailureData.from_counts(COUNTS, effort=[40] * 11 + [24], unit="week", start=MONDAY)
    forecast = srgm.forecast(data, schedule=Schedule(holidays=[day(-3), day(-4)]))
    assert mean(forecast, 16) == pytest.approx(mean(srgm.forecast(data), 16, pace=40 / 36))


@pytest.mark.parametrize("process", srgm.forecasting.PROCESSES)
@pytest.mark.parametrize(
    "schedule",
    [Schedule(untested=[day(0), day(9)]), Schedule(holidays=[day(n) for n in range(14)])],
)
def test_weeks_in_which_nobody_tested_do_not_raise_the_chance(schedule, process):
    quiet = FailureData.from_counts([*COUNTS, 0, 0], unit="week", start=MONDAY)
    criterion = Criterion(defects=12, period=4)
    before, marked = (
        srgm.assess(srgm.forecast(data, schedule=own, process=process), criterion).chance
        for data, own in ((DATED, None), (quiet, schedule))
    )
    assert marked == pytest.approx(before, abs=0.02)


def test_a_feature_is_a_scaled_copy_of_the_product():
    with_feature, without = exact(features={24: 0.25}), exact()
    added = mean(with_feature, [23, 24, 30, 60]) - mean(without, [23, 24, 30, 60])
    assert added == pytest.approx(0.25 * A * -np.expm1(-B * np.array([0, 0, 6, 36])), rel=1e-4)


def test_more_testers_do_not_make_a_feature_land_sooner():
    added = mean(exact(features={24: 0.25}), [24, 27], pace=2) - mean(exact(), [24, 27], pace=2)
    assert added == pytest.approx([0, 0.25 * A * -np.expm1(-B * 6)], rel=1e-4)


@pytest.mark.parametrize(("release", "tested"), [(22, 0), (24, 0), (29, 5)])
def test_a_feature_ships_with_the_testing_that_it_has_had(release, tested):
    added = exact(features={24: 0.25}).expected_after(release, 4) - exact().expected_after(
        release, 4
    )
    assert added == pytest.approx(0.25 * A * np.exp(-B * tested) * -np.expm1(-B * 4), rel=1e-4)


def test_a_feature_does_not_repeat_a_slow_start():
    data = FailureData.from_counts([0, 0, 30, 30, 12, 6, 3, 1])
    with_feature = srgm.forecast(data, schedule=Schedule(features={8: 0.2}))
    assert mean(with_feature, 9) - mean(srgm.forecast(data), 9) == pytest.approx(0.2 * 15)


def test_a_feature_that_has_landed_is_left_to_the_data(plain):
    forecast = srgm.forecast(UNDATED, schedule=Schedule(features={10: 0.5}))
    assert mean(forecast, 20) == mean(plain, 20)


def test_the_parts_of_a_forecast_follow_its_schedule():
    data = srgm.sample()
    schedule = Schedule(testers=2, team_changes={data.end + 1: 0}, features={data.end: 0.2})
    forecast = srgm.forecast(data, schedule=schedule)
    parts = srgm.forecast_by(forecast, "severity").values()
    times = data.end + np.array([1, 5])
    assert sum(mean(part, times) for part in parts) == pytest.approx(mean(forecast, times), rel=0.1)
    assert np.ptp(mean(forecast, times)) == pytest.approx(0, abs=1e-9)


def test_no_date_falls_on_a_day_off():
    holidays = [day(n) for n in (4, 11, *range(14, 21), *range(60, 130, 7))]
    forecast = srgm.forecast(DATED, schedule=Schedule(holidays=holidays))
    costs = srgm.Costs(fix_in_test=1, fix_in_field=50, testing=10, support=26)
    given = planning.working_dates(forecast, 40).tolist()
    assert [DATED.calendar.date_at(t) for t in given[1:4]] == [day(3), day(10), day(25)]
    for most in (6, 9, 12):
        criterion = Criterion(defects=most, period=4)
        verdict, best = (
            srgm.assess(forecast, criterion),
            srgm.best_release(forecast, criterion, costs),
        )
        given += [verdict.likely, verdict.assured, verdict.sign_off, best.date, best.cheapest_date]
        given += [verdict.sign_off_earliest, verdict.sign_off_latest]
    days = {DATED.calendar.date_at(t) for t in given if t is not None and t > DATED.end}
    assert all(each.weekday() < 5 and each not in holidays for each in days)


@pytest.mark.parametrize(("weekend", "last"), [([0, 0], 4), ([5, 0], 5), ([5, 5], 6)])
def test_daily_data_shows_whether_weekends_are_worked(weekend, last):
    data = FailureData.from_counts([6, 5, 7, 4, 6, *weekend] * 3, unit="day", start=MONDAY)
    dates = planning.working_dates(srgm.forecast(data), 28)[1:]
    assert [data.calendar.date_at(t).weekday() for t in dates] == list(range(last + 1))


def test_the_pace_needed_makes_up_for_holidays():
    criterion, plan = Criterion(defects=12, period=4), Plan(release=20)
    forecast = srgm.forecast(UNDATED, schedule=Schedule(holidays=[13, 14, 15, 16]))
    needed = srgm.pace_needed(forecast, criterion, plan)
    assert needed == pytest.approx(
        2 * srgm.pace_needed(srgm.forecast(UNDATED), criterion, plan), abs=0.051
    )
    assert srgm.assess(forecast, criterion, replace(plan, pace=needed)).state == "ready"


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (DATED, {"working_days": []}, "one or more days"),
        (DATED, {"working_days": ["Monday"]}, "0 .Monday."),
        (DATED, {"holidays": ["2026-04-01"]}, "datetime.date"),
        (DATED, {"holidays": [14]}, "has dates"),
        (UNDATED, {"holidays": [day(0)]}, "no dates"),
        (UNDATED, {"features": {day(0): 0.1}}, "no dates"),
        (DATED, {"team_changes": {day(0): 3}}, "Give `testers`"),
        (DATED, {"testers": 0}, "above 0"),
        (DATED, {"features": [0.2]}, "pairs"),
        (DATED, {"features": {14: -1}}, "0 or more"),
        (DATED, {"untested": [13]}, "outside the data"),
        (DATED, {"untested": range(1, 13)}, "no row"),
        (FailureData.from_failure_times([1, 2, 4]), {"untested": [2]}, "Only rows of counts"),
    ],
)
def test_a_schedule_that_cannot_be_used_is_refused(data, options, cause):
    with pytest.raises(InputError, match=cause):
        srgm.forecast(data, schedule=Schedule(**options))


def working_days(data, start, end, **schedule):
    forecast = srgm.forecast(data, schedule=Schedule(**schedule))
    return planning.working_days_between(forecast, start, end)


def test_working_days_are_counted_in_parts_of_a_row_and_in_a_seven_day_week():
    assert working_days(DATED, 12, 12 + 1.5 / 7) == pytest.approx(1.5)
    sunday = datetime.combine(day(6), datetime.min.time())
    assert working_days(DATED, 12, 13, working_days=range(7), holidays=[sunday]) == pytest.approx(6)
    months = FailureData.from_counts(COUNTS, unit="month", start=date(2025, 2, 1))
    # February 2026 begins on a Sunday, so its first half holds two whole weeks.
    assert working_days(months, 12, 12.5) == pytest.approx(10)


@pytest.mark.parametrize(("unit", "days"), [("day", 1), ("week", 5), ("hour", None)])
def test_without_dates_a_week_has_five_working_days(unit, days):
    assert working_days(FailureData.from_counts(COUNTS, unit=unit), 12, 13) == days


def test_without_dates_a_holiday_is_never_a_release_date():
    forecast = srgm.forecast(UNDATED, schedule=Schedule(holidays=[14, 15]))
    assert planning.working_dates(forecast, 17).tolist() == [12, 13, 16, 17]


def test_failure_times_show_which_days_of_the_weekend_are_worked():
    noons = [24 * each + 12 for each in range(28) if each % 7 != 6]
    hourly = FailureData.from_failure_times(noons, unit="hour", start=MONDAY, end=24 * 28 * 3)
    assert guess_working_days(hourly) == (0, 1, 2, 3, 4, 5)
    by_shift = FailureData.from_counts([1] * 9, 8 * np.arange(1, 10), unit="hour", start=MONDAY)
    assert guess_working_days(by_shift) == tuple(range(7))


def test_one_wrong_weekday_among_right_ones_is_refused():
    with pytest.raises(InputError, match="Monday"):
        Schedule(working_days=[0, 7])


def test_recorded_effort_is_kept_but_for_the_untested_rows():
    data = replace(UNDATED, effort=np.array([0.0, *range(30, 41)]))
    with_holiday = srgm.forecast(data, schedule=Schedule(holidays=[5]))
    assert with_holiday.data == data
    untested = srgm.forecast(data, schedule=Schedule(untested=[3])).data
    assert untested.effort.tolist() == [0, 30, 0, *range(32, 41)]


def test_effort_from_the_schedule_is_in_time_at_the_present_team_even_if_it_has_left():
    schedule = Schedule(testers=2, team_changes={6: 4, 11: 0})
    assert srgm.forecast(UNDATED, schedule=schedule).data.effort.tolist() == [0.5] * 6 + [1] * 5 + [
        0
    ]


def test_a_features_defects_follow_rows_of_any_length():
    data = FailureData.from_counts([40, 30, 10], [2, 5, 10])
    plain = srgm.forecast(data)
    with_feature = srgm.forecast(data, schedule=Schedule(features={10: 0.5}))
    assert mean(with_feature, [11, 15]) - mean(plain, [11, 15]) == pytest.approx([10, 35])
    calendar = srgm.forecast(data, schedule=Schedule(holidays=[11], features={13: 0.5}))._calendar
    assert calendar.without_days_off().features == ((12, 0.5),)
