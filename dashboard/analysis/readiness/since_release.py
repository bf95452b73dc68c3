"""The defects found since a release shipped, against the forecast that was frozen on that day."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Estimate
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.analysis.readiness.key_figures import KeyFigure
from dashboard.store import Project
from dashboard.store.settings import RecordedVerdict, unit_ratio
from srgm_core import FailureData
from srgm_core.data import Floats

_AGAINST_FORECAST = {
    "within": ", within the forecast’s range",
    "above": ", more than forecast",
    "below": ", fewer than forecast",
    None: "",
}


@dataclass(frozen=True, eq=False)
class SinceRelease:
    """The running total of defects since the release, and what was said on the day it shipped."""

    data: FailureData
    released: float
    times: Floats
    """Counted from the release, as are the forecast's."""
    found: Floats
    forecast: Band | None
    verdict: RecordedVerdict | None

    @property
    def length(self) -> float:
        """The time that both the data and the forecast cover, or the data alone."""
        last = float(self.times[-1])
        return min(last, float(self.forecast.times[-1])) if self.forecast else last

    @property
    def against_forecast(self) -> Literal["within", "above", "below"] | None:
        """Where the count over `length` lies against the forecast's range."""
        if not self.length or (expected := self.expected_by(self.length)) is None:
            return None
        found = self.found_by(self.length)
        return "above" if found > expected.high else "below" if found < expected.low else "within"

    def found_by(self, time: float) -> int:
        """Return the defects found within `time` of the release."""
        return round(float(np.interp(time, self.times, self.found)))

    def expected_by(self, time: float) -> Estimate | None:
        """Return the defects that were forecast within `time` of the release."""
        if (band := self.forecast) is None:
            return None
        curves = band.low, band.middle, band.high
        return Estimate(*(round(float(np.interp(time, band.times, each))) for each in curves))


def since_release(project: Project) -> SinceRelease | None:
    """Gather what followed a release. None if it has not shipped, or the date is unknown."""
    data, shipment = project.data, project.settings.shipped
    if shipment is None or data.released is None:
        return None
    counted = data.as_counts()
    later = counted.time > data.released
    # A row that spans the release is shared in proportion to time.
    before = np.interp(data.released, np.r_[0, counted.time], np.r_[0, counted.cumulative])
    band = None
    if frozen := shipment.forecast:
        curves = frozen.times_in(data), frozen.low, frozen.middle, frozen.high
        band = Band(*(np.r_[0.0, each] for each in curves))
    times = np.r_[0, counted.time[later] - data.released]
    found = np.r_[0, counted.cumulative[later] - before]
    return SinceRelease(data, data.released, times, found, band, shipment.verdict)


def headline(since: SinceRelease) -> str:
    """Say when it shipped and what was found since, or what to expect if there is no data yet."""
    data, verdict = since.data, since.verdict
    shipped = f"Shipped {wording.on(data, since.released)}"
    if since.length:
        found, length = words.defects(since.found_by(since.length)), _length_words(since)
        return (
            f"{shipped}: {found} in the first {length}{_AGAINST_FORECAST[since.against_forecast]}."
        )
    if not (verdict and verdict.expected):
        return f"{shipped}."
    expected = Estimate(*map(round, verdict.expected))
    return f"{shipped}. {expected.sentence(data, _period(data, verdict))}"


def key_figures(since: SinceRelease) -> dict[str, KeyFigure]:
    """Return that day's forecast for the time that has passed, and whether the limit was kept."""
    data, verdict, figures = since.data, since.verdict, {}
    if since.length and (expected := since.expected_by(since.length)):
        label = f"Forecast for the first {_length_words(since)}"
        detail = f"Range: {expected.range_words}"
        figures["forecast"] = KeyFigure(label, f"{expected.middle:,}", detail)
    if since.length and verdict and verdict.criterion and verdict.criterion.defects is not None:
        period, limit = _period(data, verdict), verdict.criterion.defects
        found, is_over = since.found_by(period), since.times[-1] >= period
        state = "Exceeded" if found > limit else "Kept" if is_over else "Kept so far"
        label = f"Limit of {limit:,} in {wording.span(data, period)}"
        figures["limit"] = KeyFigure(label, state, f"{found:,} found")
    return figures


def _period(data: FailureData, verdict: RecordedVerdict) -> float:
    """Return the period after release that `verdict` looked at, in the unit of `data`."""
    return verdict.period * unit_ratio(verdict.unit, data)


def _length_words(since: SinceRelease) -> str:
    """Return the time covered in whole units, or in days if it is less than one unit."""
    data, length = since.data, since.length
    if length >= 1:
        return wording.stretch(data, round(length))
    if (days := length * (data.calendar.days_per_unit or 0)) >= 1:
        return wording.count(round(days), "day").removeprefix("1 ")
    return wording.stretch(data, length)
