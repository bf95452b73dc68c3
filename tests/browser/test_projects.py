import base64
import re

import pytest
from selenium.webdriver import Keys

from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import open_store

NAME = '=1+1 <img src=x onerror="alert(1)"> </script>'


def downloaded(visitor, folder, pattern):
    return visitor.until(lambda: next(folder.glob(pattern), None), f"no {pattern} arrived")


@pytest.mark.sweep
def test_a_project_from_sample_to_report(visitor, downloads):
    store = open_store()
    visitor.open("/")
    visitor.sees("Is your software ready to ship?")
    visitor.press("Telecom system, current release")
    project, earlier = store.projects()
    visitor.sees(project_briefing(project).headline)

    visitor.click("#nav-projects")
    visitor.sees("of the 2 releases")
    visitor.click(f'[aria-label="Manage {project.name}"]')
    visitor.sees(earlier.name, within="[role=dialog]")
    visitor.type("#projects-name", NAME)
    visitor.find("#projects-earlier").send_keys(Keys.BACKSPACE, Keys.TAB)
    visitor.press("Save")
    visitor.sees(NAME)
    assert store.earlier(store.get(project.id)) == ()
    visitor.press("Download CSV")
    assert "\n\"'=1+1 <img" in downloaded(visitor, downloads, "projects.csv").read_text("utf-8")

    visitor.click('[aria-label^="Manage ="]')
    visitor.press("Export project")
    exported = downloaded(visitor, downloads, "*.srgm.json")
    visitor.press("Delete")
    assert store.projects() == [earlier]
    visitor.press("Undo")
    visitor.sees("of the 2 releases")
    visitor.upload(exported)
    visitor.sees(f"{NAME} (imported)")

    visitor.reload()  # Clears the passing messages, which could cover what is clicked next.
    visitor.press("=1+1")
    answer = visitor.text(".headline h2")
    visitor.press("Download report")
    visitor.driver.get(downloaded(visitor, downloads, "*-report.html").as_uri())
    assert visitor.text("h1").startswith(NAME)
    assert visitor.text("#headline") == answer
    assert visitor.driver.execute_script("return performance.getEntriesByType('resource')") == []
    printed = base64.b64decode(visitor.driver.print_page())
    assert len(re.findall(rb"/Type /Page\b", printed)) <= 2
