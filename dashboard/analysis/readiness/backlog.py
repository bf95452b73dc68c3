"""The forecast of the open defects, and the distributions fitted to the time that a fix takes."""

from dataclasses import dataclass

import numpy as np

import srgm_core as srgm
from dashboard.analysis.forecast import RANGE_LEVELS, ForecastInputs, forecast_on
from dashboard.analysis.models.fits import FitSetup, ranking
from dashboard.cache import cached
from srgm_core import FailureData, FixFit, Plan, planning
from srgm_core.data import Floats
from srgm_core.estimation import open_counts

# The median, with the ends of the 50% and 90% ranges.
_CHART_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
# Judgements: enough points for the lines to look smooth.
_MOST_FORECAST_POINTS = 24
_FITTED_CURVE_POINTS = 60


@dataclass(frozen=True, eq=False)
class BacklogForecast:
    """The open defects so far, and their forecast."""

    so_far: Floats
    """The count at the end of each row of the data."""
    times: Floats
    quantiles: Floats
    """A row for each of `times`, with the 5%, 25%, 50%, 75% and 95% points of the count."""
    at_date: Floats
    """The count on the date that was asked for. This and the next two are at `RANGE_LEVELS`."""
    cleared_by: Floats
    """When those open today are all fixed. Infinite where that is too far off to say."""
    median_delay: Floats
    """The time from finding a defect to fixing it."""


@dataclass(frozen=True, eq=False)
class FixDelayFits:
    """The distributions fitted to the time that a fix takes, best first."""

    fits: tuple[FixFit, ...]
    times: Floats
    found: Floats
    fixed: Floats
    """`found` and `fixed` are the best fit's running totals at `times`."""


@cached
def backlog_forecast(
    inputs: ForecastInputs, date: float, last: float, plan: Plan
) -> BacklogForecast:
    """Forecast the open defects up to the time `last`, and on `date`."""
    data, backlog = inputs.data, srgm.backlog(forecast_on(inputs))
    times = planning.release_dates(data, last, _MOST_FORECAST_POINTS)
    cleared_by = backlog.cleared_by(RANGE_LEVELS)
    return BacklogForecast(
        so_far=open_counts(data),
        times=times,
        quantiles=backlog.quantile(_CHART_LEVELS, times, pace=plan.pace, fix_pace=plan.fix_pace),
        at_date=backlog.quantile(RANGE_LEVELS, date, pace=plan.pace, fix_pace=plan.fix_pace),
        cleared_by=np.where(cleared_by <= planning.horizon(data), cleared_by, np.inf),
        median_delay=backlog.median_delay(RANGE_LEVELS),
    )


@cached
def fix_delay_fits(data: FailureData) -> FixDelayFits:
    """Fit each distribution of the time to fix, as a delay on the best growth curve."""
    fits = srgm.fit_fixes(ranking(FitSetup(data))[0].fit)
    times = np.linspace(0, data.end, _FITTED_CURVE_POINTS)
    return FixDelayFits(fits, times, fits[0].found.mean(times), fits[0].mean_fixed(times))
