"""Saving a form as it is typed."""

from typing import Any

from dash import State

from dashboard.store import Project, open_store

ROUTE = State("route", "data")


def autosave(
    project: Project, key: str, record: dict[str, Any], last_seen: Any, route: dict[str, str]
) -> Any:
    """Save a setting unless someone else has since `last_seen`, and return it as saved.

    A quick typist sends the next change before the last one is answered. The record is marked
    with the page's visit, so that nobody is in conflict with themselves.
    """
    present, visit = project.settings.get(key), route.get("visit")
    if visit and isinstance(present, dict) and present.get("visit") == visit:
        last_seen = present
    saved = open_store().save_setting(project.id, key, record | {"visit": visit}, last_seen)
    return saved.settings[key]
