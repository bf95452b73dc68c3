"""Fits on other measures of testing, with imperfect fixes, or across a change of environment."""

from contextlib import suppress
from dataclasses import dataclass

import srgm_core as srgm
from dashboard.analysis.models.fits import FitSetup, Interval, fixed_stock_fits, ranking
from dashboard.cache import cached
from srgm_core import Debugging, FailureData, Fit, InputError
from srgm_core.diagnostics import (
    RankedFit,
    rank_clocks,
    rank_domain_models,
    well_determined_parameters,
)
from srgm_core.forecasting import Uncovered, uncovered_failures

# Enough to show whether the leading curves agree. A judgement.
_CURVES_WITH_FIXES = 4


@dataclass(frozen=True)
class FitWithRange:
    """A fit, and the 90% range of the one parameter that is asked about."""

    fit: Fit
    range: Interval


@cached
def ranked_clocks(data: FailureData) -> tuple[RankedFit, ...]:
    """Return the best curve on each clock, ranked."""
    return rank_clocks(data)


@cached
def weight_of_time(data: FailureData, clock: str) -> Interval:
    """Return the 90% interval of `v`, time's weight in a clock that combines two measures."""
    return next(each.fit for each in ranked_clocks(data) if each.fit.clock.key == clock).interval(
        "v"
    )


@cached
def uncovered(data: FailureData) -> Uncovered | None:
    """Return the failures in the uncovered code, or None if coverage cannot be the clock."""
    with suppress(InputError):
        return uncovered_failures(data)
    return None


@cached
def domain_models(setup: FitSetup) -> tuple[RankedFit, ...]:
    """Rank the testing-domain models together with the best curve of the catalogue."""
    return rank_domain_models(ranking(setup)[0].fit)


@cached
def determined_parameters(setup: FitSetup) -> dict[str, list[str]]:
    """Return, for each leading model of `domain_models`, the parameters whose range is narrow."""
    leading = (each.fit for each in domain_models(setup) if each.grade in ("best", "close"))
    return {fit.model: well_determined_parameters(fit) for fit in leading}


@cached
def with_fixes(
    setup: FitSetup, debugging: Debugging, points: tuple[float, ...]
) -> list[FitWithRange]:
    """Refit the leading finite curves with imperfect fixes, each with the interval of `a`."""
    options = {"method": setup.method, "clock": setup.clock, "change_points": points}
    fits = (
        srgm.fit(setup.data, plain.model, debugging=debugging, **options)
        for plain in fixed_stock_fits(setup)[:_CURVES_WITH_FIXES]
    )
    return [FitWithRange(fit, fit.interval("a")) for fit in fits]


@cached
def environment(setup: FitSetup, model: str, point: float) -> tuple[FitWithRange, Interval]:
    """Fit a change of environment. Return it with its factor's range, and its decay's range."""
    fit = srgm.fit(setup.data, model, clock=setup.clock, change_points=[point], environment=True)
    return FitWithRange(fit, fit.interval("B")), fit.interval("delta")
