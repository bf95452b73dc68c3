"""Testing effort: its curves, and whether it explains the defects better than the calendar."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, Output

from dashboard import wording
from dashboard.analysis.models import effort as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.effort import ChangeTimes
from dashboard.analysis.models.fits import FitSetup
from dashboard.analysis.settings import project_plan
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    columns,
    finding,
    notice,
    placeholder,
    stack,
)
from dashboard.components.controls import multi_select, select
from dashboard.components.deferred import deferred, folded
from dashboard.components.feedback import guarded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import effort as figures
from dashboard.figures.theme import Figure
from dashboard.pages.models import effort_words, options
from dashboard.store import Project
from srgm_core import FailureData
from srgm_core.diagnostics import MOST_POINTS, records_effort
from srgm_core.models import CATALOGUE, clock_for

# The number of curves that are drawn when the page opens.
_FIRST_CURVES = 2
_EACH_ITS_BEST = "best"

for _name in ("curves", "points", "model"):
    keep_in_url(f"effort-{_name}", f"effort-{_name}")


class EffortParts(NamedTuple):
    """The parts of the effort card that follow its controls."""

    answer: str
    in_total: Figure
    per_row: Figure


def _has_effort(view: View) -> bool:
    return options.can_fit(view) and records_effort(scope.tested_data(view.project))


@deferred("models-effort", height=560, when=_has_effort)
def testing_effort(view: View) -> Any:
    """Draw the effort curves over the effort spent."""
    data = FitSetup.of(view.data).data
    times = {repr(t): f"After {wording.when(data, t)}" for t in data.time[:-1].tolist()}
    points = [point for point in view.words("effort-points") or [] if point in times][:MOST_POINTS]
    fits = analysis.effort_fits(data, _change_times(points))
    named = view.words("effort-curves")
    shown = list(fits)[:_FIRST_CURVES] if named is None else [key for key in named if key in fits]
    drawn = draw(view.project, shown, points)
    curves = {key: effort_words.name(fit) for key, fit in fits.items()}
    return card(
        "Testing effort",
        dmc.Text(drawn.answer, id="effort-answer"),
        guarded(_check_effort, data),
        columns(
            chart("effort-total", "Effort spent in total, with curves", drawn.in_total, 330),
            chart("effort-rate", "Effort spent in each row, with curves", drawn.per_row, 330),
        ),
        columns(
            multi_select(
                "effort-curves", "Curves shown", shown, curves, maxValues=options.MOST_CURVES
            ),
            multi_select(
                "effort-points",
                "Change points in the effort",
                points,
                times,
                maxValues=MOST_POINTS,
                placeholder="" if points else "The best single one",
            ),
        ),
    )


def _check_effort(data: FailureData) -> None:
    """Raise InputError if defects were found in a row with no effort."""
    clock_for(data, "effort")


@project_callback(
    Output("effort-answer", "children"),
    Output("effort-total", "figure"),
    Output("effort-rate", "figure"),
    Input("effort-curves", "value"),
    Input("effort-points", "value"),
    prevent_initial_call=True,
)
def draw(project: Project, shown: list[str], points: list[str]) -> EffortParts:
    """Return the answer and both charts, for these curves and change points."""
    data, until = FitSetup.of(project.data).data, scope.planned_end(project)
    fits = analysis.effort_fits(data, _change_times(points))
    shown = [key for key in shown if key in fits][: options.MOST_CURVES]
    drawn = {effort_words.name(fits[key]): fits[key] for key in shown}
    label = "Release" if until == project_plan(project).release else ""
    return EffortParts(
        effort_words.answer(data, next(iter(fits.values())), until),
        figures.spent_in_total(data, drawn, until, label),
        figures.spent_per_row(data, drawn, until, label),
    )


@folded(
    "models-clocks",
    "Calendar time or effort?",
    "Which explains the defects better, and every effort curve ranked",
    _has_effort,
)
def effort_details(view: View) -> list[Any]:
    """Draw the choice of growth model, and a place for `details`."""
    names = {_EACH_ITS_BEST: "The best of five, on each clock"} | {
        k: c.name for k, c in CATALOGUE.items()
    }
    model = view.choice("effort-model", names, _EACH_ITS_BEST)
    return [
        select("effort-model", "Growth model compared", model, names, maw=340),
        stack(placeholder(160), id="effort-details"),
    ]


@project_callback(
    Output("effort-details", "children"),
    Input("effort-model", "value"),
    # The charts and their controls may still be on their way.
    Input("effort-curves", "value", allow_optional=True),
    Input("effort-points", "value", allow_optional=True),
)
def details(
    project: Project, model: str, shown: list[str] | None, points: list[str] | None
) -> list[Any]:
    """Return the comparison of clocks, and the ranking of effort curves."""
    data, chosen = FitSetup.of(project.data).data, _change_times(points or [])
    fits = analysis.effort_fits(data, chosen)
    first = next(key for key in (*(shown or []), *fits) if key in fits)
    ranked = analysis.clocks_compared(
        data, None if model == _EACH_ITS_BEST else model, first, chosen
    )
    curves = table(
        "Effort curves", *effort_words.ranking(list(fits.values()), scope.planned_end(project))
    )
    if not any(entry.fit.clock.key == "time" for entry in ranked):
        return [notice("This model has too many parameters for the data. Choose another."), curves]
    return [
        finding(effort_words.better_clock(ranked)),
        table(
            "Calendar time and effort", *effort_words.clocks(ranked, scope.defects_run_out(project))
        ),
        caption(
            "The same counts are fitted on each clock, and the comparison allows for bursts. "
            f"Fitted effort follows the first curve shown: {effort_words.name(fits[first])}."
        ),
        curves,
    ]


def _change_times(chosen: list[str]) -> ChangeTimes:
    return tuple(sorted(set(map(float, chosen)))) or None
