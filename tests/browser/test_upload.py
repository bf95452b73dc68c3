from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys

import srgm_core as srgm
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import open_store

INPUTS = Path(__file__).parents[1] / "inputs"


def only_project():
    [project] = open_store().projects()
    return project


def type_keys(visitor, *keys):
    visitor.until(lambda: visitor.driver.switch_to.active_element.tag_name == "input")
    ActionChains(visitor.driver).send_keys(*keys).perform()
    visitor.settle()


def test_the_headline_comes_before_the_place_to_drop_a_file(visitor):
    visitor.open("/upload")
    assert visitor.top(".headline") < visitor.top("#upload-drop")


@pytest.mark.sweep
def test_an_export_is_filtered_and_next_weeks_is_read_the_same_way(visitor, tmp_path, home):
    visitor.open("/upload")
    visitor.upload(INPUTS / "jira.csv")
    visitor.sees('Read 8 weeks, 31 defects, by column "Created".')
    visitor.sees(
        "37 issues: 31 defects counted, 4 other types and 2 duplicate or invalid left out."
    )
    assert visitor.address == f"/projects/{only_project().id}/upload"
    assert visitor.traces("upload-chart")["Found"]["y"] == [4, 9, 7, 0, 5, 3, 2, 1]

    visitor.reload()
    visitor.press("Change how the file is read")
    visitor.press("Severities")
    visitor.press("High")
    high = srgm.read(INPUTS / "jira.csv", severity="High")
    visitor.sees(f"from 31 to {high.total} defects")
    visitor.reload()
    visitor.sees("Nothing is saved yet.")
    assert only_project().version == 1
    visitor.press("Save")
    visitor.sees("It was")
    assert only_project().data == high

    newer = tmp_path / "newer.csv"
    header, rest = (INPUTS / "jira.csv").read_text().split("\n", 1)
    added = "Secret title,APP-38,Bug,Open,High,,01/Apr/26 9:00 AM,01/Apr/26 9:00 AM,,,,"
    newer.write_text("\n".join([header, added, rest]))
    visitor.upload(newer)
    visitor.sees("1 new week and 1 changed")
    visitor.sees("Your choices from last time were used.")
    visitor.press("Save")
    visitor.sees(project_briefing(only_project()).headline)
    assert only_project().data.total == high.total + 1
    files = (file for file in home.rglob("*") if file.is_file())
    assert not any(b"Secret title" in file.read_bytes() for file in files)

    visitor.upload(INPUTS / "bad_negative.csv")
    visitor.sees('Row 8, column "Defects": "-4" is below zero.')
    visitor.press("Dismiss")
    visitor.click("[aria-label='Restore version 1']")
    visitor.sees("4 (a copy of 1)")
    assert only_project().data.total == 31


@pytest.mark.sweep
def test_a_question_is_answered_then_a_week_is_typed_and_a_rival_edit_conflicts(visitor):
    visitor.open("/upload")
    visitor.type("#upload-text", "Week,Defects\n1,9\n2,7\n3,\n4,3\n5,2")
    visitor.press("Read these cells")
    visitor.reload()
    visitor.sees("there is no count for Week 3")
    assert open_store().projects() == []
    visitor.press("Tested, and nothing was found")
    visitor.sees("Read 5 weeks, 21 defects")

    visitor.press("Add the next week")
    type_keys(visitor, "4", Keys.ENTER)
    visitor.reload()
    visitor.sees("1 new week: from 21 to 25 defects.")
    visitor.press("Save the changes")
    visitor.sees("It was")
    project = only_project()
    assert project.data.failures.tolist() == [9, 7, 0, 3, 2, 4]

    visitor.press("Add the next week")
    type_keys(visitor, "1", Keys.ENTER)
    theirs = open_store().save_data(project.id, project.data.until(4), {}, project.version)
    visitor.press("Save the changes")
    visitor.sees("Someone else saved newer data", within="body")
    assert only_project() == theirs


def test_a_file_larger_than_the_tabs_storage_survives_a_reload(visitor, tmp_path):
    large, story = tmp_path / "large.csv", "Press Pay and wait. " * 2000
    rows = (f"{n},0{n % 9 + 1}/02/2026,{story}" for n in range(150))
    large.write_text("\n".join(["ID,Created,Description", *rows]))
    visitor.open("/upload")
    visitor.upload(large)
    visitor.sees("is the day or the month first")
    visitor.until(lambda: visitor.driver.execute_script("return sessionStorage['srgm-upload-new']"))
    visitor.reload()
    visitor.sees("is the day or the month first")


@pytest.mark.sweep
def test_a_guess_is_confirmed_from_small_charts_with_or_without_the_file(visitor):
    visitor.open("/upload")
    visitor.upload(INPUTS / "never_falls.csv")
    visitor.sees("Which reading is right?")
    assert visitor.traces("upload-reading-0")["Found"]["y"][:3] == [4, 5, 6]
    assert visitor.traces("upload-reading-1")["Found"]["y"][:3] == [4, 9, 15]
    visitor.press("Running totals")
    visitor.until(lambda: only_project().reading["options"] == {"confirm": ["running-total"]})
    assert only_project().data.total == 28

    visitor.upload(INPUTS / "two_projects.csv")
    visitor.press("Only alpha")
    visitor.sees("Nothing is saved yet.")
    visitor.press("Save")
    visitor.until(lambda: only_project().data.total == 6)

    reading = srgm.examine(INPUTS / "never_falls.csv")
    other = open_store().create("Stored", reading.data, reading.to_dict())
    visitor.open(f"/projects/{other.id}/upload")
    visitor.press("An amount for each period")
    visitor.sees("Read 10 weeks, 209 defects")
    assert open_store().get(other.id).reading["warnings"] == []
