"""Compare the testing-domain models with an ordinary curve."""

from srgm_core.diagnostics.ranking import RankedFit, rank_by_qaic
from srgm_core.estimation import Fit, fit_all, mean_value_of
from srgm_core.models import DOMAIN_CURVES

# A model with fewer rows than this for each parameter is not tried. A judgement.
_ROWS_PER_PARAMETER = 3
# A parameter is well determined if the ends of its interval are within this factor. A judgement.
_WIDEST_RATIO = 10


def rank_domain_models(rival: Fit) -> tuple[RankedFit, ...]:
    """Rank the curve of `rival` and the testing-domain models, by likelihood on its data and clock.

    Models that have too many parameters for the data are left out.
    """
    most_parameters = len(rival.data) / _ROWS_PER_PARAMETER
    keys = [curve.key for curve in DOMAIN_CURVES if len(curve.names) + 1 <= most_parameters]
    return rank_by_qaic(fit_all(rival.data, [rival.model, *keys], clock=rival.clock))


def well_determined_parameters(fit: Fit) -> list[str]:
    """Return the names of the curve's parameters, other than `a`, whose 90% interval is narrow."""
    intervals = {name: fit.interval(name) for name in mean_value_of(fit).curve.names}
    return [name for name, (low, high) in intervals.items() if 0 < high < _WIDEST_RATIO * low]
