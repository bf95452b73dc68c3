"""The costs that a fit minimises: the likelihoods, and least squares.

For any shape the best `a` has a closed form, so it is never searched.
"""

from abc import ABC, abstractmethod
from copy import copy
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import FailureData, Floats, check_choice
from srgm_core.models import Clock, Curve, TimeClock, log_diff_exp

# Used in place of log 0, so that an empty interval in which a curve expects nothing costs nothing.
_LOG_ZERO = -1e6
# If `log_rise` is below this, the cost is a difference of huge numbers: all rounding error.
_LEAST_LOG_RISE = -1e9
# A judgement: to choose starts, a series of over twice this many intervals is pooled to this many.
_COARSE_INTERVALS = 100


class Objective(ABC):
    """A cost on the scale of a negative log-likelihood. The caller must silence numpy's warnings.

    The cost is worked out in two steps. `evaluate` gives the terms that the data needs from a
    curve, and `cost` scores them. So the terms of many curves can be stacked and scored in one
    call. Their last axis starts with `Curve.log_raw` at 0, and ends with it at the end of the data.
    """

    readings: Floats
    """The readings of the clock at which a curve is evaluated."""
    log_multiplier: float | None = None
    """If the cost is a multiple of the log of a sum of squares, that multiple."""

    def __init__(self, data: FailureData, clock: Clock) -> None:
        self.found = data.total
        self.span = float(clock.reading(data.end))
        # Intervals in which the clock ran, or separate failure times and the wait after them.
        ticks = np.diff(clock.reading(np.append(data.time, data.end)), prepend=0)
        self.observations = int(np.count_nonzero(ticks))

    def evaluate(self, curve: Curve, values: list[Any]) -> Floats:
        """Evaluate the curve, with these parameter values, wherever the cost needs it."""
        return curve.log_raw(self.readings, *values)

    @abstractmethod
    def cost(self, terms: Floats, log_end: Floats | None = None) -> Floats:
        """Return the cost, with `a` set so that the mean at the end of the data is exp(`log_end`).

        By default `a` takes its best value.
        """

    @abstractmethod
    def best_log_end(self, terms: Floats) -> Floats:
        """Return the `log_end` that gives the least cost."""

    def coarsened(self) -> "Objective":
        """Return a cheaper objective with about the same optima, to choose starts with."""
        return self

    def log_rise(self, terms: Floats) -> Floats:
        """Return the log of how far the raw curve moves over the whole test."""
        return log_diff_exp(terms[..., 0], terms[..., -1])


class _Likelihood(Objective):
    """The negative log-likelihood of a Poisson process."""

    constant: float
    """The terms that no parameter changes."""

    @abstractmethod
    def _sum_of_logs(self, terms: Floats) -> Floats:
        """Return the sum over failures of the log of the raw curve's rise, or slope, at each."""

    def cost(self, terms: Floats, log_end: Floats | None = None) -> Floats:
        end = np.log(self.found or 1e-300) if log_end is None else log_end
        rise = self.log_rise(terms)
        cost = self.found * rise - self._sum_of_logs(terms)
        cost += np.exp(end) - self.found * end + self.constant
        return np.where(rise > _LEAST_LOG_RISE, cost, np.inf)

    def best_log_end(self, terms: Floats) -> Floats:
        return np.full(terms.shape[:-1], np.log(self.found))


class CountLikelihood(_Likelihood):
    """The negative log-likelihood of counts per interval."""

    def __init__(self, data: FailureData, clock: Clock) -> None:
        super().__init__(data, clock)
        # A run of empty intervals counts as one.
        seen = data.failures > 0
        kept = seen | np.append(seen[1:], True)
        self.readings = np.append(0.0, clock.reading(data.time[kept]))
        self.counts = data.failures[kept].astype(float)
        self.constant = float(special.gammaln(self.counts + 1).sum())

    def coarsened(self) -> Objective:
        """Return the likelihood of pooled counts, if there are many."""
        if len(self.counts) <= 2 * _COARSE_INTERVALS:
            return self
        # Pooled least at the start, where curves bend most.
        places = np.linspace(0, 1, _COARSE_INTERVALS + 1) ** 1.5 * len(self.counts)
        edges, pooled = np.unique(places.round().astype(int)), copy(self)
        pooled.readings = self.readings[edges]
        pooled.counts = np.add.reduceat(self.counts, edges[:-1])
        return pooled

    def _sum_of_logs(self, terms: Floats) -> Floats:
        moves = log_diff_exp(terms[..., :-1], terms[..., 1:])
        floor = _LOG_ZERO + np.minimum(np.maximum(terms[..., :1], terms[..., -1:]), 0)
        return np.fmax(moves, floor) @ self.counts


