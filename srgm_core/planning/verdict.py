"""The verdict: whether a release is ready, and when it is expected to be."""

from dataclasses import dataclass, replace
from typing import Literal

from srgm_core.data import check_kind
from srgm_core.diagnostics import Direction
from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import (
    after_release_chances,
    can_be_judged,
    check_arguments,
    is_ready,
    planned_chance,
    ready_dates,
)
from srgm_core.planning.checklist import ConditionResult, checklist
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.plan import Plan, release_time
from srgm_core.planning.sign_off import simulate_sign_off

State = Literal["ready", "not-yet", "cannot-tell"]

# An 80% range and its middle.
_LEVELS = (0.1, 0.5, 0.9)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `assess`. Times are the data's own. A date is None where none can be given.

    Attributes
    ----------
    state : {"ready", "not-yet", "cannot-tell"}
        "ready" if `chance` reaches the criterion's confidence. "cannot-tell" means too little
        data: under three rows, or under 10 defects in a test phase and 20 otherwise.
    chance : float
        The chance of meeting the criterion, for a release at `release`.
    release : float
        The planned release, or the end of the data.
    criterion : Criterion
        What "ready" means.
    trend : {"slowing", "steady", "rising", "unknown"}
        The forecast's `trend`.
    expects_growth : bool
        Whether waiting is expected to lower the defects after release.
    sign_off : float or None
        The median date on which the verdict will turn to "ready" as data comes in. It is the date
        to plan by. None if waiting is not expected to help, or if it is over a year away.
    sign_off_earliest, sign_off_latest : float or None
        The 80% range of that date.
    sign_off_chance : float
        The chance that the verdict has turned to "ready" by `release`.
    earliest, likely, latest : float or None
        The first release dates whose chance, on today's data alone, is 10%, 50% and 90%.
    assured : float or None
        The first release date whose chance, on today's data alone, reaches the confidence.
    conditions : tuple of ConditionResult
        How each condition stands on its own. Those on open defects come first.
    """

    state: State
    chance: float
    release: float
    criterion: Criterion
    trend: Direction
    expects_growth: bool
    likely: float | None = None
    earliest: float | None = None
    latest: float | None = None
    assured: float | None = None
    sign_off: float | None = None
    sign_off_earliest: float | None = None
    sign_off_latest: float | None = None
    sign_off_chance: float = 0.0
    conditions: tuple[ConditionResult, ...] = ()


def assess(
    forecast: Forecast, criterion: Criterion | None = None, plan: Plan | None = None
) -> Verdict:
    """Judge whether a release is ready, and forecast when it will be.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    criterion
        What "ready" means. By default, `Criterion.usual` of the forecast's data.
    plan
        The release date and the pace until then. By default, a release now.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If an argument is of the wrong kind, or the data cannot support a condition.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> verdict = assess(srgm.forecast(data), Criterion(defects=10, period=4))
    >>> verdict.state, verdict.sign_off_earliest < verdict.sign_off < verdict.sign_off_latest
    ('not-yet', True)
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    data = forecast.data
    criterion = Criterion.usual(data) if criterion is None else criterion
    plan = Plan() if plan is None else plan
    check_arguments(forecast, criterion, plan)
    release = release_time(data, plan)
    conditions = checklist(forecast, criterion, plan)
    state: State = "not-yet"
    if is_ready(forecast, criterion, plan):
        state = "ready"
    elif not (can_be_judged(forecast) or any(each.is_fact and not each.met for each in conditions)):
        state = "cannot-tell"
    levels = (*_LEVELS, criterion.confidence)
    earliest, likely, latest, assured = ready_dates(forecast, criterion, plan, levels)
    if assured is None and (likely is None or not forecast.expects_growth):
        earliest = likely = latest = None
    sign_off_dates, sign_off_chance = _sign_off(forecast, criterion, plan, state)
    return Verdict(
        state=state,
        chance=planned_chance(forecast, criterion, plan),
        release=release,
        criterion=criterion,
        trend=forecast.trend,
        expects_growth=forecast.expects_growth,
        likely=likely,
        earliest=earliest,
        latest=latest,
        assured=assured,
        sign_off_earliest=sign_off_dates[0],
        sign_off=sign_off_dates[1],
        sign_off_latest=sign_off_dates[2],
        sign_off_chance=sign_off_chance,
        conditions=conditions,
    )


def _sign_off(
    forecast: Forecast, criterion: Criterion, plan: Plan, state: State
) -> tuple[list[float | None], float]:
    """Return the sign-off date at each of `_LEVELS`, and its chance by the planned date."""
    now, no_dates = forecast.data.end, [None for _ in _LEVELS]
    if is_ready(forecast, criterion, replace(plan, release=None)):
        # If the planned date is not ready, things are getting worse, and "now" would mislead.
        return [now if state == "ready" else None for _ in _LEVELS], 1.0
    if not can_be_judged(forecast):
        return list(no_dates), 0.0
    sign_off = simulate_sign_off(forecast, criterion, plan)
    chance = sign_off.chance_by(release_time(forecast.data, plan))
    only_fixes_are_needed = (
        after_release_chances(forecast, criterion, plan, now).mean() >= criterion.confidence
    )
    # Otherwise only a lucky lull would bring a sign-off, and nobody should plan on that.
    waiting_helps = forecast.expects_growth or only_fixes_are_needed or state == "ready"
    if not waiting_helps or sign_off.date(0.5) is None:
        return list(no_dates), chance
    return [sign_off.date(level) for level in _LEVELS], chance
