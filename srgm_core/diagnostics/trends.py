"""Whether failures are slowing, judged without committing to any growth curve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from srgm_core.data import FailureData, Floats, frozen
from srgm_core.estimation import fit_all
from srgm_core.models import Clock, clock_for

# One-sided 5%.
SIGNIFICANT = 1.645
# Between them these follow a rise, a fall, a hump or a long tail.
_SMOOTH_CURVES = ("normal", "log-normal")


@dataclass(frozen=True, eq=False)
class Trend:
    """Negative Laplace factors mean that failures are slowing. Build it with `trend`."""

    laplace: float
    """The classical factor: standard normal under a constant Poisson rate."""
    dispersion: float
    running_laplace: Floats
    """The factor as it stood at each row of the data."""
    running_mean: Floats
    """At each row, the failures so far for each unit of the clock, or for failure times the
    mean gap so far."""

    @property
    def threshold(self) -> float:
        """How far from 0 a factor must be to show a trend, given the data's burstiness."""
        return SIGNIFICANT * self.dispersion**0.5

    @property
    def direction(self) -> Literal["slowing", "steady", "rising"]:
        """Over the whole test: a slow start can hide a recent fall."""
        if abs(self.laplace) <= self.threshold:
            return "steady"
        return "slowing" if self.laplace < 0 else "rising"


def trend(data: FailureData, *, clock: str | Clock = "time") -> Trend:
    """The Laplace test and the running mean, on counts in any intervals or on failure times."""
    clock = clock_for(data, clock)
    readings, span = clock.reading(data.time), float(clock.reading(data.end))
    if data.kind == "counts":
        running = laplace_of_counts(readings, data.failures)
        whole, mean = running[-1], _ratio(data.cumulative, readings)
    else:
        before = np.arange(len(data))
        running = _laplace_of_times(np.cumsum(readings) - readings, before, readings)
        # A test that stops at a failure tells nothing by that failure's place in it.
        placed = readings[:-1] if readings[-1] == span else readings
        whole, mean = _laplace_of_times(placed.sum(), len(placed), span), readings / (before + 1)
    dispersion = fit_all(data, _SMOOTH_CURVES, clock=clock)[0].dispersion
    return Trend(float(whole), dispersion, frozen(running), frozen(mean))


def laplace_of_counts(ends: Floats, counts: np.ndarray) -> Floats:
    """The score test against a log-linear rate, at each interval's end."""
    widths = np.diff(ends, prepend=0)
    middles, found = ends - widths / 2, np.cumsum(counts)
    variance = _ratio(np.maximum(ends**3 - np.cumsum(widths**3), 0), 12 * ends)
    return _ratio(np.cumsum(counts * middles) - found * ends / 2, np.sqrt(found * variance))


def _laplace_of_times(summed: Floats, count: np.ndarray | int, span: Floats | float) -> Floats:
    return _ratio(summed - count * span / 2, span * np.sqrt(count / 12))


def _ratio(top: np.ndarray, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(np.shape(bottom)), where=bottom > 0)
