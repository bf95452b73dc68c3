"""The page's answer, and the curves over the data."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.analysis.total import total_sentence
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    columns,
    empty_state,
    headline,
    link_button,
    stack,
)
from dashboard.components.controls import slider, toggle
from dashboard.components.notices.pinned_model import pinned_notice
from dashboard.components.page import View, address
from dashboard.components.wiring import keep_in_url, memory, project_callback
from dashboard.figures import models as figures
from dashboard.figures.theme import Figure
from dashboard.pages.models import options, words
from dashboard.store import Project
from srgm_core.diagnostics import FEWEST_ROWS

_FIGURES = {"total": figures.cumulative, "rate": figures.per_interval}

keep_in_url("view", "models-view")
keep_in_url("curves", "models-curves")
keep_in_url("rows", "models-rows")


def overview(view: View) -> Any:
    """Draw the page's answer, and the leading curves with the forecast."""
    if not options.can_fit(view):
        return _too_little(view)
    setup, inputs = options.setup_in(view), ForecastInputs.of(view.project)
    direction = forecast_on(inputs).trend
    answer, detail = words.answer(analysis.ranking(setup), direction, total_sentence(inputs))
    return stack(
        headline(answer, detail, "neutral" if direction == "slowing" else "caution"),
        pinned_notice(view.project),
        _curves_card(view, setup),
        memory("models-setup", [setup.method, setup.clock]),
    )


def _too_little(view: View) -> Any:
    data = view.data
    found = wording.count(data.total, "defect") if data.total else "no defects"
    return empty_state(
        "models",
        "There is too little data to fit a curve",
        f"This project has {found} in {wording.span(data, data.end)}. A curve needs at least "
        f"{FEWEST_ROWS} defects and {FEWEST_ROWS} rows of data.",
        link_button("Add data", address("upload", view.project.id)),
    )


def _curves_card(view: View, setup: FitSetup) -> Any:
    data, shown = setup.data, options.curves_in(view)
    kind = view.choice("view", _FIGURES, "total")
    rows = round(view.number("rows", len(data), FEWEST_ROWS, len(data)))
    drawn, reading, prediction = _drawn(view.project, setup, shown, kind, rows)
    picker = dmc.MultiSelect(
        id="models-curves",
        label="Curves shown",
        value=shown,
        data=[{"value": key, "label": name} for key, name in options.names_in_rank(setup).items()],
        maxValues=options.MOST_CURVES,
        hidePickedOptions=True,
    )
    ends = wording.when(data, data.time[FEWEST_ROWS - 1]), wording.when(data, data.end)
    cut = slider(
        "models-rows",
        "Fit up to",
        rows,
        min(FEWEST_ROWS, len(data) - 1),
        len(data),
        reading=reading,
        ends=ends,
        disabled=len(data) == FEWEST_ROWS,
    )
    views = {"total": "In total", "rate": f"Per {data.calendar.unit}"}
    return card(
        "The curves and the forecast",
        chart("models-chart", "The fitted curves and the forecast, over the defects found", drawn),
        columns(cut, picker),
        caption(prediction, id="models-prediction"),
        options.pooling_note(view.data, data),
        hint="Each curve describes the past. The forecast allows for all of them being wrong.",
        action=toggle("models-view", "View", kind, views),
    )


@project_callback(
    Output("models-chart", "figure"),
    Output("models-rows-reading", "children"),
    Output("models-prediction", "children"),
    Input("models-curves", "value"),
    Input("models-view", "value"),
    Input("models-rows", "value"),
    options.SHOWN,
    prevent_initial_call=True,
)
def refit(
    project: Project, shown: list[str], kind: str, rows: int, shown_options: list[str]
) -> tuple[Figure, str, str]:
    """Redraw the chart for other curves, another view or fewer rows."""
    return _drawn(
        project, FitSetup.of(project.data, *shown_options), options.known(shown), kind, rows
    )


def _drawn(
    project: Project, setup: FitSetup, shown: list[str], kind: str, rows: int
) -> tuple[Figure, str, str]:
    """Return the chart, the slider's reading and the caption."""
    data, curves = setup.data, analysis.curves(setup, tuple(shown), rows)
    inputs = analysis.inputs_as_of(ForecastInputs.of(project), curves.until)
    forecast = None
    # With too little data, a forecast would show only its own assumptions.
    if forecast_on(inputs).trend != "unknown":
        forecast = analysis.forecast_band(inputs, float(curves.times[-1]), as_rate=kind == "rate")
    drawn = _FIGURES[kind](data, curves, forecast)
    return drawn, wording.when(data, curves.until), words.prediction(data, curves)
