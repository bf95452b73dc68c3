"""Effort control in a manager's units and words: what each target of defects takes."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.choices import (
    Choices,
    Offer,
    is_users_own,
    project_choices,
    time_words,
)
from dashboard.analysis.planning.costs import expected_cost_words
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.settings import project_costs
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import FailureData, Forecast, Plan, planning
from srgm_core.planning import EffortCurve

# Testing for this many times as long as any date is given for is no figure to plan with.
_BELIEVABLE_HORIZONS = 4


class Unit(NamedTuple):
    """What additional testing is counted in."""

    noun: str
    per_testing: float
    """How many of them one unit of time at the present pace amounts to."""
    is_people: bool = False

    def amount_of(self, testing: float) -> float:
        """Return `testing` in this unit: whole people, or else two significant digits."""
        amount = testing * self.per_testing
        return math.ceil(amount - 1e-4) if self.is_people else float(f"{amount:.2g}")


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
    limit: int | None
    """The most defects that any testing is likely to find, if defects are slowing."""
    goal: str
    """What the implied target is for: "the conditions"; only "the limit" after release, if open
    defects are in the way too; or a likely "sign-off", if no testing can promise the conditions."""

    @property
    def opening(self) -> float:
        """The target that the conditions imply, or else what the plan finds."""
        return self.curve.reached if self.curve.implied is None else self.curve.implied


def effort_control_of(project: Project, what_if: WhatIf, chosen: float | None) -> EffortControl:
    """Return the effort control under `what_if`, on a range that includes the `chosen` target."""
    costs, team = project_costs(project), Team.of(project)
    is_own = is_users_own(project, what_if)
    has_limit = planning.without_open_conditions(what_if.criterion) is not None
    choices = project_choices(project, what_if) if is_own and has_limit else None
    whole = what_if
    goal, rest = "the conditions", planning.without_open_conditions(what_if.criterion)
    is_stuck = choices and choices.offers and not _testing_offer(what_if, choices)
    if is_stuck and rest and rest != what_if.criterion:
        goal, what_if = "the limit", WhatIf(rest, what_if.plan)
        choices = project_choices(project, what_if)
    cost = costs.testing if costs else None
    return _effort_control(
        ForecastInputs.of(project), whole, what_if, choices, goal, team.testers, cost, chosen
    )


@cached
def _effort_control(
    inputs: ForecastInputs,
    whole: WhatIf,
    what_if: WhatIf,
    choices: Choices | None,
    goal: str,
    testers: float | None,
    cost: float | None,
    chosen: float | None,
) -> EffortControl:
    """`what_if` and `choices` are for the `goal`, and `whole` has all the conditions."""
    forecast = forecast_on(inputs)
    enough = _enough_testing(forecast, what_if, choices) if choices else None
    keeps_date = enough is None or enough.release == what_if.plan.release
    if choices and enough is None:
        enough = _until_sign_off(forecast, whole)
        goal = "sign-off" if enough else goal
    curve = planning.effort_curve(forecast, what_if.plan, enough, chosen)
    unit = _effort_unit(inputs.data, forecast)
    if testers and keeps_date and curve.per_pace > 0:
        unit = Unit("tester", testers / curve.per_pace, is_people=True)
    words = _Words(inputs.data, forecast, what_if, curve, unit, choices, goal, cost)
    targets = tuple(words.target(row) for row in range(len(curve.targets)))
    total = srgm.project_total(forecast)
    return EffortControl(curve, unit, targets, int(total.middle) if total else None, goal)


def _enough_testing(forecast: Forecast, what_if: WhatIf, choices: Choices) -> Plan | None:
    """Return a plan whose testing just meets the conditions, if testing is what decides."""
    if not planning.responds_to_testing(forecast):
        return None
    if not choices.offers:
        pace = srgm.pace_needed(forecast, what_if.criterion, what_if.plan)
        return None if pace is None else replace(what_if.plan, pace=min(pace, what_if.plan.pace))
    offer = _testing_offer(what_if, choices)
    return offer.what_if.plan if offer and offer.what_if else None


def _until_sign_off(forecast: Forecast, what_if: WhatIf) -> Plan | None:
    """Return the plan with its release on the expected sign-off, if testing is what brings it."""
    if not planning.responds_to_testing(forecast):
        return None
    sign_off = srgm.assess(forecast, what_if.criterion, what_if.plan).sign_off
    return replace(what_if.plan, release=sign_off) if sign_off else None


def _testing_offer(what_if: WhatIf, choices: Choices) -> Offer | None:
    """Return the offer that works by more testing. With open defects, a date may work by fixing."""
    kinds = ["testers", "testers-and-fixing"]
    kinds += ["date"] * (not planning.limits_open_defects(what_if.criterion))
    return next((offer for offer in choices.working if offer.kind in kinds), None)


def _effort_unit(data: FailureData, forecast: Forecast) -> Unit:
    """Return the data's own unit of effort, or else working days, or else its unit of time."""
    if forecast.clock == "effort" and data.effort is not None:
        return Unit(wording.effort_unit(data), planning.effort_per_testing(forecast))
    days = planning.working_days_per_unit(forecast)
    return Unit(data.calendar.unit, 1.0) if days is None else Unit("working day", days)


