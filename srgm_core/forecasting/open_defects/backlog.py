"""The forecast of open defects: those open today and those still to be found, less the fixed."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from srgm_core.data import Floats, InputError, check_kind, checked_levels, floats, non_negative
from srgm_core.estimation import open_counts
from srgm_core.forecasting.labels.parts import PartForecast
from srgm_core.forecasting.negative_binomial import bisect_quantiles
from srgm_core.forecasting.open_defects.fix_hazard import FIX_DRAWS, FixHazard, fit_fix_hazard
from srgm_core.forecasting.result import Forecast

# The ages of new defects as shares of the wait. They are finest among the young, whose chance of
# being open changes fastest.
_AGE_SHARES = np.r_[0, np.geomspace(0.02, 1, 9)]
# The waits, as multiples of the test so far, among which the time of the last fix is looked for.
_CLEARING_WAITS = np.r_[0, np.geomspace(1e-4, 300, 240)]
# Up to this count, adding up the probabilities is quicker than the incomplete beta function.
_LARGEST_SUMMED_COUNT = 20


@dataclass(frozen=True, eq=False)
class Backlog:
    """A forecast of the defects found and not yet fixed. Make one with `backlog`.

    Times are the data's own. Nothing is fixed on the days off in the forecast's schedule.

    Attributes
    ----------
    open_now
        The defects open at the end of the data.
    """

    open_now: int
    _forecast: Forecast = field(repr=False)
    _hazard: FixHazard = field(repr=False)

    def quantile(
        self, levels: ArrayLike, at: ArrayLike, *, pace: float = 1.0, fix_pace: float = 1.0
    ) -> Floats:
        """Return quantiles of the number of defects open at a time.

        Parameters
        ----------
        levels
            One or more shares between 0 and 1.
        at
            One or more times, from the end of the data on.
        pace, fix_pace
            The testing and the fixing from now on, as multiples of their present pace. 0 or more.

        Returns
        -------
        numpy.ndarray
            Whole numbers: a row for each time, and a column for each level.

        Raises
        ------
        InputError
            If a level, a time or a pace is out of range.
        """
        wanted = checked_levels(levels)
        flat = wanted.ravel()
        moments = self._moments(at, pace, fix_pace)
        mean, variance = (each[..., None, _evenly_spread(each.shape[-1])] for each in moments)
        # By Cantelli's inequality, every quantile lies between these.
        odds = (flat / (1 - flat))[:, None]
        above = np.ceil((mean + np.sqrt(variance * odds)).max(axis=-1))
        below = np.maximum(np.floor((mean - np.sqrt(variance / odds)).min(axis=-1)) - 1, -1)
        found = bisect_quantiles(
            flat, lambda count: _at_most(count[..., None], mean, variance).mean(-1), below, above
        )
        return found.reshape(np.shape(at) + wanted.shape)

    def chance_of_at_most(
        self, count: int, at: ArrayLike, *, pace: float = 1.0, fix_pace: float = 1.0
    ) -> Floats:
        """Return the chance that no more than `count` defects are open at a time.

        Parameters
        ----------
        count
            A number of defects, 0 or more.
        at
            One or more times, from the end of the data on.
        pace, fix_pace
            The testing and the fixing from now on, as multiples of their present pace. 0 or more.

        Returns
        -------
        numpy.ndarray
            One chance for each time.

        Raises
        ------
        InputError
            If the count, a time or a pace is out of range.
        """
        non_negative(count, "count")
        return self._chances_by_draw(int(count), at, pace, fix_pace).mean(axis=-1)

    def cleared_by(self, levels: ArrayLike) -> Floats:
        """Return quantiles of the time by which every defect that is open today is fixed.

        Parameters
        ----------
        levels
            One or more shares between 0 and 1.

        Returns
        -------
        numpy.ndarray
            One time for each level. It is infinite where some defect may never be fixed.

        Raises
        ------
        InputError
            If a level is out of range.
        """
        wanted, end = checked_levels(levels), self._forecast.data.end
        if not self.open_now:
            return np.full(wanted.shape, end)
        times = end * (1 + _CLEARING_WAITS)
        fixed = 1 - self._hazard.old_survival(self._forecast._calendar.working_time(times))
        chances = (fixed ** (self.open_now * self._hazard.open_shares)).prod(axis=1).mean(axis=-1)
        return np.interp(wanted, np.maximum.accumulate(chances), times, right=np.inf)

    def median_delay(self, levels: ArrayLike) -> Floats:
        """Return quantiles of the time within which half of all new defects are fixed.

        Parameters
        ----------
        levels
            One or more shares between 0 and 1.

        Returns
        -------
        numpy.ndarray
            One length of time for each level. It is infinite where most are never fixed.

        Raises
        ------
        InputError
            If a level is out of range.
        """
        delays = self._hazard.median_delays()
        return np.quantile(delays, checked_levels(levels), method="inverted_cdf")

    def _chances_by_draw(self, count: int, at: ArrayLike, pace: float, fix_pace: float) -> Floats:
        """Return the chance of at most `count` open, for each time (rows) and forecast draw."""
        at_most = _summed_at_most if count <= _LARGEST_SUMMED_COUNT else _at_most
        return at_most(count, *self._moments(at, pace, fix_pace))

    def _moments(self, at: ArrayLike, pace: float, fix_pace: float) -> tuple[Floats, Floats]:
        """Return the mean and the variance of the number open, for each time (rows) and draw."""
        non_negative(fix_pace, "fix_pace")
        forecast, hazard, times = self._forecast, self._hazard, floats(at, "at")
        if not np.isfinite(times).all():
            raise InputError("`at` holds a time that is not finite. Give times in the data's unit.")
        found_at = times[..., None] - (times[..., None] - forecast.data.end) * _AGE_SHARES
        found = -np.diff(forecast.expected(found_at, pace=pace), axis=-2)
        worked = forecast._calendar.working_time(found_at)
        wait = worked[..., 0]
        # Draws of fixing are reused in turn. A pinned curve with one draw meets them all.
        paired = np.arange(max(found.shape[-1], FIX_DRAWS)) % FIX_DRAWS

        survival = hazard.old_survival(wait, fix_pace)
        staying = self.open_now * hazard.open_shares * survival
        old_mean = staying.sum(axis=-2)[..., paired]
        old_variance = (staying * (1 - survival)).sum(axis=-2)[..., paired]

        shares = hazard.new_survival(wait[..., None] - worked, fix_pace)[..., paired]
        new = found * shares
        new_mean = new.sum(axis=-2)
        bursts = (forecast.dispersion - 1) * (new * shares).sum(axis=-2)
        return old_mean + new_mean, np.maximum(old_variance + new_mean + bursts, 0)


def backlog(forecast: Forecast) -> Backlog:
    """Forecast the number of open defects.

    Parameters
    ----------
    forecast
        The result of `forecast`, or one part from `forecast_by`. Its data must record fixes.

    Returns
    -------
    Backlog

    Raises
    ------
    InputError
        If `forecast` is of the wrong kind, or its data records no fixes, or more than were found.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([20, 14, 9, 7, 4, 2], fixed=[8, 13, 11, 9, 6, 5])
    >>> backlog = srgm.backlog(srgm.forecast(data))
    >>> backlog.open_now
    4
    >>> bool(backlog.chance_of_at_most(2, at=8, fix_pace=2) > backlog.chance_of_at_most(2, at=8))
    True
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    data = forecast.data
    if data.fixed is None or data.open_now is None:
        open_counts(data)  # Raises InputError if the fixes are missing or exceed those found.
    whole = forecast._whole if isinstance(forecast, PartForecast) else None
    return Backlog(data.open_count() or 0, forecast, fit_fix_hazard(data, whole))


