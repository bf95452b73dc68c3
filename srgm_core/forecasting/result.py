"""A forecast: draws of the future, which are read for any date or pace with no refitting."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    Ints,
    checked_levels,
    floats,
    frozen,
    non_negative,
    time_text,
)
from srgm_core.diagnostics import Direction
from srgm_core.forecasting.calendar.features import feature_defects
from srgm_core.forecasting.calendar.schedule import Schedule
from srgm_core.forecasting.calendar.testing_calendar import TestingCalendar
from srgm_core.forecasting.negative_binomial import count_quantiles
from srgm_core.forecasting.process import Process
from srgm_core.forecasting.state_space.release_step import effective_period
from srgm_core.models import draw_counts


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """Simulated futures of the defects still to come. Make one with `forecast`.

    The fan, the odds, the dates and the costs all read these same draws. Times are the data's
    own. Arrays of draws have them along the last axis, in the same order in every call.

    Attributes
    ----------
    data : FailureData
        The defects found so far.
    trend : {"slowing", "steady", "rising", "unknown"}
        The result of the trend test, for each unit of testing.
    expects_growth : bool
        Whether waiting is expected to lower the defects after release. In a test phase, that is
        when defects are slowing, or when an earlier release began to slow later than this.
    dispersion : float
        The variance of a count about one draw's path, over its mean. 1 is Poisson.
    clock : str
        What testing is measured by: "effort" or "time".
    process : {"test-phase", "release-cycle", "continuous"}
        How the team works.
    model : str or None
        The name of the pinned model, if there is one.
    schedule : Schedule
        The calendar that the forecast follows.
    """

    data: FailureData
    trend: Direction
    expects_growth: bool
    dispersion: float
    clock: str
    process: Process = "test-phase"
    model: str | None = None
    schedule: Schedule = field(default_factory=Schedule)
    # The members with an underscore are for `forecasting` and `planning` alone.
    _testing: Floats = field(repr=False)
    """Amounts of further testing, from 0, in time at the present pace."""
    _failures: NDArray[np.floating] = field(repr=False)
    """The further failures expected by each amount (rows) in each draw (columns)."""
    _field_failures: NDArray[np.floating] | None = field(default=None, repr=False)
    """The same, times each draw's step at release. None if there is no step."""
    _field_halving: float | None = field(default=None, repr=False)
    """The time after a release at which its rate has halved, if it falls."""
    _shrinkage: float = field(default=0.0, repr=False)
    """The share of a change in the log rate that shrinkage towards earlier releases cancels."""
    _field_pace: float = field(default=1.0, repr=False)
    """The pace of use in the field when `field_use` is 1, as a multiple of the present pace."""
    _calendar: TestingCalendar = field(default=None, repr=False)  # type: ignore[assignment]
    """`schedule` applied to `data`. It is filled in once, so the parts of a forecast share it."""

    def __post_init__(self) -> None:
        if self._calendar is None:
            calendar = TestingCalendar.of(self.data, self.schedule, self.clock == "effort")
            object.__setattr__(self, "_calendar", calendar)
        frozen(self._testing)
        frozen(self._failures)

    def quantile(self, levels: ArrayLike, until: ArrayLike, *, pace: float = 1.0) -> Floats:
        """Give quantiles of the defects to be found between the end of the data and `until`.

        Parameters
        ----------
        levels
            One or more probabilities, each between 0 and 1.
        until
            One or more times, no earlier than the end of the data.
        pace
            The testing from now on, as a multiple of the present pace.

        Returns
        -------
        numpy.ndarray
            Whole numbers: a row for each time, and a column for each level.

        Raises
        ------
        InputError
            If a level, a time or the pace is out of range.
        """
        return self._quantiles(levels, self.expected(until, pace=pace))

    def after_release(
        self, levels: ArrayLike, period: float, release: ArrayLike | None = None
    ) -> Floats:
        """Give quantiles of the defects to be found in the `period` after a release.

        Parameters
        ----------
        levels
            One or more probabilities, each between 0 and 1.
        period
            The length of time after the release, 0 or more.
        release
            One or more times of release. By default, the end of the data.

        Returns
        -------
        numpy.ndarray
            Whole numbers: a row for each time of release, and a column for each level.

        Raises
        ------
        InputError
            If a level, the period or a time is out of range.
        """
        when = self.data.end if release is None else release
        return self._quantiles(levels, self.expected_after(when, period))

    def expected(self, until: ArrayLike, *, pace: float = 1.0) -> Floats:
        """Give each draw's expected defects between the end of the data and `until`.

        Parameters
        ----------
        until
            One or more times, no earlier than the end of the data.
        pace
            The testing from now on, as a multiple of the present pace.

        Returns
        -------
        numpy.ndarray
            Means about which the counts vary: a row for each time, and a column for each draw.

        Raises
        ------
        InputError
            If a time or the pace is out of range.
        """
        return self._expected_by_testing(self._testing_by(until, pace), pace)

    def expected_after(
        self, release: ArrayLike, period: float, *, pace: float = 1.0, field_use: float = 1.0
    ) -> Floats:
        """Give each draw's expected defects in the `period` after a release.

        Parameters
        ----------
        release
            One or more times of release, no earlier than the end of the data.
        period
            The length of time after the release, 0 or more.
        pace
            The testing from now on, as a multiple of the present pace.
        field_use
            Any value but 1 replaces the step at release that was learned from shipped releases:
            a week in the field then exercises the product like this many weeks of testing.

        Returns
        -------
        numpy.ndarray
            A row for each time of release, and a column for each draw.

        Raises
        ------
        InputError
            If a time, the period, the pace or the field use is out of range.
        """
        tested, draws = self._testing_by(release, pace), self._failures
        use = non_negative(period, "period") * non_negative(field_use, "field_use")
        if field_use == 1 and self._field_failures is not None:
            use, draws = float(effective_period(use, self._field_halving)), self._field_failures
        use *= self._field_pace
        found = self._interpolate(tested + use, draws) - self._interpolate(tested, draws)
        found = found + self._feature_defects(tested, pace, use)
        return np.maximum(found - self._feature_defects(tested, pace), 0)

    def paths(self, times: ArrayLike, *, pace: float = 1.0) -> Ints:
        """Simulate the running total of further defects, with the bursts of real counts.

        Parameters
        ----------
        times
            Times in rising order, no earlier than the end of the data.
        pace
            The testing from now on, as a multiple of the present pace.

        Returns
        -------
        numpy.ndarray
            Whole numbers: a row for each time, and a column for each draw.

        Raises
        ------
        InputError
            If the times fall, or a time or the pace is out of range.
        """
        means = np.diff(self.expected(np.atleast_1d(times), pace=pace), axis=0, prepend=0)
        if (np.diff(np.atleast_1d(times)) < 0).any():
            raise InputError("`times` must not fall. Sort them.")
        return np.cumsum(draw_counts(means, seed=0, dispersion=self.dispersion), axis=0)

    @cached_property
    def _average(self) -> "Forecast":
        """The mean of the draws as a single draw, which is all that an expected cost needs."""
        return self._with_draws(lambda draws: draws.mean(axis=1, keepdims=True, dtype=float))

    def _with_draws(self, change: Callable[[NDArray], NDArray]) -> "Forecast":
        """Return the forecast with `change` applied to each array of draws."""
        in_field = None if self._field_failures is None else change(self._field_failures)
        return replace(self, _failures=change(self._failures), _field_failures=in_field)

    def _quantiles(self, levels: ArrayLike, means: Floats) -> Floats:
        """Return quantiles of a count whose mean, in each draw, is the last axis of `means`."""
        wanted = checked_levels(levels)
        found = count_quantiles(wanted.ravel(), means, self.dispersion)
        return found.reshape(means.shape[:-1] + wanted.shape)

    def _testing_by(self, until: ArrayLike, pace: float) -> Floats:
        """Return the testing from now to `until`, in time at the present pace."""
        ahead = floats(until, "until") - self.data.end
        if not (np.isfinite(ahead) & (ahead >= -1e-9 * self.data.end)).all():
            raise InputError(
                "A forecast starts where the data ends. "
                f"Give a time of {time_text(self.data.end, at_least=True)} or later."
            )
        return self._calendar.testing_by(self.data.end + ahead, non_negative(pace, "pace"))

    def _expected_by_testing(self, testing: Floats, pace: float) -> Floats:
        """Return each draw's expected failures after so much further testing, done at `pace`."""
        return self._interpolate(testing, self._failures) + self._feature_defects(testing, pace)

    def _feature_defects(self, testing: Floats, pace: float, use: float = 0.0) -> Floats | float:
        """Return the failures in coming features after `testing`, and then `use` in the field.

        A feature that has not landed by the end of the testing goes out untested.
        """
        tested = (
            (np.maximum(testing - self._testing_by(lands, pace), 0) + use, size)
            for lands, size in self._calendar.features
        )
        return feature_defects(
            self.data, lambda more: self._interpolate(more, self._failures), tested
        )

    def _interpolate(self, testing: Floats, draws: NDArray[np.floating]) -> Floats:
        """Interpolate `draws` at amounts of `testing`. Past the last amount, its rate goes on."""
        grid = self._testing
        row = np.minimum(np.searchsorted(grid, testing, side="right"), len(grid) - 1)
        share = (testing - grid[row - 1]) / (grid[row] - grid[row - 1])
        before = draws[row - 1]
        return before + np.asarray(share)[..., None] * (draws[row] - before)
