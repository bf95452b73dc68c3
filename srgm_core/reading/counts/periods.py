"""Read the period column: dates, week numbers, labels or times."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from srgm_core.data import Calendar, Floats
from srgm_core.reading import cells as text
from srgm_core.reading import limits
from srgm_core.reading.cells import ORDERS, date_readings, is_date, is_date_or_stamp, unmerged
from srgm_core.reading.counts.dated import check_order, dated_periods
from srgm_core.reading.counts.roles import GROUPINGS
from srgm_core.reading.counts.series import Series
from srgm_core.reading.decisions import DecisionLog, Question
from srgm_core.reading.evidence import Column
from srgm_core.reading.parsing import read_amounts
from srgm_core.reading.phrases import message, quoted
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import UNITS, load, patterns, unit_named, words

# Units whose numbers run without a break, so that a skipped number is a missing row.
_UNBROKEN = ("week", "day", "month", "sprint", "iteration")
_EVEN_SHARE = 0.75  # If this share of the steps are equal, the longer ones are missing rows.
_ROUNDING = 0.005  # A length this near to a whole number of days was rounded from it.
_LENGTH_TOLERANCE = 0.1  # The share by which a stated length may differ from the dates'.


def read_periods(table: Table) -> Series:
    """Return the table's periods. One may have several rows only if each has another label."""
    log, labels = table.log, [column.cells for column in table.having(*GROUPINGS)]
    column = next(iter(table["period"]), None)
    if column and any(map(all, labels)):
        column = replace(column, cells=unmerged(column.cells))  # It is named on its first row.
    series = _named_periods(column, table) if column else _by_position(table)
    if series.calendar.start is None:
        start, unit = log.option("start"), log.option("period") or series.calendar.unit
        if start and unit == "period":
            unit = "week"
            log.note("Each row was taken to be a week.")
        series.calendar = Calendar(unit, start)
    seen: dict[tuple[object, ...], int] = {}
    for row, key in enumerate(zip(series.slots.tolist(), *labels, strict=True)):
        if column and seen.setdefault(key, row) != row:
            raise column.error(row, message("period-twice", first=column.lines[seen[key]]))
    if table["length"]:
        _set_lengths(series, table["length"][0], log)
    return series


def _set_lengths(series: Series, column: Column, log: DecisionLog) -> None:
    """Give each period the length in `column`. With dates, only the last one can change."""
    lengths, widths = read_amounts(column, log), np.diff(series.time, prepend=0)
    column.refuse(lengths == 0, "a period's length cannot be {}. Correct the cell.")
    own = Calendar(column.unit or series.calendar.unit)
    if series.calendar.start is None:
        widths[:], series.calendar = np.nanmedian(lengths) if column.sample else 1, own
    else:
        day = 1 / (series.calendar.days_per_unit or 1)
        lengths = lengths * (own.days_per_unit or 1) * day
        whole_days = np.round(lengths / day) * day
        lengths = np.where(np.isclose(lengths, whole_days, rtol=_ROUNDING), whole_days, lengths)
        short_end = (series.slots == len(widths) - 1) & (lengths < widths[-1])
        wrong = ~short_end & (np.abs(lengths / widths[series.slots] - 1) > _LENGTH_TOLERANCE)
        column.refuse(wrong, message("length-and-dates"))
        lengths = np.where(short_end, lengths, np.nan)
    widths[series.slots[~np.isnan(lengths)]] = lengths[~np.isnan(lengths)]
    series.time = np.cumsum(widths)


def _named_periods(column: Column, table: Table) -> Series:
    log, unit = table.log, column.unit
    column.refuse(column.marks(text.is_blank), "the period is blank. Fill it, or delete the row.")
    if any(map(words.UNFINISHED.within, (column.cells[0], column.cells[-1]))):
        log.note(message("unfinished-row"))
    column = replace(column, cells=list(map(_without_aside, column.cells)))
    column = _with_year(_within_months(column, table), table)
    if dates := _first_and_last_days(column, table):
        return dated_periods(dates, unit, log)
    # Build 107, sprint 25.6 and week 05.01 are names, and not numbers.
    day_and_month = all(re.fullmatch(r"\d\d\.\d\d", cell) for cell in column.cells)
    are_names = unit == "build" or column.is_version or (day_and_month and _yearless_days(column))
    if unit in ("sprint", "iteration"):
        are_names = not all(map(str.isdecimal, column.cells))
    if column.numeric and not are_names:
        series = _numbered(column, read_amounts(column, log), unit, log)
    else:
        series = _labelled(column, table)
    if column.says(words.FORTNIGHT) and series.calendar.unit == "period":
        series.time, series.calendar = 2 * series.time, Calendar("week")
    return series


