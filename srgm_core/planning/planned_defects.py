"""The counts to expect in each coming row, and after a release on each coming date."""

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats
from srgm_core.forecasting import Forecast
from srgm_core.planning.plan import Plan, expected_after_release, release_time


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
    forecast: Forecast, plan: Plan, dates: Floats, period: float, levels: ArrayLike
) -> Floats:
    """Return quantiles of the defects in the `period` after a release on each of `dates` (rows)."""
    return forecast._quantiles(levels, expected_after_release(forecast, plan, dates, period))
