"""Effort control over the targets worth drawing, with the one that the conditions imply."""

from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import Floats
from srgm_core.forecasting import Forecast
from srgm_core.planning.dates import typical_row_length
from srgm_core.planning.effort_targets import (
    effort_columns,
    effort_per_testing,
    found_after,
    planned_testing,
)
from srgm_core.planning.plan import Plan, release_time

# The range holds half of the outcomes. A wider one has no upper end for most targets, because the
# product may hold fewer defects than that.
RANGE_LEVEL = 0.5
_MOST_TARGETS = 48
# Targets run on to the range's far edge, but to at most this multiple of the median's span.
_WIDEST_SPAN = 1.6
_FEWEST_TARGETS_BEYOND_THE_PLAN = 4
# The curve runs to at least this many rows of additional testing, and this multiple of the amount
# that the conditions take.
_FEWEST_ROWS_ADDED = 4
_ROOM_ABOVE_IMPLIED = 2
# A chosen target may stretch the curve to this multiple of the further defects that it spans.
_FURTHEST_CHOSEN = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class EffortCurve:
    """The additional testing that each target takes. Testing is in time at the present pace."""

    targets: Floats
    """Defects found in all, rising. All but `implied` are whole numbers."""
    low: Floats
    middle: Floats
    high: Floats
    """With `low` and `middle`: what gives a 25%, a 50% and a 75% chance. It may be infinite."""
    chances: Floats
    """That the plan reaches each target with nothing added."""
    most: float
    """The additional testing up to which the curve is worth drawing."""
    planned: float
    """The plan's own testing until the release."""
    per_pace: float
    """The testing that one more present team would add by the release."""
    reached: int
    """The median of the defects that the plan finds in all."""
    implied: float | None
    """The target that the `enough` plan reaches with even odds, if one was given."""


def effort_curve(
    forecast: Forecast, plan: Plan, enough: Plan | None = None, chosen: float | None = None
) -> EffortCurve:
    """Read `effort_control` around `plan`.

    `enough` is a plan whose testing just meets the conditions. `chosen` is a target to include.
    """
    data, unit = forecast.data, effort_per_testing(forecast)
    planned = planned_testing(forecast, plan)
    required = planned if enough is None else planned_testing(forecast, enough)
    most = max(
        _ROOM_ABOVE_IMPLIED * (required - planned),
        planned,
        _FEWEST_ROWS_ADDED * typical_row_length(data),
    )
    reached, at_required, last = found_after(
        forecast, [planned, required, planned + most], 0.5, plan.pace
    )
    near_edge = float(found_after(forecast, planned, (1 - RANGE_LEVEL) / 2, plan.pace))
    far_edge = float(found_after(forecast, planned + most, (1 + RANGE_LEVEL) / 2, plan.pace))
    first = min(near_edge, at_required)
    last = min(far_edge + 1, first + _WIDEST_SPAN * (last - first))
    spread = np.linspace(first, max(last, reached + _FEWEST_TARGETS_BEYOND_THE_PLAN), _MOST_TARGETS)
    furthest = data.total + _FURTHEST_CHOSEN * (spread[-1] - data.total)
    picked = min(max(chosen or reached, data.total), furthest)
    also = [reached, at_required, at_required + 1, picked]
    targets = np.union1d(spread.round(), np.round(also))
    columns = effort_columns(forecast, targets, release_time(data, plan), plan.pace, RANGE_LEVEL)
    low, middle, high = (columns[f"effort_needed{end}"] / unit for end in ("_low", "", "_high"))
    implied = None
    if enough is not None:
        # Move the nearest whole target along the curve, to where it takes exactly that testing.
        row = int(np.searchsorted(targets, at_required))
        step = middle[row + 1] - middle[row] if np.isfinite(middle[row]) else 0
        share = float(np.clip((required - middle[row]) / step, 0, 0.99)) if step > 0 else 0.0
        targets[row] = implied = float(at_required + share)
        middle[row] = required
        for edge in (low, high):
            if share and np.isfinite(edge[row]):
                edge[row] += share * (edge[row + 1] - edge[row])
    once, twice = (planned_testing(forecast, replace(plan, pace=pace)) for pace in (1, 2))
    return EffortCurve(
        targets=targets,
        low=np.maximum(np.minimum(low, middle) - planned, 0),
        middle=np.maximum(middle - planned, 0),
        high=np.maximum(np.maximum(high, middle) - planned, 0),
        chances=columns["chance"],
        most=most,
        planned=planned,
        per_pace=twice - once,
        reached=int(reached),
        implied=implied,
    )
