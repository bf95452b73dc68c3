"""Estimates of the defects that testing will find, made before it starts (Farr 1996, 3.8)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from srgm_core.data import (
    Floats,
    InputError,
    amounts,
    by_name,
    check_choice,
    counts,
    floats,
    is_number,
    positive,
    refuse_where,
)

PHASES = (
    "requirements",
    "design",
    "implementation",
    "unit test",
    "integration",
    "system test",
    "acceptance test",
)
"""The phases of the phase-based model, in order."""

ROME_FACTORS = {
    "D": "development environment",
    "SA": "anomaly management",
    "ST": "traceability",
    "SQ": "quality reviews",
    "SL": "language",
    "SS": "program size",
    "SM": "modularity",
    "SU": "reuse",
    "SX": "complexity",
    "SR": "standards reviews",
}
"""The Rome Laboratory's multipliers, and what each stands for."""

# The upper end of a 90% range, as a probability.
_UPPER_LEVEL = 0.95
# The same, in standard deviations of the normal distribution.
_UPPER_Z = float(special.ndtri(_UPPER_LEVEL))
# Far above any real project, so a larger estimate means wrong units.
_MOST_DEFECTS = 1e9
# A judgement: a range wider than this many times, either way, is of no use.
_WIDEST_MULTIPLE = 100
# The assumed variance of a count, as a multiple of Poisson's.
_DISPERSION = 2.0

# The Rayleigh curve has two parameters, so it needs one phase more.
_FEWEST_PHASES = 3
# The prior for the phase at which finds peak: from requirements to integration.
_PEAKS = np.geomspace(0.7, 5, 120)
# The coefficients of variation that a phase's count may have about the curve: an assumption.
_YIELD_VARIATIONS = np.array([0.15, 0.25, 0.4, 0.7])
# The prior weight of each: also an assumption.
_YIELD_VARIATION_WEIGHTS = np.array([3, 4, 2, 1])

# The range of the fault exposure ratio K, from Farr 3.8.3.
_EXPOSURE_RATIOS = (1.4e-7, 10.6e-7)
# Machine instructions for each source instruction, from the same section.
_CODE_EXPANSION = 4


