"""The section on how to split the remaining testing over the components."""

import math
from typing import Any

from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, project_forecast
from dashboard.analysis.planning.allocation import Components, allocation_on
from dashboard.analysis.planning.outcome import support_period
from dashboard.analysis.readiness.risks import groupings
from dashboard.analysis.settings import MOST_AMOUNT, project_plan
from dashboard.components.autosave import ROUTE, autosave
from dashboard.components.blocks import caption, chart, columns, notice, stack
from dashboard.components.controls import entered, number_field
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import column, grid, number_column, table
from dashboard.components.wiring import keep_in_url, memory, project_callback
from dashboard.figures.planning import split_bars
from dashboard.pages.planning import sliders
from dashboard.store import Project
from dashboard.store.settings import ComponentsSetting
from srgm_core import Allocation, FailureData, InputError
from srgm_core.diagnostics import records_effort
from srgm_core.planning import budget_per_time, planned_testing, typical_row_length

# A judgement: for a release now, the form opens with a month of weekly rows to split.
_DEFAULT_BUDGET_ROWS = 4
# A judgement: a split that leaves under 2% fewer defects is not worth a change of plan.
_LEAST_SAVING = 0.02
_GUESSED_SHARES = "This rests on a guessed share of the testing so far for {}. Correct it below."
_EDITABLE = {"editable": True, "cellDataType": "number"}

keep_in_url("budget", "allocation-budget")
keep_in_url("leave", "allocation-target")


def _applies(view: View) -> bool:
    return view.project.settings.process == "test-phase" and "component" in groupings(view.data)


@folded(
    "planning-allocation",
    "Where should the remaining testing go?",
    when=_applies,
)
def allocation(view: View) -> Any:
    """Draw the split of the remaining testing that leaves the fewest defects."""
    project, components = view.project, Components.of(view.project)
    if not project_forecast(project).expects_growth:
        return html.P("No split can be recommended until defects are seen to slow.")
    budget = view.number("budget", _default_budget(view), 0, MOST_AMOUNT)
    target = view.number("leave", 0, 0, MOST_AMOUNT) if view.numbers("leave") else None
    spend = f"{wording.plural(_unit(view.data)).capitalize()} of testing to split"
    rows = [
        {"name": name, "weight": weight, "share": components.shares[name]}
        for name, weight in components.weights.items()
    ]
    grid_columns = [
        column("name", "Component"),
        number_column("weight", "Weight of a defect", ",.3~r", **_EDITABLE),
        number_column("share", "Share of the testing so far, %", ",.3~r", **_EDITABLE),
    ]
    return [
        columns(
            number_field("allocation-budget", spend, budget, max=MOST_AMOUNT),
            number_field(
                "allocation-target", "Defects to leave at most", target, placeholder="No target"
            ),
            narrow=True,
        ),
        stack(*_best_split(project, budget, target), id="allocation-result"),
        caption(
            "The data does not say how the testing so far was divided, and the split depends on "
            "it. Click a cell to enter a share, or to weigh a component whose defects matter more."
        ),
        grid(
            "allocation-grid",
            "Weights and shares",
            grid_columns,
            rows,
            singleClickEdit=True,
            stopEditingWhenCellsLoseFocus=True,
        ),
        memory("allocation-saved", project.seen),
    ]


