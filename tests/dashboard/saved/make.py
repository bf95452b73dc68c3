"""Write this version's store and export, with every kind of setting and of data."""

import os
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import srgm_core as srgm
from dashboard.analysis.early_estimate import prior_setting
from dashboard.analysis.forecast import Pin
from dashboard.analysis.projects.samples import project_for
from dashboard.analysis.projects.shipping import mark_shipped, start_next_release
from dashboard.analysis.projects.weekly_update import create_project, update_project
from dashboard.cache import disk
from dashboard.store import ANY, open_store
from dashboard.store.archive import export_project
from dashboard.store.settings import (
    ComponentsSetting,
    CostsSetting,
    CriterionSetting,
    EventSetting,
    FixQuality,
    Moment,
    PlanSetting,
    ScenarioSetting,
)
from srgm_core.data.samples import SAMPLES
from srgm_core.reading import examine
from tests.dashboard.jira_export import SHIP_DATES, jira_export

INPUTS = Path(__file__).parents[2] / "inputs"


def settings_for(data):
    plan = srgm.Plan(release=data.calendar.time_at(date(2027, 1, 31)), pace=1.25, field_use=2)
    criterion = srgm.Criterion(defects=6, period=4, confidence=0.8)
    costs = srgm.Costs(
        fix_in_test=300, fix_in_field=4000, testing=7000, delay=900, support=20, budget=250_000
    )
    by_rate = srgm.Criterion(
        rate=1.5, period=2, confidence=0.95, open_defects=12, severities={"Critical": 0}
    )
    later = replace(plan, pace=1.5, usage=srgm.Usage.product(12, start=0.1), deferred=0.2)
    scenario = ScenarioSetting(
        name="Zwei Tester mehr – später",
        criterion=CriterionSetting.of(data, by_rate),
        plan=PlanSetting.of(data, later),
    )
    return {
        "criterion": CriterionSetting.of(data, criterion),
        "plan": PlanSetting.of(data, plan),
        "costs": CostsSetting.of(data, costs),
        "scenarios": [scenario],
        "events": [EventSetting.at(data, 8, name="Automation added")],
        "pinned_model": Pin("goel-okumoto", "effort", (8,)).to_setting(data),
        "prior": prior_setting({"method": "factors", "kloc": "100", "density": "5", "within": "2"}),
        "fix_quality": FixQuality(fixes=400, reopened=40, regressions=18, p=0.8, found=431),
        "components": ComponentsSetting(weights={"Payments": 3}, shares={"Payments": 20}),
        "testers": {"count": 5},
    }


def from_file(name, file, **options):
    reading = examine(INPUTS / file, **options)
    return open_store().create(name, reading.data, reading.to_dict())


def product(store):
    """Two older releases, one that ships with a frozen forecast, and one just started."""
    criterion = CriterionSetting(
        defects=20, mtbf=0.1, period=4, unit="week", open_severities={"Blocker": 0}
    )
    entries = [
        {"kind": "holiday", "date": "2025-08-25", "last_date": "2025-08-26"},
        {"kind": "team", "date": "2025-09-01", "amount": 6},
    ]
    settings = {
        "process": "release-cycle",
        "criterion": criterion,
        "plan": PlanSetting(date=SHIP_DATES["1.2"], fix_pace=1.5),
        "calendar": {"working_days": [0, 1, 2, 3], "entries": entries, "testers": 4},
        "connection": {
            "tracker": "jira",
            "query": "project = SHOP",
            "fetched_at": "2025-09-01T06:00:00Z",
        },
    }
    current = create_project(
        "Shop", jira_export(34), release_dates={"1.1": SHIP_DATES["1.1"]}
    ).project
    current = store.save_settings(current.id, ANY, **settings)
    current = update_project(current, jira_export(36)).project
    current = mark_shipped(current, Moment(date=SHIP_DATES["1.2"]), ANY)
    return start_next_release(current, "1.3")


def fill(store):
    undated = project_for(SAMPLES["xie_current"])
    plan = PlanSetting.of(undated.data, srgm.Plan(release=33))
    store.save_settings(undated.id, ANY, plan=plan)
    earlier = [
        undated,
        from_file("From Jira", "jira.csv", period="day"),
        from_file("Failure times", "sfrat_times.csv"),
        from_file("Sprints", "sprints.csv"),
    ]
    store.delete(from_file("Deleted", "weekly.csv").id)

    data = SAMPLES["simulated"].data
    settings = settings_for(data) | {"earlier": [release.id for release in earlier]}
    project = store.create("Web shop (simulated)", data, settings=settings)
    store.save_data(project.id, data.until(20), None, expected_version=1)
    return store.restore(project.id, 1, expected_version=2)


if __name__ == "__main__":
    folder = Path(__file__).with_name(srgm.__version__)
    folder.mkdir()  # Fails if this version already has its folder.
    os.environ.update(SRGM_HOME=str(folder), DATABASE_URL="")
    project = fill(open_store())
    (folder / "project.srgm.json").write_bytes(export_project(open_store(), project.id))
    newest = product(open_store())
    (folder / "product.srgm.json").write_bytes(export_project(open_store(), newest.id))
    disk.close()
    shutil.rmtree(folder / "cache")
