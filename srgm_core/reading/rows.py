"""Failure data as the rows of a sheet, for people to look at, compare and edit."""

import re
from calendar import FRIDAY
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise, zip_longest
from typing import Any, Literal

import numpy as np

from srgm_core.data import FailureData, Floats, InputError, map_groups
from srgm_core.reading import limits
from srgm_core.reading.cells import number
from srgm_core.reading.parsing import LARGEST_AMOUNT, LARGEST_COUNT
from srgm_core.reading.phrases import message, quoted, row_noun, spoken

Row = dict[str, Any]
NAME = "name"
_MOST_DAYS = 1_000_000  # Well within the dates that Python can hold.
_FIXED = "fixed/"  # Starts the key of a label's fixes, as in "fixed/severity/Major".


def headers_of(data: FailureData) -> dict[str, str]:
    """Return the header for each key of a row."""
    unit = data.calendar.unit
    if data.kind == "times":
        time = "Failure time" if unit == "period" else f"Failure time ({unit}s)"
        return {NAME: "No.", "time": time}
    effort_units = re.sub(r"(?<!s)( of |$)", r"s\1", data.effort_unit or "", count=1)
    headers = {
        NAME: row_noun(data).capitalize(),
        "found": "Defects found",
        "effort": f"Effort ({effort_units})" if data.effort_unit else "Effort",
        "fixed": "Defects fixed",
        "coverage": "Coverage (%)",
        "length": f"Length ({unit}s)",
    }
    headers |= {f"{by}/{label}": label for by in data.groups for label in data.groups[by]}
    for by, labels in data.fixed_groups.items():
        headers |= {f"{_FIXED}{by}/{label}": f"{label} fixed" for label in labels}
    return {key: headers[key] for key in (NAME, *_columns(data))}


def rows_of(data: FailureData) -> list[Row]:
    """Return each row's cells, under the keys of `headers_of`."""
    columns = {key: _shown(key, values) for key, values in _columns(data).items()}
    if data.kind == "times":
        names: Sequence[str] = [f"Failure {n}" for n in range(1, len(data) + 1)]
    else:
        noun, spans = row_noun(data), pairwise([0, *data.time])
        names = data.labels or [_name(data, *span, noun) for span in spans]
    cells = zip(names, *columns.values(), strict=True)
    return [dict(zip([NAME, *columns], row, strict=True)) for row in cells]


def next_row(data: FailureData, rows: Sequence[Row]) -> Row:
    """Return a row to follow `rows`, with its numbers still to be typed."""
    blank: Row = dict.fromkeys(headers_of(data))
    if data.kind == "times":
        return blank | {NAME: f"Failure {len(rows) + 1}"}
    usual = 1.0 if row_noun(data) == data.calendar.unit else float(np.median(data.widths))
    if data.labels:
        last = re.fullmatch(r"(?s)(.*?)(\d{1,9})", str(rows[-1][NAME]) if rows else "")
        return blank | {NAME: f"{last[1]}{int(last[2]) + 1}" if last else "Next", "length": usual}
    if data.by_working_day:
        start = sum(number(str(row["length"]), ".") or 1 for row in rows)
        days = 3 if data.calendar.date_at(start).weekday() == FRIDAY else 1
        return blank | {NAME: spoken(data.calendar.date_at(start + days)), "length": days}
    start = np.ceil(data.end - 1e-9) if row_noun(data) == data.calendar.unit else data.end
    added = len(rows) - len(data)
    start = start + usual * added if added >= 0 else data.time[len(rows) - 1]
    return blank | {NAME: _name(data, start, start + usual, row_noun(data)), "length": usual}


