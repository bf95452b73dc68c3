"""A table's columns laid along its periods, and the periods that are blank or out of range."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import FailureData, Floats, InputError
from srgm_core.reading.account import Account
from srgm_core.reading.cells.column import Column
from srgm_core.reading.layouts.counts.axis import Axis
from srgm_core.reading.phrases import counted, listed, spoken
from srgm_core.reading.questions import Question, answers


@dataclass(frozen=True)
class Series:
    """One value a period in every array, with nan for a blank."""

    axis: Axis
    periods: np.ndarray
    """The places on the axis that are still in use."""
    time: Floats
    found: Floats
    extras: dict[str, Floats]
    """Effort, fixes and coverage, where there are any."""
    groups: dict[str, dict[str, Floats]]
    effort_unit: str | None = None

    def keep(self, rows: np.ndarray | slice) -> "Series":
        chosen = self.mapped(lambda values: values[rows])
        return replace(chosen, periods=self.periods[rows], time=self.time[rows])

    def mapped(self, change: Callable[[Floats], Floats]) -> "Series":
        return replace(
            self,
            found=change(self.found),
            extras={role: change(values) for role, values in self.extras.items()},
            groups={
                grouping: {label: change(values) for label, values in by_label.items()}
                for grouping, by_label in self.groups.items()
            },
        )

    def names(self, rows: np.ndarray | slice = slice(None)) -> list[str]:
        return [self.axis.names[period] for period in self.periods[rows]]

    def to_data(self) -> FailureData:
        filled = self.mapped(np.nan_to_num)
        return FailureData.from_counts(
            filled.found,
            self.time,
            filled.extras.get("effort"),
            fixed=filled.extras.get("fixed"),
            coverage=filled.extras.get("coverage"),
            groups=filled.groups,
            labels=self.names() if self.axis.labelled else None,
            unit=self.axis.calendar.unit,
            start=self.axis.calendar.start,
            effort_unit=self.effort_unit if "effort" in self.extras else None,
        )


def observed(series: Series, account: Account) -> Series:
    """Only the stretch that has been tested, between the dates that the user chose."""
    filled = np.flatnonzero(~np.isnan(series.found))
    if not filled.size:
        raise InputError("Every defect count is blank. Fill in at least one, with 0 for none.")
    first, stop = int(filled[0]), int(filled[-1]) + 1
    if first:
        account.note(f"Left out {counted(first, 'blank row')} before the first count.")
    if stop < len(series.found):
        later = counted(len(series.found) - stop, "row")
        account.note(f"Left out {later} not yet filled in, at the end. A blank is not a zero.")
    calendar, time = series.axis.calendar, series.time.copy()
    if calendar.start and (start := account.settle("start", None)):
        first = max(first, int(np.searchsorted(time, calendar.time_at(start) - 1e-9)))
    if calendar.start and (as_of := account.settle("as_of", None)):
        now = calendar.time_at(as_of)
        whole = int(np.searchsorted(time, now + 1e-9))
        if whole == stop - 1 and now > (time[whole - 1] if whole else 0) + 1e-9:
            time[whole] = now
            account.note(
                f"The last {calendar.unit} is unfinished, and counts up to {spoken(as_of)}."
            )
        else:
            stop = min(stop, whole)
    if first >= stop:
        raise InputError("No row lies between the start and the last day chosen. Widen them.")
    origin = time[first - 1] if first else 0
    moved = replace(series, axis=series.axis.starting_at(first), time=time - origin)
    return moved.keep(slice(first, stop))


def without_blanks(series: Series, column: Column, account: Account) -> Series:
    """Settle the periods in the middle that have no count. Only the user knows what they mean."""
    blank = np.isnan(series.found)
    if not blank.any():
        return series
    names = listed(series.names(blank), 4)
    meaning = account.settle("missing", None)
    if meaning is None:
        row = series.axis.row_of(series.periods[blank][0])
        where = "A row is missing" if row is None else f"{column.place(row)} is blank"
        raise Question(f"{where}: there is no count for {names}. Why?", answers("missing"))
    if meaning == "merge":
        account.note(f"Counted {names} together with the next row.")
        return _merged(series, blank)
    if meaning == "zero":
        account.note(f"Counted no defects for {names}.")
        return _with_usual_effort(series, blank, account)
    account.note(f"Took {names} as not tested, so the lack of defects there is no sign of growth.")
    widths = np.diff(series.time, prepend=0)
    if series.axis.calendar.start is None and "effort" not in series.extras:
        closed_up = replace(series, axis=replace(series.axis, labelled=True))
        return replace(closed_up.keep(~blank), time=np.cumsum(widths[~blank]))
    if "effort" not in series.extras:
        series = replace(series, effort_unit=f"{series.axis.calendar.unit} of testing")
    effort = np.where(blank, 0, series.extras.get("effort", widths))
    return replace(series, extras=series.extras | {"effort": effort})


def _merged(series: Series, blank: np.ndarray) -> Series:
    def gathered(values: Floats) -> Floats:
        return np.diff(np.nancumsum(values)[~blank], prepend=0).round(9)

    kept, summed = series.keep(~blank), series.mapped(gathered)
    levels = {role: values for role, values in kept.extras.items() if role == "coverage"}
    return replace(kept, extras=summed.extras | levels, groups=summed.groups)


def _with_usual_effort(series: Series, blank: np.ndarray, account: Account) -> Series:
    effort = series.extras.get("effort")
    if effort is None or not np.isnan(effort[blank]).any():
        return series
    usual = float(np.nanmedian(effort))
    account.note(f"Where such a period has no effort either, the usual {usual:g} was assumed.")
    return replace(series, extras=series.extras | {"effort": np.nan_to_num(effort, nan=usual)})
