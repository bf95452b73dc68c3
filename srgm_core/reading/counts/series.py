"""A table's counts laid along its periods, and the rules for blanks, zeros and outliers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from srgm_core.data import Calendar, FailureData, Floats, InputError, Ints, fold
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice, DecisionLog, Question, choice_for, choices_for
from srgm_core.reading.evidence import Column
from srgm_core.reading.phrases import counted, listed, message, spoken

# The defects that the last zeros would have held at the lowest of the three counts before them.
# Of the public series that end in zeros, none is above 6.
_ABRUPT_DROP = 12
_ZEROS_WORTH_A_NOTE = 3  # A judgement.
_OUTLIER_OVER_ALL = 3  # A judgement: an outlier is this many times every other value,
_OUTLIER_OVER_NEIGHBOURS = 8  # and this many times its neighbours,
_FEWEST_ROWS_FOR_AN_OUTLIER = 4  # in a series of at least this many rows.


@dataclass
class Series:
    """Every period from the first to the last, whether or not the file has a row for it.

    `values` has the columns by their role, with one value a period and nan for a blank.
    """

    slots: Ints  # The period of each row of the table.
    time: Floats  # Each period's end.
    calendar: Calendar
    all_names: Sequence[str] = ()
    labelled: bool = False  # Whether the names say more than the time and the calendar do.
    values: dict[str, Floats] = field(default_factory=dict)
    groups: dict[str, dict[str, Floats]] = field(default_factory=dict)
    effort_unit: str | None = None

    def __post_init__(self) -> None:
        self.periods = np.arange(len(self.time))  # Those that have not been left out.

    @property
    def found(self) -> Floats:
        """The defects found."""
        return self.values["found"]

    def names(self, which: Mask | slice = slice(None)) -> list[str]:
        """Name the periods, for messages."""
        return [self.all_names[period] for period in self.periods[which]]

    def rows(self, which: Mask | slice = slice(None)) -> list[int]:
        """Return the table's rows that are in the periods `which`."""
        return np.flatnonzero(np.isin(self.slots, self.periods[which])).tolist()

    def summed(self, by_row: Floats) -> Floats:
        """Add up the values of the table's rows by period. A period with no value gets nan."""
        slots, size = self.slots[~np.isnan(by_row)], len(self.time)
        sums = np.bincount(slots, by_row[~np.isnan(by_row)], size)
        return np.where(np.bincount(slots, minlength=size), sums, np.nan)

    def change(self, how: Callable[[Floats], Floats]) -> None:
        """Apply `how` to every column."""
        self.values = {role: how(values) for role, values in self.values.items()}
        self.groups = {by: {k: how(n) for k, n in own.items()} for by, own in self.groups.items()}

    def leave_out(self, which: Mask, reason: str, log: DecisionLog) -> None:
        """Remove the periods `which`, and record the `reason`."""
        log.rows(len(self.rows(which)), reason, listed(self.names(which)))
        self.periods, self.time = self.periods[~which], self.time[~which]
        self.change(lambda values: values[~which])

    def mark_untested(self, which: Mask) -> None:
        """Set the effort in the periods `which` to zero. If there is none, time is the effort."""
        if "effort" not in self.values:
            self.values["effort"] = np.diff(self.time, prepend=0)
            self.effort_unit = f"{self.calendar.unit} of testing"
        self.values["effort"] = np.where(which, 0, self.values["effort"])

    def to_data(self) -> FailureData:
        """Return the series as failure data, with 0 for each blank."""
        self.change(np.nan_to_num)
        return FailureData.from_counts(
            self.found,
            self.time,
            self.values.get("effort"),
            fixed=self.values.get("fixed"),
            coverage=self.values.get("coverage"),
            groups=self.groups,
            labels=self.names() if self.labelled else None,
            unit=self.calendar.unit,
            start=self.calendar.start,
            effort_unit=self.effort_unit if "effort" in self.values else None,
        )


def keep_observed(series: Series, log: DecisionLog) -> None:
    """Keep the periods from the first count to the last, between the dates that the user chose."""
    filled, calendar, time = np.flatnonzero(~np.isnan(series.found)), series.calendar, series.time
    if not filled.size:
        raise InputError("Every defect count is blank. Fill in at least one, with 0 for none.")
    first, stop = int(filled[0]), int(filled[-1]) + 1
    if first:
        log.note(f"Left out {counted(first, 'blank row')} before the first count.")
    if stop < len(time):
        log.note(message("blank-end", rows=len(time) - stop))
    if calendar.start and (start := log.option("start")):
        first = max(first, int(np.searchsorted(time, calendar.time_at(start) - 1e-9)))
    if calendar.start and (as_of := log.option("as_of")):
        now = calendar.time_at(as_of)
        whole = int(np.searchsorted(time, now + 1e-9))
        if whole == stop - 1 and now > (time[whole - 1] if whole else 0) + 1e-9:
            time[whole] = now
            log.note(f"The last {calendar.unit} is unfinished, and counts up to {spoken(as_of)}.")
        else:
            stop = min(stop, whole)
    if first >= stop:
        raise InputError("No row lies between the start and the last day chosen. Widen them.")
    if first:  # Time is counted from the first period that is kept.
        start = calendar.start and calendar.moment_at(time[first - 1] + 1e-9).date()
        series.time, series.calendar = time - time[first - 1], replace(calendar, start=start)
        series.labelled |= not start
    outside = (series.periods < first) | (series.periods >= stop)
    series.leave_out(outside, "not filled in, or outside the dates chosen", log)


