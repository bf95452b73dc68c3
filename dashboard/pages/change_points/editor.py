"""Drag, add and remove change points, with a live refit."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.analysis import change_points as analysis
from dashboard.analysis.change_points import ChangeSetup
from dashboard.analysis.events import project_events
from dashboard.analysis.models import scope
from dashboard.components.blocks import card, chart, columns
from dashboard.components.controls import slider, toggle
from dashboard.components.page import View
from dashboard.components.wiring import (
    browser_callback,
    keep_in_url,
    memory,
    project_callback,
)
from dashboard.figures import change_points as figures
from dashboard.figures import timeline
from dashboard.figures.models import VIEWS
from dashboard.figures.theme import Figure
from dashboard.pages.change_points import options, words
from dashboard.pages.change_points.comparison import comparison_card, comparison_table
from dashboard.pages.change_points.events import EVENTS_SEEN
from dashboard.pages.change_points.search_summary import (
    CHOSEN,
    SUMMARY,
    SearchSummary,
    is_supported,
    shown_points,
)
from dashboard.store import Project
from srgm_core.data import Floats
from srgm_core.diagnostics import MOST_POINTS

SLIDERS = [f"changes-point-{number}" for number in range(1, MOST_POINTS + 1)]
_REMOVERS = [f"{id}-remove" for id in SLIDERS]
_DRAGGED = "changes-dragged"

browser_callback(
    "onlyDrags",
    Output(_DRAGGED, "data"),
    Input("changes-chart", "relayoutData"),
    prevent_initial_call=True,
)
keep_in_url("points", CHOSEN, "data")
keep_in_url("view", "changes-view")


class EditorParts(NamedTuple):
    """The parts of the editor that follow the points."""

    figure: Figure
    sentence: str
    comparison: Any


def editor(view: View, setup: ChangeSetup, summary: SearchSummary | None) -> list[Any]:
    """Return the card with the chart, the card that compares the fits, and their stores."""
    data, allowed, chosen = view.data, setup.allowed_times, view.numbers("points")
    points, kind = shown_points(setup, chosen, summary), view.choice("view", VIEWS, "rate")
    drawn = _draw(view.project, setup, points, kind, summary)
    values, readings, unused = _slider_states(setup, points)
    slots = [
        _point_controls(number, len(allowed), *slot)
        for number, slot in enumerate(zip(values, readings, unused, strict=True))
    ]
    buttons = [
        dmc.Button("Add a point", id="changes-add", variant="light", disabled=not unused[-1]),
        dmc.Button("Back to the likeliest", id="changes-reset", variant="default"),
    ]
    description = "The defects found, and the curve with and without the change points"
    views = {"rate": f"Per {data.calendar.unit}", "total": "In total"}
    return [
        card(
            "With and without a change",
            chart("changes-chart", description, drawn.figure, 340, edits={"shapePosition": True}),
            columns(*slots, narrow=True),
            dmc.Group(buttons, gap="sm"),
            html.P(drawn.sentence, id="changes-sentence", role="status"),
            hint="Drag a point’s line or its slider, and the curve is fitted again.",
            action=toggle("changes-view", "View", kind, views),
        ),
        comparison_card(view.project, setup, drawn.comparison),
        memory(CHOSEN, None if chosen is None else points),
        memory(_DRAGGED, None),
    ]


def _point_controls(number: int, stops: int, value: int, reading: str, unused: bool) -> html.Div:
    """Return a point's slider, whose value is an index into the allowed times, and its button."""
    label = f"Point {number + 1}"
    moving = slider(SLIDERS[number], label, value, 0, max(stops - 1, 1), reading=reading)
    remove = dmc.Button(
        f"Remove {label.lower()}", id=_REMOVERS[number], variant="subtle", size="compact-sm", mt=8
    )
    return html.Div([moving, remove], id=f"{SLIDERS[number]}-slot", hidden=unused)


