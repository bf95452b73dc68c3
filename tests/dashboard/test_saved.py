"""What earlier versions saved must open, and still mean the same."""

import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
import sqlalchemy as sa

from dashboard import config
from dashboard.analysis import early_estimate, forecast
from dashboard.analysis.events import Event, project_events
from dashboard.analysis.planning.allocation import Components
from dashboard.analysis.settings import project_costs, project_criterion, project_plan
from dashboard.store import database, open_store
from dashboard.store.archive import export_project, import_project
from srgm_core import Criterion, Debugging, Usage
from srgm_core.reading import attempt_as_before
from tests.dashboard.saved.make import INPUTS

VERSIONS = sorted((Path(__file__).parent / "saved").glob("[0-9]*"))
assert VERSIONS


@pytest.fixture(params=VERSIONS, ids=lambda folder: folder.name)
def folder(request):
    return request.param


def copy_to_postgres(file):
    """Build the file's own revision of the schema in PostgreSQL, and fill it with the same rows."""
    engine, tables = sa.create_engine(config.database_url()), sa.MetaData()
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as source:
        source.row_factory = sqlite3.Row
        database.migrate(engine, source.execute("SELECT * FROM alembic_version").fetchone()[0])
        tables.reflect(engine)
        with engine.begin() as connection:
            for table in tables.sorted_tables:
                rows = [dict(row) for row in source.execute(f"SELECT * FROM {table.name}")]
                if rows and table.name != "alembic_version":
                    connection.execute(table.insert(), rows)
    engine.dispose()


@pytest.fixture(params=["store", "export"])
def projects(request, folder, home, either_database):
    database.close()
    if request.param == "export":
        for file in folder.glob("*.srgm.json"):
            import_project(open_store(), file.read_bytes())
    else:
        if config.database_url():
            copy_to_postgres(folder / "projects.sqlite")
        else:
            home.mkdir(exist_ok=True)
            shutil.copyfile(folder / "projects.sqlite", home / "projects.sqlite")
        assert [gone.name for gone in open_store().deleted()] == ["Deleted"]
    return {project.name: project for project in open_store().projects()}


def test_nothing_is_lost_or_changed(folder, projects):
    def without_ids(exported):
        return [
            (each["name"], each["data"], each["settings"] | {"earlier": None})
            for each in json.loads(exported)["projects"]
        ]

    again = export_project(open_store(), projects["Web shop (simulated)"].id)
    assert without_ids(again) == without_ids((folder / "project.srgm.json").read_bytes())
    assert not any(project.unusable for project in projects.values())


def test_the_data_and_its_history_are_kept(projects):
    store, shop = open_store(), projects["Web shop (simulated)"]
    history = [(len(kept.data), kept.restored_from) for kept in store.versions(shop.id)]
    assert history == [(22, 1), (20, None), (22, None)]
    assert (shop.data.total, shop.data.calendar.start) == (431, date(2026, 7, 13))
    assert list(shop.data.groups["severity"]) == ["Critical", "Major", "Minor"]
    telecom, jira, times, sprints = store.earlier(shop)
    assert [release.data.total for release in store.earlier(telecom)] == [198]
    assert (times.data.kind, sprints.data.labels[0]) == ("times", "Sprint 1")
    again = attempt_as_before((INPUTS / "jira.csv").read_bytes(), jira.reading).outcome
    assert (again.data.calendar.unit, again.data.total) == ("day", jira.data.total)


