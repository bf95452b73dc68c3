import base64
from datetime import date, timedelta

import pytest

import srgm_core as srgm
from dashboard.analysis.projects.weekly_update import create_project, update_project
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.config import ASSETS
from dashboard.figures import timeline
from dashboard.pages.upload import differences
from dashboard.store import open_store
from srgm_core import FailureData
from srgm_core.reading import changes_between, settle_guess
from tests.core.reading.files import INPUTS


def drop(tab, name):
    content = base64.b64encode((INPUTS / name).read_bytes()).decode()
    tab.set("upload-file", {"name": name, "base64": content}, prop="data")


@pytest.fixture
def project(tab):
    reading = srgm.examine(INPUTS / "weekly.csv")
    project = open_store().create("Shop", reading.data, reading.to_dict())
    tab.open(f"/projects/{project.id}/upload")
    return project


def test_a_clean_file_becomes_a_project_at_once(tab):
    tab.open("/upload")
    drop(tab, "weekly_effort.csv")
    [project] = open_store().projects()
    assert (project.name, project.data) == (
        "Weekly effort",
        srgm.read(INPUTS / "weekly_effort.csv"),
    )
    assert tab.props["go-to"]["href"] == f"/projects/{project.id}/upload"


@pytest.mark.parametrize(
    ("file", "name"),
    [("shop_week_15.csv", "Shop"), ("shop-2026-03-02.csv", "Shop"), ("week_15.csv", "Week 15")],
)
def test_a_project_is_not_named_after_one_week(tab, file, name):
    tab.open("/upload")
    tab.set("upload-file", {"name": file, "text": "Week,Defects\n1,9\n2,5\n3,2"}, prop="data")
    assert [project.name for project in open_store().projects()] == [name]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ({"name": "a.csv", "text": "Week,Defects\n1,3\n2,-4"}, '"-4" is below zero'),
        ({"name": "a.csv", "base64": ""}, "The file is empty"),
        ({"name": "a.csv", "size": 10**9}, "more than 50 MB"),
    ],
)
def test_a_failed_upload_leaves_the_project_as_it_was(tab, project, file, words):
    tab.set("upload-file", file, prop="data")
    assert words in tab.text()
    assert open_store().get(project.id) == project


def test_a_newer_file_shows_its_changes_before_it_is_saved(tab, project):
    newer = (INPUTS / "weekly.csv").read_text().replace("18,3", "18,5\n19,1")
    tab.set("upload-file", {"name": "a.csv", "text": newer}, prop="data")
    assert "1 new week and 1 changed: from 213 to 216 defects." in tab.text()
    assert "Week 19 New 1 Week 18 Changed 3 → 5" in tab.text()
    assert open_store().get(project.id).version == 1
    tab.set("upload-save", 1, prop="n_clicks")
    assert open_store().get(project.id).data.total == 216


def test_a_file_with_fewer_weeks_is_warned_of(tab, project):
    tab.set("upload-file", {"name": "a.csv", "text": "Week,Defects\n1,3"}, prop="data")
    assert "Saving replaces the data" in tab.text()


def test_saving_over_someone_elses_upload_conflicts(tab, project):
    drop(tab, "weekly_effort.csv")
    theirs = open_store().save_data(project.id, project.data.until(5), {}, project.version)
    tab.set("upload-save", 1, prop="n_clicks")
    assert "Someone else saved" in tab.notifications[0]
    assert open_store().get(project.id) == theirs


def test_typed_rows_become_a_project(tab):
    tab.open("/upload")
    for row, found in zip(tab.props["upload-grid"]["rowData"], ("7", "9", "2"), strict=False):
        row["Defects found"] = found
    tab.set("upload-typed", 1, prop="n_clicks")
    [project] = open_store().projects()
    assert project.data == FailureData.from_counts([7, 9, 2], unit="week")


