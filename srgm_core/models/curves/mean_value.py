"""The mean value function: a curve with a value for every parameter."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError
from srgm_core.models.curves.curve import Curve

# `reading_at` searches between exp(-this) and exp(this), which is well within a float's range.
_LARGEST_LOG_READING = 300.0
# This many halvings narrow that range to a float's precision.
_BISECTIONS = 60


@dataclass(frozen=True)
class MeanValue:
    """The expected failures, as a function of a clock's reading."""

    curve: Curve
    log_a: float
    """The log of the scale `a`, which can be too large for a float."""
    values: tuple[float, ...]
    """The arguments of the curve's formulas."""

    @classmethod
    def of(cls, curve: Curve, params: Mapping[str, float]) -> Self:
        """Build one from a user's `params`, or raise InputError if any is missing or wrong."""
        taken = curve.checked(params)
        if missing := [name for name in ("a", *curve.names) if name not in taken]:
            raise InputError(f"{curve.name} has no value for {', '.join(missing)}. Give each one.")
        return cls(curve, float(np.log(taken["a"])), tuple(taken[name] for name in curve.names))

    @property
    @np.errstate(over="ignore")
    def params(self) -> dict[str, float]:
        """Every parameter by name, in the form that users see."""
        pairs = zip(self.curve.parameters, self.values, strict=True)
        return {"a": float(np.exp(self.log_a))} | {p.name: float(p.to_user(v)) for p, v in pairs}

    @property
    @np.errstate(over="ignore")
    def total(self) -> float:
        """The limit of `mean`, which may be infinite."""
        return float(np.exp(self.log_a + self.curve.log_ceiling(*self.values)))

    @np.errstate(over="ignore")
    def mean(self, reading: ArrayLike) -> Floats:
        """Return the failures expected by `reading`."""
        log_shape = self.curve.log_shape(reading, *self.values)
        return np.exp(self.log_a + np.where(np.isnan(reading), np.nan, log_shape))

    @np.errstate(over="ignore")
    def intensity(self, reading: ArrayLike) -> Floats:
        """Return the derivative of `mean`."""
        log_slope = self.curve.log_slope(np.maximum(reading, 1e-100), *self.values)
        log_slope = np.where(np.less(reading, 0), -np.inf, log_slope)
        return np.exp(self.log_a + np.where(np.isnan(reading), np.nan, log_slope))

    def reading_at(self, failures: ArrayLike) -> Floats:
        """Return the reading at which `mean` reaches `failures`: infinite at or above the total."""
        target = np.asarray(failures, dtype=float)
        # Bisection on the log of the reading.
        high = np.full(target.shape, _LARGEST_LOG_READING)
        low = -high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            short = self.mean(np.exp(middle)) < target
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        reachable = (target < self.total) & (high < _LARGEST_LOG_READING)
        return np.where(target <= 0, 0.0, np.where(reachable, np.exp(high), np.inf))[()]
