"""Effort curves, and the comparison of growth curves on effort with those on calendar time."""

from dashboard.cache import cached
from srgm_core import EffortFit, FailureData
from srgm_core.diagnostics import RankedFit, rank_clocks, rank_effort_curves
from srgm_core.models import Clock

ChangeTimes = tuple[float, ...] | None
"""The effort curves' change points. None asks for the best single one."""


@cached
def effort_fits(data: FailureData, points: ChangeTimes) -> dict[str, EffortFit]:
    """Return every effort curve, best first, by a key that also says how it changes."""
    return {_key(fit): fit for fit in rank_effort_curves(data, points)}


def _key(fit: EffortFit) -> str:
    """Return the curve's name in the address, such as "weibull-changed"."""
    if not fit.change_points:
        return fit.model
    return fit.model + ("-reshaped" if fit.switch == "all" else "-changed")


@cached
def clocks_compared(
    data: FailureData, model: str | None, effort_curve: str, points: ChangeTimes
) -> tuple[RankedFit, ...]:
    """Rank a fit on each clock that can explain the data.

    With no `model`, each clock has its own best, so that the choice of model favours none.
    """
    clocks: list[str | Clock] = ["time", "effort", effort_fits(data, points)[effort_curve].clock]
    return rank_clocks(data, clocks, model)
