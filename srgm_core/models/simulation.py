"""Simulate counts and failure times from any mean value function, with a seed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.models.curves.mean_value import MeanValue

Seed = int | np.random.Generator


def draw_counts(expected: ArrayLike, *, seed: Seed, dispersion: float = 1.0) -> Ints:
    """Draw a count for each `expected` value, with a variance of `dispersion` times its mean.

    They are Poisson at a dispersion of 1, and negative binomial above it.
    """
    random, means = np.random.default_rng(seed), np.maximum(expected, 0.0)
    if dispersion > 1:
        means = random.gamma(means / (dispersion - 1), dispersion - 1)
    return random.poisson(means)


def simulate_counts(
    mean: Callable[[Floats], Floats], time: ArrayLike, *, seed: Seed, dispersion: float = 1.0
) -> FailureData:
    """Draw counts in intervals that end at `time`. `mean` is that of a `Fit` or a `MeanValue`."""
    expected = np.diff(mean(np.asarray(time, dtype=float)), prepend=0)
    return FailureData.from_counts(draw_counts(expected, seed=seed, dispersion=dispersion), time)


def simulate_times(
    model: MeanValue, end: float, *, seed: Seed, dispersion: float = 1.0
) -> FailureData:
    """Draw failure times up to `end`. Above a dispersion of 1 they come in simultaneous bursts."""
    random, expected = np.random.default_rng(seed), float(model.mean(end))
    # Burst sizes are geometric. This chance of a size of 1 gives the dispersion asked for.
    chance_of_one = 2 / (max(dispersion, 1) + 1)
    bursts = random.poisson(expected * chance_of_one)
    times = np.minimum(model.reading_at(np.sort(random.uniform(0, expected, bursts))), end)
    return FailureData.from_failure_times(
        np.repeat(times, random.geometric(chance_of_one, bursts)), end
    )
