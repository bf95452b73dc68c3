"""One question has one answer: on Projects, Readiness, Release planning, the report and the CLI."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

import srgm_core as srgm
from dashboard import report, wording
from dashboard.analysis.projects.samples import project_for
from dashboard.analysis.settings import project_criterion, project_plan
from dashboard.pages.projects import listing
from dashboard.store import open_store
from dashboard.store.settings import CriterionSetting, PlanSetting, Shipment
from srgm_core import cli
from srgm_core.cli import check_flags
from srgm_core.data import SAMPLES
from tests.corpus import needs_corpus, series
from tests.simulations.backtest import tracked_flows, tracked_releases

EXPORT = Path(__file__).parents[1] / "inputs" / "jira.csv"


def create(data, **settings):
    """A project planned five rows ahead, on the usual limit."""
    plan = PlanSetting.at(data, data.end + 5 * srgm.planning.typical_row_length(data))
    criterion = CriterionSetting.of(data, srgm.Criterion.usual(data))
    return open_store().create(
        "Atlas", data, settings={"plan": plan, "criterion": criterion} | settings
    )


@pytest.fixture
def check(monkeypatch, capsys):
    """Run `srgm check --json` with a project's settings as flags.

    Without a `file`, the command is handed the project's data as if it had read it.
    """

    def run(project, file=None):
        criterion, earlier = project_criterion(project), open_store().earlier(project)
        flags = ["--max-defects", criterion.defects, "--within", criterion.period]
        flags += ["--process", project.settings.process, "--release", project_plan(project).release]
        for severity, limit in criterion.open_severities:
            flags += ["--max-open", f"{severity}={limit}"]
        for release in earlier:
            flags += ["--earlier", release.id]
        if file is None:
            reading = replace(srgm.examine(EXPORT), data=project.data)
            monkeypatch.setattr(cli, "read_named_file", lambda _: reading)
            monkeypatch.setattr(check_flags, "read", lambda id: open_store().get(id).data)
        cli.main(["check", str(file or "project.csv"), "--json", *map(str, flags)])
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture(autouse=True)
def _list_in_one_round(monkeypatch):
    monkeypatch.setattr(listing, "_SECONDS_A_ROUND", 600)


def assert_all_agree(tab, project, checked):
    data, after = project.data, checked["after_release"]
    severe = [
        rf"({n} {level}|Open {level}\D+ {n}\b)" for level, n in checked["open_severe"].items()
    ]
    chance, count = wording.chance(checked["chance"]), f"{after['median']:,}"
    spread = f"{count} Range: {after['low']:,} to {after['high']:,}"
    sign_off, is_live = checked["sign_off"], checked["process"] == "continuous"
    day = (
        "No date yet"
        if sign_off is None
        else "Now"
        if sign_off <= data.end
        else wording.when(data, sign_off)
    )

    tab.open(f"/projects/{project.id}/readiness")
    page = BeautifulSoup(report.render(project), "html.parser").select_one("#briefing")
    for shown in (tab.text(), page.get_text(" ", strip=True)):
        assert (
            re.search(rf"Overall \(90% needed\) ({chance}|Not met)", shown)[1] == chance
            or not checked["chance"]
        )
        assert spread in shown
        assert all(re.search(count_of_level, shown) for count_of_level in severe)
        assert is_live or f"sign-off expected {day}".lower() in shown.lower()
    assert f"{data.total:,} defects up to" in page.text
    is_called_ready = bool(re.match("Ready|On track", tab.text("readiness-answer")))
    assert is_live or is_called_ready == (checked["state"] == "ready")

    tab.open(f"/projects/{project.id}/planning")
    assert tab.text("planning-chance-value") == chance
    if not is_live and sign_off and sign_off > data.end:
        assert tab.text("planning-sign-off-value").lower() == day.lower()

    tab.open("/")
    row = tab.text("projects-list").split(project.name)[1].lower()
    assert re.search(rf"{chance}.*{'' if is_live else day.lower()} +{data.total:,}", row)


@pytest.mark.parametrize("key", SAMPLES)
def test_every_sample(tab, check, key):
    project = project_for(SAMPLES[key])
    assert_all_agree(tab, project, check(project))


def test_a_trackers_export(tab, check):
    data = srgm.read(EXPORT)
    worst = srgm.data.worst_first(data.groups["severity"])[0]
    criterion = CriterionSetting(defects=9, period=4, open_severities={worst: 1})
    project = create(data, criterion=criterion)
    assert_all_agree(tab, project, check(project, EXPORT))


@pytest.mark.parametrize("name", ["tohma", "ohba_pl1", "musa_sys1", "firefox5"])
def test_a_published_series(tab, check, name):
    project = create(series(name))
    assert_all_agree(tab, project, check(project))


@needs_corpus
def test_a_real_release_with_its_earlier_ones(tab, check):
    *shipped, (_, current) = tracked_releases()["Hive"][:3]
    earlier = [
        open_store().create("Old", data, settings={"shipped": Shipment.at(data, data.released)}).id
        for _, data in shipped
    ]
    project = create(current.until(current.released - 3), process="release-cycle", earlier=earlier)
    assert_all_agree(tab, project, check(project))


@needs_corpus
def test_a_real_live_product(tab, check):
    counts = tracked_flows()["Hive"][:150]
    data = srgm.FailureData.from_counts(counts, unit="week", start=date(2020, 1, 6))
    project = create(data, process="continuous")
    assert_all_agree(tab, project, check(project))
