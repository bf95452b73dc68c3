"""One model at a time: what it is, what it estimates and how well it has done."""

from typing import Any

from dash import Input, Output, html

from dashboard import wording
from dashboard.analysis import models as analysis
from dashboard.analysis.models import Setup
from dashboard.components.blocks import caption, card, chart, columns, notice, stack
from dashboard.components.controls import select
from dashboard.components.deferred import deferred
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import models as figures
from dashboard.pages.models import choices, words
from dashboard.store import Project
from srgm_core.models import CATALOGUE

_HEIGHT = 250

keep_in_url("model", "models-model")


@deferred("models-close-up", height=760, when=choices.can_fit)
def close_up(view: View) -> Any:
    setup = choices.setup_in(view)
    names = choices.names_in_rank(setup)
    model = view.choice("model", names, next(iter(names)))
    return card(
        "One model, close up",
        stack(*_details(setup, model), id="models-details"),
        action=select("models-model", "Model", model, names, w=290),
    )


@project_callback(
    Output("models-details", "children"),
    Input("models-model", "value"),
    choices.SETUP,
    prevent_initial_call=True,
)
def show_model(project: Project, model: str, how: list[str]) -> list[Any]:
    return _details(Setup(project.data, *how), model)


def _details(setup: Setup, model: str) -> list[Any]:
    data, estimate = setup.data, analysis.estimate(setup, model)
    if estimate.fit.status == "failed":
        return [_about(setup, model)]
    replay, unit = analysis.hindsight(setup, model), data.calendar.unit
    charts = {
        "residuals": (
            "Residuals",
            "Found less expected. Long runs on one side mean that the curve misses a pattern.",
            figures.residual_bars(estimate.fit),
        ),
        "history": (
            "How the estimated total has moved",
            f"Trust a total that has settled. A gap is a {unit} with no usable estimate.",
            figures.total_history(data, replay),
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


def _about(setup: Setup, model: str) -> Any:
    curve, estimate = CATALOGUE[model], analysis.estimate(setup, model)
    ranges = analysis.parameter_ranges(setup, model)
    rows = [
        [name, words.parameter(value), words.parameter_range(ranges.get(name))]
        for name, value in estimate.fit.params.items()
    ]
    data = setup.data
    unit = wording.effort_unit(data) if setup.clock == "effort" else data.calendar.unit
    formula = curve.formula if "=" in curve.formula[:5] else f"m(t) = {curve.formula}"
    return card(
        None,
        html.P([html.Strong("Suits: "), curve.suits]),
        html.P(html.Code(formula)),
        caption(f"m is the defects expected after t {wording.plural(unit)}. {curve.credit}."),
        notice(estimate.reason, "caution") if estimate.reason else None,
        table(f"Parameters of {curve.name}", ["Parameter", "Estimate", "90% range"], rows),
    )
