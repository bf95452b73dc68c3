"""Select the column of defects found, by its header or its numbers. Ask or warn when in doubt."""

import re
from itertools import pairwise

import numpy as np

from srgm_core.data import Floats, fold
from srgm_core.reading.counts.roles import COUNTED, GROUPINGS, PARTS, TIMES
from srgm_core.reading.decisions import MOST_CHOICES, Choice, Question, Unrecognised
from srgm_core.reading.evidence import Column, known, never_falls, rises
from srgm_core.reading.options import ROLES
from srgm_core.reading.phrases import all_quoted, message, quoted
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import mentions, says_only, unknown_words, words

_FRACTIONAL_SHARE = 0.3  # With more fractions than this, numbers are times and not mistyped counts.
# Numbers with no header may be gaps between failures if the mean of their later half is
_GROWTH_OF_GAPS = 1.5  # this many times that of the earlier half,
_LARGE_COUNT = 20  # and above this.


def severities(table: Table) -> list[Column]:
    """Select the counts headed by a severity, with any "Other" beside them."""
    named = table.undecided("severity-count")
    rest = [c for c in table.undecided("found") if c.says(words.THE_REST)]
    return named + rest if named or table["severity-count"] else []


def plainest_name(table: Table) -> list[Column]:
    """Select "Defects found" before "Count" or "Defects retested". Ask between equals."""
    if set(table.chosen.values()) & set(PARTS):
        return []
    by_severity = severities(table)
    candidates = [c for c in table.undecided("found") if c not in by_severity]
    named = list(filter(_names_defects, candidates))
    explicit = [c for c in named if c.says(words.FOUND)]
    plain = [c for c in explicit or named if says_only("found", c.header)]
    first_copies = {c.values.tobytes(): c for c in reversed(plain or named or candidates)}
    best = [column for column in candidates if column in first_copies.values()]
    rivals = [c for c in table.undecided() if c in best or any(is_sibling(c, b) for b in best[:3])]
    if len(rivals) > 1:
        raise _which_column(table, rivals)
    _ask_if_vague(table, [c for c in best if c not in named and c.header not in words.ACTUAL])
    return best


def _names_defects(column: Column) -> bool:
    return column.says(words.DEFECTS, words.FOUND) or fold(column.header) == "fc"


def _holds_counts(column: Column) -> bool:
    """Tell whether the numbers are whole and not negative, and not all zero."""
    values = known(column.values)
    return column.numeric and bool(values.any() and not ((values % 1 > 0) | (values < 0)).any())


def _has_same_form(column: Column, part: Column) -> bool:
    """Tell whether `part` is headed like "Web defects", and `column` like "<any name> defects"."""
    name = unknown_words(part.header)
    form = " ".join(".+" if word in name else re.escape(word) for word in fold(part.header).split())
    same = name and _names_defects(part) and re.fullmatch(form, fold(column.header))
    return bool(same) and column is not part and _holds_counts(column)


def is_sibling(column: Column, part: Column) -> bool:
    """Tell whether a word such as "Active" in "Active Directory defects" is just part of a name."""
    own_name = unknown_words(column.header) - unknown_words(part.header)
    return column.likely_role != "found" and bool(own_name) and _has_same_form(column, part)


def unnamed_numbers(table: Table) -> list[Column]:
    """Return the undecided numbers under no known header, apart from an index of the rows."""
    first, *others = table.columns
    index = first if others and not first.header and rises(first.values) else None
    return [column for column in table.undecided("number") if column is not index]


def _ask_if_vague(table: Table, columns: list[Column]) -> None:
    """Beside "Open bugs" or "Passed", a column that does not name defects may count anything."""
    headers = [c.header for c in table.columns if c.header not in words.ROW_NUMBER]
    if columns and any(mentions(h, words.DEFECTS, words.PASSED) for h in headers):
        raise _which_column(table, columns)


def _which_column(table: Table, columns: list[Column]) -> Question:
    each = [table.choice(column.name, "found", column) for column in columns[:MOST_CHOICES]]
    if len(columns) == 1:
        return Question(f"Does {all_quoted(columns)} hold the defects found?", each)
    together = table.choice("All of them, added up", "component-count", *columns)
    return Question(f"Which of {all_quoted(columns)} holds the defects found?", [*each, together])


def ask_if_one_more_severity(table: Table) -> list[Column]:
    """With no total to check by, ask about unknown counts that follow a severity's column."""
    if table["found"] or table.chosen:
        return []
    unnamed = unnamed_numbers(table)
    for before, column in pairwise(table.columns):
        may_be_counts = column in unnamed and all(map(str.isdecimal, column.sample))
        if may_be_counts and before in table["severity-count"]:
            each = (
                table.choice(ROLES[role], role, column) for role in ("severity-count", "ignore")
            )
            raise Question(f"Does {quoted(column)} hold defects found too?", each)
    return []


