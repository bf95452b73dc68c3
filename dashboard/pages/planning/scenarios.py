"""Named what-ifs, side by side."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.costs import expected_cost_words
from dashboard.analysis.planning.outcome import outcome_of
from dashboard.analysis.planning.scenarios import on_the_sliders, what_if_of
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import slider_label, slider_reading
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.components.blocks import caption, stack
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import pressed, project_callback
from dashboard.pages.planning import sliders
from dashboard.store import Project, open_store
from dashboard.store.settings import CriterionSetting, PlanSetting, ScenarioSetting
from srgm_core import InputError
from srgm_core.planning import limits_open_defects, main_limit

# Judgements: what fits across the table on a laptop.
_MOST_SCENARIOS = 8
_LONGEST_NAME = 40


@folded("planning-saved-scenarios", "Scenarios")
def scenarios(view: View) -> list[Any]:
    """Draw a field to save the sliders under a name, and the saved scenarios."""
    name = dmc.TextInput(
        id="planning-scenario-name",
        label="Name for what the sliders show",
        placeholder="Two more testers",
        inputProps={"maxLength": _LONGEST_NAME},
    )
    return [
        dmc.Group([name, dmc.Button("Save scenario", id="planning-scenario-save")], align="end"),
        html.Div(_comparison(view.project), id="planning-scenarios"),
    ]


def _comparison(project: Project) -> Any:
    """Return the saved scenarios as a table, each worked out on today's data and settings."""
    saved = project.settings.scenarios
    if not saved:
        return caption("None yet. Save two or more to compare them side by side.")
    figures = [_figures(project, scenario) for scenario in saved]
    measures = dict.fromkeys(measure for own in figures for measure in own)
    rows = ([name, *(own.get(name, wording.UNKNOWN) for own in figures)] for name in measures)
    headers = ["Scenario", *(scenario.name for scenario in saved)]
    buttons = [_buttons(project, scenario, place) for place, scenario in enumerate(saved)]
    return stack(table("Scenarios", headers, rows), dmc.Group(buttons))


def _buttons(project: Project, scenario: ScenarioSetting, place: int) -> dmc.ButtonGroup:
    what_if = what_if_of(project, scenario)
    shown, style = on_the_sliders(project, what_if), {"variant": "default", "size": "xs"}
    caveat = "" if shown == what_if else " (with today’s limit)"
    show_id = sliders.try_id(f"scenario-{place}", project.data, shown)
    described: dict[str, Any] = {"aria-label": f"Remove {scenario.name}"}
    return dmc.ButtonGroup(
        [
            dmc.Button(f"Show {scenario.name}{caveat}", id=show_id, **style),
            dmc.Button("Remove", id={"planning-remove": scenario.name}, **style, **described),
        ]
    )


def _figures(project: Project, scenario: ScenarioSetting) -> dict[str, str]:
    data, team, what_if = project.data, Team.of(project), what_if_of(project, scenario)
    criterion, outcome = what_if.criterion, outcome_of(project, project_forecast(project), what_if)
    applies = {"fixing": limits_open_defects(criterion), "limit": main_limit(criterion) is not None}
    figures = {
        slider_label(name, criterion, team): slider_reading(name, value, data, criterion, team)
        for name, value in what_if.values(data).items()
        if applies.get(name, True)
    }
    briefing = project_briefing(project, criterion, what_if.plan)
    figures["Verdict"] = briefing.label
    figures["Chance of being ready"] = wording.chance(outcome.verdict.chance)
    figures["Sign-off"] = briefing.sign_off_words
    if outcome.defects_left is not None:
        figures["Defects left"] = wording.number(outcome.defects_left)
    if outcome.cost is not None:
        figures["Expected cost"] = expected_cost_words(outcome.cost)
    return figures


def _save(project: Project, kept: Sequence[ScenarioSetting]) -> Any:
    """Save the scenarios, and return their new table."""
    return _comparison(open_store().save_settings(project.id, project.seen, scenarios=kept))


@project_callback(
    Output("planning-scenarios", "children", allow_duplicate=True),
    Output("planning-scenario-name", "value"),
    Input("planning-scenario-save", "n_clicks"),
    Input("planning-scenario-name", "n_submit"),
    State("planning-scenario-name", "value"),
    *sliders.POSITIONS,
    prevent_initial_call=True,
)
def save_scenario(project: Project, _: int, __: int, typed: str | None, *positions: float) -> Any:
    """Save the sliders under the typed name."""
    name, saved = " ".join((typed or "").split())[:_LONGEST_NAME], project.settings.scenarios
    if not name:
        raise InputError("The scenario has no name. Type one.")
    if any(scenario.name == name for scenario in saved):
        raise InputError(f"There is already a scenario “{name}”. Remove it, or type another name.")
    if len(saved) >= _MOST_SCENARIOS:
        raise InputError(f"{_MOST_SCENARIOS} scenarios are the most that fit. Remove one first.")
    data, what_if = project.data, sliders.what_if_at(project, positions)
    scenario = ScenarioSetting(
        name=name,
        criterion=CriterionSetting.of(data, what_if.criterion),
        plan=PlanSetting.of(data, what_if.plan),
    )
    return _save(project, [*saved, scenario]), ""


@project_callback(
    Output("planning-scenarios", "children", allow_duplicate=True),
    Input({"planning-remove": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def remove_scenario(project: Project, _: list[int]) -> Any:
    """Remove the scenario whose button was pressed."""
    name = pressed()
    return _save(project, [each for each in project.settings.scenarios if each.name != name])


@project_callback(
    Output("planning-scenarios", "children", allow_duplicate=True),
    Input("planning-costs-saved", "data"),
    prevent_initial_call=True,
)
def follow_costs(project: Project, _: Any) -> Any:
    """Work the scenarios out again for other costs."""
    return _comparison(project)
