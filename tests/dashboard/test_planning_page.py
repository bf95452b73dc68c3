import re
from datetime import date
from urllib.parse import urlencode

import numpy as np
import pytest

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.choices import project_choices
from dashboard.analysis.planning.costs import cost_advice
from dashboard.analysis.planning.what_if import WhatIf, what_if_words
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.checklist import overall_row
from dashboard.store import open_store
from dashboard.store.settings import CriterionSetting
from srgm_core import Criterion, FailureData, Plan, planning
from tests.core.test_choices import COUNTS, LEVEL, SLOWING, with_backlog
from tests.dashboard.planning_page import XIE, chance, offered, opened, saved, slide

LIMIT = {"defects": 10, "period": 4}
LATE = {"criterion": LIMIT, "plan": {"date": "2026-04-24"}}
"""Four weeks after `SLOWING` ends, which is too soon for the limit."""
PLANNED = Plan(release=SLOWING.calendar.time_at(date(2026, 4, 24)))
BACKLOG = {"criterion": {"defects": 500, "period": 4, "open_defects": 12}, "plan": {"time": 15}}
PRICES = {"fix_in_test": 500, "fix_in_field": 5000, "testing": 1000}


@pytest.mark.parametrize(
    ("data", "settings", "kinds"),
    [
        (SLOWING, LATE, {"testers", "accept", "date"}),
        (SLOWING, LATE | {"testers": {"count": 3}}, {"testers", "accept", "date"}),
        (SLOWING, {"criterion": {"rate": 1.5, "period": 4}}, {"accept", "date"}),
        (with_backlog(), BACKLOG | {"testers": {"fixers": 3}}, {"fixing"}),
        (LEVEL, {"criterion": LIMIT, "process": "release-cycle"}, {"accept"}),
        (LEVEL, {"criterion": LIMIT, "process": "continuous"}, {"accept"}),
    ],
)
def test_each_offered_choice_can_be_tried_and_made_the_plan(tab, data, settings, kinds):
    opened(tab, "planning", data, **settings)
    buttons = offered(tab)
    assert kinds <= set(buttons)
    for values in buttons.values():
        project = opened(tab, "planning", data, **settings)
        stops = tab.props["planning-curves"]["data"]["stops"]
        assert all(value in stops[name] for name, value in values.items())
        assert not project_briefing(project).is_ready
        slide(tab, **values)
        tab.set("planning-adopt", 1, prop="n_clicks")
        assert project_briefing(saved(project)).is_ready
        assert project_choices(saved(project)).offers == ()


def test_the_team_is_asked_for_once_and_the_answer_is_in_people_and_days(tab):
    project = opened(tab, "planning", SLOWING, **LATE)
    assert "the testing" in tab.text("planning-answer") or "more testing" in tab.text()
    tab.set("team-ask-testers", 4)
    tab.open(f"/projects/{project.id}/planning")
    assert "team-ask-testers" not in tab.props
    people = round(4 * (offered(tab)["testers"]["pace"] - 1))
    assert tab.text("planning-answer").startswith(f"To ship on 24 Apr 2026: add {people} tester")
    assert "For the 20 working days left." in tab.text("planning-choices")
    assert tab.text("planning-pace-reading") == "4 (as now)"


def test_choices_that_cannot_work_say_why(tab):
    opened(tab, "planning", with_backlog(), **BACKLOG)
    assert "More testing does not close the open defects." in tab.text("planning-ruled-out")
    opened(tab, "planning", LEVEL, criterion=LIMIT, process="continuous")
    assert "Waiting does not help a live product." in tab.text("planning-ruled-out")
    assert "control-chart" not in tab.props
    assert tab.props["planning-curves"]["data"]["stops"]["pace"] == [1]


def test_a_limit_on_one_severity_asks_for_speed_and_not_for_people(tab):
    plain = with_backlog()
    found, fixed = ({"severity": {"Blocker": each}} for each in (plain.failures, plain.fixed))
    data = FailureData.from_counts(COUNTS, fixed=plain.fixed, groups=found, fixed_groups=fixed)
    opened(tab, "planning", data, criterion={"open_severities": {"Blocker": 12}}, plan={"time": 15})
    assert re.search(r"fix Blockers [\d.]+ times as fast", tab.text("planning-answer"))
    assert "team-ask-fixers" not in tab.props
    assert "between failures" not in tab.text()


