"""A criterion's conditions: each on its own, and all together."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import Criterion, FailureData, Plan
from srgm_core.planning import chance_of_ready, fix_pace_needed, open_severe, pace_needed
from srgm_core.planning.chances import joint_chances, open_chances, ready_dates
from tests.core.projects import tracked_project

LOOSE = Criterion(defects=80, period=4)
FALLING = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]
NO_BLOCKERS = Criterion(open_severities={"Blocker": 0})


@pytest.fixture(scope="module")
def forecast():
    return srgm.forecast(tracked_project(0).until(24))


@pytest.fixture(scope="module")
def exact():
    """Goel-Okumoto with known parameters, so every chance has a closed form."""
    data = FailureData.from_counts(FALLING)
    return srgm.forecast(data, model=srgm.fit(data, fixed={"a": 240, "b": 0.2}))


def with_statuses(blockers, found=FALLING):
    """A forecast of data that says what is open today, but not when anything was fixed."""
    return srgm.forecast(
        FailureData.from_counts(
            found,
            groups={"severity": {"Blocker": np.minimum(found, 1), "Major": np.subtract(found, 1)}},
            open_now=blockers + 1,
            open_groups={"severity": {"Blocker": blockers, "Major": 1}},
        )
    )


def test_the_verdict_lists_each_condition(forecast):
    criterion = replace(LOOSE, open_defects=500, open_severities={"Minor": 0}, mtbf=50)
    verdict = srgm.assess(forecast, criterion, Plan(release=26))
    listed = [(c.kind, c.severity, c.limit, c.met_now, c.met) for c in verdict.conditions]
    assert listed == [
        ("open", "Minor", 0, False, False),
        ("open", None, 500, True, True),
        ("defects", None, 80, True, True),
        ("mtbf", None, 50, False, False),
    ]
    minor, every, after, _ = verdict.conditions
    assert minor.value_now == forecast.data.open_count("Minor")
    assert every.value_now == forecast.data.open_count()
    assert after.value_now == forecast.after_release(0.5, 4)
    assert after.chance == pytest.approx(chance_of_ready(forecast, LOOSE, Plan(), 26))
    assert not minor.is_fact


@pytest.mark.parametrize("severity", [None, "Minor"])
def test_for_a_release_now_what_is_open_is_a_fact(forecast, severity):
    now = forecast.data.open_count(severity)
    for limit, chance, state in ((now, 1, "ready"), (now - 1, 0, "not-yet")):
        given = {"open_severities": {severity: limit}} if severity else {"open_defects": limit}
        verdict = srgm.assess(forecast, Criterion(**given))
        [result] = verdict.conditions
        assert (verdict.state, verdict.chance) == (state, chance)
        assert (result.is_fact, result.chance, result.met) == (True, chance, bool(chance))


def test_an_open_blocker_is_in_the_way_however_little_data_there_is():
    assert srgm.assess(with_statuses(1, [2]), replace(NO_BLOCKERS, mtbf=1)).state == "not-yet"


@pytest.mark.parametrize(("blockers", "state"), [(0, "ready"), (2, "not-yet")])
def test_without_dates_of_fixes_no_future_chance_is_given(blockers, state):
    forecast = with_statuses(blockers)
    verdict = srgm.assess(forecast, replace(NO_BLOCKERS, defects=80, period=4), Plan(release=16))
    result = verdict.conditions[0]
    assert (result.value_now, result.chance, result.met) == (blockers, None, not blockers)
    assert verdict.state == state
    assert (verdict.sign_off is None) == bool(blockers)


def test_without_dates_of_fixes_the_choices_say_that_they_are_missing():
    choices = srgm.release_choices(with_statuses(2), NO_BLOCKERS, Plan(release=16))
    assert [each.kind for each in choices if "no closing dates" in each.reason] == [
        "date",
        "fixing",
    ]


def test_a_future_open_condition_has_the_backlogs_chance(forecast):
    plan, part = Plan(release=28, pace=1.5, fix_pace=2), srgm.forecast_by(forecast, "severity")
    verdict = srgm.assess(forecast, Criterion(open_severities={"Major": 1}), plan)
    expected = srgm.backlog(part["Major"]).chance_of_at_most(1, 28, pace=1.5, fix_pace=2)
    assert verdict.chance == verdict.conditions[0].chance == pytest.approx(expected)


def test_within_each_draw_the_chances_are_multiplied(forecast):
    criterion = Criterion(defects=14, period=4, severities={"Critical": 1}, open_defects=7)
    plan, dates = Plan(), [28, 32]
    each = [condition.chances(forecast, plan, dates) for condition in criterion.conditions]
    joint = chance_of_ready(forecast, criterion, plan, dates)
    assert joint == pytest.approx(np.prod(each, axis=0).mean(axis=-1))
    # A bad future breaks several at once, so they are not independent either.
    assert (np.mean(each, axis=-1).prod(axis=0) < joint).all()
    assert (joint < np.min(each, axis=0).mean(axis=-1) - 0.01).all()


def test_open_chances_cover_the_open_conditions_alone(forecast):
    dates, only_open = [24, 30], Criterion(open_defects=7, open_severities={"Critical": 0})
    chances = open_chances(forecast, replace(only_open, defects=0, period=4), Plan(), dates)
    assert chances.shape == forecast.expected(dates).shape
    assert chances == pytest.approx(joint_chances(forecast, only_open.conditions, Plan(), dates))
    assert (open_chances(forecast, LOOSE, Plan(), dates) == 1).all()


@pytest.mark.parametrize(
    ("tight", "slack"),
    [
        ({"defects": 3}, {"open_defects": 10_000}),
        ({"defects": 3}, {"severities": {"Minor": 3}}),
        ({"open_defects": 2}, {"open_severities": {"Minor": 2}}),
    ],
)
def test_a_condition_that_cannot_bind_changes_nothing(forecast, tight, slack):
    alone, both = Criterion(period=4, **tight), Criterion(period=4, **tight, **slack)
    chances = [chance_of_ready(forecast, each, Plan(), 40) for each in (alone, both)]
    assert chances[0] == pytest.approx(chances[1])


def test_a_limit_after_release_does_not_stand_in_for_one_on_open_defects(forecast):
    criterion = Criterion(defects=0, period=1e-6, open_severities={"Minor": 0})
    assert srgm.assess(forecast, criterion).chance == 0


def test_a_limit_on_defects_has_the_poisson_chance(exact):
    mean = 240 * (np.exp(-0.2 * 15) - np.exp(-0.2 * 19))
    chance = chance_of_ready(exact, Criterion(defects=6, period=4), Plan(), 15)
    assert chance == pytest.approx(stats.poisson.cdf(6, mean), abs=1e-3)


def test_a_target_mtbf_is_met_when_the_curve_reaches_it(exact):
    reached = np.log(240 * 0.2 * 2) / 0.2  # Where the intensity is 1/2.
    criterion = Criterion(mtbf=2)
    chances = chance_of_ready(exact, criterion, Plan(), [reached - 0.1, reached + 0.1])
    assert chances.tolist() == [0, 1]
    [now] = srgm.assess(exact, criterion).conditions
    assert now.value_now == pytest.approx(1 / (48 * np.exp(-0.2 * 12)), rel=0.02)


def test_an_mtbf_is_for_full_use_in_the_field(exact):
    def mtbf(**plan):
        return srgm.assess(exact, Criterion(mtbf=2), Plan(**plan)).conditions[0].value_now

    assert mtbf(field_use=2) == pytest.approx(mtbf() / 2, rel=0.02)
    assert mtbf(usage=srgm.Usage.project(8)) == mtbf()


def test_the_pace_of_fixing_needed_is_the_lowest_that_works(forecast):
    criterion, plan = Criterion(open_defects=6), Plan(release=26, fix_pace=7)
    needed = fix_pace_needed(forecast, criterion, plan)
    short, enough = (
        chance_of_ready(forecast, criterion, replace(plan, fix_pace=pace), 26)
        for pace in (needed - 0.05, needed)
    )
    assert needed > 1
    assert short < 0.9 <= enough


def test_the_pace_of_testing_needed_is_the_lowest_that_works(exact):
    criterion, plan = Criterion(defects=3, period=4), Plan(release=17, pace=7)
    needed = pace_needed(exact, criterion, plan)
    short, enough = (
        chance_of_ready(exact, criterion, replace(plan, pace=pace), 17)
        for pace in (needed - 0.05, needed)
    )
    assert short < 0.9 <= enough


def test_testing_does_not_fix_and_fixing_does_not_test(forecast):
    plan = Plan(release=25)
    assert pace_needed(forecast, replace(LOOSE, open_defects=0), plan) is None
    assert fix_pace_needed(forecast, Criterion(defects=0, period=4, open_defects=50), plan) is None


def test_waiting_gives_time_to_fix_even_if_defects_are_not_slowing():
    fixed = [0] * 8 + [4, 6, 7, 7]
    steady = srgm.forecast(FailureData.from_counts([3] * 12, fixed=fixed), process="continuous")
    [date] = ready_dates(steady, Criterion(open_defects=11), Plan(fix_pace=4), [0.8])
    assert date > 12


def test_time_to_fix_earns_no_credit_for_a_slowdown_that_is_not_expected(forecast):
    flat, criterion = replace(forecast, expects_growth=False), Criterion(defects=5, period=4)
    criterion = replace(criterion, open_defects=500)
    assert ready_dates(forecast, criterion, Plan(), [0.5])[0] > 24
    assert ready_dates(flat, criterion, Plan(), [0.5]) == [None]


def test_a_condition_has_a_state_now_and_another_on_the_planned_date(exact):
    [result] = srgm.assess(exact, Criterion(defects=3, period=4), Plan(release=30)).conditions
    assert (result.met_now, result.met) == (False, True)


def test_the_cheapest_date_is_one_at_which_the_backlog_is_small():
    found = [40, 30, 24, 18, 14, 11, 8, 7]
    cleared = FailureData.from_counts(found, fixed=[10, 15, 20, 20, 17, 16, 14, 40])
    forecast, criterion = srgm.forecast(cleared), replace(LOOSE, open_defects=0)
    costs = srgm.Costs(fix_in_test=1, fix_in_field=10, testing=20, support=26)
    best = srgm.best_release(forecast, criterion, costs)
    assert best.cheapest_date > 8
    assert srgm.assess(forecast, criterion, Plan(release=best.date)).state == "ready"


def test_a_severity_is_found_in_any_case(forecast):
    first, second = (
        srgm.assess(forecast, Criterion(open_severities={name: 1}), Plan(release=26))
        for name in ("Minor", "MINOR")
    )
    assert (first.chance, first.conditions[0].value_now) == (
        second.chance,
        second.conditions[0].value_now,
    )


def test_a_severity_that_nobody_has_filed_is_unlikely_but_possible(forecast):
    [result] = srgm.assess(forecast, NO_BLOCKERS, Plan(release=26)).conditions
    assert (result.value_now, result.met_now) == (0, True)
    assert 0.9 < result.chance < 1


@pytest.mark.parametrize(
    ("labels", "name", "is_known"),
    [
        (["P2", "P3"], "P1", True),
        (["High", "Low"], "Highest", True),
        (["High", "Low"], "Blocker", False),
        (["P2", "P3"], "S1", False),
        (["Critical", "Major"], "Blokcer", False),
    ],
)
def test_a_severity_must_be_on_the_datas_scale(labels, name, is_known):
    groups = {"severity": {label: [1, 1, 1] for label in labels}}
    [condition] = Criterion(period=1, severities={name: 0}).conditions
    data = FailureData.from_counts([2, 2, 2], groups=groups)
    if is_known:
        condition.check(data)
    else:
        with pytest.raises(srgm.InputError, match=f"Choose from: {labels[0]}"):
            condition.check(data)


@pytest.mark.parametrize(
    ("columns", "condition", "words"),
    [
        ({}, {"open_defects": 0}, "how many defects are open"),
        ({"fixed": [1, 1, 1]}, {"open_severities": {"Blocker": 0}}, "has no severities"),
        (
            {"fixed": [1, 1, 1], "groups": {"severity": {"Blocker": [1, 0, 0]}}},
            {"open_severities": {"Blocker": 0}},
            "how many Blocker defects are open",
        ),
        ({"fixed": [9, 1, 1]}, {"open_defects": 0}, "more defects are fixed than found"),
    ],
)
def test_data_that_cannot_support_a_condition_says_why(columns, condition, words):
    forecast = srgm.forecast(FailureData.from_counts([5, 3, 2], **columns))
    with pytest.raises(srgm.InputError, match=words):
        srgm.assess(forecast, Criterion(**condition))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Criterion(), "needs a condition"),
        (lambda: Criterion(defects=5), "needs a `period`"),
        (lambda: Criterion(severities={"Critical": 0}), "needs a `period`"),
        (lambda: Criterion(open_defects=-1), "whole number"),
        (lambda: Criterion(open_severities={"Blocker": 0.5}), "whole number"),
        (lambda: Criterion(open_severities="Blocker"), "limits by name"),
        (lambda: Criterion(open_severities={1: 0}), "limits by name"),
        (lambda: Criterion(mtbf=0), "above 0"),
        (lambda: Criterion(mtbf="long"), "Give a number"),
        (lambda: Criterion.usual([3, 2, 1]), "FailureData"),
        (lambda: Plan(fix_pace=-1), "fix_pace"),
    ],
)
def test_wrong_arguments_say_why(call, words):
    with pytest.raises(srgm.InputError, match=words):
        call()


def test_the_pace_needed_takes_a_criterion_and_a_plan(forecast):
    for arguments in ((None, Plan()), (LOOSE, None), (LOOSE, 30)):
        with pytest.raises(srgm.InputError, match="wrong kind"):
            pace_needed(forecast, *arguments)


def test_the_open_severe_defects_are_those_of_the_worst_levels():
    def severe(still_open):
        groups = {"severity": {label: [5] for label in still_open}}
        return open_severe(
            FailureData.from_counts(
                [20], groups=groups, open_now=9, open_groups={"severity": still_open}
            )
        )

    assert severe({"Minor": 3, "Critical": 0, "Blocker": 2}) == (("Blocker", 2), ("Critical", 0))
    assert severe({"Low": 3, "High": 1}) == (("High", 1),)
    assert open_severe(FailureData.from_counts([20])) == ()


def test_with_little_data_no_open_blocker_is_ready_now_but_promises_no_later_date():
    young = with_statuses(0, found=[3, 1])
    now, later = (srgm.assess(young, NO_BLOCKERS, Plan(release=when)) for when in (None, 9))
    assert (now.state, now.assured, now.chance) == ("ready", 2, 1)
    assert [(each.is_fact, each.chance) for each in now.conditions] == [(True, 1)]
    assert later.state == "cannot-tell"
    assert [(each.is_fact, each.chance) for each in later.conditions] == [(False, None)]


def test_a_limit_on_defects_allows_for_bursts(exact):
    bursty, mean = replace(exact, dispersion=3.0), 240 * (np.exp(-2.4) - np.exp(-3.2))
    chance = srgm.assess(bursty, Criterion(defects=15, period=4)).chance
    assert chance == pytest.approx(stats.nbinom.cdf(15, mean / 2, 1 / 3), abs=1e-4)


def test_fixes_of_all_defects_do_not_date_those_of_one_severity(forecast):
    data = replace(forecast.data, fixed_groups={}, open_groups={"severity": {"Critical": 0}})
    criterion = Criterion(open_severities={"Critical": 0}, open_defects=50)
    verdict = srgm.assess(srgm.forecast(data), criterion, Plan(release=28))
    assert [each.chance is None for each in verdict.conditions] == [True, False]


def test_without_growth_a_later_date_is_never_given_for_defects_after_release(exact):
    """The curve falls, but nothing in the data is taken to show it."""
    flat = replace(exact, expects_growth=False)
    criterion = Criterion(defects=10, period=4)
    assured = srgm.assess(exact, criterion).assured
    assert srgm.assess(flat, criterion, Plan(release=assured - 1)).assured is None
    assert srgm.assess(flat, criterion, Plan(release=assured + 3)).assured == assured
