"""The card that takes a dropped file or pasted cells, and offers a template."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from dashboard.components import blocks
from dashboard.components.page import address
from dashboard.components.wiring import browser_callback
from srgm_core.reading import limits

_FORMATS = (
    "Counts by week or an issue-tracker export: CSV, Excel, ODS, JSON or XML, "
    f"up to {limits.FILE_BYTES // 10**6} MB."
)
_KNOWN = (
    "Files from Jira, GitHub, GitLab, Azure DevOps, Bugzilla, Redmine, Mantis, SFRAT, C-SFRAT, "
    "CASRE and SRATS are read as they are. Only the counts are saved: no titles, no names."
)


def card(*, first: bool) -> html.Div:
    """Return the card that takes a file. `first` words it for a new project."""
    invitation = [
        blocks.icon("upload"),
        html.Strong("Drop a file here" if first else "Drop the newer file here"),
        blocks.caption(_FORMATS),
        dmc.Button("Choose a file", variant="filled" if first else "default"),
    ]
    limit: dict[str, Any] = {"data-limit": limits.FILE_BYTES}
    drop = dcc.Upload(
        html.Div(invitation, className="upload-invitation", **limit),
        id="upload-drop",
        max_size=limits.FILE_BYTES,
        className="upload-drop",
        className_active="upload-drop active",
        style_active={},
    )
    paste = dmc.Textarea(
        id="upload-text",
        label="Or paste cells from a spreadsheet",
        placeholder="Week\tDefects\n1\t12\n2\t9",
        autosize=True,
        minRows=5,
        maxRows=5,
        spellCheck=False,
    )
    template = html.A(
        [blocks.icon("download"), "Download a template"],
        href=address("assets/defects-template.csv"),
        download="defects-template.csv",
        className="quiet-button",
    )
    buttons = dmc.Group(
        [dmc.Button("Read these cells", id="upload-paste", variant="default"), template],
        justify="space-between",
    )
    box = blocks.card(
        None if first else "Bring the data up to date",
        blocks.columns(drop, blocks.stack(paste, buttons)),
        blocks.caption(_KNOWN) if first else None,
        hint="It is read as the last one was, and you see what changes before anything is saved.",
    )
    return html.Div(box, className="upload-inputs")


_NEW_FILE = (
    Output("upload-file", "data", allow_duplicate=True),
    Output("upload-chosen", "data", allow_duplicate=True),
)
browser_callback(
    "takeFile",
    *_NEW_FILE,
    Output("upload-drop", "contents"),
    Input("upload-drop", "contents"),
    State("upload-drop", "filename"),
    prevent_initial_call=True,
)
browser_callback(
    "takeText",
    *_NEW_FILE,
    Input("upload-paste", "n_clicks"),
    State("upload-text", "value"),
    prevent_initial_call=True,
)
