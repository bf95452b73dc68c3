"""The constants that the backtest chooses: see `python -m benchmarks.forecast_constants`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Lengths are shares of the testing so far. Movements are on the scale of the log rate."""

    volatility: float = 2.0
    """How far the rate is taken to have wandered over the test."""
    half_life: float = 0.2
    """How soon a count loses half its say in the choice of curve."""
    halfway: float = 1.0
    """The usual time by which half of all faults are found."""
    drop: float = 0.3
    """How far the coming rate usually lies below the estimate of the present one."""
    surprise: float = 0.25
    """The spread of a lasting shift that starts now."""
    wander: float = 0.2
    """The spread that the rate's further wandering builds up to."""
