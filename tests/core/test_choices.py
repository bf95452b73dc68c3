from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import Criterion, FailureData, InputError, Plan, Schedule, planning
from srgm_core.data.samples import SAMPLES
from srgm_core.forecasting import PROCESSES
from srgm_core.planning.paces import lowest_pace, pace_steps
from tests.core.projects import tracked_project

COUNTS = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]
SLOWING = FailureData.from_counts(COUNTS, unit="week", start=date(2026, 1, 5))
LEVEL = FailureData.from_counts([9, 12, 10, 8, 11, 10, 9, 11] * 3, unit="week")
LIMIT = Criterion(defects=10, period=4)


def by_kind(forecast, criterion, plan, **team):
    return {each.kind: each for each in srgm.release_choices(forecast, criterion, plan, **team)}


def is_ready(forecast, criterion, plan):
    return srgm.assess(forecast, criterion, plan).state == "ready"


def with_backlog():
    """Defects are slowing, and each takes about five weeks to fix."""
    random = np.random.default_rng(0)
    found = np.repeat(np.arange(len(COUNTS)), COUNTS) + random.random(sum(COUNTS))
    fixed = np.histogram(found + random.exponential(5, len(found)), np.arange(13))[0]
    return FailureData.from_counts(COUNTS, fixed=fixed, unit="week")


@pytest.fixture(scope="module")
def slowing():
    return srgm.forecast(SLOWING)


@pytest.fixture(scope="module")
def backlog():
    return srgm.forecast(with_backlog())


