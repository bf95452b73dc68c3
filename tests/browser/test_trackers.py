"""Connecting a project to a tracker's stand-in, and refreshing it."""

import threading

import pytest

from dashboard.store import open_store
from tests.dashboard.trackers.stand_ins import GitHub, JiraCloud, simulated_rows


@pytest.fixture
def jira(monkeypatch):
    with JiraCloud(simulated_rows(150), page_size=50).serving() as jira, GitHub().serving() as hub:
        for name, value in (jira.environment | hub.environment).items():
            monkeypatch.setenv(name, value)
        yield jira


@pytest.mark.sweep
def test_a_project_is_connected_refreshed_and_disconnected(jira, visitor):
    everything, jira.rows = jira.rows, jira.rows[:120]
    visitor.open("/upload")
    visitor.type("#tracker-query", "project SHOP")
    visitor.press("Fetch the issues")
    visitor.sees("Error in the JQL Query")
    visitor.type("#tracker-query", jira.query)
    visitor.press("Fetch the issues")
    visitor.click("#setup-save")
    visitor.sees("fetched from Jira")
    [first] = open_store().projects()
    assert (first.name.split()[0], first.settings.connection.query) == ("SHOP", jira.query)

    jira.rows, go_on = everything, threading.Event()
    jira.on_page(2, lambda: go_on.wait(60) and None)
    visitor.open(f"/projects/{first.id}/upload")
    in_order = [".headline", "#tracker-refresh", "#upload-drop", "#upload-chart"]
    assert sorted(in_order, key=visitor.top) == in_order
    visitor.find("#tracker-refresh").click()
    visitor.sees("Fetched 50 issues of about 150")
    go_on.set()
    visitor.until(lambda: open_store().get(first.id).version > first.version)
    refreshed = open_store().get(first.id)
    visitor.sees(f"{refreshed.data.total} defects", within="#page .page-top")
    assert refreshed.data.total > first.data.total

    jira.rows = everything[::2]
    visitor.click("#tracker-refresh")
    visitor.sees("Nothing is saved yet")
    visitor.press("Discard")
    jira.token = "a newer one"
    visitor.click("#tracker-refresh")
    visitor.sees("may have expired")
    assert open_store().get(first.id).version == refreshed.version

    visitor.click(".tracker-change summary")
    visitor.press("Disconnect")
    visitor.sees("Or connect to your tracker")
    assert open_store().get(first.id).settings.connection is None

    jira.rows, jira.token = everything, jira.environment["SRGM_JIRA_TOKEN"]
    visitor.type("#tracker-query", jira.query)
    visitor.press("Fetch the issues")
    visitor.sees("Connected to Jira")
    assert open_store().get(first.id).version == refreshed.version
