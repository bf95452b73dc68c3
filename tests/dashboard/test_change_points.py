"""The Change points page, and the effort sections of Models and Release planning."""

import re
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

import srgm_core as srgm
from dashboard.analysis import change_points as analysis
from dashboard.analysis.forecast import Pin, project_forecast
from dashboard.components.page import address
from dashboard.pages.change_points.words import chosen, event_verdict
from dashboard.pages.models import effort
from dashboard.pages.models.options import clocks_of
from dashboard.store import ANY, open_store
from dashboard.store.settings import Shipment
from srgm_core import FailureData
from srgm_core.diagnostics import better_s_curve

COUNTS = [21, 19, 20, 17, 16, 15, 14, 61, 50, 38, 31, 22, 19, 14, 10, 9, 6, 5]
EFFORT = [40, 42, 38, 41, 40, 39, 40, 44, 41, 40, 36, 40, 42, 40, 38, 40, 40, 42]
JUMP = FailureData.from_counts(COUNTS, effort=EFFORT, unit="week", effort_unit="hour")
DATED = FailureData.from_counts(COUNTS, unit="week", start=date(2026, 1, 5))


def visit(tab, data, page="change-points", **query):
    project = open_store().create("Test", data)
    tab.open(address(page, project.id, **query))
    return project.id


def press(tab, button):
    tab.set(button, 1 + (tab.props[button].get("n_clicks") or 0), "n_clicks")


def points(tab):
    return tab.props["changes-points"]["data"]


def test_leads_with_the_change_and_draws_both_fits(tab):
    visit(tab, JUMP, view="total")
    [change] = srgm.find_change_points(JUMP).changes
    answer, days = tab.text("changes-answer"), 7 * 11 * (change.ratio - 1)
    assert answer.startswith(
        f"Did it help? Yes: the change after week 7 gained about {round(days, -1):.0f} days."
    )
    low, high = (round(7 * 11 * (end - 1), -1) for end in (change.ratio_low, change.ratio_high))
    assert f"The 90% range is {low:.0f} to {high:.0f} days gained" in answer
    drawn = {trace["name"]: trace for trace in tab.props["changes-chart"]["figure"]["data"]}
    for name, at in ("With change points", [7]), ("With no change", []):
        fit = srgm.fit(JUMP, change_points=at)
        assert drawn[name]["y"] == pytest.approx(fit.mean(drawn[name]["x"]), rel=1e-4)


def test_says_when_there_is_no_real_change(tab):
    visit(tab, FailureData.from_counts(COUNTS[7:]))
    assert "No real change" in tab.text("changes-answer")
    assert "may be chance" in tab.text("changes-sentence")


def test_points_are_moved_added_and_removed(tab):
    visit(tab, JUMP, points="5.2")
    assert "after week 5," in tab.text("changes-sentence")
    tab.set("changes-point-1", tab.props["changes-point-1"]["value"] + 1)
    assert points(tab) == [6]
    tab.set("changes-dragged", {"shapes[0].x0": 9.6, "shapes[0].x1": 9.6}, "data")
    assert points(tab) == [9]
    press(tab, "changes-add")
    press(tab, "changes-add")
    assert len(set(points(tab))) == 3
    assert tab.props["changes-add"]["disabled"]
    assert f"{srgm.fit(JUMP, change_points=points(tab)).aic:.1f}" in tab.text("changes-comparison")
    for _ in range(3):
        press(tab, "changes-point-1-remove")
    assert "No change point is set" in tab.text("changes-sentence")
    press(tab, "changes-reset")
    assert points(tab) is None
    assert tab.text("changes-point-1-reading") == "After week 7"


def test_a_pin_shows_its_effect_before_it_is_saved(tab):
    id = visit(tab, JUMP, points="9,7", model="delayed-s", clock="effort")
    assert "changes-pin" not in tab.props
    press(tab, "changes-try")
    fit = srgm.fit(JUMP, "delayed-s", clock="effort", change_points=[7, 9])
    own, pinned = (srgm.project_total(srgm.forecast(JUMP, model=each)) for each in (None, fit))
    preview = tab.text("changes-pin-preview")
    assert re.search(r"The forecast: .+ This model alone: ", preview)
    assert re.search(
        rf"about {own.middle:,.0f} .* forecast, and about {pinned.middle:,.0f} ", preview
    )
    assert Pin.of(open_store().get(id)) is None
    press(tab, "changes-pin")
    assert Pin.of(open_store().get(id)) == Pin("delayed-s", "effort", (7, 9))
    for page in ("change-points", "models"):
        tab.open(address(page, id))
        assert "The forecast itself says" in tab.text()
        assert f"the pinned model expects about {pinned.middle:,.0f} " in tab.text()


