"""Estimates of the defects that testing will find, made before it starts (Farr 1996, 3.8)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from srgm_core.data import Floats, InputError
from srgm_core.data.arguments import by_name
from srgm_core.data.arrays import amounts, counts, floats, refuse_where

PHASES = (
    "requirements",
    "design",
    "implementation",
    "unit test",
    "integration",
    "system test",
    "acceptance test",
)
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
_TAIL = 0.95
_NORMAL_REACH = float(special.ndtri(_TAIL))
_MOST_DEFECTS, _WIDEST_MULTIPLE = 1e9, 100

_FEWEST_PHASES = 3
_PEAKS = np.geomspace(0.7, 5, 120)
# A phase's yield strays from the curve by this share, on top of bursts in its count.
_UNEVENNESS, _DISPERSION = np.array([0.15, 0.25, 0.4, 0.7]), 2.0
_UNEVENNESS_ODDS = np.array([3, 4, 2, 1])
_EXPOSURE_RATIOS, _EXPANSION = (1.4e-7, 10.6e-7), 4


@dataclass(frozen=True)
class EarlyEstimate:
    """A 90% range for the defects that testing would find if it never stopped.

    Give your own range, or use one of the `from_` methods. `forecast` takes it as its `prior`.
    """

    low: float
    high: float
    caution: str = field(default="", kw_only=True)
    _params: tuple[tuple[str, float], ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        numbers = isinstance(self.low, Real) and isinstance(self.high, Real)
        if not (numbers and 0 < self.low < self.high < _MOST_DEFECTS):
            raise InputError(
                "An estimate's range must rise, from above 0 to under a billion defects. "
                "Check the figures and their units."
            )

    @property
    def total(self) -> float:
        """The middle of the range, in ratio: the total is as likely to be above it as below."""
        return math.sqrt(self.low * self.high)

    @property
    def params(self) -> dict[str, float]:
        """What the method worked out on the way."""
        return dict(self._params)

    def chance_of_at_most(self, defects: ArrayLike) -> Floats:
        """Taking the total to be log-normal."""
        log_ratio = np.log(np.maximum(floats(defects, "defects"), 1e-300) / self.total)
        return special.ndtr(log_ratio / log_spread(self))

    @classmethod
    def from_phases(cls, found: ArrayLike) -> Self:
        """Gaffney and Davis's Rayleigh curve, from the defects found in each phase so far.

        Phases run requirements, design, implementation, unit test, integration, system test,
        acceptance test. The estimate is of the defects left after the last one given.
        """
        seen = counts(found, "found")
        if not _FEWEST_PHASES <= len(seen) <= len(PHASES) or np.count_nonzero(seen) < 2:
            raise InputError(
                f"Give the defects of {_FEWEST_PHASES} to {len(PHASES)} phases, starting with "
                "requirements. At least two phases must have found some."
            )
        lifetimes, left, weights = _rayleigh_posterior(seen)
        order = np.argsort(left, axis=None)
        low, high = np.interp([1 - _TAIL, _TAIL], np.cumsum(weights.flat[order]), left.flat[order])
        peak = float(np.exp(weights.sum(0) @ np.log(_PEAKS)))
        lifetime = float(np.exp((weights * np.log(lifetimes)).sum()))
        params = ("lifetime", lifetime), ("peak", peak)
        ends = _with_luck(max(low, 0.1), max(high, 0.1))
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
        """Agresti and Evanco's regression of log defect density on the logs of `factors`.

        Each factor is a pair: its values in the past projects, and its value in this one. Sizes
        may be in any one unit. The range is for one new project, not for the average.
        """
        past_sizes, factors = _positive(sizes, "sizes"), _pairs(factors)
        rows, size = len(past_sizes), _positive([size], "size")[0]
        density = np.log(_positive(defects, "defects", rows) / past_sizes)
        past = {name: _positive(pair[0], name, rows) for name, pair in factors.items()}
        own = {name: _positive([pair[1]], name)[0] for name, pair in factors.items()}
        freedom = rows - len(past) - 1
        if freedom < 2:
            raise InputError(
                f"A range takes at least {len(past) + 3} past projects, and there are {rows}. "
                f"Add projects{', or leave out a factor' * bool(past)}."
            )
        design = np.log(np.column_stack([np.full(rows, np.e), *past.values()]))
        if np.linalg.matrix_rank(design, tol=1e-8) < design.shape[1]:
            raise InputError("A factor never varies, or follows from the others. Leave it out.")
        inverse, point = np.linalg.pinv(design), np.log([np.e, *own.values()])
        slopes = inverse @ density
        scatter = np.sum((density - design @ slopes) ** 2) / freedom
        # Projects that agree by luck cannot make a count surer than counts are.
        scatter = max(scatter, np.mean(_DISPERSION / np.exp(density) / past_sizes))
        variance = scatter * (1 + np.sum((point @ inverse) ** 2))
        reach = special.stdtrit(freedom, _TAIL) * np.sqrt(variance)
        if reach > np.log(_WIDEST_MULTIPLE):
            raise InputError(
                "These past projects say almost nothing about this one. Add projects that are "
                f"more like it{', or leave out a factor' * bool(past)}."
            )
        with np.errstate(over="ignore"):
            low, high = size * np.exp(point @ slopes + np.array([-reach, reach]))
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
        """The Rome Laboratory product: the application type's faults per KLOC, times `factors`.

        Factors are D, SA, ST, SQ, SL, SS, SM, SU, SX and SR, each 1 unless given. The method has
        no error of its own: the total is taken to be `within` this many times, either way.
        With machine instructions a second, `params` also has the initial failures a second.
        """
        factors = by_name(factors, "factors", '{"D": 1.3}')
        for name in factors.keys() - ROME_FACTORS.keys():
            raise InputError(f'There is no factor "{name}". Use: {", ".join(ROME_FACTORS)}.')
        named = {"kloc": kloc, "density": density, "within": within, **factors}
        kloc, density, within, *multipliers = (
            float(_positive([value], name)[0]) for name, value in named.items()
        )
        if within <= 1:
            raise InputError("No estimate is exact. Allow it to be out by more than 1 time.")
        params = {"density": density * math.prod(multipliers)}
        if instruction_rate is not None:
            speed = float(_positive([instruction_rate], "instruction_rate")[0]) / _EXPANSION
            rates = (speed * ratio * params["density"] / 1000 for ratio in _EXPOSURE_RATIOS)
            params |= dict(zip(("initial rate low", "initial rate high"), rates, strict=True))
        total = kloc * params["density"]
        caution = "This range is assumed, not measured: the method gives none of its own."
        return cls(total / within, total * within, caution=caution, _params=tuple(params.items()))


def log_spread(estimate: EarlyEstimate) -> float:
    """The standard deviation of the log of the total."""
    return math.log(estimate.high / estimate.low) / (2 * _NORMAL_REACH)


def _rayleigh_posterior(seen: np.ndarray) -> tuple[Floats, Floats, Floats]:
    """Over a grid of sizes (rows) and `_PEAKS`: defects in all, defects left, and weights."""
    hidden = np.exp(-(np.arange(len(seen) + 1) ** 2) / (2 * _PEAKS[:, None] ** 2))
    lifetimes = seen.sum() * np.geomspace(0.2, 5, 81)[:, None] / (1 - hidden[:, -1])
    means = np.maximum(lifetimes[..., None] * -np.diff(hidden), 1e-9)
    excess = _DISPERSION - 1 + _UNEVENNESS[:, None, None, None] ** 2 * means
    shape = means / excess
    log_chances = special.gammaln(seen + shape) - special.gammaln(shape)
    log_chances += seen * np.log(excess) - (seen + shape) * np.log1p(excess)
    fit = log_chances.sum(-1)
    weights = np.tensordot(_UNEVENNESS_ODDS, np.exp(fit - fit.max()), 1)
    return lifetimes, lifetimes * hidden[:, -1], weights / weights.sum()


def _with_luck(low: float, high: float) -> tuple[float, float]:
    """From a range for the expected count to one for the count itself."""
    middle = math.sqrt(low * high)
    luck = _NORMAL_REACH * math.sqrt(_DISPERSION / (middle + _DISPERSION))
    multiple = math.exp(math.hypot(math.log(high / middle), luck))
    return middle / multiple, middle * multiple


def _phase_caution(seen: np.ndarray) -> str:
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
    example = '{"churn": ([1.2, 0.8, 1.5, 1.1], 1.3)}'
    pairs = by_name(factors, "factors", example)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs.values()):
        raise InputError(f"A factor is its past values and this project's. Give it as {example}.")
    return pairs


def _positive(values: ArrayLike, name: str, rows: int | None = None) -> Floats:
    array = amounts(values, name, rows)
    refuse_where(array == 0, array, name, "Give a number above 0.")
    return array
