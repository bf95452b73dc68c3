from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import FailureData, InputError, Schedule
from srgm_core.models import CATALOGUE, present_pace
from srgm_core.planning import effort_curve

COUNTS = [12, 19, 24, 22, 25, 17, 14, 12, 9, 7, 4, 5, 2, 2, 3, 1]
HOURS = [30, 42, 55, 60, 64, 60, 58, 52, 50, 41, 36, 30, 24, 20, 20, 16]


@pytest.fixture(scope="module")
def project():
    return FailureData.from_counts(COUNTS, effort=HOURS)


def test_effort_control_matches_kapur_table_5_8():
    b, beta, spent, left = 0.0027, 2.43, 1588, 58
    a = left * (np.exp(b * spent) + beta) / (1 + beta)
    data = FailureData.from_counts([42] * 30, effort=[spent / 30] * 30)
    fit = srgm.fit(data, "inflection-s", clock="effort", fixed={"a": a, "b": b, "beta": beta})
    table = srgm.effort_control(fit, a - left + np.arange(36, 41), release_time=35)
    printed = [365.23, 382.60, 400.81, 419.94, 440.10]
    assert list(table["effort_needed"]) == pytest.approx(printed, rel=0.01)
    assert list(table["faults_to_find"]) == pytest.approx([36, 37, 38, 39, 40])


@pytest.mark.parametrize("model", CATALOGUE)
@pytest.mark.parametrize(("clock", "points"), [("effort", ()), ("time", (6,))])
def test_spending_the_effort_needed_reaches_the_target(project, model, clock, points):
    fit = srgm.fit(project, model, clock=clock, change_points=points)
    pace = present_pace(project) if clock == "effort" else 1
    now, room = fit.mean(project.end), min(fit.total - project.total, 200)
    wanted = now + room * np.random.default_rng(0).uniform(0.01, 0.99, 6)
    table = srgm.effort_control(fit, wanted, release_time=20)
    assert fit.mean(project.end + table["effort_needed"] / pace) == pytest.approx(wanted)
    assert list(table["effort_planned"]) == pytest.approx([4 * pace] * 6)
    assert list(table["effort_additional"] > 0) == list(wanted > fit.mean(20))


def test_a_target_is_free_once_reached_and_endless_from_the_total(project):
    fit = srgm.fit(project, clock="effort")
    table = srgm.effort_control(fit, [10, fit.total, fit.total + 1], release_time=20)
    assert list(table["effort_needed"]) == list(table["effort_additional"]) == [0, np.inf, np.inf]


@pytest.mark.parametrize(
    ("wanted", "release", "cause"),
    [([400], 3, "time of 16 or later"), ([400], np.nan, "release_time"), ([np.nan], 20, "targets")],
)
def test_effort_control_refuses_what_it_cannot_answer(project, wanted, release, cause):
    with pytest.raises(InputError, match=cause):
        srgm.effort_control(srgm.fit(project), wanted, release)


def test_the_effort_needed_gives_its_stated_chance_in_the_forecasts_paths(project):
    forecast, target = srgm.forecast(project), project.total + 4
    [row] = srgm.effort_control(forecast, [target], 20).to_dict("records")
    for column, chance in (("effort_needed_low", 0.1), ("effort_needed", 0.5)):
        paths = forecast.paths([project.end + row[column] / present_pace(project)])
        assert (project.total + paths >= target).mean() == pytest.approx(chance, abs=0.05)
    reached = project.total + forecast.paths([20]) >= target
    assert row["chance"] == pytest.approx(reached.mean(), abs=0.05)
    assert row["effort_needed_low"] < row["effort_needed"] < row["effort_needed_high"]
    assert row["faults_to_find"] == 4


def test_a_fit_and_its_forecast_agree_with_each_other_and_the_closed_form():
    a, b = 1e6, 0.1
    data = FailureData.from_counts(np.round(a * -np.diff(np.exp(-b * np.arange(21)))))
    fit = srgm.fit(data, fixed={"a": a, "b": b})
    forecast = srgm.forecast(data, model=fit)
    for source in (fit, forecast):
        table = srgm.effort_control(source, [10, a - 50_000, 1.01 * a], 24)
        needed = np.log(20) / b - 20
        assert list(table["effort_needed"]) == pytest.approx([0, needed, np.inf], rel=0.02)
        assert list(table["effort_additional"]) == pytest.approx([0, needed - 4, np.inf], rel=0.03)
    assert srgm.project_total(forecast).middle == pytest.approx(a, rel=1e-4)


