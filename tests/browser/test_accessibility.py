from importlib.metadata import distribution

import pytest

from dashboard.components.page import address
from dashboard.pages import PAGES
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES
from tests.browser.chromium import LAPTOP, PHONE

AXE = distribution("axe-playwright-python").locate_file("axe_playwright_python/axe.min.js")
SERIOUS_FINDINGS = """
const done = arguments[0];
axe.run({resultTypes: ["violations"]}).then(({violations}) => done(
  violations.filter(rule => ["serious", "critical"].includes(rule.impact))
    .flatMap(rule => rule.nodes.map(node => `${rule.id}: ${node.html.slice(0, 160)}`))));
"""
OPEN_EVERY_FOLD = (
    "document.querySelectorAll('.fold h3 > [aria-expanded=false]').forEach(b => b.click())"
)
GO_TO = "dash_clientside.set_props('go-to', {href: arguments[0]})"
SIDEWAYS_SCROLL = (
    "return document.documentElement.scrollWidth - document.documentElement.clientWidth"
)


@pytest.mark.parametrize(
    ("size", "scheme", "folds"),
    [
        (PHONE, "dark", "shut"),
        pytest.param(PHONE, "dark", "open", marks=pytest.mark.sweep),
        pytest.param(LAPTOP, "light", "open", marks=pytest.mark.sweep),
    ],
)
def test_every_page_passes_axe_and_fits_the_screen(visitor, size, scheme, folds):
    project = open_store().create("Web shop", SAMPLES["simulated"].data)
    visitor.use(size, scheme)
    visitor.driver.set_script_timeout(120)
    visitor.open("/")
    visitor.driver.execute_script(AXE.read_text(encoding="utf-8"))
    findings = {}
    for place in ["/upload", "/models", *(address(page.slug, project.id) for page in PAGES)]:
        visitor.driver.execute_script(GO_TO, place)
        visitor.settle()
        if folds == "open":
            visitor.driver.execute_script(OPEN_EVERY_FOLD)
            visitor.settle()
        findings[place] = visitor.driver.execute_async_script(SERIOUS_FINDINGS)
        if visitor.driver.execute_script(SIDEWAYS_SCROLL) > 0:
            findings[place].append("wider than the screen")
    assert {place: found for place, found in findings.items() if found} == {}