def _without_aside(cell: str) -> str:
    """Return "Week 3" for "Week 3 (19 Jan)" or "Week 3: 19 Jan"."""
    captioned = patterns.CAPTIONED.fullmatch(cell[:200])
    return captioned[1] if captioned and unit_named(captioned[2]) else patterns.ASIDE.sub("", cell)


def _with_year(column: Column, table: Table) -> Column:
    """Join week 45, "Nov" or "Q4" to its year, from the same cell or from a column of years."""
    years = next((unmerged(c.cells) for c in table.columns if c.header in words.YEAR), None)
    cells, unit = list(column.cells), column.unit
    if years and not column.dated and (unit in ("week", "month") or cells[0][0] == "Q"):
        cells = [f"{year}-{cell}" for year, cell in zip(years, cells, strict=True)]
    # "Nov-25" is a month if the name changes in every row, and the number hardly does.
    parts = [match for cell in cells if (match := patterns.MONTH_AND_YEAR.fullmatch(cell))]
    steady = all(a[1] != b[1] and abs(int(a[3]) - int(b[3])) < 2 for a, b in pairwise(parts))
    if unit == "month" or (len(parts) == len(cells) > 2 and parts[0][2] != " " and steady):
        cells = [patterns.MONTH_AND_YEAR.sub(r"\1 20\3", cell) for cell in cells]
    if quarters := _years_and_numbers(cells, "year_and_quarter"):
        cells = [f"{year}-{3 * quarter - 2}" for year, quarter in quarters]
    elif unit in ("week", "month") and (pairs := _years_and_numbers(cells, "year_and_week")):
        mark = "W" if unit == "week" else ""
        cells = [f"{year}-{mark}{number}" for year, number in pairs]
    return replace(column, cells=cells) if all(map(is_date, cells)) else column


def _years_and_numbers(cells: list[str], spellings: str) -> list[tuple[int, int]]:
    """Split every cell by one of the `spellings` listed in words.toml, or return nothing."""
    for pattern in load("words")["cells"][spellings]:
        matches = [match for cell in cells if (match := re.fullmatch(pattern, cell))]
        if len(matches) == len(cells):
            return [(2000 + int(match["year"]) % 100, int(match["n"])) for match in matches]
    return []


def _within_months(column: Column, table: Table) -> Column:
    """Number the weeks throughout, if they start again at 1 beside each new month."""
    months = next((c for c in table.columns if c.unit == "month"), None)
    numbers = [re.sub(r"\D", "", cell) for cell in column.cells]
    if column.unit != "week" or months is None or not set(numbers) <= set("12345"):
        return column
    pairs = list(zip(unmerged(months.cells), map(int, numbers), strict=True))
    in_turn = all(
        next_week == (week + 1 if next_month == month else 1)
        for (month, week), (next_month, next_week) in pairwise(pairs)
    )
    counted_on = [str(pairs[0][1] + row) for row in range(len(pairs))]
    return replace(column, cells=counted_on) if in_turn else column


def _first_and_last_days(column: Column, table: Table) -> list[Column]:
    """Return the periods' dates, if any. Last days follow a dash, or have a column of their own."""
    halves = [patterns.DASH.split(cell) for cell in column.cells]
    if all(len(pair) == 2 and all(map(is_date, pair)) for pair in halves):
        firsts, lasts = zip(*halves, strict=True)
        return [replace(column, header="Start", cells=firsts), replace(column, cells=lasts)]
    day_numbers = not column.unit and all(map(patterns.DAY_NUMBER.fullmatch, column.cells))
    named = column.says(words.DATE) or column.unit in ("week", "day", "month")
    may_be_stamps = named or (day_numbers and not column.says(words.TIME))
    ends = [c for c in table.columns if c.says(words.ENDING) and column.says(words.STARTING)]
    dates = [column, *(c for c in ends if all(map(is_date, c.cells)))][:2]
    return dates if column.mostly(is_date_or_stamp if may_be_stamps else is_date) else []