def edited(data: FailureData, rows: Sequence[Row]) -> FailureData:
    """Return the data as `rows` now have it. Untouched cells keep their exact values.

    Open counts that came from statuses have no cells. They are kept, and a defect that is added
    counts as open until a fix is added too.
    """
    if not rows:
        raise InputError("There are no rows. Add at least one.")
    headers, calendar = headers_of(data), data.calendar
    values = {key: _read(rows, key, headers[key], old) for key, old in _columns(data).items()}
    if data.kind == "times":
        return _edited_times(data, values["time"])
    limits.refuse_many_periods(len(rows))
    new = FailureData.from_counts(
        values["found"],
        _ends(data, values["length"], rows),
        values.get("effort"),
        fixed=values.get("fixed"),
        coverage=(values["coverage"] / 100).round(12) if "coverage" in values else None,
        groups=_edited_groups(data.groups, "found", values, rows),
        labels=data.labels and [str(row[NAME]) for row in rows],
        unit=calendar.unit,
        start=calendar.start,
        effort_unit=data.effort_unit,
        released=data.released,
        fixed_groups=_edited_groups(data.fixed_groups, "fixed", values, rows),
    )
    return new if data.open_now is None else _with_open_counts(data, new)


def _edited_groups(
    old: Mapping[str, Any], total: str, values: Mapping[str, Floats], rows: Sequence[Row]
) -> dict[str, dict[str, Floats]]:
    """Return the columns that divide the column `total`, "found" or "fixed", by label."""
    prefix = _FIXED if total == "fixed" else ""
    groups = {by: {label: values[f"{prefix}{by}/{label}"] for label in old[by]} for by in old}
    for by, parts in groups.items():
        if (over := np.sum(list(parts.values()), axis=0) > values[total]).any():
            row = rows[over.argmax()][NAME]
            raise InputError(message("parts-exceed", row=row, by=by, total=total))
    return groups


def _with_open_counts(old: FailureData, new: FailureData) -> FailureData:
    """Return `new` with the open counts of `old`, moved by the defects and fixes that differ."""
    before, after = _columns(old), _columns(new)

    def still_open(was_open: int, found: str, fixed: str) -> int:
        was, now = before.get(found, [0]), after.get(found, [0])
        by_row = [b - a for a, b in zip_longest(was, now, fillvalue=0)]
        added, removed = sum(n for n in by_row if n > 0), -sum(n for n in by_row if n < 0)
        fixes = np.sum(after.get(fixed, 0)) - np.sum(before.get(fixed, 0))
        # A removed defect may have been closed, so it closes nothing, and its fix may go with it.
        closed = max(fixes, 0) - max(-fixes - removed, 0)
        return int(np.clip(was_open + added - closed, 0, sum(now) + max(was_open - sum(was), 0)))

    by_label = {by: dict(counts) for by, counts in old.open_groups.items()}
    for by, counts in by_label.items():
        for label in {**counts, **old.groups.get(by, {})}:
            count = still_open(counts.get(label, 0), f"{by}/{label}", f"{_FIXED}{by}/{label}")
            if count or label in counts:
                counts[label] = count
    sums = [sum(counts.values()) for counts in by_label.values()]
    in_all = max([still_open(old.open_now or 0, "found", "fixed"), *sums])
    return FailureData.from_dict(new.to_dict() | {"open_now": in_all, "open_groups": by_label})


@dataclass(frozen=True)
class RowChange:
    """One row's `name`, with its cells `before` and `after`. None where it is absent."""

    name: str
    before: Row | None
    after: Row | None

    @property
    def kind(self) -> Literal["new", "changed", "removed"]:
        """Whether the row is new, changed or removed."""
        return "new" if self.before is None else "removed" if self.after is None else "changed"


def changes_between(old: FailureData, new: FailureData) -> list[RowChange]:
    """List the rows that differ. They are matched by name, so `new` may start at another time."""
    before, after = _by_name(old), _by_name(new)
    changes = (RowChange(key[0], before.get(key), after.get(key)) for key in before | after)
    return [change for change in changes if change.before != change.after]


def _by_name(data: FailureData) -> dict[tuple[str, int], Row]:
    """Key each row by its name and a count, since a name such as "Week 3" can come again."""
    seen: Counter[str] = Counter()
    rows = {}
    for row in rows_of(data):
        seen[row[NAME]] += 1
        # A severity that is new to the file changes only the rows that have some of it.
        rows[row[NAME], seen[row[NAME]]] = {k: v for k, v in row.items() if v or "/" not in k}
    return rows


