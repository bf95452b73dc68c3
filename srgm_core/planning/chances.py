"""The chance of meeting all of a criterion's conditions, and the date or pace that gives it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, check_kind
from srgm_core.forecasting import Forecast
from srgm_core.planning.conditions import AfterRelease, Condition, OpenDefects
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import first_reaching
from srgm_core.planning.plan import MOST_PACE, Plan, candidate_dates, release_time

# A pace is given to the nearest 5%, which is finer than any team can be steered.
_PACE_STEPS = 20
# The backtests begin at these many defects. Most tracked releases with fewer rose after shipping.
_FEWEST_IN_A_TEST = 10
_FEWEST_IN_A_TRACKER = 20


def check_arguments(forecast: Forecast, criterion: Criterion | None, plan: Plan | None) -> None:
    """Raise InputError if an argument is of the wrong kind, or the data cannot be judged so."""
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_kind(criterion, Criterion | None, "criterion", "Criterion(defects=5, period=4)")
    check_kind(plan, Plan | None, "plan", "Plan(release=30)")
    for condition in criterion.conditions if criterion else ():
        condition.check(forecast.data)


def joint_chances(
    forecast: Forecast, conditions: Iterable[Condition], plan: Plan, dates: ArrayLike
) -> Floats:
    """Return the chance of meeting all `conditions`, for each date (rows) and draw.

    They are judged draw by draw, because a bad future tends to break several at once. Within a
    draw their chances are multiplied, which errs a little on the safe side.
    """
    binding = binding_conditions(forecast, conditions)
    if not binding:
        return np.ones_like(forecast.expected(dates), dtype=float)
    return reduce(np.multiply, (each.chances(forecast, plan, dates) for each in binding))


def binding_conditions(forecast: Forecast, conditions: Iterable[Condition]) -> list[Condition]:
    """Check `conditions` against the data, and return those that no other one implies."""
    given = list(conditions)
    for condition in given:
        condition.check(forecast.data)
    return [each for each in given if not any(map(each.is_implied_by, given))]


def open_chances(forecast: Forecast, criterion: Criterion, plan: Plan, dates: ArrayLike) -> Floats:
    """Return the chance of meeting all the open-defect conditions, for each date (rows) and draw.

    It is 1 throughout if the criterion has none.
    """
    return joint_chances(forecast, _of_kind(criterion, OpenDefects), plan, dates)


def after_release_chances(
    forecast: Forecast, criterion: Criterion, plan: Plan, dates: ArrayLike
) -> Floats:
    """Return the same as `open_chances`, for the conditions on the time after the release."""
    return joint_chances(forecast, _of_kind(criterion, AfterRelease), plan, dates)


def can_be_judged(forecast: Forecast) -> bool:
    """Return whether there is enough data for a high chance to count as "ready"."""
    fewest = _FEWEST_IN_A_TEST if forecast.process == "test-phase" else _FEWEST_IN_A_TRACKER
    return forecast.trend != "unknown" and forecast.data.total >= fewest


def is_ready(forecast: Forecast, criterion: Criterion, plan: Plan) -> bool:
    """Return whether `assess` would say "ready", without working out any date."""
    release = release_time(forecast.data, plan)
    # What is open today is a fact, however little data there is.
    is_fact = release == forecast.data.end and not _of_kind(criterion, AfterRelease)
    if not (is_fact or can_be_judged(forecast)):
        return False
    return bool(chance_of_ready(forecast, criterion, plan, release) >= criterion.confidence)


def chance_of_ready(
    forecast: Forecast, criterion: Criterion, plan: Plan, dates: ArrayLike
) -> Floats:
    """Return the chance of meeting the whole criterion, for a release on each of `dates`."""
    return joint_chances(forecast, criterion.conditions, plan, dates).mean(axis=-1)


def reliability(forecast: Forecast, plan: Plan, dates: ArrayLike, period: float) -> Floats:
    """Return the chance of no failure in `period`, for a release on each of `dates`."""
    return chance_of_ready(forecast, Criterion(defects=0, period=period), plan, dates)


def ready_dates(
    forecast: Forecast, criterion: Criterion, plan: Plan, levels: Sequence[float]
) -> list[float | None]:
    """Return the first date at which the chance of meeting the criterion reaches each level.

    If defects are not expected to slow, a date after the planned one is given only for the time
    that it takes to fix the open ones.
    """
    data = forecast.data
    dates = candidate_dates(forecast, plan)
    chances = partial(chance_of_ready, forecast, criterion, plan)
    if not can_be_judged(forecast):
        return [data.end if is_ready(forecast, criterion, Plan()) else None] * len(levels)
    if forecast.expects_growth:
        return first_reaching(dates, chances, levels)
    release = release_time(data, plan)
    if not _of_kind(criterion, OpenDefects) or is_ready(forecast, criterion, plan):
        return first_reaching(dates[dates <= release], chances, levels)
    ceiling = after_release_chances(forecast, criterion, plan, data.end).mean()
    return first_reaching(dates, lambda some: np.minimum(chances(some), ceiling), levels)


def first_ready(
    forecast: Forecast, criterion: Criterion, plan: Plan, dates: Floats
) -> float | None:
    """Return the first of `dates`, in the order given, at which the criterion is met."""
    chances = partial(chance_of_ready, forecast, criterion, plan)
    return first_reaching(dates, chances, [criterion.confidence])[0]


def pace_needed(forecast: Forecast, criterion: Criterion, plan: Plan) -> float | None:
    """Find the lowest testing pace that meets the criterion on the planned date.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    criterion
        What "ready" means, and the confidence required.
    plan
        Gives the release date. Its own `pace` is ignored.

    Returns
    -------
    float or None
        A multiple of the present pace, in steps of 0.05. None if ten times the pace is not enough,
        or if defects are not expected to slow, so that more testing would not help.

    Raises
    ------
    InputError
        If an argument is of the wrong kind, or the data cannot support a condition.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> forecast, criterion = srgm.forecast(data), srgm.Criterion(defects=12, period=4)
    >>> pace = srgm.pace_needed(forecast, criterion, srgm.Plan(release=20))
    >>> srgm.assess(forecast, criterion, srgm.Plan(release=20, pace=pace)).state
    'ready'
    """
    _check_all_given(forecast, criterion, plan)
    most = MOST_PACE if forecast.expects_growth else 0
    return _lowest_pace(forecast, criterion, lambda pace: replace(plan, pace=pace), most)


def fix_pace_needed(forecast: Forecast, criterion: Criterion, plan: Plan) -> float | None:
    """Find the lowest pace of fixing that meets the criterion on the planned date.

    It is a multiple of the present pace, in steps of 0.05, or None if ten times is not enough.
    The plan's own `fix_pace` is ignored.
    """
    _check_all_given(forecast, criterion, plan)
    most = MOST_PACE if _of_kind(criterion, OpenDefects) else 0
    return _lowest_pace(forecast, criterion, lambda pace: replace(plan, fix_pace=pace), most)


def _lowest_pace(
    forecast: Forecast, criterion: Criterion, plan_at: Callable[[float], Plan], most: float
) -> float | None:
    def chance_at(pace: float) -> Floats:
        plan = plan_at(pace)
        return chance_of_ready(forecast, criterion, plan, release_time(forecast.data, plan))

    paces = np.arange(_PACE_STEPS * most + 1) / _PACE_STEPS
    return first_reaching(
        paces, lambda some: np.array([chance_at(pace) for pace in some]), [criterion.confidence]
    )[0]


def _check_all_given(forecast: Forecast, criterion: Criterion, plan: Plan) -> None:
    check_arguments(forecast, criterion, plan)
    check_kind(criterion, Criterion, "criterion", "Criterion(defects=5, period=4)")
    check_kind(plan, Plan, "plan", "Plan(release=30)")


def _of_kind(criterion: Criterion, kind: type) -> list[Condition]:
    return [condition for condition in criterion.conditions if isinstance(condition, kind)]
