"""The result of fitting one model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats
from srgm_core.estimation.dispersion import Pearson, in_intervals, pearson
from srgm_core.estimation.search import Optimum
from srgm_core.estimation.verdict import Status, Verdict
from srgm_core.models import Clock, MeanValue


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
        return self._verdict.reason

    @property
    def params(self) -> Mapping[str, float]:
        """NaN where the data cannot determine a value. With no finite estimate, `a` is infinite."""
        params = self.on_clock.params | dict.fromkeys(self._verdict.undetermined, math.nan)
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
        if self.status == "failed":
            return math.nan
        return math.inf if self.status == "no-growth" else self.on_clock.total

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

    @cached_property
    def _pearson(self) -> Pearson:
        counted = in_intervals(self.data)
        expected = np.diff(self.mean(counted.time), prepend=0)
        return pearson(counted.failures, expected, self.parameter_count)

    def __repr__(self) -> str:
        params = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        return f"<Fit {self.model} ({self.status}): {params}>"