def test_every_setting_keeps_its_meaning(projects):
    shop = projects["Web shop (simulated)"]
    assert (shop.settings.process, shop.settings.limit_accepted) == ("test-phase", True)
    data, plan, costs = shop.data, project_plan(shop), project_costs(shop)
    assert project_criterion(shop) == Criterion(defects=6, period=4, confidence=0.8)
    assert (plan.release, plan.pace, plan.field_use) == (29, 1.25, 2)
    assert (costs.fix_in_test, costs.fix_in_field, costs.testing) == (300, 4000, 7000)
    assert (costs.delay, costs.support, costs.budget) == (900, 20, 250_000)
    [scenario] = shop.settings.scenarios
    assert (scenario.name, scenario.criterion.rate) == ("Zwei Tester mehr – später", 1.5)
    further = scenario.criterion.open_defects, dict(scenario.criterion.severities)
    assert further == (12, {"Critical": 0})
    assert (scenario.plan.for_data(data).usage, scenario.plan.deferred) == (
        Usage.product(12, start=0.1),
        0.2,
    )
    past, future = Debugging(p=0.9, alpha=0.05), Debugging(p=0.8, alpha=0.05)
    assert forecast.ForecastInputs.of(shop).fixes == (past, future)
    components = Components.of(shop)
    assert (components.weights["Payments"], components.shares["Payments"]) == (3, 20)
    assert project_events(shop) == [Event("Automation added", 8)]
    assert (early_estimate.saved_prior(shop).high, early_estimate.saved_entries(shop)["kloc"]) == (
        1000,
        "100",
    )
    assert forecast.Pin.of(shop) == forecast.Pin("goel-okumoto", "effort", (8,))
    assert project_plan(projects["Telecom system, current release"]).release == 33
    assert shop.settings.testers.count == 5


@pytest.mark.parametrize("folder", VERSIONS[1:], ids=lambda folder: folder.name)
def test_a_product_keeps_its_releases_verdicts_and_frozen_forecast(folder, projects):
    store, newest = open_store(), projects["Shop 1.3"]
    undated, dated, shipped, _ = store.releases(newest)
    assert (newest.awaits_data, store.earlier(newest)) == (True, (dated, shipped))
    assert (undated.settings.shipped.date, dated.settings.shipped.date) == (None, date(2025, 6, 20))
    exported = json.loads((folder / "product.srgm.json").read_bytes())["projects"]
    [written] = [each for each in exported if each["name"] == "Shop 1.2"]
    assert len(written["verdicts"]) == 2
    assert [verdict.to_json() for verdict in store.verdicts(shipped.id)] == written["verdicts"]
    settings = shipped.settings
    assert settings.shipped.to_json() == written["settings"]["shipped"]
    assert settings.shipped.forecast.times_in(shipped.data) == [*range(1, 27)]
    assert newest.settings.criterion == settings.criterion
    assert project_criterion(shipped) == Criterion(
        defects=20, mtbf=0.1, period=4, open_severities={"Blocker": 0}
    )
    assert (settings.process, settings.plan.fix_pace) == ("release-cycle", 1.5)
    assert [entry.kind for entry in settings.calendar.entries] == ["holiday", "team"]
    assert settings.connection.query == newest.settings.connection.query == "project = SHOP"


def test_the_addresses_of_the_first_version_still_open(home, request):
    database.close()
    home.mkdir(exist_ok=True)
    shutil.copyfile(VERSIONS[0] / "projects.sqlite", home / "projects.sqlite")
    tab = request.getfixturevalue("tab")
    shop = next(each for each in open_store().projects() if each.name.startswith("Web shop"))
    pages = {
        "": "Readiness",
        "/readiness?readiness-method=open": "Readiness",
        "/upload": "Upload",
        "/models?model=gamma&clock=effort&view=rate": "Models",
        "/change-points?points=8": "Change points",
        "/estimate?method=range&low=400&high=700": "Before testing",
        "/planning?release=34&pace=1.5&limit=9&confidence=85&target=470": "Release planning",
    }
    for page, title in pages.items():
        tab.open(f"/projects/{shop.id}{page}")
        assert tab.text().startswith(title)
        assert shop.name in tab.text()
        assert "could not be" not in tab.text()
    assert tab.props["planning-release"]["value"] == 34
    for download in ("report", "export"):
        assert tab._client.get(f"/projects/{shop.id}/{download}").status_code == 200
