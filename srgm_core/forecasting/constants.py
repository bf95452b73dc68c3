"""The forecast's tuned constants. `python -m benchmarks.forecast_constants` chooses them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Lengths are shares of the testing so far, and the rest are on the scale of the log rate."""

    volatility: float = 1.6
    """How far the rate is taken to have wandered over the test."""
    decay: float = 1.2
    """How far it is taken to have fallen."""
    half_life: float = 0.18
    """How soon a count loses half its say in the choice of curve."""
    halfway: float = 0.6
    """The usual time by which half of all faults are found."""
    drop: float = 0.25
    """How far the coming rate usually lies below the estimate of the present one."""
    surprise: float = 0.3
    """The spread of a lasting shift that starts now."""
    wander: float = 0.7
    """The spread that the rate's further wandering builds up to."""
