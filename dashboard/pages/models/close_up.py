"""One model at a time: what it is, what it estimates and how well it has done."""

from typing import Any

from dash import Input, Output, html

from dashboard import wording
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, card, chart, columns, notice, stack
from dashboard.components.controls import select
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import models as figures
from dashboard.pages.models import options, words
from dashboard.store import Project
from srgm_core.models import CATALOGUE

_HEIGHT = 250

keep_in_url("model", "models-model")


@folded(
    "models-close-up",
    "One model, close up",
    "Its formula, when it suits, its parameters, its residuals and its record",
    options.can_fit,
)
def close_up(view: View) -> Any:
    """Draw the choice of model, and that model's details."""
    setup = options.setup_in(view)
    names = options.names_in_rank(setup)
    model = view.choice("model", names, next(iter(names)))
    return [
        select("models-model", "Model", model, names, maw=340),
        stack(*_details(setup, model), id="models-details"),
    ]


@project_callback(
    Output("models-details", "children"),
    Input("models-model", "value"),
    options.SHOWN,
    prevent_initial_call=True,
)
def show_model(project: Project, model: str, shown_options: list[str]) -> list[Any]:
    """Redraw the details for another model."""
    return _details(FitSetup.of(project.data, *shown_options), model)


def _details(setup: FitSetup, model: str) -> list[Any]:
    data, estimate = setup.data, analysis.summaries(setup)[model]
    if estimate.fit.status == "failed":
        return [_about(setup, model)]
    replay = analysis.hindsight(setup, model)
    charts = {
        "residuals": (
            "Residuals",
            "Found less expected. Long runs on one side mean that the curve misses a pattern.",
            figures.residual_bars(estimate.fit),
        ),
        "history": (
            "Its estimate of the total, over time",
            "A gap is a time when it had no usable estimate.",
            figures.total_history(data, [replay]),
        ),
        "errors": (
            "How well it predicted the latest count",
            "The error of the fit made at each point. Below zero, it expected too few.",
            figures.prediction_error(data, replay),
        ),
    }
    first, *rest = (
        card(title, chart(f"models-{name}", title, drawn, _HEIGHT), hint=hint)
        for name, (title, hint, drawn) in charts.items()
    )
    return [columns(_about(setup, model), first), columns(*rest)]


def _about(setup: FitSetup, model: str) -> Any:
    curve, estimate = CATALOGUE[model], analysis.summaries(setup)[model]
    ranges = analysis.parameter_ranges(setup, model)
    rows = [
        [name, words.parameter(value), words.parameter_range(ranges.get(name))]
        for name, value in estimate.fit.params.items()
    ]
    data = setup.data
    unit = wording.effort_unit(data) if setup.clock == "effort" else data.calendar.unit
    formula = curve.formula if "=" in curve.formula[:5] else f"m(t) = {curve.formula}"
    return card(
        curve.name,
        html.P([html.Strong("Suits: "), curve.suits]),
        html.P(html.Code(formula)),
        caption(f"m is the defects expected after t {wording.plural(unit)}. {curve.credit}."),
        notice(estimate.reason, "caution") if estimate.reason else None,
        table(f"Parameters of {curve.name}", ["Parameter", "Estimate", "90% range"], rows),
    )
