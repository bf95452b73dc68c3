"""A live product's level of defects, its latest weeks and its backlog, with their words."""

from dataclasses import dataclass

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, data_to_replay, forecast_as_of, forecast_on
from dashboard.wording import Tone
from srgm_core import FailureData
from srgm_core.forecasting import (
    BacklogOutlook,
    LatestPeriod,
    backlog_outlook,
    current_level,
    latest_period,
)

# A judgement. With the usual period of four weeks, the backlog is forecast about a quarter ahead.
_BACKLOG_PERIODS_AHEAD = 3
# A judgement: from this many defects per unit of time, the level is given as a whole number.
_LEAST_LEVEL_ROUNDED = 3
_LABELS: dict[str, tuple[str, Tone]] = {
    "usual": ("As usual", "neutral"),
    "high": ("Unusually high", "caution"),
    "low": ("Unusually low", "neutral"),
}


@dataclass(frozen=True)
class LiveStatus:
    """What a live product's briefing leads with."""

    level: float
    """Defects per unit of time."""
    latest: LatestPeriod | None
    backlog: BacklogOutlook | None

    @property
    def badge(self) -> tuple[str, Tone]:
        """The status in two words, and its tone."""
        return _LABELS[self.latest.state] if self.latest else ("Live", "neutral")


def live_status(inputs: ForecastInputs, period: float) -> LiveStatus:
    """Work out the status, taking the last `period` as the latest weeks."""
    forecast = forecast_on(inputs)
    return LiveStatus(
        current_level(forecast, period),
        latest_period(data_to_replay(inputs), period, lambda known: forecast_as_of(inputs, known)),
        backlog_outlook(forecast, _BACKLOG_PERIODS_AHEAD * period),
    )


def live_headline(data: FailureData, status: LiveStatus) -> str:
    """Return the level, and whether the latest weeks are unusual."""
    rate = round(status.level) if status.level >= _LEAST_LEVEL_ROUNDED else status.level
    level = f"Expect about {wording.count(rate, 'defect')} per {data.calendar.unit}."
    if status.latest is None:
        return level
    length = latest_length(data, status.latest)
    were = "were" if length[0].isdigit() else "was"
    return f"{level} The last {length} {were} {status.badge[0].lower()}."


def latest_length(data: FailureData, latest: LatestPeriod) -> str:
    """Return the latest period's length, such as "4 weeks". A part of a last row is rounded."""
    length = data.end - latest.start
    return wording.stretch(data, round(length) if length >= 1 else length)


def backlog_words(data: FailureData, backlog: BacklogOutlook) -> str:
    """Return where the backlog is heading."""
    if backlog.direction == "steady":
        return f"The backlog of {backlog.open_now:,} shows no clear direction."
    then = f"about {backlog.middle:,} by {wording.when(data, backlog.at)}"
    return f"The backlog is {backlog.direction}, from {backlog.open_now:,} to {then}."
