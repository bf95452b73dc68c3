"""Periods from a column of dates: days, weeks, months or uneven stretches."""

from calendar import FRIDAY, MONDAY, SATURDAY
from datetime import date, timedelta
from itertools import pairwise
from statistics import mode

import numpy as np

from srgm_core.data import Calendar, Floats, Ints
from srgm_core.reading import limits
from srgm_core.reading.counts.series import Series
from srgm_core.reading.decisions import DecisionLog, Question, choices_for
from srgm_core.reading.evidence import Column
from srgm_core.reading.parsing import read_dates
from srgm_core.reading.phrases import message, spoken
from srgm_core.reading.vocabulary import words

_SLIP_DAYS = 2  # A weekly report that is this early or late is still that week's.
_MONTH_DAYS = 30.44  # On average.
_MONTH_SLIP_DAYS = 4  # February is 2.4 days short, and a report may be a day late.
_LONG_STEP = 1.75  # A step this many times another may hide a missing row.
_USUAL_SHARE = 0.6  # Dates are regular if this share of their steps are equal.
_WORKED_SHARE = 0.7  # Rows are working days if this share of the weekdays have one.
_DAILY_SHARE = 0.3  # Rows are days if this share of them follow the day before.
_WORKING_WEEK = 5  # Days. Rows that are usually closer than this are days.
_MONTH_END = 26  # A monthly row dated on or after this day is for that calendar month.


def dated_periods(columns: list[Column], unit: str | None, log: DecisionLog) -> Series:
    """Return the periods that a column of dates stands for. A second may give their last days."""
    ordinals, *last_days = read_dates(columns, log, lambda days: _is_regular(days, unit))
    days, rank = np.unique(ordinals, return_inverse=True)
    steps = np.diff(days)
    uneven = len(days) > 2 and steps.max() > _LONG_STEP * steps.min() + _SLIP_DAYS
    check_order(columns[0], ordinals, uneven, log)
    series = _periods_of(days, unit, columns[0], log)
    series.slots, calendar = series.slots[rank], series.calendar
    ends = map(calendar.date_at, series.time)
    series.all_names = [f"the {calendar.unit} ending {spoken(day)}" for day in ends]
    if last_days:
        _shorten_last_period(series, ordinals, last_days[0], log)
    return series


def _periods_of(days: Ints, unit: str | None, column: Column, log: DecisionLog) -> Series:
    """Return the periods for `days`, which are distinct and in order."""
    steps = np.diff(days)
    months = np.array([12 * day.year + day.month - 1 for day in map(date.fromordinal, days)])
    slips = np.abs(steps - _MONTH_DAYS * np.diff(months))
    monthly = np.diff(months).all() and (slips <= _MONTH_SLIP_DAYS).all()
    whole_weeks = not (steps % 7).any()
    if monthly and (unit == "month" or not whole_weeks):
        return _monthly(months, date.fromordinal(days[0]), column, log)
    step = _usual_step(steps, unit)
    return _daily(days, log) if step == 1 else _stepped(days, step, column, log)


def _shorten_last_period(series: Series, firsts: Ints, lasts: Ints, log: DecisionLog) -> None:
    """End the last period early if its row spans fewer days than the others usually do."""
    spans = (lasts - firsts + 1)[np.argsort(firsts)]
    if len(spans) > 1 and spans.min() > 0 and spans[-1] < np.median(spans[:-1]):
        end = series.calendar.time_at(date.fromordinal(lasts[firsts.argmax()]))
        if series.time[:-1].max(initial=0) < end < series.time[-1]:
            log.note(message("short-end", days=spans[-1]))
            series.time[-1] = end


def check_order(column: Column, places: Floats | Ints, uneven: bool, log: DecisionLog) -> None:
    """Shuffled rows are harmless, but among `uneven` steps a stray row is a typing error."""
    steps = np.diff(places)
    against = steps < 0 if (steps < 0).sum() <= (steps > 0).sum() else steps > 0
    if uneven and against.any():
        row = int(against.argmax()) + 1
        raise column.error(row, message("out-of-order", before=column.cells[row - 1][:40]))
    if (steps < 0).any():
        log.note("The rows were put in order, oldest first.")


def _is_regular(dates: list[date], unit: str | None) -> bool:
    """Tell whether `dates` take steady steps, of the unit that the header names."""
    steps = [(b - a).days for a, b in pairwise(sorted(set(dates)))]
    if not steps or unit == "month" or min(steps) >= 28:
        return all(unit in (None, "month") and 28 <= step <= 31 for step in steps)
    usual = mode(steps)
    steady = steps.count(usual) >= _USUAL_SHARE * len(steps) and max(steps) <= max(4 * usual, 7)
    return steady and (unit != "week" or usual % 7 == 0)


