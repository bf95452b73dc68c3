"""A user's actions in the browser. Each one waits until the page has stopped changing."""

import base64
from pathlib import Path

from selenium.common.exceptions import (
    JavascriptException,
    StaleElementReferenceException,
    TimeoutException,
)
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

from tests.browser.chromium import LAPTOP

# This only ends a test that would hang, so it is generous for a slow machine.
_TIMEOUT_SECONDS = 90
_POLL_SECONDS = 0.05
# A little longer than assets/routing.js waits before it writes the address.
_QUIET_MS = 130
# Waiting inside the page costs far less than asking it repeatedly through the driver.
_WAIT_UNTIL_QUIET = """
const [quietMs, done] = arguments;
function isBusy() {
  const state = window.store?.getState();
  if (!state || !document.querySelector("#page h1")) return true;
  const { stored, completed, ...queues } = state.callbacks;
  const undrawn = chart => !chart.querySelector(".main-svg") && chart.offsetParent;
  return Object.values(queues).some(queue => queue.length)
    || document.querySelector(".chart .dash-graph--pending, #planning-result[aria-busy=true]")
    || [...document.querySelectorAll(".chart")].some(undrawn);
}
// Counting checks, not time, keeps one long task of the page's from passing for a quiet spell.
const CHECKS = 8;
(function check(left) {
  if (isBusy()) setTimeout(check, quietMs / CHECKS, CHECKS);
  else if (left) setTimeout(check, quietMs / CHECKS, left - 1);
  else done(true);
})(CHECKS);
"""
# Selenium takes a third of a second to read a page's visible text, so it is given only these.
_SMALLEST_ELEMENTS_WITH = """
const [words, within] = arguments;
const squeezed = text => (text ?? "").replace(/\\s/g, "");
const hasWords = element => squeezed(element?.innerText).includes(squeezed(words));
function smallest(element) {
  const children = [...element.children].filter(each => each.checkVisibility() && hasWords(each));
  return children.length ? children.flatMap(smallest) : [element];
}
return [document.querySelector(within)].filter(hasWords).flatMap(smallest);
"""


class Visitor:
    """Drives the dashboard at `origin` through a Selenium driver. Selectors are CSS."""

    def __init__(self, driver, origin):
        self.driver, self.origin = driver, origin
        driver.set_script_timeout(_TIMEOUT_SECONDS)
        self.use(LAPTOP)

    def use(self, size, scheme="light"):
        """Set the window's width and height, and the "light" or "dark" colour scheme."""
        width, height = size
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def open(self, address):
        """Load an address, such as "/upload"."""
        self.driver.get(self.origin + address)
        self.settle()

    def reload(self):
        self.driver.refresh()
        self.settle()

    @property
    def address(self):
        """What the address bar shows, without the origin."""
        return self.driver.current_url.removeprefix(self.origin)

    def until(self, condition, what=""):
        """Return the first true result of `condition()`. `what` is the message on a timeout."""
        stale = [StaleElementReferenceException]
        wait = WebDriverWait(self.driver, _TIMEOUT_SECONDS, _POLL_SECONDS, ignored_exceptions=stale)
        return wait.until(lambda _: condition(), what)

    def settle(self):
        """Wait until no callback is running and every chart is drawn."""

        def is_quiet():
            try:
                return self.driver.execute_async_script(_WAIT_UNTIL_QUIET, _QUIET_MS)
            except (JavascriptException, TimeoutException):
                return False  # The browser may have loaded another page during the wait.

        self.until(is_quiet, "the page never settled")

    def all(self, selector):
        """The elements that match now, with no wait."""
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        """The first element that matches, once there is one."""
        return self.until(lambda: self.all(selector), f"nothing matches {selector}")[0]

    def text(self, selector="#page"):
        return self.find(selector).text

    def top(self, selector):
        """How far down the page an element starts, in pixels."""
        return self.find(selector).rect["y"]

    def sees(self, words, within="#page"):
        """Wait for `words` to be shown, and fail if they never are."""

        def is_shown():
            elements = self.driver.execute_script(_SMALLEST_ELEMENTS_WITH, words, within)
            return any(words in element.text for element in elements)

        try:
            self.until(is_shown)
        except TimeoutException:
            raise AssertionError(f"{words!r} is not in {self.text(within)!r}") from None

    def click(self, selector):
        self._click(self.find(selector))

    def press(self, words):
        """Click the visible button, link, label or option that starts with `words`."""
        kinds = "self::button or self::a or self::label or @role='option' or @role='menuitem'"
        path = f'//*[{kinds}][starts-with(normalize-space(), "{words}")]'

        def visible():
            return [e for e in self.driver.find_elements(By.XPATH, path) if e.is_displayed()]

        self._click(self.until(visible, f"nothing to press says {words!r}")[0])

    def double_click(self, selector):
        ActionChains(self.driver).double_click(self._centred(self.find(selector))).perform()
        self.settle()

    def type(self, selector, text):
        """Replace a field's text, and leave the field."""
        field = self.find(selector)
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text or Keys.DELETE, Keys.TAB)
        self.settle()

    def upload(self, path):
        self.find("input[type=file]").send_keys(str(path))
        self.settle()

    def nudge(self, slider_id, steps):
        """Move a slider by keyboard."""
        key = Keys.ARROW_RIGHT if steps > 0 else Keys.ARROW_LEFT
        self.find(f"#{slider_id} [role=slider]").send_keys(key * abs(steps))
        self.settle()

    def hold_and_drag(self, slider_id, pixels):
        """Drag a slider and keep hold of it, until `let_go`."""
        thumb = self._centred(self.find(f"#{slider_id} [role=slider]"))
        ActionChains(self.driver, 50).click_and_hold(thumb).move_by_offset(pixels, 0).perform()
        self.settle()

    def let_go(self):
        ActionChains(self.driver).release().perform()
        self.settle()

    def traces(self, chart_id):
        """What a chart has drawn, by trace name."""
        plot = self.find(f"#{chart_id} .js-plotly-plot")
        drawn = self.driver.execute_script("return arguments[0].data", plot)
        return {trace.get("name"): trace for trace in drawn}

    def console_errors(self):
        """The console's errors since this was last called."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def screenshot(self, path, whole_page=True):
        """Save a PNG of the whole page, or of the part that is in the window."""
        height = "document.documentElement.scrollHeight" if whole_page else "innerHeight"
        width, height = self.driver.execute_script(f"return [innerWidth, {height}]")
        clip = {"x": 0, "y": 0, "width": width, "height": height, "scale": 1}
        request = {"clip": clip, "captureBeyondViewport": whole_page}
        picture = self.driver.execute_cdp_cmd("Page.captureScreenshot", request)["data"]
        Path(path).write_bytes(base64.b64decode(picture))

    def _centred(self, element):
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        return element

    def _click(self, element):
        self._centred(element).click()
        self.settle()
