"""The forecast that the product stands on."""

from collections.abc import Sequence

import numpy as np

from srgm_core.data import FailureData
from srgm_core.forecasting.drift import drifting_rates
from srgm_core.forecasting.history import History
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.trend import trend_of

_DRAWS = 1000
# Further testing, as a multiple of the testing so far: fine at first, and coarser far out.
_AHEAD = 0.1 * np.expm1(np.linspace(0, np.log(2001), 128))


def forecast(data: FailureData, earlier: Sequence[FailureData] = ()) -> Forecast:
    """The failures still to come. `earlier` holds the data of earlier releases."""
    history = History.of(data)
    middles = (_AHEAD[1:] + _AHEAD[:-1]) / 2
    rates = np.exp(drifting_rates(history, middles, _DRAWS, np.random.default_rng(0)))
    failures = np.cumsum(rates * np.diff(_AHEAD)[:, None], axis=0)
    return Forecast(
        data=data,
        trend=trend_of(history),
        dispersion=history.dispersion**0.8,
        _testing=_AHEAD * history.length,
        _failures=np.pad(failures, ((1, 0), (0, 0))).astype(np.float32),
        _field_pace=max(1.0, history.usual_pace),
    )
