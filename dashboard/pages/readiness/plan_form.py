"""The form's fields for the plan and for how the team works."""

from datetime import date
from typing import Any

from dash import Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.analysis.settings import MOST_FIELD_USE, project_plan
from dashboard.components.autosave import ROUTE, autosave
from dashboard.components.blocks import columns
from dashboard.components.controls import entered, number_field, select, show_field_errors
from dashboard.components.moment_field import date_field
from dashboard.components.wiring import memory, project_callback
from dashboard.store import Project, Seen
from dashboard.store.settings import Moment, has_dates
from dashboard.wording import PROCESS_NAMES
from srgm_core import FailureData, InputError
from srgm_core.planning import MOST_PACE, horizon

PLAN_SEEN = "readiness-plan-saved"
ABOVE_ZERO = "Not saved. Enter a number above 0."
# A judgement: a planned date beyond this many times the forecast's horizon is a typing error.
_MOST_HORIZONS = 10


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
    plan = project_plan(project)
    percent, use = round(100 * plan.pace, 6), plan.field_use
    return columns(
        number_field(
            "readiness-pace", "Testing, % of now", percent, max=100 * MOST_PACE, size="xs"
        ),
        number_field(
            "readiness-field-use", "Field use, × the testing", use, max=MOST_FIELD_USE, size="xs"
        ),
        narrow=True,
    )


def _release_field(project: Project) -> Any:
    data, release = project.data, project_plan(project).release
    if not has_dates(data):
        label = f"Planned release, after {data.calendar.unit}"
        return number_field("readiness-release", label, release, placeholder="Now", size="xs")
    day = None if release is None else data.calendar.date_at(release)
    return date_field("readiness-release", "Planned release", day, debounce=700, size="xs")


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
    faults = {id: None if amount else ABOVE_ZERO for id, amount in amounts.items()}
    if not show_field_errors(faults):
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
    """Read the field for the planned release. None if it is empty."""
    release = entered(planned)
    if planned and has_dates(data):
        try:
            day = date.fromisoformat(planned)
        except ValueError:
            raise InputError("The planned release is not a date. Check its year.") from None
        if day.year < 1000:
            raise PreventUpdate  # The year is still being typed.
        release = data.calendar.time_at(day)
    if release is not None and release > _MOST_HORIZONS * horizon(data):
        raise InputError("The planned release is too far off to forecast. Choose an earlier one.")
    return release
