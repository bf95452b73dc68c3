"""The section on the reports that support will see after the release."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.outcome import support_period
from dashboard.analysis.planning.support import SupportForecast, support_forecast, usage_words
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import MOST_AMOUNT, MOST_FIELD_USE, is_users_own, project_plan
from dashboard.components.blocks import caption, chart, columns, finding, notice
from dashboard.components.controls import entered, number_field, select
from dashboard.components.deferred import folded
from dashboard.components.feedback import notify
from dashboard.components.page import View
from dashboard.components.wiring import callback, keep_in_url, memory, project_callback, redraw_page
from dashboard.figures.planning import reports_by_period
from dashboard.pages.planning import sliders
from dashboard.store import Project, open_store
from dashboard.store.settings import PlanSetting
from srgm_core import InputError, Plan, Usage
from srgm_core.planning import chance_of_ready, reliability, typical_row_length

_KINDS = {"full": "All at once", "project": "As a rollout", "product": "By word of mouth"}
_GROWTH = {"project": Usage.project, "product": Usage.product}
_IDS = [f"support-{name}" for name in ("kind", "ramp", "start", "use", "deferred")]
# A judgement: the time until nearly full use that the form opens with, two months of weekly rows.
_DEFAULT_RAMP_ROWS = 8
_REPEATS = (
    "A defect left unfixed is reported each time it strikes, but counts only once towards being "
    "ready."
)

for _id in _IDS:
    keep_in_url(_id, _id)


def _applies(view: View) -> bool:
    """Show it while defects are slowing, and while a saved growth of use may need undoing."""
    project = view.project
    return project_briefing(project).verdict.expects_growth or bool(project_plan(project).usage)


@folded(
    "planning-after-release",
    "What will support see after release?",
    when=_applies,
)
def support(view: View) -> list[Any]:
    """Draw the form for how the product will be used, and the reports that follow."""
    what_if = sliders.what_if_in(view)
    plan, units = what_if.plan, wording.plural(view.data.calendar.unit)
    usage = plan.usage or Usage.project(_DEFAULT_RAMP_ROWS * typical_row_length(view.data))
    saved_kind = "full" if plan.usage is None else "product" if usage.imitation else "project"
    kind = view.choice(_IDS[0], _KINDS, saved_kind)
    numbers = [
        (f"{units.capitalize()} until nearly full use", usage.ramp, MOST_AMOUNT, kind == "full"),
        ("Use on day one, % of full", 100 * usage.start, 100, kind == "full"),
        ("Field use, × the testing", plan.field_use, MOST_FIELD_USE, False),
        ("Defects left unfixed, in %", 100 * plan.deferred, 100, False),
    ]
    fields = [select(_IDS[0], "Users arrive", kind, _KINDS)]
    typed: list[Any] = [kind]
    for id, (label, saved, most, unused) in zip(_IDS[1:], numbers, strict=True):
        typed.append(value := round(view.number(id, saved, 0, most), 6))
        fields.append(number_field(id, label, value, max=most, disabled=unused))
    drawn = _draw(view.project, what_if, typed)
    return [
        columns(*fields[:3], narrow=True),
        columns(*fields[3:], narrow=True),
        html.Div(drawn, id="support-result", className="stack"),
        dmc.Group(dmc.Button("Use in the plan", id="support-save", variant="light")),
        memory("support-seen", view.project.seen),
    ]


def _with_typed_use(plan: Plan, typed: list[Any]) -> Plan:
    """Return `plan` with the form's values, or raise InputError if one is out of range."""
    kind, (ramp, start, use, deferred) = typed[0], map(entered, typed[1:])
    if not use or not 0 < use <= MOST_FIELD_USE:
        raise InputError(
            f"Enter the field use, up to {MOST_FIELD_USE:,}: 1 is as hard as the testing."
        )
    if not all(0 <= percent <= 100 for percent in (start or 0, deferred or 0)):
        raise InputError("A share is out of range. Enter 0 to 100.")
    usage = None
    if kind in _GROWTH:
        if not ramp or ramp < 0:
            raise InputError("Enter how long it takes until nearly everyone uses the product.")
        usage = _GROWTH[kind](ramp, start=(start or 0) / 100)
    return replace(plan, field_use=use, usage=usage, deferred=(deferred or 0) / 100)


