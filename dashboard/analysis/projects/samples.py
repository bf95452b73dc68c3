"""Opening a sample as a project, with a planned date and conditions."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from dashboard.analysis.readiness.verdict_history import verdict_today
from dashboard.store import ANY, Project, Store, open_store
from dashboard.store.settings import CriterionSetting, PlanSetting, Shipment
from srgm_core import FailureData
from srgm_core.data import SAMPLES, Calendar, Sample

_FRIDAY = -2 / 7  # From the end of a week that starts on a Monday.
_PAST_VERDICTS = 3  # Weeks of history for the simulated product: enough to draw a line.
# Made up for each sample: the weeks until its planned release, and its conditions.
_PLANS: dict[str, tuple[float, dict[str, Any]]] = {
    "simulated_product": (3 + _FRIDAY, {"defects": 60, "open_severities": {"Blocker": 0}}),
    "simulated": (6 + _FRIDAY, {"defects": 20, "open_severities": {"Critical": 1}}),
    "xie_current": (4, {"defects": 10}),
    "xie_previous": (0, {"defects": 10}),
    "pham_phase1": (4, {"defects": 3}),
    "pham_phase2": (4, {"defects": 5}),
}


def project_for(sample: Sample) -> Project:
    """Return the project made from `sample`. It is made anew if its counts have been changed."""
    store = open_store()
    for project in store.projects():
        is_unchanged = np.array_equal(project.data.failures, sample.data.failures)
        if project.settings.sample == sample.key and is_unchanged:
            return project
    if sample.shipped:
        return _product(store, sample)
    earlier = [project_for(SAMPLES[key]).id for key in sample.earlier]
    settings = _settings(sample, sample.data) | {"earlier": earlier}
    return store.create(sample.name, sample.data, settings=settings)


def _settings(sample: Sample, data: FailureData) -> dict[str, Any]:
    weeks_left, conditions = _PLANS[sample.key]
    return {
        "sample": sample.key,
        "process": "release-cycle" if sample.shipped else "test-phase",
        "plan": PlanSetting.at(data, data.end + weeks_left),
        "criterion": CriterionSetting(period=4, unit="week", **conditions),
    }


def _product(outer: Store, sample: Sample) -> Project:
    """Create the product as if it had been followed weekly up to last Sunday."""
    shift = timedelta(weeks=(date.today() - _last_day(sample.data) - timedelta(1)).days // 7)
    data = _moved(sample.data, shift)
    weekly = [data.until(data.end - weeks) for weeks in range(_PAST_VERDICTS, -1, -1)]
    settings = _settings(sample, data)
    with outer.transaction() as store:
        name = f"{sample.name} {sample.version}"
        project = store.create(name, weekly[0], settings=settings)
        project = store.start_product(project.id, sample.name, sample.version)
        for version, shipped in reversed([*sample.shipped.items()]):
            moved = _moved(shipped, shift)
            added = store.add_release(project, version, moved.with_release(None), oldest=True)
            shipment = Shipment.at(moved, moved.released)
            store.save_settings(added.id, ANY, process=settings["process"], shipped=shipment)
        for known in weekly[1:]:
            project = store.save_data(project.id, known, None, project.version)
    for version_number, known in enumerate(weekly[:-1], start=1):
        then = verdict_today(replace(project, data=known, version=version_number))
        outer.add_verdict(project.id, then.changed(day=_last_day(known) + timedelta(1)))
    return project


def _last_day(data: FailureData) -> date:
    return data.calendar.date_at(data.end)


def _moved(data: FailureData, shift: timedelta) -> FailureData:
    """Return the same counts, dated `shift` later."""
    start = data.calendar.start
    return replace(data, calendar=Calendar(data.calendar.unit, start and start + shift))
