"""The periods that a table's rows stand for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import Calendar, Floats, Ints
from srgm_core.reading import limits
from srgm_core.reading.cells.column import Column


@dataclass(frozen=True)
class Axis:
    """Every period from the first to the last, whether or not the file has a row for it."""

    slots: Ints
    """The period of each row of the table."""
    time: Floats
    calendar: Calendar
    names: Sequence[str]
    """Each period's name, for messages."""
    labelled: bool = False
    """Whether the names say more than the time and the calendar do."""

    def summed(self, values: Floats) -> Floats:
        """Each period's value, from its rows; nan where it has none."""
        known = ~np.isnan(values)
        sums = np.bincount(self.slots[known], values[known], len(self.time)).astype(float)
        sums[np.bincount(self.slots[known], minlength=len(self.time)) == 0] = np.nan
        return sums

    def row_of(self, period: int) -> int | None:
        rows = np.flatnonzero(self.slots == period)
        return int(rows[0]) if rows.size else None

    def starting_at(self, period: int) -> "Axis":
        """The same periods, with time counted from the start of a later one."""
        if not period:
            return self
        origin, calendar = self.time[period - 1], self.calendar
        if calendar.start:
            calendar = replace(calendar, start=calendar.moment_at(origin + 1e-9).date())
        return replace(
            self,
            time=self.time - origin,
            calendar=calendar,
            labelled=self.labelled or not calendar.start,
        )


def refuse_long(periods: float) -> None:
    limits.refuse_above(limits.PERIODS, periods, "periods", limits.LONGER_PERIODS)


def refuse_disorder(column: Column, places: Floats | Ints) -> None:
    """Name the first row that runs against the direction of the others."""
    steps = np.diff(places)
    against = steps < 0 if (steps < 0).sum() <= (steps > 0).sum() else steps > 0
    if against.any():
        row = int(against.argmax()) + 1
        fault = f"{{}} is out of order after {column.cells[row - 1][:40]}"
        raise column.error(row, fault, "Correct the cell, or give one release at a time.")
