"""Tables with a row for each failure, and the files of CASRE and SRATS.

The columns of those two tools mean what their position says. SFRAT and C-SFRAT need no layout of
their own: their headers are known names.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from srgm_core.data import FailureData, Floats, Ints, fold
from srgm_core.reading import limits
from srgm_core.reading.cells import is_number, number
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.evidence import Column, never_falls
from srgm_core.reading.parsing import count_by_label, read_amounts
from srgm_core.reading.phrases import message, quoted
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import words

_SRATS_HEADERS = (words.SRATS_LENGTH, words.SRATS_FAULTS, words.SRATS_INDICATOR)
_GAP_ROUNDING = 0.02  # A gap may differ from the failure times by this share of itself,
_TIME_ROUNDING = 1e-4  # and by this share of the last time.
_Labels = Mapping[str, Sequence[str]]  # Each failure's label, by grouping.


def read_times(table: Table) -> FailureData:
    """Read a table of failure times or gaps whose columns have their roles."""
    log, first = table.log, table.columns[0]
    source = column = table.having("failure-time", "gap")[0]
    # In the DACS data sets, a last gap below zero is the time tested since the last failure.
    *earlier, last = column.cells
    open_ended = column in table["gap"] and earlier and last[:1] == "-" and is_number(last)
    if open_ended:
        column = replace(column, cells=[*earlier, last[1:]])
        log.note("The last gap is below zero, so it was read as time with no failure.")
    values = _filled(column, log, trim=True)
    log.rows(len(values), "they are the failures", outcome="used")
    log.rows(len(table) - len(values), "not filled in")
    end, values = (float(values.sum()), values[:-1]) if open_ended else (None, values)
    if source in table["gap"] or _look_like_gaps(column, values, log):
        backwards = first.header in words.ROW_NUMBER and (np.diff(first.values) == -1).all()
        order = np.arange(len(values))[:: -1 if backwards else 1]
        times = np.cumsum(values[order])
    else:
        order = _oldest_first(column, values)
        times = values[order]
    for gaps in (other for other in table["gap"] if other is not source):
        log.leave_out(gaps.name, "it was only checked against the failure times")
        steps, rounding = np.diff(times, prepend=0), _TIME_ROUNDING * times[-1]
        agree = np.isclose(steps, gaps.values[order], rtol=_GAP_ROUNDING, atol=rounding)
        if not agree.all():
            place = column.place(int(order[agree.argmin()]))
            log.guess("gaps", table.choice("The gaps", "gap", gaps), place=place)
    log.layout = "SFRAT failure times" if fold(column.header) in ("ft", "if") else "Failure times"
    log.source = f"from column {quoted(column)}"
    groupings = (by for by in ("severity", "component") if table[by])
    labels = {by: [table[by][0].cells[row] for row in order] for by in groupings}
    return _failure_times(times, end, column.unit, labels, log)


def _oldest_first(column: Column, times: Floats) -> Ints:
    """Return the rows in order of time, which must run from the top or from the bottom."""
    rows = np.arange(len(times))
    if never_falls(times):
        return rows
    if never_falls(times[::-1]):
        return rows[::-1]
    row = int(np.flatnonzero(np.diff(times) < 0)[0]) + 1
    raise column.error(row, message("time-falls", before=column.cells[row - 1]))


def _look_like_gaps(column: Column, values: Floats, log: DecisionLog) -> bool:
    """Tell whether a "Time to failure" holds gaps. Only they go up and down throughout."""
    told = log.options.columns or fold(column.header) == "ft" or column.says(words.RUNNING)
    falls = np.diff(values) < 0
    if told or falls.sum() < 3 or not 0.25 <= falls.mean() <= 0.75:
        return False
    log.column(column.name, "gap", "it goes up and down")
    log.note(f"{quoted(column)} goes up and down, so it was read as gaps between failures.")
    return True


def _failure_times(
    times: Floats, end: float | None, unit: str | None, labels: _Labels, log: DecisionLog
) -> FailureData:
    limits.refuse_above(limits.ISSUES, len(times), "failures")
    if times[0] == 0 and times[-1] > 0:
        times = np.maximum(times, times[times > 0][0] / 2)
        log.note(f"A failure at time 0 was moved to {times[0]:g}, just after the start.")
    if (end := log.option("end", end)) is None:
        log.note("The test was taken to end at the last failure. If it ran on, give its end.")
    groups = {by: count_by_label(labels[by], np.arange(len(times)), len(times)) for by in labels}
    groups = {by: counts for by, counts in groups.items() if len(counts) > 1}
    unit, start = log.option("period") or unit or "period", log.option("start")
    return FailureData.from_failure_times(times, end, groups=groups, unit=unit, start=start)


def _filled(column: Column, log: DecisionLog, *, whole: bool = False, trim: bool = False) -> Floats:
    """Return the values, none of which may be blank. With `trim`, blanks at the end are dropped."""
    values = read_amounts(column, log, whole=whole)
    values = values[: np.flatnonzero(~np.isnan(values)).max(initial=0) + 1] if trim else values
    column.refuse(np.isnan(values), "the cell is blank. Fill it, or delete the row.")
    return values


def read_tool_file(table: Table) -> FailureData | None:
    """Return the data, or None if `table` is in neither CASRE's nor SRATS's layout."""
    columns = table.columns
    named = [[c for c in columns if c.header in name] for name in _SRATS_HEADERS]
    if all(named) and named[2][0].mostly(lambda cell: number(cell, ".") in (0, 1)):
        return _srats([found[0] for found in named], table.log)
    if not all(column.numeric for column in columns):
        return None
    if not table.has_header and table.title in words.CASRE_UNITS and len(columns) > 2:
        return _casre(columns, fold(table.title).removesuffix("s"), table.log)
    if table.has_header:  # A SRATS file may lack its indicator, or else its header.
        fits = [[column] for column in columns] == named[:2]
    else:
        fits = len(columns) == 3 and bool(np.isin(columns[2].values, (0, 1)).all())
    # Interval ends rise or, newest first, fall. Lengths repeat, or do both.
    steps = np.diff(columns[0].values)
    are_lengths = min((steps <= 0).sum(), (steps >= 0).sum()) > len(steps) / 4
    return _srats(columns, table.log) if fits and are_lengths else None


def _casre(columns: list[Column], unit: str, log: DecisionLog) -> FailureData:
    """Read a number, a gap and a severity; or an interval, a count, a length and a severity."""
    labels = [cell and f"Severity {cell}" for cell in columns[-1].cells]
    if len(columns) == 3:
        _record_layout("CASRE failure times", columns, ["ignore", "gap", "severity"], log)
        times = np.cumsum(_filled(columns[1], log, trim=True))
        return _failure_times(times, None, unit, {"severity": labels[: len(times)]}, log)
    roles = ["period", "found", "length", *["ignore"] * (len(columns) - 4), "severity"]
    _record_layout("CASRE failure counts", columns, roles, log)
    interval, found, lengths = (_filled(c, log, whole=c is not columns[2]) for c in columns[:3])
    steps = np.diff(interval, prepend=interval[0])
    skips = (steps < 0) | (steps > 1)
    columns[0].refuse(skips, message("skipped-interval", before=interval[skips.argmax() - 1]))
    slots = np.cumsum(steps).astype(np.int64)
    widths = lengths[np.unique(slots, return_index=True)[1]]
    columns[2].refuse(lengths != widths[slots], message("two-lengths"))
    columns[2].refuse(lengths == 0, "an interval's length is {}. Correct the cell.")
    severities = count_by_label(labels, slots, len(widths), found)
    groups, start = {"severity": severities} if len(severities) > 1 else None, log.option("start")
    counts, ends = np.bincount(slots, found), np.cumsum(widths)
    return FailureData.from_counts(counts, ends, groups=groups, unit=unit, start=start)


def _srats(columns: list[Column], log: DecisionLog) -> FailureData:
    """Read an interval's length, the faults within it, and 1 if a fault came just at its end."""
    lengths, within, *rest = (_filled(c, log, whole=c is not columns[0]) for c in columns)
    at_end, ends = rest[0] if rest else np.zeros(len(lengths)), np.cumsum(lengths)
    if at_end.any() and not within.any():
        _record_layout("SRATS failure times", columns, ["gap", "found", "found"], log)
        return _failure_times(ends[at_end > 0], float(ends[-1]), None, {}, log)
    _record_layout("SRATS failure counts", columns, ["period", "found", "found"], log)
    limits.refuse_many_periods(len(ends))
    columns[0].refuse(lengths[:1] == 0, "an interval's length is {}. Correct the cell.")
    log.note("The first column was read as each interval's length.")
    if at_end.any():
        log.note("A fault at the very end of an interval was counted within it.")
    time, slots = np.unique(ends, return_inverse=True)
    unit, start = log.option("period") or "period", log.option("start")
    counts = np.bincount(slots, within + at_end)
    return FailureData.from_counts(counts, time, unit=unit, start=start)


def _record_layout(layout: str, columns: list[Column], roles: list[str], log: DecisionLog) -> None:
    log.layout, log.source = layout, f"from a file in {layout.split()[0]}'s layout"
    log.rows(len(columns[0].cells), "they are the failures or intervals", outcome="used")
    for column, role in zip(columns, roles, strict=False):
        log.column(column.name, role, f"that is its place in a file of {layout}")
    for name in [name for name, role in log.columns.items() if role == "ignore"]:
        log.leave_out(name, "this layout does not need it")
