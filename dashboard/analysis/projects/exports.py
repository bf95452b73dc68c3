"""A file of defects, read whole and release by release."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple, Self

from srgm_core import FailureData
from srgm_core.reading import (
    Options,
    Reading,
    attempt,
    attempt_as_before,
    examine,
    examine_releases,
    feature_line,
)

# The reader's options that pick one release.
_PICK_A_RELEASE = ("release", "released")
# The reader's options that set the first and last day of one release's data.
_BOUND_A_RELEASE = ("start", "as_of")
# "4.1", "v4.1.0" or "Winter", and not "4.1.2" or "4.1-rc1", whose dates are not the release's.
_MAIN_VERSION = re.compile(r"\D*(\d+(\.\d+)?(\.0)*([ .-]?(ga|final|release))?)?", re.IGNORECASE)


class DataAndReading(NamedTuple):
    """Data, and how it was read, as the store takes them."""

    data: FailureData
    reading: Mapping[str, Any]

    @classmethod
    def of(cls, reading: Reading) -> Self:
        """Take both from the reader's result. The ship date is a setting, so it is left out."""
        data = reading.data.with_release(None) if "release" in reading.options else reading.data
        return cls(data, reading.to_dict())


@dataclass(frozen=True)
class Export:
    """What one file holds. It has only counts, so a page may keep it in the browser."""

    whole: DataAndReading
    releases: Mapping[str, DataAndReading] = field(default_factory=dict)
    """By version, oldest first. Empty if the file names no versions."""
    current: str | None = None
    """The version that is most likely being worked on."""
    guessed_ship_dates: Mapping[str, date] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    """What became of patch versions, and of issues with several versions or none."""
    readings: Mapping[str, Reading] = field(default_factory=dict, compare=False)
    """The reader's own result for each release, for a preview. `to_json` leaves it out."""

    def to_json(self) -> dict[str, Any]:
        """Return plain values that `from_json` reads back."""
        every = (self.whole, *self.releases.values())
        return {
            "versions": list(self.releases),
            "counts": [[each.data.to_dict(), each.reading] for each in every],
            "current": self.current,
            "ship_dates": {name: day.isoformat() for name, day in self.guessed_ship_dates.items()},
            "notes": self.notes,
        }

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> Self:
        """Read the result of `to_json`."""
        whole, *each = (
            DataAndReading(FailureData.from_dict(data), reading)
            for data, reading in saved["counts"]
        )
        releases = dict(zip(saved["versions"], each, strict=True))
        dates = {name: date.fromisoformat(day) for name, day in saved["ship_dates"].items()}
        return cls(whole, releases, saved["current"], dates, tuple(saved["notes"]))


def read_whole(
    source: bytes, before: Mapping[str, Any], options: Mapping[str, Any] | None
) -> Reading:
    """Read with `options`, or with none as the stored reading `before` was.

    Raises InputError, which is a `Question` where the user can settle it.
    """
    if options is None and before:
        return attempt_as_before(source, before).reading()
    return attempt(source, Options.of(options or {})).reading()


def for_all_releases(options: Any) -> dict[str, Any]:
    """Return the reader's options without those that pick a single release."""
    given = options if isinstance(options, Mapping) else {}
    return {name: value for name, value in given.items() if name not in _PICK_A_RELEASE}


def for_any_release(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the reader's options without any that concern one release, its first day included."""
    return {k: v for k, v in for_all_releases(options).items() if k not in _BOUND_A_RELEASE}


def split_releases(
    source: bytes,
    whole: Reading,
    ship_dates: Mapping[str, date | None] | None = None,
    *,
    own_options: Mapping[str, Mapping[str, Any]] | None = None,
) -> Export:
    """Read each release in `source` with the choices that gave `whole`.

    Parameters
    ----------
    source, whole
        The file, and its reading with all versions together.
    ship_dates
        By version. A release that has one is read on through its quiet weeks in the field.
    own_options
        For a product that has several releases: the options that each was last read with, by
        version. Without it, a file that is nearly all one version is not split.
    """
    if not whole.releases or (len(whole.releases) == 1 and own_options is None):
        only = dict.fromkeys(whole.releases, whole)
        counts = {version: DataAndReading.of(whole) for version in only}
        return Export(DataAndReading.of(whole), counts, next(iter(only), None), readings=only)
    shared = for_any_release(whole.options)
    found = examine_releases(source, {v: d for v, d in (ship_dates or {}).items() if d}, **shared)
    readings = dict(found.readings)
    for version, options in (own_options or {}).items():
        bounds = {name: options[name] for name in _BOUND_A_RELEASE if name in options}
        if bounds and version in readings:
            readings[version] = examine(source, **{**readings[version].options, **bounds})
    return Export(
        DataAndReading.of(whole),
        {version: DataAndReading.of(each) for version, each in readings.items()},
        found.current,
        {version: day for version, day in found.ship_dates.items() if day},
        found.notes,
        readings,
    )


def dates_by_release(release_dates: Mapping[str, date] | None) -> dict[str, date]:
    """Return a tracker's dates under the reader's names for releases: "v4.1.0" becomes "4.1".

    The date of a beta or a patch is left out, because it is not the date of its release.
    """
    dates = {}
    for name, day in (release_dates or {}).items():
        if _MAIN_VERSION.fullmatch(name.strip()) and (line := feature_line(name)):
            dates[line] = day
    return dates


def past_ship_dates(release_dates: Mapping[str, date] | None) -> dict[str, date]:
    """Return `dates_by_release` for the releases whose date has come."""
    return {v: day for v, day in dates_by_release(release_dates).items() if day <= date.today()}
