"""Change points: readings of the clock at which a curve's parameters take new values.

See Kapur et al. 2011, sections 5.3 to 5.8.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, Literal, get_args

import numpy as np

from srgm_core.data import Floats, InputError
from srgm_core.models.curves.curve import Curve
from srgm_core.models.parameters import Formula, Parameter, from_zero

Switch = Literal["rate", "all"]
"""What changes at a change point: the rate alone, or every parameter."""


def checked_switch(switch: object) -> Switch:
    """Return `switch`, or raise InputError if it is not a `Switch`."""
    for known in get_args(Switch):
        if isinstance(switch, str) and switch == known:
            return known
    raise InputError(
        f'`switch` is {switch!r}. Give "rate" to change only the rate at each change point, '
        'or "all" to change every parameter.'
    )


def with_change_points(curve: Curve, points: Sequence[Any], switch: Switch = "rate") -> Curve:
    """Return `curve` with new parameter values after each of `points`.

    The hazard switches, so after a point τ the share of faults left is S₁(τ)·S₂(t)/S₂(τ). A curve
    with no fixed stock of faults switches its intensity instead.

    Parameters
    ----------
    curve
        The curve without change points.
    points
        Rising readings of the clock. Each may be an array that broadcasts with the parameters.
    switch
        With "rate", the rate `b` becomes `b1`, `b2`… and the other parameters are shared. A curve
        with no such rate gets factors `r2`, `r3`… on its hazard. With "all", every parameter is
        numbered by segment. A curve with no fixed stock gets the factors in both cases.

    Returns
    -------
    Curve
        Its parameters are those of `curve`, and then a block for each later segment: the
        parameters at `switching_indices`, followed by the factor if there is one.
    """
    if not len(points):
        return curve
    built_by = with_change_points, (curve, tuple(points), switch)
    if switch == "all":
        curve = curve.when_all_switch or curve
    segments = _Segments(curve, tuple(points), switching_indices(curve, switch))
    changing = replace(
        curve,
        parameters=_segment_parameters(curve, len(points), segments.switching),
        log_survival=None,
        log_cdf=None,
        limits={},
        multimodal=curve.multimodal or segments.block_size > 1,
        when_all_switch=None,
        built_by=built_by,
    )
    end = np.array(np.inf)
    if curve.growth is None:
        return replace(
            changing,
            log_survival=segments.log_survival,
            ceiling=curve.ceiling
            and (lambda *values: -np.expm1(segments.log_survival(end, *values))),
            log_density=segments.log_density,
        )
    return replace(
        changing,
        growth=segments.growth,
        ceiling=curve.ceiling and (lambda *values: segments.growth(end, *values)),
        log_density=segments.log_growth_slope,
    )


def switching_indices(curve: Curve, switch: Switch = "rate") -> tuple[int, ...]:
    """Return the places, in `curve.parameters`, of those that change at a change point."""
    if switch == "all":
        return tuple(i for i, each in enumerate(curve.parameters) if not each.never_switches)
    rate = rate_index(curve)
    return () if rate is None else (rate,)


def rate_index(curve: Curve) -> int | None:
    """Return the place of the rate that `switch="rate"` changes, or None if it adds a factor."""
    rates = [index for index, parameter in enumerate(curve.parameters) if parameter.is_rate]
    return rates[0] if rates and curve.growth is None else None


def has_factor(curve: Curve, switching: Sequence[int]) -> bool:
    """Return whether each later segment has a factor, given the `switching_indices`."""
    return curve.growth is not None or not switching


def segment_name(name: str, segment: int) -> str:
    """Return a parameter's name in a segment. In segment 2, `b` is `b2` and `b1` is `b1_2`."""
    return f"{name}_{segment}" if name[-1].isdigit() else f"{name}{segment}"


