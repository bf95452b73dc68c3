"""Fit curves to the recorded test coverage by least squares, and rank them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, InputError, check_data, floats, listed
from srgm_core.estimation.measures.base import MeasureFit, ranked
from srgm_core.estimation.results.diagnosis import undetermined_parameters
from srgm_core.estimation.solver.objectives import LeastSquares
from srgm_core.estimation.solver.search import Problem, solve
from srgm_core.models import (
    COVERAGE_CURVES,
    Clock,
    Curve,
    FittedClock,
    TimeClock,
    coverage_curve_for,
    effort_clock,
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CoverageFit(MeasureFit):
    """One curve fitted to the coverage in one data set. Build it with `fit_coverage`.

    Attributes
    ----------
    data : FailureData
        The data whose coverage was fitted.
    clock : Clock
        The fitted coverage as a clock. Give it to `fit` to run a growth curve on it.
    parameter_count : int
        How many parameters were fitted.
    sse : float
        The sum of squared errors of the coverage.
    """

    clock: Clock

    def coverage(self, t: ArrayLike) -> Floats:
        """Return the coverage expected by a time.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            A share from 0 to 1, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        return self.clock.reading(floats(t, "t"))


@np.errstate(all="ignore")
def fit_coverage(
    data: FailureData, models: Iterable[str] | None = None, *, clock: str = "time"
) -> tuple[CoverageFit, ...]:
    """Fit curves to the growth of test coverage, by least squares.

    Parameters
    ----------
    data
        Counts per interval, with coverage.
    models
        Any of "random-tests", "logarithmic", "exponential", "weibull", "delayed-s", "erlang-3" and
        "inflection-s". The default is all of them.
    clock
        What coverage grows with: "time", or "effort", such as the number of tests run.

    Returns
    -------
    tuple of CoverageFit
        The least `mse` first. An empty list of `models` gives none.

    Raises
    ------
    InputError
        If the data records no coverage, or no effort where the clock needs it, or if a key or the
        clock is unknown.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts(
    ...     [20, 11, 7, 4], effort=[100] * 4, coverage=[0.5, 0.667, 0.75, 0.8]
    ... )
    >>> [curve] = srgm.fit_coverage(data, ["random-tests"], clock="effort")
    >>> round(curve.params["m"]), round(float(curve.coverage(9)), 2)
    (99, 0.9)
    """
    check_data(data)
    if data.coverage is None or not data.coverage.any():
        raise InputError("This data records no coverage. Add a column of it.")
    if not isinstance(clock, str) or clock not in ("time", "effort"):
        raise InputError(f'`clock` is {clock!r}. Coverage can grow with "time" or "effort".')
    runs_on = effort_clock(data) if clock == "effort" else TimeClock()
    objective = LeastSquares(data, runs_on, data.coverage)
    curves = map(coverage_curve_for, listed(models, COVERAGE_CURVES))
    return ranked((_fitted(data, curve, objective, runs_on) for curve in curves), objective)


def _fitted(
    data: FailureData, curve: Curve, objective: LeastSquares, runs_on: Clock
) -> CoverageFit:
    problem = Problem(curve, objective, curve.held)
    parameter_count = 1 + len(curve.parameters) - len(curve.held)
    [optimum] = solve([problem])
    if curve.finite and problem.mean_value(optimum.x).total > 1:
        # The target coverage cannot be above 1, so its estimate is at that bound.
        problem = replace(problem, held={"a": 1.0})
        [optimum] = solve([problem])
    fitted = problem.mean_value(optimum.x)
    clock = FittedClock(fitted, "fitted coverage", runs_on, most=1.0)
    return CoverageFit(
        data=data,
        clock=clock,
        parameter_count=parameter_count,
        sse=float(((objective.observed - clock.reading(data.time)) ** 2).sum()),
        _mean_value=fitted,
        _undetermined=undetermined_parameters(problem, optimum),
    )
