"""The size of a project's team today, and its calendar in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from dashboard import wording
from dashboard.store import Project
from dashboard.store.settings import CalendarEntry, CalendarSetting, TestersSetting
from srgm_core import FailureData, InputError


@dataclass(frozen=True)
class Team:
    """The people who work at the present pace. None where the user has not said."""

    testers: float | None = None
    fixers: float | None = None

    @classmethod
    def of(cls, project: Project) -> Self:
        """Return the team as it is where the data ends, after any change in the calendar."""
        saved, latest = project.settings.testers, _latest_change(project)
        return cls(latest.amount if latest else saved.count, saved.fixers)


def team_settings(project: Project, team: Team) -> dict[str, Any]:
    """Return the settings to save so that `Team.of` gives `team`."""
    calendar, latest = project.settings.calendar, _latest_change(project)
    changes: dict[str, Any] = {"testers": TestersSetting(count=team.testers, fixers=team.fixers)}
    if calendar.testers is None:
        return changes
    if team.testers is None:
        raise InputError("The calendar has changes in the team, so it needs the number of testers.")
    if latest is None:
        return changes | {"calendar": calendar.changed(testers=team.testers)}
    entries = [e.changed(amount=team.testers) if e == latest else e for e in calendar.entries]
    # The size before the first change stays as it was.
    before = TestersSetting(count=calendar.testers, fixers=team.fixers)
    return {"testers": before, "calendar": calendar.changed(entries=entries)}


def with_entries(project: Project, entries: Sequence[CalendarEntry]) -> CalendarSetting:
    """Return the project's calendar with other entries."""
    calendar = project.settings.calendar
    if not any(entry.kind == "team" for entry in entries):
        return calendar.changed(entries=entries, testers=None)
    if (testers := calendar.testers or project.settings.testers.count) is None:
        raise InputError("A change in the team needs its size now. Enter the people who test now.")
    return calendar.changed(entries=entries, testers=testers)


def entry_words(data: FailureData, entry: CalendarEntry) -> str:
    """Return words such as "6 testers from 5 Jul 2026"."""
    first, last = (
        wording.day(day) if day else f"{entry.unit} {wording.number(time)}"
        for day, time in ((entry.date, entry.time), (entry.last_date, entry.last_time))
    )
    on = f"{'on' if entry.date else 'in'} {first}"
    during = f"from {first} to {last}" if entry.length > 1 else on
    if entry.kind == "holiday":
        return f"a holiday {during}"
    if entry.kind == "untested":
        return f"nobody tested {during}"
    if entry.kind == "team":
        return f"{wording.count(entry.amount, 'tester')} from {first}"
    lands = "landed" if entry.applies_to(data) and not is_to_come(data, entry) else "lands"
    return f"a feature {lands} {on}, {wording.percent(entry.amount)} the size of the work so far"


def is_to_come(data: FailureData, entry: CalendarEntry) -> bool:
    """Tell whether an entry starts at or after the end of the data."""
    return entry.span_in(data)[0] >= data.end


def calendar_assumptions(project: Project) -> str | None:
    """Return the features and changes in the team that the user has entered for the future."""
    data, calendar = project.data, project.settings.calendar
    entries = (*calendar.of_kind("feature", data), *calendar.of_kind("team", data))
    assumed = [entry_words(data, entry) for entry in entries if is_to_come(data, entry)]
    return f"Your assumption: {'; '.join(assumed)}." if assumed else None


def _latest_change(project: Project) -> CalendarEntry | None:
    """Return the last change before the end of the data that left anybody in the team."""
    data, changes = project.data, project.settings.calendar.of_kind("team", project.data)
    past = [entry for entry in changes if entry.amount and not is_to_come(data, entry)]
    return past[-1] if past else None
