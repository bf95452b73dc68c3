"""Each stored setting's limits, and its conversion to the data's own time."""

from datetime import date

import pytest

from dashboard.store import settings as stored
from dashboard.store.settings import CalendarEntry, CalendarSetting, CriterionSetting, Moment
from srgm_core import Costs, Criterion, FailureData, InputError, Plan, Usage

MONDAY = date(2026, 3, 2)
WEEKS = FailureData.from_counts([9, 7, 5, 3], unit="week")
DATED_WEEKS = FailureData.from_counts([9, 7, 5, 3], unit="week", start=MONDAY)
DAYS = FailureData.from_counts([1] * 28, unit="day", start=MONDAY)
HOURS = FailureData.from_counts([1] * 48, unit="hour", start=MONDAY)
SPRINTS = FailureData.from_counts([9, 7, 5, 3], unit="sprint")


def test_a_moment_is_a_date_only_where_rows_are_a_day_or_longer():
    assert Moment.at(DAYS, 3) == Moment(date=date(2026, 3, 4))
    assert Moment.at(HOURS, 30) == Moment(time=30, unit="hour")
    assert Moment.at(WEEKS, None) == Moment()
    assert [Moment(time=2, unit="week").time_in(data) for data in (DAYS, SPRINTS)] == [14, 2]
    assert Moment(time=2, unit="sprint").time_in(DAYS) == 2
    assert Moment(date=MONDAY).time_in(WEEKS) is None


def test_lengths_and_rates_are_converted_and_are_rounded_only_then():
    costs = stored.CostsSetting(
        fix_in_test=1, fix_in_field=2, testing=5000, delay=70, support=4, budget=9, unit="week"
    )
    assert costs.for_data(DAYS) == Costs(
        fix_in_test=1, fix_in_field=2, testing=714.3, delay=10, support=28, budget=9
    )
    assert costs.changed(testing=123456).for_data(WEEKS).testing == 123456
    assert stored.CostsSetting.of(WEEKS, costs.for_data(WEEKS)) == costs
    assert CriterionSetting(mtbf=2, unit="week").for_data(DAYS) == Criterion(mtbf=14)
    plan = stored.PlanSetting.of(WEEKS, Plan(usage=Usage(ramp=3)))
    assert plan.for_data(DAYS) == Plan(usage=Usage(ramp=21))


def test_settings_that_are_not_given_take_the_cores_defaults():
    assert stored.PlanSetting().for_data(WEEKS) == Plan()
    assert stored.UsageSetting(ramp=3).for_data(WEEKS) == Usage(ramp=3)
    assert CriterionSetting(defects=1, period=4).for_data(WEEKS) == Criterion(defects=1, period=4)
    amounts = {"fix_in_test": 1, "fix_in_field": 2, "testing": 3, "support": 4}
    assert stored.CostsSetting(**amounts).for_data(WEEKS) == Costs(**amounts)
    assert stored.FixQuality(fixes=10).past.efficiency == 1


def test_a_pinned_change_point_stays_on_its_day():
    pin = stored.PinSetting(model="gamma", change_points=[2], unit="week", start=MONDAY)
    earlier_start = FailureData.from_counts([1] * 6, unit="week", start=date(2026, 2, 23))
    points = [pin.change_points_in(data) for data in (DATED_WEEKS, earlier_start, DAYS, WEEKS)]
    assert points == [(2,), (3,), (14,), (2,)]
    assert pin.changed(start=None).change_points_in(DAYS) == (14,)


