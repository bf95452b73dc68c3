from dashboard.analysis.projects.samples import project_for
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES

IN_SIGHT = """
const {top, bottom} = document.querySelector(arguments[0]).getBoundingClientRect();
return top >= 0 && bottom <= innerHeight;
"""
WORDS_OUTSIDE_CHARTS = """
let text = document.getElementById("page").innerText;
for (const chart of document.querySelectorAll(".chart")) text = text.replace(chart.innerText, " ");
return text.split(/\\s+/).filter(word => /\\w/.test(word));
"""
# For the fullest briefing: one with earlier releases, a history of verdicts and a warning.
MOST_WORDS = 160
JARGON = {"quantile", "criterion", "dispersion", "mtbf", "aic", "median", "odds", "confidence"}


def test_the_briefing_is_short_and_its_form_opens_beside_it(visitor):
    project = project_for(SAMPLES["simulated_product"])
    visitor.open(f"/projects/{project.id}")
    words = visitor.driver.execute_script(WORDS_OUTSIDE_CHARTS)
    assert len(words) <= MOST_WORDS
    assert not JARGON & {word.lower().strip(".,:") for word in words}

    visitor.press("Edit conditions")
    visitor.driver.execute_script("scrollTo(0, 0)")
    for part in (".headline", ".stats", ".checklist", "#readiness-changes", "#readiness-form"):
        assert visitor.driver.execute_script(IN_SIGHT, part), part
    visitor.type("input[aria-label='Major: open at release']", "1")
    visitor.sees("At most 1 open Major defect", ".checklist")
    project = open_store().get(project.id)
    assert project.settings.criterion.open_severities == {"Blocker": 0, "Major": 1}
    headline = project_briefing(project).headline
    assert visitor.text(".headline h2") == headline

    permissions = {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]}
    visitor.driver.execute_cdp_cmd("Browser.grantPermissions", permissions)
    visitor.press("Copy summary")
    copied = visitor.driver.execute_async_script(
        "navigator.clipboard.readText().then(arguments[0])"
    )
    assert copied.splitlines()[1].startswith(headline)