def _evenly_spread(draws: int) -> np.ndarray:
    """Return `FIX_DRAWS` of the forecast's draws, among which each draw of fixing occurs once."""
    each = np.arange(FIX_DRAWS)
    return each + FIX_DRAWS * (each % (draws // FIX_DRAWS))


def _at_most(count: ArrayLike, mean: Floats, variance: Floats) -> Floats:
    """Return P(N ≤ count) for the binomial or negative binomial with this mean and variance."""
    mean, more = np.maximum(mean, 1e-12), np.add(count, 1.0)
    ratio = np.maximum(variance / mean, 1e-12)
    is_binomial = ratio < 1
    size = mean / np.maximum(np.abs(1 - ratio), 1e-6)
    spare = np.where(is_binomial, size - more + 1, size)
    miss = np.where(is_binomial, 1 - mean / size, size / (size + mean))
    return np.where(spare > 1e-6, betainc(np.maximum(spare, 1e-6), more, miss), 1.0)


def _summed_at_most(count: int, mean: Floats, variance: Floats) -> Floats:
    """Return the same as `_at_most`, by Panjer's recursion for the probabilities."""
    mean = np.maximum(mean, 1e-12)
    ratio = np.maximum(variance / mean, 1e-12)
    excess = np.where(np.abs(ratio - 1) < 1e-6, 1e-6, ratio - 1)
    term = np.exp(-mean * np.log1p(excess) / excess)
    total = term.copy()
    for k in range(count):
        term = term * np.maximum(mean + k * excess, 0) / ((k + 1) * ratio)
        total += term
    return np.minimum(total, 1)
