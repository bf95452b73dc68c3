"""The chance of keeping all of a criterion's limits at once, and of keeping each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError
from srgm_core.forecasting import Forecast, backlog, forecast_by
from srgm_core.forecasting.counts import chances_by_draw, overall_chance_of_at_most
from srgm_core.planning.criterion import Criterion

SEVERITY = "severity"

AfterRelease = Callable[[Forecast], Floats]
"""Each draw's expected failures in the criterion's period, for the whole forecast or a part."""


@dataclass(frozen=True)
class LimitChances:
    """Of keeping each limit, whatever becomes of the others."""

    overall: float
    severities: tuple[tuple[str, float], ...]
    open_defects: float | None


def joint_chance(
    forecast: Forecast, criterion: Criterion, after: AfterRelease, dates: ArrayLike, pace: float
) -> Floats:
    """The limits are judged draw by draw, since a bad future tends to break several at once.

    Within a draw their chances are multiplied, which errs a little on the safe side.
    """
    kept = criterion._chances_by_draw(after(forecast), forecast.dispersion)
    for label, most in criterion.severities:
        part = _severity(forecast, label)
        if criterion.defects is None or most < criterion.defects:
            kept = kept * chances_by_draw(most, after(part), part.dispersion)
    if criterion.open_defects is None:
        return kept.mean(axis=-1)
    # The backlog has fewer draws. As a ratio, a limit that never binds changes nothing.
    still_open = backlog(forecast)
    weights = kept[..., still_open._paired] + 1e-12
    few_open = still_open._chances(criterion.open_defects, dates, pace)
    return kept.mean(axis=-1) * (weights * few_open).sum(axis=-1) / weights.sum(axis=-1)


def separate_chances(
    forecast: Forecast, criterion: Criterion, after: AfterRelease, date: float, pace: float
) -> LimitChances:
    def of_severity(label: str, most: int) -> tuple[str, float]:
        part = _severity(forecast, label)
        return label, float(overall_chance_of_at_most(most, after(part), part.dispersion))

    few_open = None
    if criterion.open_defects is not None:
        chance = backlog(forecast).chance_of_at_most(criterion.open_defects, date, pace=pace)
        few_open = float(np.squeeze(chance))
    return LimitChances(
        float(criterion._chance(after(forecast), forecast.dispersion)),
        tuple(of_severity(*limit) for limit in criterion.severities),
        few_open,
    )


def _severity(forecast: Forecast, label: str) -> Forecast:
    parts = forecast_by(forecast, SEVERITY)
    if label not in parts:
        raise InputError(f'The data has no severity "{label}". Choose from: {", ".join(parts)}.')
    return parts[label]
