"""The total of this project: the defects found, plus the forecast of the rest."""

import math
from dataclasses import dataclass

import numpy as np

from srgm_core.data import check_kind, check_level
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.state_space.sampling import ENDLESS

# A total has levelled off if the last nine tenths of that testing add at most this share to it.
_MOST_LATE_GROWTH = 0.25


@dataclass(frozen=True, kw_only=True)
class ProjectTotal:
    """The defects that testing without end would find in all. Build it with `project_total`.

    Attributes
    ----------
    found : int
        The defects found so far.
    low, middle, high : float
        The median of the total, and the ends of its range. None is below `found`. `high` is
        infinite if the forecast leaves a real chance that defects never run out.
    """

    found: int
    low: float
    middle: float
    high: float

    @property
    def remaining(self) -> float:
        """The median of the defects still to be found."""
        return self.middle - self.found


def project_total(forecast: Forecast, *, level: float = 0.9) -> ProjectTotal | None:
    """Add the forecast of all remaining defects to those found.

    This is not a curve's parameter `a`, whose interval also covers other runs of the same test
    and can lie below the count already found.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    level
        The chance that the range holds the total, between 0 and 1.

    Returns
    -------
    ProjectTotal or None
        None if the forecast expects no end: defects are not slowing, the process is not
        "test-phase", or a pinned curve never levels off.

    Raises
    ------
    InputError
        If `forecast` is not a `Forecast`, or `level` is not between 0 and 1.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> total = project_total(srgm.forecast(data))
    >>> total.found, total.found <= total.low < total.middle < total.high
    (222, True)
    >>> project_total(srgm.forecast(data, process="continuous")) is None
    True
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_level(level)
    if forecast.process != "test-phase" or not forecast.expects_growth:
        return None
    data, levels = forecast.data, [(1 - level) / 2, 0.5, (1 + level) / 2]
    times = data.end * (1 + ENDLESS * np.array([0.1, 1]))
    sooner, final = data.total + forecast.quantile(levels, times)
    levelled = np.logical_and.accumulate(final <= (1 + _MOST_LATE_GROWTH) * sooner)
    if not levelled[1]:
        return None
    low, middle, high = final.tolist()
    return ProjectTotal(
        found=data.total, low=low, middle=middle, high=high if levelled[2] else math.inf
    )
