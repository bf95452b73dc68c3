"""The chance of meeting all of a criterion's conditions, and the first date that gives it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, check_kind
from srgm_core.forecasting import Forecast
from srgm_core.planning.conditions import AfterRelease, Condition, OpenDefects
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import first_reaching
from srgm_core.planning.plan import Plan, candidate_dates, release_time

# The backtest of test phases begins at this many defects.
_FEWEST_IN_A_TEST = 10
# That of trackers begins at this many. Most tracked releases with fewer rose after shipping.
_FEWEST_IN_A_TRACKER = 20


def check_arguments(forecast: Forecast, criterion: Criterion, plan: Plan) -> None:
    """Raise InputError if an argument is of the wrong kind, or a condition lacks its data."""
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_kind(criterion, Criterion, "criterion", "Criterion(defects=5, period=4)")
    check_kind(plan, Plan, "plan", "Plan(release=30)")
    for condition in criterion.conditions:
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
    return planned_chance(forecast, criterion, plan) >= criterion.confidence


def chance_of_ready(
    forecast: Forecast, criterion: Criterion, plan: Plan, dates: ArrayLike
) -> Floats:
    """Return the chance of meeting the whole criterion, for a release on each of `dates`."""
    return joint_chances(forecast, criterion.conditions, plan, dates).mean(axis=-1)


def planned_chance(forecast: Forecast, criterion: Criterion, plan: Plan) -> float:
    """Return the chance of meeting the whole criterion on the planned date."""
    return float(chance_of_ready(forecast, criterion, plan, release_time(forecast.data, plan)))


def chance_curves(
    forecast: Forecast, scenarios: Iterable[tuple[Criterion, Plan]], dates: ArrayLike
) -> Floats:
    """Return `chance_of_ready` for each criterion and plan (rows), on each of `dates`.

    A condition that several of them share is worked out only once.
    """

    @cache
    def chances(condition: Condition, plan: Plan) -> Floats:
        return condition.chances(forecast, plan, dates)

    def curve(criterion: Criterion, plan: Plan) -> Floats:
        # The pace of fixing does not change what is found after the release.
        usual_fixing = replace(plan, fix_pace=1.0)
        each = (
            chances(condition, usual_fixing if isinstance(condition, AfterRelease) else plan)
            for condition in binding_conditions(forecast, criterion.conditions)
        )
        return reduce(np.multiply, each).mean(axis=-1)

    return np.array([curve(*scenario) for scenario in scenarios])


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


def _of_kind(criterion: Criterion, kind: type) -> list[Condition]:
    return [condition for condition in criterion.conditions if isinstance(condition, kind)]
