"""What happened after a release shipped, against the forecast that was frozen on that day."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard.analysis.readiness.briefing import Estimate
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.store import Project
from srgm_core.data import Floats


@dataclass(frozen=True, eq=False)
class FieldRecord:
    """The running total of defects since the release, and its forecast. Times count from it."""

    times: Floats
    found: Floats
    forecast: Band | None

    @property
    def length(self) -> float:
        """The time that both the data and the forecast cover, or the data alone."""
        last = float(self.times[-1])
        return min(last, float(self.forecast.times[-1])) if self.forecast else last

    @property
    def state(self) -> Literal["within", "above", "below"] | None:
        """Where the count over `length` lies against the forecast's range."""
        if not self.length or (expected := self.expected_by(self.length)) is None:
            return None
        found = self.found_by(self.length)
        return "above" if found > expected.high else "below" if found < expected.low else "within"

    def found_by(self, time: float) -> int:
        """Return the defects found within `time` of the release."""
        return round(float(np.interp(time, self.times, self.found)))

    def expected_by(self, time: float) -> Estimate | None:
        """Return what was forecast for the same time."""
        if (band := self.forecast) is None:
            return None
        curves = band.low, band.middle, band.high
        return Estimate(*(round(float(np.interp(time, band.times, each))) for each in curves))


def field_record(project: Project) -> FieldRecord | None:
    """Return a shipped release's record. None if it has not shipped, or the date is unknown."""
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
    times, found = counted.time[later] - data.released, counted.cumulative[later] - before
    return FieldRecord(np.r_[0, times], np.r_[0, found], band)
