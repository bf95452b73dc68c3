"""The failures seen in one test, as counts per interval or as failure times."""

import hashlib
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data.arguments import by_name, how_many, listed, number
from srgm_core.data.arrays import Floats, Ints, amounts, counts, frozen, measures, refuse_where
from srgm_core.data.calendar import Calendar
from srgm_core.data.errors import InputError

Groups = Mapping[str, Mapping[str, Ints]]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FailureData:
    """Immutable, and equal by content. Build one with `from_counts` or `from_failure_times`.

    Every array has one value a row. A row is an interval that ends at `time`, or one failure.
    """

    kind: Literal["counts", "times"]
    time: Floats
    failures: Ints
    end: float
    effort: Floats | None = None
    """Testing effort spent within each interval."""
    fixed: Ints | None = None
    """Faults fixed within each interval."""
    coverage: Floats | None = None
    """The share, from 0 to 1, covered by the end of each interval."""
    groups: Groups = field(default_factory=dict)
    """Failures by label, such as `groups["severity"]["Critical"]`."""
    labels: tuple[str, ...] | None = None
    """The user's own name for each row, such as "Sprint 4"."""
    calendar: Calendar = field(default_factory=Calendar)
    effort_unit: str | None = None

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
    ) -> Self:
        """Failures within intervals that end at `time`: 1, 2, 3… unless it is given."""
        found = counts(failures, "failures")
        rows = len(found)
        ends = measures(np.arange(1, rows + 1) if time is None else time, "time", rows)
        cure = "Each interval must end after the one before, and the first after 0."
        refuse_where(np.diff(ends, prepend=0) <= 0, ends, "time", cure)
        names = tuple(map(str, listed(labels)))
        if labels is not None and len(names) != rows:
            raise InputError(f"There are {len(names)} labels for {rows} rows. Give one a row.")
        return cls(
            kind="counts",
            time=ends,
            failures=found,
            end=float(ends[-1]),
            effort=None if effort is None else measures(effort, "effort", rows),
            fixed=None if fixed is None else counts(fixed, "fixed", rows),
            coverage=None if coverage is None else _checked_coverage(coverage, rows),
            groups=_checked_groups(groups, found),
            labels=names or None,
            calendar=Calendar(unit, start),
            effort_unit=effort_unit,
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
    ) -> Self:
        """One time a failure, in order. The test ran until `end`, or until the last failure."""
        moments = measures(times, "times")
        refuse_where(moments == 0, moments, "times", "Count time from before the first failure.")
        cure = "Times must not fall. If these are gaps between failures, add them up first."
        refuse_where(np.diff(moments, prepend=0) < 0, moments, "times", cure)
        last = float(moments[-1])
        if end is not None and not last <= number(end, "end") < math.inf:
            raise InputError(f"The test cannot end at {end:g}. Give an end of {last:g} or later.")
        ones = frozen(np.ones(len(moments), dtype=np.int64))
        return cls(
            kind="times",
            time=moments,
            failures=ones,
            end=last if end is None else float(measures([end], "end")[0]),
            groups=_checked_groups(groups, ones),
            calendar=Calendar(unit, start),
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

    def __len__(self) -> int:
        return len(self.time)

    def until(self, t: float) -> Self:
        """What was known at time `t`. An interval that was still running is left out."""
        rows = int(np.searchsorted(self.time, number(t, "t") * (1 + 1e-12), side="right"))
        if not rows:
            raise InputError(f"Nothing was known at {t:g}. Choose {self.time[0]:g} or later.")
        last = float(self.time[rows - 1])
        end = last if self.kind == "counts" else max(last, min(float(t), self.end))
        return self._select(lambda column: column[:rows], end=end)

    def only(self, grouping: str, label: str) -> Self:
        """The failures under one label, such as `only("severity", "Critical")`."""
        grouping, label = str(grouping), str(label)
        if label not in self.groups.get(grouping, {}):
            known = ", ".join(f"{by} {name}" for by in self.groups for name in self.groups[by])
            raise InputError(f'The data has no {grouping} "{label}". It has: {known or "none"}.')
        chosen = self.groups[grouping][label]
        whole = replace(self, failures=chosen, fixed=None, groups=MappingProxyType({}))
        if self.kind == "counts":
            return whole
        if not chosen.any():
            raise InputError(f'No failure has {grouping} "{label}". Choose another label.')
        return whole._select(lambda column: frozen(column[chosen > 0]), end=self.end)

    def as_counts(self, intervals: int = 25) -> "FailureData":
        """Failure times counted in equal intervals. Counts come back as they are."""
        if self.kind == "counts":
            return self
        intervals = how_many(intervals, "intervals")
        ends = np.linspace(0, self.end, intervals + 1)[1:]
        row = np.searchsorted(ends, self.time)
        return FailureData.from_counts(
            np.bincount(row, minlength=intervals),
            ends,
            groups=_map_groups(self.groups, lambda column: np.bincount(row, column, intervals)),
            unit=self.calendar.unit,
            start=self.calendar.start,
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values that `from_dict` reads back. Stored projects hold this form."""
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
            "groups": {
                grouping: {label: column.tolist() for label, column in by_label.items()}
                for grouping, by_label in self.groups.items()
            },
        }
        return record | {name: value for name, value in optional.items() if value}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        try:
            options = dict(record)
            build = {"counts": cls.from_counts, "times": cls.from_failure_times}[
                options.pop("kind")
            ]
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
        return f"<FailureData: {self.total} failures {shape}, to {self.calendar.unit} {self.end:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain pickling would hand back arrays that can be written to.
        return type(self).from_dict, (self.to_dict(),)

    def _columns(self) -> dict[str, Any]:
        names = ("time", "failures", "effort", "fixed", "coverage")
        return {name: column for name in names if (column := getattr(self, name)) is not None}

    def _select(self, pick: Callable[[Any], Any], end: float) -> Self:
        return replace(
            self,
            end=end,
            labels=self.labels and pick(self.labels),
            groups=_map_groups(self.groups, pick),
            **{name: pick(column) for name, column in self._columns().items()},
        )


def check_data(data: object) -> None:
    if not isinstance(data, FailureData):
        raise InputError(
            f"`data` is a {type(data).__name__}. "
            "Give what `read` or `FailureData.from_counts` returns."
        )


def _map_groups(groups: Mapping[str, Mapping[str, Any]], change: Callable[[Any], Any]) -> Groups:
    return MappingProxyType(
        {
            str(grouping): MappingProxyType({str(k): change(v) for k, v in by_label.items()})
            for grouping, by_label in groups.items()
        }
    )


def _checked_groups(groups: Any, failures: Ints) -> Groups:
    example = '{"severity": {"Critical": [1, 0, 2]}}'
    given = {
        grouping: by_name(by_label, "groups", example)
        for grouping, by_label in by_name(groups, "groups", example).items()
    }
    checked = _map_groups(given, lambda column: counts(column, "groups", len(failures)))
    for grouping, by_label in checked.items():
        labelled = np.sum([np.zeros(len(failures)), *by_label.values()], axis=0)
        cure = "That is more than the row's failures. Count each failure under one label."
        refuse_where(labelled > failures, labelled, f"{grouping} (summed)", cure)
    return checked


def _checked_coverage(values: ArrayLike, rows: int) -> Floats:
    shares = amounts(values, "coverage", rows)
    refuse_where(shares > 1, shares, "coverage", "Give a share from 0 to 1.")
    return shares
