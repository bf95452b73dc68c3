"""The page's answer and its evidence. A long search runs in the background."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from dashboard.analysis import change_points as analysis
from dashboard.analysis.change_points import ChangeSetup
from dashboard.analysis.models import scope
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    headline,
    stack,
)
from dashboard.components.notices.fitted_rows import (
    field_rows_notice,
    pooling_note,
    too_little_data,
)
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import PROJECT_ID, callback, memory
from dashboard.figures import change_points as figures
from dashboard.pages.change_points import options, words
from dashboard.pages.change_points.answer import answer
from dashboard.pages.change_points.editor import editor
from dashboard.pages.change_points.events import known_events
from dashboard.pages.change_points.search_summary import SUMMARY, summary_of
from dashboard.store import open_store
from srgm_core import ChangePoints
from srgm_core.diagnostics import records_effort

_SEARCHING = f"{words.QUESTION} Looking for changes…"
_EFFORT_HINT = (
    "In calendar time, more testing counts as a change too. Measure against testing effort to ask "
    "whether the testing itself got better."
)
# How often the page asks a running search for its progress. Each request slows a busy server.
_POLL_MS = 400
_HEADERS = ("Change", "90% range of the point", "Size", "90% range of the size")


def overview(view: View) -> Any:
    """Draw the answer or the search's progress, the editor, the events and the evidence."""
    if not options.can_search(view):
        needed = (
            "It takes a stretch of testing on each side of a change: at least "
            f"{options.FEWEST_ROWS} rows and {options.FEWEST_DEFECTS} defects."
        )
        return too_little_data(view.project, "change", "look for a change", needed)
    project, setup = view.project, options.setup_in(view)
    found = analysis.search_if_quick(setup)
    summary = summary_of(setup, found, scope.defects_run_out(project)) if found else None
    top = answer(project, setup, summary) if summary else _search_panel()
    with_chart, *rest_of_editor = editor(view, setup, summary)
    return stack(
        html.Div(top, id="changes-answer"),
        field_rows_notice(project),
        with_chart,
        known_events(view),
        *rest_of_editor,
        card(
            "Where is the evidence?",
            html.Div(_evidence(found) if found else None, id="changes-evidence", className="stack"),
            options.pickers(setup),
            caption(_EFFORT_HINT) if setup.clock == "time" and records_effort(setup.data) else None,
            pooling_note(project, setup.data),
            hint="Each bar weighs a change at that time, allowing for bursts and for the search. "
            "A gradual rise or fall that the curve cannot follow lifts the bars too.",
        ),
        memory(SUMMARY, summary),
        memory("changes-setup", setup.options),
    )


def _evidence(found: ChangePoints) -> list[Any]:
    if found.likeliest is None:
        return [caption("There is nothing to draw until more defects have been found.")]
    description = "The strength of the evidence for a change at each time"
    sizes = table("Changes found", _HEADERS, words.found_rows(found)) if found.changes else None
    return [
        chart("changes-evidence-chart", description, figures.evidence(found), 260),
        sizes,
        None
        if found.exact
        else caption("These are the best places found: there were too many to try all."),
    ]


def _search_panel() -> html.Div:
    named: dict[str, Any] = {"aria-label": "Progress of the search"}
    running = [
        headline(_SEARCHING, "A long search. You can place points yourself while it runs."),
        dmc.Progress(id="changes-progress", value=0, **named),
        dmc.Group(dmc.Button("Cancel", id="changes-cancel", variant="default")),
    ]
    stopped = [
        headline("The search was stopped.", "You can still place points yourself."),
        dmc.Group(dmc.Button("Search again", id="changes-search")),
    ]
    return html.Div(
        [
            html.Div(stack(*running), id="changes-running"),
            html.Div(stack(*stopped), id="changes-stopped", hidden=True),
        ]
    )


@callback(
    Output("changes-evidence", "children"),
    Output(SUMMARY, "data"),
    Input("changes-search", "n_clicks"),
    options.SHOWN,
    PROJECT_ID,
    background=True,
    interval=_POLL_MS,
    progress=Output("changes-progress", "value"),
    cancel=Input("changes-cancel", "n_clicks"),
    running=[
        (Output("changes-running", "hidden"), False, True),
        (Output("changes-stopped", "hidden"), True, False),
    ],
)
def search(
    show_progress: Callable[[float], None], _: int, shown_options: list[str], project_id: str
) -> Any:
    """Run a long search, and hand the page all that it needs of the result."""
    project = open_store().get(project_id)
    setup = ChangeSetup.of(project.data, *shown_options)
    found = analysis.search(setup, lambda share: show_progress(round(100 * share)))
    return [_evidence(found), summary_of(setup, found, scope.defects_run_out(project))]
