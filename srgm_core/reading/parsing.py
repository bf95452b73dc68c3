"""Read whole columns as numbers, dates or labels, with one decimal mark and one order of dates."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import numpy as np

from srgm_core.data import Floats, InputError, Ints
from srgm_core.reading import cells
from srgm_core.reading.cells import ORDERS, date_readings, evident_mark, is_blank, numbers
from srgm_core.reading.decisions import Choice, DecisionLog, Question
from srgm_core.reading.evidence import Column
from srgm_core.reading.options import choices_of
from srgm_core.reading.phrases import message, quoted, spoken

LARGEST_COUNT = 10**9  # A judgement, far above real use.
LARGEST_AMOUNT = 1e15  # A float holds larger whole numbers only roughly.
_MOST_LABELS = 30  # A judgement: more cannot be told apart in a table or a chart.
_LONGEST_LABEL = 60  # Characters.
_SCATTERED_DAYS = 730  # Three days in a row, misread as years, span this long.
_Plausible = Callable[[list[date]], bool]


def read_amounts(column: Column, log: DecisionLog, *, whole: bool = False) -> Floats:
    """Return the column's numbers, with nan for a blank. With `whole`, they must be counts."""
    marked = any("." in cell or "," in cell for cell in column.cells)
    mark = marked and (log.options.decimal or evident_mark(column.cells) or _mark(column, whole))
    values = numbers(column.cells, log.option("decimal", mark) if mark else ".")
    largest = LARGEST_COUNT if whole else LARGEST_AMOUNT
    blank, fractions = column.marks(is_blank), abs(values - values.round())
    column.refuse(np.isnan(values) & ~blank, "{} is not a number. Put a plain number there.")
    column.refuse(values < 0, "{} is below zero. Give a number of 0 or more.")
    column.refuse(values > largest, f"{{}} is too large. Give at most {largest:,.0f}.")
    column.refuse(whole & (fractions > 1e-6), "{} is not a whole number. Give a count.")
    return values.round() if whole else values


def _mark(column: Column, whole: bool) -> str:
    """Return the likelier decimal mark where the cells, such as "1,250", allow both. Or ask."""
    read = {mark: numbers(column.cells, mark) for mark in ".,"}
    point, comma = read.values()
    differing = np.flatnonzero(np.nan_to_num(point) != np.nan_to_num(comma))
    if column.decimal or not differing.size or (np.isnan(point) != np.isnan(comma)).any():
        return column.decimal or min(read, key=lambda mark: np.isnan(read[mark]).sum())
    gives_counts = [mark for mark in read if not (np.nan_to_num(read[mark]) % 1).any()]
    if whole and len(gives_counts) == 1:
        return gives_counts[0]
    row = int(differing[0])
    choices = (Choice(f"{read[mark][row]:,.10g}", {"decimal": mark}) for mark in read)
    raise Question(f"{column.place(row)}: which number is {quoted(column.cells[row])}?", choices)


def read_dates(
    columns: Sequence[Column], log: DecisionLog, plausible: _Plausible | None = None
) -> list[Ints]:
    """Return each column's days as ordinals, with 0 for a blank.

    A cell of the first column that is no date is an error. In the others it counts as blank.
    `plausible` says whether the first column's dates make sense in some order of day and month.
    """
    main, (texts, codes) = columns[0], columns[0].days
    readings = {text: date_readings(text) for column in columns for text in column.days[0]}
    unread = np.array([not (readings[text] or is_blank(text)) for text in texts])
    main.refuse(unread[codes], "{} is not a date. Write it like 2026-03-27.")
    order = _order(main, readings, log, plausible)
    unread = np.array([not (order in readings[text] or is_blank(text)) for text in texts])
    main.refuse(unread[codes], message("mixed-dates", order=order))
    # A spreadsheet set to the other order converts the dates that it can, and swaps them.
    converted = [readings[text][order].day for text in texts if text[4:5] == "-"]
    left = [readings[text][order].day for text in texts if 0 < len(readings[text]) < len(ORDERS)]
    if min(len(converted), len(left)) > 1 and max(converted) <= 12 < min(left):
        raise InputError(message("swapped-dates", column=main))
    days = {text: each[order].toordinal() for text, each in readings.items() if order in each}
    return [np.array([days.get(text, 0) for text in c.days[0]])[c.days[1]] for c in columns]


def _order(
    column: Column, readings: dict[str, Any], log: DecisionLog, plausible: _Plausible | None
) -> str:
    """Return the order of day, month and year that reads the most dates plausibly. Or ask."""
    dates = [each for each in readings.values() if each]
    if all(len(each) == len(ORDERS) and len(set(each.values())) == 1 for each in dates):
        return ORDERS[0]
    if log.options.dates:
        return log.option("dates")
    read = {order: sum(order in each for each in readings.values()) for order in ORDERS}
    orders = [order for order in ORDERS if read[order] == max(read.values())]
    own = [readings[text] for text in column.days[0]]
    days = {order: [each[order] for each in own if order in each] for order in orders}
    orders = [order for order in orders if plausible and plausible(days[order])] or orders
    if len(orders) > 1 and "year-first" in orders:
        # 26/03/05 is rare. It shows itself by scattering the dates over years if read otherwise.
        spans = {o: (max(days[o]) - min(days[o])).days if days[o] else 0 for o in orders}
        own_span, other_span = spans.pop("year-first"), min(spans.values())
        scattered = other_span >= _SCATTERED_DAYS and other_span > 4 * own_span
        orders = ["year-first"] if scattered else list(spans)
    unclear = np.array([len(set(map(each.get, orders))) > 1 for each in own])[column.days[1]]
    if unclear.any() and column.mostly(lambda cell: cell[:8].count(".") == 2):
        log.note("Dates with dots were read day first.")
    elif unclear.any():
        log.option("dates")
        row, labels = int(unclear.argmax()), choices_of("dates")
        each = {order: day for order, day in own[column.days[1][row]].items() if order in orders}
        ask = f"{column.place(row)}: is the day or the month first in {quoted(column.cells[row])}?"
        raise Question(ask, [Choice(f"{labels[o]}: {spoken(each[o])}", {"dates": o}) for o in each])
    return log.option("dates", orders[0])


def count_by_label(
    labels: Sequence[str], slots: Ints, size: int, weights: Any = None
) -> dict[str, Floats]:
    """Add up each label's `weights` in each of `size` slots, commonest first. "" is no label."""
    distinct, codes = cells.factorize(labels)
    ranked = [code for code in np.argsort(-np.bincount(codes), kind="stable") if distinct[code]]
    names = [distinct[code][:_LONGEST_LABEL] for code in ranked]
    if len(names) > _MOST_LABELS:
        names[_MOST_LABELS - 1 :] = ["All others"] * (len(names) - _MOST_LABELS + 1)
    shown, places = cells.factorize(names)
    place_of = np.full(len(distinct), len(shown))
    place_of[ranked] = places
    counts = np.bincount(place_of[codes] * size + slots, weights, (len(shown) + 1) * size)
    return dict(zip(shown, counts.reshape(-1, size).astype(float), strict=False))
