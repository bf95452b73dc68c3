"""Effort control in a manager's units and words: what each target of defects takes."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.choices import (
    Choices,
    Offer,
    project_choices,
    time_words,
)
from dashboard.analysis.planning.costs import expected_cost_words
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.settings import is_users_own, project_costs
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import Criterion, FailureData, Forecast, Plan, planning
from srgm_core.planning import EffortCurve

Goal = Literal["the conditions", "the limit", "sign-off"]
"""What the target that the chart opens on is for.

It is only "the limit" after release if open defects are in the way too, and a likely "sign-off" if
no testing can promise the conditions.
"""

# A judgement: testing for this many times the forecast's horizon is called out of reach.
_MOST_HORIZONS = 4


class Unit(NamedTuple):
    """What additional testing is counted in."""

    noun: str
    per_testing: float
    """How many of them one unit of time at the present pace amounts to."""
    is_people: bool = False

    def amount_of(self, testing: float) -> float:
        """Return `testing` in this unit: whole people, or else two significant digits."""
        amount = testing * self.per_testing
        return math.ceil(amount - 1e-4) if self.is_people else wording.rough(amount, 2)


class Target(NamedTuple):
    """One target on the curve, and what it takes."""

    defects: float
    additional: str
    """Such as "6 testers"."""
    spread: str
    """Its 50% range, such as "3 to 15"."""
    answer: str
    detail: str


@dataclass(frozen=True, eq=False)
class EffortControl:
    """All that the effort-control chart shows."""

    curve: EffortCurve
    unit: Unit
    targets: tuple[Target, ...]
    likely_total: int | None
    """The defects that endless testing is likely to find in all, if defects are slowing."""
    goal: Goal

    @property
    def opening(self) -> float:
        """The target that the conditions imply, or else what the plan finds."""
        return self.curve.reached if self.curve.implied is None else self.curve.implied


def effort_control_of(project: Project, what_if: WhatIf, chosen: float | None) -> EffortControl:
    """Return the effort control under `what_if`, on a range that includes the `chosen` target."""
    costs, aim = project_costs(project), _aim(project, what_if)
    cost, testers = costs.testing if costs else None, Team.of(project).testers
    return _effort_control(ForecastInputs.of(project), what_if, aim, testers, cost, chosen)


@dataclass(frozen=True)
class _Aim:
    """The conditions that testing is to meet, and the choice that meets them by more testing."""

    goal: Goal
    criterion: Criterion
    is_met: bool
    """Whether the plan meets them as it stands."""
    offer: Offer | None


def _aim(project: Project, what_if: WhatIf) -> _Aim | None:
    """Return what testing is to achieve. None unless the user has set a limit after release."""
    after_release = planning.without_open_conditions(what_if.criterion)
    if after_release is None or not is_users_own(project, what_if.criterion):
        return None

    def aim_for(goal: Goal, criterion: Criterion) -> _Aim:
        choices = project_choices(project, WhatIf(criterion, what_if.plan))
        return _Aim(goal, criterion, choices.headline is None, _testing_offer(criterion, choices))

    aim = aim_for("the conditions", what_if.criterion)
    if aim.is_met or aim.offer or after_release == what_if.criterion:
        return aim
    return aim_for("the limit", after_release)


@cached
def _effort_control(
    inputs: ForecastInputs,
    what_if: WhatIf,
    aim: _Aim | None,
    testers: float | None,
    cost: float | None,
    chosen: float | None,
) -> EffortControl:
    forecast, plan = forecast_on(inputs), what_if.plan
    enough, keeps_date = None, True
    if aim and planning.responds_to_testing(forecast):
        if enough := _enough_testing(forecast, plan, aim):
            keeps_date = enough.release == plan.release
        elif sign_off := srgm.assess(forecast, what_if.criterion, plan).sign_off:
            enough, aim = replace(plan, release=sign_off), replace(aim, goal="sign-off")
    curve = planning.effort_curve(forecast, plan, enough, chosen)
    unit = _effort_unit(inputs.data, forecast)
    if testers and keeps_date and curve.per_pace > 0:
        unit = Unit("tester", testers / curve.per_pace, is_people=True)
    writer = _TargetWriter(inputs.data, forecast, plan, curve, unit, aim, cost)
    targets = tuple(writer.target(row) for row in range(len(curve.targets)))
    total = srgm.project_total(forecast)
    goal = aim.goal if aim else "the conditions"
    return EffortControl(curve, unit, targets, int(total.middle) if total else None, goal)


def _enough_testing(forecast: Forecast, plan: Plan, aim: _Aim) -> Plan | None:
    """Return a plan whose testing just meets the aim, if any does."""
    if not aim.is_met:
        return aim.offer.what_if.plan if aim.offer else None
    pace = srgm.pace_needed(forecast, aim.criterion, plan)
    return None if pace is None else replace(plan, pace=min(pace, plan.pace))


def _testing_offer(criterion: Criterion, choices: Choices) -> Offer | None:
    """Return the offer that works by more testing, if there is one."""
    kinds = ["testers", "testers-and-fixing"]
    # With a limit on open defects, a later date may work through fixing and not through testing.
    if not planning.limits_open_defects(criterion):
        kinds.append("date")
    return next((offer for offer in choices.offers if offer.kind in kinds), None)


def _effort_unit(data: FailureData, forecast: Forecast) -> Unit:
    """Return the data's own unit of effort, or else working days, or else its unit of time."""
    if forecast.clock == "effort" and data.effort is not None:
        return Unit(wording.effort_unit(data), planning.effort_per_testing(forecast))
    days = planning.working_days_per_unit(forecast)
    return Unit(data.calendar.unit, 1.0) if days is None else Unit("working day", days)