def test_moving_a_point_takes_the_preview_away(tab):
    visit(tab, JUMP)
    press(tab, "changes-try")
    tab.set("changes-point-1", 2)
    assert "changes-pin" not in tab.props


def test_every_parameter_can_switch_and_be_pinned(tab):
    id = visit(tab, JUMP, points=7, model="gamma", switch="all")
    fit = srgm.fit(JUMP, "gamma", change_points=[7], switch="all")
    assert f"{fit.aic:.1f}" in tab.text("changes-comparison")
    press(tab, "changes-try")
    press(tab, "changes-pin")
    project = open_store().get(id)
    assert Pin.of(project) == Pin("gamma", "time", (7,), "all")
    assert project_forecast(project).expected(25) == pytest.approx(
        srgm.forecast(JUMP, model=fit).expected(25)
    )


def test_growth_changes_are_found_on_a_fitted_effort_curve(tab):
    visit(tab, JUMP, clock="fitted-rayleigh-changed")
    [effort_fit] = [fit for fit in srgm.fit_effort(JUMP, ["rayleigh"]) if fit.change_points]
    found = srgm.find_change_points(JUMP, clock=effort_fit.clock)
    assert found.points
    assert f"{found.fit.aic:.1f}" in tab.text("changes-comparison")
    assert "Detection per hour" in tab.text("changes-answer")
    assert "changes-try" not in tab.props
    visit(tab, JUMP, clock="fitted-best")
    assert tab.props["changes-clock"]["value"] == "fitted-best"
    assert list(clocks_of(JUMP)) == ["time", "effort"], "the Models page's choices are its own"
    assert "Detection per hour" in tab.text("changes-answer")


def test_the_range_leads_where_an_s_shaped_curve_fits_better(tab):
    counts = [8, 22, 33, 41, 45, 48, 49, 150, 128, 99, 70, 47, 30, 19, 11, 7]
    data = FailureData.from_counts(counts, unit="week")
    visit(tab, data)
    add_event(tab, "Automation", 7)
    found = srgm.find_change_points(data)
    others = [point for point in found.points if point != 7]
    rival = better_s_curve(srgm.fit(data, change_points=[7, *others]))
    answer = tab.text("changes-answer")
    low, high = map(
        int, re.search(r"(\d+) to (\d+) days gained with “Automation”", answer).groups()
    )
    by_rival = int(
        re.search(rf"On {rival.name}, which fits better, it gained about (\d+)", answer)[1]
    )
    assert low < by_rival < high


def test_a_slow_first_fortnight_is_not_turned_into_years_gained(tab):
    counts = [3, 3, 38, 19, 12, 13, 26, 32, 8, 8, 11, 14, 7, 7, 7, 0, 2, 3]
    visit(tab, FailureData.from_counts(counts, unit="week"))
    answer = tab.text("changes-answer")
    assert answer.startswith("Did it help? Perhaps: detection sped up 11× with the change after")
    assert " days" not in answer


def test_a_slowdown_is_time_lost(tab):
    counts = [40, 38, 37, 35, 34, 33, 31, 30, 12, 11, 12, 11, 10, 11, 10, 10]
    visit(tab, FailureData.from_counts(counts, unit="sprint"))
    assert re.search(r"after sprint 8 lost about [45]\.?\d? sprints", tab.text("changes-answer"))


def test_a_live_product_is_told_how_its_rate_moved_and_no_cause(tab):
    data = FailureData.from_counts([9, 11, 10, 12, 8, 10, 31, 29, 30, 28, 32, 30], unit="week")
    project = open_store().create("Live", data, settings={"process": "continuous"})
    tab.open(address("change-points", project.id))
    assert tab.text("changes-answer").startswith("The rate of defects rose 3× after week 6.")
    add_event(tab, "New lead", 6)
    assert "The rate changed" in tab.text("changes-event-list")
    assert not re.search(" days|Made a difference|Chance alone|More defects by", tab.text())


