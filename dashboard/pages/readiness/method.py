"""How the forecast is made, how its past forecasts did, and pinning one model in its place."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, Pin, track_record_on
from dashboard.analysis.readiness import forecast_bands
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.briefing_text import forecast_assumptions
from dashboard.components.blocks import caption, chart, columns, stack
from dashboard.components.controls import select
from dashboard.components.deferred import folded
from dashboard.components.feedback import guarded
from dashboard.components.notices.early_estimate import prior_notice
from dashboard.components.notices.pinned_model import pin_effect
from dashboard.components.page import View, address
from dashboard.components.tables import table
from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.figures.readiness import total_chart, track_record_chart
from dashboard.pages.readiness import form
from dashboard.store import Project, Seen, open_store
from srgm_core import FailureData, fit
from srgm_core.forecasting import TrackRecord
from srgm_core.models import CATALOGUE

_METHOD = (
    "The forecast follows the recent rate of defects, and allows for bursts and for drift. In a "
    "test of a finished build it also follows the growth curves, measured against the testing "
    "effort where that is recorded. It learns what shipping does to the rate from public releases, "
    "and then from your own."
)
_NO_PIN = "forecast"
# A judgement: fewer past forecasts than this say nothing about the method.
_FEWEST_TO_DRAW = 3


@folded("readiness-method", "How the forecast works", when=form.is_shown)
def method(view: View) -> html.Div:
    """Return the method, its track record on this project, and the form to pin a model."""
    link = address("estimate", view.project.id)
    estimate = dmc.Anchor(
        "an estimate made before testing", href=link, underline="always", inherit=True
    )
    return stack(
        html.P([_METHOD, " It can also lean on ", estimate, "."]),
        stack(*_evidence(view.project), id="readiness-past"),
        html.H4("Use one model instead"),
        *_pin_form(view.project),
        # An estimate that a pinned model leaves unused is said here, and not beside the verdict.
        prior_notice(view.project) if project_briefing(view.project).pinned else None,
    )


@project_callback(Output("readiness-past", "children"), *form.SAVED, prevent_initial_call=True)
def follow_form(project: Project, *_: Any) -> list[Any]:
    """Redraw the track record, which looks as far ahead as the conditions do."""
    return _evidence(project)


def _evidence(project: Project) -> list[Any]:
    data, inputs, briefing = project.data, ForecastInputs.of(project), project_briefing(project)
    if briefing.expected is None:
        return []
    total = total_chart(data, forecast_bands.coming_totals(inputs, briefing))
    record = track_record_on(inputs, briefing.period)
    return [
        caption(forecast_assumptions(briefing.plan), id="readiness-assumption"),
        html.H4("The total so far, and if testing goes on"),
        chart("readiness-fan", "Defects found so far, and the forecast", total, 300),
        html.H4("How has this forecast done so far?"),
        *_track_record(data, record),
    ]


def _track_record(data: FailureData, record: TrackRecord) -> list[Any]:
    if len(record.made_at) < _FEWEST_TO_DRAW:
        return [caption("There are too few past forecasts to check yet.")]
    ahead = wording.stretch(data, float(record.until[0] - record.made_at[0]))
    figures = zip(
        record.made_at, record.low, record.middle, record.high, record.happened, strict=True
    )
    rows = [[wording.when(data, t), *map(wording.number, counts)] for t, *counts in figures]
    described = "Past forecasts against what then happened"
    return [
        caption(
            f"The 90% range held what then happened in {record.held.sum()} of {len(rows)} past "
            f"forecasts. Each is of the defects in the next {ahead}, from the data up to its date."
        ),
        chart("readiness-track", described, track_record_chart(data, record), 300),
        table(
            "Past forecasts", ["Made after", "Low (5%)", "Forecast", "High (95%)", "Happened"], rows
        ),
    ]


def _pin_form(project: Project) -> list[Any]:
    pin = Pin.of(project)
    models = {_NO_PIN: "The forecast (recommended)"}
    models |= {key: curve.name for key, curve in CATALOGUE.items()}
    clocks = {"time": "Calendar time"}
    if project.data.effort is not None:
        clocks["effort"] = "Testing effort"
    return [
        columns(
            select("readiness-model", "Forecast from", pin.model if pin else _NO_PIN, models),
            select(
                "readiness-clock", "A pinned model runs on", pin.clock if pin else "time", clocks
            ),
            narrow=True,
        ),
        html.Div(id="readiness-pin-effect"),
        html.Div(dmc.Button("Use on every page", id="readiness-pin", variant="light")),
        memory("readiness-pin-seen", project.seen),
    ]


def _chosen_pin(project: Project, model: str, clock: str) -> Pin | None:
    """Return the pin that the form describes, or raise InputError if it cannot fit this data."""
    if model == _NO_PIN:
        return None
    before = Pin.of(project)
    pin = Pin(model, clock, before.before(project.data.end).change_points if before else ())
    fit(project.data, model, clock=clock, change_points=pin.change_points)
    return pin


@project_callback(
    Output("readiness-pin-effect", "children"),
    Input("readiness-model", "value"),
    Input("readiness-clock", "value"),
    prevent_initial_call=True,
)
def show_pin_effect(project: Project, model: str, clock: str) -> Any:
    """Show what the chosen model would do to the verdict, before it is pinned."""
    return guarded(lambda: (pin := _chosen_pin(project, model, clock)) and pin_effect(project, pin))


@project_callback(
    Input("readiness-pin", "n_clicks"),
    State("readiness-model", "value"),
    State("readiness-clock", "value"),
    State("readiness-pin-seen", "data"),
    prevent_initial_call=True,
)
def pin_model(project: Project, _: Any, model: str, clock: str, seen: Seen) -> None:
    """Pin the chosen model on every page, or unpin."""
    pin = _chosen_pin(project, model, clock)
    open_store().save_settings(project.id, seen, pinned_model=pin and pin.to_setting(project.data))
    redraw_page()
