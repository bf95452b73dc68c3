"""Write this version's store and export, with every kind of setting and of data."""

import os
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path

import srgm_core as srgm
from dashboard.analysis import plan_settings as saved
from dashboard.analysis.allocation import COMPONENTS, Components
from dashboard.analysis.early import PRIOR, prior_record
from dashboard.analysis.events import EVENTS, event_record
from dashboard.analysis.fix_quality import FIX_QUALITY, FixQuality
from dashboard.analysis.forecast import PINNED, Pin
from dashboard.pages.planning.effort_control import TESTERS
from dashboard.pages.projects.samples import project_for
from dashboard.store import ANY, EARLIER, open_store
from dashboard.store.archive import export_project
from srgm_core.data.samples import SAMPLES
from srgm_core.reading import examine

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
    scenario = saved.Scenario("Zwei Tester mehr – später", by_rate, later)
    return {
        saved.CRITERION: saved.criterion_record(data, criterion) | {"visit": "412.5"},
        saved.PLAN: saved.plan_record(data, plan),
        saved.COSTS: saved.costs_record(data, costs),
        saved.SCENARIOS: [saved.scenario_record(data, scenario)],
        EVENTS: [event_record(data, "Automation added", 8)],
        PINNED: Pin("goel-okumoto", "effort", (8,)).to_record(data),
        PRIOR: prior_record({"method": "factors", "kloc": "100", "density": "5", "within": "2"}),
        FIX_QUALITY: FixQuality(
            fixes=400, reopened=40, regressions=18, p=0.8, found=431
        ).to_record(),
        COMPONENTS: asdict(Components({"Payments": 3}, {"Payments": 20})),
        TESTERS: {"count": 5},
    }


def from_file(name, file, **options):
    reading = examine(INPUTS / file, **options)
    return open_store().create(name, reading.data, reading.to_dict())


def fill(store):
    undated = project_for(SAMPLES["xie_current"])
    plan = saved.plan_record(undated.data, srgm.Plan(release=33))
    store.save_setting(undated.id, saved.PLAN, plan, ANY)
    earlier = [
        undated,
        from_file("From Jira", "jira.csv", period="day"),
        from_file("Failure times", "sfrat_times.csv"),
        from_file("Sprints", "sprints.csv"),
    ]
    store.delete(from_file("Deleted", "weekly.csv").id)

    data = SAMPLES["simulated"].data
    settings = settings_for(data) | {EARLIER: [release.id for release in earlier]}
    project = store.create("Web shop (simulated)", data, settings=settings)
    store.save_data(project.id, data.until(20), None, expected_version=1)
    return store.restore(project.id, 1, expected_version=2)


if __name__ == "__main__":
    folder = Path(__file__).with_name(srgm.__version__)
    folder.mkdir()  # Fails if this version already has its folder.
    os.environ.update(SRGM_HOME=str(folder), DATABASE_URL="")
    project = fill(open_store())
    (folder / "project.srgm.json").write_bytes(export_project(open_store(), project.id))
