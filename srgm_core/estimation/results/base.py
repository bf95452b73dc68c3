"""The members that the fit of a curve and the fit of a gap model share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, check_flag, check_level, floats
from srgm_core.estimation.results.diagnosis import Status
from srgm_core.estimation.results.pearson import Pearson, in_intervals, pearson
from srgm_core.models import Switch

# A judgement: `reason` warns if the total's 90% interval reaches this multiple of the estimate.
_BARELY_BOUNDED_MULTIPLE = 3
_BARELY_BOUNDED = "The total is barely bounded: several times as many would fit about as well."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BaseFit(ABC):
    """The base of `Fit` and `GapFit`. See `Fit` for the attributes."""

    data: FailureData
    model: str
    name: str
    method: str
    change_points: tuple[float, ...]
    switch: Switch = "rate"
    status: Status
    loglik: float
    parameter_count: int

    @property
    @abstractmethod
    def params(self) -> Mapping[str, float]:
        """The estimates, by name."""

    @property
    @abstractmethod
    def total(self) -> float:
        """The failures expected in all, found or not."""

    @abstractmethod
    def mean(self, t: ArrayLike) -> Floats:
        """Return the failures expected by time `t`."""

    @abstractmethod
    def interval(self, name: str = "total", *, level: float = 0.9) -> tuple[float, float]:
        """Return an interval for the total, or for a parameter."""

    @abstractmethod
    def _remarks(self) -> list[str]:
        """Return the sentences of `reason`. Some may be empty."""

    @abstractmethod
    def _instantaneous_mtbf(self, t: Floats) -> Floats:
        """Return 1 over the failure rate at `t`."""

    @abstractmethod
    def _mtbf_limits(self, t: Floats, level: float, cumulative: bool) -> tuple[Floats, Floats]:
        """Return the bounds of `mtbf_band`, for a fit that has an estimate."""

    @property
    def reason(self) -> str:
        """Why the status is not "ok", or a caution about an "ok" fit. Otherwise empty."""
        remarks, total = self._remarks(), self.total
        if math.isfinite(total) and self.interval()[1] > _BARELY_BOUNDED_MULTIPLE * total:
            remarks.append(_BARELY_BOUNDED)
        return " ".join(filter(None, remarks))

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Lower is better."""
        return 2 * self.parameter_count - 2 * self.loglik

    @cached_property
    def sse(self) -> float:
        """The sum of squared differences between the running total and `mean`."""
        return float(((self.data.cumulative - self.mean(self.data.time)) ** 2).sum())

    @property
    def dispersion(self) -> float:
        """The variance of the counts about `mean`, as a multiple of Poisson's. At least 1."""
        return self._pearson.dispersion

    @np.errstate(all="ignore")
    def mtbf(self, t: ArrayLike | None = None, *, cumulative: bool = False) -> Floats:
        """Return the mean time between failures.

        Parameters
        ----------
        t
            One or more times, in the data's unit. The default is the end of the data.
        cumulative
            False for the instantaneous MTBF, which is 1 over the failure rate at `t`. True for the
            average since the start, which is `t / mean(t)`.

        Returns
        -------
        numpy.ndarray or float
            In the data's unit of time, whatever the clock, with the shape of `t`. Infinite where
            no failure is expected. NaN before time 0, if the fit failed, or with no failures.

            A gap model's instantaneous MTBF is its mean gap, given the failures found by `t`. It
            is NaN after the end of the data, where those are not known.

        Raises
        ------
        InputError
            If `t` does not hold numbers, or `cumulative` is not True or False.

        See Also
        --------
        mtbf_band : Its confidence bounds.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> times = [10, 18, 32, 49, 64, 86, 105, 132, 167, 207]
        >>> fit = srgm.fit(srgm.FailureData.from_failure_times(times, 222))
        >>> round(float(fit.mtbf()), 1), round(float(fit.mtbf(cumulative=True)), 1)
        (46.6, 22.2)
        """
        check_flag(cumulative, "cumulative")
        times = self._times(t)
        return self._where_defined(
            times, times / self.mean(times) if cumulative else self._instantaneous_mtbf(times)
        )

    @np.errstate(all="ignore")
    def mtbf_band(
        self, t: ArrayLike | None = None, *, level: float = 0.9, cumulative: bool = False
    ) -> tuple[Floats, Floats]:
        """Return confidence bounds for `mtbf`, at each time on its own.

        They follow the profile likelihood, and are widened for counts that come in bursts. They
        assume that the model is right.

        Parameters
        ----------
        t
            One or more times, in the data's unit. The default is the end of the data.
        level
            The two-sided confidence, between 0 and 1. At 0.8, each bound alone has 90%.
        cumulative
            As for `mtbf`.

        Returns
        -------
        low, high : numpy.ndarray or float
            With the shape of `t`. They are 0 or infinite where the data sets no bound, and NaN
            where `mtbf` is. A gap model gives NaN for the cumulative MTBF, and also if a parameter
            that scales its rate is held.

        Raises
        ------
        InputError
            If `t` does not hold numbers, `level` is not between 0 and 1, or `cumulative` is not
            True or False.
        """
        check_level(level)
        check_flag(cumulative, "cumulative")
        times = self._times(t)
        low, high = (
            self._mtbf_limits(times, level, cumulative) if self._has_estimate else (times, times)
        )
        return self._where_defined(times, low), self._where_defined(times, high)

    def _times(self, t: ArrayLike | None) -> Floats:
        return floats(self.data.end if t is None else t, "t")

    @property
    def _has_estimate(self) -> bool:
        return self.status != "failed" and self.data.total > 0

    def _where_defined(self, times: Floats, mtbf: Floats) -> Floats:
        return np.where((times >= 0) & self._has_estimate, mtbf, np.nan)[()]

    @cached_property
    def _pearson(self) -> Pearson:
        counted = in_intervals(self.data)
        expected = np.diff(self.mean(counted.time), prepend=0)
        return pearson(counted.failures, expected, self.parameter_count)

    def __repr__(self) -> str:
        estimates = format_params(self.params)
        return f"<{type(self).__name__} {self.model} ({self.status}): {estimates}>"


def pearson_of(fit: BaseFit) -> Pearson:
    """Return Pearson's χ² of the counts about the fitted mean."""
    return fit._pearson


def format_params(params: Mapping[str, float]) -> str:
    """Return parameters as text, such as "a=240.1, b=0.21"."""
    return ", ".join(f"{name}={value:.4g}" for name, value in params.items())
