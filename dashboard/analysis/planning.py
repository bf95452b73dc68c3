"""What a plan leads to. It only reads the cached forecast, so a slider can call it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis import verdict_words as words
from srgm_core import BestRelease, Costs, Criterion, FailureData, Forecast, Plan, Verdict, planning
from srgm_core.data import Floats

_MOST_POINTS = 60
_FEWEST_STEPS = 12


class KeyFigure(NamedTuple):
    label: str
    value: str
    detail: str


@dataclass(frozen=True, eq=False)
class Outcome:
    data: FailureData
    plan: Plan
    costs: Costs
    verdict: Verdict
    pace_needed: float | None
    defects_left: Floats
    """In the support period: the 5%, 50% and 95% points."""
    reliability: float
    """The chance of no failure in the first step after release."""
    cost: float
    best: BestRelease


def outcome_of(forecast: Forecast, criterion: Criterion, plan: Plan, costs: Costs) -> Outcome:
    data = forecast.data
    release = planning.release_time(data, plan)
    return Outcome(
        data=data,
        plan=plan,
        costs=costs,
        verdict=srgm.assess(forecast, criterion, plan),
        pace_needed=planning.pace_needed(forecast, criterion, plan),
        defects_left=planning.defects_after(forecast, plan, costs.support, [0.05, 0.5, 0.95]),
        reliability=float(planning.reliability(forecast, plan, release, planning.usual_step(data))),
        cost=float(planning.cost_curve(forecast, costs, plan, release).total),
        best=srgm.best_release(forecast, criterion, costs, plan),
    )


def last_date_shown(data: FailureData, *dates: float | None) -> float:
    """Far enough ahead to take in `dates`, with room to spare."""
    furthest = max(date or 0 for date in dates) - data.end
    least = max(_FEWEST_STEPS * planning.usual_step(data), data.end / 2)
    return min(data.end + max(1.25 * furthest, least), planning.horizon(data))


def dates_shown(data: FailureData, last: float) -> Floats:
    return planning.release_dates(data, last, _MOST_POINTS)


def headline(outcome: Outcome) -> tuple[str, words.Tone]:
    """What the planned date takes."""
    data, verdict, needed = outcome.data, outcome.verdict, outcome.pace_needed
    if not verdict.expects_growth or verdict.release == data.end:
        return words.headline(data, verdict), words.badge(data, verdict)[1]
    date, odds = wording.when(data, verdict.release), wording.chance(verdict.chance)
    if verdict.state == "ready":
        return f"This plan meets {date} ({odds} chance of being ready).", "good"
    if needed is None:
        return f"No realistic amount of testing makes {date} safe.", "bad"
    testing = "the present pace of testing"
    if needed > 2:
        testing = f"{wording.number(math.ceil(10 * needed - 1e-9) / 10)} times the present testing"
    elif needed > 1:
        testing = f"{wording.percent(needed - 1)} more testing than now"
    return f"Meeting {date} takes {testing}.", "caution"


def key_figures(outcome: Outcome, example_costs: bool = False) -> dict[str, KeyFigure]:
    data, verdict = outcome.data, outcome.verdict
    safe = "No date is safe yet"
    if verdict.assured is not None:
        safe = f"Safe to release {words.on(data, verdict.assured)}"
    first = wording.stretch(data, planning.usual_step(data))
    support = wording.span(data, outcome.costs.support)
    low, middle, high = map(wording.number, outcome.defects_left)
    chance = KeyFigure("Chance of being ready", wording.chance(verdict.chance), safe)
    left = KeyFigure("Defects left", middle, f"In {support} of support. 90% range: {low} to {high}")
    odds = wording.chance(outcome.reliability)
    reliability = KeyFigure("Reliability", odds, f"Chance of no failure in the first {first}")
    basis = "On example costs: enter your own" if example_costs else "Until support ends"
    cost = KeyFigure("Expected cost from now", money(outcome.cost), basis)
    figures = {"chance": chance, "left": left, "reliability": reliability, "cost": cost}
    if verdict.trend == "unknown":
        unknown = "Cannot tell", "Too little to go on"
        return {key: KeyFigure(figure.label, *unknown) for key, figure in figures.items()}
    if verdict.expects_growth:
        return figures
    endless = "No end in sight" if verdict.state == "not-yet" else "Cannot tell"
    return figures | {
        "left": KeyFigure(left.label, endless, "Until defects are seen to slow"),
        "cost": KeyFigure(cost.label, "Cannot tell", "It depends on the defects left"),
    }


def constraint(outcome: Outcome) -> tuple[str, words.Tone]:
    """The cheapest date that meets the criterion, and what decides it."""
    data, best = outcome.data, outcome.best
    if best.binding == "no-growth":
        return "No date can be recommended until defects are seen to slow.", "neutral"
    cheapest = "a later release"
    if best.cheapest_date is not None:
        cheapest = f"releasing {words.on(data, best.cheapest_date)} ({money(best.cheapest_cost)})"
    if best.date is None:
        last = wording.when(data, planning.horizon(data))
        return f"No date up to {last} meets the criterion. Cost alone favours {cheapest}.", "bad"
    choice = f"The cheapest ready release is {words.on(data, best.date)} ({money(best.cost)})."
    if best.binding == "over-budget":
        budget = wording.money(outcome.costs.budget or 0)
        return f"No date meets both the criterion and the budget of {budget}. {choice}", "bad"
    if best.binding == "criterion":
        return f"{choice} The criterion decides: cost alone favours {cheapest}.", "caution"
    return f"{choice} Cost decides: no other date is cheaper.", "good"


def money(amount: float | None) -> str:
    """An expected cost, to three digits."""
    return wording.UNKNOWN if amount is None else wording.money(wording.rough(amount))
