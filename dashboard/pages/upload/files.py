"""The file that the browser's tab holds."""

import base64
from datetime import date
from typing import Any

from dashboard.analysis.projects.tracker_export import TrackerExport
from srgm_core.reading import limits

File = dict[str, Any]
"""Its `name`, and its `base64` or `text`, or only its `size` if it is too large to send.

One that was fetched from a tracker also has `release_dates` and `connection`. Once it has been
saved, `stored_as` is the version of the data that it became.
"""


def fetched_file(export: TrackerExport) -> File:
    """Return a tracker's issues as a file for the tab to hold."""
    return {
        "name": export.name,
        "text": export.content.decode(),
        "release_dates": {name: day.isoformat() for name, day in export.release_dates.items()},
        "connection": export.connection.to_json(),
    }


def settings_of(file: File) -> dict[str, Any]:
    """Return the settings to save with the file: its connection, if a tracker gave it."""
    return {"connection": file["connection"]} if file.get("connection") else {}


def content_of(file: File) -> bytes:
    """Return the file's bytes, or raise InputError if it is too large."""
    limits.refuse_large_file(file.get("size", 0))
    text = file.get("text")
    return base64.b64decode(file["base64"]) if text is None else text.encode(errors="replace")


def release_dates_of(file: File) -> dict[str, date]:
    """Return the tracker's date for each version, if the file has any."""
    return {name: date.fromisoformat(day) for name, day in file.get("release_dates", {}).items()}
