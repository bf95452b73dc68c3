"""One model's formula, parameters, residuals and record of predictions."""

from typing import Any

from dash import Input, Output, html

from dashboard import wording
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, card, chart, columns, notice, stack
from dashboard.components.controls import select
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import models as figures
from dashboard.figures.theme import Figure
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
        stack(*_details(view.project, setup, model), id="models-details"),
    ]


@project_callback(
    Output("models-details", "children"),
    Input("models-model", "value"),
    options.SHOWN,
    prevent_initial_call=True,
)
def show_model(project: Project, model: str, shown_options: list[str]) -> list[Any]:
    """Redraw the details for another model."""
    return _details(project, FitSetup.of(project.data, *shown_options), model)


def _details(project: Project, setup: FitSetup, model: str) -> list[Any]:
    data, fit = setup.data, analysis.fit_of(setup, model)
    if fit.status == "failed":
        return [_about(setup, model)]
    replay = analysis.hindsight(setup, model)
    residuals = _chart_card(
        "residuals",
        "Residuals",
        "Found less expected. Long runs on one side mean that the curve misses a pattern.",
        figures.residual_bars(fit),
    )
    totals = _chart_card(
        "history",
        "Its estimate of the total, over time",
        "A gap is a time when it had no usable estimate.",
        figures.total_history(data, [replay]),
    )
    errors = _chart_card(
        "errors",
        "How well it predicted the latest count",
        "The error of the fit made at each point. Below zero, it expected too few.",
        figures.prediction_error(data, replay),
    )
    return [
        columns(_about(setup, model), residuals),
        columns(totals if scope.defects_run_out(project) else None, errors),
    ]


def _chart_card(name: str, title: str, hint: str, figure: Figure) -> html.Section:
    return card(title, chart(f"models-{name}", title, figure, _HEIGHT), hint=hint)


def _about(setup: FitSetup, model: str) -> Any:
    curve, summary = CATALOGUE[model], analysis.summaries(setup)[model]
    ranges = analysis.parameter_ranges(setup, model)
    rows = [
        [name, words.parameter(value), words.parameter_range(ranges.get(name))]
        for name, value in summary.fit.params.items()
    ]
    unit = words.clock_unit(setup.data, setup.clock)
    is_equation = "′" in curve.formula
    formula = curve.formula if is_equation else f"m(t) = {curve.formula}"
    return card(
        curve.name,
        html.P([html.Strong("Suits: "), curve.suits]),
        html.P(html.Code(formula)),
        caption(f"m is the defects expected after t {wording.plural(unit)}. {curve.credit}."),
        notice(summary.reason, "caution") if summary.reason else None,
        table(f"Parameters of {curve.name}", ["Parameter", "Estimate", "90% range"], rows),
    )
