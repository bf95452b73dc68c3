"""Saving a form as it is typed."""

from typing import Any

from dash import State

from dashboard.store import Project, Seen, open_store

ROUTE = State("route", "data")
"""The callback state to pass to `autosave` as `route`. It names the visit to the page."""


def autosave(project: Project, seen: Seen | None, route: dict[str, str], **changes: Any) -> Seen:
    """Save settings as `Store.save_settings` does, and return the form's next `seen`.

    A quick typist sends the next change before the last one is answered. Passing the page's visit
    keeps them from being in conflict with their own earlier change.
    """
    saved = open_store().save_settings(project.id, seen, visit=route.get("visit"), **changes)
    # Only the settings just saved are brought up to date. The page has not seen the others.
    return {**(seen or {}), **{key: saved.seen.get(key) for key in changes}}
