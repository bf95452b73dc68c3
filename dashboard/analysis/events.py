"""Known events, such as "automation added", as a project stores them."""

from dataclasses import dataclass
from typing import Any

from dashboard.analysis.plan_settings import Record, plan_record, read_plan
from srgm_core import FailureData, Plan

EVENTS = "events"


@dataclass(frozen=True)
class Event:
    name: str
    time: float | None
    """None where the data, as it is now read, has no such moment."""


def event_record(data: FailureData, name: str, time: float) -> Record:
    """Its moment is kept as a release's is: a date if there are dates, or a time and its unit."""
    moment = plan_record(data, Plan(release=time))
    return {"name": name} | {key: moment[key] for key in ("date", "time", "unit") if key in moment}


def event_records(setting: Any) -> list[Record]:
    records = setting if isinstance(setting, list) else []
    return [r for r in records if isinstance(r, dict) and isinstance(r.get("name"), str)]


def read_events(data: FailureData, setting: Any) -> list[Event]:
    return [Event(r["name"], read_plan(data, r).release) for r in event_records(setting)]
