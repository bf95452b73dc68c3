"""Compare the measures of testing that a curve can run on: time, effort and coverage."""

from contextlib import suppress

from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics.ranking import RankedFit, rank_by_qaic
from srgm_core.estimation import Fit, fit_all
from srgm_core.models import CLOCK_KEYS

# One curve of each common shape, which keeps the comparison quick.
_CURVES = ("constant", "goel-okumoto", "delayed-s", "inflection-s", "weibull")


def fits_on(data: FailureData, clock: str) -> tuple[Fit, ...]:
    """Fit a few curves of different kinds on one clock, and return the best first."""
    return fit_all(data, (*_CURVES, "malaiya") if clock == "coverage" else _CURVES, clock=clock)


def rank_clocks(data: FailureData) -> tuple[RankedFit, ...]:
    """Rank the best curve on each clock that the data can run on."""
    best = []
    for clock in CLOCK_KEYS:
        with suppress(InputError):
            best.append(fits_on(data, clock)[0])
    return rank_by_qaic(best)
