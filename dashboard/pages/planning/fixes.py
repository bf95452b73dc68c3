"""The section on what it would do if more or fewer fixes failed, or added defects."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.chart_dates import dates_shown, last_date_shown
from dashboard.analysis.planning.costs import expected_cost_words
from dashboard.analysis.planning.fix_quality import in_words
from dashboard.analysis.planning.outcome import Outcome, outcome_of
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import MOST_COUNT, is_users_own
from dashboard.components.blocks import caption, chart, columns, finding, notice
from dashboard.components.controls import entered, number_field
from dashboard.components.deferred import folded
from dashboard.components.feedback import notify
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, memory, project_callback, redraw_page
from dashboard.figures.planning import chances_compared
from dashboard.pages.planning import sliders
from dashboard.store import Project, open_store
from dashboard.store.settings import FixQuality
from srgm_core import FailureData, InputError, Verdict
from srgm_core.planning import chance_of_ready

_COUNTS = {
    "made": "Fixes made so far",
    "reopened": "Of those, reopened",
    "regressions": "New defects that they caused",
}
_SHARES = {
    "failing": "From now on, % of fixes that fail",
    "adding": "And % of the rest that add a defect",
}
_IDS = {name: f"fixes-{name}" for name in (*_COUNTS, *_SHARES)}
# A judgement: as a share nears 100%, the defects would never run out.
_MOST_PERCENT = 90
_HINT = (
    "Your defect counts already include the trouble that fixes have caused so far, and so does the "
    "forecast. Only a change moves it. With no counts, enter 100 fixes and your best guesses."
)
_SET_A_LIMIT = "Set a limit on the defects after release to see the effect on sign-off."

for _id in _IDS.values():
    keep_in_url(_id, _id)


def _applies(view: View) -> bool:
    return view.project.settings.fix_quality is not None or (
        project_briefing(view.project).verdict.expects_growth
    )


@folded(
    "planning-fixes",
    "What if fixes fail, or add defects?",
    when=_applies,
)
def fixes(view: View) -> list[Any]:
    """Draw the form for how well fixes work, and what a change would do."""
    project, saved = view.project, view.project.settings.fix_quality
    typed = _as_typed(view.data, saved)
    typed |= {name: _number_in(view, id) for name, id in _IDS.items() if id in view.query}
    counts = (
        number_field(_IDS[n], label, typed[n], max=MOST_COUNT) for n, label in _COUNTS.items()
    )
    shares = (
        number_field(_IDS[n], label, typed[n], max=_MOST_PERCENT, placeholder="As so far")
        for n, label in _SHARES.items()
    )
    buttons = [
        dmc.Button("Use in the forecast", id="fixes-save", variant="light"),
        dmc.Button("Stop using", id="fixes-clear", variant="default", disabled=saved is None),
    ]
    drawn = _draw(project, sliders.what_if_in(view), [*typed.values()])
    return [
        caption(_HINT),
        columns(*counts, narrow=True),
        columns(*shares, narrow=True),
        html.Div(drawn, id="fixes-result", className="stack"),
        dmc.Group(buttons),
        memory("fixes-seen", project.seen),
    ]


def _number_in(view: View, name: str) -> float | None:
    return next(iter(view.numbers(name) or ()), None)


def _as_typed(data: FailureData, quality: FixQuality | None) -> dict[str, float | None]:
    """Return the form's values for the saved setting. With none, the fixes so far or else 100."""
    made = data.total if data.fixed is None else int(data.fixed.sum())
    quality = quality or FixQuality(fixes=made or 100)
    failing = None if quality.p is None else round(100 * (1 - quality.p), 6)
    adding = None if quality.alpha is None else round(100 * quality.alpha, 6)
    values = quality.fixes, quality.reopened, quality.regressions, failing, adding
    return dict(zip(_IDS, values, strict=True))


def _quality(data: FailureData, typed: list[Any]) -> FixQuality:
    """Read the form as a setting, or raise InputError that says what to correct."""
    made, reopened, regressions, failing, adding = map(entered, typed)
    if not made:
        raise InputError("The number of fixes is missing. Enter it, or 100 to work in percent.")
    if not all(0 <= percent <= _MOST_PERCENT for percent in (failing or 0, adding or 0)):
        raise InputError(f"A share of fixes is out of range. Enter 0 to {_MOST_PERCENT}.")
    return FixQuality(
        fixes=made,
        reopened=reopened or 0,
        regressions=regressions or 0,
        p=None if failing is None else 1 - failing / 100,
        alpha=None if adding is None else adding / 100,
        found=data.total,
    )


