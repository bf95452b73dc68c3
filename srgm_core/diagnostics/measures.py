"""Which measure of testing explains the failures: time, effort, coverage, or two together."""

from collections.abc import Sequence
from contextlib import suppress

from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics.comparison import Standing, standings
from srgm_core.estimation import Fit, fit_all

_CLOCKS = ("time", "effort", "coverage", "time-and-effort", "time-and-coverage")
_CURVES = ("constant", "goel-okumoto", "delayed-s", "inflection-s", "weibull")


def fits_on(data: FailureData, clock: str) -> tuple[Fit, ...]:
    """A few curves of different kinds, best first."""
    return fit_all(data, _CURVES + ("malaiya",) * (clock == "coverage"), clock=clock)


def clock_standings(data: FailureData) -> tuple[Standing, ...]:
    """The best curve on each clock that the data can run on, best first."""
    best = []
    for clock in _CLOCKS:
        with suppress(InputError):
            best.append(fits_on(data, clock)[0])
    return by_qaic(best)


def by_qaic(fits: Sequence[Fit]) -> tuple[Standing, ...]:
    """Standings in which bursts cannot buy a further parameter the first place."""
    usable = [fit for fit in fits if fit.status != "failed"]
    dispersion = min(usable, key=lambda fit: fit.aic).dispersion
    return standings(sorted(usable, key=lambda fit: fit.parameter_count - fit.loglik / dispersion))
