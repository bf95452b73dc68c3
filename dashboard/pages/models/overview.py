"""The page's answer, and the chart of the curves over the data."""

from typing import Any

from dash import Input, Output

from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    columns,
    headline,
    stack,
)
from dashboard.components.controls import multi_select, slider, toggle
from dashboard.components.notices.fitted_rows import (
    field_rows_notice,
    pooling_note,
    too_little_data,
)
from dashboard.components.notices.pinned_model import pinned_notice
from dashboard.components.page import View
from dashboard.components.wiring import keep_in_url, memory, project_callback
from dashboard.figures import models as figures
from dashboard.figures.theme import Figure
from dashboard.pages.models import options, words
from dashboard.store import Project
from srgm_core.diagnostics import FEWEST_ROWS

keep_in_url("view", "models-view")
keep_in_url("curves", "models-curves")
keep_in_url("rows", "models-rows")


def overview(view: View) -> Any:
    """Draw the page's answer, and the leading curves with the forecast."""
    project = view.project
    if not options.can_fit(view):
        needed = f"A curve needs at least {FEWEST_ROWS} defects and {FEWEST_ROWS} rows of data."
        return too_little_data(project, "models", "fit a curve", needed)
    setup = options.setup_in(view)
    return stack(
        headline(*words.answer(project, analysis.ranking(setup))),
        field_rows_notice(project),
        None if scope.has_shipped(project) else pinned_notice(project),
        _curves_card(view, setup),
        memory("models-setup", [setup.method, setup.clock]),
    )


def _curves_card(view: View, setup: FitSetup) -> Any:
    project, data, shown = view.project, setup.data, options.curves_in(view)
    # A live product's running total is nearly a straight line, which hides its ups and downs.
    kind = view.choice("view", figures.VIEWS, "rate" if scope.is_live(project) else "total")
    rows = round(view.number("rows", len(data), FEWEST_ROWS, len(data)))
    figure, reading, prediction = _chart_parts(project, setup, shown, kind, rows)
    names = options.names_in_rank(setup)
    picker = multi_select(
        "models-curves", "Curves shown", shown, names, maxValues=options.MOST_CURVES
    )
    rows_slider = slider(
        "models-rows",
        "Fit up to",
        rows,
        min(FEWEST_ROWS, len(data) - 1),
        len(data),
        reading=reading,
        ends=(wording.when(data, data.time[FEWEST_ROWS - 1]), wording.when(data, data.end)),
        disabled=len(data) == FEWEST_ROWS,
    )
    views = {"total": "In total", "rate": f"Per {data.calendar.unit}"}
    title = "The curves" if scope.has_shipped(project) else "The curves and the forecast"
    return card(
        title,
        chart("models-chart", f"{title}, over the defects found", figure),
        columns(rows_slider, picker),
        caption(prediction, id="models-prediction"),
        pooling_note(project, data),
        hint=_hint(project),
        action=toggle("models-view", "View", kind, views),
    )


def _hint(project: Project) -> str:
    if scope.has_shipped(project):
        return "Each curve describes the testing up to the release."
    if not scope.defects_run_out(project):
        return "The curves describe only the past here, because new defects keep being made."
    if project_forecast(project).model:
        return "Each curve describes the past. The forecast shown is the pinned model’s."
    return "Each curve describes the past. The forecast allows for all of them being wrong."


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
    setup = FitSetup.of(project.data, *shown_options)
    return _chart_parts(project, setup, options.known(shown), kind, rows)


def _chart_parts(
    project: Project, setup: FitSetup, shown: list[str], kind: str, rows: int
) -> tuple[Figure, str, str]:
    """Return the chart, the slider's reading and the caption."""
    data = setup.data
    drawn_to = scope.chart_end(project) if scope.can_extrapolate(project) else data.end
    curves = analysis.curves(setup, tuple(shown), rows, drawn_to)
    forecast = analysis.forecast_band(project, curves.until, as_rate=kind == "rate")
    figure = figures.VIEWS[kind](data, curves, forecast)
    return figure, wording.when(data, curves.until), words.prediction(data, curves)
