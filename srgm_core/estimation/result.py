"""The result of fitting one model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, InputError
from srgm_core.estimation.dispersion import Pearson, in_intervals, pearson
from srgm_core.estimation.objectives import likelihood
from srgm_core.estimation.profile import Profile
from srgm_core.estimation.search import Optimum, Problem, solve
from srgm_core.estimation.verdict import Status, Verdict
from srgm_core.models import Clock, MeanValue

# A total is barely bounded if its 90% interval reaches this multiple of the estimate.
_LOOSE_MULTIPLE = 3
_MOST_PROFILED_TIMES = 16


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """One model fitted to one data set. Build it with `fit` or `fit_all`."""

    data: FailureData
    method: str
    clock: Clock
    change_points: tuple[float, ...]
    """In the data's time."""
    on_clock: MeanValue
    """The fitted curve against the clock's own reading, such as hours of effort."""
    loglik: float
    """The Poisson log-likelihood, with the -log n! terms, whichever the method."""
    _held: Mapping[str, float]
    _optimum: Optimum
    _verdict: Verdict

    @property
    def model(self) -> str:
        return self.on_clock.curve.key

    @property
    def name(self) -> str:
        return self.on_clock.curve.name

    @property
    def status(self) -> Status:
        return self._verdict.status

    @property
    def reason(self) -> str:
        """Why the status is not "ok", or a caution about an "ok" fit. Otherwise empty."""
        if not self._barely_bounded:
            return self._verdict.reason
        caution = "The total is barely bounded: several times as many would fit about as well."
        return f"{self._verdict.reason} {caution}".strip()

    @property
    def params(self) -> Mapping[str, float]:
        """NaN where the data cannot determine a value. With no finite estimate, `a` is infinite."""
        params = self.on_clock.params | dict.fromkeys(self._verdict.undetermined, math.nan)
        params |= dict.fromkeys(self._verdict.vanished, 0.0)
        if self.status == "no-growth" and self.data.total:
            params["a"] = math.inf
        return MappingProxyType(params)

    @property
    def parameter_count(self) -> int:
        """How many were fitted. Change points that were given do not count."""
        return 1 + len(self.on_clock.values) - len(self._held)

    @property
    def total(self) -> float:
        """The failures expected in all, found or not. Infinite where the curve has no end."""
        if self.status == "no-growth":
            return math.inf
        unknown = "a" in self._verdict.undetermined and self.on_clock.curve.growth is None
        return math.nan if unknown or self.status == "failed" else self.on_clock.total

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.loglik

    @cached_property
    def sse(self) -> float:
        """The sum of squared errors of the running total."""
        return float(((self.data.cumulative - self.mean(self.data.time)) ** 2).sum())

    @property
    def dispersion(self) -> float:
        """The counts' variance about this curve, as a multiple of Poisson's. At least 1."""
        return self._pearson.dispersion

    def mean(self, t: ArrayLike) -> Floats:
        """The failures expected by the data's time `t`."""
        return self.on_clock.mean(self.clock.reading(t))

    def intensity(self, t: ArrayLike) -> Floats:
        """The failures expected for each unit of the data's time, at `t`."""
        pace = self.clock.pace(t)
        return np.where(pace > 0, self.on_clock.intensity(self.clock.reading(t)), 0) * pace

    def interval(self, name: str = "total", *, level: float = 0.9) -> tuple[float, float]:
        """A profile-likelihood interval for the total or a parameter, allowing for burstiness.

        An end that the data does not bound is the parameter's own limit, such as infinity.
        """
        if (name, level) not in self._intervals:
            self._intervals[name, level] = self._interval(name, level)
        return self._intervals[name, level]

    def band(self, t: ArrayLike, *, level: float = 0.9) -> tuple[Floats, Floats]:
        """The low and high ends of an interval for `mean(t)`, at each time on its own.

        It bounds the curve, not the counts around it. For those, use `forecast`.
        """
        profile, readings = self._profile(level), self.clock.reading(t)
        mean = self.on_clock.mean(readings)
        knots = np.unique(readings[(mean > 0) & (mean < np.inf)])
        if profile is None or not knots.size:
            return (mean * math.nan,) * 2 if profile is None else (mean, mean)
        if len(knots) > _MOST_PROFILED_TIMES:
            # The band's ratio to the curve is smooth, and bends most near the start.
            places = np.linspace(0, 1, _MOST_PROFILED_TIMES) ** 1.5 * (len(knots) - 1)
            knots = knots[np.unique(places.round().astype(int))]
        ratios = profile.of_means(knots) / self.on_clock.mean(knots)[:, None]
        with np.errstate(all="ignore"):
            at, log_ratios = np.log(readings), np.log(np.maximum(ratios.T, 1e-300))
            low, high = (mean * np.exp(np.interp(at, np.log(knots), own)) for own in log_ratios)
        return np.where(mean > 0, low, mean)[()], np.where(mean > 0, high, mean)[()]

    @cached_property
    def _intervals(self) -> dict[tuple[str, float], tuple[float, float]]:
        return {}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        estimates = {"total": self.total, **self.on_clock.params}
        if name not in estimates:
            raise InputError(f'{self.name} has no "{name}". Choose from: {", ".join(estimates)}.')
        profile, curve = self._profile(level), self.on_clock.curve
        if name in self._held or (name == "total" and self._total_is_given):
            return estimates[name], estimates[name]
        if profile is None:
            return math.nan, math.nan
        if name in curve.names:
            low, high = profile.of_parameter(name)
        else:
            low, high = profile.of_a() if name == "a" else profile.of_total()
        return float(low), float(high)

    def _profile(self, level: float) -> Profile | None:
        """Of the likelihood. Squared errors of a running total are too correlated to profile."""
        if not 0 < level < 1:
            raise InputError(f"A level of {level:g} is not possible. Give a share, such as 0.9.")
        if self.status == "failed" or not self.data.total:
            return None
        problem = Problem(self.on_clock.curve, likelihood(self.data, self.clock), self._held)
        optimum = self._optimum if self.method == "mle" else solve([problem])[0]
        return Profile(problem, optimum, self._pearson.allowance(level))

    @property
    def _total_is_given(self) -> bool:
        curve = self.on_clock.curve
        return not curve.finite or ("a" in self._held and curve.growth is None)

    @property
    def _barely_bounded(self) -> bool:
        return math.isfinite(self.total) and self.interval()[1] > _LOOSE_MULTIPLE * self.total

    @cached_property
    def _pearson(self) -> Pearson:
        counted = in_intervals(self.data)
        expected = np.diff(self.mean(counted.time), prepend=0)
        return pearson(counted.failures, expected, self.parameter_count)

    def __repr__(self) -> str:
        params = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        return f"<Fit {self.model} ({self.status}): {params}>"