@pytest.mark.parametrize("make", [srgm.forecast, lambda data: srgm.fit(data, clock="effort")])
def test_a_faster_plan_leaves_less_effort_to_add(project, make):
    usual, faster = (
        srgm.effort_control(make(project), [project.total + 3], 17, pace=pace).iloc[0]
        for pace in (1, 1.5)
    )
    assert (usual["effort_planned"], faster["effort_planned"]) == pytest.approx((20, 30))
    assert faster["effort_needed"] == usual["effort_needed"] > 20
    assert faster["effort_additional"] == pytest.approx(max(usual["effort_additional"] - 10, 0))


def test_the_planned_effort_follows_the_schedule(project):
    forecast = srgm.forecast(project, schedule=Schedule(holidays=[18, 19]))
    assert srgm.effort_control(forecast, [200], 20)["effort_planned"][0] == pytest.approx(40)


@pytest.mark.parametrize(("source", "pace"), [(COUNTS, 1), (None, -1), (None, "fast")])
def test_wrong_arguments_are_refused(project, source, pace):
    with pytest.raises(InputError, match=r"Give|Pass"):
        srgm.effort_control(source or srgm.forecast(project), [200], 20, pace=pace)


def test_twice_the_pace_has_the_chance_of_twice_the_time(project):
    forecast, targets = srgm.forecast(project), [project.total + 3]
    usual, faster, longer = (
        srgm.effort_control(forecast, targets, release, pace=pace)["chance"][0]
        for release, pace in ((18, 1), (18, 2), (20, 1))
    )
    assert usual < faster == pytest.approx(longer)


def test_at_a_faster_pace_more_effort_is_spent_before_a_feature_lands(project):
    targets = [project.total + 30]
    faster, later = (
        srgm.effort_control(
            srgm.forecast(project, schedule=Schedule(features={lands: 0.5})), targets, 30, pace=pace
        )["effort_needed"][0]
        for lands, pace in ((18, 2), (20, 1))
    )
    assert faster == pytest.approx(later)
    assert 4 * present_pace(project) < faster < np.inf


@pytest.fixture(scope="module")
def known():
    """Goel–Okumoto with nothing uncertain and 200 faults left, at 40 hours a week."""
    data = FailureData.from_counts([30] * 10, effort=[40] * 10)
    fit = srgm.fit(data, clock="effort", fixed={"a": 200 * np.e, "b": 1 / 400})
    return srgm.forecast(data, model=fit)


def weeks_needed(target, chance):
    """When `known` has this chance of reaching `target`: Poisson waiting times are gamma."""
    return -10 * np.log1p(-stats.gamma.ppf(chance, target - 300) / 200)


def test_a_forecasts_range_and_chance_have_their_closed_forms(known):
    [row] = srgm.effort_control(known, [399.2], 16).to_dict("records")
    needed = [row[f"effort_needed{end}"] for end in ("_low", "", "_high")]
    assert needed == pytest.approx(40 * weeks_needed(400, np.array([0.1, 0.5, 0.9])), rel=0.01)
    mean = 200 * -np.expm1(-0.6)
    assert row["chance"] == pytest.approx(stats.poisson.sf(99, mean), abs=1e-3)
    bursty = srgm.effort_control(replace(known, dispersion=3.0), [300, 400], 16)["chance"]
    assert bursty.tolist() == pytest.approx([1, stats.nbinom.sf(99, mean / 2, 1 / 3)], abs=1e-3)


@pytest.mark.parametrize("pace", [1, 1.5])
def test_the_effort_curve_has_its_closed_form(known, pace):
    plan = srgm.Plan(release=14, pace=pace)
    curve = effort_curve(known, plan, enough=replace(plan, pace=3), chosen=470)
    assert (curve.planned, curve.per_pace, curve.most) == (4 * pace, 4, 2 * (12 - 4 * pace))
    assert curve.reached == 300 + stats.poisson.median(200 * -np.expm1(-0.4 * pace))
    assert weeks_needed(curve.implied, 0.5) == pytest.approx(12, rel=0.005)
    assert {470, curve.reached, curve.implied} <= set(curve.targets)
    assert curve.targets[0] == 300 + stats.poisson.ppf(0.25, 200 * -np.expm1(-0.4 * pace))
    shown = curve.targets <= 470
    for added, chance in ((curve.low, 0.25), (curve.middle, 0.5), (curve.high, 0.75)):
        expected = np.maximum(weeks_needed(curve.targets[shown], chance) - 4 * pace, 0)
        assert added[shown] == pytest.approx(expected, rel=0.01, abs=0.03)
    assert curve.middle[-1] >= curve.most


def test_the_effort_curve_of_a_release_now_implies_no_target_and_ignores_an_absurd_one(known):
    curve = effort_curve(known, srgm.Plan(), chosen=10**6)
    assert (curve.planned, curve.reached, curve.implied, curve.most) == (0, 300, None, 4)
    assert curve.targets[-1] == pytest.approx(300 + 3 * (curve.targets[-2] - 300), abs=2)
