from selenium.webdriver import ActionChains, Keys

import srgm_core as srgm
from dashboard import wording
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES

DATA = SAMPLES["xie_current"].data
_CLICKS = "return dash_component_api.getLayout(arguments[0]).props.n_clicks"


def test_from_a_criterion_to_a_saved_scenario(visitor):
    project, forecast = open_store().create("Atlas", DATA), srgm.forecast(DATA)
    criterion = srgm.Criterion(defects=5, period=4)

    def chance(**plan):
        return wording.chance(srgm.assess(forecast, criterion, srgm.Plan(**plan)).chance)

    visitor.open(f"/projects/{project.id}")
    visitor.type("#readiness-limit", "5")
    visitor.sees("at most 5 defects")
    visitor.sees(chance(), "#readiness-chance-value")
    visitor.sees("past forecasts")
    drawn = visitor.traces("readiness-fan")["Forecast"]
    assert drawn["y"][-1] == DATA.total + forecast.quantile(0.5, drawn["x"][-1])

    # Leaving at once must not lose what was typed.
    field, link = visitor.find("#readiness-release"), visitor.find("#nav-planning")
    ActionChains(visitor.driver, 0).click(field).send_keys("34").click(link).perform()
    visitor.sees("Meeting week 34 takes")
    visitor.settle()
    visitor.type("#planning-scenario-name", "<b>As planned</b>")
    visitor.double_click("#planning-scenario-save")
    assert visitor.driver.execute_script(_CLICKS, "planning-scenario-save") == 1
    visitor.hold_and_drag("planning-release", 60)
    dragged = float(visitor.text("#planning-release-reading").removeprefix("Week "))
    assert dragged > 34
    assert visitor.text("#planning-chance-value") == chance(release=dragged)
    visitor.let_go()
    visitor.nudge("planning-pace", 10)

    visitor.reload()
    assert visitor.text("#planning-chance-value") == chance(release=dragged, pace=1.5)
    visitor.press("Show <b>As planned</b>")
    visitor.sees(chance(release=34), "#planning-chance-value")
    visitor.press("Remove")
    visitor.sees("None yet", "#planning-scenarios")

    before = visitor.find("#planning-adopt")
    before.send_keys(Keys.ENTER)
    visitor.until(lambda: visitor.find("#planning-adopt") != before, "the page was not redrawn")
    visitor.until(lambda: visitor.all("#planning-adopt:focus"), "the keyboard lost its place")
