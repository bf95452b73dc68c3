from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srgm_core as srgm
from srgm_core import Costs, Criterion, FailureData, InputError, Plan, planning
from srgm_core.data.samples import SAMPLES
from tests.core.projects import tracked_project

XIE = SAMPLES["xie_current"].data
A, B = 250, 0.1
COSTS = Costs(fix_in_test=1, fix_in_field=30, testing=5, support=1000)


@pytest.fixture(scope="module")
def exact():
    """Goel–Okumoto with nothing uncertain, on rows fine enough to meet the closed forms."""
    times = np.linspace(0, 20, 401)
    found = np.diff(np.round(A * -np.expm1(-B * times)))
    data = FailureData.from_counts(found, times[1:])
    return srgm.forecast(data, model=srgm.fit(data, fixed={"a": A, "b": B}))


@pytest.fixture(scope="module")
def blend():
    return srgm.forecast(XIE)


@pytest.mark.parametrize(
    ("key", "params", "hours", "published"),
    [
        ("pham_phase1", {"a": 37.120867, "b": 0.962019, "c": 3396.758643}, 4272, 0.036560),
        ("pham_phase2", {"a": 59.398002, "b": 0.961882, "c": 3969.246055}, 2080, 0.071912),
    ],
)
def test_reliability_matches_neppala_satya_prasad_and_kantam(key, params, hours, published):
    data = SAMPLES[key].data
    forecast = srgm.forecast(data, model=srgm.fit(data, "pareto", clock="effort", fixed=params))
    criterion = Criterion(defects=0, period=hours / data.effort[0])
    assert srgm.assess(forecast, criterion).chance == pytest.approx(published, abs=1e-6)


def test_the_cheapest_date_matches_the_closed_form(exact):
    best = srgm.best_release(exact, Criterion(defects=100, period=1), COSTS)
    cheapest = np.log(A * B * (30 - 1) / 5) / B
    assert best.binding == "cost"
    assert best.date == pytest.approx(cheapest, abs=0.05)
    hidden = A * np.exp(-B * np.array([20, cheapest]))
    assert best.cost == pytest.approx(hidden[0] + 29 * hidden[1] + 5 * (cheapest - 20), rel=1e-5)


def test_the_date_for_a_reliability_matches_the_closed_form(exact):
    reached = (np.log(A * -np.expm1(-B * 2)) - np.log(np.log(1 / 0.8))) / B
    criterion = Criterion(defects=0, period=2, confidence=0.8)
    assert 0 <= srgm.assess(exact, criterion).assured - reached <= 0.05
    best = srgm.best_release(exact, criterion, COSTS)
    assert best.binding == "criterion"
    assert best.cheapest_date < best.date == pytest.approx(reached, abs=0.05)


def test_a_rate_limit_is_met_where_the_curve_crosses_it(exact):
    verdict = srgm.assess(exact, Criterion(rate=1, period=0.01))
    assert verdict.assured == pytest.approx(np.log(A * B) / B, abs=0.06)


def test_each_part_of_the_cost(exact):
    costs, plan = replace(COSTS, delay=7, due=24, support=5), Plan(pace=2, field_use=3)
    curve = planning.cost_curve(exact, costs, plan, [30])
    hidden = A * np.exp(-B * np.array([20, 40, 55]))
    parts = [curve.testing, curve.delay, curve.test_fixes, curve.field_fixes]
    expected = [5 * 2 * 10, 7 * 6, hidden[0] - hidden[1], 30 * (hidden[1] - hidden[2])]
    assert np.ravel(parts) == pytest.approx(expected, rel=1e-5)


def test_it_says_when_no_date_will_do(exact):
    strict, usual = (
        Criterion(defects=0, period=50, confidence=0.999),
        Criterion(defects=9, period=1),
    )
    assert srgm.best_release(exact, strict, COSTS).binding == "out-of-reach"
    assert srgm.best_release(exact, usual, replace(COSTS, budget=100)).binding == "over-budget"
    no_growth = srgm.best_release(
        srgm.forecast(SAMPLES["pham_phase1"].data), Criterion(defects=1, period=4), COSTS
    )
    assert (no_growth.binding, no_growth.date, no_growth.cheapest_date) == ("no-growth", None, None)


