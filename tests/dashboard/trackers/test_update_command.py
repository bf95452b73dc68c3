"""`srgm-dashboard update`, from a file and from a tracker."""

import csv
import io
import json
import signal
import sys
from datetime import UTC, date, datetime, timedelta

import pytest

from dashboard import cli
from dashboard.analysis.projects.shipping import current_release
from dashboard.store import archive, open_store
from tests import servers
from tests.dashboard.trackers.stand_ins import (
    PRIVATE_TITLE,
    TOKEN,
    GitHub,
    JiraCloud,
    JiraDataCenter,
    simulated_rows,
)

VERSIONS = ("3.0", "4.0", "5.0")


@pytest.fixture
def update(capsys):
    """Runs the command, and returns what it printed. It must exit as `succeeds` says."""

    def update(*arguments, succeeds=True):
        code = cli.main(["update", *map(str, arguments)])
        printed = capsys.readouterr()
        assert code == (0 if succeeds else 2), printed
        return printed.out + printed.err

    return update


def saved(name):
    """The project with this name, or the releases of the product, oldest first."""
    store = open_store()
    return store.releases(next(p for p in store.projects() if p.name.split()[0] == name))


def connect(update, tracker, name="Shop"):
    return update(name, "--create", "--connect", tracker.key, tracker.query)


def export_of(tracker):
    """The same issues as Jira's CSV export, or as `gh issue list --json` prints them."""
    if isinstance(tracker, GitHub):
        names = {"createdAt": "created_at", "closedAt": "closed_at", "stateReason": "state_reason"}
        names |= {name: name for name in ("number", "title", "state", "labels", "milestone")}
        issues = map(tracker.issue, reversed(tracker.rows))
        return json.dumps([{ours: each[name] for ours, name in names.items()} for each in issues])
    text = io.StringIO()
    writer = csv.DictWriter(text, list(tracker.rows[0]))
    writer.writeheader()
    writer.writerows(reversed(tracker.rows))
    return text.getvalue()


def weekly_file(folder, counts):
    file = folder / "weekly.csv"
    file.write_text("Week,Defects\n" + "".join(f"{w},{n}\n" for w, n in enumerate(counts, 1)))
    return file


def test_a_file_creates_a_project_and_the_next_one_moves_its_verdict(update, tmp_path, monkeypatch):
    counts = [30, 19, 14, 6, 5, 1]
    assert "--create" in update("Atlas", weekly_file(tmp_path, counts), succeeds=False)
    assert "75 defects" in update("Atlas", weekly_file(tmp_path, counts), "--create")
    assert "has not changed" in update("atlas", weekly_file(tmp_path, counts), "--create")

    piped = weekly_file(tmp_path, [*counts, 2]).read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
    printed = update("Atlas", "-")
    [project] = open_store().projects()
    assert (project.version, project.data.total) == (2, 77)
    assert open_store().verdicts(project.id)[-1].headline in printed


def test_a_question_or_a_loss_of_defects_saves_nothing(update, tmp_path):
    update("Atlas", weekly_file(tmp_path, [30, 19, 14, 6, 5, 1]), "--create")
    two_columns = tmp_path / "two.csv"
    two_columns.write_text("Week,Alpha,Beta\n1,30,9\n2,19,12\n3,14,3\n4,6,8\n5,7,2\n6,9,4\n")
    for name in ("Atlas", "New"):
        assert "needs an answer" in update(name, two_columns, "--create", succeeds=False)
    shorter = weekly_file(tmp_path, [30, 19, 14])
    assert "has only 63" in update("Atlas", shorter, succeeds=False)
    assert [project.version for project in open_store().projects()] == [1]
    assert "63 defects" in update("Atlas", shorter, "--allow-fewer")


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ([], "or give --all"),
        (["Atlas", "--all"], "--all takes no"),
        (["Atlas", "--create"], "Give a FILE"),
        (["Atlas", "missing.csv", "--create"], "missing.csv cannot be read"),
        (["Atlas", "--create", "--connect", "jira", "project = A"], "SRGM_JIRA_URL"),
        (["Atlas", "--create", "--connect", "trello", "a"], "jira or github"),
    ],
)
def test_a_mistake_is_explained(update, arguments, cure):
    assert cure in update(*arguments, succeeds=False)
    assert open_store().projects() == []


@pytest.mark.parametrize("versions", [VERSIONS[-1:], VERSIONS], ids=["one release", "three"])
@pytest.mark.parametrize("kind", [JiraCloud, JiraDataCenter, GitHub])
def test_a_connection_and_an_export_of_the_same_issues_give_the_same_verdict(
    kind, versions, serve, update, tmp_path
):
    tracker = serve(kind, simulated_rows(400, versions), page_size=100)
    (export := tmp_path / "export").write_text(export_of(tracker))
    connect(update, tracker, "Connected")
    update("Uploaded", export, "--create")
    connected, uploaded = saved("Connected"), saved("Uploaded")
    assert len(connected) == len(versions)
    assert [each.data for each in connected] == [each.data for each in uploaded]
    assert sum(each.data.total for each in connected) == sum(
        row["Issue Type"] == "Bug" and row["Resolution"] != "Duplicate" for row in tracker.rows
    )
    ours, theirs = (open_store().verdicts(each[-1].id) for each in (connected, uploaded))
    assert ours == theirs != []
    assert "has not changed" in update("Uploaded", "--connect", tracker.key, tracker.query)


