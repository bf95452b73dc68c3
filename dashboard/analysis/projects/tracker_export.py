"""A tracker's issues as an export, which is then read and saved like an uploaded file."""

from dataclasses import dataclass
from datetime import UTC, date, datetime

import orjson

from dashboard import trackers, wording
from dashboard.store.settings import ConnectionSetting


@dataclass(frozen=True)
class TrackerExport:
    """The result of a fetch. Nothing has been saved."""

    connection: ConnectionSetting
    name: str
    """A name for a new project: the repository's, or the Jira project's key."""
    content: bytes
    """The records, as a JSON file."""
    release_dates: dict[str, date]
    """By version: a past date if it has shipped, and a coming one if it is planned."""


def fetch_export(tracker_key: str, query: str, on_progress: trackers.OnProgress) -> TrackerExport:
    """Fetch every issue that `query` names. Raises `InputError` if that cannot be done."""
    started = datetime.now(UTC).replace(microsecond=0)
    connection = ConnectionSetting(tracker=tracker_key, query=query.strip(), fetched_at=started)
    if tracker_key not in trackers.TRACKERS:
        raise trackers.TrackerError(
            f"There is no tracker “{tracker_key}”. Connect to {' or '.join(trackers.TRACKERS)}."
        )
    fetched = trackers.TRACKERS[tracker_key].fetch(query, on_progress)
    # The total tells the reader that a round number of issues is not an export cut short.
    content = orjson.dumps({"issues": list(fetched.issues.values()), "total": len(fetched.issues)})
    return TrackerExport(connection, fetched.name, content, _release_dates(fetched))


def tracker_title(connection: ConnectionSetting) -> str:
    """The name of the connection's tracker, such as "Jira"."""
    tracker = trackers.TRACKERS.get(connection.tracker)
    return tracker.title if tracker else connection.tracker


def fetched_words(connection: ConnectionSetting) -> str:
    """Words such as "fetched from Jira 3 hours ago"."""
    minutes = (datetime.now(UTC) - connection.fetched_at).total_seconds() // 60
    spans = ((minutes // (24 * 60), "day"), (minutes // 60, "hour"), (minutes, "minute"))
    ago = next((f"{wording.count(n, unit)} ago" for n, unit in spans if n >= 1), "just now")
    return f"fetched from {tracker_title(connection)} {ago}"


def progress_words(progress: trackers.Progress) -> str:
    """A sentence on how far a fetch has come."""
    words = f"Fetched {wording.count(progress.issues, 'issue')}"
    if progress.expected and progress.expected > progress.issues:
        words += f" of about {progress.expected:,}"
    if progress.pause_seconds:
        wait = wording.count(max(round(progress.pause_seconds), 1), "second")
        return f"{words}. The tracker is busy, so the next request waits {wait}."
    return f"{words}."


def _release_dates(fetched: trackers.Fetched) -> dict[str, date]:
    """Return each version's date. One that is overdue has not shipped, so it gets none."""
    today = date.today()
    coming = {name: day for name, day in fetched.planned_dates.items() if day > today}
    return coming | {name: min(day, today) for name, day in fetched.ship_dates.items()}