@dataclass(frozen=True)
class EarlyEstimate:
    """A 90% range for the defects that testing would find if it never stopped.

    Give your own range, or use one of the `from_` methods. `forecast` takes it as its `prior`.

    Parameters
    ----------
    low, high
        The ends of the range, in defects, with 0 < low < high < 1e9.
    caution
        A sentence to show with the range, or empty. The `from_` methods set it.

    Raises
    ------
    InputError
        If the ends are not numbers in that order, or `caution` is not text.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> estimate = srgm.EarlyEstimate(200, 450)
    >>> estimate.total, round(float(estimate.chance_of_at_most(450)), 2)
    (300.0, 0.95)
    """

    low: float
    high: float
    caution: str = field(default="", kw_only=True)
    _params: tuple[tuple[str, float], ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        numbers = is_number(self.low) and is_number(self.high)
        if not (numbers and 0 < self.low < self.high < _MOST_DEFECTS):
            raise InputError(
                "An estimate's range must rise, from above 0 to under a billion defects. "
                "Check the figures and their units."
            )
        if not isinstance(self.caution, str):
            raise InputError(f"`caution` is {self.caution!r}. Give a sentence, or leave it out.")

    @property
    def total(self) -> float:
        """The median estimate, which is the geometric mean of `low` and `high`."""
        return math.sqrt(self.low * self.high)

    @property
    def params(self) -> dict[str, float]:
        """The intermediate results of the `from_` method that made it, by name. Otherwise empty."""
        return dict(self._params)

    def chance_of_at_most(self, defects: ArrayLike) -> Floats:
        """Return the probability that the total is at most a number, taking it to be log-normal.

        Parameters
        ----------
        defects
            One or more numbers of defects.

        Returns
        -------
        numpy.ndarray or float
            From 0 to 1, with the shape of `defects`.

        Raises
        ------
        InputError
            If `defects` does not hold numbers.
        """
        log_ratio = np.log(np.maximum(floats(defects, "defects"), 1e-300) / self.total)
        return special.ndtr(log_ratio / log_spread(self))

    @classmethod
    def from_phases(cls, found: ArrayLike) -> Self:
        """Estimate from the defects found in each phase, by Gaffney and Davis's Rayleigh curve.

        Parameters
        ----------
        found
            The defects found in each phase so far, for three to seven phases. The phases are
            requirements, design, implementation, unit test, integration, system test and
            acceptance test.

        Returns
        -------
        EarlyEstimate
            Of the defects left after the last phase given. Its `params` are the "lifetime" defects
            of all phases, and the phase of the "peak".

        Raises
        ------
        InputError
            If `found` is not such a list of counts, or fewer than two phases found any.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> estimate = srgm.EarlyEstimate.from_phases([40, 95, 110, 85])
        >>> estimate.low < 100 < estimate.high
        True
        """
        seen = counts(found, "found")
        if not _FEWEST_PHASES <= len(seen) <= len(PHASES) or np.count_nonzero(seen) < 2:
            raise InputError(
                f"Give the defects of {_FEWEST_PHASES} to {len(PHASES)} phases, starting with "
                "requirements. At least two phases must have found some."
            )
        lifetimes, left, weights = _rayleigh_posterior(seen)
        order = np.argsort(left, axis=None)
        low, high = np.interp(
            [1 - _UPPER_LEVEL, _UPPER_LEVEL], np.cumsum(weights.flat[order]), left.flat[order]
        )
        peak = float(np.exp(weights.sum(0) @ np.log(_PEAKS)))
        lifetime = float(np.exp((weights * np.log(lifetimes)).sum()))
        params = ("lifetime", lifetime), ("peak", peak)
        ends = _with_count_noise(max(low, 0.1), max(high, 0.1))
        return cls(*ends, caution=_phase_caution(seen), _params=params)

    @classmethod
    def from_past_projects(
        cls,
        size: float,
        *,
        sizes: ArrayLike,
        defects: ArrayLike,
        factors: Mapping[str, tuple[ArrayLike, float]] | None = None,
    ) -> Self:
        """Estimate from past projects, by Agresti and Evanco's regression of log defect density.

        Parameters
        ----------
        size
            This project's size, above 0, in any unit.
        sizes
            The past projects' sizes, in the same unit. At least three are needed, and one more for
            each factor.
        defects
            The defects that each past project had, above 0.
        factors
            For each factor's name, a pair: its values in the past projects, and its value in this
            one. All are above 0. The regression is on their logs.

        Returns
        -------
        EarlyEstimate
            A prediction for this one project, not for the average. Its `params` are the "density"
            and the power of each factor.

        Raises
        ------
        InputError
            If a value is not above 0, the lists differ in length, there are too few projects, a
            factor follows from the others, or the range would be too wide to use.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> estimate = srgm.EarlyEstimate.from_past_projects(
        ...     48, sizes=[42, 55, 30, 61], defects=[260, 290, 210, 420]
        ... )
        >>> round(estimate.low), round(estimate.high)
        (215, 426)
        """
        past_sizes, factors = _positive_list(sizes, "sizes"), _pairs(factors)
        rows, size = len(past_sizes), positive(size, "size")
        density = np.log(_positive_list(defects, "defects", rows) / past_sizes)
        past = {name: _positive_list(pair[0], name, rows) for name, pair in factors.items()}
        own = {name: positive(pair[1], name) for name, pair in factors.items()}
        freedom = rows - len(past) - 1
        or_fewer_factors = ", or leave out a factor" if past else ""
        if freedom < 2:
            raise InputError(
                f"A range takes at least {len(past) + 3} past projects, and there are {rows}. "
                f"Add projects{or_fewer_factors}."
            )
        # The log of e is 1, which makes the intercept's column.
        design = np.log(np.column_stack([np.full(rows, np.e), *past.values()]))
        if np.linalg.matrix_rank(design, tol=1e-8) < design.shape[1]:
            raise InputError("A factor never varies, or follows from the others. Leave it out.")
        inverse, point = np.linalg.pinv(design), np.log([np.e, *own.values()])
        slopes = inverse @ density
        residual_variance = np.sum((density - design @ slopes) ** 2) / freedom
        # Past projects may agree by chance, so the variance is at least that of a count.
        residual_variance = max(
            residual_variance, np.mean(_DISPERSION / np.exp(density) / past_sizes)
        )
        variance = residual_variance * (1 + np.sum((point @ inverse) ** 2))
        half_width = special.stdtrit(freedom, _UPPER_LEVEL) * np.sqrt(variance)
        if half_width > np.log(_WIDEST_MULTIPLE):
            raise InputError(
                "These past projects say almost nothing about this one. Add projects that are "
                f"more like it{or_fewer_factors}."
            )
        with np.errstate(over="ignore"):
            low, high = size * np.exp(point @ slopes + np.array([-half_width, half_width]))
        compared = [("size", size, past_sizes), *((name, own[name], past[name]) for name in own)]
        outside = [name for name, new, old in compared if not old.min() <= new <= old.max()]
        caution = f"This project lies outside the past ones in {', '.join(outside)}."
        powers = ((f"power of {name}", float(a)) for name, a in zip(own, slopes[1:], strict=True))
        params = (("density", float(np.exp(point @ slopes))), *powers)
        return cls(float(low), float(high), caution=caution if outside else "", _params=params)

    @classmethod
    def from_factors(
        cls,
        kloc: float,
        density: float,
        factors: Mapping[str, float] | None = None,
        *,
        within: float = 4.0,
        instruction_rate: float | None = None,
    ) -> Self:
        """Estimate from size and a usual defect density, by the Rome Laboratory's method.

        Parameters
        ----------
        kloc
            The size, in thousands of source lines.
        density
            The usual faults for each thousand lines in this type of application.
        factors
            Multipliers of the density, by name: D, SA, ST, SQ, SL, SS, SM, SU, SX and SR. Each is
            1 unless given.
        within
            The method has no error estimate, so the total is assumed to be within this many times
            the product, either way. Above 1.
        instruction_rate
            Machine instructions a second, if the initial failure rate is wanted.

        Returns
        -------
        EarlyEstimate
            Its `params` hold the "density" after the factors. With `instruction_rate`, they also
            hold "initial rate low" and "initial rate high", in failures a second.

        Raises
        ------
        InputError
            If a value is not above 0, `within` is not above 1, or a factor's name is unknown.

        Examples
        --------
        >>> import srgm_core as srgm
        >>> round(srgm.EarlyEstimate.from_factors(50, 8, {"D": 1.3}).total)
        520
        """
        factors = by_name(factors, "factors", '{"D": 1.3}')
        for name in factors:
            check_choice(name, ROME_FACTORS, "factor")
        named = {"kloc": kloc, "density": density, "within": within, **factors}
        kloc, density, within, *multipliers = (
            positive(value, name) for name, value in named.items()
        )
        if within <= 1:
            raise InputError("No estimate is exact. Allow it to be out by a factor above 1.")
        params = {"density": density * math.prod(multipliers)}
        if instruction_rate is not None:
            speed = positive(instruction_rate, "instruction_rate") / _CODE_EXPANSION
            rates = (speed * ratio * params["density"] / 1000 for ratio in _EXPOSURE_RATIOS)
            params |= dict(zip(("initial rate low", "initial rate high"), rates, strict=True))
        total = kloc * params["density"]
        caution = "This range is assumed, not measured: the method gives none of its own."
        return cls(total / within, total * within, caution=caution, _params=tuple(params.items()))


def log_spread(estimate: EarlyEstimate) -> float:
    """Return the standard deviation of the log of the total."""
    return math.log(estimate.high / estimate.low) / (2 * _UPPER_Z)


def _rayleigh_posterior(seen: np.ndarray) -> tuple[Floats, Floats, Floats]:
    """Return the defects in all, the defects left, and the posterior weights, on a grid.

    The grid has a row for each total and a column for each of `_PEAKS`. Each phase's count is
    negative binomial.
    """
    survival = np.exp(-(np.arange(len(seen) + 1) ** 2) / (2 * _PEAKS[:, None] ** 2))
    lifetimes = seen.sum() * np.geomspace(0.2, 5, 81)[:, None] / (1 - survival[:, -1])
    means = np.maximum(lifetimes[..., None] * -np.diff(survival), 1e-9)
    excess = _DISPERSION - 1 + _YIELD_VARIATIONS[:, None, None, None] ** 2 * means
    shape = means / excess
    log_chances = special.gammaln(seen + shape) - special.gammaln(shape)
    log_chances += seen * np.log(excess) - (seen + shape) * np.log1p(excess)
    logliks = log_chances.sum(-1)
    weights = np.tensordot(_YIELD_VARIATION_WEIGHTS, np.exp(logliks - logliks.max()), 1)
    return lifetimes, lifetimes * survival[:, -1], weights / weights.sum()


def _with_count_noise(low: float, high: float) -> tuple[float, float]:
    """Widen a range for the expected count into one for the count itself."""
    middle = math.sqrt(low * high)
    noise = _UPPER_Z * math.sqrt(_DISPERSION / (middle + _DISPERSION))
    multiple = math.exp(math.hypot(math.log(high / middle), noise))
    return middle / multiple, middle * multiple


def _phase_caution(seen: np.ndarray) -> str:
    """Return a warning if the counts have two peaks, or have not peaked yet."""
    valley = np.minimum(np.maximum.accumulate(seen), np.maximum.accumulate(seen[::-1])[::-1])
    if (valley - seen > 3 * np.sqrt(_DISPERSION * valley)).any():
        return "The finds fall and then rise again, which this method does not expect. Distrust it."
    if seen[-1] == seen.max():
        return (
            "Finds have not peaked yet, so the top of the range rests on assuming that they will "
            "by about integration."
        )
    return ""


def _pairs(factors: object) -> dict[str, tuple[ArrayLike, float]]:
    """Return `factors` as a dictionary of pairs, or raise InputError."""
    example = '{"churn": ([1.2, 0.8, 1.5, 1.1], 1.3)}'
    pairs = by_name(factors, "factors", example)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs.values()):
        raise InputError(f"A factor is its past values and this project's. Give it as {example}.")
    return pairs


def _positive_list(values: ArrayLike, name: str, rows: int | None = None) -> Floats:
    """Return `values` as an array of numbers above 0, or raise InputError naming `name`."""
    array = amounts(values, name, rows)
    refuse_where(array == 0, array, name, "Give a number above 0.")
    return array
