"""One model's mean time between failures (MTBF), over the test and at its end."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dashboard.analysis.models.fits import FitSetup, Interval, fit_of
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.cache import cached
from srgm_core import InputError

# Each point's bounds need a search, so there are fewer than a curve usually has.
_POINTS = 60


@dataclass(frozen=True, eq=False)
class Mtbf:
    """The MTBF in the data's unit, with 90% bounds. Each band ends at the end of the data."""

    instantaneous: Band
    cumulative: Band
    crow_bounds: Interval | None
    """Crow's exact bounds on the last instantaneous value. Only Duane on failure times has them."""


@cached
def mtbf(setup: FitSetup, model: str) -> Mtbf:
    """Return the MTBF of one model in the ranking."""
    fit, data = fit_of(setup, model), setup.data
    times = np.linspace(0, data.end, _POINTS + 1)[1:]
    if data.kind == "counts" and len(data) <= _POINTS:
        times = data.time

    def band(cumulative: bool) -> Band:
        low, high = fit.mtbf_band(times, cumulative=cumulative)
        return Band(times, low, fit.mtbf(times, cumulative=cumulative), high)

    crow_bounds = None
    with suppress(InputError):
        crow_bounds = fit.crow_bounds()
    return Mtbf(band(cumulative=False), band(cumulative=True), crow_bounds)
