"""Effort control: the additional testing that a target of defects takes by the release."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.planning.effort_control import EffortControl, effort_control_of
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.settings import MOST_COUNT
from dashboard.components.blocks import caption, card, chart
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import browser_callback, keep_in_url, memory, project_callback
from dashboard.figures.effort_control import additional_by_target, heights, picked_label
from dashboard.pages.planning import sliders
from dashboard.store import Project

_CHOSEN = "control-chosen"
"""The user's target, or None while it follows the conditions."""
# A judgement: about as many rows as fit under the chart.
_TABLE_ROWS = 10

keep_in_url("target", _CHOSEN, "data")
browser_callback(
    "showTarget",
    Output("control-target", "value"),
    Output(_CHOSEN, "data"),
    Output("control-chart", "figure"),
    Output("control-answer", "children"),
    Output("control-detail", "children"),
    Output("control-target-reading", "children"),
    Input("control-target", "value"),
    Input("control-chart", "clickData"),
    Input("control-follow", "n_clicks"),
    Input("control-curve", "data"),
    State(_CHOSEN, "data"),
    prevent_initial_call=True,
)


def effort_control(view: View) -> html.Section | None:
    """Draw the card. Only in a test phase does more testing bring the defects forward."""
    if view.project.settings.process != "test-phase":
        return None
    chosen = round(view.number("target", 0, 0, MOST_COUNT)) or None
    control = effort_control_of(view.project, sliders.what_if_in(view), chosen)
    sent, stops = _for_browser(control, chosen), control.curve.targets.tolist()
    shown = sent["targets"][_picked_row(control, chosen)]
    answer = [
        dmc.Text(shown["answer"], id="control-answer", fw=600, size="lg"),
        caption(shown["detail"], id="control-detail"),
    ]
    target = sliders.stepped_slider(
        "control-target",
        "Target: drag, or click the chart",
        shown["defects"],
        stops,
        shown["reading"],
    )
    figures = [html.Summary("As a table"), html.Div(_table(control), id="control-table")]
    description = "Additional testing against the target of defects found"
    return card(
        "How much more testing does a target take?",
        html.Div(answer, className="effort-answer", role="status"),
        chart("control-chart", description, sent["figure"], 380),
        html.Div(target, className="effort-target"),
        html.Details(figures, className="caption"),
        memory("control-curve", sent),
        memory(_CHOSEN, chosen),
        action=dmc.Button("Reset", id="control-follow", variant="subtle", size="xs"),
    )


@project_callback(
    Output("control-curve", "data"),
    Output("control-table", "children"),
    *sliders.stop_outputs("control-target"),
    sliders.AT_REST,
    Input("planning-costs-saved", "data"),
    State(_CHOSEN, "data"),
    prevent_initial_call=True,
)
def send_curve(project: Project, values: dict[str, float], _: Any, chosen: Any) -> list[Any]:
    """Send the curve for the what-if at which the sliders have come to rest."""
    control = effort_control_of(project, WhatIf.of(project, values), chosen)
    stops = sliders.stop_properties(control.curve.targets.tolist())
    return [_for_browser(control, chosen), _table(control), *stops.values()]


def _picked_row(control: EffortControl, chosen: float | None) -> int:
    """Return the position of the chosen target, or else of the one that the chart opens on."""
    wanted = control.opening if chosen is None else chosen
    return int(np.abs(np.floor(control.curve.targets) - int(wanted)).argmin())


def _for_browser(control: EffortControl, chosen: float | None) -> dict[str, Any]:
    """Return what `assets/planning.js` needs to show any target with no request."""
    return {
        "figure": additional_by_target(control, _picked_row(control, chosen)),
        "targets": [
            target._asdict()
            | {
                "reading": wording.number(int(target.defects)),
                "height": height,
                "label": picked_label(height, target.additional),
            }
            for target, height in zip(control.targets, heights(control), strict=True)
        ],
        "opening": control.opening,
    }


def _table(control: EffortControl) -> html.Div:
    beyond = [each for each in control.targets if each.defects >= control.curve.reached]
    shown = set(beyond[:: max(len(beyond) // _TABLE_ROWS, 1)])
    rows = (
        [wording.number(int(each.defects)), each.additional, each.spread]
        for each in control.targets
        if each in shown or each.defects == control.opening
    )
    return table("Effort for each target", ("Target", "Additional", "50% range"), rows)