def _by_position(table: Table) -> Series:
    """Take each row as the next period. In a single column, a blank row is a period too."""
    lines = np.array(table.columns[0].lines)
    spacing = max(int(np.median(np.diff(lines))), 1) if len(lines) > 1 else 1
    skips = np.diff(lines) // spacing if len(table.columns) == 1 else np.ones(len(lines) - 1)
    slots = np.cumsum([0, *np.maximum(skips, 1)]).astype(np.int64)
    limits.refuse_many_periods(slots[-1] + 1)
    time = np.arange(1.0, slots[-1] + 2)
    return Series(slots, time, Calendar(), [f"period {t:g}" for t in time])


def _numbered(column: Column, values: Floats, unit: str | None, log: DecisionLog) -> Series:
    """Read numbers that count the periods or, if they are unevenly spaced, give their ends."""
    to_launch = column.cells[0].startswith("T-") and values[0] > values[-1]
    counts_down = to_launch or column.says(words.COUNTDOWN)
    places = values.max() + 1 - values if counts_down else _unwrapped(values, unit)
    distinct, slots = np.unique(places, return_inverse=True)
    steps, noun = np.diff(distinct).round(9), unit or "period"
    step = float(steps.min()) if steps.size else 1.0
    uneven = bool((steps != step).any())
    check_order(column, places, uneven, log)
    mostly_even = steps.size > 3 and np.mean(steps == step) >= _EVEN_SHARE
    may_skip = (mostly_even and not column.says(words.TIME)) or (step == 1 and unit in _UNBROKEN)
    if uneven and not (may_skip and np.allclose(steps / step, np.round(steps / step))):
        column.refuse(places == 0, message("ends-at-zero"))
        limits.refuse_many_periods(len(distinct))
        log.note(f"{quoted(column)} is unevenly spaced. It was read as each interval's end.")
        return Series(slots, distinct, Calendar(noun), [f"time {end:.10g}" for end in distinct])
    slots = np.round((places - distinct[0]) / step)
    limits.refuse_many_periods(slots.max() + 1)
    time = step * np.arange(1, slots.max() + 2)
    shown = dict(zip(slots.tolist(), values.tolist(), strict=True))
    names, number = [], distinct[0] - step
    for slot in range(len(time)):
        number = shown.get(slot, number + step)
        names.append(f"{noun.capitalize()} {number:.10g}")
    if renumbered := bool(distinct[0] != step) or not np.array_equal(places, values):
        log.note(f"Time is counted from the first row, {names[0].lower()}.")
    return Series(slots.astype(np.int64), time, Calendar(noun), names, labelled=renumbered)


def _unwrapped(values: Floats, unit: str | None) -> Floats:
    """Let week and month numbers that restart at the new year go on counting."""
    length = 12 if unit == "month" else 52
    if values.max() > length + 1 or unit not in (None, "week", "month") or len(values) < 2:
        return values
    for direction in (1, -1):
        run = values[::direction]
        steps = np.diff(run)
        restarts = steps < 0
        steps[restarts] = run[1:][restarts] + np.maximum(length - run[:-1][restarts], 0)
        # A restart skips at most a short holiday, and no step is over a quarter of a year.
        if restarts.any() and (steps[restarts] <= 3).all() and (steps <= length / 4).all():
            return np.cumsum([run[0], *steps])[::direction]
    return values


def _labelled(column: Column, table: Table) -> Series:
    """Read labels such as "Sprint 4" or "5 Jan". A number skipped in them is a missing row."""
    log, unit = table.log, column.unit or unit_named(column.cells[0])
    numbers, unit = _numbers_in(column, unit)
    if numbers is not None:
        series = _numbered(column, numbers, unit, DecisionLog(log.options))  # Its notes do not fit.
        check_order(column, series.slots, False, log)
        names = dict(zip(series.slots.tolist(), column.cells, strict=True))
        if unit in _UNBROKEN:
            own = [names.get(slot, name) for slot, name in enumerate(series.all_names)]
            return replace(series, all_names=own, labelled=True)
        order = [names[slot] for slot in sorted(names)]
    else:
        order = _labels_oldest_first(column, unit, table)
    limits.refuse_many_periods(len(order))
    slot_of = {label: slot for slot, label in enumerate(order)}
    slots = np.array([slot_of.get(cell, 0) for cell in column.cells])
    time = np.arange(1.0, len(order) + 1)
    return Series(slots, time, Calendar(unit or "period"), order, labelled=True)


