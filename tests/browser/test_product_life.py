"""One product, from its first export through a weekly update and shipping to its next release."""

import pytest

from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import open_store
from tests.dashboard.jira_export import SHIP_DATES, jira_export

_SET_VALUE = """
const [field, value] = arguments;
Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, value);
field.dispatchEvent(new Event("input", {bubbles: true}));
"""


def pick_date(visitor, selector, day):
    """What typing into a date field does depends on the browser's locale."""
    visitor.driver.execute_script(_SET_VALUE, visitor.find(selector), day.isoformat())
    visitor.settle()


def upload_export(visitor, folder, weeks):
    file = folder / "shop.csv"
    file.write_bytes(jira_export(weeks))
    visitor.upload(file)


def release(version):
    return next(each for each in open_store().projects() if each.name == f"Shop {version}")


@pytest.mark.sweep
def test_a_product_from_its_first_export_to_its_next_release(visitor, tmp_path):
    visitor.open("/")
    visitor.press("Upload your defect counts")
    upload_export(visitor, tmp_path, weeks=34)
    visitor.sees("When did the earlier releases ship?")
    visitor.sees("only a rule of thumb")  # A guessed ship date is not used until it is confirmed.
    for version in ("1.0", "1.1"):
        pick_date(visitor, f'input[id*="setup-shipped"][id*="{version}"]', SHIP_DATES[version])
    pick_date(visitor, "#setup-planned", SHIP_DATES["1.2"])
    visitor.press("The guessed dates are right")
    visitor.sees("your last 2 releases had")
    suggested = int(visitor.find("#setup-limit").get_attribute("value"))
    visitor.press("Too many defects afterwards")
    visitor.press("See the verdict")
    visitor.sees("Mark as shipped")
    current = release("1.2")
    first = project_briefing(current)
    visitor.sees(first.headline)
    conditions = current.settings.criterion
    assert (conditions.defects, conditions.open_severities) == (suggested, {"Blocker": 0})
    assert [each.settings.shipped.date for each in open_store().earlier(current)] == [
        SHIP_DATES["1.0"],
        SHIP_DATES["1.1"],
    ]

    visitor.click("#nav-upload")
    upload_export(visitor, tmp_path, weeks=36)
    visitor.sees("2 new weeks")
    visitor.press("Save")
    visitor.sees(f"“{first.label}”")
    visitor.click("#nav-readiness")
    visitor.sees(project_briefing(release("1.2")).headline)
    assert open_store().verdicts(current.id)[0].headline == first.headline

    visitor.reload()  # Clears the passing messages, which could cover what is clicked next.
    visitor.press("Mark as shipped")
    visitor.press("It shipped then")
    visitor.sees("Start the next release")
    shipped = release("1.2").settings.shipped
    assert shipped.date == SHIP_DATES["1.2"]
    visitor.press("Start the next release")
    visitor.press("Start it")
    visitor.sees("Bring the first defects of Shop 1.3")

    upload_export(visitor, tmp_path, weeks=42)
    visitor.sees("Saving also updates Shop 1.2")
    visitor.press("Save")
    visitor.press("See the verdict")
    following = release("1.3")
    visitor.sees(project_briefing(following).headline)
    assert following.settings.criterion == conditions
    assert release("1.2").settings.shipped == shipped
    assert len(open_store().earlier(following)) == 3

    visitor.click("#nav-projects")
    visitor.sees("Shipped 12 Sep 2025")
    visitor.press("Shop 1.2")
    visitor.sees("Against that day")
