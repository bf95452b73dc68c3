"""Fixed, evenly spread random numbers, so that a forecast moves only when its data does."""

import numpy as np

from srgm_core.data import Floats

DRAWS = 1000
"""The number of futures in a forecast. It puts a chance of 90% within about half a point."""


def stratified(count: int = DRAWS) -> Floats:
    """Return the middles of `count` equal parts of the range from 0 to 1, in order."""
    return (np.arange(count) + 0.5) / count


def lattice(prime: int, count: int = DRAWS) -> Floats:
    """Return `stratified` in an order that is unrelated to its own and to any other prime's."""
    return stratified(count)[np.argsort(np.argsort(np.arange(count) * np.sqrt(prime) % 1))]


def representative_draws(values: Floats, count: int) -> Floats:
    """Return at most `count` of `values` along the last axis, at evenly spaced ranks."""
    draws = values.shape[-1]
    count = min(count, draws)
    return np.sort(values)[..., ((np.arange(count) + 0.5) * draws / count).astype(int)]
