"""Pin the curve and points shown as the project's forecast, after a preview of the effect."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from dashboard.analysis.change_points import ChangeSetup
from dashboard.analysis.forecast import ForecastInputs, Pin, forecast_on
from dashboard.analysis.models import scope
from dashboard.analysis.total import total_on, total_with_range
from dashboard.components.blocks import caption, notice, stack
from dashboard.components.notices.pinned_model import pin_effect
from dashboard.components.page import address
from dashboard.components.wiring import go_to, memory, project_callback
from dashboard.pages.change_points import options
from dashboard.pages.change_points.search_summary import (
    CHOSEN,
    SUMMARY,
    SearchSummary,
    shown_points,
)
from dashboard.store import Project, Seen, open_store
from srgm_core.models import curve_for

_POINTS = State(CHOSEN, "data"), State(SUMMARY, "data"), options.SHOWN


def pin_controls(project: Project, setup: ChangeSetup) -> Any:
    """Return the button that shows a pin's effect, or the reason why this setup has none."""
    if setup.is_on_fitted_effort:
        # An effort curve dies away, and a forecast on it would mistake that for reliability.
        return caption(
            "To use a curve in planning, measure it against time or the recorded effort."
        )
    if curve_for(setup.model).finite and not scope.defects_run_out(project):
        return caption(
            "This curve assumes that defects run out, so it is no guide to planning here."
        )
    button = dmc.Button("Try this curve in planning", id="changes-try", variant="light")
    preview = html.Div(id="changes-pin-preview", className="stack")
    return stack(dmc.Group(button), preview, memory("changes-pin-seen", project.seen))


@project_callback(
    Output("changes-pin-preview", "children"),
    Input("changes-try", "n_clicks"),
    Input(CHOSEN, "data"),
    Input(SUMMARY, "data"),
    options.SHOWN,
    prevent_initial_call=True,
)
def preview(project: Project, clicks: int | None, *points: Any) -> list[Any] | None:
    """Show both verdicts and both totals. Moving a point takes the preview away."""
    if not clicks or ctx.triggered_id != "changes-try":
        return None
    pin, inputs = _pin(project, *points), ForecastInputs.of(project)
    if forecast_on(replace(inputs, pin=pin)).model is None:
        return [notice("This curve cannot be fitted to the data, so it cannot be used.", "caution")]
    own, pinned = (total_with_range(total_on(replace(inputs, pin=each))) for each in (None, pin))
    totals = f"Defects in all: {own} by the forecast, and {pinned} by this model alone."
    return [
        pin_effect(project, pin),
        caption(totals) if scope.defects_run_out(project) else None,
        dmc.Group(dmc.Button("Pin it for the whole project", id="changes-pin", variant="default")),
    ]


@project_callback(
    Input("changes-pin", "n_clicks"),
    State("changes-pin-seen", "data"),
    *_POINTS,
    prevent_initial_call=True,
)
def save_pin(project: Project, clicks: int | None, seen: Seen, *points: Any) -> None:
    """Save the pin, and open Release planning."""
    if not clicks:
        raise PreventUpdate  # The button has only just been drawn.
    setting = _pin(project, *points).to_setting(project.data)
    open_store().save_settings(project.id, seen, pinned_model=setting)
    go_to(address("planning", project.id))


def _pin(
    project: Project,
    chosen: list[float] | None,
    summary: SearchSummary | None,
    shown_options: list[str],
) -> Pin:
    setup = ChangeSetup.of(project.data, *shown_options)
    points = tuple(sorted(set(shown_points(setup, chosen, summary))))
    return Pin(setup.model, setup.clock, points, setup.switch)
