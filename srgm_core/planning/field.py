"""The failures that support will see after the release (Kapur et al. 2011, section 3.7)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError, check_kind, floats
from srgm_core.forecasting import DRAWS, ENDLESS, Forecast
from srgm_core.planning.plan import Plan, release_time, use_within

# The rate on release day is read over this share of the test so far.
_INSTANT = 1e-6
# Keeps the Poisson mean within what NumPy can draw from.
_MOST_FAULTS = 1e12


@dataclass(frozen=True, eq=False)
class FieldForecast:
    """The failures reported after release. Make one with `field_forecast`.

    Times count from the release, in the data's unit. A fault whose fix is deferred is reported each
    time it fails.
    """

    _forecast: Forecast
    _plan: Plan

    def quantile(self, levels: ArrayLike, until: ArrayLike, *, since: ArrayLike = 0.0) -> Floats:
        """Return quantiles of the reports in a period after the release.

        Parameters
        ----------
        levels
            One or more shares between 0 and 1, such as 0.5 for the median.
        until, since
            The end and the start of the period, with 0 ≤ `since` ≤ `until`. Each may be an array.

        Returns
        -------
        numpy.ndarray
            Counts, with a row for each period and a column for each level.

        Raises
        ------
        InputError
            If a level or a time is out of range.
        """
        return self._forecast._quantiles(levels, self.expected(until, since=since))

    def expected(self, until: ArrayLike, *, since: ArrayLike = 0.0) -> Floats:
        """Return each draw's expected reports in a period after the release.

        Parameters
        ----------
        until, since
            The end and the start of the period, with 0 ≤ `since` ≤ `until`. Each may be an array.

        Returns
        -------
        numpy.ndarray
            A row for each period, with the draws along the last axis.

        Raises
        ------
        InputError
            If a time is out of range.
        """
        first, last = np.broadcast_arrays(floats(since, "since"), floats(until, "until"))
        if not ((first >= 0) & (first <= last) & np.isfinite(last)).all():
            raise InputError("Times count from the release. Give 0 ≤ `since` ≤ `until`.")
        if not last.size:
            raise InputError("`until` or `since` is empty. Give at least one time.")
        times, rows = np.unique([first, last], return_inverse=True)
        totals = np.array([self._reports_after(use_within(self._plan, time)) for time in times])
        before, after = totals[rows.reshape(2, *last.shape)]
        return np.maximum(after - before, 0)

    def _reports_after(self, use: float) -> Floats:
        """Return the expected reports after so much use. Deferred faults keep their first rate."""
        fixed, share = self._faults_after(use), self._plan.deferred
        if not share:
            return fixed
        repeating = self._deferred_shares * np.maximum(self._first_rate * use, fixed)
        return (1 - share) * fixed + repeating

    def _faults_after(self, use: float) -> Floats:
        """Return the expected reports after so much use, if every fault is fixed when found."""
        forecast, plan = self._forecast, self._plan
        release = release_time(forecast.data, plan)
        return forecast.expected_after(release, use, pace=plan.pace, field_use=plan.field_use)

    @cached_property
    def _first_rate(self) -> Floats:
        instant = _INSTANT * self._forecast.data.end / self._plan.field_use
        return self._faults_after(instant) / instant

    @cached_property
    def _deferred_shares(self) -> Floats:
        """Each draw's share of deferred faults. It varies a lot when few faults are left."""
        endless = ENDLESS * self._forecast.data.end / self._plan.field_use
        faults = np.clip(self._faults_after(endless), 1e-12, _MOST_FAULTS)
        # A pinned curve may have one draw, and the deferred faults must still vary.
        draws = DRAWS if len(faults) == 1 else len(faults)
        return np.random.default_rng(0).poisson(self._plan.deferred * faults, draws) / faults


def busiest_period(field: FieldForecast, edges: Floats) -> int:
    """Return the index of the period between `edges` with the highest median expected reports."""
    return int(np.median(field.expected(edges[1:], since=edges[:-1]), axis=-1).argmax())


def field_forecast(forecast: Forecast, plan: Plan | None = None) -> FieldForecast:
    """Forecast the failures that users will report after the planned release.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    plan
        Gives the release, the pace until then, and `field_use`, `usage` and `deferred` after it.
        By default a release now, used as hard as it was tested, with every fault fixed.

    Returns
    -------
    FieldForecast

    Raises
    ------
    InputError
        If an argument is of the wrong kind.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> plan = srgm.Plan(release=16, usage=srgm.Usage.product(10), deferred=0.25)
    >>> srgm.field_forecast(srgm.forecast(data), plan).quantile([0.5, 0.95], [4, 8, 12]).shape
    (3, 2)
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_kind(plan, Plan | None, "plan", "Plan(release=30)")
    return FieldForecast(forecast, plan or Plan())
