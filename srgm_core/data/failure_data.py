"""The failures seen in one test, as counts per interval or as failure times."""

import hashlib
import json
import math
from calendar import MONDAY, SATURDAY
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data.arguments import check_kind, listed, number, positive_integer, time_text
from srgm_core.data.arrays import (
    Floats,
    Ints,
    amounts,
    counts,
    frozen,
    refuse_where,
    times_or_efforts,
)
from srgm_core.data.calendar import Calendar
from srgm_core.data.errors import InputError
from srgm_core.data.groups import (
    Groups,
    GroupTotals,
    checked_groups,
    checked_open_counts,
    map_groups,
    plain_groups,
)

# The relative rounding error allowed when a time is compared with the end of a row.
_ROUNDING = 1e-12
# A judgement: far more intervals than any test has, and few enough to fit in memory.
_MOST_INTERVALS = 10**7


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FailureData:
    """The failures seen in one test. It is immutable, and equal by content.

    Build one with `from_counts`, `from_failure_times` or `srgm_core.read`. Every array has one
    value for each row. A row is an interval that ends at `time`, or one failure.

    Attributes
    ----------
    kind
        "counts" for intervals, or "times" for single failures.
    time
        The end of each interval, or the time of each failure, in `calendar.unit`.
    failures
        The failures within each row.
    end
        The time at which observation ended.
    effort, effort_unit
        The testing effort spent within each interval, and its unit. None if not known.
    fixed
        The faults fixed within each interval. None if not known.
    coverage
        The share, from 0 to 1, covered by the end of each interval. None if not known.
    groups, fixed_groups
        `failures` and `fixed` by label, such as `groups["severity"]["Critical"]`.
    open_now, open_groups
        The defects that were open when the data was taken, in all and by label. They are set
        only where `fixed` does not give that number. Use `open_count`, which covers both cases.
    released
        The time at which the release shipped. Later rows are the field. None if not shipped.
    labels
        The user's own name for each row, such as "Sprint 4".
    calendar
        The `unit` of time, and the `start` where that is known. With a start, `date_at(t)` and
        `time_at(day)` convert between times and dates.
    """

    kind: Literal["counts", "times"]
    time: Floats
    failures: Ints
    end: float
    effort: Floats | None = None
    fixed: Ints | None = None
    coverage: Floats | None = None
    groups: Groups = field(default_factory=dict)
    labels: tuple[str, ...] | None = None
    calendar: Calendar = field(default_factory=Calendar)
    effort_unit: str | None = None
    released: float | None = None
    fixed_groups: Groups = field(default_factory=dict)
    open_now: int | None = None
    open_groups: GroupTotals = field(default_factory=dict)

    @classmethod
    def from_counts(
        cls,
        failures: ArrayLike,
        time: ArrayLike | None = None,
        effort: ArrayLike | None = None,
        *,
        fixed: ArrayLike | None = None,
        coverage: ArrayLike | None = None,
        groups: Mapping[str, Mapping[str, ArrayLike]] | None = None,
        labels: Sequence[str] | None = None,
        unit: str = "period",
        start: date | None = None,
        effort_unit: str | None = None,
        released: float | None = None,
        fixed_groups: Mapping[str, Mapping[str, ArrayLike]] | None = None,
        open_now: int | None = None,
        open_groups: Mapping[str, Mapping[str, int]] | None = None,
    ) -> Self:
        """Build data from the number of failures in each interval.

        Parameters
        ----------
        failures
            The failures within each interval: whole numbers, not running totals.
        time
            The end of each interval, rising from above 0. By default 1, 2, 3 and so on.
        effort
            The testing effort spent within each interval, 0 or more.
        fixed
            The faults fixed within each interval.
        coverage
            The share, from 0 to 1, covered by the end of each interval.
        groups
            The failures by label, such as `{"severity": {"Critical": [1, 0, 2]}}`.
        labels
            A name for each interval.
        unit
            The unit of time, such as "week" or "sprint".
        start
            The first day. It needs a unit of known length, from "second" to "month".
        effort_unit
            The unit of effort, such as "hour".
        released
            The time at which the release shipped, above 0. Later rows are the field.
        fixed_groups
            The fixes by label, in the form of `groups`. It needs `fixed`.
        open_now
            The defects open today, for data that has statuses but no dates of fixes.
        open_groups
            Those by label, such as `{"severity": {"Critical": 2}}`. It needs `open_now`.

        Returns
        -------
        FailureData

        Raises
        ------
        InputError
            If a value is negative, missing or of the wrong kind, or the lengths differ.

        Examples
        --------
        >>> data = FailureData.from_counts([9, 5, 2], fixed=[4, 6, 3], unit="week", released=2)
        >>> data.total, data.open_count(), data.released
        (16, 3, 2.0)
        """
        found = counts(failures, "failures")
        rows = len(found)
        ends = times_or_efforts(np.arange(1, rows + 1) if time is None else time, "time", rows)
        cure = "Each interval must end after the one before, and the first after 0."
        refuse_where(np.diff(ends, prepend=0) <= 0, ends, "time", cure)
        names = tuple(map(str, listed(labels)))
        if labels is not None and len(names) != rows:
            raise InputError(f"There are {len(names)} labels for {rows} rows. Give one a row.")
        check_kind(effort_unit, str | None, "effort_unit", '"hour"')
        fixes = None if fixed is None else counts(fixed, "fixed", rows)
        open_now, open_groups = checked_open_counts(open_now, open_groups)
        return cls(
            kind="counts",
            time=ends,
            failures=found,
            end=float(ends[-1]),
            effort=None if effort is None else times_or_efforts(effort, "effort", rows),
            fixed=fixes,
            coverage=None if coverage is None else _checked_coverage(coverage, rows),
            groups=checked_groups(groups, found, "groups", "failures"),
            labels=names or None,
            calendar=Calendar(unit, start),
            effort_unit=effort_unit,
            released=_checked_release(released),
            fixed_groups=checked_groups(fixed_groups, fixes, "fixed_groups", "fixed"),
            open_now=open_now,
            open_groups=open_groups,
        )

    @classmethod
    def from_failure_times(
        cls,
        times: ArrayLike,
        end: float | None = None,
        *,
        groups: Mapping[str, Mapping[str, ArrayLike]] | None = None,
        unit: str = "period",
        start: date | None = None,
        released: float | None = None,
    ) -> Self:
        """Build data from the time of each failure.

        Parameters
        ----------
        times
            The time of each failure since the start of testing: above 0, and never falling.
        end
            The time at which observation ended. By default, that of the last failure.
        groups
            For each label, 1 for the failures that have it and 0 for the others.
        unit
            The unit of time, such as "hour".
        start
            The first day. It needs a unit of known length, from "second" to "month".
        released
            The time at which the release shipped, above 0. Later failures are from the field.

        Returns
        -------
        FailureData

        Raises
        ------
        InputError
            If a time is 0, negative or out of order, or `end` is before the last failure.

        Examples
        --------
        >>> FailureData.from_failure_times([10, 18, 32], end=40, unit="hour")
        <FailureData: 3 failures with their times, to hour 40>
        """
        moments = times_or_efforts(times, "times")
        refuse_where(moments == 0, moments, "times", "Count time from before the first failure.")
        cure = "Times must not fall. If these are gaps between failures, add them up first."
        refuse_where(np.diff(moments, prepend=0) < 0, moments, "times", cure)
        last = float(moments[-1])
        if end is not None and not last <= number(end, "end") < math.inf:
            cure = f"Give an end of {time_text(last, at_least=True)} or later."
            raise InputError(f"The test cannot end at {time_text(end)}. {cure}")
        ones = frozen(np.ones(len(moments), dtype=np.int64))
        return cls(
            kind="times",
            time=moments,
            failures=ones,
            end=last if end is None else float(times_or_efforts([end], "end")[0]),
            groups=checked_groups(groups, ones, "groups", "failures"),
            calendar=Calendar(unit, start),
            released=_checked_release(released),
        )

    @property
    def total(self) -> int:
        """The failures found."""
        return int(self.failures.sum())

    @property
    def cumulative(self) -> Ints:
        """The running total at each row."""
        return np.cumsum(self.failures)

    @property
    def widths(self) -> Floats:
        """The length of each interval, or the gap before each failure."""
        return np.diff(self.time, prepend=0)

    @property
    def by_working_day(self) -> bool:
        """Whether there is a row for each weekday, with each Monday's covering the weekend too."""
        start = self.calendar.start
        if self.kind == "times" or self.calendar.unit != "day" or start is None:
            return False
        weekdays = (start.weekday() + self.time - 1) % 7
        usual = np.where((weekdays == MONDAY) & (self.time > 1), 3, 1)
        return bool(
            (weekdays < SATURDAY).all() and (self.widths == usual).all() and usual.max() > 1
        )

    @property
    def widths_worked(self) -> Floats:
        """Like `widths`, but without the weekends in `by_working_day` data. Rates use it."""
        return np.ones(len(self)) if self.by_working_day else self.widths

    def __len__(self) -> int:
        return len(self.time)

    def open_count(self, severity: str | int | None = None) -> int | None:
        """Count the defects that are still open.

        Parameters
        ----------
        severity
            Count only this severity. Upper and lower case are the same, and so are 1 and "1".
            By default, count all.

        Returns
        -------
        int or None
            None if the data does not say what is open, or does not say it by severity.
            0 for a severity that no defect has.
        """
        if severity is None:
            if self.open_now is not None or self.fixed is None:
                return self.open_now
            return max(self.total - int(self.fixed.sum()), 0)

        def count_in(groups: Groups | GroupTotals) -> int:
            by_label, wanted = groups.get("severity", {}), str(severity).casefold()
            return sum(int(np.sum(n)) for name, n in by_label.items() if name.casefold() == wanted)

        if "severity" in self.open_groups:
            return count_in(self.open_groups)
        if "severity" in self.fixed_groups:
            return max(count_in(self.groups) - count_in(self.fixed_groups), 0)
        return None

    def until(self, t: float) -> Self:
        """Return what was known at an earlier time.

        Parameters
        ----------
        t
            A time in the data's unit. An interval that was still running then is left out.

        Returns
        -------
        FailureData
            Without `released` if the release came after `t`, and without `open_now` if any row
            was left out.

        Raises
        ------
        InputError
            If `t` is not a number, or is before the end of the first row.
        """
        cutoff = number(t, "t") * (1 + _ROUNDING)
        if cutoff >= self.end:
            return self
        rows = int(np.searchsorted(self.time, cutoff, side="right"))
        if not rows:
            first = time_text(self.time[0], at_least=True)
            raise InputError(f"Nothing was known at {time_text(t)}. Choose {first} or later.")
        last = float(self.time[rows - 1])
        return replace(
            self._select(lambda column: column[:rows]),
            end=last if self.kind == "counts" else max(last, float(t)),
            released=self.released if self.released and self.released <= cutoff else None,
            open_now=None,
            open_groups=MappingProxyType({}),
        )

    def only(self, grouping: str, label: str) -> Self:
        """Return the failures under one label, such as `only("severity", "Critical")`.

        Parameters
        ----------
        grouping, label
            A key of `groups`, and one of its labels.

        Returns
        -------
        FailureData
            With that label's fixes and open count where they are known, and with no groups.

        Raises
        ------
        InputError
            If the data has no such label.
        """
        grouping, label = str(grouping), str(label)
        if label not in self.groups.get(grouping, {}):
            known = ", ".join(f"{by} {name}" for by in self.groups for name in self.groups[by])
            raise InputError(f'The data has no {grouping} "{label}". It has: {known or "none"}.')
        chosen = self.groups[grouping][label]
        fixed, still_open = self.fixed_groups.get(grouping), self.open_groups.get(grouping)
        whole = replace(
            self,
            failures=chosen,
            fixed=None if fixed is None else fixed.get(label, frozen(np.zeros_like(chosen))),
            open_now=None if still_open is None else still_open.get(label, 0),
            groups=MappingProxyType({}),
            fixed_groups=MappingProxyType({}),
            open_groups=MappingProxyType({}),
        )
        if self.kind == "counts":
            return whole
        if not chosen.any():
            raise InputError(f'No failure has {grouping} "{label}". Choose another label.')
        return whole._select(lambda column: frozen(column[chosen > 0]))

    def with_release(self, released: float | None) -> Self:
        """Return the same data, marked as shipped at a given time.

        Parameters
        ----------
        released
            The time of the release, above 0; `calendar.time_at(day)` gives it for a date.
            None marks the data as not shipped.

        Returns
        -------
        FailureData

        Raises
        ------
        InputError
            If `released` is not a number above 0.
        """
        return replace(self, released=_checked_release(released))

    def as_counts(self, intervals: int = 25) -> "FailureData":
        """Count failure times in equal intervals.

        Parameters
        ----------
        intervals
            How many intervals to divide the test into, from 1 to ten million.

        Returns
        -------
        FailureData
            Data that already holds counts is returned as it is.

        Raises
        ------
        InputError
            If the data holds failure times, and `intervals` is not a whole number in that range.
        """
        if self.kind == "counts":
            return self
        intervals = positive_integer(intervals, "intervals", _MOST_INTERVALS)
        ends = np.linspace(0, self.end, intervals + 1)[1:]
        row = np.searchsorted(ends, self.time)
        return FailureData.from_counts(
            np.bincount(row, minlength=intervals),
            ends,
            groups=map_groups(self.groups, lambda column: np.bincount(row, column, intervals)),
            unit=self.calendar.unit,
            start=self.calendar.start,
            released=self.released,
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the data as plain JSON values. Stored projects hold this form.

        Returns
        -------
        dict
            What `from_dict` reads back. A field that is not set has no key.
        """
        start = self.calendar.start
        record: dict[str, Any] = {"kind": self.kind, "unit": self.calendar.unit}
        if self.kind == "times":
            record |= {"times": self.time.tolist(), "end": self.end}
        else:
            record |= {name: column.tolist() for name, column in self._columns().items()}
        optional = {
            "start": start and start.isoformat(),
            "effort_unit": self.effort_unit,
            "labels": self.labels and list(self.labels),
            "groups": plain_groups(self.groups),
            "released": self.released,
            "fixed_groups": plain_groups(self.fixed_groups),
            "open_now": self.open_now,
            "open_groups": plain_groups(self.open_groups),
        }
        return record | {name: value for name, value in optional.items() if value or value == 0}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """Build data from its stored form.

        Parameters
        ----------
        record
            What `to_dict` returned, in this release or an earlier one.

        Returns
        -------
        FailureData

        Raises
        ------
        InputError
            If `record` is not in that form.
        """
        try:
            options = dict(record)
            builders = {"counts": cls.from_counts, "times": cls.from_failure_times}
            build = builders[options.pop("kind")]
            if "start" in options:
                options["start"] = date.fromisoformat(options["start"])
            return build(**options)  # type: ignore[operator]
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"This is not saved failure data ({error}). Export it again."
            ) from None

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the whole content."""
        return hashlib.sha256(json.dumps(self.to_dict()).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FailureData) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        shape = f"in {len(self)} intervals" if self.kind == "counts" else "with their times"
        end = f"{self.calendar.unit} {time_text(self.end)}"
        return f"<FailureData: {self.total} failures {shape}, to {end}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain pickling would hand back arrays that can be written to.
        return type(self).from_dict, (self.to_dict(),)

    def _columns(self) -> dict[str, Any]:
        names = ("time", "failures", "effort", "fixed", "coverage")
        return {name: column for name in names if (column := getattr(self, name)) is not None}

    def _select(self, pick: Callable[[Any], Any]) -> Self:
        """Return the data with `pick`, which chooses rows, applied to every column."""
        return replace(
            self,
            labels=self.labels and pick(self.labels),
            groups=map_groups(self.groups, pick),
            fixed_groups=map_groups(self.fixed_groups, pick),
            **{name: pick(column) for name, column in self._columns().items()},
        )


def check_data(data: object) -> None:
    """Raise InputError unless `data` is a FailureData."""
    if not isinstance(data, FailureData):
        raise InputError(
            f"`data` is of the wrong kind ({type(data).__name__}). "
            "Give what `read` or `FailureData.from_counts` returns."
        )


def _checked_release(released: Any) -> float | None:
    if released is not None and not 0 < number(released, "released") < math.inf:
        raise InputError(f"`released` is {released:g}. Give the time of the release, above 0.")
    return None if released is None else float(released)


def _checked_coverage(values: ArrayLike, rows: int) -> Floats:
    shares = amounts(values, "coverage", rows)
    refuse_where(shares > 1, shares, "coverage", "Give a share from 0 to 1.")
    return shares
