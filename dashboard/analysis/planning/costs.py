"""What the release dates cost, once the user has given costs."""

from dataclasses import replace
from typing import NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.verdict_words import on_or_now
from dashboard.analysis.settings import is_users_own, project_costs
from dashboard.store import Project
from dashboard.wording import Tone
from srgm_core import BestRelease, Costs, FailureData
from srgm_core.planning import horizon

_NO_GROWTH = "Waiting is not expected to lower the defects, so no date is recommended."


class CostAdvice(NamedTuple):
    """The cheapest dates, and what to say about them."""

    best: BestRelease
    words: str
    tone: Tone


def cost_advice(project: Project, what_if: WhatIf) -> CostAdvice | None:
    """Name the cheapest date that meets the conditions. None until the user has given costs.

    A limit that was only suggested rules out no date. No date is called ready if Readiness would
    withhold that word.
    """
    if (costs := project_costs(project)) is None:
        return None
    data, forecast = project.data, project_forecast(project)
    best = srgm.best_release(forecast, what_if.criterion, costs, what_if.plan)
    if is_users_own(project, what_if.criterion):
        if withheld := _why_withheld(project, what_if, best.date):
            words = f"{withheld} Cost alone favours {_cheapest(data, best)}."
            return CostAdvice(replace(best, date=None, cost=None), words, "caution")
        return CostAdvice(best, *_cheapest_ready_words(data, costs, best))
    words = _NO_GROWTH
    if forecast.expects_growth:
        words = f"Cost alone favours {_cheapest(data, best)}. No conditions are set."
    return CostAdvice(replace(best, date=None, cost=None), words, "neutral")


def _why_withheld(project: Project, what_if: WhatIf, date: float | None) -> str | None:
    """Say why "ready" is withheld from a release on `date`, or return None if it is not."""
    if date is None:
        return None
    briefing = project_briefing(project, what_if.criterion, replace(what_if.plan, release=date))
    return (briefing.alert or briefing.headline) if briefing.is_held_back else None


def _cheapest_ready_words(data: FailureData, costs: Costs, best: BestRelease) -> tuple[str, Tone]:
    """Return the cheapest date that meets the conditions and what decides it, with a tone."""
    if best.binding == "no-growth":
        return _NO_GROWTH, "neutral"
    cheapest = _cheapest(data, best)
    if best.date is None:
        last = wording.when(data, horizon(data))
        return f"No date up to {last} meets the conditions. Cost alone favours {cheapest}.", "bad"
    choice = f"The cheapest ready release is {_with_cost(data, best.date, best.cost)}."
    if best.binding == "over-budget":
        budget = wording.money(costs.budget or 0)
        return f"No date meets both the conditions and the budget of {budget}. {choice}", "bad"
    if best.binding == "criterion":
        return f"{choice} The conditions decide: cost alone favours {cheapest}.", "caution"
    return f"{choice} No other date is cheaper.", "good"


def expected_cost_words(amount: float | None) -> str:
    """Return an expected cost to three digits, or a dash for None."""
    return wording.UNKNOWN if amount is None else wording.money(wording.rough(amount))


def _cheapest(data: FailureData, best: BestRelease) -> str:
    if best.cheapest_date is None:
        return "a later release"
    return f"releasing {_with_cost(data, best.cheapest_date, best.cheapest_cost)}"


def _with_cost(data: FailureData, date: float, cost: float | None) -> str:
    return f"{on_or_now(data, date)} ({expected_cost_words(cost)})"
