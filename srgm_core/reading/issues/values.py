"""The evidence about each issue: its dates, and its values in each field."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from srgm_core.data import Ints
from srgm_core.reading.cells import Mask, is_blank
from srgm_core.reading.evidence import Column
from srgm_core.reading.parsing import read_dates
from srgm_core.reading.phrases import counted
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import issue_values, words

Names = tuple[str, ...]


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

    def values(self, columns: Iterable[Column], *, split: bool = False) -> Values:
        """Return the values in `columns`. With `split`, a cell may list several."""
        values = Values([()], np.zeros_like(self.created))
        for column in columns:
            cells, codes = column.distinct
            parts = ((p.strip(" []'\"") for p in (_split(c) if split else [c])) for c in cells)
            values += Values([tuple(p for p in names if not is_blank(p)) for names in parts], codes)
        return values

    @cached_property
    def labels(self) -> Values:
        """Each issue's labels."""
        return self.values(self.table["labels"], split=True)

    @cached_property
    def outcomes(self) -> tuple[Values, list[str]]:
        """What became of each issue, and which of these outcomes mean no new defect."""
        columns = self.table["resolution"]
        outcomes = self.values(column for column in columns if not column.free_text)
        # Typed text is neither offered nor stored. Only a whole phrase in it counts.
        typed = self.values(column for column in columns if column.free_text)
        rejected = typed.only(lambda text: issue_values.rejects(text, strictly=True))
        flagged = self.values(self.table["duplicate"]).only(lambda cell: cell not in words.NO)
        outcomes += rejected.map(lambda texts: ["Rejected"] * bool(texts))
        outcomes += flagged.map(lambda cells: ["Duplicate"] * bool(cells))
        labels = self.labels.tally()
        rejecting = list(filter(issue_values.rejects, outcomes.tally()))
        rejecting += filter(issue_values.label_rejects, labels)
        telling = {*rejecting, *filter(issue_values.may_reject, labels)}
        return outcomes + self.labels.only(telling.__contains__), list(dict.fromkeys(rejecting))

    @cached_property
    def groupings(self) -> dict[str, Values]:
        """The values that defects can be filtered and counted by."""
        return {role: self._group(role) for role in ("severity", "component", "version", "project")}

    def _group(self, role: str) -> Values:
        if self.table[role] or role == "version":
            values = self.values(self.table[role], split=role in ("component", "version"))
            return values.only(lambda name: name not in words.PLACEHOLDER)
        if role != "project":
            return self.labels.map(lambda labels: issue_values.scoped_value(labels, role))
        for names, codes in filter(None, (column.projects for column in self.table.columns)):
            return Values([(name,) if name else () for name in names], codes)
        return self.values([])


def _split(cell: str) -> list[str]:
    """Return the names between commas, or within the JSON that a script wrote into the cell."""
    return re.findall(r"""["']name["']: ?["']([^"']*)""", cell) or re.split(r"[,;|]", cell)
