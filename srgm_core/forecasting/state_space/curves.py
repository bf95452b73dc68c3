"""The growth curves that the forecast's drift may follow: several shapes at many speeds."""

from functools import cache

import numpy as np

from srgm_core.data import Floats
from srgm_core.models import MeanValue, curve_for

# The rate falls from the start in the first and the fourth, and has a hump in the others. The two
# log-logistic curves have long tails.
_SHAPES: tuple[tuple[str, dict[str, float]], ...] = (
    ("goel-okumoto", {}),
    ("delayed-s", {}),
    ("rayleigh", {}),
    ("log-logistic", {"k": 1}),
    ("log-logistic", {"k": 2}),
)
_HALFWAY_GRID = np.geomspace(0.02, 12, 32)
HALFWAYS = np.tile(_HALFWAY_GRID, len(_SHAPES))
"""For each curve, when half of all faults are found, as a multiple of the testing so far."""
SHAPE_COUNT = len(_SHAPES)
# Keeps the log of a curve's share finite once it has no faults left.
_LEAST_SHARE = 1e-18
# A heavy tail lets the counts overrule the prior when a test is far longer than usual.
_DEGREES_OF_FREEDOM = 4


def shares_between(edges: Floats) -> Floats:
    """Return each curve's share of its faults between neighbouring edges, along a new last axis.

    `edges` rise along their first axis, and are multiples of the testing so far.
    """
    remaining = [
        shape.curve.log_remaining(edges[..., None] * halfway / _HALFWAY_GRID, *shape.values)
        for shape, halfway in _unit_shapes()
    ]
    return np.maximum(-np.diff(np.exp(np.concatenate(remaining, axis=-1)), axis=0), _LEAST_SHARE)


def halfway_prior(halfway: float, spread: float) -> Floats:
    """Return a weight for each curve: Student's t on the log of its halfway time, summing to 1."""
    distances = np.log(HALFWAYS / halfway) / spread
    weights = (1 + distances**2 / _DEGREES_OF_FREEDOM) ** (-(_DEGREES_OF_FREEDOM + 1) / 2)
    return weights / weights.sum()


@cache
def _unit_shapes() -> list[tuple[MeanValue, float]]:
    """Return each shape with a rate of 1, and the time at which it has found half its faults."""
    shapes = [MeanValue.of(curve_for(key), {"a": 1, "b": 1} | held) for key, held in _SHAPES]
    return [(shape, float(shape.reading_at(0.5))) for shape in shapes]
