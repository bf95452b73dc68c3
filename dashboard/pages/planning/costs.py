"""Costs: a form that is saved as it is typed, and what each date costs once it is filled in."""

from typing import Any

from dash import Input, Output, State, html, no_update

from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.chart_dates import dates_shown, last_date_shown
from dashboard.analysis.planning.costs import cost_advice, expected_cost_words
from dashboard.analysis.planning.outcome import support_period
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness.verdict_words import on_or_now
from dashboard.analysis.settings import MOST_AMOUNT, project_costs
from dashboard.components.autosave import ROUTE, autosave
from dashboard.components.blocks import caption, card, chart, columns, notice
from dashboard.components.controls import entered, number_field, show_field_errors
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.wiring import project_callback
from dashboard.figures.planning import cost_by_date
from dashboard.pages.planning import sliders
from dashboard.store import Project
from dashboard.store.settings import CostsSetting
from srgm_core import Costs
from srgm_core.planning import cost_curve, release_time

_LABELS = {
    "fix_in_test": "A fix in test",
    "fix_in_field": "A fix in the field",
    "testing": "One {unit} of testing",
    "delay": "One {unit} of delay",
    "support": "Support period, in {units}",
    "budget": "Budget from now on",
}
_PLACEHOLDERS = {"delay": "Nothing", "budget": "No limit"}
"""For the fields that may stay empty."""
_PRICES = ("fix_in_test", "fix_in_field", "testing")
_EMPTY = "Not saved yet. Enter a number, or 0."
_HINT = (
    "In any one currency. Delay counts from the planned date, or from now if there is none. "
    "Empty the first three to remove the costs."
)


def cost_by_release_date(view: View) -> html.Div:
    """Draw what each date costs. It is empty until the user has given costs."""
    return html.Div(_card(view.project, sliders.what_if_in(view)), id="planning-cost-card")


@folded("planning-costs", "Your costs")
def costs_form(view: View) -> list[Any]:
    """Draw a field for each cost."""
    unit, costs = view.data.calendar.unit, project_costs(view.project)
    amounts = vars(costs) if costs else {"support": support_period(view.project)}
    fields = [
        number_field(
            f"planning-{name}",
            label.format(unit=unit, units=wording.plural(unit)),
            amounts.get(name),
            max=MOST_AMOUNT,
            placeholder=_PLACEHOLDERS.get(name, ""),
        )
        for name, label in _LABELS.items()
    ]
    return [caption(_HINT), columns(*fields, narrow=True)]


@project_callback(
    Output("planning-costs-saved", "data"),
    *(Input(f"planning-{name}", "value") for name in _LABELS),
    State("planning-costs-saved", "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_costs(project: Project, *values: Any) -> Any:
    """Save the costs once they are complete, or remove them once the prices are all empty."""
    *typed, seen, route = values
    amounts: dict[str, Any] = dict(zip(_LABELS, map(entered, typed), strict=True))
    is_cleared = all(amounts[name] is None for name in _PRICES)
    faults = {
        f"planning-{name}": _EMPTY if amount is None and not is_cleared else None
        for name, amount in amounts.items()
        if name not in _PLACEHOLDERS
    }
    if not show_field_errors(faults) or (is_cleared and project.settings.costs is None):
        return no_update
    if is_cleared:
        return autosave(project, seen, route, costs=None)
    costs = Costs(**amounts | {"delay": amounts["delay"] or 0})
    return autosave(project, seen, route, costs=CostsSetting.of(project.data, costs))


@project_callback(
    Output("planning-cost-card", "children"),
    sliders.AT_REST,
    Input("planning-costs-saved", "data"),
    prevent_initial_call=True,
)
def follow_what_if(project: Project, values: dict[str, float], _: Any) -> Any:
    """Redraw the card for other costs, or for another what-if."""
    return _card(project, WhatIf.of(project, values))


def _card(project: Project, what_if: WhatIf) -> html.Section | None:
    costs, advice = project_costs(project), cost_advice(project, what_if)
    if costs is None or advice is None:
        return None
    data, forecast, plan = project.data, project_forecast(project), what_if.plan
    best = advice.best
    answer = html.Div(notice(advice.words, advice.tone), id="planning-constraint")
    title = "What does each date cost?"
    if not forecast.expects_growth:
        return card(title, answer)
    release = release_time(data, plan)
    last = last_date_shown(data, release, best.date, best.cheapest_date)
    curve = cost_curve(forecast, costs, plan, dates_shown(forecast, max(last, release)))
    figure = cost_by_date(data, curve, best, costs.budget, release)
    cost = expected_cost_words(float(cost_curve(forecast, costs, plan, release).total))
    hint = [
        f"Releasing {on_or_now(data, release)} should cost ",
        html.Strong(cost, id="planning-cost-value"),
        " from now until support ends.",
    ]
    drawn = chart("planning-cost", "Expected cost by release date, in its parts", figure, 330)
    return card(title, answer, drawn, hint=hint)