def cases():
    for key, sample in SAMPLES.items():
        usual = Criterion.usual(sample.data)
        yield pytest.param(sample.data, replace(usual, defects=usual.defects // 4), id=key)
    yield pytest.param(SLOWING, Criterion(rate=1.5, period=4), id="rate")
    yield pytest.param(SLOWING, Criterion(mtbf=0.6), id="mtbf")
    yield pytest.param(with_backlog(), replace(LIMIT, open_defects=8), id="open and after")
    tracked = tracked_project(1, weeks=20)
    yield pytest.param(tracked, Criterion(open_defects=5), id="only open")
    yield pytest.param(tracked, replace(LIMIT, severities={"Critical": 1}), id="severity")


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize(("data", "criterion"), list(cases()))
def test_applying_any_offered_choice_meets_the_conditions(data, criterion, process):
    schedule = Schedule(testers=4, team_changes={data.end + 2: 3}, features={data.end + 1: 0.02})
    forecast = srgm.forecast(data, process=process, schedule=schedule)
    plan = Plan(release=data.end + 4)
    choices = srgm.release_choices(forecast, criterion, plan, testers=4)
    assert bool(choices) != is_ready(forecast, criterion, plan)
    for choice in choices:
        verdict = srgm.assess(forecast, choice.criterion, choice.plan)
        assert (verdict.state == "ready") == choice.works
        assert verdict.chance == pytest.approx(choice.chance)
        assert choice.works or choice.reason.endswith(".")
        assert choice.criterion.confidence == criterion.confidence


def test_each_choice_is_the_smallest_change_of_its_kind_and_changes_nothing_else(slowing):
    plan = Plan(release=15, field_use=1.1)
    later, testers, accept = by_kind(slowing, LIMIT, plan, testers=4).values()
    assert (later.criterion, replace(later.plan, release=15)) == (LIMIT, plan)
    assert not is_ready(slowing, LIMIT, replace(plan, release=later.plan.release - 1))
    assert SLOWING.calendar.date_at(later.plan.release).weekday() == 4

    assert (testers.criterion, replace(testers.plan, pace=1)) == (LIMIT, plan)
    assert (4 * testers.plan.pace).is_integer()
    assert not is_ready(slowing, LIMIT, replace(plan, pace=testers.plan.pace - 1 / 4))

    assert (replace(accept.criterion, defects=10), accept.plan) == (LIMIT, plan)
    assert not is_ready(slowing, replace(LIMIT, defects=accept.criterion.defects - 1), plan)


def test_with_no_team_size_the_pace_is_the_one_that_check_gives(slowing):
    plan = Plan(release=16)
    pace = by_kind(slowing, LIMIT, plan)["testers"].plan.pace
    assert pace == pytest.approx(srgm.pace_needed(slowing, LIMIT, plan))


def test_open_defects_need_fixing_and_not_testing_or_a_higher_limit(backlog):
    criterion, plan = Criterion(defects=500, period=4, open_defects=12), Plan(release=15)
    choices = by_kind(backlog, criterion, plan, fixers=3)
    assert choices["testers"].reason == "More testing does not close the open defects."
    assert choices["accept"].reason == "A higher limit does not close the open defects."
    pace = choices["fixing"].plan.fix_pace
    assert 3 * pace == pytest.approx(round(3 * pace))
    assert not is_ready(backlog, criterion, replace(plan, fix_pace=pace - 1 / 3))


def test_two_changes_are_offered_when_no_single_one_keeps_the_date(backlog):
    choices = by_kind(backlog, Criterion(defects=12, period=4, open_defects=10), Plan(release=17))
    assert choices["fixing"].reason == "Fixing does not lower the defects still to be found."
    assert not choices["testers"].works
    assert not choices["accept"].works
    both = choices["accept-and-fixing"]
    assert both.criterion.defects > 12
    assert both.criterion.open_defects == 10
    assert both.plan.fix_pace > 1
    stricter = replace(both.criterion, defects=both.criterion.defects - 1)
    slower = replace(both.plan, fix_pace=both.plan.fix_pace - 0.05)
    assert not is_ready(backlog, stricter, both.plan)
    assert not is_ready(backlog, both.criterion, slower)


@pytest.mark.parametrize(
    ("process", "waiting", "testing"),
    [
        ("test-phase", "not slowing", "not slowing"),
        ("release-cycle", "follow the development", "still being built"),
        ("continuous", "Waiting does not help a live product", "live product"),
    ],
)
def test_without_growth_only_a_higher_limit_works(process, waiting, testing):
    choices = by_kind(srgm.forecast(LEVEL, process=process), LIMIT, Plan(release=30))
    assert waiting in choices["date"].reason
    assert testing in choices["testers"].reason
    assert choices["accept"].works


def test_testers_cannot_help_when_every_day_left_is_a_holiday():
    undated = FailureData.from_counts(COUNTS)
    forecast = srgm.forecast(undated, schedule=Schedule(holidays=[13, 14]))
    assert "No working day" in by_kind(forecast, LIMIT, Plan(release=14))["testers"].reason


def test_no_date_more_than_a_year_away_is_offered():
    months = srgm.forecast(FailureData.from_counts(COUNTS, unit="month"))
    sprints = srgm.forecast(FailureData.from_counts(COUNTS, unit="sprint"))
    for most in range(3, 20):
        criterion = Criterion(defects=most, period=4)
        if (srgm.assess(sprints, criterion).assured or 0) > 25:
            assert by_kind(sprints, criterion, Plan())["date"].works
            assert not by_kind(months, criterion, Plan())["date"].works
            return
    pytest.fail("No limit gave a distant date.")


def test_there_is_nothing_to_choose_when_ready_or_shipped_or_short_of_data(slowing):
    assert srgm.release_choices(slowing, Criterion(defects=500, period=4)) == ()
    assert srgm.release_choices(srgm.forecast(SLOWING.with_release(10)), LIMIT) == ()
    assert srgm.release_choices(srgm.forecast(FailureData.from_counts([30])), LIMIT) == ()


@pytest.mark.parametrize(
    "wrong", [{"testers": 0}, {"fixers": "two"}, {"plan": 15}, {"criterion": None}, {"forecast": 1}]
)
def test_wrong_arguments_are_refused(slowing, wrong):
    with pytest.raises(InputError, match=r"Give|Pass"):
        srgm.release_choices(**{"forecast": slowing, "criterion": LIMIT} | wrong)


def test_working_days_leave_out_weekends_and_holidays():
    forecast = srgm.forecast(SLOWING, schedule=Schedule(holidays=[date(2026, 4, 3)]))
    assert planning.working_days_between(forecast, 12, 15) == pytest.approx(14)
    assert (
        planning.working_days_between(srgm.forecast(FailureData.from_counts(COUNTS)), 12, 15)
        is None
    )


@pytest.mark.parametrize("process", PROCESSES)
def test_an_earlier_date_is_offered_only_for_a_finished_build(process):
    data = FailureData.from_counts(LEVEL.failures, fixed=LEVEL.failures - 1)
    forecast, criterion = srgm.forecast(data, process=process), Criterion(open_defects=24)
    choice = by_kind(forecast, criterion, Plan(release=40))["date"]
    assert choice.works == (process == "test-phase")
    assert not choice.works or choice.plan.release < 40


@pytest.mark.parametrize(("severity", "which"), [("critical", "the open"), ("Blocker", "new")])
def test_a_missed_severity_may_be_in_another_case_or_have_no_defects_yet(severity, which):
    found = np.array(COUNTS)
    labels = {"Critical": found // 5, "Minor": found - found // 5}
    fixed = {label: np.r_[0, counts[:-1]] // 2 for label, counts in labels.items()}
    data = FailureData.from_counts(
        found,
        fixed=sum(fixed.values()),
        groups={"severity": labels},
        fixed_groups={"severity": fixed},
    )
    criterion = Criterion(open_severities={severity: 0}, defects=3, period=4, confidence=0.999)
    choices = by_kind(srgm.forecast(data), criterion, Plan(release=13))
    assert choices["testers"].reason == f"More testing does not close {which} {severity} defects."
    assert "no closing dates" not in choices["date"].reason


def test_a_rate_or_an_mtbf_is_eased_to_the_first_round_number_that_works():
    known = srgm.forecast(SLOWING, model=srgm.fit(SLOWING, fixed={"a": 240, "b": 0.2}))
    rate = by_kind(known, Criterion(rate=1, period=4), Plan())["accept"].criterion.rate
    assert rate == np.ceil(10 * 60 * (np.exp(-2.4) - np.exp(-3.2))) / 10
    mtbf = by_kind(known, Criterion(mtbf=5), Plan(release=13))["accept"].criterion.mtbf
    assert mtbf == np.floor(100 / (48 * np.exp(-2.6))) / 100


def test_a_pace_rises_by_whole_people_from_the_planned_one(slowing, backlog):
    testing = by_kind(slowing, LIMIT, Plan(release=16, pace=1.1), testers=2)["testers"].plan.pace
    assert testing > 1.1
    assert testing % 0.5 == pytest.approx(0.1)
    plan = Plan(release=15, fix_pace=1.1)
    fixing = by_kind(backlog, Criterion(open_defects=12), plan, fixers=2)["fixing"].plan.fix_pace
    assert fixing % 0.5 == pytest.approx(0.1)


def test_ten_times_the_pace_is_the_last_one_tried():
    assert pace_steps(9.0, step=0.5).tolist() == [9, 9.5, 10]
    assert pace_steps(9.2, step=0.5).tolist() == [9.2, 9.7]
    assert lowest_pace(None, LIMIT, Plan, pace_steps(10.5)) is None


def test_a_backlog_that_grows_gets_a_later_date_with_more_fixing():
    data = FailureData.from_counts(LEVEL.failures, fixed=LEVEL.failures - 1, unit="week")
    forecast = srgm.forecast(data, process="release-cycle")
    for criterion in (Criterion(open_defects=18), Criterion(open_defects=18, defects=99, period=4)):
        choices = by_kind(forecast, criterion, Plan())
        assert choices["date"].reason == "Waiting cannot be relied on to clear the open defects."
        assert choices["fixing"].reason == "More fixing needs time: try a later date."
        both = choices["date-and-fixing"]
        assert (both.criterion, both.plan.release) == (criterion, 28)
        assert both.plan.fix_pace > 1
        assert is_ready(forecast, criterion, both.plan)


def test_no_pair_is_listed_when_one_change_keeps_the_date(backlog):
    choices = by_kind(backlog, Criterion(defects=500, period=4, open_defects=12), Plan(release=15))
    assert list(choices) == ["date", "testers", "fixing", "accept"]


def test_a_release_cycle_can_wait_for_its_fixes():
    data = FailureData.from_counts(
        [200] + [5] * 11, fixed=[0, 50, 40, 30, 25, 20, 16, 14, 11, 10, 8, 7], unit="week"
    )
    forecast = srgm.forecast(data, process="release-cycle")
    later = by_kind(forecast, Criterion(open_defects=23), Plan())["date"]
    assert later.works
    assert later.plan.release > 12


def test_the_reason_names_the_severity_that_a_higher_limit_would_not_help():
    forecast = srgm.forecast(tracked_project(1, weeks=20))
    choices = by_kind(forecast, replace(LIMIT, severities={"Major": 0}), Plan())
    assert choices["accept"].reason == "The limit on Major defects would still be missed."


def test_a_release_date_that_is_still_ahead_leaves_choices(slowing):
    assert srgm.release_choices(replace(slowing, data=SLOWING.with_release(20)), LIMIT)


def test_a_paired_limit_is_the_lowest_that_works_at_its_pace_of_fixing(backlog):
    for most_open in (6, 14):
        criterion = Criterion(defects=5, period=4, open_defects=most_open)
        both = by_kind(backlog, criterion, Plan(release=18), fixers=1)["accept-and-fixing"]
        stricter = replace(both.criterion, defects=both.criterion.defects - 1)
        assert not is_ready(backlog, stricter, both.plan)


def test_a_limit_that_is_met_today_may_be_missed_on_every_later_date():
    data = FailureData.from_counts(LEVEL.failures, fixed=LEVEL.failures - 1)
    forecast = srgm.forecast(data, process="continuous")
    reason = by_kind(forecast, Criterion(open_defects=24), Plan(release=40))["date"].reason
    assert reason.startswith("New defects keep coming")
