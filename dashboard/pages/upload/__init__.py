"""The Upload page: start a project from a file, or bring one up to date.

A file holds titles and people's names, so it stays in the browser's tab and is sent again with
each choice. Only the counts read from it are stored.
"""

from typing import Any

from dash import dcc, html

from dashboard.components.blocks import stack
from dashboard.components.page import Page, View
from dashboard.figures.theme import blank
from dashboard.pages.upload import (
    connection,
    data_versions,
    editor,
    file_inputs,
    preview,
    reading_options,
    set_up,
)


def _new_project() -> Any:
    ways_in = file_inputs.card(first=True), connection.card(None), editor.blank_sheet()
    parts = *preview.result(None), reading_options.fold(), *ways_in, _plotly_loader()
    return stack(*parts, id="upload-page")


def _plotly_loader() -> html.Div:
    """Return a hidden chart, so that the browser loads Plotly while the user picks a file."""
    return html.Div(dcc.Graph(figure=blank(), responsive=False), hidden=True)


def _saved_data(view: View) -> list[Any]:
    if view.project.awaits_data:
        return [editor.blank_sheet()]
    return [editor.sheet(view.project), data_versions.history(view.project)]


def _saved_project(view: View) -> Any:
    return stack(
        *preview.result(view.project),
        set_up.section(view.project),
        reading_options.fold(),
        file_inputs.card(first=False),
        connection.card(view.project),
        stack(*_saved_data(view), id="upload-saved"),
        id="upload-page",
    )


PAGE = Page(
    slug="upload",
    title="Upload",
    icon="upload",
    sections=(_saved_project,),
    without_project=_new_project,
)
