"""Marking a release as shipped, and starting the next one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.analysis.forecast import RANGE_LEVELS, project_forecast
from dashboard.analysis.projects.exports import for_any_release
from dashboard.analysis.readiness.verdict_history import verdict_today
from dashboard.analysis.settings import project_plan
from dashboard.store import ANY, AWAITS_DATA, Project, Seen, Store, open_store
from dashboard.store.settings import FrozenForecast, Moment, Shipment
from srgm_core import FailureData, InputError
from srgm_core.planning import defects_after, typical_row_length

# Half a year of weekly rows, which is as far as the public release histories go.
_FROZEN_ROWS = 26
_LONGEST_VERSION_NAME = 40  # In characters. A judgement.
# The parts of a stored reading that let the next file be read in the same way.
_HOW_READ = ("columns", "options", "settled")


def mark_shipped(project: Project, when: Moment, seen: Seen | None) -> Project:
    """Mark a release as shipped at `when`, and freeze the forecast of that day.

    If an export has already brought the next release, the settings carry over to it.
    """
    check_ship_date(project.data, when)
    shipment, following = shipment_at(project, when), next_release(project)
    with open_store().transaction() as store:
        if following and not following.settings.shipped:
            carry_settings(store, project, store.lock(following.id))
        return store.save_settings(project.id, seen, shipped=shipment)


def check_ship_date(data: FailureData, when: Moment) -> None:
    """Raise InputError unless the release can have shipped at `when`."""
    time = when.time_in(data)
    if time is None:
        raise InputError("The ship date is missing. Enter it.")
    # A day's grace, because the user may be in a later time zone than the server.
    if when.date and when.date > date.today() + timedelta(days=1):
        raise InputError(
            f"{wording.day(when.date)} is still to come. Make it the planned date, and mark the "
            "release as shipped when it has."
        )
    if time <= 0:
        raise InputError("The ship date is before the data starts. Check it.")


def shipment_at(project: Project, when: Moment) -> Shipment:
    """Work out the verdict and the forecast for a release at `when`, with no later data.

    The verdict is for a release at the end of that data, as Readiness would have shown it. Only
    if both the ship date and the planned date are later is it for the ship date.
    """
    data, time = project.data, when.time_in(project.data)
    if time is None or time < data.time[0] or project.awaits_data:
        return Shipment(**dict(when))
    known = (data if time >= data.end else data.until(time)).with_release(None)

    def released_at(moment: Moment) -> Project:
        plan = project.settings.plan.changed(**dict(moment))
        settings = project.settings.changed(shipped=None, plan=plan)
        return replace(project, data=known, settings=settings)

    is_ahead = min(time, project.settings.plan.time_in(data) or 0) > data.end
    verdict = verdict_today(released_at(when if is_ahead else Moment.at(known, known.end)))
    return Shipment(**dict(when), verdict=verdict, forecast=_frozen(released_at(when)))


def _frozen(project: Project) -> FrozenForecast | None:
    """Return the forecast of the rows after the planned release. None with too little data."""
    forecast, plan = project_forecast(project), project_plan(project)
    if forecast.trend == "unknown":
        return None
    times = typical_row_length(project.data) * np.arange(1, _FROZEN_ROWS + 1)
    low, middle, high = np.transpose(
        [defects_after(forecast, plan, t, RANGE_LEVELS) for t in times]
    )
    unit = project.data.calendar.unit
    return FrozenForecast(unit=unit, times=tuple(times), low=low, middle=middle, high=high)


def current_release(releases: list[Project]) -> Project:
    """Return the oldest release that has not shipped, or the newest if all have."""
    return next((each for each in releases if not each.settings.shipped), releases[-1])


def next_release(project: Project) -> Project | None:
    """Return the release that follows `project` in its product, if there is one yet."""
    return _following(project, open_store().releases(project))


def _following(project: Project, releases: list[Project]) -> Project | None:
    return next((later for each, later in pairwise(releases) if each.id == project.id), None)


def start_next_release(project: Project, version_name: str) -> Project:
    """Return the release that follows `project`, with the settings carried over.

    It is created, under `version_name`, unless an export has already brought it. A project that
    stood alone becomes the first release of a product.
    """
    with open_store().transaction() as store:
        project = store.lock(project.id)
        if following := _following(project, store.releases(project)):
            return carry_settings(store, project, following)
        version_name = " ".join(version_name.split())
        if not 0 < len(version_name) <= _LONGEST_VERSION_NAME:
            raise InputError(
                f"Name the next release, such as 2.0, in up to {_LONGEST_VERSION_NAME} characters."
            )
        if project.release is None:
            project = store.start_product(project.id, *split_name(project))
        reading = {key: project.reading[key] for key in _HOW_READ if key in project.reading}
        if isinstance(options := reading.get("options"), Mapping):
            reading["options"] = for_any_release(options)
        following = store.add_release(
            project, version_name, _no_data_yet(project), reading | {AWAITS_DATA: True}
        )
        return carry_settings(store, project, following)


def carry_settings(store: Store, source: Project, target: Project) -> Project:
    """Copy the settings that outlast a release, except those that `target` has of its own."""
    carried: dict[str, Any] = source.settings.for_next_release()
    unset = {key: value for key, value in carried.items() if key not in target.stored_settings}
    return store.save_settings(target.id, ANY, **unset)


def split_name(project: Project) -> tuple[str, str]:
    """Return a project's product and version: "Web shop 3.0" gives "Web shop" and "3.0"."""
    if project.release:
        return project.release.product_name, project.release.version_name
    in_file = project.reading.get("releases")
    if isinstance(in_file, list) and len(in_file) == 1:
        return project.name.removesuffix(f" {in_file[0]}"), str(in_file[0])
    # A name, a version such as "3.0" or "v3", and perhaps a remark in brackets.
    if found := re.fullmatch(r"(.+?) (v?\d+(?:\.\d+)+|v\d+)( \(.*\))?", project.name):
        return found[1] + (found[3] or ""), found[2]
    return project.name, "1"


def suggested_version_name(project: Project) -> str:
    """Return the version's name with its last number raised by one: "4.1" gives "4.2"."""
    name = split_name(project)[1]
    raised, changes = re.subn(r"\d+(?=\D*$)", lambda n: f"{int(n[0]) + 1:0{len(n[0])}}", name)
    return raised if changes else ""


def _no_data_yet(project: Project) -> FailureData:
    """Return one empty row. It is a placeholder, and no page judges it."""
    return FailureData.from_counts([0], unit=project.data.calendar.unit)