def test_a_release_cycle_is_not_offered_a_curve_whose_defects_run_out(tab):
    project = open_store().create("Cycle", JUMP, settings={"process": "release-cycle"})
    tab.open(address("change-points", project.id))
    assert "rose 4.9× after week 7" in tab.text("changes-answer")
    assert "changes-try" not in tab.props


def test_the_step_at_a_release_is_a_new_environment_and_not_a_change_in_testing(tab):
    data = FailureData.from_counts([*COUNTS[7:], 30, 22, 18, 12], unit="week")
    project = open_store().create("Shipped", data, settings={"shipped": Shipment.at(data, 11)})
    tab.open(address("change-points", project.id, **{"changes-environment": "open"}))
    assert "No real change" in tab.text("changes-answer")
    assert "changes-try" not in tab.props
    assert tab.text("environment-result").startswith("Just after week 11,")


def test_a_line_dragged_on_daily_rows_lands_on_that_day(tab):
    visit(tab, FailureData.from_counts(COUNTS, unit="day", start=date(2026, 1, 1)))
    assert (
        tab.props["changes-chart"]["figure"]["layout"]["shapes"][0]["x0"] == "2026-01-07 12:00:00"
    )
    tab.set("changes-dragged", {"shapes[0].x0": "2026-01-09 13:00"}, "data")
    assert points(tab) == [9]


def add_event(tab, name, when):
    tab.set("changes-event-name", name)
    tab.set("changes-event-when", when)
    press(tab, "changes-event-add")


def test_events_are_saved_and_each_is_tested(tab):
    id = visit(tab, DATED)
    add_event(tab, "Automation added", "2026-02-23")
    assert "Yes: “Automation added” gained about" in tab.text("changes-answer")
    add_event(tab, "New <b>lead</b>", "2026-03-16")
    add_event(tab, "Beta", "2026-06-01")
    assert open_store().get(id).stored_settings["events"][0] == {
        "name": "Automation added",
        "date": "2026-02-23",
    }
    tab.open(address("change-points", id))
    verdicts = re.findall("Made a difference|No clear difference|Cannot tell yet", tab.text())
    assert verdicts == ["Made a difference", "No clear difference", "Cannot tell yet"]
    flags = tab.props["changes-chart"]["figure"]["layout"]["annotations"]
    assert flags[1]["text"] == "New &lt;b&gt;lead&lt;/b&gt;"


def test_an_event_that_did_nothing_is_answered_with_a_range_about_zero(tab):
    visit(tab, FailureData.from_counts(COUNTS[7:], unit="week"))
    add_event(tab, "New lead", 5)
    assert "“New lead” made no clear difference" in tab.text("changes-answer")
    assert re.search(r"\d+ days lost to \d+ days gained", tab.text("changes-answer"))


@pytest.mark.parametrize(
    ("name", "when", "cause"),
    [(" ", 7, "Say what happened"), ("Tools", "", "Say when"), ("Tools", 1e9, "Say when")],
)
def test_a_bad_event_is_refused_with_the_cure(tab, name, when, cause):
    id = visit(tab, JUMP)
    add_event(tab, name, when)
    assert cause in tab.notifications[0]
    assert not open_store().get(id).settings.events


def test_an_event_does_not_overwrite_a_colleagues(tab):
    id = visit(tab, JUMP)
    theirs = [{"name": "Theirs", "time": 3, "unit": "week"}]
    open_store().save_settings(id, ANY, events=theirs)
    add_event(tab, "Mine", 7)
    assert "Someone else" in tab.notifications[0]
    assert open_store().get(id).stored_settings["events"] == theirs


