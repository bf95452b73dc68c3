"""The failures that covering the rest of the product would find."""

import math
from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import FailureData
from srgm_core.diagnostics import fits_on, rank_fits
from srgm_core.estimation import Fit
from srgm_core.forecasting.build import forecast
from srgm_core.models import ObservedClock, coverage_clock

# A curve is plausible if its QAIC is within this of the best, a usual rule of thumb.
_PLAUSIBLE_QAIC_GAP = 4.0
# With fewer gains in coverage than this, nothing shows how the curve bends.
_FEWEST_GAINS = 5


@dataclass(frozen=True)
class Uncovered:
    """The failures expected between the present coverage and full coverage."""

    fit: Fit
    """The best curve on the coverage clock."""
    likely: float
    """That curve's median. It and the range are NaN if there is too little data."""
    low: float
    high: float
    """From the lowest 5% point to the highest 95% point of the plausible curves."""


def uncovered_failures(data: FailureData) -> Uncovered:
    """Forecast the failures that full coverage would find.

    Curves that agree on the covered part disagree on the rest, so the range spans them all.
    """
    ranked = rank_fits(fits_on(data, "coverage"))
    least = min(entry.qaic for entry in ranked if entry.weight)
    plausible = [
        each.fit for each in ranked if each.weight and each.qaic <= least + _PLAUSIBLE_QAIC_GAP
    ]
    seen = coverage_clock(data)
    if (
        data.coverage is None
        or len(set(np.maximum.accumulate(data.coverage)) - {0}) < _FEWEST_GAINS
    ):
        return Uncovered(plausible[0], math.nan, math.nan, math.nan)
    # Any steady pace would do. This one reaches full coverage when the test is twice as old.
    steady = ObservedClock(seen.key, seen.times, seen.readings, (1 - seen.readings[-1]) / data.end)
    lows, middles, highs = zip(
        *(
            forecast(data, model=replace(fit, clock=steady)).quantile(
                [0.05, 0.5, 0.95], 2 * data.end
            )
            for fit in plausible
        ),
        strict=True,
    )
    return Uncovered(plausible[0], float(middles[0]), float(min(lows)), float(max(highs)))