def check_last_zeros(series: Series, log: DecisionLog) -> None:
    """Ask about last zeros that come abruptly, with no effort or last day to vouch for them."""
    last_zeros = last_run(series.found == 0)
    zeros, before = last_zeros & ~_said_untested(series, log), series.found[~last_zeros]
    run = int(zeros.sum())
    if run < 2 or not before.size or "effort" in series.values or log.settled.get("as_of"):
        return
    rows = f"last {counted(run, 'row')}, from {series.names(zeros)[0]},"
    abrupt = len(before) > 2 and run * np.nanmin([*before[-3:], np.inf]) >= _ABRUPT_DROP
    if abrupt and log.option("missing") is None:
        holiday = [*(log.options.untested or ()), *series.names(zeros)]
        choices = (
            Choice("No: they are still to come", {"missing": "untested"}),
            Choice("Yes, and nothing was found", {"missing": "zero"}),
            Choice("Nobody tested then, as in a holiday", {"untested": holiday}),
        )
        raise Question(f"The {rows} drop suddenly to no defects. Have they been tested?", choices)
    if abrupt and log.options.missing != "zero":
        log.note(f"Left out the {rows} as not yet tested.")
        series.leave_out(zeros, "not yet tested", log)
    elif run >= _ZEROS_WORTH_A_NOTE:
        log.note(message("last-zeros", rows=rows))


def fill_blanks(series: Series, column: Column, log: DecisionLog) -> None:
    """Fill or drop the periods in the middle that have no count in `column`, as the user says."""
    if not (blank := np.isnan(series.found)).any():
        return
    names, values = listed(series.names(blank), 4), series.values
    if (meaning := log.option("missing")) is None:
        rows = series.rows(blank & (blank.cumsum() == 1))
        where = f"{column.place(rows[0])} is blank" if rows else "A row is missing"
        raise Question(f"{where}: there is no count for {names}. Why?", choices_for("missing"))
    if meaning == "merge":
        log.note(f"Counted {names} together with the next row.")
        series.change(np.nancumsum)
        series.leave_out(blank, "counted with the next row", log)
        series.change(lambda totals: np.diff(totals, prepend=0).round(9))
        if "coverage" in values:  # It is a level, and not an amount to add up.
            series.values["coverage"] = values["coverage"][~blank]
    elif meaning == "zero":
        log.note(f"Counted no defects for {names}.")
        if "effort" in values and np.isnan(values["effort"][blank]).any():
            usual = float(np.nanmedian(values["effort"]))
            log.note(f"Where such a period has no effort either, the usual {usual:g} was assumed.")
            values["effort"] = np.nan_to_num(values["effort"], nan=usual)
    else:
        log.note(f"Took {names} as not tested, so the lack of defects there is no sign of growth.")
        if series.calendar.start or "effort" in values:
            series.mark_untested(blank)
        else:
            series.time, series.labelled = np.cumsum(np.diff(series.time, prepend=0) * ~blank), True
            series.leave_out(blank, "not tested", log)


def mark_holidays(series: Series, log: DecisionLog) -> None:
    """Give no effort to the periods without defects in which, the user says, nobody tested."""
    if (quiet := series.found == 0).any():
        log.offered["untested"] = {name: name for name in series.names(quiet)}
        log.option("untested")
    if (untested := quiet & _said_untested(series, log)).any():
        log.note(f"Nobody tested in {listed(series.names(untested))}.")
        series.mark_untested(untested)


def check_outliers(series: Series, log: DecisionLog) -> None:
    """Point out a count or an effort that is far above all the others, as 200 typed for 2 is."""
    widths = np.diff(series.time, prepend=0)
    for role, noun in (("found", "defects"), ("effort", "effort")):
        if role not in series.values or len(widths) < _FEWEST_ROWS_FOR_AN_OUTLIER:
            continue
        values = series.values[role]
        rates = np.nan_to_num(values) / np.maximum(widths / np.median(widths), 1)
        row = int(rates.argmax())
        beside = rates[[at for at in (row - 1, row + 1) if 0 <= at < len(rates)]]
        # Neighbours of 0 must not make every value an outlier.
        floor = 1 if role == "found" else np.median(rates)
        above_all = rates[row] > _OUTLIER_OVER_ALL * np.delete(rates, row).max()
        if not above_all or rates[row] < _OUTLIER_OVER_NEIGHBOURS * (beside.max() + floor):
            continue
        facts = {"value": values[row], "noun": noun, "period": series.names()[row]}
        if log.option("outliers", "keep") == "replace":
            usual = round(float(beside.mean()))
            log.note(message("outlier-replaced", usual=usual, **facts))
            _replace_value(series, role, row, usual)
        elif not log.options.outliers:
            number = series.periods[row] + 1
            log.guess("outlier", choice_for("outliers", "replace"), number=number, **facts)


def _replace_value(series: Series, role: str, row: int, value: int) -> None:
    """Set one value. If it is the defects found, scale its parts with it."""
    if role == "found":
        for counts in series.groups.values():
            for part in counts.values():
                part[row] = part[row] * value // series.found[row]
    series.values[role][row] = value


def _said_untested(series: Series, log: DecisionLog) -> Mask:
    marked = set(map(fold, log.options.untested or ()))
    return np.array([bool(marked) and fold(name) in marked for name in series.names()])


def last_run(mask: Mask) -> Mask:
    """Keep only the unbroken run of true values at the end."""
    return np.logical_and.accumulate(mask[::-1])[::-1]
