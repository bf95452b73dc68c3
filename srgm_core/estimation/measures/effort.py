"""Fit testing-effort curves by least squares on the running total, and rank them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, InputError, check_data, floats, listed
from srgm_core.estimation.fitting import checked_points
from srgm_core.estimation.measures.base import MeasureFit, ranked
from srgm_core.estimation.results.diagnosis import undetermined_parameters
from srgm_core.estimation.solver.objectives import LeastSquares
from srgm_core.estimation.solver.placements import Placements, split_segment
from srgm_core.estimation.solver.search import LARGEST_TOTAL_MULTIPLE, Optimum, Problem, solve
from srgm_core.models import (
    EFFORT_CURVES,
    WEIBULL_TYPES,
    Clock,
    FittedClock,
    Switch,
    TimeClock,
    checked_switch,
    effort_curve_for,
    switching_indices,
    with_change_points,
)

# The search for a change point tries at most this many places, which keeps it under a second.
_MOST_POSITIONS = 100


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EffortFit(MeasureFit):
    """One effort curve fitted to the effort in one data set. Build it with `fit_effort`.

    Attributes
    ----------
    data : FailureData
        The data whose effort was fitted.
    change_points : tuple of float
        In the data's time.
    switch : str
        What changes at the change points: "rate" or "all".
    parameter_count : int
        How many parameters were fitted. A change point that was searched for counts as one.
    sse : float
        The sum of squared errors of the running total of effort.
    """

    change_points: tuple[float, ...]
    switch: Switch

    @property
    def total(self) -> float:
        """The effort at which the curve levels off. Infinite where the data shows no end."""
        total = self._mean_value.total
        return (
            total if total < LARGEST_TOTAL_MULTIPLE * self.cumulative(self.data.end) else math.inf
        )

    @property
    def clock(self) -> Clock:
        """The fitted effort as a clock. Give it to `fit` to run a growth curve on it."""
        return FittedClock(self._mean_value)

    def cumulative(self, t: ArrayLike) -> Floats:
        """Return the effort spent by a time.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            In the data's unit of effort, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        return self._mean_value.mean(floats(t, "t"))

    def rate(self, t: ArrayLike) -> Floats:
        """Return the rate at which effort is spent at a time.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            The effort for each unit of time, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        return self._mean_value.intensity(floats(t, "t"))


@np.errstate(all="ignore")
def fit_effort(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    change_points: Iterable[float] | None = None,
    switch: Switch = "rate",
) -> tuple[EffortFit, ...]:
    """Fit curves to the running total of testing effort, by least squares.

    Parameters
    ----------
    data
        Counts per interval, with effort.
    models
        Any of "constant", "exponential", "rayleigh", "weibull", "logistic",
        "generalised-logistic", "exponentiated-weibull", "log-logistic" and "burr-xii". The default
        is all of them.
    change_points
        The exponential, Rayleigh and Weibull curves are fitted a second time with these change
        points, in the data's time. By default each gets its best single point. Give `()` to leave
        those fits out.
    switch
        What changes at a change point: the "rate" `b`, or "all", which adds Weibull's exponent.

    Returns
    -------
    tuple of EffortFit
        The least `mse` first. An empty list of `models` gives none.

    Raises
    ------
    InputError
        If the data records no effort, a key is unknown, a change point is outside the test, or an
        argument is of the wrong kind.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts(
    ...     [12, 19, 24, 22, 25, 17, 14, 12, 9, 7, 4, 5, 2, 2],
    ...     effort=[30, 42, 55, 60, 64, 60, 58, 52, 50, 41, 36, 30, 24, 20],
    ... )
    >>> [curve] = srgm.fit_effort(data, ["weibull"], change_points=())
    >>> round(curve.total), srgm.fit(data, clock=curve.clock).status
    (701, 'ok')
    """
    check_data(data)
    checked_switch(switch)
    if data.effort is None or not data.effort.any():
        raise InputError("This data records no testing effort. Add a column of it, such as hours.")
    objective = LeastSquares(data, TimeClock(), np.cumsum(data.effort))
    plain = [Problem(effort_curve_for(key), objective) for key in listed(models, EFFORT_CURVES)]
    given = None if change_points is None else checked_points(data, change_points)

    def result(problem: Problem, optimum: Optimum, points: tuple[float, ...]) -> EffortFit:
        fitted = problem.mean_value(optimum.x)
        return EffortFit(
            data=data,
            change_points=points,
            switch=switch,
            parameter_count=1 + len(optimum.x) + bool(points and given is None),
            sse=float(((objective.observed - fitted.mean(data.time)) ** 2).sum()),
            _mean_value=fitted,
            _undetermined=undetermined_parameters(problem, optimum),
        )

    fits = []
    for problem, optimum in zip(plain, solve(plain), strict=True):
        fits.append(result(problem, optimum, ()))
        if problem.curve.key in WEIBULL_TYPES:
            points = _best_point(data, problem, optimum, switch) if given is None else given
            if points:
                changed = Problem(with_change_points(problem.curve, points, switch), objective)
                fits.append(result(changed, solve([changed])[0], points))
    return ranked(fits, objective)


def _best_point(
    data: FailureData, plain: Problem, optimum: Optimum, switch: Switch
) -> tuple[float, ...]:
    """Return the best single change point, or none if the data is too short for one."""
    switching = len(switching_indices(plain.curve, switch))
    # The parameters are `a`, the plain curve's, those that switch, and the point itself.
    if len(data) <= len(optimum.x) + switching + 2:
        return ()
    # Each segment has at least one row more than it has parameters of its own.
    positions = data.time[switching : -switching - 1]
    positions = positions[:: math.ceil(len(positions) / _MOST_POSITIONS)]
    start = split_segment(plain.curve, optimum.x[None], np.zeros(1, dtype=int), switch)
    _, costs = Placements(plain.curve, plain.objective, positions[:, None], switch).optimise(start)
    return (float(positions[costs.argmin()]),)
