"""The pace of testing, or of fixing, that meets a criterion on the planned date."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from srgm_core.data import Floats
from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import check_arguments, planned_chance
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import first_reaching
from srgm_core.planning.limits import limits_open_defects
from srgm_core.planning.plan import MOST_PACE, Plan

PACE_STEP = 0.05
"""A pace is given to this share of the present one, which is finer than a team can be steered."""


def responds_to_testing(forecast: Forecast) -> bool:
    """Return whether more testing is expected to leave fewer defects for after the release."""
    return forecast.expects_growth and forecast.process == "test-phase"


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
        or if more testing would not help: defects are not expected to slow, or the process is not
        "test-phase".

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
    check_arguments(forecast, criterion, plan)
    most = MOST_PACE if responds_to_testing(forecast) else 0
    return lowest_pace(
        forecast, criterion, lambda pace: replace(plan, pace=pace), pace_steps(0, most)
    )


def fix_pace_needed(forecast: Forecast, criterion: Criterion, plan: Plan) -> float | None:
    """Find the lowest pace of fixing that meets the criterion on the planned date.

    It is a multiple of the present pace, in steps of 0.05, or None if ten times is not enough.
    The plan's own `fix_pace` is ignored.
    """
    check_arguments(forecast, criterion, plan)
    most = MOST_PACE if limits_open_defects(criterion) else 0
    return lowest_pace(
        forecast, criterion, lambda pace: replace(plan, fix_pace=pace), pace_steps(0, most)
    )


def lowest_pace(
    forecast: Forecast, criterion: Criterion, plan_at: Callable[[float], Plan], paces: Floats
) -> float | None:
    """Return the first of the rising `paces` whose plan meets the criterion, or None."""

    def chances(some: Floats) -> Floats:
        return np.array(
            [planned_chance(forecast, criterion, plan_at(pace)) for pace in some.tolist()]
        )

    return first_reaching(paces, chances, [criterion.confidence])[0] if len(paces) else None


def pace_steps(first: float, last: float = MOST_PACE, step: float = PACE_STEP) -> Floats:
    """Return the paces from `first` to at most `last`, `step` apart."""
    return np.round(first + step * np.arange(math.floor((last - first) / step + 1e-9) + 1.0), 6)