def _draw(project: Project, what_if: WhatIf, typed: list[Any]) -> list[Any]:
    criterion = what_if.criterion
    try:
        plan = _with_typed_use(what_if.plan, typed)
    except InputError as error:
        return [notice(str(error), "caution")]
    data, forecast = project.data, project_forecast(project)
    if not forecast.expects_growth:
        return [notice("No end is in sight for support until defects are seen to slow.")]
    reports = support_forecast(forecast, plan, support_period(project))
    odds = wording.chance(float(chance_of_ready(forecast, criterion, plan, reports.release)))
    first_row = wording.stretch(data, typical_row_length(data))
    no_failure = wording.chance(
        float(reliability(forecast, plan, reports.release, typical_row_length(data)))
    )
    uptake = usage_words(data, criterion, plan)
    release = words.on_or_now(data, reports.release)
    readiness = f"With this use, the chance of being ready {release} is {odds}."
    notes = [
        readiness if is_users_own(project, what_if.criterion) else None,
        _REPEATS if plan.deferred else None,
        "Defects that are still open at the release come on top.",
        "The ranges take your figures as true.",
    ]
    return [
        finding(*_answer(reports)),
        caption(
            f"The chance of no failure at all in the first {first_row} is {no_failure}.",
            id="planning-reliability",
        ),
        chart("support-chart", "Reports after the release", reports_by_period(reports), 300),
        caption(" ".join(filter(None, notes))),
        caption(uptake) if uptake else None,
    ]


def _answer(reports: SupportForecast) -> tuple[str, str]:
    data, (low, middle, high) = reports.data, reports.total
    first = wording.stretch(data, reports.length)
    amount = f"about {wording.count(middle, 'report')}" if middle else "no reports"
    answer = f"Support is likely to see {amount} in the first {first}."
    spread = f"90% range: {wording.number(low)} to {wording.number(high)}."
    _, _, most = reports.by_period[reports.busiest]
    period = wording.stretch(data, reports.ends[0])
    when = (
        f"about {wording.span(data, reports.ends[reports.busiest])} in"
        if reports.busiest
        else "at once"
    )
    peak = f"The peak comes {when}"
    if 0 < reports.busiest == len(reports.ends) - 1:
        peak = "They have not fallen by the end"
    advice = f" {peak}: allow for up to {wording.number(most)} per {period}."
    return answer, spread + advice if most else spread


@project_callback(
    Output("support-result", "children"),
    Input("planning-costs-saved", "data"),
    *(Input(id, "value") for id in _IDS),
    sliders.AT_REST,
    prevent_initial_call=True,
)
def follow_support(project: Project, _: Any, *values: Any) -> list[Any]:
    """Redraw for another use, support period or what-if."""
    *typed, at_rest = values
    return _draw(project, WhatIf.of(project, at_rest), typed)


@callback(
    Output("support-ramp", "disabled"),
    Output("support-start", "disabled"),
    Input("support-kind", "value"),
    prevent_initial_call=True,
)
def follow_kind(kind: str) -> tuple[bool, bool]:
    """Disable the fields that full use from the first day has no need of."""
    return kind == "full", kind == "full"


@project_callback(
    Input("support-save", "n_clicks"),
    State("support-seen", "data"),
    *(State(id, "value") for id in _IDS),
    prevent_initial_call=True,
)
def save_support(project: Project, _: int, seen: Any, *typed: Any) -> None:
    """Save the typed use in the plan."""
    plan = PlanSetting.of(project.data, _with_typed_use(project_plan(project), list(typed)))
    open_store().save_settings(project.id, seen, plan=plan)
    notify("Saved in the plan. Every page and the report now follow it.")
    redraw_page()
