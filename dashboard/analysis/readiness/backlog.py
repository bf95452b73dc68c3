"""The open defects: those so far, their forecast, and the laws for the time to fix."""

from dataclasses import dataclass

import numpy as np

import srgm_core as srgm
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.models import Setup, ranking
from dashboard.cache import cached
from srgm_core import FailureData, FixFit, Plan, planning
from srgm_core.data import Floats
from srgm_core.estimation import open_counts

_FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
_RANGE = (0.05, 0.5, 0.95)
_MOST_POINTS = 24
_CURVE_POINTS = 60


@dataclass(frozen=True, eq=False)
class OpenDefects:
    """The open defects so far, and their forecast. Each range is the 5%, 50% and 95% points."""

    so_far: Floats
    times: Floats
    fan: Floats
    at_date: Floats
    cleared: Floats
    """When those open today are all fixed. Infinite where that is too far off to say."""
    usual_delay: Floats


@dataclass(frozen=True, eq=False)
class Laws:
    """The fitted laws for the time to fix, best first."""

    fits: tuple[FixFit, ...]
    times: Floats
    found: Floats
    fixed: Floats
    """With `found`, the best fit's curves at `times`."""


@cached
def open_defects(inputs: ForecastInputs, date: float, last: float, plan: Plan) -> OpenDefects:
    """Forecast the open defects up to the time `last`, and on `date`."""
    data, backlog = inputs.data, srgm.backlog(forecast_on(inputs))
    times, cleared = planning.release_dates(data, last, _MOST_POINTS), backlog.cleared_by(_RANGE)
    return OpenDefects(
        so_far=open_counts(data),
        times=times,
        fan=backlog.quantile(_FAN, times, pace=plan.pace, fix_pace=plan.fix_pace),
        at_date=backlog.quantile(_RANGE, date, pace=plan.pace, fix_pace=plan.fix_pace),
        cleared=np.where(cleared <= planning.horizon(data), cleared, np.inf),
        usual_delay=backlog.median_delay(_RANGE),
    )


@cached
def laws(data: FailureData) -> Laws:
    """Fit each law for the time to fix, as a delay on the best growth curve."""
    fits = srgm.fit_fixes(ranking(Setup(data))[0].fit)
    times = np.linspace(0, data.end, _CURVE_POINTS)
    return Laws(fits, times, fits[0].found.mean(times), fits[0].mean_fixed(times))
