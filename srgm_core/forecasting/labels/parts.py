"""One forecast, split by severity or by component. In every draw the parts add up to the whole."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np

from srgm_core.data import FailureData, Floats, check_kind, frozen
from srgm_core.forecasting.labels.shares import (
    UNLABELLED,
    ShareConstants,
    labelled_counts,
    shares_of,
)
from srgm_core.forecasting.result import Forecast


@dataclass(frozen=True, eq=False, kw_only=True)
class PartForecast(Forecast):
    """The forecast of one severity or component. It is used like any other forecast."""

    _whole: FailureData = field(repr=False)
    """All the defects. A rare label learns its speed of fixing partly from them."""


def forecast_by(forecast: Forecast, grouping: str) -> Mapping[str, Forecast]:
    """Split a forecast into one for each severity, or for each component.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    grouping
        A key of the data's `groups`, such as "severity" or "component".

    Returns
    -------
    Mapping of str to Forecast
        By label. Defects with no label come under "Unlabelled". Each part keeps the `trend` of
        the whole, and its data holds counts even if the whole's holds failure times.

    Raises
    ------
    InputError
        If `forecast` is of the wrong kind, or its data has no such grouping.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> parts = srgm.forecast_by(srgm.forecast(srgm.sample("simulated")), "severity")
    >>> list(parts)
    ['Critical', 'Major', 'Minor']
    """
    check_kind(forecast, Forecast, "forecast", "forecast(data)")
    check_kind(grouping, str, "grouping", '"severity"')
    return split(forecast, grouping)


@lru_cache(maxsize=4)
def forecast_of_label(forecast: Forecast, grouping: str, label: str) -> Forecast:
    """Return the forecast of one label, which may be one that no defect has had yet."""
    data = forecast.data
    if label not in data.groups[grouping]:
        labels = {**data.groups[grouping], label: frozen(np.zeros_like(data.failures))}
        forecast = replace(forecast, data=replace(data, groups={**data.groups, grouping: labels}))
    return split(forecast, grouping)[label]


def data_by(data: FailureData, grouping: str) -> dict[str, FailureData]:
    """Return each label's counts, fixes and open defects as data of its own."""
    counted = data.as_counts()
    found = labelled_counts(counted, grouping)
    counted = replace(counted, groups={grouping: found})
    parts = {label: counted.only(grouping, label) for label in found}
    if UNLABELLED in parts and UNLABELLED not in data.groups[grouping]:
        # The data keeps no fixes or statuses for the defects that have no label.
        parts[UNLABELLED] = replace(parts[UNLABELLED], fixed=None, open_now=None)
    return parts


@lru_cache(maxsize=2)
def split(
    whole: Forecast, grouping: str, constants: ShareConstants | None = None
) -> Mapping[str, Forecast]:
    """Return `forecast_by`'s result, with other `constants` if they are being compared."""
    shares = shares_of(whole.data, grouping, constants or ShareConstants())
    middles = (whole._testing[1:] + whole._testing[:-1]) / 2
    coming = shares.ahead(middles, whole._failures.shape[1])

    def part(data: FailureData, share: Floats) -> Forecast:
        thinned = whole._with_draws(
            lambda draws: np.pad(np.cumsum(np.diff(draws, axis=0) * share, 0), ((1, 0), (0, 0)))
        )
        # A small part inherits little of the whole's bursts, and keeps those of its own label.
        now = float(share[0].mean())
        dispersion = now * whole.dispersion + (1 - now) * shares.dispersion
        values: dict[str, Any] = {
            each.name: getattr(thinned, each.name) for each in fields(Forecast)
        }
        values.update(data=data, dispersion=dispersion, _whole=whole.data)
        return PartForecast(**values)

    each = zip(data_by(whole.data, grouping).items(), coming, strict=True)
    return MappingProxyType({label: part(data, share) for (label, data), share in each})
