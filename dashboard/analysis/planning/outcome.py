"""What a plan leads to after the release, and how far ahead a chart of dates looks."""

from dataclasses import dataclass

import srgm_core as srgm
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.settings import project_costs
from dashboard.store import Project
from srgm_core import FailureData, Forecast, Verdict, planning
from srgm_core.data import Floats

_MOST_DATES = 40
_FEWEST_ROWS_AHEAD = 12
_ROOM_AFTER_LAST_DATE = 1.25
# Half a year, until the user gives a support period with their costs.
_USUAL_SUPPORT_WEEKS = 26


@dataclass(frozen=True)
class Outcome:
    """The figures by which two plans are compared."""

    verdict: Verdict
    defects_left: int | None
    """The median in the support period. None unless defects are expected to slow."""
    cost: float | None
    """Expected from now on. None without the user's costs, or without `defects_left`."""


def outcome_of(project: Project, forecast: Forecast, what_if: WhatIf) -> Outcome:
    """Judge `what_if` on `forecast`, with the project's costs and support period."""
    plan, costs = what_if.plan, project_costs(project)
    verdict = srgm.assess(forecast, what_if.criterion, plan)
    if not forecast.expects_growth:
        return Outcome(verdict, None, None)
    left = int(planning.defects_after(forecast, plan, support_period(project), 0.5))
    curve = planning.cost_curve(forecast, costs, plan, verdict.release) if costs else None
    return Outcome(verdict, left, float(curve.total) if curve else None)


def support_period(project: Project) -> float:
    """Return the time after release over which defects are counted as left."""
    if costs := project_costs(project):
        return costs.support
    calendar = project.data.calendar
    if calendar.unit not in ("day", "week", "month"):
        return float(f"{_USUAL_SUPPORT_WEEKS * planning.typical_row_length(project.data):.2g}")
    return round(7 * _USUAL_SUPPORT_WEEKS / (calendar.days_per_unit or 7))


def last_date_shown(data: FailureData, *dates: float | None) -> float:
    """Return a time far enough ahead to take in `dates`, with room to spare."""
    furthest = max(date or 0 for date in dates) - data.end
    least = max(_FEWEST_ROWS_AHEAD * planning.typical_row_length(data), data.end / 2)
    return min(data.end + max(_ROOM_AFTER_LAST_DATE * furthest, least), planning.horizon(data))


def dates_shown(forecast: Forecast, last: float) -> Floats:
    """Return now, and working days up to `last`: few enough to draw quickly."""
    return planning.working_dates(forecast, last, _MOST_DATES)
