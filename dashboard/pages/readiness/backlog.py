"""When will the open defects be fixed?"""

import math
from typing import Any

from dash import Output, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.readiness import backlog as analysis
from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.readiness.forecast_bands import last_time_shown
from dashboard.components.blocks import caption, chart, columns, stack, stat, stats
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import project_callback
from dashboard.figures import classes as figures
from dashboard.figures.theme import Figure
from dashboard.pages.readiness import form
from dashboard.store import Project
from srgm_core import FailureData, FixFit

_FEWEST_TO_COMPARE = 5


@folded(
    "readiness-backlog",
    "Open defects",
    when=lambda view: form.is_shown(view) and view.data.fixed is not None and view.data.total > 0,
)
def backlog(view: View) -> list[Any]:
    """Return the backlog's forecast, and the laws fitted to the time that a fix takes."""
    return [stack(*_outlook(view.project), id="backlog-outlook"), *_laws(view.data)]


@project_callback(Output("backlog-outlook", "children"), *form.SAVED, prevent_initial_call=True)
def follow_form(project: Project, *_: Any) -> list[Any]:
    """Redraw the backlog for the saved plan."""
    return _outlook(project)


def backlog_figure(inputs: ForecastInputs, briefing: Briefing, last: float) -> Figure:
    """Draw the open defects so far, and their forecast up to the time `last`."""
    found = analysis.open_defects(inputs, last, last, briefing.plan)
    return figures.open_fan(inputs.data, found, briefing.verdict.criterion.open_defects)


def _outlook(project: Project) -> list[Any]:
    data, briefing = project.data, project_briefing(project)
    verdict, last = briefing.verdict, last_time_shown(briefing)
    date = verdict.release if verdict.release > data.end else min(data.end + briefing.period, last)
    found = analysis.open_defects(ForecastInputs.of(project), date, last, briefing.plan)
    answer = html.P(html.Strong(_answer(data, found)), id="backlog-answer")
    if verdict.trend == "unknown" or not _fixes(data):
        return [answer]
    low, middle, high = map(wording.number, found.at_date)
    quick, usual, slow = (_duration(data, length) for length in found.usual_delay)
    fix_pace = briefing.plan.fix_pace
    fixing = "as it has lately" if fix_pace == 1 else f"at {wording.percent(fix_pace)} of its pace"
    figure = figures.open_fan(data, found, verdict.criterion.open_defects)
    return [
        answer,
        stats(
            stat(
                f"Open {'on' if data.calendar.start else 'after'} {wording.when(data, date)}",
                middle,
                f"With those still to be found. 90% range: {low} to {high}",
                id="backlog-open-value",
            ),
            stat("Usual time to fix", usual, f"90% range: {quick} to {slow}"),
        ),
        chart("backlog-fan", "Open defects so far, and their forecast", figure, 320),
        caption(f"It assumes that fixing goes on {fixing}, however much testing is done."),
    ]


def _answer(data: FailureData, found: analysis.OpenDefects) -> str:
    now, (_, likely, latest) = found.so_far[-1], found.cleared
    if not now:
        return "No defect is open now."
    start = f"{wording.count(now, 'defect')} {'is' if now == 1 else 'are'} open."
    if not _fixes(data):
        return f"{start} No fix is on record yet, so no date can be given."
    if math.isinf(likely):
        return f"{start} At the present speed of fixing, some will stay open for a long time."
    sure = "but it could take much longer"
    if math.isfinite(latest):
        sure = f"and with 95% confidence by {_by(data, latest)}"
    they = "It" if now == 1 else "The last of them"
    return f"{start} {they} will likely be fixed by {_by(data, likely)}, {sure}."


def _by(data: FailureData, t: float) -> str:
    return wording.when(data, t if data.calendar.start or t < 10 else math.ceil(t))


def _duration(data: FailureData, length: float) -> str:
    if length > data.end:
        return "longer than the data covers"
    days = length * (data.calendar.days_per_unit or 0)
    if data.calendar.unit in ("week", "month") and length < 2:
        return wording.count(max(round(days), 1), "day")
    return wording.span(data, length)


def _fixes(data: FailureData) -> int:
    return 0 if data.fixed is None else int(data.fixed.sum())


def _laws(data: FailureData) -> list[Any]:
    if min(len(data), _fixes(data)) < _FEWEST_TO_COMPARE:
        return []
    laws = analysis.laws(data)
    best = laws.fits[0]
    rows = [[fit.name, _parameters(fit), f"{fit.aic:,.1f}"] for fit in laws.fits]
    figure = figures.found_and_fixed(data, laws)
    return [
        html.H4("Which law does the time to fix follow?"),
        columns(
            chart("backlog-fit", "Defects found and fixed, with fitted curves", figure, 320),
            table("Laws for the time to fix", ["Delay", "Parameters", "AIC"], rows),
        ),
        caption(
            f"Each law delays the {best.found.name} curve. The best, allowing for bursts, is first "
            f"and is drawn. Times are in {wording.plural(data.calendar.unit)}, and "
            f"{wording.UNKNOWN} marks what the data cannot determine. The forecast above does not "
            "rest on any one of them."
        ),
    ]


def _parameters(fit: FixFit) -> str:
    return ", ".join(f"{name} {wording.number(value, 2)}" for name, value in fit.params.items())
