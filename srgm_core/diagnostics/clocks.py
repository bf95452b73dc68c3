"""Compare the measures of testing that a curve can run on: time, effort and coverage."""

from collections.abc import Iterable
from contextlib import suppress

from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics.ranking import RankedFit, rank_by_qaic
from srgm_core.estimation import Fit, fit_all
from srgm_core.models import CLOCK_KEYS, Clock

# One curve of each common shape, which keeps the comparison quick.
_CURVES = ("constant", "goel-okumoto", "delayed-s", "inflection-s", "weibull")


def fits_on(data: FailureData, clock: str | Clock) -> tuple[Fit, ...]:
    """Fit a few curves of different kinds on one clock, and return the best first."""
    return fit_all(data, (*_CURVES, "malaiya") if clock == "coverage" else _CURVES, clock=clock)


def rank_clocks(
    data: FailureData, clocks: Iterable[str | Clock] = CLOCK_KEYS, model: str | None = None
) -> tuple[RankedFit, ...]:
    """Rank a fit on each of `clocks` that the data can run on.

    The fit is of `model`, or by default the best of `fits_on` for that clock. Fits that fail are
    left out.
    """
    best = []
    for clock in clocks:
        with suppress(InputError):
            fits = fit_all(data, [model], clock=clock) if model else fits_on(data, clock)
            best.append(fits[0])
    return rank_by_qaic(best) if any(fit.status != "failed" for fit in best) else ()