def by_numbers_alone(table: Table) -> dict[Column, str]:
    """Select the defects found, or the failure times, where no header names them. Or ask."""
    unnamed = unnamed_numbers(table)
    if table.having(*COUNTED) or not unnamed:
        return {}
    _ask_if_vague(table, [column for column in unnamed if column.header])
    first, whole = unnamed[0], [c for c in unnamed if not (np.nan_to_num(c.values) % 1).any()]
    if len(unnamed) == 2 and np.allclose(np.cumsum(first.values), unnamed[1].values):
        # The layouts T, FC, CFC and FN, IF, FT look alike.
        possible = ["found", "gap"] if first in whole else ["gap"]
    elif len(unnamed) > 1 and all(column.header for column in unnamed):
        if len(whole) != 1:
            raise _which_column(table, unnamed)
        return {whole[0]: "found"}
    elif any(period.header or not period.cells[0].isdecimal() for period in table["period"]):
        return {first: "found"}
    else:
        possible = _possible_roles(known(first.values), numbered=bool(table["period"]))
    if len(possible) > 1:
        ask = f"What are the numbers in {quoted(first)} ({', '.join(first.sample[:4])}…)?"
        raise Question(ask, [table.choice(ROLES[role], role, first) for role in possible])
    return {first: possible[0]}


def _possible_roles(values: Floats, numbered: bool) -> list[str]:
    """List what bare numbers may be. `numbered` says whether a column numbers their rows."""
    climbs, half = never_falls(values) and len(set(values)) > 2, len(values) // 2
    if (values % 1 > 0).sum() > _FRACTIONAL_SHARE * len(values):
        return ["failure-time" if climbs else "gap"]
    if climbs:
        return ["found"] if numbered else ["found", "failure-time"]
    if half <= 3:
        return ["found"]
    # As testing goes on, counts shrink and gaps grow.
    grows = values[half:].mean() > max(_GROWTH_OF_GAPS * values[:half].mean(), _LARGE_COUNT)
    return ["found", "gap"] if grows else ["found"]


def possibly_more_defects(table: Table) -> list[Column]:
    """Select, with a warning, the counts that nothing rules out as defects found."""
    counted = table["found"] or table.having(*PARTS)
    if "found" in table.chosen.values() or table["component-count"] or not counted:
        return []
    if fold(counted[0].header) == "fc" or is_sum(counted[0], table["severity-count"]):
        return []
    complete = any(says_only("found", c.header) or c.header in words.ACTUAL for c in counted)

    def is_possible(column: Column) -> bool:
        unknown = bool(unknown_words(column.header))
        if column.likely_role == "found" and column.says(words.DEFECTS):
            return unknown and not np.array_equal(column.values, counted[0].values)
        return not complete and (unknown or _has_same_form(column, counted[0]))

    # "Fix Protocol" has been taken as the fixes, but may be the name of a component.
    spare = table.undecided("found", "number", "ignore") + table.having("fixed", "coverage")
    more = [c for c in spare if _holds_counts(c) and c.name not in table.chosen and is_possible(c)]
    if more:
        part = "component-count" if table["found"] else "severity-count"
        together = table.choice("All of them, added up", part, *counted, *more)
        each = (table.choice(f"Only {quoted(c)}", "found", c) for c in more[:2])
        table.log.guess("columns", together, *each, counted=counted, more=more)
    return more


def ask_if_not_found(table: Table) -> list[Column]:
    """Stop if no column holds defects found by period, or the title or a label denies it."""
    if not table.having(*COUNTED):
        near = [column for column in table["ignore"] if column.says(words.DEFECTS)]
        reason = message("only-other-counts", near=near) if near else message("no-counts")
        raise Unrecognised(reason)
    if table.having(*TIMES):
        return []
    first = table.columns[0]
    if not table["period"] and first in table.having(*GROUPINGS):
        raise Unrecognised(message("rows-are-kinds", column=first))
    _ask_if_backlog(table)
    _ask_if_rows_are_measures(table)
    return []


def _ask_if_backlog(table: Table) -> None:
    """Under the title "Open bugs", a column headed "Count" may not be the defects found."""
    title = table.title
    if table.chosen or not (words.STILL_OPEN.within(title) and words.DEFECTS.within(title)):
        return
    for column in table["found"]:
        if not words.FOUND.within(f"{title} {column.header}"):
            yes = table.choice("Yes, the defects found", "found", column)
            raise Question(message("if-backlog", title=title, column=column), [yes])


def _ask_if_rows_are_measures(table: Table) -> None:
    """Rows labelled "Fixed" or "Open" are not components, and must not be added up."""
    if table.log.options.component:
        return
    for column in table["component"]:
        labels = list(dict.fromkeys(column.sample))
        if any(label in words.FIXED or label in words.STILL_OPEN for label in labels):
            choices = [Choice(label, {"component": [label]}) for label in labels[:MOST_CHOICES]]
            choices.append(Choice("All of them, added up", {"component": labels}))
            raise Question(f"Which rows of {quoted(column)} are the defects found?", choices)


def blank_beside_filled(table: Table) -> list[Column]:
    """Select the blank columns that are headed as defects, if another such column is filled."""
    filled = any(column.sample for column in table.undecided("found", "severity-count"))
    return [column for column in table.undecided("found") if filled and not column.sample]


def is_sum(total: Column, parts: list[Column]) -> bool:
    """Tell whether `parts` add up to `total` in every row where it is filled."""
    possible = parts and total not in parts and not any((c.values < 0).any() for c in parts)
    summed = np.nansum([part.values for part in parts], axis=0)
    return bool(possible and (summed == total.values)[~np.isnan(total.values)].all())