def test_with_no_time_to_fix_the_answer_names_what_to_close(tab):
    data = with_backlog()
    criterion = {"defects": 10, "period": 4, "open_defects": data.open_count() - 3}
    opened(tab, "planning", data, criterion=criterion)
    assert re.match(r"To ship now: close 3 defects, and also accept", tab.text("planning-answer"))


def test_nothing_is_advised_from_a_suggested_limit(tab):
    opened(tab, "planning", LEVEL)
    assert offered(tab) == {}
    assert tab.props["planning-result"]["className"].endswith("tone-neutral")
    assert "Meets" not in str(tab.props["control-chart"]["figure"])
    slide(tab, limit=3)
    assert "then-accept" in offered(tab, "planning-advice")


def test_another_date_gets_its_own_choices_and_leaves_the_answer_alone(tab):
    opened(tab, "planning", SLOWING, **LATE)
    answer, sooner = tab.text("planning-answer"), PLANNED.release - 1
    slide(tab, release=sooner)
    values = offered(tab, "planning-advice")["then-testers"]
    needed = srgm.pace_needed(srgm.forecast(SLOWING), Criterion(**LIMIT), Plan(release=sooner))
    assert (values["release"], values["pace"]) == pytest.approx((sooner, needed))
    assert values["pace"] <= tab.props["planning-pace"]["max"]
    assert tab.text("planning-answer") == answer


@pytest.mark.parametrize(("data", "settings"), [(SLOWING, LATE), (with_backlog(), BACKLOG)])
def test_the_browser_is_sent_the_verdicts_chance_for_every_stop(tab, monkeypatch, data, settings):
    project = opened(tab, "planning", data, **settings)
    forecast = project_forecast(project)
    monkeypatch.setattr(srgm, "forecast", None)  # A slider never refits.
    slide(tab, pace=1.5)
    sent = tab.props["planning-curves"]["data"]
    at_rest = {name: sent["curves"][0][name] for name in ("pace", "fixing", "limit")}
    for name in at_rest:
        for stop in sent["stops"][name][::3]:
            values = at_rest | {name: stop}
            curve = next(c for c in sent["curves"] if values.items() <= c.items())
            what_if = WhatIf.of(project, values)
            expected = planning.chance_of_ready(
                forecast, what_if.criterion, what_if.plan, sent["stops"]["release"]
            )
            assert curve["chances"] == pytest.approx(expected, abs=1.1e-5)


def test_an_address_holds_a_what_if_for_the_report():
    project = open_store().create("Atlas", SLOWING, settings=LATE | {"testers": {"count": 4}})
    same = WhatIf.saved(project).values(SLOWING)
    assert what_if_words(project, WhatIf.of(project, same | {"pace": "x", "limit": "nan"})) is None
    what_if = WhatIf.of(project, {"release": "16.714286", "pace": "1.5", "limit": "0"})
    assert what_if_words(project, what_if) == (
        "release: 1 May 2026; testers: 6 (+2); defects after release: 0 in 4 weeks"
    )


@pytest.mark.parametrize("team", [{}, {"count": 4}])
def test_effort_control_opens_on_what_the_choice_asks_for(tab, team):
    project = opened(tab, "planning", SLOWING, **LATE, testers=team)
    [offer] = (each for each in project_choices(project).offers if each.kind == "testers")
    assert tab.text("control-answer") == f"To meet the conditions, {offer.title.lower()}."
    pace = offer.what_if.plan.pace
    found = SLOWING.total + srgm.forecast(SLOWING).quantile(0.5, PLANNED.release, pace=pace)
    assert tab.text("control-target-reading") == f"{found:.0f}"
    figure = tab.props["control-chart"]["figure"]
    traces = {trace["name"]: trace for trace in figure["data"]}
    [x], [y] = (traces["Meets the conditions"][axis] for axis in "xy")
    assert y == pytest.approx((pace - 1) * (4 if team else 20), rel=1e-5)
    assert y == pytest.approx(np.interp(x, traces["Likely"]["x"], traces["Likely"]["y"]), rel=1e-3)
    assert max(traces["50% range"]["y"]) <= figure["layout"]["yaxis"]["range"][1] * (1 + 1e-6)


