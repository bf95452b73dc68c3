"""The trend test: whether failures are slowing, judged without fitting a growth curve.

It is the Laplace test, scaled by the counts' dispersion, on the whole test and on its later
stretches. Every page, command and forecast takes its trend from here.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from srgm_core.data import FailureData, Floats, check_data, frozen
from srgm_core.diagnostics.exposure import BinnedCounts, records_effort, testing_in
from srgm_core.diagnostics.neighbour_dispersion import local_dispersion
from srgm_core.diagnostics.silence import sudden_silence
from srgm_core.models import Clock, clock_for

Direction = Literal["slowing", "steady", "rising", "unknown"]

# Two counts cannot tell a trend from a burst.
FEWEST_PERIODS = 3
# Many tests start slowly, so a fall may show only in these last shares of the testing.
_LATER_STRETCHES = (0.75, 0.5, 0.33)
# The one-sided level of the whole test. With the next, it calls a constant bursty rate "slowing"
# about 5% of the time: see `python -m benchmarks accuracy.trend`.
_WHOLE_TEST_LEVEL = 0.02
# The one-sided level of each later stretch.
_LATER_STRETCH_LEVEL = 0.007
# The one-sided 5% point of the normal distribution.
_CLASSICAL_THRESHOLD = 1.645


@dataclass(frozen=True, eq=False)
class Trend:
    """The result of `trend`. A negative Laplace factor means that failures are slowing.

    Attributes
    ----------
    laplace : float
        The classical Laplace factor of the whole test. It is standard normal under a constant
        Poisson rate.
    dispersion : float
        The variance of a count over its mean, at least 1, from neighbouring counts.
    running_laplace : numpy.ndarray
        The classical factor as it stood at each row of the data.
    running_mean : numpy.ndarray
        At each row, the failures so far for each unit of the clock. For failure times, the mean
        gap so far.
    direction : {"slowing", "steady", "rising", "unknown"}
        The test's conclusion. "steady" means no clear trend. "unknown" means no failures, or
        fewer than three intervals of testing.
    threshold : float
        How far from 0 the whole test's factor must be to show a trend, given the dispersion.
    evidence_of_slowing : float
        The clearest fall in any stretch that was tested, in standard deviations.
    """

    laplace: float
    dispersion: float
    running_laplace: Floats
    running_mean: Floats
    direction: Direction = "unknown"
    threshold: float = math.nan
    evidence_of_slowing: float = math.nan

    def __post_init__(self) -> None:
        # A program may build one from the first four fields. The classical test gives the rest.
        if math.isnan(self.threshold):
            fall = -self.laplace / self.dispersion**0.5
            direction = "slowing" if fall > 0 else "rising"
            self.__dict__.update(
                direction=direction if abs(fall) > _CLASSICAL_THRESHOLD else "steady",
                threshold=_CLASSICAL_THRESHOLD * self.dispersion**0.5,
                evidence_of_slowing=fall,
            )


def trend(data: FailureData, *, clock: str | Clock | None = None) -> Trend:
    """Test whether failures are slowing, steady or rising.

    The test allows for bursts. It looks at the whole test and at its last three quarters, half
    and third. A rise in the last half outranks an earlier fall. With no effort recorded, last
    intervals that fell silent abruptly are left out, because testing may have paused in them.

    Parameters
    ----------
    data
        Counts in intervals of any length, or failure times.
    clock
        What testing is measured by: "time", "effort", "coverage" or a fit's `clock`. By default,
        `direction` is for each unit of effort where that is recorded, as in `Forecast.trend`,
        and the classical factors and the running mean are by time.

    Returns
    -------
    Trend

    Raises
    ------
    InputError
        If `data` is not `FailureData`, or does not record what the named clock needs.

    Examples
    --------
    >>> trend(FailureData.from_counts([1, 4, 12, 25, 30, 26, 15, 8, 3, 2])).direction
    'slowing'
    >>> trend(FailureData.from_counts([12, 9, 14, 10, 11, 13, 0, 0])).direction
    'steady'
    """
    check_data(data)
    measure = clock_for(data, "time" if clock is None else clock)
    bins = _tested_bins(data, None if clock is None else measure)
    dispersion, freedom = local_dispersion(bins)
    whole, *later = (_laplace_of_last(bins, share) for share in (1, *_LATER_STRETCHES))
    threshold, later_threshold = (
        float(stdtrit(freedom, 1 - level)) * dispersion**0.5
        for level in (_WHOLE_TEST_LEVEL, _LATER_STRETCH_LEVEL)
    )
    direction: Direction
    if len(bins.counts) < FEWEST_PERIODS or not data.total:
        direction = "unknown"
    elif _laplace_of_last(bins, 0.5) > threshold:
        direction = "rising"
    elif whole < -threshold or min(later) < -later_threshold:
        direction = "slowing"
    else:
        direction = "rising" if whole > threshold else "steady"
    laplace, running_laplace, running_mean = _classical_statistics(data, measure)
    return Trend(
        laplace=laplace,
        dispersion=dispersion,
        running_laplace=frozen(running_laplace),
        running_mean=frozen(running_mean),
        direction=direction,
        threshold=threshold,
        evidence_of_slowing=-min(whole, *later) / dispersion**0.5,
    )


def _tested_bins(data: FailureData, clock: Clock | None) -> BinnedCounts:
    """Bin the counts by the clock, or by any recorded effort, leaving out a sudden silence."""
    counted = data.as_counts()
    if clock is None:
        exposure = testing_in(counted)
    else:
        exposure = np.diff(clock.reading(counted.time), prepend=0)
    if not records_effort(data) and (clock is None or clock.key == "time"):
        exposure[len(counted) - sudden_silence(data) :] = 0
    return BinnedCounts.of(counted.failures, exposure if exposure.any() else counted.widths)


def _laplace_of_last(bins: BinnedCounts, share: float) -> float:
    """Return the Laplace factor of the last `share` of the testing, or 0 on too few bins."""
    rows = int(np.sum(1 - bins.middles < share + 1e-9))
    if rows < FEWEST_PERIODS:
        return 0.0
    return float(_laplace_of_counts(np.cumsum(bins.widths[-rows:]), bins.counts[-rows:])[-1])


def _classical_statistics(data: FailureData, clock: Clock) -> tuple[float, Floats, Floats]:
    """Return the whole test's Laplace factor, and the factor and the running mean at each row."""
    readings, span = clock.reading(data.time), float(clock.reading(data.end))
    if data.kind == "counts":
        running = _laplace_of_counts(readings, data.failures)
        return float(running[-1]), running, _ratio(data.cumulative, readings)
    before = np.arange(len(data))
    running = _laplace_of_times(np.cumsum(readings) - readings, before, readings)
    # If the test stopped at a failure, that failure's place in it carries no information.
    placed = readings[:-1] if readings[-1] == span else readings
    whole = _laplace_of_times(placed.sum(), len(placed), span)
    return float(whole), running, readings / (before + 1)


def _laplace_of_counts(ends: Floats, counts: np.ndarray) -> Floats:
    """Return the score statistic for a log-linear rate against a constant one, at each end."""
    widths = np.diff(ends, prepend=0)
    middles, found = ends - widths / 2, np.cumsum(counts)
    variance = _ratio(np.maximum(ends**3 - np.cumsum(widths**3), 0), 12 * ends)
    return _ratio(np.cumsum(counts * middles) - found * ends / 2, np.sqrt(found * variance))


def _laplace_of_times(summed: Floats, count: np.ndarray | int, span: Floats | float) -> Floats:
    """Return the Laplace factor of `count` failure times within `span` that add up to `summed`."""
    return _ratio(summed - count * span / 2, span * np.sqrt(count / 12))


def _ratio(top: np.ndarray, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(np.shape(bottom)), where=bottom > 0)
