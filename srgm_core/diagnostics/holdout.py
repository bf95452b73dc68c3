"""Hold-out validation: fit without the last rows, and score the prediction of those rows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from srgm_core.data import FailureData, InputError, number
from srgm_core.diagnostics.replay import FEWEST_ROWS
from srgm_core.estimation import Fit, fit_all
from srgm_core.models import Clock, Curve, clock_to_fit_on

# SFRAT's default: fit to the first 90% of the rows.
_HELD_OUT_SHARE = 0.1


@dataclass(frozen=True, kw_only=True)
class HoldoutError:
    """How one curve predicted the last rows without seeing them. Build it with `holdout_errors`.

    Attributes
    ----------
    rows : int
        How many last rows were held out.
    found : int
        The failures found in those rows.
    predicted : float
        The failures that the curve expected in them. NaN if it could not be fitted.
    psse : float
        The predictive sum of squared errors: of the running total, over the held-out rows.
    """

    rows: int
    found: int
    predicted: float
    psse: float

    @property
    def rmse(self) -> float:
        """The root of the mean squared error of the running total, in failures."""
        return math.sqrt(self.psse / self.rows)


def holdout_errors(
    data: FailureData,
    models: Iterable[str | Curve] | None = None,
    *,
    method: str = "mle",
    clock: str | Clock = "time",
    share: float = _HELD_OUT_SHARE,
) -> dict[str, HoldoutError]:
    """Fit each model without the last rows of the data, and score how it predicts them.

    Parameters
    ----------
    data
        Counts or failure times.
    models, method, clock
        As for `fit_all`. The effort or coverage of the held-out rows is taken as known.
    share
        The share of the rows to hold out, between 0 and 1. It is rounded up to whole rows.

    Returns
    -------
    dict of str to HoldoutError
        By model key. Empty if fewer than three rows, or no failures, would be left to fit.

    Raises
    ------
    InputError
        If `share` is not between 0 and 1, or for any reason that `fit_all` does.

    Examples
    --------
    >>> data = FailureData.from_counts([10, 10, 10, 10, 10, 10, 10, 10, 10, 4])
    >>> error = holdout_errors(data, ["constant"])["constant"]
    >>> error.rows, error.found, round(error.predicted), round(error.psse)
    (1, 4, 10, 36)
    """
    clock = clock_to_fit_on(data, clock)
    if not 0 < number(share, "share") < 1:
        raise InputError(f"`share` is {share:g}. Give a share between 0 and 1, such as 0.1.")
    kept = len(data) - math.ceil(round(share * len(data), 9))
    if kept < FEWEST_ROWS:
        return {}
    # Failures at the same time as the last kept one are kept with it.
    known = data.until(data.time[kept - 1])
    if len(known) == len(data) or not known.total:
        return {}
    fits = fit_all(known, models, method=method, clock=clock)
    return {fit.model: _error_of(fit, data) for fit in fits}


@np.errstate(all="ignore")
def _error_of(fit: Fit, data: FailureData) -> HoldoutError:
    kept = len(fit.data)
    totals = fit.mean(data.time[kept - 1 :]) * (math.nan if fit.status == "failed" else 1)
    return HoldoutError(
        rows=len(data) - kept,
        found=data.total - fit.data.total,
        predicted=float(totals[-1] - totals[0]),
        psse=float(((totals[1:] - data.cumulative[kept:]) ** 2).sum()),
    )