def test_a_target_is_the_public_effort_control_in_people_hours_and_money(tab):
    data = FailureData.from_counts(COUNTS, effort=[40] * 12, unit="week", effort_unit="hour")
    forecast = srgm.forecast(data)
    target = data.total + int(forecast.quantile(0.5, 16, pace=1.5)) + 3
    query = urlencode({"release": 16, "pace": 1.5, "target": target})
    costs = PRICES | {"support": 26}
    opened(tab, f"planning?{query}", data, testers={"count": 10}, costs=costs)
    [hours] = srgm.effort_control(forecast, [target], 16, pace=1.5)["effort_additional"]
    people = wording.count(np.ceil(10 * hours / 160), "more tester")
    assert (
        tab.text("control-answer") == f"Reaching {target} defects by week 16 takes about {people}."
    )
    assert f"{float(f'{hours:.2g}'):g} hours" in tab.text("control-detail")
    assert f"a cost of {wording.money(wording.rough(1000 * hours / 40))}" in tab.text(
        "control-detail"
    )

    slide(tab, pace=4)
    [picked] = (t for t in tab.props["control-curve"]["data"]["targets"] if t["defects"] == target)
    assert "with no extra testing" in picked["answer"]


def test_costs_appear_only_once_given_and_can_be_removed(tab):
    project = opened(tab, "planning?planning-costs=open", SLOWING, **LATE)
    assert (tab.text("planning-cost-card"), cost_advice(project, WhatIf.saved(project))) == (
        "",
        None,
    )
    for name, amount in PRICES.items():
        assert saved(project).settings.costs is None
        tab.set(f"planning-{name}", amount)
        assert bool(tab.props["planning-testing"]["error"]) == (name != "testing")
    costs = srgm.Costs(**PRICES, support=26)
    total = planning.cost_curve(srgm.forecast(SLOWING), costs, PLANNED, PLANNED.release).total
    assert tab.text("planning-cost-value") == wording.money(wording.rough(total))
    assert (
        tab.text("planning-constraint") == cost_advice(saved(project), WhatIf.saved(project)).words
    )
    tab.set("planning-budget", 100)
    assert "No date meets both" in tab.text("planning-constraint")
    for name in PRICES:
        tab.set(f"planning-{name}", "")
    assert (saved(project).settings.costs, tab.text("planning-cost-card")) == (None, "")


def test_nothing_is_called_ready_while_a_limit_cannot_be_checked(tab):
    criterion = {"defects": 500, "period": 4, "open_severities": {"Blocker": 0}}
    opened(tab, "planning?planning-costs=open", SLOWING, criterion=criterion)
    for name, amount in PRICES.items():
        tab.set(f"planning-{name}", amount)
    [project] = open_store().projects()
    briefing, advice = project_briefing(project), cost_advice(project, WhatIf.saved(project))
    assert advice.words.startswith(f"{briefing.headline} Cost alone favours")
    assert (advice.best.date, advice.tone) == (None, "caution")
    assert overall_row(briefing).status == "unknown"


def test_scenarios_stand_side_by_side(tab):
    opened(tab, "planning?release=34&planning-saved-scenarios=open")
    for name, pace in (("As now", 1), ("Double", 2), ("Double", 3)):
        slide(tab, pace=pace)
        tab.set("planning-scenario-name", name)
        tab.set("planning-scenario-save", 1, prop="n_clicks")
    assert "already a scenario" in tab.notifications[0]
    chances = " ".join(chance(XIE, None, Plan(release=34, pace=pace)) for pace in (1, 2))
    assert f"Chance of being ready {chances}" in tab.text("planning-scenarios")
    assert "cost" not in tab.text("planning-scenarios")
    assert offered(tab, "planning-scenarios")["scenario-1"]["pace"] == 2


def test_making_a_plan_keeps_a_condition_that_the_data_cannot_check(tab):
    project = opened(
        tab, "planning?limit=12", criterion=LIMIT | {"open_severities": {"Blocker": 0}}
    )
    tab.set("planning-adopt", 1, prop="n_clicks")
    criterion = saved(project).settings.criterion
    assert (criterion.defects, criterion.open_severities) == (12, {"Blocker": 0})


