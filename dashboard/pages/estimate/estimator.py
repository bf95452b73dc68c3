"""The estimate that the form gives, and the controls that save it in a project."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis import early_estimate as analysis
from dashboard.analysis.models import scope
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    columns,
    headline,
    link_button,
    notice,
    stack,
)
from dashboard.components.controls import select
from dashboard.components.page import address
from dashboard.components.wiring import callback, go_to, memory
from dashboard.figures.early_estimate import chance_by_total
from dashboard.figures.theme import Figure, blank
from dashboard.pages.estimate import form
from dashboard.store import open_store
from srgm_core import EarlyEstimate, InputError

_QUESTION = "How many defects will testing find?"
# A larger power could overflow, and comes only from a table with too little variety.
_LARGEST_POWER = 20


class EstimateParts(NamedTuple):
    """The parts of the page that follow the form."""

    answer: Any
    chart: Figure
    workings: Any
    is_missing: bool


def estimator(entries: analysis.Entries, project_id: str | None = None) -> html.Div:
    """Draw the estimate, the form, and the way to hand the estimate to a project."""
    drawn = _draw(entries)
    result = card(
        "How sure is that?",
        chart("estimate-chart", "The chance of each total number of defects", drawn.chart, 280),
        caption(drawn.workings, id="estimate-workings"),
    )
    return stack(
        html.Div(drawn.answer, id="estimate-answer", className="stack"),
        columns(form.form(entries), result),
        _save_card(project_id, drawn.is_missing),
    )


@callback(
    Output("estimate-answer", "children"),
    Output("estimate-chart", "figure"),
    Output("estimate-workings", "children"),
    Output("estimate-use", "disabled"),
    *(Output(f"estimate-{key}-fields", "hidden") for key in analysis.METHODS),
    *(Input(f"estimate-{name}", "value") for name in form.FIELDS),
    prevent_initial_call=True,
)
def follow_form(*values: Any) -> tuple[Any, ...]:
    """Redraw the estimate, and show only the chosen method's fields."""
    entries = form.entries_of(values)
    return (*_draw(entries), *(key != analysis.method_in(entries) for key in analysis.METHODS))


def _draw(entries: analysis.Entries) -> EstimateParts:
    try:
        estimate = analysis.estimate_from(entries)
    except InputError as error:
        return EstimateParts(
            headline("No estimate yet", str(error)), blank("No estimate yet"), None, True
        )
    if estimate is None:
        asking = headline(_QUESTION, "Enter what you already know, and get a range to plan on.")
        return EstimateParts(asking, blank("Fill in the form to see the range"), None, True)
    answer = f"Expect about {analysis.rough(estimate.total)} defects."
    if round(estimate.total) <= 1:
        answer = "Expect hardly any defects."
    source = analysis.METHODS[analysis.method_in(entries)].source
    detail = (
        f"The 90% range is {analysis.range_words(estimate)}, from {source}. That is all there is "
        "for testing to find: a test that stops will find fewer."
    )
    top = [
        headline(answer, detail),
        notice(estimate.caution, "caution") if estimate.caution else None,
    ]
    return EstimateParts(top, chance_by_total(estimate), " ".join(_workings(estimate)), False)


def _workings(estimate: EarlyEstimate) -> list[str]:
    """Return sentences on how the method reached its estimate."""
    params = dict(estimate.params)
    if "lifetime" in params:
        return [
            f"A Rayleigh curve through the phases has about {analysis.rough(params['lifetime'])} "
            "defects over the product’s life, counting those already found."
        ]
    if "density" not in params:
        return []
    density = f"That is {wording.number(params.pop('density'), 2)} defects for each unit of size."
    return [density, *(_factor_words(name, power) for name, power in params.items())]


def _factor_words(name: str, power: float) -> str:
    factor = wording.number(2 ** min(power, _LARGEST_POWER), 2)
    return (
        f"In the past projects, twice the {name.removeprefix('power of ')} went with {factor} "
        "times the defects, which may be chance."
    )


def _save_card(project_id: str | None, is_missing: bool) -> html.Section:
    """Return the card that saves the estimate in a project that is still to ship."""
    projects = [
        each
        for each in open_store().projects()
        if each.id == project_id or not (scope.has_shipped(each) or scope.is_live(each))
    ]
    seen = {each.id: {"prior": each.seen["prior"]} for each in projects if "prior" in each.seen}
    names = {
        each.id: f"{each.name} (has an estimate)" if each.id in seen else each.name
        for each in projects
    }
    controls = columns(
        select("estimate-project", "Project", project_id, names, placeholder="Choose one"),
        html.Div(dmc.Button("Use in its forecast", id="estimate-use", disabled=is_missing)),
        narrow=True,
    )
    later = [
        html.P("Bookmark this page: its address holds your entries. Return once you have counts."),
        html.Div(link_button("Upload defect counts", address("upload"), primary=False)),
    ]
    return card(
        "Use it once testing starts",
        html.Div(controls, hidden=not names),
        *([] if names else later),
        memory("estimate-seen", seen),
        hint="A sound estimate steadies the first weeks’ forecasts. One that is too low makes "
        "them too hopeful.",
    )


@callback(
    Input("estimate-use", "n_clicks"),
    State("estimate-project", "value"),
    State("estimate-seen", "data"),
    *(State(f"estimate-{name}", "value") for name in form.FIELDS),
    prevent_initial_call=True,
)
def use_in_forecast(_: int, project_id: str | None, seen: dict[str, Any], *values: Any) -> None:
    """Save the estimate in the chosen project, and open its Readiness page."""
    if not project_id:
        raise InputError("No project is chosen. Choose the one that this estimate is for.")
    prior = analysis.prior_setting(form.entries_of(values))
    open_store().save_settings(project_id, seen.get(project_id), prior=prior)
    go_to(address("readiness", project_id))
