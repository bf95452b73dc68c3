"""The callbacks that read the file which the browser's tab holds, show it, and save it."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.analysis.projects import weekly_update
from dashboard.analysis.projects.exports import DataAndReading, Export, for_all_releases
from dashboard.components.feedback import notify
from dashboard.components.page import address
from dashboard.components.wiring import (
    PROJECT_ID,
    browser_callback,
    callback,
    go_to,
    memory,
    pressed,
    project_callback,
    redraw_page,
)
from dashboard.pages.upload import reading_options, screens
from dashboard.pages.upload.files import File, content_of, release_dates_of, settings_of
from dashboard.store import Project, open_store
from srgm_core import InputError
from srgm_core.reading import (
    Attempt,
    DecisionLog,
    Options,
    Reading,
    attempt,
    attempt_as_before,
    settle_guess,
)


def result(project: Project | None) -> list[Any]:
    """Return the top of the page, and the stores that hold the file and its choices."""
    return [
        html.Div(screens.saved(project), id="upload-result"),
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
    """Read the file with the chosen options. With no project open, it starts one.

    Returns the top of the page, the reading's controls, what Save would save, and the page's CSS
    classes, which show and hide its other parts.
    """
    project = open_store().get(project_id) if project_id else None
    if not file:
        return screens.saved(project), None, None, "stack"
    tried = _attempt(file, chosen, project)
    found, is_product = tried.outcome, bool(project and project.release)
    controls = reading_options.controls(tried.log, is_open=bool(fold), is_product=is_product)
    page = "stack has-file" if tried.log.settled else "stack"
    if not isinstance(found, Reading):
        return screens.stopped(file["name"], found, project), controls, None, f"{page} unsaved"
    if project is None:
        _start_project(file, found)
        raise PreventUpdate
    try:
        export = weekly_update.export_for(project, content_of(file), found, release_dates_of(file))
        plan = weekly_update.plan_update(project, export)
    except InputError as error:
        return screens.stopped(file["name"], error, project), controls, None, f"{page} unsaved"
    own = export.readings.get(plan.versions.get(project.id, ""), found)
    if plan.changed or plan.added:
        pending = {
            "export": export.to_json(),
            "version": project.version,
            "release_dates": file.get("release_dates", {}),
            "connection": file.get("connection"),
        }
        top = screens.proposed(project, own, plan, recalled=chosen is None and bool(found.options))
        return top, controls, pending, f"{page} unsaved"
    if settings_of(file) and "stored_as" not in file:
        _connect(project, export, file)
        raise PreventUpdate
    last_options = weekly_update.last_reading(project).get("options")
    if file.get("stored_as") == project.version and found.options == last_options:
        # The tab has only recalled the saved file, and the page already shows that data.
        is_drawn = "upload-file.data" in ctx.triggered_prop_ids
        return no_update if is_drawn else screens.saved(project), controls, None, page
    return screens.unchanged(project, own, plan), controls, None, page


def _attempt(file: File, chosen: dict[str, Any] | None, project: Project | None) -> Attempt:
    """Read the file with the `chosen` options, or with none as the project's last file was."""
    try:
        content = content_of(file)
        if chosen is None and project:
            return attempt_as_before(content, weekly_update.last_reading(project))
        if project and project.release:
            chosen = for_all_releases(chosen)
        return attempt(content, Options.of(chosen or {}), days_if_short=project is None)
    except InputError as error:
        return Attempt(error, DecisionLog(Options()))


def _connect(project: Project, export: Export, file: File) -> None:
    """Save a new connection whose issues are just those that the project already has."""
    dates, settings = release_dates_of(file), settings_of(file)
    update = weekly_update.save_update(project, export, release_dates=dates, settings=settings)
    _mark_file_as_saved(update.project, export.whole.reading)
    notify("Connected. The project already has all of these issues.")
    redraw_page()


def _start_project(file: File, reading: Reading) -> None:
    name = PurePath(file["name"]).stem.replace("_", " ").strip() or "New project"
    # The project outlives this export, so its name leaves out the export's week or day.
    name = re.sub(r"(?i)(?<=\w)[ -]+(week[ -]?\d+|\d{4}-\d\d-\d\d)$", "", name)
    project = open_store().create(
        wording.capitalised(name), reading.data, reading.to_dict(), settings=settings_of(file)
    )
    _mark_file_as_saved(project, reading.to_dict())
    go_to(address("upload", project.id))


def _mark_file_as_saved(project: Project, reading: Mapping[str, Any]) -> None:
    """Tell the tab which version its file became, so that its choices stay open to change."""
    stored = {"project": project.id, "version": project.version, "options": reading["options"]}
    set_props("upload-stored", {"data": stored})


@project_callback(
    Input("upload-save", "n_clicks"), State("upload-pending", "data"), prevent_initial_call=True
)
def save(project: Project, clicks: int | None, pending: dict[str, Any] | None) -> None:
    """Save the data that is being previewed."""
    if not clicks or not pending:
        raise PreventUpdate
    project.check_version(pending["version"])
    export, dates = Export.from_json(pending["export"]), release_dates_of(pending)
    update = weekly_update.save_update(
        project, export, release_dates=dates, settings=settings_of(pending)
    )
    saved, others = update.project, sum(each.project.id != project.id for each in update.releases)
    _mark_file_as_saved(saved, export.whole.reading)
    notify(
        f"Saved as version {saved.version}."
        if not others
        else f"Saved {wording.count(len(update.releases), 'release')}."
    )
    redraw_page()


@project_callback(
    Input({"upload-confirm": ALL}, "n_clicks"),
    State("upload-confirmations", "data", allow_optional=True),
    State("upload-file", "data"),
    prevent_initial_call=True,
)
def confirm(project: Project, _: list[int], answers: list[Any], file: File | None) -> None:
    """Save the user's answer about one of the reader's guesses."""
    version, key, alternative = answers[int(pressed())]
    project.check_version(version)
    counts = DataAndReading(*settle_guess(project.data, project.reading, key, alternative))
    if file and file.get("stored_as") == version:
        # Reading the file again also renews the alternatives of the other guesses.
        options = counts.reading["options"]
        saved = weekly_update.update_project(project, content_of(file), options=options).project
        _mark_file_as_saved(saved, weekly_update.last_reading(saved))
    else:
        weekly_update.save_update(project, Export(counts))
    notify("Your answer is saved.")
    redraw_page()


@callback(Input("upload-discard", "n_clicks"), prevent_initial_call=True)
def discard(clicks: int | None) -> None:
    """Forget the file that the tab holds."""
    if clicks:
        set_props("upload-file", {"data": None})
