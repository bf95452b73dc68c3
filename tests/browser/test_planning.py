import pytest
from selenium.webdriver import ActionChains, Keys

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.what_if import SLIDER_NAMES, WhatIf
from dashboard.store import open_store
from srgm_core import planning
from tests.core.test_choices import SLOWING, with_backlog
from tests.dashboard.test_planning_page import BACKLOG, LATE

_CLICKS = "return dash_component_api.getLayout(arguments[0]).props.n_clicks"
_VALUE = "return dash_component_api.getLayout(arguments[0]).props.value"
_ANSWER_NOTHING = "window.fetch = () => new Promise(() => {})"


def opened(visitor, data, query="", **settings):
    project = open_store().create("Atlas", data, settings=settings)
    visitor.open(f"/projects/{project.id}/planning{query}")
    return project


def assert_shows_the_servers_figures(visitor, project):
    values = {
        name: visitor.driver.execute_script(_VALUE, f"planning-{name}") for name in SLIDER_NAMES
    }
    what_if, forecast = WhatIf.of(project, values), project_forecast(project)
    verdict = srgm.assess(forecast, what_if.criterion, what_if.plan)
    assert visitor.text("#planning-chance-value") == wording.chance(verdict.chance)
    assert visitor.text("#planning-outcome").endswith("enough") == (verdict.state == "ready")
    drawn = visitor.traces("planning-chance")
    assert drawn["Release"]["y"] == pytest.approx([verdict.chance], abs=2e-5)
    if project.data.calendar.start is None:
        curve = drawn["Chance of being ready"]
        expected = planning.chance_of_ready(forecast, what_if.criterion, what_if.plan, curve["x"])
        assert curve["y"] == pytest.approx(expected, abs=2e-5)
    return verdict


def test_the_browsers_figures_are_the_servers(visitor):
    criterion = {"defects": 20, "period": 4, "open_defects": 25}
    project = opened(visitor, with_backlog(), **BACKLOG | {"criterion": criterion})
    chances = set()
    for name, steps in zip(SLIDER_NAMES, (3, 2, 3, -4, -5), strict=True):
        visitor.nudge(f"planning-{name}", steps)
        chances.add(assert_shows_the_servers_figures(visitor, project).chance)
    assert len(chances) == 4

    # With the server silent, a slider still gives the right figures.
    before = visitor.text("#planning-limit-reading")
    visitor.driver.execute_script(_ANSWER_NOTHING)
    visitor.find("#planning-limit [role=slider]").send_keys(Keys.ARROW_LEFT * 6)
    expected = f"{int(before.split()[0]) - 6} in 4 weeks"
    visitor.sees(expected, "#planning-limit-reading")
    assert assert_shows_the_servers_figures(visitor, project).chance not in chances


@pytest.mark.sweep
def test_one_click_tries_each_choice_and_it_is_ready(visitor):
    project = opened(visitor, SLOWING, **LATE)
    visitor.find("#team-ask-testers").send_keys("4", Keys.ENTER)
    visitor.sees("tester", "#planning-answer")
    visitor.settle()
    for words in ("Add ", "Accept ", "Allow "):
        visitor.press(words)
        assert assert_shows_the_servers_figures(visitor, project).state == "ready"
    visitor.reload()
    assert assert_shows_the_servers_figures(visitor, project).state == "ready"
    visitor.press("Reset")
    assert visitor.text("#planning-release-reading") == "24 Apr 2026"


def test_a_target_is_picked_on_the_chart_and_kept_in_the_address(visitor):
    opened(visitor, SLOWING, **LATE, testers={"count": 4})
    opening = visitor.text("#control-answer")
    assert opening.startswith("To meet the conditions, add")
    plot = visitor.find("#control-chart .nsewdrag")
    visitor.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", plot)
    left = -plot.size["width"] // 8
    ActionChains(visitor.driver).move_to_element_with_offset(plot, left, 0).pause(
        0.3
    ).click().perform()
    visitor.until(lambda: "target=" in visitor.address)
    target, answer = visitor.text("#control-target-reading"), visitor.text("#control-answer")
    assert f"{target} defects" in answer != opening
    assert visitor.traces("control-chart")["Target"]["x"][1] == int(target)
    visitor.reload()
    assert visitor.text("#control-answer") == answer
    visitor.click("#control-follow")
    assert visitor.text("#control-answer") == opening
    visitor.nudge("planning-release", 1)
    visitor.until(lambda: visitor.text("#control-answer") != opening)


@pytest.mark.sweep
def test_a_holiday_and_a_scenario_are_added_and_removed(visitor):
    query = "?planning-calendar=open&planning-saved-scenarios=open"
    project = opened(visitor, with_backlog(), query, criterion=LATE["criterion"], plan={"time": 16})
    planned = visitor.text("#planning-chance-value")
    visitor.type("#calendar-from", "14")
    visitor.press("Add to the calendar")
    visitor.sees("A holiday in week 14")
    assert visitor.text("#planning-chance-value") != planned
    visitor.click("#calendar-entries button")
    visitor.sees(planned, "#planning-chance-value")
    assert open_store().get(project.id).settings.calendar.entries == ()

    visitor.type("#planning-scenario-name", "<b>As planned</b>")
    visitor.double_click("#planning-scenario-save")
    assert visitor.driver.execute_script(_CLICKS, "planning-scenario-save") == 1
    visitor.hold_and_drag("planning-release", 60)
    assert assert_shows_the_servers_figures(visitor, project).release > 16
    visitor.let_go()
    visitor.press("Show <b>As planned</b>")
    visitor.sees(planned, "#planning-chance-value")
    visitor.press("Remove")
    visitor.sees("None yet", "#planning-scenarios")

    before = visitor.find("#planning-adopt")
    before.send_keys(Keys.ENTER)
    visitor.until(lambda: visitor.find("#planning-adopt") != before, "the page was not redrawn")
    visitor.until(lambda: visitor.all("#planning-adopt:focus"), "the keyboard lost its place")
