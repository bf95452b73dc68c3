"""The rules that give each column of a list of issues its role. `RULES` is at the end."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from srgm_core.data import InputError, is_severity
from srgm_core.reading.cells import is_date_or_stamp
from srgm_core.reading.decisions import MOST_CHOICES, Question, Unrecognised
from srgm_core.reading.evidence import Column
from srgm_core.reading.issues import values as meaning
from srgm_core.reading.phrases import all_quoted, message, quoted
from srgm_core.reading.rules import NAMED, Rule, Table, where
from srgm_core.reading.vocabulary import is_custom, patterns, tracker_of, words

# The fields with the role "resolution", in the order in which they say what is open.
OUTCOME_FIELDS = ("status_category", "status", "resolution")
_BLANK_SHARE = 1 / 9  # A column of dates with more blanks than this is not the created date.


def _named(field: str, *, several: bool = False) -> Callable[[Table], list[Column]]:
    """Select the columns named as `field`. A custom one counts only if there is no other.

    Without `several`, one header is taken, which Jira repeats for a field with several values.
    """

    def select(table: Table) -> list[Column]:
        named = [column for column in table.undecided() if column.field == field]
        own = [column for column in named if not is_custom(column.header)] or named
        return [column for column in own if several or column.header == own[0].header]

    return select


def _identifier(table: Table) -> list[Column]:
    return sorted(_named("id", several=True)(table), key=lambda c: -len(set(c.sample)))[:1]


def _unknown(table: Table) -> list[Column]:
    return [c for c in table.undecided() if c.sample and not c.named_fields]


def _other_dates(table: Table) -> list[Column]:
    """Return the dates under unknown headers. Under the header "Date" they may be day numbers."""
    stamps = [c for c in _unknown(table) if c.header in words.DATE and c.mostly(is_date_or_stamp)]
    return [column for column in _unknown(table) if column.dated or column in stamps]


def _closing_date_by_words(table: Table) -> list[Column]:
    dates = [c for c in _other_dates(table) if c.says(words.FIXED) and not is_custom(c.header)]
    return [c for c in dates if not c.says(words.NOT_OBSERVED, words.PROMISED)][:1]


def _may_be_created(table: Table) -> list[Column]:
    later = (words.LATER_EVENT, words.PROMISED, words.FIXED, words.STARTED)
    return [column for column in _other_dates(table) if not column.says(*later)]


def _created_by_words(table: Table) -> list[Column]:
    """Select a date such as "Entered". Stop at a created date that is none, or a list of tests."""
    for column in table.undecided():
        if column.sample and "created" in column.named_fields:
            row = column.cells.index(column.sample[0])
            raise column.error(row, "{} is not a date. Export dates like 2026-03-27.")
        passes = any(value in words.PASSED for value in column.categories)
        if passes and not table.having("resolution", "severity"):
            raise Unrecognised(message("rows-are-tests", column=column))
    dates = _may_be_created(table)
    opening = [column for column in dates if column.says(words.FOUND, words.OPENING)]
    plain = [c for c in dates if c.header in words.DATE or len(table.columns) == 1]
    return opening[:1] or (plain if len(plain) == 1 else [])


def _created_by_order(table: Table) -> list[Column]:
    """Select, with a warning, the one date filled throughout beside one of closing or editing."""
    most_blanks = _BLANK_SHARE * len(table)
    dates = [c for c in _may_be_created(table) if c.header and c.cells.count("") <= most_blanks]
    if len(dates) != 1 or not table.having("closed", "updated"):
        return []
    table.log.guess("created/unnamed", column=dates[0])
    return dates


def _other_created_dates(table: Table) -> Iterator[Column]:
    for column in _named("created")(table):
        other = table.choice(column.name, "created", column)
        table.log.guess("created/other", other, column=column, used=table["created"][0])
        yield column


def _ask_for_created(table: Table) -> list[Column]:
    edits = [c for c in table.having("created", "updated") if c.field == "updated"]
    if table["created"] and table["created"][0] not in edits:
        return []
    cure = tracker_of(column.header for column in table.columns)[1]["add_created"]
    dates = [] if table["created"] else _other_dates(table)
    starts = [column for column in dates if column.says(words.STARTED)]
    if dates and (offered := (_may_be_created(table) + starts)[:MOST_CHOICES]):
        ask = message("which-created", columns=" or ".join(map(quoted, offered)), cure=cure)
        raise Question(ask, [table.choice(column.name, "created", column) for column in offered])
    if edits:
        raise InputError(message("only-updated", column=edits[0], cure=cure))
    if others := table["closed"] + dates:
        raise InputError(message("only-other-dates", columns=others, cure=cure))
    raise InputError(message("no-created", cure=cure))


def _marks_pull_requests(table: Table) -> list[Column]:
    """Select the flags and addresses of the row itself. A link to the fix does not count."""

    def is_about_the_row(column: Column) -> bool:
        row = column.cells.index(column.sample[0])
        own = {n for ids in table["id"] for n in re.findall(r"\d+", ids.cells[row])}
        linked = re.search(r"(?:[#/!]|^(?=\d\d))(\d+)/?$", column.sample[0])
        named_by_api = column.header[0].islower()
        return named_by_api or not (own and linked) or linked[1] in own

    def by_values(column: Column) -> bool:
        others = [cell for cell in column.sample if not meaning.is_pull_request(cell)]
        mixed = 0 < len(others) < len(column.sample)
        return mixed and column.field is None and all(map(patterns.ISSUE_ITSELF.search, others))

    flags = [c for c in table.undecided() if c.field == "pull_request" and is_about_the_row(c)]
    addresses = [c for c in table.undecided() if c.field == "address" and all(c.cells)]
    marked = [c for c in addresses if any("/pull" in a or "/merge_" in a for a in c.cells)]
    flags += [column for column in table.undecided() if column.field == "is_issue"]
    return flags + marked + [column for column in table.undecided() if by_values(column)]


def _types_by_values(table: Table) -> list[Column]:
    """Select a category, or a column under an unknown header, that names defects and requests."""
    for column in table.undecided():
        defects = any(map(meaning.is_defect, column.categories))
        requests = any(map(meaning.is_request, column.categories))
        if column.field == "category":
            fits = defects and any(map(meaning.is_plain_defect, column.categories))
            fits = fits and (requests or column.mostly(meaning.is_defect))
        else:
            fits = column in _maybe_types(table) and requests and (defects or not table["labels"])
        if fits:
            return [column]
    return []


def _maybe_types(table: Table) -> list[Column]:
    """Return the unknown columns in which one value is a word for defect, or two are requests."""
    varied = {c: c.categories for c in _unknown(table) if len(c.categories) > 1}
    defects = {c for c, values in varied.items() if any(map(meaning.is_plain_defect, values))}
    return [c for c in varied if c in defects or sum(map(meaning.is_request, varied[c])) > 1]


def _ask_if_types(table: Table) -> list[Column]:
    if not table.having("type", "labels") and (columns := _maybe_types(table)):
        column = columns[0]
        shown = all_quoted(dict.fromkeys(column.sample), 5)
        yes = table.choice("Yes: count only the bugs", "type", column)
        no = table.choice("No: each row is a defect", "ignore", column)
        raise Question(message("if-types", column=column, shown=shown), [yes, no])
    return []


def _outcomes_by_values(table: Table) -> list[Column]:
    statuses = {value for column in table["resolution"][:1] for value in column.sample}

    def fits(column: Column) -> bool:
        values = column.categories
        rejects = any(value in words.REJECTION for value in values)
        named = any(v in words.DUPLICATE or (rejects and v in words.CLOSED) for v in values)
        # A resolution is blank while its issue is open, and shares a name such as "Done".
        shared = bool(values & statuses) and "" in column.distinct[0]
        states = set(map(meaning.state_of, values))
        return named or shared or (not statuses and states == {"open", "closed"})

    # Beside both a status and a resolution, "Duplicate" is the name of something else.
    return list(filter(fits, _unknown(table)))[: max(2 - len(table["resolution"]), 0)]


def _severity(table: Table) -> list[Column]:
    """Select the first of the severities and priorities that is filled for most of the defects."""
    marked = [column.marks(meaning.is_defect) for column in table["type"][:1]]
    defects = marked[0] if np.any(marked) else True
    named = [c for field in ("severity", "priority") for c in table.undecided() if c.field == field]
    named.sort(key=lambda column: (column.field == "priority", is_custom(column.header)))
    unnamed = [c for c in _unknown(table) if len(c.categories) > 1 and c.mostly(is_severity)]
    filled = {c: np.sum(defects & ~c.marks(meaning.is_unfilled)) for c in named or unnamed}
    return [column for column, count in filled.items() if 2 * count > max(filled.values())][:1]


def _category_with_requests(column: Column) -> bool:
    named = column.field in ("category", "severity", "priority")
    return named and any(map(meaning.is_request, column.categories))


_SHOWN = "its values show it"
RULES = (
    Rule("ignore", "it is blank", where(lambda column: not column.sample)),
    Rule("id", NAMED, _identifier),
    # What each issue is.
    Rule("pull-request", "it tells pull requests from issues", _marks_pull_requests),
    Rule("labels", NAMED, _named("labels", several=True)),
    Rule("type", NAMED, _named("type")),
    *(Rule("resolution", NAMED, _named(field, several=True)) for field in OUTCOME_FIELDS),
    Rule("resolution", _SHOWN, _outcomes_by_values, noted=True),
    Rule("duplicate", NAMED, where(lambda column: column.header in words.DUPLICATE)),
    Rule("type", _SHOWN, _types_by_values, noted=True),
    Rule("severity", "it is filled for most of the defects", _severity),
    # Where it belongs.
    Rule("component", NAMED, _named("component")),
    Rule("component", "there is no column of components", _named("category")),
    Rule("category", "it marks some issues as requests", where(_category_with_requests)),
    Rule("project", NAMED, lambda table: _named("project")(table)[:1]),
    Rule("version", NAMED, _named("version")),
    Rule("version", "there is no column of affected versions", _named("target")),
    Rule("fix-version", NAMED, _named("target")),
    # Its dates.
    Rule("closed", NAMED, _named("closed", several=True)),
    Rule("closed", "its header speaks of a fix", _closing_date_by_words, noted=True),
    Rule("updated", NAMED, _named("updated", several=True)),
    Rule("created", NAMED, lambda table: _named("created")(table)[:1]),
    Rule("created", "each row is one defect, found that day", _created_by_words, noted=True),
    Rule("created", "it is the only other date", _created_by_order),
    Rule("ask", "nothing can be counted without the created date", _ask_for_created),
    Rule("ask", "a column may hold types under unknown names", _ask_if_types),
    # Whatever is left.
    Rule("ignore", "another column is the created date", _other_created_dates),
    Rule("ignore", "counting the defects does not need it", Table.undecided),
)
