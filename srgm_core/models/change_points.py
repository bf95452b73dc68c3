"""Change points: a curve whose rate switches at given readings of its clock."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from srgm_core.data import Floats
from srgm_core.models.curve import Curve
from srgm_core.models.parameters import Parameter, from_zero

Segment = tuple[Any, Any, Any, list[Any]]
"""Its start, its end, a factor on its hazard, and the plain curve's values within it."""


def with_change_points(curve: Curve, points: Sequence[Any]) -> Curve:
    """After each point τ, S(t) = S₁(τ)·S₂(t)/S₂(τ), and the shape parameters are shared.

    A curve's rate `b` becomes `b1`, `b2`… One with no such rate gets factors `r2`, `r3`… on its
    hazard, and one with no fixed stock of faults gets them on its intensity. Points rise, and
    may be arrays that broadcast with the parameters.
    """
    if not len(points):
        return curve
    pieces = _Pieces(curve, tuple(points))
    composed = replace(
        curve,
        parameters=pieces.parameters(),
        log_survival=None,
        log_cdf=None,
        limits={},
        recipe=(with_change_points, (curve, tuple(points))),
    )
    if curve.growth is None:
        return replace(composed, log_survival=pieces.log_survival, log_density=pieces.log_density)
    return replace(
        composed,
        growth=pieces.growth,
        ceiling=curve.ceiling and (lambda *values: pieces.growth(np.array(np.inf), *values)),
        log_density=pieces.log_growth_slope,
    )


def rate_index(curve: Curve) -> int | None:
    """Which parameter a change point switches, or None where it brings a factor instead."""
    switching = [index for index, parameter in enumerate(curve.parameters) if parameter.switches]
    return switching[0] if switching and curve.growth is None else None


class _Pieces:
    def __init__(self, curve: Curve, points: tuple[Any, ...]) -> None:
        self.curve, self.points = curve, points
        self.rate = rate_index(curve)

    def parameters(self) -> tuple[Parameter, ...]:
        """The plain curve's, and then one for each later segment."""
        later = range(2, len(self.points) + 2)
        if self.rate is None:
            return (*self.curve.parameters, *(Parameter(f"r{i}", from_zero()) for i in later))
        rate = self.curve.parameters[self.rate]
        first = (p.renamed({rate.name: f"{rate.name}1"}) for p in self.curve.parameters)
        return (*first, *(rate.renamed({rate.name: f"{rate.name}{i}"}) for i in later))

    def segments(self, values: tuple[Any, ...]) -> Iterator[Segment]:
        count = len(self.curve.parameters)
        shared, ends = list(values[:count]), (*self.points[1:], np.inf)
        yield 0.0, self.points[0], 1.0, shared
        for start, end, own in zip(self.points, ends, values[count:], strict=True):
            if self.rate is None:
                yield start, end, own, shared
            else:
                yield start, end, 1.0, [*shared[: self.rate], own, *shared[self.rate + 1 :]]

    def log_survival(self, t: Floats, *values: Any) -> Floats:
        return self._accumulated(self.curve.log_remaining, t, values)

    def growth(self, t: Floats, *values: Any) -> Floats:
        return self._accumulated(self.curve.shape, t, values)

    def log_density(self, t: Floats, *values: Any) -> Floats:
        def log_hazard(t: Floats, *own: Any) -> Floats:
            return self.curve.log_slope(t, *own) - self.curve.log_remaining(t, *own)

        return self._current(log_hazard, t, values) + self.log_survival(t, *values)

    def log_growth_slope(self, t: Floats, *values: Any) -> Floats:
        return self._current(self.curve.log_slope, t, values)

    def _accumulated(self, function: Any, t: Floats, values: tuple[Any, ...]) -> Floats:
        total: Any = 0.0
        for start, end, factor, own in self.segments(values):
            rise = function(np.clip(t, start, end), *own) - function(start, *own)
            total = total + factor * np.where(t > start, rise, 0)
        return total

    def _current(self, log_rate: Any, t: Floats, values: tuple[Any, ...]) -> Floats:
        result: Any = -np.inf
        for start, _, factor, own in self.segments(values):
            result = np.where(t > start, np.log(factor) + log_rate(t, *own), result)
        return result