def test_every_date_is_where_the_chance_first_reaches_its_level(blend):
    criterion = Criterion(defects=5, period=12, confidence=0.8)
    verdict = srgm.assess(blend, criterion)
    for level, week in [(0.5, verdict.likely), (0.8, verdict.assured), (0.9, verdict.latest)]:
        before, at = planning.chance_of_ready(blend, criterion, Plan(), [week - 1, week])
        assert before < level <= at
    states = [
        srgm.assess(blend, criterion, Plan(release=week)).state
        for week in (verdict.likely - 1, verdict.likely, verdict.assured)
    ]
    assert states == ["not-yet", "not-yet", "ready"]


def test_the_pace_needed_is_just_enough(blend):
    criterion, plan = Criterion(defects=5, period=4), Plan(release=40)
    needed = planning.pace_needed(blend, criterion, plan)
    assert needed > 1
    assert srgm.assess(blend, criterion, replace(plan, pace=needed)).state == "ready"
    assert srgm.assess(blend, criterion, replace(plan, pace=needed - 0.05)).state != "ready"


def test_heavier_field_use_is_like_a_longer_period(blend):
    heavy = srgm.assess(blend, Criterion(defects=9, period=4), Plan(field_use=2))
    assert heavy.chance == pytest.approx(srgm.assess(blend, Criterion(defects=9, period=8)).chance)


def test_a_planned_date_that_has_passed_means_now(blend):
    assert srgm.assess(blend, plan=Plan(release=5)) == srgm.assess(blend)


def test_without_growth_no_date_is_given_however_far_off_the_release():
    forecast = srgm.forecast(FailureData.from_counts([9, 12, 10, 8, 11, 10, 9, 11]))
    verdict = srgm.assess(forecast, Criterion(defects=15, period=4), Plan(release=30, pace=4))
    assert (verdict.state, verdict.likely, verdict.assured) == ("not-yet", None, None)
    assert verdict.chance < 0.25
    assert srgm.assess(forecast, Criterion(defects=200, period=4)).state == "ready"


@pytest.mark.parametrize("found", [[4], [9, 0], [0] * 30])
def test_too_little_data_is_never_ready(found):
    forecast = srgm.forecast(FailureData.from_counts(found))
    assert srgm.assess(forecast, Criterion(defects=1000, period=1)).state == "cannot-tell"


@pytest.mark.parametrize(
    ("found", "state"), [([0, 0, 1, 0, 0], "cannot-tell"), ([2, 3, 2, 2, 3], "not-yet")]
)
def test_a_handful_of_defects_is_no_sign_that_they_are_not_slowing(found, state):
    assert srgm.assess(srgm.forecast(FailureData.from_counts(found))).state == state


@given(
    st.lists(st.integers(0, 60), min_size=3, max_size=25),
    st.integers(0, 40),
    st.integers(0, 12),
)
def test_asking_for_more_never_raises_the_odds(found, limit, wait):
    forecast = srgm.forecast(FailureData.from_counts(found))
    criterion, plan = Criterion(defects=limit + 1, period=4), Plan(release=len(found) + wait)
    verdict = srgm.assess(forecast, criterion, plan)
    harder = [
        srgm.assess(forecast, replace(criterion, defects=limit), plan),
        srgm.assess(forecast, replace(criterion, period=6), plan),
        srgm.assess(forecast, criterion, replace(plan, field_use=2)),
    ]
    assert all(0 <= each.chance <= verdict.chance + 1e-9 <= 1 + 1e-9 for each in harder)
    assert all((each.assured or np.inf) >= (verdict.assured or np.inf) for each in harder)
    assert verdict.state != "ready" or verdict.chance >= criterion.confidence


def test_dates_fall_on_whole_weeks_after_an_unfinished_one():
    data = FailureData.from_counts([9, 7, 4, 1], [1, 2, 3, 3.4])
    assert planning.release_dates(data, 6).tolist() == pytest.approx([3.4, 4, 5, 6])


@pytest.mark.parametrize(
    ("found", "effort", "words"),
    [
        ([60, 30, 10], None, "only just begun"),
        ([6, 4, 3, 1, 1, 0, 1, 0, 0], None, "Few defects"),
        ([1, 2, 4, 7, 9, 14, 19, 25], None, "faster than before"),
        ([4, 9, 7, 0, 5, 3, 2, 1], None, "may have begun to slow"),
        ([20] * 8 + [0, 0], None, "may have paused"),
        ([20] * 8 + [0], [40] * 8 + [0], "No testing was recorded"),
        ([20] * 8 + [5] * 4, [40] * 8 + [10] * 4, "fallen to 33%"),
    ],
)
def test_a_weak_verdict_says_why(found, effort, words):
    [doubt] = planning.forecast_warnings(
        srgm.forecast(FailureData.from_counts(found, effort=effort))
    )
    assert words in doubt


