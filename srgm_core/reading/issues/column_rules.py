"""The rules that give each column of a list of issues its role. `RULES` is at the end."""

import re
from collections.abc import Iterator

import numpy as np

from srgm_core.data import InputError, is_severity
from srgm_core.reading.cells import is_blank
from srgm_core.reading.dates import is_date_or_stamp
from srgm_core.reading.decisions import MOST_CHOICES, Question, Unrecognised
from srgm_core.reading.evidence import Column
from srgm_core.reading.phrases import all_quoted, quoted
from srgm_core.reading.rules import NAMED, Rule, Select, Table, where
from srgm_core.reading.vocabulary import is_custom, issue_values, tracker_of, words

# The fields with the role "resolution", in the order in which they say what is open.
OUTCOME_FIELDS = ("status_category", "status", "resolution")
_ISSUE_ITSELF = re.compile(r"(?i)^issues?$|/issues/\d+|^I_")  # A word, an address or a node ID.


def _named(table: Table, field: str) -> list[Column]:
    """Return the columns named as `field`. A custom one counts only if there is no other."""
    named = [column for column in table.undecided() if column.field == field]
    return [column for column in named if not is_custom(column.header)] or named


def _field(field: str) -> Select:
    """Select the first header that names `field`. Jira repeats it for several values."""

    def select(table: Table) -> list[Column]:
        named = _named(table, field)
        return [column for column in named if column.header == named[0].header]

    return select


def _identifier(table: Table) -> list[Column]:
    return sorted(_named(table, "id"), key=lambda column: -len(set(column.sample)))[:1]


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
            raise column.error(row, "{} is not a date", "Export dates like 2026-03-27.")
        passes = any(value in words.PASSED for value in column.categories)
        if passes and not table.having("resolution", "severity"):
            fault = f"Column {quoted(column)} shows that the rows are tests, not defects."
            raise Unrecognised(f"{fault} Give a row for each defect, or a count for each week.")
    dates = _may_be_created(table)
    opening = [column for column in dates if column.says(words.FOUND, words.OPENING)]
    plain = [c for c in dates if c.header in words.DATE or len(table.columns) == 1]
    return opening[:1] or (plain if len(plain) == 1 else [])


def _created_by_order(table: Table) -> list[Column]:
    """Select, with a warning, the one date filled throughout beside one of closing or editing."""
    dates = [c for c in _may_be_created(table) if c.header and c.cells.count("") <= len(table) / 9]
    if len(dates) != 1 or not table.having("closed", "updated"):
        return []
    warning = f"Took {all_quoted(dates)} as the day on which each defect was found."
    table.log.guess("created", f"{warning} Its name does not say so.", "That is the day")
    return dates


def _other_created_dates(table: Table) -> Iterator[Column]:
    for column in _field("created")(table):
        warning = f"{quoted(column)} has other dates, and was not used."
        other = table.choice(column.name, "created", column)
        table.log.guess("created", warning, table["created"][0].name, other)
        yield column


def _ask_for_created(table: Table) -> list[Column]:
    edits = [c for c in table.having("created", "updated") if c.field == "updated"]
    if table["created"] and table["created"][0] not in edits:
        return []
    cure = tracker_of(column.header for column in table.columns)[1]["add_created"]
    dates = [] if table["created"] else _other_dates(table)
    starts = [column for column in dates if column.says(words.STARTED)]
    if dates and (offered := (_may_be_created(table) + starts)[:MOST_CHOICES]):
        raise Question(
            "Each row looks like one issue, and no column is named as its created date. Is it "
            f"{' or '.join(map(quoted, offered))}? A day on which it "
            f"was last updated will not do. If there is none: {cure}",
            [table.choice(column.name, "created", column) for column in offered],
        )
    fault = "This list of issues has no created date."
    if edits:
        fault += f" {quoted(edits[0])} is when an issue was last edited, not when it was found."
    elif others := table["closed"] + dates:
        fault += f" The day on which a defect was found cannot be told from {all_quoted(others)}."
    raise InputError(f"{fault} {cure}")


def _marks_pull_requests(table: Table) -> list[Column]:
    """Select the flags and addresses of the row itself. A link to the fix does not count."""

    def is_about_the_row(column: Column) -> bool:
        row = column.cells.index(column.sample[0])
        own = {n for ids in table["id"] for n in re.findall(r"\d+", ids.cells[row])}
        linked = re.search(r"(?:[#/!]|^(?=\d\d))(\d+)/?$", column.sample[0])
        named_by_api = column.header[0].islower()
        return named_by_api or not (own and linked) or linked[1] in own

    def by_values(column: Column) -> bool:
        others = [cell for cell in column.sample if not issue_values.is_pull_request(cell)]
        mixed = 0 < len(others) < len(column.sample)
        return mixed and column.field is None and all(map(_ISSUE_ITSELF.search, others))

    flags = [c for c in table.undecided() if c.field == "pull_request" and is_about_the_row(c)]
    addresses = [c for c in table.undecided() if c.field == "address" and all(c.cells)]
    marked = [c for c in addresses if any("/pull" in a or "/merge_" in a for a in c.cells)]
    flags += [column for column in table.undecided() if column.field == "is_issue"]
    return flags + marked + [column for column in table.undecided() if by_values(column)]