@dataclass(frozen=True)
class _TargetWriter:
    """Puts each target of `curve` into words."""

    data: FailureData
    forecast: Forecast
    plan: Plan
    curve: EffortCurve
    unit: Unit
    aim: _Aim | None
    cost: float | None
    """Of one unit of time's testing."""

    @property
    def release(self) -> float:
        return planning.release_time(self.data, self.plan)

    def target(self, row: int) -> Target:
        curve = self.curve
        defects, testing = float(curve.targets[row]), float(curve.middle[row])
        total, spread = wording.count(int(defects), "defect"), self._spread(row)
        if self.aim and defects == curve.implied:
            answer, detail = self._implied(self.aim, total, testing)
        elif not self._is_realistic(testing):
            answer, detail = f"No realistic amount of testing is likely to reach {total}.", ""
        elif defects <= self.data.total:
            answer, detail = f"Testing has found {total} so far.", self._why_no_target()
        elif not testing or defects <= curve.reached:
            answer = f"The plan should reach {total} with no extra testing."
            odds = f"The chance is {wording.chance(float(curve.chances[row]))}."
            detail = self._why_no_target() if defects == curve.reached else odds
        else:
            by = f" by {wording.when(self.data, self.release)}" if self.unit.is_people else ""
            answer = f"Reaching {total}{by} takes about {self._amount(testing, 'more ')}."
            detail = f"50% range: {spread}. {self._in_other_terms(testing, self.unit.is_people)}"
        return Target(defects, self._amount(testing), spread, answer, detail.strip())

    def _implied(self, aim: _Aim, total: str, testing: float) -> tuple[str, str]:
        """Return the answer and the detail for the target that meets the aim."""
        if aim.goal == "sign-off":
            takes = "The plan should do it"
            if testing:
                takes = f"That takes {self._amount(testing, 'more ')}"
            return f"Sign-off is likely at about {total} in all.", f"{takes}, but it is no promise."
        caveat = " It does not close the open defects." if aim.goal == "the limit" else ""
        reached = self.curve.reached
        if (self.curve.implied or 0) < self.data.total + 1 and not testing:
            found = f"The plan should find {wording.count(reached, 'defect')} in all."
            return f"No further testing is needed to meet {aim.goal}.", found + caveat
        if aim.offer is None or not testing:
            found = f"That takes about {total} in all, and the plan should find {reached:,}."
            return f"The planned testing is enough to meet {aim.goal}.", found + caveat
        purpose = "be safe" if aim.offer.kind == "date" and not caveat else f"meet {aim.goal}"
        effort = caveat or f" {self._in_other_terms(testing, as_effort=True)}"
        return f"To {purpose}, {aim.offer.action}.", f"That should find {total} in all.{effort}"

    def _why_no_target(self) -> str:
        """Say why the chart marks no target that meets the conditions, if it marks none."""
        if self.curve.implied is not None:
            return ""
        if not self.forecast.expects_growth:
            return "Defects are not slowing, so reaching a target would not make it ready."
        if self.aim:
            return "No target would meet the conditions by itself."
        return "Pick a higher target to see what it takes."

    def _amount(self, testing: float, more: str = "") -> str:
        if not self._is_realistic(testing):
            return "Out of reach"
        return wording.count(self.unit.amount_of(testing), f"{more}{self.unit.noun}")

    def _spread(self, row: int) -> str:
        """Return the 50% range of the additional testing, such as "3 to 15"."""
        low, high = float(self.curve.low[row]), float(self.curve.high[row])
        if not self._is_realistic(low):
            return wording.UNKNOWN
        least = wording.number(self.unit.amount_of(low))
        if not self._is_realistic(high):
            return f"{least} or more"
        most = wording.number(self.unit.amount_of(high))
        return least if least == most else f"{least} to {most}"

    def _in_other_terms(self, testing: float, as_effort: bool) -> str:
        """Return a sentence with the same testing as effort or as a pace, and as money."""
        parts = []
        if as_effort:
            effort = _effort_unit(self.data, self.forecast)
            parts.append(f"{wording.count(effort.amount_of(testing), effort.noun)} of testing")
        elif testing <= self.curve.per_pace:
            left = time_words(self.forecast, self.data.end, self.release)
            parts.append(f"{wording.percent(testing / self.curve.per_pace)} for {left}")
        if self.cost:
            parts.append(f"a cost of {expected_cost_words(self.cost * testing)}")
        return f"It adds {wording.listing(parts)}." if parts else ""

    def _is_realistic(self, testing: float) -> bool:
        return testing <= _MOST_HORIZONS * (planning.horizon(self.data) - self.data.end)
