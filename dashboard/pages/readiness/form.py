"""The form for the conditions, which opens beside the verdict and saves as it is typed."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.analysis.settings import MOST_AMOUNT, MOST_COUNT, project_criterion
from dashboard.components.autosave import ROUTE, autosave
from dashboard.components.blocks import columns
from dashboard.components.controls import entered, number_field, select, show_field_errors
from dashboard.components.page import View
from dashboard.components.wiring import browser_callback, memory, project_callback
from dashboard.pages.readiness import plan_form
from dashboard.store import Project, Seen
from dashboard.store.settings import CriterionSetting, unit_ratio
from srgm_core import FailureData
from srgm_core.data import worst_first

CRITERION_SEEN = "readiness-criterion-saved"
SAVED = [Input(CRITERION_SEEN, "data"), Input(plan_form.PLAN_SEEN, "data")]
"""The inputs of a callback that must follow the form."""

# Below even odds, a release that will probably break its limit would be called ready.
_LEAST_PERCENT = 50
# No forecast is certain, so 100% could never be met.
_MOST_PERCENT = 99.9
# A judgement. The milder levels of a long scale get a row only if they already have a limit.
_MOST_SEVERITIES = 6
_KINDS = {"defects": "Count of defects", "rate": "Rate of defects", "mtbf": "Time between failures"}
_COLUMNS = {"open_severities": "Open at release", "severities": "After release"}
_BY_SEVERITY = {"readiness-limit-on": ALL, "severity": ALL}
_OPTIONAL: dict[str, Any] = {"placeholder": "No limit", "max": MOST_COUNT, "size": "xs"}

browser_callback(
    "toggleForm",
    Output("readiness-form", "hidden"),
    Output("readiness-edit", "children"),
    Input("readiness-edit", "n_clicks"),
    prevent_initial_call=True,
)


def is_shown(view: View) -> bool:
    """Tell whether the page has the form. The sections that follow it are shown only then."""
    return not view.project.settings.shipped


def edit_button() -> dmc.Button:
    """Return the button that shows and hides the form."""
    marks: dict[str, Any] = {"data-repeats": "true", "aria-controls": "readiness-form"}
    return dmc.Button("Edit conditions", id="readiness-edit", variant="light", **marks)


def conditions_form(project: Project) -> html.Section:
    """Return the form, hidden until `edit_button` is pressed."""
    data, saved = project.data, saved_conditions(project)
    percent = round(100 * saved.confidence, 6)
    period_label = f"{wording.capitalised(wording.plural(data.calendar.unit))} counted"
    fields = columns(
        number_field(
            "readiness-period", period_label, saved.period_in(data), max=MOST_AMOUNT, size="xs"
        ),
        number_field(
            "readiness-confidence", "Chance needed, %", percent, max=_MOST_PERCENT, size="xs"
        ),
        select(
            "readiness-kind", "Limit on all defects", _saved_limit(project)[0], _KINDS, size="xs"
        ),
        narrow=True,
    )
    parts = [
        plan_form.main_fields(project),
        _limits_table(project),
        fields,
        plan_form.further_fields(project),
        memory(CRITERION_SEEN, project.seen),
    ]
    labelled: dict[str, Any] = {"aria-label": "Edit the conditions"}
    return html.Section(parts, id="readiness-form", className="card", hidden=True, **labelled)


def saved_conditions(project: Project) -> CriterionSetting:
    """Return the saved conditions, which may be none, with the usual period if they have none."""
    data, saved = project.data, project.settings.criterion or CriterionSetting()
    if saved.period is not None:
        return saved
    unit = saved.unit or data.calendar.unit
    period = project_criterion(project).period_for(data) / unit_ratio(unit, data)
    return saved.changed(period=period, unit=unit)


def _limits_table(project: Project) -> html.Table:
    data, saved = project.data, saved_conditions(project)
    kind, limit = _saved_limit(project)
    has_open = data.open_count() is not None
    limited = saved.open_severities | saved.severities
    levels = worst_first(data.groups.get("severity", {}))
    rows: dict[str, list[Any]] = {
        level: [_severity_field(data, saved, column, level) for column in _COLUMNS]
        for rank, level in enumerate(levels)
        if rank < _MOST_SEVERITIES or level in limited
    }
    in_all = [
        _field(
            "readiness-open", "All defects open at release", saved.open_defects, allowDecimal=False
        ),
        _field("readiness-limit", "All defects after release", limit, suffix=_suffix(data, kind)),
    ]
    shown = slice(0 if has_open else 1, None)
    headers = ["At most", *list(_COLUMNS.values())[shown]]
    body = [
        html.Tr([html.Th(name, scope="row"), *map(html.Td, fields[shown])])
        for name, fields in [*rows.items(), ("All defects", in_all)]
    ]
    head = html.Thead(html.Tr([html.Th(header, scope="col") for header in headers]))
    return html.Table([head, html.Tbody(body)], className="limits")


def _severity_field(data: FailureData, saved: CriterionSetting, column: str, level: str) -> Any:
    if column == "open_severities" and data.open_count(level) is None:
        return None
    id = {"readiness-limit-on": column, "severity": level}
    limit = getattr(saved, column).get(level)
    return _field(id, f"{level}: {_COLUMNS[column].lower()}", limit, allowDecimal=False)


def _field(id: Any, label: str, value: float | None, **options: Any) -> dmc.NumberInput:
    """Return a field whose label is its table's headers, and so is for screen readers only."""
    return number_field(id, "", value, **_OPTIONAL | options | {"aria-label": label})


