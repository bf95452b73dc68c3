"""The page's answer and its evidence. A long search runs in the background."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from dashboard import wording
from dashboard.analysis import change_points as analysis
from dashboard.analysis.change_points import Question
from dashboard.components.blocks import (
    card,
    chart,
    empty_state,
    headline,
    link_button,
    stack,
)
from dashboard.components.page import View, address
from dashboard.components.tables import table
from dashboard.components.wiring import PROJECT_ID, callback, memory
from dashboard.figures import change_points as figures
from dashboard.pages.change_points import choices, words
from dashboard.pages.change_points.editor import editor
from dashboard.store import open_store
from srgm_core import ChangePoints

_SEARCHING = "Looking for changes…"
_HEADERS = ("Change", "90% range of the point", "Rate after ÷ before", "90% range of the size")


def overview(view: View) -> Any:
    if not choices.can_search(view):
        return _too_little(view)
    question = choices.question_in(view)
    found = analysis.search_if_quick(question)
    record = choices.found_record(found) if found else None
    return stack(
        html.Div(_answer(found) if found else _search_panel(), id="changes-answer"),
        editor(view, question, record),
        card(
            "Where is the evidence?",
            html.Div(_evidence(found) if found else None, id="changes-evidence", className="stack"),
            choices.pickers(question),
            hint="Each bar weighs a change at that time, allowing for bursts and for the search.",
        ),
        memory(choices.FOUND, record),
        memory("changes-question", [question.model, question.clock]),
    )


def _too_little(view: View) -> Any:
    return empty_state(
        "change",
        "There is too little data to look for a change",
        f"This project has {wording.count(view.data.total, 'defect')} in "
        f"{wording.span(view.data, view.data.end)}. It takes a stretch of testing on each side "
        f"of a change: at least {choices.FEWEST_ROWS} rows and {choices.FEWEST_DEFECTS} defects.",
        link_button("Add data", address("upload", view.project.id)),
    )


def _answer(found: ChangePoints) -> html.Div:
    return headline(*words.answer(found))


def _evidence(found: ChangePoints) -> list[Any]:
    if found.likeliest is None:
        return []
    description = "The strength of the evidence for a change at each time"
    sizes = table("Changes found", _HEADERS, words.found_rows(found)) if found.changes else None
    return [chart("changes-evidence-chart", description, figures.evidence(found), 260), sizes]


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
    Output("changes-answer", "children"),
    Output("changes-evidence", "children"),
    Output(choices.FOUND, "data"),
    Input("changes-search", "n_clicks"),
    choices.QUESTION,
    PROJECT_ID,
    background=True,
    interval=100,
    progress=Output("changes-progress", "value"),
    cancel=Input("changes-cancel", "n_clicks"),
    running=[
        (Output("changes-running", "hidden"), False, True),
        (Output("changes-stopped", "hidden"), True, False),
    ],
)
def search(show_progress: Callable[[float], None], _: int, how: list[str], project_id: str) -> Any:
    """Hands over all that the page needs, since a worker's cache may be on another machine."""
    question = Question(open_store().get(project_id).data, *how)
    found = analysis.search(question, lambda share: show_progress(round(100 * share)))
    return [_answer(found), _evidence(found), choices.found_record(found)]
