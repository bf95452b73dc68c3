"""The section on the open defects: when they will be fixed, and how long a fix takes."""

import math
from typing import Any

from dash import Output, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.readiness.backlog import BacklogForecast, backlog_forecast, fix_delay_fits
from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.readiness.forecast_bands import last_time_shown
from dashboard.components.blocks import caption, chart, columns, stack, stat, stats
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import project_callback
from dashboard.figures.backlog import found_and_fixed_chart, open_defects_chart
from dashboard.figures.theme import Figure
from dashboard.pages.readiness import form
from dashboard.store import Project
from srgm_core import FailureData, FixFit

# A judgement: with fewer rows or fixes than this, the fitted delays cannot be told apart.
_FEWEST_TO_COMPARE = 5
# A judgement: from this time on, a date in undated data is given as a whole row.
_LEAST_TIME_ROUNDED = 10


@folded(
    "readiness-backlog",
    "Open defects",
    when=lambda view: form.is_shown(view) and view.data.fixed is not None and view.data.total > 0,
)
def backlog(view: View) -> list[Any]:
    """Return the backlog's forecast, and the distributions fitted to the time that a fix takes."""
    return [stack(*_forecast(view.project), id="backlog-outlook"), *_fix_delays(view.data)]


@project_callback(Output("backlog-outlook", "children"), *form.SAVED, prevent_initial_call=True)
def follow_form(project: Project, *_: Any) -> list[Any]:
    """Redraw the backlog for the saved plan."""
    return _forecast(project)


def backlog_figure(inputs: ForecastInputs, briefing: Briefing, last: float) -> Figure:
    """Draw the open defects so far, and their forecast up to the time `last`."""
    forecast = backlog_forecast(inputs, last, last, briefing.plan)
    return open_defects_chart(inputs.data, forecast, briefing.verdict.criterion.open_defects)


def _forecast(project: Project) -> list[Any]:
    data, briefing = project.data, project_briefing(project)
    verdict, last = briefing.verdict, last_time_shown(briefing)
    date = verdict.release if verdict.release > data.end else min(data.end + briefing.period, last)
    forecast = backlog_forecast(ForecastInputs.of(project), date, last, briefing.plan)
    answer = html.P(html.Strong(_answer(data, forecast)), id="backlog-answer")
    if verdict.trend == "unknown" or not _fix_count(data):
        return [answer]
    low, middle, high = map(wording.number, forecast.at_date)
    quick, usual, slow = (_duration(data, length) for length in forecast.median_delay)
    fix_pace = briefing.plan.fix_pace
    fixing = "as it has lately" if fix_pace == 1 else f"at {wording.percent(fix_pace)} of its pace"
    figure = open_defects_chart(data, forecast, verdict.criterion.open_defects)
    return [
        answer,
        stats(
            stat(
                f"Open {wording.on(data, date)}",
                middle,
                f"With those still to be found. 90% range: {low} to {high}",
                id="backlog-open-value",
            ),
            stat(
                "Half are fixed within",
                usual,
                f"90% range: {quick} to {slow}. The other half take longer",
            ),
        ),
        chart("backlog-fan", "Open defects so far, and their forecast", figure, 320),
        caption(f"It assumes that fixing goes on {fixing}, however much testing is done."),
    ]


def _answer(data: FailureData, forecast: BacklogForecast) -> str:
    now, (_, likely, latest) = forecast.so_far[-1], forecast.cleared_by
    if not now:
        return "No defect is open now."
    start = f"{wording.count(now, 'defect')} {'is' if now == 1 else 'are'} open."
    if not _fix_count(data):
        return f"{start} No fix is on record yet, so no date can be given."
    if math.isinf(likely):
        return f"{start} At the present speed of fixing, some will stay open for a long time."
    sure = "but it could take much longer"
    if math.isfinite(latest):
        sure = f"and with 95% confidence by {_by(data, latest)}"
    they = "It" if now == 1 else "The last of them"
    return f"{start} {they} will likely be fixed by {_by(data, likely)}, {sure}."


def _by(data: FailureData, t: float) -> str:
    return wording.when(data, t if data.calendar.start or t < _LEAST_TIME_ROUNDED else math.ceil(t))


def _duration(data: FailureData, length: float) -> str:
    if length > data.end:
        return "longer than the data covers"
    days = length * (data.calendar.days_per_unit or 0)
    if data.calendar.unit in ("week", "month") and length < 2:
        return wording.count(max(round(days), 1), "day")
    return wording.span(data, length)


def _fix_count(data: FailureData) -> int:
    return 0 if data.fixed is None else int(data.fixed.sum())


def _fix_delays(data: FailureData) -> list[Any]:
    if min(len(data), _fix_count(data)) < _FEWEST_TO_COMPARE:
        return []
    delays = fix_delay_fits(data)
    best = delays.fits[0]
    rows = [[fit.name, _parameters(fit), f"{fit.aic:,.1f}"] for fit in delays.fits]
    figure = found_and_fixed_chart(data, delays)
    return [
        html.H4("For the analyst: which distribution does the time to fix follow?"),
        columns(
            chart("backlog-fit", "Defects found and fixed, with fitted curves", figure, 320),
            table("Distributions of the time to fix", ["Delay", "Parameters", "AIC"], rows),
        ),
        caption(
            f"Each delays the {best.found.name} curve. The best, allowing for bursts, is first "
            f"and is drawn. Times are in {wording.plural(data.calendar.unit)}, and "
            f"{wording.UNKNOWN} marks what the data cannot determine. The forecast above does not "
            "rest on any one of them."
        ),
    ]


def _parameters(fit: FixFit) -> str:
    return ", ".join(f"{name} {wording.number(value, 2)}" for name, value in fit.params.items())