def _draw(project: Project, what_if: WhatIf, typed: list[Any]) -> list[Any]:
    data, criterion, plan = project.data, what_if.criterion, what_if.plan
    try:
        quality = _quality(data, typed)
    except InputError as error:
        return [notice(str(error), "caution")]
    if quality.change is None:
        answer = "The forecast takes fixes to go on as they have so far"
        if quality.reopened or quality.regressions:
            answer += f": {in_words(quality.past)}"
        return [finding(f"{answer}.", "Enter other shares from now on to see what they would do.")]
    unchanged = forecast_on(replace(ForecastInputs.of(project), fixes=None))
    both = unchanged, srgm.change_debugging(unchanged, past=quality.past, future=quality.future)
    before, after = (outcome_of(project, each, what_if) for each in both)
    if not is_users_own(project, what_if.criterion):
        return [finding(_defects_left_answer(quality, before, after), _SET_A_LIMIT)]
    parts = [finding(*_answer(data, quality, before.verdict, after.verdict))]
    if not unchanged.expects_growth:
        return parts
    release = after.verdict.release
    last = last_date_shown(data, release, before.verdict.sign_off, after.verdict.sign_off)
    dates = dates_shown(unchanged, max(last, release))
    first, second = (chance_of_ready(each, criterion, plan, dates) for each in both)
    drawn = chances_compared(data, dates, (first, second), criterion.confidence, release)
    headers = [
        "Fixes",
        "Sign-off",
        "Defects left",
        *([] if after.cost is None else ["Expected cost"]),
    ]
    rows = [_row(data, "As so far", before), _row(data, "With the change", after)]
    return [
        *parts,
        chart("fixes-chart", "Chance of being ready, with and without the change", drawn, 300),
        table("Fixes compared", headers, rows),
    ]


def _answer(
    data: FailureData, quality: FixQuality, before: Verdict, after: Verdict
) -> tuple[str, str]:
    was, now = wording.chance(before.chance), wording.chance(after.chance)
    move = f"stays at {now}" if was == now else f"goes from {was} to {now}"
    odds = f"chance of being ready {words.on_or_now(data, after.release)} {move}"
    start, so_far = f"If {in_words(quality.future)}", f"So far {in_words(quality.past)}."
    old, new = (words.sign_off_time(data, verdict) for verdict in (before, after))
    if old == new:
        return f"{start}, the {odds}.", so_far
    if new is None:
        effect = "no sign-off is in sight"
    elif old is None:
        effect = f"sign-off is expected {words.on_or_now(data, new)}"
    else:
        direction = "later" if new > old else "sooner"
        effect = f"sign-off comes {wording.span(data, abs(new - old))} {direction}"
    return f"{start}, {effect}.", f"The {odds}. {so_far}"


def _defects_left_answer(quality: FixQuality, before: Outcome, after: Outcome) -> str:
    start = f"If {in_words(quality.future)}"
    if before.defects_left is None or after.defects_left is None:
        return f"{start}, no effect can be given until defects are seen to slow."
    left = wording.count(after.defects_left, "defect")
    return f"{start}, expect {left} in the support period, against {before.defects_left:,} now."


def _row(data: FailureData, name: str, outcome: Outcome) -> list[str]:
    sign_off = words.date_or_now(data, words.sign_off_time(data, outcome.verdict))
    cost = [] if outcome.cost is None else [expected_cost_words(outcome.cost)]
    return [name, sign_off, wording.number(outcome.defects_left), *cost]


@project_callback(
    Output("fixes-result", "children"),
    *(Input(id, "value") for id in _IDS.values()),
    sliders.AT_REST,
    prevent_initial_call=True,
)
def follow_fixes(project: Project, *values: Any) -> list[Any]:
    """Redraw for other figures, or for another what-if."""
    *typed, at_rest = values
    return _draw(project, WhatIf.of(project, at_rest), typed)


@project_callback(
    Input("fixes-save", "n_clicks"),
    State("fixes-seen", "data"),
    *(State(id, "value") for id in _IDS.values()),
    prevent_initial_call=True,
)
def save_fixes(project: Project, _: int, seen: Any, *typed: Any) -> None:
    """Make the forecast assume the typed change."""
    quality = _quality(project.data, list(typed))
    open_store().save_settings(project.id, seen, fix_quality=quality)
    notify("Saved. Every page and the report now follow it.")
    redraw_page()


@project_callback(
    Input("fixes-clear", "n_clicks"), State("fixes-seen", "data"), prevent_initial_call=True
)
def clear_fixes(project: Project, _: int, seen: Any) -> None:
    """Make the forecast take fixes to work as they have so far."""
    open_store().save_settings(project.id, seen, fix_quality=None)
    notify("The forecast again takes fixes to work as they have so far.")
    redraw_page()
