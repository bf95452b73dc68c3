"""A saved setting means the same on every page, and after the data is read another way."""

from datetime import date

import numpy as np
import pytest

from dashboard.analysis.forecast import Pin
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import ANY, open_store
from dashboard.store.settings import CostsSetting, CriterionSetting, FixQuality, PlanSetting
from srgm_core import Costs, Criterion, FailureData, Plan, Usage
from tests.dashboard.planning_page import DATED, XIE, chance, opened, saved

FEW = {"defects": 2, "period": 4}


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ({}, {"unit": "day"}, 42),
        ({"start": date(2026, 1, 5)}, {"unit": "week", "start": date(2026, 1, 19)}, 4),
        ({"start": date(2026, 1, 5)}, {"unit": "month", "start": date(2026, 1, 1)}, 1 + 15 / 28),
    ],
)
def test_a_pinned_change_stays_at_its_moment(before, after, expected):
    weekly = FailureData.from_counts(XIE.failures, unit="week", **before)
    settings = {"pinned_model": Pin("weibull", "time", (6,)).to_setting(weekly)}
    reread = FailureData.from_counts(np.ones(60), **after)
    project = open_store().create("Atlas", reread, settings=settings)
    assert Pin.of(project).change_points == pytest.approx((expected,))


def test_a_converted_cost_is_fit_to_show_in_its_field():
    costs = Costs(fix_in_test=1, fix_in_field=1, testing=5000, support=26)
    daily = FailureData.from_counts([1] * 60, unit="day")
    read = CostsSetting.of(XIE, costs).for_data(daily)
    assert (read.testing, read.support) == (714.3, 182)


def test_a_planned_day_that_the_data_cannot_place_is_not_dropped_in_silence(tab):
    opened(tab, "planning", XIE, plan={"date": "2027-02-03"})
    assert "leaves out your planned release, 3 Feb 2027" in tab.text()


def test_planning_keeps_a_saved_pace_below_its_sliders_usual_end(tab):
    plan = Plan(release=60, pace=0.1)
    opened(tab, "planning", plan=PlanSetting.of(XIE, plan))
    assert tab.text("planning-chance-value") == chance(XIE, None, plan)
    assert tab.props["planning-pace"]["min"] == 0.1


def test_a_scenario_follows_what_no_slider_sets(tab):
    project = opened(tab, "planning?release=34&limit=20&planning-saved-scenarios=open", DATED)
    tab.set("planning-scenario-name", "Later")
    tab.set("planning-scenario-save", 1, prop="n_clicks")
    criterion = Criterion(defects=20, period=4, severities={"Critical": 0})
    store = open_store()
    store.save_settings(project.id, ANY, plan={"field_use": 2})
    store.save_settings(project.id, ANY, criterion=CriterionSetting.of(DATED, criterion))
    tab.open(f"/projects/{project.id}/planning?planning-saved-scenarios=open")
    expected = chance(DATED, criterion, Plan(release=34, field_use=2))
    assert f"Chance of being ready {expected}" in tab.text("planning-scenarios")


@pytest.mark.parametrize(
    ("settings", "caveat"),
    [
        ({"prior": {"low": 150, "high": 300}}, "(early estimate)"),
        ({"fix_quality": FixQuality(fixes=100, p=0.7)}, "(on assumptions)"),
        (
            {"plan": PlanSetting.of(XIE, Plan(usage=Usage.project(8)))},
            "(on assumptions)",
        ),
    ],
)
def test_the_list_says_what_a_verdict_leans_on(tab, settings, caveat):
    label = project_briefing(open_store().create("Atlas", XIE, settings=settings)).label
    tab.open("/")
    assert f"{label} {caveat}" in tab.text("projects-list")


def test_a_quickly_typed_cost_is_in_no_conflict(tab):
    costs = {"fix_in_test": 1, "fix_in_field": 9, "testing": 5, "support": 26}
    project = opened(tab, "planning?planning-costs=open", costs=costs)
    tab.props["route"]["data"]["visit"] = "one page"
    tab.set("planning-budget", 1)
    tab.props["planning-costs-saved"]["data"] = project.seen  # The answer has not come back yet.
    tab.set("planning-budget", 12)
    assert saved(project).settings.costs.budget == 12


def test_a_scenario_that_is_not_ready_is_not_called_ready_now(tab):
    opened(tab, "planning?release=0&limit=10&planning-saved-scenarios=open", DATED)
    tab.set("planning-scenario-name", "Today")
    tab.set("planning-scenario-save", 1, prop="n_clicks")
    assert "Verdict Not ready" in tab.text("planning-scenarios")
    assert "Sign-off Now" not in tab.text("planning-scenarios")


def test_a_rounded_address_keeps_its_day_after_an_unfinished_week(tab):
    ends = [*range(1, len(XIE)), len(XIE) - 2 / 7]
    to_friday = FailureData.from_counts(XIE.failures, ends, unit="week", start=date(2025, 9, 15))
    for release, words in ((27.714286, "Now"), (32.714286, "1 May 2026")):
        opened(tab, f"planning?release={release}", to_friday, criterion=FEW)
        assert tab.text("planning-release-reading") == words
