"""Read the file that the tab holds, show the outcome, and save it."""

import base64
from pathlib import PurePath
from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.feedback import notify
from dashboard.components.page import address
from dashboard.components.wiring import (
    PROJECT_ID,
    browser_callback,
    callback,
    go_to,
    memory,
    project_callback,
    redraw_page,
)
from dashboard.pages.upload import choices, outcome
from dashboard.store import Project, open_store
from srgm_core import FailureData, InputError
from srgm_core.reading import Attempt, Options, Reading, attempt, limits
from srgm_core.reading.account import Account
from srgm_core.reading.memory import attempt_as_before

File = dict[str, Any]
"""Its `name`, and its `base64` or `text`, or only its `size` if it is too large to send."""


def result(project: Project | None) -> list[Any]:
    return [
        html.Div(outcome.saved(project), id="upload-result"),
        memory("upload-version", project.version if project else 0),
        *(dcc.Store(id=f"upload-{name}") for name in ("file", "chosen", "pending", "stored")),
    ]


browser_callback(
    "recallUpload",
    Output("upload-file", "data"),
    Output("upload-chosen", "data"),
    Input("upload-version", "data"),
    PROJECT_ID,
)
browser_callback(
    "keepUpload",
    Input("upload-file", "data"),
    Input("upload-chosen", "data"),
    PROJECT_ID,
    prevent_initial_call=True,
)
browser_callback(
    "uploadStored", Input("upload-stored", "data"), PROJECT_ID, prevent_initial_call=True
)


@callback(
    Output("upload-result", "children"),
    Output("upload-choices", "children"),
    Output("upload-pending", "data"),
    Output("upload-page", "className"),
    Input("upload-file", "data"),
    Input("upload-chosen", "data"),
    Input("upload-fold", "value"),
    PROJECT_ID,
    running=[(Output("upload-result", "aria-busy"), "true", "false")],
    prevent_initial_call=True,
)
def show(
    file: File | None, chosen: dict[str, Any] | None, fold: str | None, project_id: str | None
) -> Any:
    project = open_store().get(project_id) if project_id else None
    if not file:
        return outcome.saved(project), None, None, "stack"
    tried = _attempt(file, chosen, project)
    found, controls = tried.outcome, choices.controls(tried.account, is_open=bool(fold))
    page = "stack" + " has-file" * bool(tried.account.settled)
    if not isinstance(found, Reading):
        return outcome.stopped(file["name"], found, project), controls, None, f"{page} unsaved"
    if project is None:
        _start_project(file["name"], found)
        raise PreventUpdate
    if found.data != project.data:
        pending = {
            "data": found.data.to_dict(),
            "reading": found.to_dict(),
            "version": project.version,
        }
        recalled = chosen is None and bool(found.options)
        return outcome.proposed(project, found, recalled), controls, pending, f"{page} unsaved"
    if file.get("stored_as") == project.version and found.options == project.reading.get("options"):
        untouched = "upload-file.data" in ctx.triggered_prop_ids
        return no_update if untouched else outcome.saved(project), controls, None, page
    return outcome.unchanged(project, found), controls, None, page


def _attempt(file: File, chosen: dict[str, Any] | None, project: Project | None) -> Attempt:
    try:
        limits.refuse_large_file(file.get("size", 0))
        text = file.get("text")
        content = (
            base64.b64decode(file["base64"]) if text is None else text.encode(errors="replace")
        )
        if chosen is None and project:
            return attempt_as_before(content, project.reading)
        return attempt(content, Options.of(chosen or {}))
    except InputError as error:
        return Attempt(error, Account(Options()))


def _start_project(file_name: str, reading: Reading) -> None:
    name = PurePath(file_name).stem.replace("_", " ").strip() or "New project"
    project = open_store().create(name[0].upper() + name[1:], reading.data, reading.to_dict())
    _announce(project, reading.to_dict())
    go_to(address("upload", project.id))


def _announce(project: Project, reading: dict[str, Any]) -> None:
    """Tell the tab which version its file became, so that its choices stay open to change."""
    stored = {"project": project.id, "version": project.version, "options": reading["options"]}
    set_props("upload-stored", {"data": stored})


@project_callback(
    Input("upload-save", "n_clicks"), State("upload-pending", "data"), prevent_initial_call=True
)
def save(project: Project, clicks: int | None, pending: dict[str, Any] | None) -> None:
    if not clicks or not pending:
        raise PreventUpdate
    data = FailureData.from_dict(pending["data"])
    saved = open_store().save_data(project.id, data, pending["reading"], pending["version"])
    _announce(saved, pending["reading"])
    notify(f"Saved as version {saved.version}.")
    redraw_page()


@callback(Input("upload-discard", "n_clicks"), prevent_initial_call=True)
def discard(clicks: int | None) -> None:
    if clicks:
        set_props("upload-file", {"data": None})
