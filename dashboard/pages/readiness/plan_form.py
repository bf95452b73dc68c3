"""The form's fields for the plan and for how the team works."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.analysis.readiness.briefing_words import PROCESS_NAMES
from dashboard.analysis.settings import project_plan
from dashboard.components.autosave import ROUTE, autosave
from dashboard.components.blocks import columns
from dashboard.components.controls import entered, number_field, select, show_field_errors
from dashboard.components.wiring import memory, project_callback
from dashboard.store import Project, Seen
from dashboard.store.settings import Moment, has_dates
from srgm_core import FailureData, InputError
from srgm_core.planning import horizon

PLAN_SEEN = "readiness-plan-saved"
ABOVE_ZERO = "Not saved. Enter a number above 0."


def main_fields(project: Project) -> html.Div:
    """Return the fields for the planned release and for how the team works."""
    process = project.settings.process
    return columns(
        _release_field(project),
        select("readiness-process", "How the team works", process, PROCESS_NAMES, size="xs"),
        memory(PLAN_SEEN, project.seen),
        narrow=True,
    )


def further_fields(project: Project) -> html.Div:
    """Return the fields for the pace of testing and the use in the field."""
    plan, options = project_plan(project), {"max": 1000, "size": "xs"}
    return columns(
        number_field("readiness-pace", "Testing, % of now", round(100 * plan.pace, 6), **options),
        number_field("readiness-field-use", "Field use, × the usual", plan.field_use, **options),
        narrow=True,
    )


def _release_field(project: Project) -> Any:
    data, release = project.data, project_plan(project).release
    if not has_dates(data):
        label = f"Planned release, after {data.calendar.unit}"
        return number_field("readiness-release", label, release, placeholder="Now", size="xs")
    # The browser's own date field follows the user's locale, keyboard and phone.
    return dmc.TextInput(
        id="readiness-release",
        label="Planned release",
        value="" if release is None else data.calendar.date_at(release).isoformat(),
        inputProps={"type": "date"},
        debounce=700,
        size="xs",
    )


@project_callback(
    Output(PLAN_SEEN, "data"),
    Input("readiness-release", "value"),
    Input("readiness-pace", "value"),
    Input("readiness-field-use", "value"),
    State(PLAN_SEEN, "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_plan(project: Project, planned: Any, pace: Any, field_use: Any, *seen: Any) -> Any:
    """Save the planned release, the pace and the field use."""
    data, percent, use = project.data, entered(pace) or 0.0, entered(field_use) or 0.0
    amounts = {"readiness-pace": percent, "readiness-field-use": use}
    if not show_field_errors(
        {id: None if amount else ABOVE_ZERO for id, amount in amounts.items()}
    ):
        return no_update
    release = dict(Moment.at(data, _release_time(data, planned)))
    plan = project.settings.plan.changed(**release, pace=percent / 100, field_use=use)
    return autosave(project, *seen, plan=plan)


@project_callback(
    Output(PLAN_SEEN, "data", allow_duplicate=True),
    Input("readiness-process", "value"),
    State(PLAN_SEEN, "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_process(project: Project, process: str, seen: Seen, route: dict[str, str]) -> Seen:
    """Save how the team works."""
    return autosave(project, seen, route, process=process)


def _release_time(data: FailureData, planned: Any) -> float | None:
    release = entered(planned)
    if planned and has_dates(data):
        try:
            day = date.fromisoformat(planned)
        except ValueError:
            raise InputError("The planned release is not a date. Check its year.") from None
        if day.year < 1000:
            raise PreventUpdate  # The year is still being typed.
        release = data.calendar.time_at(day)
    if release is not None and release > 10 * horizon(data):
        raise InputError("The planned release is too far off to forecast. Choose an earlier one.")
    return release