def test_a_long_search_leaves_the_page_usable_and_is_remembered(tab):
    data = FailureData.from_counts(np.repeat(COUNTS, 5) // 4, unit="day")
    id = visit(tab, data, points=35)
    assert "Looking for changes" in tab.text("changes-answer")
    assert "after day 35, detection sped up" in tab.text("changes-sentence")
    analysis.search(analysis.ChangeSetup(data))
    tab.open(address("change-points", id))
    assert "after day 35 gained" in tab.text("changes-answer")


def test_effort_curves_are_ranked_and_extended_to_the_release(tab):
    id = open_store().create("Test", JUMP).id
    open_store().save_settings(id, ANY, plan={"time": 26, "unit": "week"})
    tab.open(address("models", id, **{"models-clocks": "open"}))
    best = min(
        (*srgm.fit_effort(JUMP), *srgm.fit_effort(JUMP, ["weibull"], switch="all")),
        key=lambda fit: fit.mse,
    )
    curve = tab.props["effort-total"]["figure"]["data"][0]
    assert (curve["x"][-1], curve["y"][-1]) == pytest.approx((26, best.cumulative(26)))
    tab.set("effort-model", "weibull")
    assert f"{srgm.fit(JUMP, 'weibull', clock='effort').aic:.1f}" in tab.text("effort-details")
    tab.set("effort-points", ["4.0", "9.0"])
    assert "week 4 and week 9" in tab.text("effort-details")


def test_clocks_are_not_compared_on_a_model_that_cannot_be_fitted(tab):
    data = FailureData.from_counts([9, 6, 4], effort=[8, 9, 7])
    visit(tab, data, "models", **{"models-clocks": "open", "effort-model": "pham-zhang"})
    assert "too many parameters" in tab.text("effort-details")


def test_defects_in_a_week_with_no_effort_are_explained(tab):
    data = FailureData.from_counts(COUNTS, effort=[0, *EFFORT[1:]], unit="week")
    visit(tab, data, "models", **{"models-clocks": "open", "effort-model": "weibull"})
    assert "Week 1 has 21 defects but no effort" in tab.text("models-effort")
    assert f"{srgm.fit(data, 'weibull').aic:.1f}" in tab.text("effort-details")


@pytest.mark.parametrize(
    "data",
    [
        FailureData.from_counts([4], effort=[3]),
        FailureData.from_counts([0] * 9, effort=[0] * 9),
        FailureData.from_counts([0, 0, 0, 1, 0, 0, 0], effort=[5] * 7),
        FailureData.from_counts([9, 0, 0, 0, 0, 0, 0], effort=[5, 5, 0, 0, 0, 0, 0]),
        FailureData.from_counts([1, 2, 4, 8, 16, 32, 64, 128], effort=[1, 1, 2, 3, 5, 8, 13, 21]),
        FailureData.from_failure_times(np.arange(1, 25) ** 1.7, 300),
    ],
    ids=["one row", "zeros", "one defect", "stopped", "rising", "times"],
)
def test_awkward_data_and_addresses_show_no_raw_number(tab, data):
    wild = {"points": "-3,2,2,1e99", "target": "1e99", "release": 12}
    id = visit(tab, data, **wild)
    shown = tab.text()
    tab.open(address("planning", id, **wild))
    shown += tab.text()
    if data.effort is not None and data.total > 4:
        project = open_store().get(id)
        shown += f"{effort.draw(project, ['weibull'], []).answer} "
        shown += str(effort.details(project, "weibull", [], []))
    assert not re.findall(r".{0,60}(?:\b(?:nan|inf)\b|\de\+\d|could not be shown).{0,20}", shown)


@pytest.mark.parametrize(
    ("ratio", "weeks", "words"),
    [
        (2, (1, 2, 3), "sped up 2×, which gained about 14 days (90% range: 7 to 21 days gained)"),
        (0.5, (-3, -2, -1), "which lost about 14 days (90% range: 7 to 21 days lost)"),
        (
            0.5,
            (-1, 2, 3),
            "at first, but in all it gained about 14 days (90% range: 7 days lost to",
        ),
        (0.1, (-8.01, -8, -7.99), "(90% range: 56 days lost)"),
        (9, (2, np.inf, np.inf), "gained at least 14 days (90% range: 14 days or more gained)"),
    ],
)
def test_time_gained_in_words(ratio, weeks, words):
    gained = dict(zip(["time_gained_low", "time_gained", "time_gained_high"], weeks, strict=True))
    sizes = {"ratio": ratio, "ratio_low": ratio, "ratio_high": ratio}
    change = srgm.Change(point=7, earliest=7, latest=7, until=18, **sizes, **gained)
    effect = SimpleNamespace(change=change, p_value=0.5, significant=False)
    assert words in event_verdict(JUMP, effect, runs_out=True)[1]
    assert "range" not in chosen(JUMP, (change,), runs_out=True, doubtful=False)