def _saved_limit(project: Project) -> tuple[str, float | None]:
    """Return the kind and the value of the user's limit on all defects after release."""
    criterion = project_criterion(project)
    limits = (
        (kind, getattr(criterion, kind)) for kind in _KINDS if project.settings.limit_accepted
    )
    return next(((kind, limit) for kind, limit in limits if limit is not None), ("defects", None))


def _suffix(data: FailureData, kind: str) -> str:
    unit = data.calendar.unit
    return {"rate": f" per {unit}", "mtbf": f" {wording.plural(unit)} apart or more"}.get(kind, "")


@project_callback(
    Output("readiness-limit", "value"),
    Output("readiness-limit", "suffix"),
    Input("readiness-kind", "value"),
    prevent_initial_call=True,
)
def restate_limit(project: Project, kind: str) -> tuple[float | str, str]:
    """Put about the same limit in the terms of another kind."""
    (was, limit), suffix = _saved_limit(project), _suffix(project.data, kind)
    if not limit:
        return "", suffix
    period = project_criterion(project).period_for(project.data)
    rate = {"defects": limit / period, "rate": limit, "mtbf": 1 / limit}[was]
    if kind == "defects":
        return max(round(rate * period), 1), suffix
    return wording.rough(rate if kind == "rate" else 1 / rate, 2), suffix


@project_callback(
    Output(CRITERION_SEEN, "data"),
    Input("readiness-kind", "value"),
    Input("readiness-limit", "value"),
    Input("readiness-period", "value"),
    Input("readiness-confidence", "value"),
    State(CRITERION_SEEN, "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_limit(project: Project, kind: str, *values: Any) -> Any:
    """Save the limit on all defects after release, its period and the chance needed."""
    *typed, seen, route = values
    limit, period, percent = map(entered, typed)
    odds_fault = f"Not saved. Enter {_LEAST_PERCENT} to {_MOST_PERCENT}."
    faults = {
        "readiness-limit": _limit_fault(kind, limit),
        "readiness-period": None if period else plan_form.ABOVE_ZERO,
        "readiness-confidence": None if (percent or 0) >= _LEAST_PERCENT else odds_fault,
    }
    if not show_field_errors(faults) or percent is None:
        return no_update
    conditions = saved_conditions(project).changed(
        **{each: limit if each == kind else None for each in _KINDS},
        period=period,
        confidence=min(percent, _MOST_PERCENT) / 100,
        unit=project.data.calendar.unit,
    )
    return autosave(project, seen, route, criterion=conditions)


@project_callback(
    Output(CRITERION_SEEN, "data", allow_duplicate=True),
    Input("readiness-open", "value"),
    State(CRITERION_SEEN, "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_open_limit(project: Project, typed: Any, seen: Seen, route: dict[str, str]) -> Seen:
    """Save the limit on all open defects."""
    conditions = saved_conditions(project).changed(open_defects=_whole_number(typed))
    return autosave(project, seen, route, criterion=conditions)


@project_callback(
    Output(CRITERION_SEEN, "data", allow_duplicate=True),
    Input(_BY_SEVERITY, "value"),
    State(_BY_SEVERITY, "id"),
    State(CRITERION_SEEN, "data"),
    ROUTE,
    prevent_initial_call=True,
)
def save_severity_limits(
    project: Project, typed: list[Any], ids: list[Mapping[str, str]], *seen_and_route: Any
) -> Seen:
    """Save the limits by severity. Those on levels that this data lacks are kept."""
    saved = saved_conditions(project)
    limits = {column: dict(getattr(saved, column)) for column in _COLUMNS}
    for id, limit in zip(ids, map(_whole_number, typed), strict=True):
        column = limits[id["readiness-limit-on"]]
        if limit is None:
            column.pop(id["severity"], None)
        else:
            column[id["severity"]] = limit
    if (conditions := saved.changed(**limits)) == saved:
        raise PreventUpdate  # The fields have only just been drawn, or taken away.
    return autosave(project, *seen_and_route, criterion=conditions)


def _limit_fault(kind: str, limit: float | None) -> str | None:
    if kind == "defects":
        return "Not saved. Enter a whole number." if limit and limit % 1 else None
    return plan_form.ABOVE_ZERO if limit == 0 else None


def _whole_number(typed: Any) -> int | None:
    number = entered(typed)
    return None if number is None else int(number)