def test_a_week_that_is_still_running_is_warned_of(tab):
    data = FailureData.from_counts([9, 1], unit="week", start=date.today() - timedelta(8))
    tab.open(f"/projects/{open_store().create('Shop', data).id}/upload")
    assert "still to come" in tab.text()


@pytest.mark.parametrize("reading", [{}, {"summary": 3, "notes": "x", "columns": [], "options": 1}])
def test_any_stored_account_opens(tab, reading):
    project = open_store().create("Shop", FailureData.from_failure_times([2.5]), reading)
    tab.open(f"/projects/{project.id}/upload")
    assert "See the verdict" in tab.text()


def test_the_template_reads_once_it_is_filled_in():
    filled = (
        ASSETS / "defects-template.csv"
    ).read_bytes() + b"2026-01-05,9,40,2\n2026-01-12,4,35,6"
    data = srgm.read(filled)
    assert (data.total, data.effort.tolist(), data.fixed.tolist()) == (13, [40, 35], [2, 6])


def test_an_unchanged_verdict_is_not_said_twice(tab):
    store = open_store()
    project = store.create("Shop", FailureData.from_counts([4]))
    for version, counts, is_quoted in ((1, [0], True), (2, [0, 0], False)):
        tab.open(f"/projects/{project.id}")
        store.save_data(project.id, FailureData.from_counts(counts), {}, version)
        tab.open(f"/projects/{project.id}/upload")
        assert ("It was:" in tab.text("upload-movement")) == is_quoted


def test_an_unfinished_week_is_given_in_days():
    old = FailureData.from_counts([9, 2], time=[1, 1 + 3 / 7], unit="week")
    new = FailureData.from_counts([9, 5, 4], time=[1, 2, 2 + 6 / 7], unit="week")
    shown = str(differences.table(old, new, changes_between(old, new)))
    assert "'6 of 7 days'" in shown
    assert "'3 of 7 days → Whole week'" in shown


def test_counting_by_another_period_is_not_taken_for_missing_rows(tab):
    project = open_store().create("Shop", srgm.read(INPUTS / "jira.csv"))
    tab.open(f"/projects/{project.id}/upload")
    drop(tab, "jira.csv")
    tab.set("upload-chosen", {"period": "day"}, prop="data")
    assert "Counted by day, not by week: still 31 defects." in tab.text()
    assert "lacks rows" not in tab.text()


@pytest.fixture
def guessed(tab):
    reading = srgm.examine(INPUTS / "never_falls.csv")
    limit = {"criterion": {"defects": 30, "period": 4}}
    project = open_store().create("Shop", reading.data, reading.to_dict(), settings=limit)
    tab.open(f"/projects/{project.id}/upload")
    return project


def test_a_guess_holds_back_the_verdict_until_it_is_confirmed(tab, guessed):
    assert not project_briefing(guessed).is_ready
    assert "10 weeks, 28 defects Used for now" in tab.text()
    assert "10 weeks, 209 defects" in tab.text()
    settled = settle_guess(guessed.data, guessed.reading, "running-total")
    confirmed = open_store().save_data(guessed.id, *settled, guessed.version)
    assert (confirmed.data, confirmed.reading["warnings"]) == (guessed.data, [])
    assert project_briefing(confirmed).is_ready
    newer = (INPUTS / "never_falls.csv").read_text() + "11,29"
    tab.open(f"/projects/{guessed.id}/upload")
    tab.set("upload-file", {"name": "a.csv", "text": newer}, prop="data")
    assert "1 new week" in tab.text()
    assert "Which reading is right?" not in tab.text()


def test_an_edit_keeps_a_guess_but_not_its_outdated_alternatives(tab, guessed):
    tab.props["upload-grid"]["rowData"][0]["found"] = 1
    tab.set("upload-grid", [{}], prop="cellValueChanged")
    tab.set("upload-apply", 1, prop="n_clicks")
    edited = open_store().get(guessed.id)
    [guess] = edited.reading["guesses"]
    assert (edited.data.total, guess["alternatives"]) == (29, [])
    assert not project_briefing(edited).is_ready


