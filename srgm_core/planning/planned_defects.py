"""The defects to expect under a plan: in each coming row, and after the release."""

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats
from srgm_core.forecasting import Forecast
from srgm_core.planning.plan import Plan, release_time, use_within


def expected_after_release(
    forecast: Forecast, plan: Plan, dates: ArrayLike, period: float
) -> Floats:
    """Return the defects expected in `period` after a release on each date (rows), by draw."""
    use = use_within(plan, period)
    return forecast.expected_after(dates, use, pace=plan.pace, field_use=plan.field_use)


def defects_after(forecast: Forecast, plan: Plan, period: float, levels: ArrayLike) -> Floats:
    """Return quantiles of the defects found in the `period` after the planned release."""
    return defects_after_each(forecast, plan, release_time(forecast.data, plan), period, levels)


def defects_by_row(forecast: Forecast, plan: Plan, ends: Floats, levels: ArrayLike) -> Floats:
    """Return quantiles of the defects found between each of the rising times `ends` and the next.

    Testing goes on until the planned release, and later defects are those of the field.
    """
    release = release_time(forecast.data, plan)
    totals = np.array(forecast.expected(np.minimum(ends, release), pace=plan.pace), dtype=float)
    for row in np.flatnonzero(ends > release):
        totals[row] += expected_after_release(forecast, plan, release, float(ends[row] - release))
    return forecast._quantiles(levels, np.maximum(np.diff(totals, axis=0), 0))


def defects_after_each(
    forecast: Forecast, plan: Plan, dates: ArrayLike, period: float, levels: ArrayLike
) -> Floats:
    """Return quantiles of the defects in the `period` after a release on each of `dates` (rows)."""
    return forecast._quantiles(levels, expected_after_release(forecast, plan, dates, period))