def _labels_oldest_first(column: Column, unit: str | None, table: Table) -> list[str]:
    """Return the labels from the top, or from the bottom if the numbers in them always fall."""
    named = unit or column.says(words.PERIOD) or column.mostly(re.compile(r".*\d").match)
    if not named and "period" not in table.chosen.values():
        table.log.weak_match = True  # Defects by tester look just like defects by named period.
        yes = table.choice("Yes, oldest first", "period", column)
        raise Question(message("if-periods", column=column), [yes])
    labels = list(dict.fromkeys(column.cells))
    # A year goes first, so that "Q4 2025" sorts before "Q1 2026".
    digits = (sorted(re.findall(r"\d{1,9}", cell), key=lambda n: len(n) != 4) for cell in labels)
    keys = [list(map(int, each)) for each in digits]
    backwards = len(keys) > 1 and all(a > b for a, b in pairwise(keys)) and all(keys)
    first = "newest" if backwards else "oldest"
    table.log.note(f"The rows were taken to run {first} first, and to be equally long.")
    return labels[::-1] if backwards else labels


def _numbers_in(column: Column, unit: str | None) -> tuple[Floats | None, str | None]:
    """Return the periods' numbers if the labels show them, and the periods' unit."""
    stem = re.split(r"\d", column.cells[0])[0]
    names_unit = any(stem in names for names in UNITS.values())
    readings = [] if names_unit else _yearless_days(column)
    if not readings:
        return _changing_number(column, unit), unit
    for name, length in (("day", 1), ("week", 7), ("month", 30.5)):
        if unit not in (name, None, "day") and (name != "week" or unit == "month"):
            continue
        for days in readings:
            steps = (np.diff(days) + 183) % 366 - 183  # The shorter way round the year.
            usual = np.sort(np.abs(steps))[(len(steps) - 1) // 2]
            if abs(usual - length) <= length / 7:
                places = np.cumsum([0, *np.round(steps / length)])
                return places - places.min() + 1, name
    return None, unit


def _changing_number(column: Column, unit: str | None) -> Floats | None:
    """Return the one number in which labels such as "FY26 Week 4" differ."""
    found = [re.findall(r"\d{1,9}", cell) for cell in column.cells]
    sizes = np.array([len(numbers) for numbers in found])
    if unit in ("week", "day", "month") and 0.5 < np.mean(sizes == 1) < 1:
        column.refuse(sizes != 1, message("not-one-unit", unit=unit))
    stems = {re.split(r"\d", cell)[0].casefold().strip() for cell in column.cells}
    # "Wk 2" may follow "Week 1", but "Beta 1" does not continue "Alpha 2".
    alike = len(stems) == 1 or (unit and all(stem in UNITS[unit] for stem in stems if stem))
    if not sizes[0] or (sizes != sizes[0]).any() or not alike or (sizes[0] > 1 and not all(stems)):
        return None
    numbers = np.array(found, dtype=float)
    changing = np.flatnonzero(np.ptp(numbers, axis=0))
    return numbers[:, changing.max(initial=0)] if len(changing) < 2 else None


def _yearless_days(column: Column) -> list[Floats]:
    """Return the days of the year for "5 Jan", "Jan" or "05.01.", in each order that reads."""
    firsts = [re.split(r"\s[-–]\s|–", cell)[0].strip(". ") for cell in column.cells]
    # The year added is a leap year, so that "29 Feb" is a date.
    dated = [cell if is_date(cell) else f"{cell}/2024" for cell in firsts]
    if len(dated) < 2 or not all(map(is_date, dated)):
        return []
    days = [[date_readings(cell).get(order) for cell in dated] for order in ORDERS[:2]]
    complete = filter(all, days)
    return [np.array([d.timetuple().tm_yday for d in each if d], dtype=float) for each in complete]