@project_callback(
    Output("allocation-saved", "data"),
    Input("allocation-grid", "cellValueChanged"),
    State("allocation-saved", "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_components(project: Project, changes: list[dict[str, Any]], *seen: Any) -> Any:
    """Save the weights and shares that were edited in the grid."""
    saved = project.settings.components
    record = {"weights": dict(saved.weights), "shares": dict(saved.shares)}
    for change in changes:
        name, kind, value = change["data"]["name"], change["colId"], entered(change.get("value"))
        if value is None or not 0 <= value <= MOST_AMOUNT or (kind == "share" and not value):
            raise InputError(f"The {kind} of {name} was not saved. Give a number above 0.")
        record[f"{kind}s"][name] = value
    return autosave(project, *seen, components=ComponentsSetting(**record))


@project_callback(
    Output("allocation-result", "children"),
    Input("allocation-budget", "value"),
    Input("allocation-target", "value"),
    Input("allocation-saved", "data"),
    Input("planning-costs-saved", "data"),
    prevent_initial_call=True,
)
def follow_fields(project: Project, budget: Any, target: Any, *_: Any) -> list[Any]:
    """Redraw for another budget, target, weight or support period."""
    return _best_split(project, entered(budget) or 0.0, entered(target))


def _best_split(project: Project, budget: float, target: float | None) -> list[Any]:
    data, components = project.data, Components.of(project)
    support = support_period(project)
    noun = "weighted defect" if components.are_weighted else "defect"

    def best(**goal: float) -> Allocation:
        return allocation_on(
            ForecastInputs.of(project), components, project_plan(project), support, goal
        )

    now, split = best(budget=0), best(budget=budget)
    least = None if target is None else best(target=target)
    units = wording.plural(_unit(data)).capitalize()
    shown = {"Left now": now.left, units: split.effort, "Left after": split.left}
    if least and 0 < least.budget < math.inf:
        shown[f"{units} for the target"] = least.effort
    rows = [[name, *(_rough(each[name]) for each in shown.values())] for name in split.effort]
    whole = sum(components.shares.values())
    as_now = {name: budget * share / whole for name, share in components.shares.items()}
    guessed = [name for name in as_now if not project.settings.components.shares.get(name)]
    figure = split_bars(as_now, split.effort, units)
    return [
        html.P(html.Strong(_answer(data, split, noun)), id="allocation-answer"),
        notice(_GUESSED_SHARES.format(wording.listing(guessed)), "caution") if guessed else None,
        notice(_for_target(data, least, target or 0, noun)) if least else None,
        columns(
            chart("allocation-chart", "The best split, against the split so far", figure, 260),
            table("The best split", ["Component", *shown], rows),
        ),
        caption(
            f"Defects left are the forecast’s averages over {wording.span(data, support)} of "
            "support. They lie above its middle figure, because a bad outcome can be very bad."
        ),
    ]


def _answer(data: FailureData, split: Allocation, noun: str) -> str:
    left = f"about {_rough(split.weighted_left)} {wording.plural(noun)}"
    if not split.budget:
        return f"With no more testing, {left} are left."
    saving = 1 - split.weighted_left / split.weighted_left_as_now if split.weighted_left else 0
    if saving < _LEAST_SAVING:
        return f"The present split is about as good as any. It leaves {left}."
    name = max(split.effort, key=split.effort.__getitem__)
    return (
        f"Give {name} the most: {_rough(split.effort[name])} of the "
        f"{wording.count(split.budget, _unit(data))}. The best split leaves {left}, "
        f"{wording.percent(saving)} fewer than the present one."
    )


def _for_target(data: FailureData, least: Allocation, target: float, noun: str) -> str:
    goal = f"at most {wording.count(target, noun)} on average"
    if math.isinf(least.budget):
        return f"No realistic amount of testing leaves {goal}."
    if not least.budget:
        return f"No more testing is needed to leave {goal}."
    needed = wording.count(wording.rough(least.budget, 2), _unit(data))
    return f"Leaving {goal} takes about {needed}, split at its best."


def _default_budget(view: View) -> float:
    """Return the testing until the release, or that of a few more rows if the release is now."""
    forecast, plan = project_forecast(view.project), sliders.what_if_in(view).plan
    testing = (
        planned_testing(forecast, plan)
        or _DEFAULT_BUDGET_ROWS * typical_row_length(view.data) * plan.pace
    )
    return wording.rough(testing * budget_per_time(forecast.data), 2)


def _unit(data: FailureData) -> str:
    return wording.effort_unit(data) if records_effort(data) else data.calendar.unit


def _rough(amount: float) -> str:
    return wording.number(wording.rough(round(amount, 1), 2 if amount < 100 else 3))