def test_a_sound_verdict_has_no_doubts(blend):
    assert planning.forecast_warnings(blend) == []


def test_only_a_recent_change_is_a_doubt():
    assert planning.recent_change_warning(XIE, [], str) is None
    assert planning.recent_change_warning(XIE, [8], str) is None
    assert "changed after 24." in planning.recent_change_warning(XIE, [8, 24], str)


@pytest.mark.parametrize(
    ("unit", "last_fresh_day", "age"),
    [("week", date(2026, 2, 8), "2 weeks ago"), ("month", date(2026, 6, 3), "8 weeks ago")],
)
def test_data_goes_stale_after_two_rows(unit, last_fresh_day, age):
    data = FailureData.from_counts([9, 5, 2], unit=unit, start=date(2026, 1, 5))
    assert planning.stale_data_warning(data, last_fresh_day) is None
    assert age in planning.stale_data_warning(data, last_fresh_day + timedelta(days=1))
    assert planning.stale_data_warning(XIE, date.max) is None


@pytest.mark.parametrize(
    "make",
    [
        lambda: Criterion(period=4),
        lambda: Criterion(period=4, defects=1, rate=1),
        lambda: Criterion(period=4, defects=1.5),
        lambda: Criterion(period=0, defects=1),
        lambda: Criterion(period=4, defects=1, confidence=90),
        lambda: Plan(release=float("nan")),
        lambda: Plan(field_use=0),
        lambda: Plan(release=date(2027, 1, 1)),
        lambda: Criterion(period="4", defects=1),
        lambda: replace(COSTS, testing=None),
        lambda: srgm.assess(XIE),
        lambda: srgm.assess(srgm.forecast(XIE), 5),
        lambda: replace(COSTS, budget=-1),
    ],
)
def test_impossible_inputs_are_refused(make):
    with pytest.raises(InputError, match=r"Give|Pass"):
        make()


@pytest.mark.parametrize(
    ("process", "fewest"), [("test-phase", 10), ("release-cycle", 20), ("continuous", 20)]
)
def test_ready_takes_ten_defects_in_a_test_phase_and_twenty_otherwise(process, fewest):
    def state(total):
        data = FailureData.from_counts([total - 3, 1, 1, 1])
        return srgm.assess(srgm.forecast(data, process=process), Criterion(defects=999, period=1))

    assert (state(fewest - 1).state, state(fewest).state) == ("cannot-tell", "ready")


def test_more_testing_is_offered_only_for_a_finished_build_that_is_slowing():
    falling = FailureData.from_counts([60, 52, 41, 35, 28, 24, 19, 15, 12, 9, 8, 5, 4, 4])
    level = FailureData.from_counts([20] * 14)
    assert planning.responds_to_testing(srgm.forecast(falling))
    assert not planning.responds_to_testing(srgm.forecast(level))
    cycle = replace(srgm.forecast(falling), process="release-cycle")
    criterion, plan = Criterion(defects=8, period=4), Plan(release=18)
    assert srgm.pace_needed(srgm.forecast(falling), criterion, plan) > 1
    assert srgm.pace_needed(cycle, criterion, plan) is None


def test_curves_of_many_scenarios_are_each_ones_own_chances():
    forecast, dates = srgm.forecast(tracked_project(0).until(20)), [20, 22, 26]
    criterion = Criterion(defects=25, period=4, open_defects=12)
    scenarios = [(criterion, Plan(pace=pace, fix_pace=fix)) for pace in (1, 2) for fix in (1, 3)]
    alone = [planning.chance_of_ready(forecast, *each, dates) for each in scenarios]
    assert planning.chance_curves(forecast, scenarios, dates) == pytest.approx(np.array(alone))


def warnings_of(counts, process="test-phase"):
    forecast = srgm.forecast(FailureData.from_counts(counts), process=process)
    return " ".join(planning.forecast_warnings(forecast))


def test_warnings_depend_on_how_the_team_works():
    falling, rising = list(range(60, 0, -5)), list(range(5, 65, 5))
    assert "lull seldom lasts" in warnings_of(falling, "continuous")
    assert "faster than before" in warnings_of(rising)
    assert "assumes that new code is still going in" in warnings_of(falling, "release-cycle")
    assert warnings_of(rising, "release-cycle") == ""


def test_too_little_data_has_no_warning_unless_it_ends_in_a_sudden_silence():
    assert warnings_of([30, 32]) == ""
    assert "stopped very suddenly" in warnings_of([30, 32, 0, 0, 0, 0, 0])