def test_a_short_test_gets_daily_rows(tab):
    rows = (f"{n},Bug,2026-03-{2 + n % 12:02}" for n in range(25))
    text = "\n".join(["ID,Type,Created", *rows])
    tab.open("/upload")
    tab.set("upload-file", {"name": "a.csv", "text": text}, prop="data")
    [project] = open_store().projects()
    assert (project.data.calendar.unit, len(project.data)) == ("day", 12)
    by_api = srgm.examine(text.encode())
    assert by_api.data.calendar.unit == "week"
    assert "Count by day" in " ".join(by_api.notes)


def test_a_monday_is_drawn_with_all_its_defects():
    data = srgm.read(INPUTS / "working_days.csv")
    assert timeline.found_rate(data)["y"] == pytest.approx(data.failures.tolist())


@pytest.fixture
def tracked(tab):
    """A Jira export with open Blockers, and the condition that none may be open."""
    reading = srgm.examine(INPUTS / "jira_week_16.csv")
    conditions = {"criterion": {"defects": 500, "period": 4, "open_severities": {"Blocker": 0}}}
    project = open_store().create("Shop", reading.data, reading.to_dict(), settings=conditions)
    tab.open(f"/projects/{project.id}/upload")
    return project


def test_an_edit_keeps_the_open_blockers_and_says_what_it_moves(tab, tracked):
    newest = tab.props["upload-grid"]["rowData"][0]
    newest |= {"found": newest["found"] + 3, "fixed": newest["fixed"] + 1}
    newest["fixed/severity/Blocker"] += 1
    tab.set("upload-grid", [{}], prop="cellValueChanged")
    assert "Open Blockers: 4 → 3." in tab.text("upload-review")
    assert "No severity is given for 3 defects" in tab.text("upload-review")
    tab.set("upload-apply", 1, prop="n_clicks")
    edited = open_store().get(tracked.id)
    assert (edited.data.open_count("Blocker"), project_briefing(edited).is_ready) == (3, False)


def test_a_file_that_lacks_the_open_counts_is_warned_of_and_is_not_ready(tab, tracked):
    drop(tab, "weekly.csv")
    assert "open defects by severity, and the new data does not" in tab.text()
    assert "Your limit on open Blocker defects could no longer be checked" in tab.text()
    tab.set("upload-save", 1, prop="n_clicks")
    briefing = project_briefing(open_store().get(tracked.id))
    assert briefing.headline == "Not ready until your limit on open Blocker defects can be checked."


def test_the_table_of_changes_has_few_rows_and_columns_however_much_differs():
    old, new = (srgm.read(INPUTS / f"jira_{name}.csv") for name in ("six_versions", "week_16"))
    table = differences.table(old, new, changes_between(old, new))
    shown = str(table)
    assert ("'Blocker fixed'" in shown, "'Minor'" in shown, "'UI'" in shown) == (True, False, False)
    assert (shown.count("scope='row'"), "And 104 earlier rows." in shown) == (52, True)


def test_a_change_of_severity_alone_is_shown():
    old, new = (
        FailureData.from_counts([3], groups={"severity": {"Major": [n], "Minor": [3 - n]}})
        for n in (1, 2)
    )
    assert "'2 → 1'" in str(differences.table(old, new, changes_between(old, new)))


def test_projects_says_that_blockers_rose_before_it_says_that_the_forecast_fell(tab):
    conditions = {"criterion": {"defects": 15, "period": 4, "open_severities": {"Blocker": 0}}}
    week_15, week_16 = ((INPUTS / f"jira_week_{n}.csv").read_bytes() for n in (15, 16))
    update_project(create_project("Shop", week_15, settings=conditions).project, week_16)
    tab.open("/")
    assert "Open Blockers up from 3 to 4" in tab.text()
