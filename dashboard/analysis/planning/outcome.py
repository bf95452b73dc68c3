"""The figures by which two plans are compared: the verdict, the defects left and the cost."""

from dataclasses import dataclass

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.settings import project_costs
from dashboard.store import Project
from srgm_core import Forecast, Verdict, planning

# A judgement: half a year, until the user gives a support period with their costs.
_DEFAULT_SUPPORT_WEEKS = 26


@dataclass(frozen=True)
class Outcome:
    """What one what-if leads to."""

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
        return wording.rough(_DEFAULT_SUPPORT_WEEKS * planning.typical_row_length(project.data), 2)
    return round(7 * _DEFAULT_SUPPORT_WEEKS / (calendar.days_per_unit or 7))
