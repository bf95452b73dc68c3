"""The result of fitting a gap model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError, Ints, check_level, floats
from srgm_core.estimation.gaps.problem import GapProblem
from srgm_core.estimation.results.base import BaseFit
from srgm_core.estimation.solver.newton import minimise
from srgm_core.estimation.solver.profile import (
    UNBOUNDED_LOG_DISTANCE,
    ProfileStart,
    band_knots,
    profile_limits,
)
from srgm_core.estimation.solver.search import LARGEST_TOTAL_MULTIPLE, Optimum
from srgm_core.models import cumulative_hazard

# Below this alpha a gap has no finite variance, so its mean says little about the gaps seen.
_LEAST_STEADY_ALPHA = 2.0
# The total's profile is interpolated between this many totals.
_PROFILED_TOTALS = 100


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GapFit(BaseFit):
    """A model whose rate steps with each failure, fitted to one data set. Build it with `fit`.

    Attributes
    ----------
    data, model, name, method, change_points, switch, status, loglik, parameter_count
        As for a `Fit`. The method is always "mle". A change point that was searched for counts as
        a parameter.
    """

    _reason: str
    _problem: GapProblem
    _optimum: Optimum
    _values: Mapping[str, float]
    _shown: Mapping[str, float]
    """What `params` shows in place of the values that are at a limit or undetermined."""

    @property
    def params(self) -> Mapping[str, float]:
        """The estimates by name: NaN if the data cannot determine one, infinite if it diverges."""
        names = [*(parameter.name for parameter in self._problem.parameters), *self._problem.held]
        ordered = sorted(names, key=lambda name: (name == "p", name))
        return MappingProxyType({n: self._shown.get(n, self._values[n]) for n in ordered})

    @property
    def total(self) -> float:
        """The failures in all, found or not. Infinite if the model has no end, NaN if it failed."""
        formula = self._problem.model.total
        if self.status == "failed":
            return math.nan
        if formula is None or self.status == "no-growth":
            return math.inf
        return max(formula(**self._values), float(self.data.total))

    @property
    @np.errstate(all="ignore")
    def next_gap(self) -> float:
        """The mean time from the last failure to the next, if the estimates are exactly right.

        It is infinite if the model says that no fault is left. For a range, use `next_failure`.
        """
        if self._none_left:
            return math.inf
        model, arguments = self._problem.model, self._problem.in_force(self._values, self.data.end)
        rate = model.rate(self.data.total, **arguments)
        rate *= np.maximum(1 - model.frailty(**arguments), 0)
        return float(model.baseline.mean_wait(self.data.time[-1], rate, **arguments))

    @np.errstate(all="ignore")
    def mean(self, t: ArrayLike) -> Floats:
        """Return the failures expected by a time, as seen from the start of the test.

        Where the gaps are too erratic for a reliable mean, the curve is scaled to reach the
        failures found at the end of the data. Lipow's model expects each interval's count from the
        counts before it, and adds those up.

        Parameters
        ----------
        t
            One or more times, in the data's unit.

        Returns
        -------
        numpy.ndarray or float
            The expected running total, with the shape of `t`. NaN if the fit failed.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        time = np.maximum(floats(t, "t"), 0)
        if self.status == "failed":
            return time * math.nan
        if self.data.kind == "counts":
            return self._mean_of_counts(time)
        problem, model = self._problem, self._problem.model
        first = problem.in_force(self._values, 0.0)
        # A change of rate is the same as a change in the speed at which exposure builds up.
        exposure = np.zeros_like(time)
        for start, end in zip((0.0, *problem.points), (*problem.points, math.inf), strict=True):
            own = problem.in_force(self._values, end)
            speed = model.rate(0, **own) / model.rate(0, **first)
            length = np.clip(time, start, end) - start
            exposure = exposure + speed * model.baseline.exposure(start, length, **own)
        if self._is_erratic:
            exposure *= (1 / model.rate(np.arange(self.data.total), **first)).sum() / self.data.end
        else:
            exposure *= 1 - model.frailty(**first)
        return np.asarray(model.mean(exposure, **first))[()]

    @np.errstate(all="ignore")
    def interval(self, name: str = "total", *, level: float = 0.9) -> tuple[float, float]:
        """Return a profile-likelihood interval for the total, widened for failures in bursts.

        Parameters
        ----------
        name
            Only "total" is offered.
        level
            The two-sided confidence, between 0 and 1.

        Returns
        -------
        low, high : float
            Never below the failures found. `high` is infinite if the data sets no bound. Both are
            `total` if the model has no end, `N` is held, or the fit failed.

        Raises
        ------
        InputError
            If `name` is not "total", or `level` is not between 0 and 1.
        """
        if str(name) != "total":
            raise InputError(f'{self.name} gives no interval for "{name}". Ask for "total".')
        check_level(level)
        problem = self._problem
        if self.status == "failed" or not problem.model.total or "N" in problem.held:
            return self.total, self.total
        totals, falls = self._total_profile
        # The signed root of the fall is nearly straight, so it interpolates well.
        roots = np.maximum.accumulate(np.sign(totals - self.total) * np.sqrt(np.fmax(falls, 0)))
        reach = math.sqrt(self._pearson.likelihood_cutoff(level))
        low, high = np.interp([-reach, reach], roots, totals, right=math.inf)
        return min(float(low), float(totals[-1]), self.total), max(float(high), self.total)

    def _mean_of_counts(self, time: Floats) -> Floats:
        problem, model, data = self._problem, self._problem.model, self.data
        ends, lengths, found_before, _ = problem.rate_steps
        expected = lengths / problem.mtbf(self._values, found_before, ends)
        within = np.interp(time, np.r_[0, ends], np.r_[0, np.cumsum(expected)])
        last = problem.in_force(self._values, data.end)
        slowed = model.rate(data.total, **last) / model.rate(0, **last)
        return (within + model.mean(slowed * np.maximum(time - data.end, 0), **last))[()]

    def _found_by(self, t: Floats) -> Ints:
        return np.r_[0, self.data.cumulative][np.searchsorted(self.data.time, t, side="right")]

    def _instantaneous_mtbf(self, t: Floats) -> Floats:
        found = self._found_by(t)
        mtbf = self._problem.mtbf(self._values, found, t)
        mtbf = np.where(self._none_left & (found == self.data.total), np.inf, mtbf)
        return np.where(t <= self.data.end, mtbf, np.nan)

    def _mtbf_limits(self, t: Floats, level: float, cumulative: bool) -> tuple[Floats, Floats]:
        problem, estimate = self._problem, self._instantaneous_mtbf(t)
        scales = {n for name in problem.model.scale_parameters for n in problem.names_of(name)}
        # The bounds bend most at the end, where few faults may be left.
        times = band_knots(t[(t >= 0) & (t <= self.data.end)], problem.points, power=0.5)
        no_mean = self._values.get("alpha", math.inf) <= 1
        if cumulative or no_mean or scales & problem.held.keys() or not times.size:
            return estimate * math.nan, estimate * math.nan
        # This point is just inside any limit, so that its MTBF is finite even with no fault left.
        x = self._optimum.inward(*self._optimum.at_limit)
        found, values = self._found_by(times), problem.values_at(x)
        longest = LARGEST_TOTAL_MULTIPLE * self.data.end
        centre = np.log(np.fmin(problem.mtbf(values, found, times), longest))

        def cost(x: Floats, targets: Floats, which: Ints) -> Floats:
            # Multiplying every rate by one factor stays within the model, and meets any target.
            values = problem.values(problem.scaled(x))
            mtbf = problem.mtbf(values, found[which, None, None], times[which, None, None])
            return problem.cost(values, mtbf / np.exp(targets)[:, None, None])

        cutoff = self._pearson.likelihood_cutoff(level)
        start = ProfileStart(x, problem.bounds, -self.loglik)
        step = math.sqrt(2 * cutoff / self.data.total)
        limits = profile_limits(
            cost,
            start,
            cutoff,
            centre,
            step,
            (centre - UNBOUNDED_LOG_DISTANCE, centre + UNBOUNDED_LOG_DISTANCE / 2),
        )
        guide = np.fmin(problem.mtbf(values, self._found_by(t), t), longest)
        low, high = (guide * np.exp(np.interp(t, times, own - centre)) for own in limits.T)
        return np.minimum(low, estimate), np.maximum(high, estimate)

    def _remarks(self) -> list[str]:
        erratic = "The gaps are too erratic for their mean to be reliable."
        return [self._reason, erratic if self._is_erratic else ""]

    @property
    def _none_left(self) -> bool:
        """Whether the total is the failures found, to within the precision of the search."""
        return self.total < self.data.total * (1 + 1e-5)

    @property
    def _is_erratic(self) -> bool:
        """Whether the gaps have no finite variance."""
        return self._values.get("alpha", math.inf) < _LEAST_STEADY_ALPHA

    @cached_property
    def _total_profile(self) -> tuple[Floats, Floats]:
        """Rising totals, and how far the log-likelihood falls when the total is held at each."""
        problem, found = self._problem, self.data.total
        totals = found + np.expm1(
            np.linspace(0, np.log(LARGEST_TOTAL_MULTIPLE * found), _PROFILED_TOTALS)
        )
        others = [index for index, p in enumerate(problem.free) if p.name != "N"]

        def cost(x: Floats, rows: Ints) -> Floats:
            every = np.zeros((*x.shape[:-1], len(problem.free)))
            every[..., others] = x
            # N is searched as the share of the total that has been found.
            scaled = problem.scaled(every) | {"N": found / totals[rows, None, None]}
            return problem.cost(problem.values(scaled))

        start = self._optimum.inward(*self._optimum.at_limit)[others]
        starts, bounds = np.tile(start, (len(totals), 1)), problem.bounds[:, others]
        return totals, minimise(cost, starts, *bounds, tolerance=1e-3).cost + self.loglik


@np.errstate(all="ignore")
def gap_hazard(fit: GapFit, found: ArrayLike, start: ArrayLike, wait: Floats) -> Floats:
    """Return the cumulative hazard over `wait`, in a gap that starts after `found` failures.

    The gap starts at the time `start`, and has the parameters that hold after the last change.
    """
    model, arguments = fit._problem.model, fit._problem.in_force(fit._values, math.inf)
    exposure = model.rate(found, **arguments) * model.baseline.exposure(start, wait, **arguments)
    return cumulative_hazard(exposure, model.frailty(**arguments))
