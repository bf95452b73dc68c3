"""Which way a table runs, and which of its rows are the header."""

from collections import Counter
from itertools import dropwhile, takewhile
from operator import not_

from srgm_core.reading import vocabulary as words
from srgm_core.reading.cells.column import is_blank, unmerged
from srgm_core.reading.cells.dates import is_date
from srgm_core.reading.cells.numbers import is_number
from srgm_core.reading.headers import MEASURES, is_known, role_named, unit_named

Line = tuple[int, list[str]]
"""A row, with its number in the file."""
_ROW_UNITS = (*words.UNITS.values(), words.PERIOD)


def filled(row: list[str]) -> list[str]:
    return [text for cell in row if not is_blank(text := cell.strip())]


def has_value(row: list[str]) -> bool:
    cells = filled(row)
    return any(map(is_number, cells)) or any(map(is_date, cells))


def runs_across(lines: list[Line]) -> bool:
    rows = [cells for _, row in lines if len(cells := filled(row)) > 2]
    series = [row for row in rows if 2 * sum(map(is_number, row[1:40])) > len(row[1:40])]
    if any(_names_a_measure(row[1:]) for row in rows if not has_value(row)):
        return False
    if any(not is_number(row[0]) for row in series[1:] or series) and any(
        map(_names_periods, rows[:3])
    ):
        return True
    measures = [row for row in series if role_named(row[0]) in MEASURES]
    if any(row[0] not in words.TOTAL for row in measures) and 2 * len(measures) >= len(series) - 1:
        # A column of numbers under one such name is a header, with a totals row beneath.
        return not any(sum(role_named(cell) in MEASURES for cell in row[1:]) > 1 for row in rows)
    return 0 < len(series) == len(lines) < 4 and len(series[0]) > 2 * len(lines)


def _names_a_measure(cells: list[str]) -> bool:
    return any(role_named(cell) in MEASURES and cell not in words.TOTAL for cell in cells[:40])


def _names_periods(row: list[str]) -> bool:
    """Whether the row is "Week, 1, 2, 3", or a run of dates or of "Week 1, Week 2, Week 3"."""
    cells = [cell for cell in row[1:40] if cell not in words.TOTAL]
    if any(row[0] in names for names in _ROW_UNITS) and all(map(str.isdecimal, cells)):
        return len(cells) > 1
    labels = (is_date(cell) or (cell[-1].isdecimal() and unit_named(cell)) for cell in cells)
    return len(cells) > 2 and all(labels)


def find_header(lines: list[Line]) -> tuple[int | None, int]:
    """The header's place, if there is one, and the first row of data."""
    valued = [has_value(row) and not _is_header_with_aside(row) for _, row in lines]
    widths = [len(filled(row)) for _, row in lines]
    usual = Counter(w for w, has in zip(widths, valued, strict=True) if has).most_common(1)
    width = usual[0][0] if usual else 2

    def score(place: int) -> tuple[int, bool, int]:
        known = sum(map(is_known, filled(lines[place][1])[:200]))
        over_data = any(valued[place + 1 : place + 2])
        # A pair with a blank row under it is a setting, such as a pivot table's "Type", "Bug".
        apart = any(number > lines[place][0] + 1 for number, _ in lines[place + 1 : place + 2])
        return (
            0 if apart and widths[place] == 2 and not over_data else min(known, 4),
            over_data,
            -place,
        )

    full = [place for place in range(len(lines)) if valued[place] and widths[place] >= width]
    candidates = [
        place
        for place in range(len(lines))
        if not valued[place]
        and (widths[place] >= min(width, 2) or _heads_one_column(lines[place][1]))
        # Under rows of data, only a row of known names is a header, and not a remark.
        and (not full or place < full[0] or (score(place)[0] > 1 and place < full[-1]))
    ]
    if candidates:
        header = max(candidates, key=score)
        return header, header + 1
    if not usual:
        return None, len(lines)
    return None, min(
        full[0], next(p for p, (_, row) in enumerate(lines) if _starts_data(row, p in full))
    )


def _is_header_with_aside(row: list[str]) -> bool:
    """Such as "Week", "Bugs", a gap, and then a target typed beside the table."""
    names = list(takewhile(bool, dropwhile(not_, map(str.strip, row))))
    return not has_value(names) and {"period", "found"} <= set(map(role_named, names))


def _heads_one_column(row: list[str]) -> bool:
    """Such as the header that pandas writes, with nothing over the first column."""
    return len(row) > 1 and not row[0].strip() and is_known(filled(row)[0] if filled(row) else "")


def _starts_data(row: list[str], full: bool) -> bool:
    return full or any(map(is_number, filled(row)[:1]))


def header_names(lines: list[Line], place: int) -> list[str]:
    """The names of the columns, with the row above where the header takes two."""
    header = [" ".join(cell.split()) for cell in lines[place][1]]
    above = [cell.strip() for cell in lines[place - 1][1]] if place else []
    above = (above + [""] * len(header))[: len(header)]
    grouped = _are_groups(above, header) and place + 1 < len(lines)
    groups = unmerged(above)
    for at, (name, over, group) in enumerate(zip(header, above, groups, strict=True)):
        if not name and is_known(over) and len(filled(above)) > 1:
            header[at] = over
        elif name and grouped and _qualifies(group, name, lines[place + 1][1][at : at + 1]):
            header[at] = f"{group} {name}"
    return header


def _are_groups(above: list[str], header: list[str]) -> bool:
    """Whether the row holds names merged over several columns, and not a title."""
    groups, names = filled(above), filled(header)
    if len(groups) == 1 and len(set(names)) == len(names) and any(n in words.FOUND for n in names):
        return words.RUNNING.within(groups[0])
    if not any(map(is_known, groups)) or any(len(g.split()) > 2 or ":" in g for g in groups):
        return False
    corner = next(pair for pair in zip(above, header, strict=True) if any(pair))
    return not all(corner) or (len(groups) > 1 and len(set(names)) < len(names))


def _qualifies(group: str, name: str, first_cell: list[str]) -> bool:
    """ "Fixed" qualifies "Critical". "Defects" does not reach to the "Hours" beside it."""
    apart = role_named(name) in ("effort", "coverage") and role_named(group) in ("found", "fixed")
    counts = all(map(is_number, filled(first_cell))) and role_named(name) != "period"
    return counts and not apart and role_named(group) != "period" and bool(group)