def test_only_the_limits_that_the_data_records_are_checked():
    limits = {"severities": {"Major": 2}, "open_severities": {"Major": 1}, "open_defects": 0}
    criterion, groups = CriterionSetting(period=4, **limits), {"severity": {"Major": [2]}}
    by_severity = FailureData.from_counts([3], groups=groups)
    with_fixes = FailureData.from_counts([3], fixed=[2], groups=groups)
    whole = FailureData.from_counts([3], fixed=[2], groups=groups, fixed_groups=groups)
    assert [criterion.left_out(data) for data in (WEEKS, by_severity, with_fixes, whole)] == [
        ["Major", "open Major", "open"],
        ["open Major", "open"],
        ["open Major"],
        [],
    ]
    assert criterion.for_data(WEEKS) is None
    assert criterion.for_data(whole) == Criterion(period=4, **limits)


@pytest.mark.parametrize(
    ("data", "first", "last"),
    [
        (DATED_WEEKS, {"date": "2026-03-09"}, {"last_date": "2026-03-22"}),
        (WEEKS, {"time": 2, "unit": "week"}, {"last_time": 3}),
    ],
)
def test_a_calendar_entry_covers_its_first_and_last_day_or_week(data, first, last):
    entries = [
        CalendarEntry(kind="untested", **first, **last),
        CalendarEntry(kind="team", amount=6, **first),
        CalendarEntry(kind="feature", amount=0.5, **first),
    ]
    calendar = CalendarSetting(entries=entries, testers=4)
    schedule = calendar.for_data(data)
    assert entries[0].span_in(data) == (1, 3)
    assert (schedule.untested, schedule.holidays) == ((2, 3), ())
    assert (schedule.team_changes, schedule.features) == (((1, 6),), ((1, 0.5),))
    assert calendar.for_data(SPRINTS).untested == ()


def test_holidays_are_listed_one_by_one_and_only_dated_ones_carry_over():
    dated = CalendarEntry(kind="holiday", date="2026-04-03", last_date="2026-04-04")
    numbered = CalendarEntry(kind="holiday", time=6, last_time=7, unit="week")
    team = CalendarEntry(kind="team", date="2026-01-01", amount=2)
    calendar = CalendarSetting(entries=[dated, numbered, team], testers=4, working_days=[0, 6])
    assert calendar.for_data(DATED_WEEKS).holidays == (date(2026, 4, 3), date(2026, 4, 4))
    assert calendar.for_data(DATED_WEEKS).team_changes == ((0, 2),)
    assert calendar.for_data(WEEKS).holidays == (6, 7)
    carried = stored.Settings(calendar=calendar).for_next_release()
    assert carried == {"calendar": CalendarSetting(entries=[dated], working_days=[0, 6])}


@pytest.mark.parametrize(
    ("model", "fields", "cause"),
    [
        (CalendarEntry, {"kind": "holiday"}, "when it starts"),
        (CalendarEntry, {"kind": "holiday", "time": -1}, "when it starts"),
        (CalendarEntry, {"kind": "holiday", "time": 3, "last_time": 2}, "ends before"),
        (CalendarEntry, {"kind": "holiday", "time": 1, "last_time": 367}, "too long"),
        (CalendarSetting, {"working_days": [7]}, "working_days"),
        (CriterionSetting, {"confidence": 1}, "confidence"),
        (CriterionSetting, {"open_defects": -1}, "open_defects"),
        (stored.PlanSetting, {"deferred": 1.1}, "deferred"),
        (stored.PlanSetting, {"pace": float("inf")}, "pace"),
        (stored.FixQuality, {"fixes": 5, "reopened": 9}, "reopened"),
        (stored.PinSetting, {"model": "", "start": MONDAY, "change_points": [1]}, "unit"),
        (
            stored.FrozenForecast,
            {"unit": "week", "times": [1, 2], "low": [0], "middle": [1], "high": [2]},
            "one figure for each time",
        ),
    ],
)
def test_an_impossible_value_is_refused(model, fields, cause):
    with pytest.raises(InputError, match=cause):
        model(**fields)


def test_a_frozen_forecast_keeps_its_meaning_by_day():
    frozen = stored.FrozenForecast(unit="week", times=[2], low=[0], middle=[1], high=[2])
    assert frozen.times_in(DAYS) == [14]
