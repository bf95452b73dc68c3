"""The evidence about each issue: its dates, its values in each field, and what they say of it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import filterfalse
from typing import Literal

import numpy as np

from srgm_core.data import SEVERITY_LEVEL, Ints, Words, fold
from srgm_core.reading.cells import Mask, is_blank
from srgm_core.reading.evidence import Column
from srgm_core.reading.parsing import read_dates
from srgm_core.reading.phrases import counted
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import mentions, patterns, words

Names = tuple[str, ...]
_SCOPED_LABELS = {"severity": patterns.SEVERITY_LABEL, "component": patterns.COMPONENT_LABEL}
# Each grouping, with the fewest labels that make it worth counting by.
GROUPINGS = {"severity": 1, "component": 1, "version": 2, "project": 2}
_FIRST_KANA = "\u3040"  # Unicode has the Japanese and Chinese scripts from here on.
_LONGEST_PHRASE = 5  # Words, as in "Lässt sich gar nicht reproduzieren".


@dataclass(frozen=True)
class Values:
    """Each issue's values in one field. Each different set is held, and tested, only once."""

    distinct: Sequence[Names]
    codes: Ints  # For each issue, the position of its values in `distinct`.

    def __add__(self, other: "Values") -> "Values":
        if not any(self.distinct) or not any(other.distinct):
            return self if any(self.distinct) else other
        size = len(other.distinct)
        pairs = np.unique(keys := self.codes * size + other.codes)
        joined = (self.distinct[p // size] + other.distinct[p % size] for p in pairs.tolist())
        return Values([tuple(dict.fromkeys(names)) for names in joined], pairs.searchsorted(keys))

    def map(self, change: Callable[[Names], Iterable[str]]) -> "Values":
        """Return each issue's values as `change` makes them, without blanks and repeats."""
        changed = (dict.fromkeys(filter(None, change(names))) for names in self.distinct)
        return Values(list(map(tuple, changed)), self.codes)

    def only(self, test: Callable[[str], object]) -> "Values":
        """Return each issue's values that pass `test`."""
        return self.map(lambda names: filter(test, names))

    def otherwise(self, other: "Values") -> "Values":
        """Return these values, or `other`'s for an issue that has none."""
        codes = np.where(self.where(bool), self.codes, other.codes + len(self.distinct))
        return Values([*self.distinct, *other.distinct], codes)

    def where(self, test: Callable[[Names], object]) -> Mask:
        """Mark the issues whose values, taken together, pass `test`."""
        return np.array([bool(test(names)) for names in self.distinct], dtype=bool)[self.codes]

    def having(self, test: Callable[[str], object]) -> Mask:
        """Mark the issues with some value that passes `test`."""
        passes = cache(test)
        return self.where(lambda names: any(map(passes, names)))

    def tally(self, among: Mask | slice = slice(None)) -> Counter[str]:
        """Count the issues that have each value."""
        tally: Counter[str] = Counter()
        for names, n in zip(self.distinct, np.bincount(self.codes[among]).tolist(), strict=False):
            tally.update(dict.fromkeys(names if n else (), n))
        return tally

    def firsts(self, among: Mask) -> list[str]:
        """List each issue's first value, or "" if it has none."""
        firsts = np.array([names[0] if names else "" for names in self.distinct], dtype=object)
        return list(firsts[self.codes[among]])


class Issues:
    """A list of issues whose columns have their roles. A day is its ordinal, and 0 is no day."""

    def __init__(self, table: Table) -> None:
        self.table, self.log = table, table.log
        closings = table["closed"]
        dates = read_dates([table["created"][0], *closings, *table["updated"]], self.log)
        self.created, self.last_activity = dates[0], int(np.max(dates))
        self.closed = np.zeros_like(self.created)
        for column, days in zip(closings, dates[1:], strict=False):
            # Of a resolved and a closed date, the earlier is the fix.
            earlier = (days > 0) & ((days < self.closed) | (self.closed == 0))
            self.closed = np.where(earlier, days, self.closed)
            # Some programs write the year 1 for "never".
            filled = np.array([not is_blank(d) and d[:5] != "0001-" for d in column.days[0]])
            if (unread := np.flatnonzero(filled[column.days[1]] & (days == 0))).size:
                cells = counted(len(unread), "such cell")
                self.log.note(f"{column.place(unread[0])} is not a date. Took {cells} as blank.")
        self.labels = self.values(table["labels"], split=True)
        # The values that defects can be filtered and counted by.
        self.groupings = {role: self._group(role) for role in GROUPINGS}

    def values(self, columns: Iterable[Column], *, split: bool = False) -> Values:
        """Return the values in `columns`. With `split`, a cell may list several."""
        values = Values([()], np.zeros_like(self.created))
        for column in columns:
            cells, codes = column.distinct
            parts = ((p.strip(" []'\"") for p in (_split(c) if split else [c])) for c in cells)
            values += Values([tuple(p for p in names if not is_blank(p)) for names in parts], codes)
        return values

    @cached_property
    def outcomes(self) -> tuple[Values, list[str]]:
        """What became of each issue, and which of these outcomes mean no new defect."""
        columns = self.table["resolution"]
        outcomes = self.values(column for column in columns if not column.free_text)
        # Typed text is neither offered nor stored. Only a whole phrase in it counts.
        typed = self.values(column for column in columns if column.free_text)
        rejected = typed.only(lambda text: rejects(text, strictly=True))
        flagged = self.values(self.table["duplicate"]).only(lambda cell: cell not in words.NO)
        outcomes += rejected.map(lambda texts: ["Rejected"] if texts else [])
        outcomes += flagged.map(lambda cells: ["Duplicate"] if cells else [])
        labels = self.labels.tally()
        rejecting = list(filter(rejects, outcomes.tally()))
        # "status: duplicate" rejects, but "duplicate-rows" and "area/duplicate" are topics.
        plain = filterfalse(patterns.COMPONENT_LABEL.fullmatch, labels)
        rejecting += (label for label in plain if rejects(unscoped(label), strictly=True))
        telling = {*rejecting, *filter(may_reject, labels)}
        return outcomes + self.labels.only(telling.__contains__), list(dict.fromkeys(rejecting))

    def _group(self, role: str) -> Values:
        if self.table[role] or role == "version":
            values = self.values(self.table[role], split=role in ("component", "version"))
            return values.only(lambda name: not is_unfilled(name))
        if role != "project":
            match = _SCOPED_LABELS[role].fullmatch
            return self.labels.map(lambda own: (m[m.lastindex or 0] for m in map(match, own) if m))
        for column in self.table.columns:
            if column.projects:
                names, codes = column.projects
                return Values([(name,) if name else () for name in names], codes)
        return self.values([])


def _split(cell: str) -> list[str]:
    """Return the names between commas, or within the JSON that a script wrote into the cell."""
    return re.findall(r"""["']name["']: ?["']([^"']*)""", cell) or re.split(r"[,;|]", cell)


def is_defect(name: str) -> bool:
    """Tell whether a type or label, such as "Bug" or "kind/bug", marks a defect."""
    named = words.DEFECT.within(name) and not words.DENIAL.within(name)
    is_topic = patterns.COMPONENT_LABEL.fullmatch(name)
    return not is_topic and (named or unscoped(name) in words.DEFECT_ALONE)


def is_unfilled(value: str) -> bool:
    """Tell whether `value` is blank, or only says so, as "Unspecified" does."""
    return is_blank(value) or value in words.PLACEHOLDER


def is_plain_defect(name: str) -> bool:
    """Tell whether `name` is only a word for defect, and so not "UI bug" or "Regression"."""
    return name in words.DEFECT or (name in words.DEFECT_ALONE and name not in words.SYMPTOM)


def is_other_work(name: str) -> bool:
    """Tell whether a type or label marks work that is not a defect, such as a story."""
    return mentions(name, words.REQUEST, words.OTHER_TYPES) and not is_defect(name)


def is_request(name: str) -> bool:
    """Tell whether all of `name` means a wish or task: "Change request", but not "Task list"."""
    parts = map(SEVERITY_LEVEL.removed_from, re.split(r"[/,]", name))
    return mentions(name, words.REQUEST) and not any(_other_words(p, words.REQUEST) for p in parts)


def is_pull_request(value: str) -> bool:
    """Tell whether a type, an address or a GitHub node ID is that of a pull request."""
    named = len(value) < 20 and value in words.PULL_REQUEST
    return named or bool(patterns.PULL_ADDRESS.search(value))


def rejects(outcome: str, *, strictly: bool = False) -> bool:
    """Tell whether a status, resolution or label marks a duplicate or an invalid report.

    The phrase must be the point of the text: "Duplicate of 12" rejects, and "Stopped duplicate
    rows" does not. One unknown word may stand beside it, unless `strictly`.
    """
    if words.NOT_REJECTED.within(outcome):
        return False
    short = len(outcome.split()) <= _LONGEST_PHRASE
    if short and words.REPRODUCE.within(outcome) and words.UNABLE.within(outcome):
        return not strictly or words.REJECTION.within(outcome)
    first_clause = re.split(r"[:;,.(]| [-–] ", outcome)[0]
    texts = filter(words.REJECTION.within, (outcome, first_clause))
    return any(_other_words(text, words.REJECTION) <= (0 if strictly else 1) for text in texts)


def may_reject(label: str) -> bool:
    """Tell whether `label` mentions a duplicate, as "possible duplicate" does."""
    return words.DUPLICATE.within(label) and not words.NOT_REJECTED.within(label)


def state_of(outcome: str) -> Literal["open", "closed", "either", "unknown"]:
    """Return what a status or resolution says about whether its issue is still open."""
    if fold(outcome).startswith("closed") or words.NOT_PLANNED.within(outcome) or rejects(outcome):
        return "closed"
    if words.CLOSED.within(outcome) and not words.PENDING.within(outcome):
        return "closed"
    if mentions(outcome, words.OPEN, words.PENDING):
        return "open"
    return "either" if words.EITHER.within(outcome) else "unknown"


def unscoped(label: str) -> str:
    """Return "bug" for "kind/bug", "type::bug" or "T-bug"."""
    return re.split(r"[:/]|^\w-", label.strip(":/"))[-1]


def _other_words(text: str, phrases: Words) -> int:
    """Count the words of `text` that are not among `phrases`, fillers or issue numbers."""
    rest = words.VALUE_FILLER.removed_from(phrases.removed_from(re.sub(r"\b[A-Z]+-\d+", "", text)))
    runs = filter(str.isalpha, rest.split())
    # Chinese and Japanese have no spaces, so a long run of their characters is several words.
    return sum(1 + len(run) // 3 if run > _FIRST_KANA else 1 for run in runs)