@project_callback(
    Output(CHOSEN, "data"),
    Output("changes-chart", "figure"),
    Output("changes-sentence", "children"),
    Output("changes-comparison", "children"),
    Output("changes-add", "disabled"),
    *(Output(id, "value") for id in SLIDERS),
    *(Output(f"{id}-reading", "children") for id in SLIDERS),
    *(Output(f"{id}-slot", "hidden") for id in SLIDERS),
    Input("changes-view", "value"),
    Input(SUMMARY, "data"),
    Input(_DRAGGED, "data"),
    *(Input(id, "value") for id in SLIDERS),
    *(Input(id, "n_clicks") for id in ("changes-add", "changes-reset", *_REMOVERS)),
    Input(EVENTS_SEEN, "data"),
    State(CHOSEN, "data"),
    options.SHOWN,
    prevent_initial_call=True,
)
def edit(
    project: Project, kind: str, summary: SearchSummary | None, dragged: Any, *rest: Any
) -> list[Any]:
    """Apply a drag, a slider or a button to the points, and redraw."""
    slider_values, (chosen, shown_options) = rest[:MOST_POINTS], rest[-2:]
    setup, cause = ChangeSetup.of(project.data, *shown_options), ctx.triggered_id
    allowed = setup.allowed_times
    points = shown_points(setup, chosen, summary)
    if cause in SLIDERS[: len(points)]:
        slot = SLIDERS.index(cause)
        chosen = _replaced(points, slot, allowed[min(slider_values[slot], len(allowed) - 1)])
    elif cause in _REMOVERS:
        chosen = _replaced(points, _REMOVERS.index(cause))
    elif cause == _DRAGGED:
        chosen = _replaced(points, *_dropped(setup, dragged, points, kind))
    elif cause == "changes-add":
        chosen = [*points, _furthest_time(allowed, points)]
    elif cause == "changes-reset":
        chosen = None
    points = shown_points(setup, chosen, summary)
    values, readings, unused = _slider_states(setup, points)
    return [
        None if chosen is None else points,
        *_draw(project, setup, points, kind, summary),
        not unused[-1],
        # A slider that is being dragged would jump back if it were sent its value.
        *(no_update if cause in SLIDERS else value for value in values),
        *readings,
        *unused,
    ]


def _draw(
    project: Project,
    setup: ChangeSetup,
    points: list[float],
    kind: str,
    summary: SearchSummary | None,
) -> EditorParts:
    comparison, events = analysis.compare(setup, points), project_events(project)
    until = scope.planned_end(project) if scope.can_extrapolate(project) else setup.data.end
    doubtful = summary is not None and not all(is_supported(summary, point) for point in points)
    return EditorParts(
        figures.with_and_without(comparison, points, events, kind, until),
        words.chosen(setup.data, comparison.changes, scope.defects_run_out(project), doubtful),
        comparison_table(comparison, until),
    )


def _slider_states(
    setup: ChangeSetup, points: list[float]
) -> tuple[list[int], list[str], list[bool]]:
    """Return each slider's value, its reading, and whether it is out of use."""
    spare = MOST_POINTS - len(points)
    return (
        [setup.nearest_index(point) for point in points] + [0] * spare,
        [f"After {wording.when(setup.data, point)}" for point in points] + [""] * spare,
        [False] * len(points) + [True] * spare,
    )


def _dropped(
    setup: ChangeSetup, dragged: dict[str, Any], points: list[float], kind: str
) -> tuple[int, float]:
    """Return which point's line was dragged, and where to. One end may have moved alone."""
    for slot, point in enumerate(points):
        ends = [dragged[key] for end in "01" if (key := f"shapes[{slot}].x{end}") in dragged]
        if ends:
            shift = figures.line_offset(setup.data, kind)
            times = [timeline.time_of(setup.data, end) - shift for end in ends]
            return slot, max(times, key=lambda time: abs(time - point))
    raise PreventUpdate


def _replaced(points: list[float], slot: int, *new: float) -> list[float]:
    """Return `points` with the one at `slot` replaced by `new`, or removed if there is none."""
    return [*points[:slot], *new, *points[slot + 1 :]]


def _furthest_time(allowed: Floats, points: list[float]) -> float:
    """Return the allowed time furthest from the ends and from every point."""
    taken = np.array([allowed[0], allowed[-1], *points])
    return float(allowed[np.abs(allowed[:, None] - taken).min(axis=1).argmax()])