@pytest.mark.parametrize("page", ["readiness", "planning"])
def test_both_pages_warn_of_a_recent_change_old_data_and_a_limit_left_out(tab, page):
    found = [40, 36, 33, 29, 27, 24, 22, 19, 18, 16, 14, 13, 45, 38, 33]
    data = FailureData.from_counts(found, unit="week", start=date(2020, 1, 6))
    criterion = Criterion(defects=500, period=4, severities={"Critical": 0})
    opened(tab, page, data, criterion=CriterionSetting.of(data, criterion))
    assert "changed after 29 Mar 2020" in tab.text()
    assert "weeks ago, and “now” means then" in tab.text()
    assert "leaves out your limit on Critical" in tab.text()
    tab.open("/")
    assert "Not checked" in tab.text()


def test_too_little_data_gets_no_odds(tab):
    opened(tab, "planning", FailureData.from_counts([1, 0], unit="week"), criterion=LIMIT)
    assert tab.text("planning-answer").startswith("Cannot tell yet: 1 defect")
    assert "%" not in tab.text()


def test_a_shipped_release_has_nothing_to_plan(tab):
    opened(tab, "planning", SLOWING.with_release(10), **LATE)
    assert "This release has shipped" in tab.text()
    assert tab.ids_of("Slider") == []


def test_a_later_date_gives_the_wait_until_sign_off_beside_the_one_to_promise(tab):
    data = FailureData.from_counts(XIE.failures[:18], unit="week")
    verdict = srgm.assess(srgm.forecast(data), Criterion(defects=16, period=4))
    likely, safe = round(verdict.sign_off), round(verdict.assured)
    opened(tab, "planning", data, criterion={"defects": 16, "period": 4})
    assert (
        f"Allow {likely - 18} more weeks, or {safe - 18} to be safe "
        f"Week {likely} is the likely sign-off. Week {safe} can be promised today, at 90%."
    ) in tab.text("planning-choices")
    assert tab.text("control-answer") == f"To be safe, allow {safe - 18} more weeks."


def test_half_of_a_working_pair_is_not_said_to_be_of_no_use():
    settings = {"criterion": LIMIT | {"open_defects": 12}, "plan": {"time": 15}}
    project = open_store().create("Atlas", with_backlog(), settings=settings)
    choices = project_choices(project)
    assert "accept-and-fixing" in [offer.kind for offer in choices.offers]
    assert not {"Accept more defects", "Add fixing"} & {each.name for each in choices.ruled_out}


def test_what_the_headline_advises_is_not_said_to_be_of_no_use():
    settings = {"criterion": {"defects": 2, "period": 4, "open_defects": 0}}
    choices = project_choices(open_store().create("Atlas", with_backlog(), settings=settings))
    assert re.match(r"To ship now: close \d+ defects, and also accept", choices.headline)
    assert not {"Accept more defects", "Add fixing"} & {each.name for each in choices.ruled_out}


def test_a_what_if_on_the_likely_sign_off_explains_its_low_chance(tab):
    data = FailureData.from_counts(XIE.failures[:18], unit="week")
    verdict = srgm.assess(srgm.forecast(data), Criterion(defects=16, period=4))
    opened(tab, "planning", data, criterion={"defects": 16, "period": 4})
    slide(tab, release=verdict.sign_off - 1)
    assert "To be ready:" in tab.text()
    slide(tab, release=verdict.sign_off)
    assert "Sign-off is likely by then, as more data comes in." in tab.text()


def test_the_release_slider_stops_at_each_of_the_coming_weeks_however_far_it_runs(tab):
    opened(tab, "planning", criterion=LIMIT, plan={"time": XIE.end + 80})
    stops = tab.props["planning-curves"]["data"]["stops"]["release"]
    assert stops[:13] == [XIE.end + weeks for weeks in range(13)]


def test_costs_support_and_fixes_say_nothing_of_readiness_on_a_suggested_limit(tab):
    query = "planning-after-release=open&planning-fixes=open&fixes-failing=30"
    opened(tab, f"planning?{query}", SLOWING, costs=PRICES | {"support": 26})
    assert tab.text("planning-constraint").startswith("Cost alone favours")
    assert re.match(r"If 30% of fixes fail, expect \d+ defects", tab.text("fixes-result"))
    for section in ("planning-cost-card", "fixes-result", "support-result"):
        assert "ready" not in tab.text(section)
