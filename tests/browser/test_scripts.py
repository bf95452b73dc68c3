"""The scripts in `assets/`. These fail if Dash changes a hook or a component that they use."""

import time

import flask
import pytest
from selenium.webdriver import ActionChains

from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES

DATA = SAMPLES["xie_current"].data
UPDATE = "_dash-update-component"
# The card is marked busy as a slider moves, which is before Dash gets the new figure.
RECORD_RELEASE_DRAWN = """
const plot = document.querySelector("#planning-chance .js-plotly-plot");
new MutationObserver(() => (window.releaseDrawn ??= plot.data.at(-1).x[0]))
  .observe(document.getElementById("planning-result"), {attributeFilter: ["aria-busy"]});
"""


@pytest.fixture
def before_each_callback(app):
    """A list of functions that the server runs on each callback's request, before answering it."""
    steps = []

    def run_steps():
        if flask.request.path.endswith(UPDATE):
            for step in steps:
                step(flask.request.json)

    app.server.before_request_funcs[None].append(run_steps)
    return steps


def test_a_legend_hides_a_trace_and_a_slider_keeps_it_hidden(visitor):
    visitor.open(f"/projects/{open_store().create('Atlas', DATA).id}/models")
    entry = visitor.all("#models-chart .legend .traces")[-1]
    name = entry.text
    ActionChains(visitor.driver).click(entry).perform()
    visitor.until(lambda: visitor.traces("models-chart")[name].get("visible") == "legendonly")
    visitor.nudge("models-rows", -1)
    traces = visitor.traces("models-chart")
    assert [each for each in traces if traces[each].get("visible") == "legendonly"] == [name]
    visitor.until(lambda: "rows=" in visitor.address)
    thumb = visitor.find("#models-rows [role=slider]")
    visitor.until(lambda: thumb.get_attribute("aria-valuetext") == "week 27")


def test_a_planning_slider_redraws_its_chart_before_dash_is_told(visitor):
    project = open_store().create(
        "Atlas", DATA, settings={"criterion": {"defects": 10, "period": 4}}
    )
    visitor.open(f"/projects/{project.id}/planning")
    [before] = visitor.traces("planning-chance")["Release"]["x"]
    visitor.driver.execute_script(RECORD_RELEASE_DRAWN)
    visitor.nudge("planning-release", 1)
    assert visitor.driver.execute_script("return releaseDrawn") == before + 1


def test_the_next_page_waits_for_a_slow_save_of_what_was_typed(visitor, before_each_callback):
    visitor.open(f"/projects/{open_store().create('Atlas', DATA).id}")
    visitor.press("Edit conditions")
    order = []

    def save_slowly(request):
        if "readiness-release.value" in request["changedPropIds"]:
            time.sleep(1)
            order.append("save")
        elif "route.data" in request["changedPropIds"]:
            order.append("next page")

    before_each_callback.append(save_slowly)
    field, link = visitor.find("#readiness-release"), visitor.find("#nav-planning")
    ActionChains(visitor.driver, 0).click(field).send_keys("34").click(link).perform()
    visitor.until(lambda: "next page" in order)
    assert order == ["save", "next page"]
    visitor.settle()


@pytest.mark.parametrize(
    ("status", "message"), [(500, "could not do that"), (502, "not answering"), (413, "A proxy")]
)
def test_a_refused_request_is_reported(visitor, before_each_callback, status, message):
    visitor.open("/")
    before_each_callback.append(lambda _: flask.abort(status))
    visitor.find("#nav-upload").click()
    visitor.sees(message, "body")
    visitor.until(visitor.console_errors)
    visitor.settle()
    visitor.console_errors()  # Reading the log empties it, so the fixture finds none.


def test_a_lost_connection_is_reported(visitor):
    visitor.open("/")
    visitor.driver.execute_cdp_cmd("Network.enable", {})
    visitor.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": [f"*{UPDATE}*"]})
    visitor.find("#nav-upload").click()
    visitor.sees("not answering", "body")
    visitor.until(visitor.console_errors)
    visitor.settle()
    visitor.console_errors()  # Reading the log empties it, so the fixture finds none.