@lru_cache(maxsize=32)  # A search builds one curve thousands of times, with other points.
def _segment_parameters(
    curve: Curve, points: int, switching: tuple[int, ...]
) -> tuple[Parameter, ...]:
    """Return the parameters of `curve` with so many change points."""

    def in_segment(segment: int) -> list[Parameter]:
        names = {curve.names[i]: segment_name(curve.names[i], segment) for i in switching}
        return [parameter.renamed(names) for parameter in curve.parameters]

    parameters = in_segment(1)
    for segment in range(2, points + 2):
        parameters += [in_segment(segment)[index] for index in switching]
        if has_factor(curve, switching):
            parameters.append(Parameter(f"r{segment}", from_zero()))
    return tuple(parameters)


class _Segments:
    """The formulas of a curve with change points. `values` are those of the whole curve."""

    def __init__(self, curve: Curve, points: tuple[Any, ...], switching: tuple[int, ...]) -> None:
        self.curve, self.points, self.switching = curve, points, switching
        self.has_factor = has_factor(curve, switching)
        self.block_size = len(switching) + self.has_factor

    def log_survival(self, t: Floats, *values: Any) -> Floats:
        return self._joined(self.curve.log_remaining, t, values)

    def growth(self, t: Floats, *values: Any) -> Floats:
        return self._joined(self.curve.shape, t, values)

    def log_density(self, t: Floats, *values: Any) -> Floats:
        factor, own = self._in_force(t, values)
        alone = self.curve.log_remaining(t, *own)
        joined = factor * alone + self._offset(self.curve.log_remaining, t, values)
        return np.log(factor) + self.curve.log_slope(t, *own) - alone + joined

    def log_growth_slope(self, t: Floats, *values: Any) -> Floats:
        factor, own = self._in_force(t, values)
        return np.log(factor) + self.curve.log_slope(t, *own)

    def _joined(self, function: Formula, t: Floats, values: tuple[Any, ...]) -> Floats:
        """Return `function` of the plain curve, segment by segment, with no jump at any point."""
        t = np.maximum(t, 0)
        factor, own = self._in_force(t, values)
        return factor * function(t, *own) + self._offset(function, t, values)

    def _offset(self, function: Formula, t: Floats, values: tuple[Any, ...]) -> Floats:
        """Return what to add so that each segment starts where the one before it ended."""
        offsets: list[Any] = [0.0]
        for point, blocks in zip(self.points, pairwise(self._blocks(values)), strict=True):
            before, after = (
                factor * function(point, *own)
                for factor, own in (self._arguments(block, values) for block in blocks)
            )
            offsets.append(offsets[-1] + before - after)
        return self._by_segment(t, offsets)

    def _in_force(self, t: Floats, values: tuple[Any, ...]) -> tuple[Any, list[Any]]:
        """Return the `_arguments` of the segment that holds each `t`."""
        block = [self._by_segment(t, each) for each in zip(*self._blocks(values), strict=True)]
        return self._arguments(block, values)

    def _blocks(self, values: tuple[Any, ...]) -> list[Sequence[Any]]:
        """Return each segment's own values: its switching parameters, and then any factor."""
        first = [values[index] for index in self.switching] + [1.0] * self.has_factor
        starts = range(len(self.curve.parameters), len(values), self.block_size)
        return [first, *(values[start : start + self.block_size] for start in starts)]

    def _arguments(self, block: Sequence[Any], values: tuple[Any, ...]) -> tuple[Any, list[Any]]:
        """Return a segment's factor, and the plain curve's values within it."""
        own = list(values[: len(self.curve.parameters)])
        for index, value in zip(self.switching, block, strict=False):
            own[index] = value
        return block[-1] if self.has_factor else 1.0, own

    def _by_segment(self, t: Floats, choices: Sequence[Any]) -> Floats:
        """Return, for each `t`, the entry of `choices` that belongs to its segment."""
        chosen = choices[0]
        for point, choice in zip(self.points, choices[1:], strict=True):
            chosen = np.where(t > point, choice, chosen)
        return chosen
