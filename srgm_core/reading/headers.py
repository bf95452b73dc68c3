"""Find a table's header among its top rows, and the names in it."""

from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, takewhile
from operator import not_

from srgm_core.reading.cells import filled, has_value, is_number, unmerged
from srgm_core.reading.vocabulary import fields_named, is_known, role_named, words

Line = tuple[int, Sequence[str]]  # A row, with its number in the file.
_FIELDS_OF_A_LOG = 4  # Such as a title, a status, a severity and a created date.
_MOST_NAMES = 200  # Of one row, looked up in the word lists. A judgement.


def find_header(lines: list[Line]) -> tuple[int | None, int]:
    """Return the header's position, if there is one, and that of the first row of data."""
    rows = [filled(row) for _, row in lines]
    valued = [has_value(row) and not _is_header_with_aside(row) for _, row in lines]
    texts = [place for place in range(len(rows)) if not valued[place]]
    for place in texts:
        # No row of an issue, and no hint under a header, has several exact names of fields.
        fields = set().union(*map(fields_named, rows[place][:_MOST_NAMES]))
        if len(fields - {"closed", "updated"}) >= _FIELDS_OF_A_LOG:
            return place, place + 1
    widths = Counter(len(row) for row, has in zip(rows, valued, strict=True) if has)
    width = max(widths, key=widths.__getitem__, default=2)
    full = [place for place, row in enumerate(rows) if valued[place] and len(row) >= width]

    def score(place: int) -> tuple[int, bool, int]:
        known = min(sum(map(is_known, rows[place][:_MOST_NAMES])), _FIELDS_OF_A_LOG)
        over_data = any(valued[place + 1 : place + 2])
        # A pair with a blank row under it is a setting, such as a pivot table's "Type", "Bug".
        apart = any(number > lines[place][0] + 1 for number, _ in lines[place + 1 : place + 2])
        return 0 if apart and len(rows[place]) == 2 and not over_data else known, over_data, -place

    def may_be_header(place: int) -> bool:
        # pandas writes nothing over its first column.
        after_index = not lines[place][1][0].strip() and any(map(is_known, rows[place]))
        # Under rows of data, only a row of known names is a header, and not a remark.
        placed = not full or place < full[0] or (score(place)[0] > 1 and place < full[-1])
        return placed and (len(rows[place]) >= min(width, 2) or after_index)

    if (header := max(filter(may_be_header, texts), key=score, default=None)) is not None:
        return header, header + 1
    numbered = [place for place, row in enumerate(rows) if row and is_number(row[0])]
    return None, min(full + numbered) if full else len(lines)


def _is_header_with_aside(row: Sequence[str]) -> bool:
    """Tell whether the row is "Week", "Bugs", a gap, and then a number typed beside the table."""
    names = list(takewhile(bool, dropwhile(not_, map(str.strip, row))))
    return not has_value(names) and {"period", "found"} <= set(map(role_named, names))


def header_names(lines: list[Line], place: int) -> list[str]:
    """Return the names in the header at `place`, joined to any that are merged over them."""
    header = [" ".join(cell.split()) for cell in lines[place][1]]
    above = [cell.strip() for cell in lines[place - 1][1]] if place else []
    above = (above + [""] * len(header))[: len(header)]
    grouped = _are_groups(above, header) and place + 1 < len(lines)
    for at, (name, over, group) in enumerate(zip(header, above, unmerged(above), strict=True)):
        if not name and is_known(over) and len(filled(above)) > 1:
            header[at] = over
        elif name and grouped and _qualifies(group, name, lines[place + 1][1][at : at + 1]):
            header[at] = f"{group} {name}"
    return header


def _are_groups(above: list[str], header: list[str]) -> bool:
    """Tell whether the row holds names merged over several columns, and not a title."""
    groups, names = filled(above), filled(header)
    if len(groups) == 1 and len(set(names)) == len(names) and any(n in words.FOUND for n in names):
        return words.RUNNING.within(groups[0])
    if not any(map(is_known, groups)) or any(len(g.split()) > 2 or ":" in g for g in groups):
        return False
    corner = next(pair for pair in zip(above, header, strict=True) if any(pair))
    return not all(corner) or (len(groups) > 1 and len(set(names)) < len(names))


def _qualifies(group: str, name: str, first_cell: Sequence[str]) -> bool:
    """Tell whether `group` is part of `name`: "Fixed" over "Critical", but not over "Hours"."""
    apart = role_named(name) in ("effort", "coverage") and role_named(group) in ("found", "fixed")
    counts = all(map(is_number, filled(first_cell))) and role_named(name) != "period"
    return counts and not apart and role_named(group) != "period" and bool(group)
