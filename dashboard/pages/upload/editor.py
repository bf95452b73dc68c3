"""The data as a sheet to type into: a new project's, or a week to add to a saved one."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.components import blocks, tables
from dashboard.components.feedback import notify
from dashboard.components.wiring import (
    PROJECT_ID,
    browser_callback,
    callback,
    project_callback,
    redraw_page,
)
from dashboard.pages.upload import differences, guesses
from dashboard.store import Conflict, Project, open_store
from srgm_core import FailureData, InputError
from srgm_core.reading import (
    NAME,
    Row,
    changes_between,
    edited,
    extent,
    headers_of,
    next_row,
    row_noun,
    rows_of,
)

_TYPING = {
    "singleClickEdit": True,
    "stopEditingWhenCellsLoseFocus": True,
    "enterNavigatesVerticallyAfterEdit": True,
    "suppressScrollOnNewData": True,
}
_BLANK_HEADERS = ("Week", "Defects found", "Test hours", "Defects fixed")
_BLANK_ROWS = 6
_NAME_WIDTH = 190  # Pixels: room for "Week of 28 Sep 2026".
_MOST_COLUMNS_IN_SIGHT = 7  # At laptop width. With more, the names stay put as the rest scroll.
_REPEATS: dict[str, Any] = {"data-repeats": "true"}  # A quick second click is meant, so it counts.
_ROWS = State("upload-grid", "rowData")
_VERSION = State("upload-version", "data")
# Typing changes the rows in place, so only the second input tells of it.
_EDITS = Input("upload-grid", "rowData"), Input("upload-grid", "cellValueChanged")
_NEW_ROWS = Output("upload-grid", "rowData", allow_duplicate=True)


def sheet_columns(data: FailureData, *, editable: bool) -> list[dict[str, Any]]:
    """Return the grid's columns for `data`. A row's name can be edited only if the user gave it."""
    name, *numbers = (
        _column(key, header, editable and (key != NAME or bool(data.labels)))
        for key, header in headers_of(data).items()
    )
    if len(numbers) > _MOST_COLUMNS_IN_SIGHT:
        name |= {"pinned": "left", "width": _NAME_WIDTH}
    return [name, *numbers]


def _column(key: str, header: str, editable: bool) -> dict[str, Any]:
    """Return a column whose cells take any text, so that a slip gets an error and is not lost."""
    look = {"minWidth": _NAME_WIDTH} if key in (NAME, "Week") else {"type": "rightAligned"}
    return tables.column(key, header, editable=editable, sortable=False, cellDataType=False, **look)


def blank_sheet() -> html.Section:
    """Return an empty grid for typing the first rows."""
    columns = [_column(header, header, editable=True) for header in _BLANK_HEADERS]
    buttons = [
        dmc.Button("Use these numbers", id="upload-typed", variant="default"),
        dmc.Button("More rows", id="upload-more", variant="subtle", **_REPEATS),
    ]
    return blocks.card(
        "Or type them in",
        tables.grid("upload-grid", "Typed data", columns, _blank_rows([]), **_TYPING),
        dmc.Group(buttons, gap="xs"),
        hint="Only the defects found are needed. A week can be a number or the date it starts on.",
    )


def _blank_rows(above: list[Row]) -> list[Row]:
    numbered = not above or str(above[-1]["Week"]) == str(len(above))
    weeks = range(len(above) + 1, len(above) + _BLANK_ROWS + 1)
    return [dict.fromkeys(_BLANK_HEADERS) | {"Week": n if numbered else None} for n in weeks]


@callback(_NEW_ROWS, Input("upload-more", "n_clicks"), _ROWS, prevent_initial_call=True)
def more_rows(_: int, rows: list[Row]) -> list[Row]:
    """Add blank rows to the grid of a new project."""
    return rows + _blank_rows(rows)


@callback(
    Output("upload-file", "data", allow_duplicate=True),
    Output("upload-chosen", "data", allow_duplicate=True),
    Input("upload-typed", "n_clicks"),
    _ROWS,
    prevent_initial_call=True,
)
def read_typed(_: int, rows: list[Row]) -> tuple[dict[str, str], None]:
    """Hand the typed rows on as a file, so that they get the same checks and questions."""
    lines = [["" if row.get(h) is None else str(row[h]) for h in _BLANK_HEADERS] for row in rows]
    while lines and not any(lines[-1][1:]):
        lines.pop()
    text = "\n".join("\t".join(line) for line in [_BLANK_HEADERS, *lines])
    return {"name": "Typed data", "text": text}, None


def sheet(project: Project) -> html.Section:
    """Return the saved data as a grid that can be edited."""
    data = project.data
    noun = "failure" if data.kind == "times" else row_noun(data)
    columns = sheet_columns(data, editable=True)
    buttons = [
        dmc.Button(f"Add the next {noun}", id="upload-add", variant="default", **_REPEATS),
        dmc.Button("Remove the last", id="upload-remove", variant="subtle", **_REPEATS),
    ]
    hint = "Newest first. Click a cell to correct it."
    if noun == data.calendar.unit:
        hint += f" For a {noun} that is half over, set its length to 0.5."
    elif data.by_working_day:
        hint += " A Monday's length includes the weekend."
    return blocks.card(
        "The data",
        tables.grid("upload-grid", "Data", columns, rows_of(data)[::-1], **_TYPING),
        html.Div(id="upload-review", className="stack upload-review"),
        dcc.Store(id="upload-added"),
        hint=hint,
        action=dmc.Group(buttons, gap="xs"),
    )


browser_callback("keepRows", *_EDITS, _VERSION, PROJECT_ID, prevent_initial_call=True)
browser_callback("showTop", Input("upload-typed", "n_clicks"), prevent_initial_call=True)
browser_callback("editNewRow", Input("upload-added", "data"), prevent_initial_call=True)


@project_callback(
    _NEW_ROWS,
    Output("upload-added", "data"),
    Input("upload-add", "n_clicks"),
    _ROWS,
    prevent_initial_call=True,
)
def add_row(project: Project, _: int, rows: list[Row]) -> tuple[list[Row], int]:
    """Add the next period at the top of the grid."""
    return [next_row(project.data, rows[::-1]), *rows], len(rows) + 1


@callback(_NEW_ROWS, Input("upload-remove", "n_clicks"), _ROWS, prevent_initial_call=True)
def remove_row(_: int, rows: list[Row]) -> list[Row]:
    """Remove the newest row, unless it is the only one."""
    return rows[1:] or rows


@project_callback(
    Output("upload-review", "children"),
    *_EDITS,
    _VERSION,
    prevent_initial_call=True,
)
def review(project: Project, rows: list[Row], _: Any, version: int) -> list[Any] | None:
    """Show what the edits change, or what is wrong with them."""
    undo = dmc.Button("Undo my changes", id="upload-undo", variant="default")
    try:
        data = _edited(project, rows, version)
    except (InputError, Conflict) as error:
        return [blocks.notice(str(error), "caution"), dmc.Group(undo)]
    changes = changes_between(project.data, data)
    if not changes:
        return None
    return [
        html.Strong(differences.sentence(project.data, data, changes), role="status"),
        blocks.caption(moved) if (moved := differences.open_sentence(project.data, data)) else None,
        differences.lost_counts_warning(project, data),
        _unlabelled_warning(project.data, data),
        differences.table(project.data, data, changes),
        dmc.Group([dmc.Button("Save the changes", id="upload-apply"), undo], gap="xs"),
    ]


def _unlabelled_warning(old: FailureData, new: FailureData) -> html.Div | None:
    """Warn if the edit adds defects with no severity, since no limit by severity counts them."""

    def unlabelled(data: FailureData) -> int:
        return data.total - sum(int(n.sum()) for n in data.groups["severity"].values())

    if "severity" not in old.groups or (added := unlabelled(new) - unlabelled(old)) <= 0:
        return None
    return blocks.notice(
        f"No severity is given for {wording.count(added, 'defect')}, and limits by severity count "
        "only those that have one. Fill in the columns to the right.",
        "caution",
    )


def _edited(project: Project, rows: list[Row], version: int) -> FailureData:
    project.check_version(version)
    return edited(project.data, rows[::-1])


@project_callback(Input("upload-apply", "n_clicks"), _ROWS, _VERSION, prevent_initial_call=True)
def save(project: Project, clicks: int | None, rows: list[Row], version: int) -> None:
    """Save the edited rows as a new version."""
    if not clicks:
        raise PreventUpdate
    data = _edited(project, rows, version)
    # How the last file was read is kept, for the next one.
    reading = {**project.reading, "summary": f"Edited in the table: {extent(data)}.", "notes": []}
    reading |= guesses.after_editing(project.reading)
    record_verdict(project)  # Before the change, so that the page can say how it moved.
    saved = open_store().save_data(project.id, data, reading, version)
    notify(f"Saved as version {saved.version}.")
    redraw_page()


@project_callback(_NEW_ROWS, Input("upload-undo", "n_clicks"), prevent_initial_call=True)
def undo(project: Project, clicks: int | None) -> list[Row]:
    """Put the saved rows back in the grid."""
    if not clicks:
        raise PreventUpdate
    return rows_of(project.data)[::-1]
