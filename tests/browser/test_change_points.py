"""Moving change points and the effort-control target, and a search in the background."""

import numpy as np
import pytest
from selenium.webdriver import ActionChains

import srgm_core as srgm
from dashboard.components.page import address
from dashboard.store import open_store
from srgm_core import FailureData
from tests.dashboard.test_change_points import JUMP


def drag_the_line(visitor, weeks):
    plot = visitor.find("#changes-chart .js-plotly-plot")
    a_week = "const {xaxis} = arguments[0]._fullLayout; return xaxis.l2p(1) - xaxis.l2p(0)"
    pixels = round(weeks * visitor.driver.execute_script(a_week, plot))
    line = visitor.find("#changes-chart .shapelayer [drag-helper] path")
    steps = ActionChains(visitor.driver, 30).click_and_hold(line)
    steps.move_by_offset(pixels // 2, 0).move_by_offset(pixels // 2, 0).release().perform()
    visitor.settle()


@pytest.mark.sweep
def test_from_a_change_point_to_the_effort_for_a_target(visitor):
    visitor.open(address("change-points", open_store().create("Jump", JUMP).id))
    visitor.sees("after week 7 gained", within="#changes-answer")
    drag_the_line(visitor, 3)
    visitor.sees("after week 10,", within="#changes-sentence")
    visitor.nudge("changes-point-1", -2)
    visitor.sees(f"{srgm.fit(JUMP, change_points=[8]).aic:.1f}", within="#changes-comparison")
    visitor.press("Add a point")
    visitor.until(lambda: "points=8,12" in visitor.address)
    visitor.reload()
    visitor.sees("after week 12,", within="#changes-sentence")
    visitor.press("Remove point 2")
    visitor.nudge("changes-point-1", -1)

    visitor.type("#changes-event-name", "Automation added")
    visitor.type("#changes-event-when", "7")
    visitor.press("Add and test")
    visitor.sees("Made a difference", within="#changes-event-list")
    visitor.click("[aria-label='Remove Automation added']")
    assert not visitor.find("#changes-event-list").text

    visitor.click("#changes-clock")
    visitor.press("Testing effort")
    visitor.sees("Detection per hour sped up", within="#changes-answer")

    visitor.press("Try this curve in planning")
    visitor.sees("This model alone", within="#changes-pin-preview")
    visitor.press("Pin it for the whole project")
    visitor.sees("on testing effort, with a change after week 7")
    assert visitor.traces("control-chart")


def test_a_long_search_can_be_cancelled_and_run_again(visitor):
    data = FailureData.from_counts(np.repeat([9, 30], [25, 40]) + np.arange(65) % 3, unit="day")
    page = address("change-points", open_store().create("Long", data).id)
    # The slowest curve, so that the search is still running when Cancel is pressed.
    visitor.driver.get(f"{visitor.origin}{page}?model=pham-zhang")
    visitor.until(lambda: int(visitor.find("[role=progressbar]").get_attribute("aria-valuenow")))
    visitor.find("#changes-cancel").click()
    visitor.sees("The search was stopped")
    visitor.find("#changes-search").click()
    visitor.sees("Looking for changes")
    visitor.find("#changes-cancel").click()
    visitor.sees("The search was stopped")

    visitor.open(page)
    visitor.sees("after day 25 gained", within="#changes-answer")
    visitor.sees("after day 25,", within="#changes-sentence")
    assert "A change" in visitor.traces("changes-evidence-chart")
