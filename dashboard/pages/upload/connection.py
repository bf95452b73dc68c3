"""Connecting a project to an issue tracker, and refreshing it.

A new query's issues take the place of an uploaded file, so they are previewed before they are
saved. Refresh saves at once, unless a person should look first.
"""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard import trackers, wording
from dashboard.analysis.projects.set_up import needs_set_up
from dashboard.analysis.projects.tracker_export import (
    fetch_export,
    fetched_words,
    progress_words,
    tracker_title,
)
from dashboard.analysis.projects.unattended_update import update_unattended
from dashboard.components import blocks
from dashboard.components.controls import toggle
from dashboard.components.feedback import explain, notify
from dashboard.components.wiring import PROJECT_ID, callback, project_callback, redraw_page
from dashboard.pages.upload.files import fetched_file
from dashboard.store import ANY, Project, open_store
from dashboard.store.settings import LONGEST_QUERY, ConnectionSetting
from srgm_core import InputError

_STARTING = (100, "Contacting the tracker.")
"""The bar and its words before the first page. A full, moving bar means "no total is known"."""


def card(project: Project | None) -> html.Section | None:
    """The connection with its Refresh button, or the form that makes one. None if neither is on."""
    connection = project.settings.connection if project else None
    offered = trackers.available()
    if not (offered or connection):
        return None
    form = _form(offered, connection) if offered else _not_set_up()
    if connection is None:
        hint = "After that, one button brings the data up to date. Only the counts are saved."
        return blocks.card("Or connect to your tracker", form, *_status(), hint=hint)
    at = connection.fetched_at.astimezone(UTC)
    disconnect = dmc.Button("Disconnect", id="tracker-disconnect", variant="default")
    return blocks.card(
        f"Connected to {tracker_title(connection)}",
        html.Code(connection.query, className="tracker-query"),
        *_status(),
        html.Details(
            [html.Summary("Change the connection"), blocks.stack(form, dmc.Group(disconnect))],
            className="tracker-change",
        ),
        hint=f"Last {fetched_words(connection)}, on {wording.day(at.date())} at {at:%H:%M} UTC.",
        action=dmc.Button("Refresh", id="tracker-refresh") if offered else None,
    )


def _not_set_up() -> html.Div:
    return blocks.notice("This server has no tracker set up, so it cannot refresh.", "caution")


def _form(offered: list[trackers.Tracker], connection: ConnectionSetting | None) -> html.Div:
    key = connection.tracker if connection else None
    chosen = next((tracker for tracker in offered if tracker.key == key), offered[0])
    kinds = toggle("tracker-kind", "Tracker", chosen.key, {t.key: t.title for t in offered})
    query = dmc.TextInput(
        id="tracker-query",
        value=connection.query if connection else "",
        inputProps={"maxLength": LONGEST_QUERY},
        spellCheck=False,
        **_query_words(chosen),
    )
    button = dmc.Button("Fetch the issues", id="tracker-fetch", variant="default")
    parts = [html.Div(kinds, hidden=len(offered) < 2), query, button]
    return html.Div(parts, className="tracker-form")


def _query_words(tracker: trackers.Tracker) -> dict[str, Any]:
    return {
        "label": tracker.query_label,
        "description": tracker.query_hint,
        "placeholder": tracker.query_example,
    }


def _status() -> list[Any]:
    """The progress of a fetch, and the place for its failure."""
    named: dict[str, Any] = {"aria-label": "Progress of the fetch"}
    share, words = _STARTING
    progress = [
        html.Span(words, id="tracker-words", role="status"),
        dmc.Button("Cancel", id="tracker-cancel", variant="default", size="xs"),
        dmc.Progress(id="tracker-progress", value=share, animated=True, **named),
    ]
    return [
        html.Div(progress, id="tracker-running", hidden=True),
        html.Div(id="tracker-problem"),
        dcc.Store(id="tracker-request"),
        dcc.Store(id="tracker-saved"),
    ]


@callback(Input("tracker-kind", "value"), prevent_initial_call=True)
def _follow_kind(key: str) -> None:
    set_props("tracker-query", _query_words(trackers.TRACKERS[key]))


@callback(
    Output("tracker-request", "data"),
    Input("tracker-fetch", "n_clicks"),
    Input("tracker-query", "n_submit"),
    Input("tracker-refresh", "n_clicks", allow_optional=True),
    State("tracker-kind", "value"),
    State("tracker-query", "value"),
    prevent_initial_call=True,
)
def _request(*values: Any) -> dict[str, Any]:
    *presses, key, query = values
    if not any(presses):
        raise PreventUpdate
    is_refresh = ctx.triggered_id == "tracker-refresh"
    return {"connect": None if is_refresh else [key, query or ""], "presses": presses}


@callback(
    Output("upload-file", "data", allow_duplicate=True),
    Output("upload-chosen", "data", allow_duplicate=True),
    Output("tracker-saved", "data"),
    Output("tracker-problem", "children"),
    Input("tracker-request", "data"),
    PROJECT_ID,
    background=True,
    interval=400,
    progress=[Output("tracker-progress", "value"), Output("tracker-words", "children")],
    progress_default=list(_STARTING),
    cancel=Input("tracker-cancel", "n_clicks"),
    running=[
        (Output("tracker-running", "hidden"), False, True),
        (Output("tracker-problem", "hidden"), True, False),
    ],
    prevent_initial_call=True,
)
def fetch(
    show_progress: Callable[[Any], None], request: dict[str, Any] | None, project_id: str | None
) -> tuple[Any, Any, Any, Any]:
    """Fetch in the background, so that no request waits for the tracker.

    Returns the file to preview with no choices made, or the lines that say what was saved, or
    the problem.
    """
    if not request:
        raise PreventUpdate

    def on_progress(progress: trackers.Progress) -> None:
        share = progress.issues / progress.expected if progress.expected else 1
        show_progress((min(round(100 * share), 100), progress_words(progress)))

    try:
        project = open_store().get(project_id) if project_id else None
        key, query = request["connect"] or _saved_query(project)
        export = fetch_export(key, query, on_progress)
        show_progress((100, "Counting the defects."))
        if project and not request["connect"] and not needs_set_up(project):
            with suppress(InputError):  # The preview below asks the question, or shows the loss.
                return None, None, update_unattended(project, export).lines(), None
        return fetched_file(export), None, no_update, None
    except Exception as error:
        problem = blocks.notice(explain(error), "bad", title="Nothing was changed")
        return no_update, no_update, no_update, problem


def _saved_query(project: Project | None) -> tuple[str, str]:
    if not (project and (connection := project.settings.connection)):
        raise InputError("Someone else has disconnected this project. Reload the page.")
    return connection.tracker, connection.query


@callback(Input("tracker-saved", "data"), prevent_initial_call=True)
def _show_saved(lines: list[str] | None) -> None:
    if lines:
        notify(" ".join(lines))
        redraw_page()


@project_callback(Input("tracker-disconnect", "n_clicks"), prevent_initial_call=True)
def _disconnect(project: Project, clicks: int | None) -> None:
    if not clicks:
        raise PreventUpdate
    with open_store().transaction() as store:
        for release in store.releases(project):
            store.save_settings(release.id, ANY, connection=None)
    set_props("upload-file", {"data": None})  # Saving it again would bring the connection back.
    notify("Disconnected. The data stays as it is.")
    redraw_page()
