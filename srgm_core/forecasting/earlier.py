"""Earlier releases: their rows before and after shipping, on the present release's scale."""

from collections.abc import Iterable, Sequence

import numpy as np

from srgm_core.data import FailureData, Floats
from srgm_core.diagnostics import testing_in, trend


def has_field_rows(data: FailureData) -> bool:
    """Return whether `data` has rows both before and after its release."""
    return data.released is not None and bool(data.time[0] <= data.released < data.end)


def before_release(data: FailureData) -> FailureData:
    """Return the rows up to the release, or all of them if it has not shipped."""
    return data.until(data.released) if data.released and has_field_rows(data) else data


def defects_after_shipping(
    data: FailureData, earlier: Iterable[FailureData], period: float
) -> list[int]:
    """Count the defects that each earlier release had in the `period` after it shipped.

    `period` is in the unit of `data`. A row that lies partly in it counts in proportion. A release
    is left out if it has not shipped, its data ends within the period, or its unit does not
    convert.
    """
    counts = []
    for release in earlier:
        scale = time_scale(release, data)
        if release.released is None or scale is None:
            continue
        ends = np.array([release.released, release.released + period / scale])
        if ends[1] > release.end * (1 + 1e-9):
            continue
        counts += defects_between(release, ends)
    return counts


def defects_between(data: FailureData, ends: Floats) -> list[int]:
    """Count the defects between each two of `ends`. A row that is cut counts in proportion."""
    if data.kind == "times":
        return np.diff(np.searchsorted(data.time, ends, side="right")).tolist()
    totals = np.interp(ends, np.r_[0, data.time], np.r_[0, data.cumulative])
    return [round(float(count)) for count in np.diff(totals)]


def comparable_releases(data: FailureData, earlier: Sequence[FailureData]) -> list[FailureData]:
    """Return the earlier releases that found a defect in testing, in a unit that converts."""
    return [
        release
        for release in earlier
        if before_release(release).total and length_ratio(release, data)
    ]


def slowed_later(data: FailureData, earlier: Sequence[FailureData]) -> bool:
    """Return whether an earlier release had not slowed after this much testing, and then did."""
    for release in map(before_release, comparable_releases(data, earlier)):
        counted = release.as_counts()
        done = np.cumsum(testing_in(counted))
        rows = np.searchsorted(done / done[-1], (1 + 1e-9) / (length_ratio(release, data) or 1))
        then = counted.until(counted.time[max(int(rows) - 1, 0)])
        if trend(release).direction == "slowing" and trend(then).direction != "slowing":
            return True
    return False


def length_ratio(earlier: FailureData, data: FailureData) -> float | None:
    """Return the earlier release's testing as a multiple of this one's so far, if they compare."""
    theirs, ours = earlier.effort, data.effort
    same_unit = earlier.effort_unit == data.effort_unit
    if theirs is not None and ours is not None and same_unit and theirs.any() and ours.any():
        return float(theirs.sum() / ours.sum())
    scale = time_scale(earlier, data)
    return scale and scale * earlier.end / data.end


def time_scale(earlier: FailureData, data: FailureData) -> float | None:
    """Return how many of this release's units of time make one of the earlier one's, if known."""
    theirs, ours = earlier.calendar, data.calendar
    if theirs.days_per_unit and ours.days_per_unit:
        return theirs.days_per_unit / ours.days_per_unit
    # "period" is what a file gets that names no unit.
    return 1.0 if theirs.unit == ours.unit or "period" in (theirs.unit, ours.unit) else None