class TimeLikelihood(_Likelihood):
    """The negative log-likelihood of failure times."""

    def __init__(self, data: FailureData, clock: Clock) -> None:
        super().__init__(data, clock)
        self.readings = np.array([0.0, self.span])
        self.moments = clock.reading(data.time)
        self.constant = -float(np.log(clock.pace(data.time)).sum())

    def evaluate(self, curve: Curve, values: list[Any]) -> Floats:
        """Return `log_raw` at 0, the sum of the log slopes, and `log_raw` at the end."""
        ends = curve.log_raw(self.readings, *values)
        terms = np.empty((*ends.shape[:-1], 3))
        terms[..., ::2] = ends
        terms[..., 1] = curve.log_raw_slope(self.moments, *values).sum(-1)
        return terms

    def coarsened(self) -> Objective:
        """Return the likelihood of pooled counts, if there are many failures."""
        ends, counts = np.unique(np.append(self.moments, self.span), return_counts=True)
        if len(ends) <= 2 * _COARSE_INTERVALS or not ends[0]:
            return self
        counts[-1] -= 1
        return CountLikelihood(FailureData.from_counts(counts, ends), TimeClock()).coarsened()

    def _sum_of_logs(self, terms: Floats) -> Floats:
        return np.fmax(terms[..., 1], -np.inf)


class LeastSquares(Objective):
    """Least squares on the running total of failures, or on other values `observed` at each row.

    The cost is n/2 times the log of the sum of squares, as in a normal likelihood.
    """

    def __init__(self, data: FailureData, clock: Clock, observed: Floats | None = None) -> None:
        super().__init__(data, clock)
        self.readings = np.concatenate([[0.0], clock.reading(data.time), [self.span]])
        self.observed = data.cumulative.astype(float) if observed is None else observed
        self.log_multiplier = len(self.observed) / 2
        # Added to every sum of squares, so that a perfect fit has a finite cost.
        self.rounding_floor = 1e-12 * float(self.observed @ self.observed) + 1e-300

    def cost(self, terms: Floats, log_end: Floats | None = None) -> Floats:
        """Return n/2 times the log of the sum of squares."""
        shares = self._shares(terms)
        end = self._best_end(shares) if log_end is None else np.exp(log_end)
        squares = ((self.observed - end[..., None] * shares) ** 2).sum(-1)
        return np.fmin(len(self.observed) / 2 * np.log(squares + self.rounding_floor), np.inf)

    def best_log_end(self, terms: Floats) -> Floats:
        """Return the log of the regression slope of the observed values on the shape."""
        return np.log(self._best_end(self._shares(terms)))

    def _shares(self, terms: Floats) -> Floats:
        """Return the shape at each row, as a share of the shape at the end."""
        risen = np.fmax(log_diff_exp(terms[..., :1], terms[..., 1:-1]), -np.inf)
        return np.exp(risen - self.log_rise(terms)[..., None])

    def _best_end(self, shares: Floats) -> Floats:
        return shares @ self.observed / (shares * shares).sum(-1)


def likelihood(data: FailureData, clock: Clock) -> Objective:
    """Return the likelihood that suits the kind of data."""
    return CountLikelihood(data, clock) if data.kind == "counts" else TimeLikelihood(data, clock)


def objective_for(data: FailureData, clock: Clock, method: str) -> Objective:
    """Return the objective of a `method` of `fit`, or raise InputError."""
    check_choice(method, ("mle", "ls"), "method")
    return likelihood(data, clock) if method == "mle" else LeastSquares(data, clock)