def _types_by_values(table: Table) -> list[Column]:
    """Select a category, or a column under an unknown header, that names defects and requests."""
    for column in table.undecided():
        defects = any(map(issue_values.is_defect, column.categories))
        requests = any(map(issue_values.is_request, column.categories))
        if column.field == "category":
            fits = defects and any(map(issue_values.is_plain_defect, column.categories))
            fits = fits and (requests or column.mostly(issue_values.is_defect))
        else:
            fits = column in _maybe_types(table) and requests and (defects or not table["labels"])
        if fits:
            return [column]
    return []


def _maybe_types(table: Table) -> list[Column]:
    """Return the unknown columns in which one value is a word for defect, or two are requests."""
    varied = {c: c.categories for c in _unknown(table) if len(c.categories) > 1}
    defects = {c for c, values in varied.items() if any(map(issue_values.is_plain_defect, values))}
    return [c for c in varied if c in defects or sum(map(issue_values.is_request, varied[c])) > 1]


def _ask_if_types(table: Table) -> list[Column]:
    for column in [] if table.having("type", "labels") else _maybe_types(table):
        shown = all_quoted(dict.fromkeys(column.sample), 5)
        yes = table.choice("Yes: count only the bugs", "type", column)
        no = table.choice("No: each row is a defect", "ignore", column)
        ask = f"Column {quoted(column)} holds {shown}. Are these types of issue?"
        raise Question(ask, [yes, no])
    return []


def _outcomes_by_values(table: Table) -> list[Column]:
    statuses = {value for column in table["resolution"][:1] for value in column.sample}

    def fits(column: Column) -> bool:
        values = column.categories
        rejects = any(value in words.REJECTION for value in values)
        named = any(v in words.DUPLICATE or (rejects and v in words.CLOSED) for v in values)
        # A resolution is blank while its issue is open, and shares a name such as "Done".
        shared = bool(values & statuses) and "" in column.distinct[0]
        states = set(map(issue_values.state_of, values))
        return named or shared or (not statuses and states == {"open", "closed"})

    # Beside both a status and a resolution, "Duplicate" is the name of something else.
    return list(filter(fits, _unknown(table)))[: max(2 - len(table["resolution"]), 0)]


def _severity(table: Table) -> list[Column]:
    """Select the first of the severities and priorities that is filled for most of the defects."""
    defects = np.ones(len(table), dtype=bool)
    for column in table["type"][:1]:
        names, codes = column.distinct
        marked = np.array(list(map(issue_values.is_defect, names)))[codes]
        defects = marked if marked.any() else defects

    def filled(column: Column) -> int:
        names, codes = column.distinct
        empty = np.array([is_blank(name) or name in words.PLACEHOLDER for name in names])
        return int((~empty[codes] & defects).sum())

    named = [c for field in ("severity", "priority") for c in table.undecided() if c.field == field]
    named.sort(key=lambda column: (column.field == "priority", is_custom(column.header)))
    unnamed = [c for c in _unknown(table) if len(c.categories) > 1 and c.mostly(is_severity)]
    most = max(map(filled, named or unnamed), default=0)
    return [column for column in named or unnamed if 2 * filled(column) > most][:1]


def _category_with_requests(column: Column) -> bool:
    named = column.field in ("category", "severity", "priority")
    return named and any(map(issue_values.is_request, column.categories))


_SHOWN = "its values show it"
RULES = (
    Rule("ignore", "it is blank", where(lambda column: not column.sample)),
    Rule("id", NAMED, _identifier),
    # What each issue is.
    Rule("pull-request", "it tells pull requests from issues", _marks_pull_requests),
    Rule("labels", NAMED, lambda table: _named(table, "labels")),
    Rule("type", NAMED, _field("type")),
    Rule("resolution", NAMED, lambda table: [c for f in OUTCOME_FIELDS for c in _named(table, f)]),
    Rule("resolution", _SHOWN, _outcomes_by_values, noted=True),
    Rule("duplicate", NAMED, where(lambda column: column.header in words.DUPLICATE)),
    Rule("type", _SHOWN, _types_by_values, noted=True),
    Rule("severity", "it is filled for most of the defects", _severity),
    # Where it belongs.
    Rule("component", NAMED, _field("component")),
    Rule("component", "there is no column of components", _field("category")),
    Rule("category", "it marks some issues as requests", where(_category_with_requests)),
    Rule("project", NAMED, lambda table: _named(table, "project")[:1]),
    Rule("version", NAMED, _field("version")),
    Rule("version", "there is no column of affected versions", _field("target")),
    Rule("fix-version", NAMED, _field("target")),
    # Its dates.
    Rule("closed", NAMED, lambda table: _named(table, "closed")),
    Rule("closed", "its header speaks of a fix", _closing_date_by_words, noted=True),
    Rule("updated", NAMED, lambda table: _named(table, "updated")),
    Rule("created", NAMED, lambda table: _named(table, "created")[:1]),
    Rule("created", "each row is one defect, found that day", _created_by_words, noted=True),
    Rule("created", "it is the only other date", _created_by_order),
    Rule("ask", "nothing can be counted without the created date", _ask_for_created),
    Rule("ask", "a column may hold types under unknown names", _ask_if_types),
    # Whatever is left.
    Rule("ignore", "another column is the created date", _other_created_dates),
    Rule("ignore", "counting the defects does not need it", Table.undecided),
)
