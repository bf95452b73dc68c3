"""One forecast, split by severity or by component. In every draw the parts add up to the whole."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from types import MappingProxyType

import numpy as np

from srgm_core.data import FailureData, Floats, InputError
from srgm_core.forecasting.history import History
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.shares import labelled_counts, shares_of


def forecast_by(forecast: Forecast, grouping: str) -> Mapping[str, Forecast]:
    """A forecast for each label of a grouping, such as "severity" or "component".

    Failures with no label come under "Unlabelled". Each part keeps the trend of the whole, and
    failure times become counts.
    """
    if not isinstance(forecast, Forecast):
        raise InputError("Only a forecast can be split. Pass `forecast(data)`.")
    return _split(forecast, grouping)


def data_by(data: FailureData, grouping: str) -> dict[str, FailureData]:
    """Each label's counts as data of its own."""
    counted = data.as_counts()
    return {
        label: replace(counted, failures=column, fixed=None, groups=MappingProxyType({}))
        for label, column in labelled_counts(counted, grouping).items()
    }


@lru_cache(maxsize=2)
def _split(whole: Forecast, grouping: str) -> Mapping[str, Forecast]:
    shares = shares_of(whole.data, grouping)
    middles = (whole._testing[1:] + whole._testing[:-1]) / 2 / History.of(whole.data).length
    coming = shares.ahead(middles, whole._failures.shape[1])

    def part(data: FailureData, share: Floats) -> Forecast:
        thinned = whole._with_draws(
            lambda draws: np.pad(np.cumsum(np.diff(draws, axis=0) * share, 0), ((1, 0), (0, 0)))
        )
        # A small part inherits little of the whole's bursts, and keeps those of its own label.
        now = float(share[0].mean())
        dispersion = now * whole.dispersion + (1 - now) * shares.dispersion
        return replace(thinned, data=data, dispersion=dispersion)

    each = zip(data_by(whole.data, grouping).items(), coming, strict=True)
    return MappingProxyType({label: part(data, share) for (label, data), share in each})