@dataclass(frozen=True)
class _Words:
    data: FailureData
    forecast: Forecast
    what_if: WhatIf
    curve: EffortCurve
    unit: Unit
    choices: Choices | None
    """None unless the user has set a limit after release."""
    goal: str
    cost: float | None
    """Of one unit of time's testing."""

    @property
    def release(self) -> float:
        return planning.release_time(self.data, self.what_if.plan)

    def target(self, row: int) -> Target:
        curve = self.curve
        defects, testing = float(curve.targets[row]), float(curve.middle[row])
        total, spread = wording.count(int(defects), "defect"), self._spread(row)
        if defects == curve.implied:
            answer, detail = self._implied(total, testing)
        elif not self._is_believable(testing):
            answer, detail = f"No realistic amount of testing is likely to reach {total}.", ""
        elif defects <= self.data.total:
            answer, detail = f"Testing has found {total} so far.", self._why_no_target()
        elif not testing or defects <= curve.reached:
            answer = f"The plan should reach {total} with no more testing."
            odds = f"The chance is {wording.chance(float(curve.chances[row]))}."
            detail = self._why_no_target() if defects == curve.reached else odds
        else:
            by = f" by {wording.when(self.data, self.release)}" * self.unit.is_people
            answer = f"Reaching {total}{by} takes about {self._amount(testing, 'more ')}."
            detail = f"50% range: {spread}. {self._in_other_terms(testing, self.unit.is_people)}"
        return Target(defects, self._amount(testing), spread, answer, detail.strip())

    def _implied(self, total: str, testing: float) -> tuple[str, str]:
        if self.goal == "sign-off":
            takes = (
                f"That takes {self._amount(testing, 'more ')}"
                if testing
                else "The plan should do it"
            )
            return f"Sign-off is likely at about {total} in all.", f"{takes}, but it is no promise."
        offer = _testing_offer(self.what_if, self.choices) if self.choices else None
        caveat = " It does not close the open defects." * (self.goal == "the limit")
        if (self.curve.implied or 0) < self.data.total + 1 and not testing:
            found = f"The plan should find {wording.count(self.curve.reached, 'defect')} in all."
            return f"No further testing is needed to meet {self.goal}.", found + caveat
        if offer is None or not testing:
            found = (
                f"That takes about {total} in all, and the plan should find {self.curve.reached:,}."
            )
            return f"The planned testing is enough to meet {self.goal}.", found + caveat
        answer = f"To meet {self.goal}, {offer.title[0].lower()}{offer.title[1:]}."
        effort = caveat or f" {self._in_other_terms(testing, as_effort=True)}"
        return answer, f"That should find {total} in all.{effort}"

    def _why_no_target(self) -> str:
        if self.curve.implied is not None:
            return ""
        if not self.forecast.expects_growth:
            return "Defects are not slowing, so no target means ready."
        return "No target would meet the conditions by itself." if self.choices else ""

    def _amount(self, testing: float, more: str = "") -> str:
        if not self._is_believable(testing):
            return "Out of reach"
        return wording.count(self.unit.amount_of(testing), f"{more}{self.unit.noun}")

    def _spread(self, row: int) -> str:
        low, high = float(self.curve.low[row]), float(self.curve.high[row])
        if not self._is_believable(low):
            return wording.UNKNOWN
        least = wording.number(self.unit.amount_of(low))
        if not self._is_believable(high):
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

    def _is_believable(self, testing: float) -> bool:
        return testing <= _BELIEVABLE_HORIZONS * (planning.horizon(self.data) - self.data.end)