@pytest.mark.parametrize("kind", [JiraCloud, GitHub])
def test_versions_bring_their_dates(kind, serve, update):
    tracker, soon = serve(kind, simulated_rows(300, VERSIONS), 100), date.today() + timedelta(30)
    first, second = date(2024, 3, 25), date(2024, 7, 15)
    tracker.shipped = {"3.0-rc1": date(2024, 3, 1), "3.0": first, "3.0.1": date(2024, 5, 1)}
    tracker.planned = {"4.0": second, "5.0": soon}
    connect(update, tracker)
    oldest, overdue, _ = saved("Shop")
    assert oldest.settings.shipped.date == first
    assert overdue.settings.shipped is None, "a date in the past is not a release"

    tracker.shipped["4.0"] = tracker.planned.pop("4.0")
    update("Shop")
    releases = saved("Shop")
    assert [each.settings.shipped.date for each in releases[:2]] == [first, second]
    assert current_release(releases).settings.plan.date == soon


def test_a_refresh_saves_only_counts_and_a_failed_one_changes_nothing(tracker, update, home):
    everything, tracker.rows = tracker.rows, tracker.rows[:60]
    connect(update, tracker)
    [before] = saved("Shop")
    assert datetime.now(UTC) - before.settings.connection.fetched_at < timedelta(minutes=1)

    tracker.rows = everything
    tracker.on_page(3, lambda: ("", 400))
    assert "did not accept" in update("Shop", succeeds=False)
    assert saved("Shop") == [before]
    update("Shop")
    [after] = saved("Shop")
    assert after.data.total > before.data.total

    files = [file.read_bytes() for file in home.rglob("*") if file.is_file()]
    kept = b"".join([archive.export_project(open_store(), after.id), *files])
    for private in (TOKEN, PRIVATE_TITLE, tracker.url, "SHOP-17"):
        assert private.encode() not in kept


def test_a_round_number_of_issues_and_an_invented_status_are_read_rightly(serve, update):
    rows = simulated_rows(100)
    for row in rows:
        row["Status"] = "Baked" if row["Resolution"] else "Kneading"
    assert "Warning" not in connect(update, serve(JiraCloud, rows))
    still_open = sum(row["Issue Type"] == "Bug" and not row["Resolution"] for row in rows)
    assert saved("Shop")[0].data.open_count() == still_open


def test_all_fetches_each_product_once_and_goes_on_after_a_failure(serve, update, tmp_path):
    assert "No project is connected" in update("--all")
    github, jira = serve(GitHub), serve(JiraCloud, simulated_rows(300, VERSIONS), page_size=1000)
    newest = jira.rows.pop()
    connect(update, github, "App")
    connect(update, jira, "Shop")
    update("Manual", weekly_file(tmp_path, [9, 5, 3]), "--create")

    jira.rows.append(newest | {"Issue Type": "Bug", "Resolution": "", "Status": "Open"})
    github.token, pages = "a newer one", jira.pages_asked
    printed = update("--all", succeeds=False)
    assert "App 5.0: GitHub did not accept the server's token" in printed
    assert "Shop 5.0: " in printed
    assert "Manual" not in printed
    assert jira.pages_asked == pages + 1


def test_a_kill_during_the_save_leaves_every_release_as_it_was(either_database, serve, update):
    tracker = serve(JiraCloud, simulated_rows(300, VERSIONS), page_size=1000)
    everything, tracker.rows = tracker.rows, tracker.rows[::2]
    connect(update, tracker)
    before, tracker.rows = saved("Shop"), everything
    killed_at_the_third_release = """
import os, sqlalchemy
from dashboard import cli
from dashboard.store import open_store
inserts = []
@sqlalchemy.event.listens_for(open_store().engine, "after_cursor_execute")
def count(_, __, statement, *___):
    inserts.extend([1] * statement.startswith("INSERT INTO data_versions"))
    if len(inserts) == 3:
        os.kill(os.getpid(), 9)
cli.main(["update", "Shop"])
"""
    killed_once_it_has_printed = """
import os
from dashboard import cli, update_command
update_command.print_text = lambda _: os.kill(os.getpid(), 9)
cli.main(["update", "Shop"])
"""
    for code, added in ((killed_at_the_third_release, 0), (killed_once_it_has_printed, 1)):
        assert servers.run_in_new_process(code) == -signal.SIGKILL
        assert [each.version for each in saved("Shop")] == [each.version + added for each in before]
