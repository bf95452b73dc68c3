"""Rank every effort curve, with and without a change point."""

from collections.abc import Sequence

from srgm_core.data import FailureData
from srgm_core.diagnostics.pooling import pooled
from srgm_core.estimation import EffortFit, fit_effort

# Effort curves are slow to fit, so more rows than a year of days are pooled.
_MOST_ROWS = 366
# One curve beats another only if its MSE is below this share of the other's,
_CLEARLY_LOWER = 0.999
# and lower by more than this, which is rounding error.
_ROUNDING = 1e-9


def rank_effort_curves(data: FailureData, change_points: Sequence[float] | None) -> list[EffortFit]:
    """Return the fits of `fit_effort` and a Weibull curve whose shape changes too, best first.

    With `change_points` of None, each curve that can change gets its best single point.
    """
    data = pooled(data, _MOST_ROWS)
    fits = list(fit_effort(data, change_points=change_points))
    for fit in fit_effort(data, ["weibull"], change_points=change_points, switch="all"):
        if fit.change_points:
            as_good = sum(fit.mse >= _CLEARLY_LOWER * other.mse - _ROUNDING for other in fits)
            fits.insert(as_good, fit)
    return fits
