"""The result of fitting one growth curve."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError, check_flag, check_level, floats
from srgm_core.estimation.results import crow
from srgm_core.estimation.results.base import BaseFit
from srgm_core.estimation.results.diagnosis import Diagnosis
from srgm_core.estimation.solver.objectives import likelihood
from srgm_core.estimation.solver.profile import Profile, band_knots
from srgm_core.estimation.solver.search import Optimum, Problem, solve
from srgm_core.models import CATALOGUE, Clock, MeanValue


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(BaseFit):
    """One growth curve fitted to one data set. Build it with `fit` or `fit_all`.

    Attributes
    ----------
    data : FailureData
        The data that was fitted.
    model : str
        The key that `fit` takes.
    name : str
        The model's name, for people.
    method : str
        "mle" for maximum likelihood, or "ls" for least squares.
    clock : Clock
        What the curve runs on. It has a `key`, a `reading(t)` and a `pace(t)`.
    change_points : tuple of float
        In the data's time.
    switch : str
        What changes at the change points: "rate" or "all".
    status : str
        "ok" for a plain estimate. "no-growth" if the curve has no finite total on this data,
        "boundary" if the best fit is at the edge of the family, and "failed" if there is none.
        `reason` explains each.
    loglik : float
        The log-likelihood, whichever the method. For counts it includes the -log n! terms.
    parameter_count : int
        How many parameters were fitted. Held values and given change points do not count.
    """

    clock: Clock
    _mean_value: MeanValue
    _held: Mapping[str, float]
    _optimum: Optimum
    _diagnosis: Diagnosis

    @property
    def params(self) -> Mapping[str, float]:
        """The estimates by name, in the clock's units.

        A value that the data cannot determine is NaN. With no finite estimate, `a` is infinite.
        """
        params = self._mean_value.params | dict.fromkeys(self._diagnosis.undetermined, math.nan)
        params |= dict.fromkeys(self._diagnosis.at_zero, 0.0)
        if self.status == "no-growth" and self.data.total:
            params["a"] = math.inf
        return MappingProxyType(params)

    @property
    def total(self) -> float:
        """The failures expected in all, found or not: where the curve levels off.

        Under maximum likelihood that is exactly the failures found plus those still expected. A
        least-squares curve can level off below the failures found, and then this is that count.
        It is infinite if the curve has no end, and NaN if the data cannot determine it.
        """
        if self.status == "no-growth":
            return math.inf
        unknown = "a" in self._diagnosis.undetermined and self._mean_value.curve.total_is_a
        if unknown or self.status == "failed":
            return math.nan
        return max(self._mean_value.total, float(self.data.total))

    def mean(self, t: ArrayLike) -> Floats:
        """Return the failures expected by a time.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            The expected running total, with the shape of `t`. It is 0 before time 0.

        Raises
        ------
        InputError
            If `t` does not hold numbers.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> fit = srgm.fit(srgm.FailureData.from_counts([31, 26, 22, 21, 14, 12, 12, 7, 6, 5]))
        >>> round(float(fit.mean(10)))
        156
        """
        return self._mean_value.mean(self.clock.reading(floats(t, "t")))

    def mean_at(self, reading: ArrayLike) -> Floats:
        """Return the failures expected by a reading of the fit's clock.

        Parameters
        ----------
        reading
            One or more readings, such as hours of effort.

        Returns
        -------
        numpy.ndarray or float
            The expected running total, with the shape of `reading`.

        Raises
        ------
        InputError
            If `reading` does not hold numbers.
        """
        return self._mean_value.mean(floats(reading, "reading"))

    def intensity(self, t: ArrayLike) -> Floats:
        """Return the failure rate at a time.

        Parameters
        ----------
        t
            One or more times, in the data's unit.

        Returns
        -------
        numpy.ndarray or float
            The failures expected for each unit of the data's time, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        t = floats(t, "t")
        pace = np.where(t < 0, 0, self.clock.pace(t))
        return np.where(pace == 0, 0, self._mean_value.intensity(self.clock.reading(t))) * pace

    def interval(self, name: str = "total", *, level: float = 0.9) -> tuple[float, float]:
        """Return a profile-likelihood interval, widened for counts that come in bursts.

        Parameters
        ----------
        name
            "total", or a key of `params`. The total is that of this project: the failures found
            plus a prediction of the rest, so it never starts below the failures found. The interval
            of `a` also covers other runs of the same test, and can start lower.
        level
            The two-sided confidence, between 0 and 1.

        Returns
        -------
        low, high : float
            An end that the data does not bound is the parameter's own limit, such as infinity.
            Both are NaN if the fit failed. A held value is its own interval.

        Raises
        ------
        InputError
            If `name` is unknown, or `level` is not between 0 and 1.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> data = srgm.FailureData.from_counts([31, 26, 22, 21, 14, 12, 12, 7, 6, 5, 3, 3])
        >>> fit = srgm.fit(data)
        >>> data.total, [round(end) for end in fit.interval()]
        (162, [168, 190])
        >>> [round(end) for end in fit.interval("a")]
        [154, 202]
        """
        check_level(level)
        name = str(name)
        if (name, level) not in self._intervals:
            self._intervals[name, level] = self._interval(name, level)
        return self._intervals[name, level]

    def band(self, t: ArrayLike, *, level: float = 0.9) -> tuple[Floats, Floats]:
        """Return confidence bounds for `mean`, at each time on its own.

        They bound the curve, and not the counts around it. For those, use `forecast`.

        Parameters
        ----------
        t
            One or more times, in the data's unit.
        level
            The two-sided confidence, between 0 and 1.

        Returns
        -------
        low, high : numpy.ndarray or float
            With the shape of `t`. NaN if the fit failed, or with no failures.

        Raises
        ------
        InputError
            If `t` does not hold numbers, or `level` is not between 0 and 1.
        """
        check_level(level)
        return self._band(self.clock.reading(floats(t, "t")), level, slope=False)

    def crow_bounds(self, *, level: float = 0.9, cumulative: bool = False) -> tuple[float, float]:
        """Return Crow's exact bounds for the Duane model's MTBF at the end of the data.

        They assume a Poisson process. If `dispersion` is well above 1 they are too narrow, and
        `mtbf_band` is the safer choice. Data that ends at its last failure is taken to come from a
        test that was stopped at that failure, and other data from one stopped at a set time.

        Parameters
        ----------
        level
            The two-sided confidence, between 0 and 1.
        cumulative
            As for `mtbf`.

        Returns
        -------
        low, high : float
            In the data's unit of time.

        Raises
        ------
        InputError
            Unless this is a plain maximum-likelihood fit of "duane" to two or more failure times,
            if `level` is not between 0 and 1, or if `cumulative` is not True or False.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> times = [10, 18, 32, 49, 64, 86, 105, 132, 167, 207]
        >>> fit = srgm.fit(srgm.FailureData.from_failure_times(times, 222), "duane")
        >>> round(float(fit.mtbf())), [round(end) for end in fit.crow_bounds()]
        (29, [14, 74])
        """
        check_level(level)
        check_flag(cumulative, "cumulative")
        data, is_duane = self.data, self._mean_value.curve is CATALOGUE["duane"]
        plain = (self.method, self.clock.key, self.status) == ("mle", "time", "ok")
        if not (is_duane and plain and not self._held and data.kind == "times" and data.total > 1):
            raise InputError(
                'Crow\'s bounds need `fit(data, "duane")` on two or more failure times, with no '
                "other option. For any other fit, use `mtbf_band`."
            )
        factors = crow.cumulative_factors if cumulative else crow.instantaneous_factors
        low, high = factors(data.total, level, bool(data.time[-1] == data.end))
        estimate = float(self.mtbf(cumulative=cumulative))
        return low * estimate, high * estimate

    def _instantaneous_mtbf(self, t: Floats) -> Floats:
        return 1 / self.intensity(t)

    def _mtbf_limits(self, t: Floats, level: float, cumulative: bool) -> tuple[Floats, Floats]:
        low, high = self._band(self.clock.reading(t), level, slope=not cumulative)
        if cumulative:
            return t / high, t / low
        pace = self.clock.pace(t)
        return 1 / np.where(pace > 0, high * pace, 0), 1 / np.where(pace > 0, low * pace, 0)

    @np.errstate(all="ignore")
    def _band(self, readings: Floats, level: float, *, slope: bool) -> tuple[Floats, Floats]:
        """Return the bounds of the mean, or of its slope, against the clock's reading."""
        estimate_at = self._mean_value.intensity if slope else self._mean_value.mean
        estimate, profile = estimate_at(readings), self._profile(level)
        if profile is None:
            return estimate * math.nan, estimate * math.nan
        readings = np.maximum(readings, 1e-100)
        # The band's ratio to the curve bends most near the start.
        usable = readings[(estimate > 0) & (estimate < np.inf)]
        knots = band_knots(usable, self.clock.reading(self.change_points), power=1.5)
        if not knots.size or not self.parameter_count:
            return estimate, estimate
        ratios = profile.of_curve(knots, slope=slope) / estimate_at(knots)[:, None]
        low, high = (
            estimate * np.exp(np.interp(np.log(readings), np.log(knots), log_ratios))
            for log_ratios in np.log(ratios.T)
        )
        return np.where(estimate > 0, low, estimate)[()], np.where(estimate > 0, high, estimate)[()]

    def _remarks(self) -> list[str]:
        remarks = [self._diagnosis.reason]
        if "a" in self._held and self._mean_value.total < self.data.total:
            remarks.append("Its total is below the failures already found.")
        return remarks

    @cached_property
    def _intervals(self) -> dict[tuple[str, float], tuple[float, float]]:
        """The intervals worked out so far, by name and level."""
        return {}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        estimates = {"total": self.total, **self._mean_value.params}
        if name not in estimates:
            raise InputError(f'{self.name} has no "{name}". Choose from: {", ".join(estimates)}.')
        if name in self._held or (name == "total" and self._total_is_given):
            return estimates[name], estimates[name]
        profile, curve = self._profile(level), self._mean_value.curve
        if profile is None:
            return math.nan, math.nan
        if name in curve.names:
            low, high = profile.of_parameter(name)
        else:
            low, high = profile.of_a() if name == "a" else profile.of_total()
        unbounded = self.status == "no-growth" and name not in curve.names
        return float(low), math.inf if unbounded else float(high)

    def _profile(self, level: float) -> Profile | None:
        """Return the profile of the likelihood, or None if there is no estimate.

        A least-squares fit gets it too: the errors of a running total are too correlated to use.
        """
        if not self._has_estimate:
            return None
        problem = likelihood_problem(self)
        optimum = self._optimum if self.method == "mle" else solve([problem])[0]
        return Profile(problem, optimum, self._pearson.likelihood_cutoff(level))

    @property
    def _total_is_given(self) -> bool:
        """Whether the total is infinite by definition, or held by the user."""
        curve = self._mean_value.curve
        return not curve.finite or ("a" in self._held and curve.total_is_a)


# Other packages read a fit's internals through these functions, which keeps them off the class.


def mean_value_of(fit: Fit) -> MeanValue:
    """Return the fitted curve as a function of its clock's reading."""
    return fit._mean_value


def likelihood_problem(fit: Fit) -> Problem:
    """Return the problem of maximising the likelihood of the fit's curve, with its held values."""
    return Problem(fit._mean_value.curve, likelihood(fit.data, fit.clock), fit._held)


def coordinates_of(fit: Fit) -> Floats:
    """Return the search coordinates of the fit's optimum."""
    return fit._optimum.x