def _columns(data: FailureData) -> dict[str, Any]:
    if data.kind == "times":
        return {"time": data.time}
    columns = {
        "found": data.failures,
        "effort": data.effort,
        "fixed": data.fixed,
        "coverage": None if data.coverage is None else 100 * data.coverage,
        "length": data.widths,
    }
    for by in {**data.groups, **data.fixed_groups}:
        found, fixed = data.groups.get(by, {}), data.fixed_groups.get(by, {})
        columns |= {f"{by}/{label}": counts for label, counts in found.items()}
        columns |= {f"{_FIXED}{by}/{k}": fixed[k] for k in {**found, **fixed} if k in fixed}
    return {key: values for key, values in columns.items() if values is not None}


def _shown(key: str, values: Any) -> list[float]:
    digits = 3 if key == "length" and values.max() < 100 else 10
    return [float(f"{value:.{digits}g}") if value % 1 else int(value) for value in values.tolist()]


def _name(data: FailureData, start: float, end: float, noun: str) -> str:
    """Name a row. A dated one goes by its first day, which stays the same as it is filled."""
    calendar = data.calendar
    if calendar.start is None or (calendar.days_per_unit or 0) < 1:
        if noun == calendar.unit:
            return f"{noun.capitalize()} {round(start) + 1}"
        return f"To {calendar.unit} {end:.10g}"
    if noun == "working day":
        return spoken(calendar.date_at(end))
    first = (calendar.moment_at(start) + timedelta(seconds=1)).date()
    if noun == "month" and first.day == 1:
        return f"{first:%b %Y}"
    return {"week": "Week of ", "day": ""}.get(noun, "From ") + spoken(first)


def _read(rows: Sequence[Row], key: str, header: str, old: Any) -> Floats:
    """Return the column `key`. A cell that is as it was shown keeps its exact value in `old`."""
    shown, values, is_time = _shown(key, old), [], key in ("length", "time")
    for at, row in enumerate(rows):
        text = "" if row.get(key) is None else str(row[key]).strip()
        value = number(text or ("0" if "/" in key else ""), ".")
        place = f"{row[NAME]}, column {quoted(header)}"
        if value is None and (value := number(text, ",")) is None:
            fault = f"{quoted(text)} is not a number. Type one."
            raise InputError(f"{place}: {fault if text else 'type a number, or 0 for none.'}")
        if value < 0 or (value == 0 and is_time):
            raise InputError(f"{place}: {quoted(text)} is too small. Type a larger number.")
        if value > (100 if key == "coverage" else LARGEST_AMOUNT if is_time else LARGEST_COUNT):
            raise InputError(f"{place}: {quoted(text)} is too large. Type a smaller number.")
        if value % 1 and (key in ("found", "fixed") or "/" in key):
            raise InputError(message("not-a-count", place=place, text=text))
        values.append(old[at] if at < len(old) and value == shown[at] else value)
    return np.array(values, dtype=float)


def _ends(data: FailureData, lengths: Floats, rows: Sequence[Row]) -> Floats:
    last = len(data) - 1
    unfinished = row_noun(data) == data.calendar.unit and data.widths[-1] < 1 - 1e-9
    if unfinished and len(rows) > len(data) and lengths[last] == data.widths[-1]:
        raise InputError(message("finish-the-row", row=rows[last][NAME]))
    ends, shared = np.cumsum(lengths).round(9), min(len(rows), len(data))
    kept = np.isclose(ends[:shared], data.time[:shared], rtol=1e-12, atol=1e-8)
    ends[:shared] = np.where(kept, data.time[:shared], ends[:shared])
    if data.calendar.start and ends[-1] * (data.calendar.days_per_unit or 1) > _MOST_DAYS:
        raise InputError("The rows add up to thousands of years. Correct their lengths.")
    return ends


def _edited_times(data: FailureData, times: Floats) -> FailureData:
    if (falls := np.diff(times) < 0).any():
        failure = falls.argmax() + 2
        raise InputError(f"Failure {failure} comes before the one above it. Correct its time.")
    groups = map_groups(data.groups, lambda counts: np.pad(counts, (0, len(times)))[: len(times)])
    end, calendar = max(data.end, times[-1]) if data.end > data.time[-1] else None, data.calendar
    return FailureData.from_failure_times(
        times, end, groups=groups, unit=calendar.unit, start=calendar.start, released=data.released
    )
