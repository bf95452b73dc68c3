"""`change_debugging`, which adjusts a forecast for fixes that will work better or worse."""

import numpy as np
from numpy.typing import NDArray

from srgm_core.data import Floats, check_kind
from srgm_core.forecasting.result import Forecast
from srgm_core.models import Debugging

# With less than this share of its failures left, a draw has too few digits to give its hazard.
_LEAST_SHARE_LEFT = 1e-4


def change_debugging(forecast: Forecast, *, past: Debugging, future: Debugging) -> Forecast:
    """Change a forecast for fixes that will work better or worse than they have.

    The counts already hold the failures that poor fixes caused, and so does the forecast. Only a
    change moves it: with r the ratio of the two efficiencies, the share S of a draw's failures
    that is still to come turns into Sʳ, and their number is divided by r. Where defects are not
    expected to slow, better fixes earn no credit.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    past
        How well fixes have worked so far.
    future
        How well they will work from now on.

    Returns
    -------
    Forecast

    Raises
    ------
    InputError
        If an argument is of the wrong kind.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> usual = srgm.forecast(srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9]))
    >>> rushed = change_debugging(usual, past=Debugging(p=0.95), future=Debugging(p=0.6))
    >>> bool(rushed.quantile(0.5, 30) > usual.quantile(0.5, 30))
    True
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_kind(past, Debugging, "past", "Debugging(p=0.9, alpha=0.05)")
    check_kind(future, Debugging, "future", "Debugging(p=0.9, alpha=0.05)")
    ratio = future.efficiency / past.efficiency
    if np.isclose(ratio, 1, rtol=1e-9) or (ratio > 1 and not forecast.expects_growth):
        return forecast

    def changed(draws: NDArray[np.floating]) -> NDArray[np.floating]:
        hazard = _cumulative_hazard(forecast._testing, draws)
        return (-draws[-1] / ratio * np.expm1(-ratio * hazard)).astype(draws.dtype)

    return forecast._with_draws(changed)


def _cumulative_hazard(testing: Floats, draws: NDArray[np.floating]) -> Floats:
    """Return −log S for each draw. Once a draw has no failures left, its last hazard goes on."""
    left = 1 - draws.astype(float) / np.maximum(draws[-1], 1e-30)
    steps = np.diff(testing)[:, None]
    rates = -np.diff(np.log(np.maximum(left, _LEAST_SHARE_LEFT / 1e3)), axis=0) / steps
    known = np.maximum((left[1:] > _LEAST_SHARE_LEFT).sum(axis=0), 1)
    rows = np.minimum(np.arange(len(steps))[:, None], known - 1)
    return np.pad(np.cumsum(np.take_along_axis(rates, rows, 0) * steps, axis=0), ((1, 0), (0, 0)))
