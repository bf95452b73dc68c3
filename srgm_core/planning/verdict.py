"""Are we ready, and if not, when?"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from srgm_core.data import Floats
from srgm_core.forecasting import Forecast, Trend
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import first_where
from srgm_core.planning.plan import (
    Plan,
    after_release,
    assured_date,
    candidate_dates,
    chance_of_ready,
    release_time,
)

State = Literal["ready", "not-yet", "cannot-tell"]

_RANGE = (0.1, 0.5, 0.9)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Times are the data's own. A date is None where the data supports none."""

    state: State
    chance: float
    """Of meeting the criterion, if the release is at `release`."""
    release: float
    criterion: Criterion
    trend: Trend
    likely: float | None = None
    """The date by which, at even odds, the evidence will have come to say "ready"."""
    earliest: float | None = None
    """With `latest`, the 80% range of that date."""
    latest: float | None = None
    assured: float | None = None
    """The first date whose chance reaches the confidence on today's evidence alone."""


def assess(
    forecast: Forecast, criterion: Criterion | None = None, plan: Plan | None = None
) -> Verdict:
    """Judge a plan by a criterion. By default: a release now, by `Criterion.usual`."""
    data = forecast.data
    criterion, plan = criterion or Criterion.usual(data), plan or Plan()
    release = release_time(data, plan)
    chance = float(chance_of_ready(forecast, criterion, plan, release))
    earliest, likely, latest, assured = _ready_dates(forecast, criterion, plan)
    state: State = "not-yet"
    if forecast.trend == "unknown":
        state = "cannot-tell"
    elif assured is not None and chance >= criterion.confidence:
        state = "ready"
    elif chance >= criterion.confidence or (likely is not None and likely <= release):
        state = "cannot-tell"
    return Verdict(
        state=state,
        chance=chance,
        release=release,
        criterion=criterion,
        trend=forecast.trend,
        likely=likely,
        earliest=earliest,
        latest=latest,
        assured=assured,
    )


def _ready_dates(forecast: Forecast, criterion: Criterion, plan: Plan) -> list[float | None]:
    """The earliest, likely, latest and assured dates."""
    assured = assured_date(forecast, criterion, plan)
    if assured == forecast.data.end or forecast.trend != "slowing":
        return [assured] * 4
    coming = candidate_dates(forecast.data, plan)[1:]
    passing = _passing_level(forecast, criterion, plan)

    def passed_by(share: float) -> float | None:
        def passed(dates: Floats) -> np.ndarray:
            expected = after_release(forecast, plan, dates, criterion.period)
            return np.mean(expected <= passing, axis=-1) >= share

        return first_where(coming, passed)

    earliest, likely, latest = map(passed_by, _RANGE)
    if assured is not None:
        earliest, likely = (min(date or assured, assured) for date in (earliest, likely))
    return [earliest, likely, latest, assured] if likely else [None] * 4


def _passing_level(forecast: Forecast, criterion: Criterion, plan: Plan) -> float:
    """The expected failures at which a forecast as uncertain as today's would just say "ready"."""
    today = after_release(forecast, plan, forecast.data.end, criterion.period)
    fails, passes = 0.0, -20.0
    for _ in range(16):
        scale = (fails + passes) / 2
        if criterion._chance(today * np.exp(scale), forecast.dispersion) >= criterion.confidence:
            passes = scale
        else:
            fails = scale
    return float(np.median(today) * np.exp(passes))
