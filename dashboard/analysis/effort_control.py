"""What a target of defects takes under a plan. It reads the cached forecast, for a slider."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.analysis.forecast import Basis, forecast_on
from dashboard.cache import cached
from srgm_core import Criterion, FailureData, Plan
from srgm_core.data import Floats
from srgm_core.planning import chance_of_ready, pace_needed, release_time, targets, usual_step
from srgm_core.planning.targets import TargetCurve

_TABLE_ROWS = 5
_STRETCH = 1.4


class Need(NamedTuple):
    """The testing that reaches a target, in time at the present pace, with its 90% range."""

    target: int
    least: float
    likely: float
    most: float


@dataclass(frozen=True, eq=False)
class Control:
    data: FailureData
    curve: TargetCurve
    release: float
    planned: float
    """The plan's testing until the release, in time at the present pace."""
    reached: int
    """The defects that the plan is likely to have found by then."""
    need: Need
    is_ready: bool
    """Whether the plan meets the criterion."""
    is_for_ready: bool
    """Whether `need` is that of meeting the criterion, and so the page's headline figure."""
    chance: float
    """That the plan reaches the target."""

    @property
    def time_left(self) -> float:
        return self.release - self.data.end

    def additional(self, testing: Floats | float) -> Floats:
        return np.maximum(np.subtract(testing, self.planned), 0)

    def nearby_needs(self) -> list[Need]:
        """The target among a few round ones above what the plan reaches."""
        last = self.curve.targets[-1]
        furthest = max(self.need.target, self.reached + (last - self.reached) / 3)
        step = max(math.ceil((furthest - self.reached) / _TABLE_ROWS), 1)
        rows = {self.reached + step * row for row in range(_TABLE_ROWS + 1)} - {self.need.target}
        return sorted([self.need, *(_need(self.curve, row) for row in rows if row <= last)])


def control_of(basis: Basis, criterion: Criterion, plan: Plan, target: float | None) -> Control:
    """With no `target`, it is what being ready takes, or else a little more than the plan finds."""
    data, forecast, curve = basis.data, forecast_on(basis), target_curve(basis)
    release = release_time(data, plan)
    planned = plan.pace * (release - data.end)
    stretched = max(_STRETCH * planned, planned + usual_step(data))
    reached, stretch = map(int, targets.found_after(forecast, [planned, stretched]))
    is_ready = chance_of_ready(forecast, criterion, plan, release) >= criterion.confidence
    pace = None if is_ready or target is not None else pace_needed(forecast, criterion, plan)
    if pace and release > data.end:
        testing = pace * (release - data.end)
        need = Need(int(targets.found_after(forecast, testing)), testing, testing, testing)
    else:
        wanted = max(stretch, reached + 1) if target is None else target
        need = _need(curve, round(min(max(wanted, data.total), curve.targets[-1])))
    return Control(
        data=data,
        curve=curve,
        release=release,
        planned=planned,
        reached=reached,
        need=need,
        is_ready=bool(is_ready),
        is_for_ready=bool(pace) and release > data.end,
        chance=targets.chance_of_reaching(forecast, need.target, planned),
    )


@cached
def target_curve(basis: Basis) -> TargetCurve:
    return targets.target_curve(forecast_on(basis))


def _need(curve: TargetCurve, target: int) -> Need:
    least, _, likely, _, most = curve.testing_for(target).tolist()
    return Need(target, least, likely, most)