def _usual_step(steps: Ints, unit: str | None) -> int:
    """Return the days in one period, given the days between the rows."""
    if not steps.size:
        return 1 if unit == "day" else 7
    shortest = int(steps.min())
    if not (steps % shortest).any() and (shortest >= _WORKING_WEEK or len(set(steps)) == 1):
        return shortest
    middle = int(np.sort(steps)[len(steps) // 2])
    if middle < _WORKING_WEEK or np.mean(steps == 1) > _DAILY_SHARE:
        return 1
    weeks = round(middle / 7)
    return 7 * weeks if abs(middle - 7 * weeks) <= 1 else middle


def _monthly(months: Ints, first: date, column: Column, log: DecisionLog) -> Series:
    start = first if 1 < first.day < _MONTH_END else first.replace(day=1)
    if start.day > 1 and _marks_end(column, first, log):
        start = (first.replace(day=1) - timedelta(1)).replace(day=first.day + 1)
    step = int(np.gcd.reduce(np.diff(months))) or 1
    slots = (months - months[0]) // step
    return Series(slots, step * np.arange(1.0, slots[-1] + 2), Calendar("month", start))


def _daily(days: Ints, log: DecisionLog) -> Series:
    limits.refuse_many_periods(days[-1] - days[0] + 1)
    every = np.arange(days[0], days[-1] + 1)
    weekdays = every[(every - 1) % 7 < SATURDAY]  # The ordinal 1 is a Monday.
    no_weekends = np.isin(days, weekdays).all() and len(every) > len(weekdays)
    if no_weekends and len(days) > _WORKED_SHARE * len(weekdays):
        every = weekdays
        log.note("There are no rows for weekends, so the rows were taken as working days.")
    calendar = Calendar("day", date.fromordinal(days[0]))
    return Series(np.searchsorted(every, days), every - days[0] + 1.0, calendar)


def _stepped(days: Ints, step: int, column: Column, log: DecisionLog) -> Series:
    """Return periods of `step` days. `edges` holds their first days, and the day after the last."""
    ends = _marks_end(column, date.fromordinal(days[len(days) // 2]), log)
    # Testing may begin in the middle of a week, and the last report may come in the middle of one.
    short = len(days) > 2 and np.diff(days)[-1 if ends else 0] < step
    whole = days
    if short:
        whole = days[:-1] if ends else days[1:]
    # The first date may itself have slipped, so the steps start where most dates agree.
    offsets = (whole - whole[0] + step // 2) % step - step // 2
    anchor = whole[0] + int(np.median(offsets))
    slots = np.round((whole - anchor) / step).astype(np.int64)
    slip = np.abs(whole - anchor - slots * step).max()
    if slip > (_SLIP_DAYS if step >= 7 else 0) or not np.diff(slots).all():
        return _uneven(days, step, ends, log)
    if slip:
        log.note("Some dates are a day or two out of step. The periods were taken as equal.")
    limits.refuse_many_periods(slots[-1] + 1)
    edges = anchor + step * np.arange(slots[-1] + 2) + (1 - step if ends else 0)
    if short and ends and days[-1] >= edges[-1]:
        edges, slots = np.append(edges, days[-1] + 1), np.append(slots, slots[-1] + 1)
        log.note(message("short-end", days=edges[-1] - edges[-2]))
    elif short and not ends and days[0] < edges[0]:
        edges, slots = np.append(days[0], edges), np.append(0, slots + 1)
    elif short:
        return _uneven(days, step, ends, log)
    return _between(edges, slots, step)


def _uneven(days: Ints, step: int, ends: bool, log: DecisionLog) -> Series:
    """Return periods that run from each date to the next. Ask first if rows may be missing."""
    steps = np.diff(days)
    # Days in a row, among longer steps, suggest a list of only the days with defects.
    if steps.max() > _LONG_STEP * step or (steps[:-1] == 1).any():
        if (missing := log.option("missing")) is None:
            before, after = map(date.fromordinal, days[[steps.argmax(), steps.argmax() + 1]])
            choices = (c for c in choices_for("missing") if c.options["missing"] != "untested")
            raise Question(message("missing-days", before=before, after=after), choices)
        if missing != "merge":
            return _daily(days, log)
    log.note("The dates are unevenly spaced, so the periods differ in length.")
    edges = np.append(days[0] - step, days) + 1 if ends else np.append(days, days[-1] + step)
    return _between(edges, np.arange(len(days)), step)


def _marks_end(column: Column, day: date, log: DecisionLog) -> bool:
    """Tell whether a row's date is its period's last day, by the header or else the weekday."""
    ending, starting = column.says(words.ENDING), column.says(words.STARTING)
    ends = ending if ending != starting else day.weekday() >= FRIDAY
    ends = log.option("dated_by", "end" if ends else "start") == "end"
    if ending == starting and not log.options.dated_by and day.weekday() != MONDAY:
        log.note(f"Each date was taken as the {'last' if ends else 'first'} day of its period.")
    return bool(ends)


def _between(edges: Ints, slots: Ints, step: int) -> Series:
    unit, length = ("week", 7) if step % 7 == 0 else ("day", 1)
    calendar = Calendar(unit, date.fromordinal(edges[0]))
    return Series(slots, (edges[1:] - edges[0]) / length, calendar)
