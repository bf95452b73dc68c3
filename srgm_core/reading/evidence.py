"""Step 1: the evidence about each column, from its header and from its cells.

Nothing here decides anything. A fact that needs every cell is worked out when a rule first asks.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice

import numpy as np

from srgm_core.data import Floats, InputError, Ints, Words
from srgm_core.reading import cells as text
from srgm_core.reading.cells import Mask, factorize, is_blank, is_date, is_date_or_stamp, is_number
from srgm_core.reading.phrases import quoted
from srgm_core.reading.vocabulary import fields_named, patterns, role_named, unit_named, words

_SAMPLE_SIZE = 60  # A judgement: enough that a few bad cells do not matter.
_MOST_CATEGORIES = 25  # More than any tracker's list of types, statuses or severities.
_DATE_FIELDS = frozenset({"created", "closed", "updated"})


@dataclass(eq=False)
class Column:
    """One column of a table. `str` gives its name."""

    name: str  # Unique within its table.
    header: str  # As written. It may be blank, or repeated.
    cells: Sequence[str]
    lines: Sequence[int]  # Each cell's row in the file, counted from 1.
    sideways: bool = False
    decimal: str | None = None  # The decimal mark that the rest of the file suggests.

    def __post_init__(self) -> None:
        self.unit = unit_named(self.header)
        self.named_role = role_named(self.header)
        self.named_fields = fields_named(self.header)
        self.is_version = bool(self.named_fields & {"version", "target"})
        # The first filled cells.
        self.sample = list(islice(filterfalse(is_blank, filter(None, self.cells)), _SAMPLE_SIZE))
        self.numeric = self.mostly(is_number)
        self.dated = self.mostly(is_date)
        # Whether the dates have varying times of day, as issues do and periods do not.
        self.timed = len({cell.partition(":")[2][:2] for cell in self.sample}) > 3
        # The tracker's field, such as "created", that the header names and the cells bear out.
        names = self.named_fields if self.sample else frozenset()
        dated = bool(names & _DATE_FIELDS) and self.mostly(is_date_or_stamp)
        self.field = min((name for name in names if (name in _DATE_FIELDS) == dated), default=None)

    def __str__(self) -> str:
        return self.name

    def says(self, *lists: Words) -> bool:
        """Tell whether the header contains a phrase from any of `lists`."""
        return any(phrases.within(self.header) for phrases in lists)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Tell whether half the sample passes, so that one bad cell changes nothing."""
        return 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample) > 0

    @cached_property
    def values(self) -> Floats:
        """The cells as numbers, with nan for whatever is not one."""
        return text.numbers(self.cells, text.evident_mark(self.cells) or self.decimal or ".")

    @cached_property
    def distinct(self) -> tuple[list[str], Ints]:
        """The different cells, and for each row the position of its cell among them."""
        return factorize(self.cells)

    def marks(self, test: Callable[[str], object]) -> Mask:
        """Mark the rows whose cell passes `test`."""
        return np.array([bool(test(cell)) for cell in self.distinct[0]])[self.distinct[1]]

    @cached_property
    def repeats(self) -> bool:
        """Whether some cell comes twice."""
        return len(set(self.cells)) < len(self.cells)

    @cached_property
    def days(self) -> tuple[list[str], Ints]:
        """Like `distinct`, for the cells without their time of day."""
        return factorize(text.day_parts(self.cells))

    @cached_property
    def categories(self) -> set[str]:
        """The different filled cells if there are few, as of a type or status. Otherwise none."""
        # The sample is quicker to check. All the cells may include a blank one too.
        if len(set(self.sample)) > _MOST_CATEGORIES or len(self.distinct[0]) > _MOST_CATEGORIES + 1:
            return set()
        return set(filterfalse(is_blank, self.distinct[0]))

    @cached_property
    def free_text(self) -> bool:
        """Whether the cells are sentences that people typed, and not picked from a list."""
        tally = Counter(self.sample)
        typed = sum(n == 1 and len(cell.split()) > 2 for cell, n in tally.items())
        return typed > max(2, len(tally) / 2)

    @cached_property
    def projects(self) -> tuple[list[str | None], Ints] | None:
        """Like `distinct`, for the projects that Jira's keys or the issues' addresses name."""
        keyed = self.field == "id" and "key" in self.header.lower()
        search = (patterns.JIRA_KEY if keyed else patterns.REPOSITORY).search
        named = (keyed or self.field == "address") and self.mostly(search)
        return factorize([m and m[1] for m in map(search, self.cells)]) if named else None

    @cached_property
    def likely_role(self) -> str:
        """The role that this would have in a table of counts, or just "number" or "text"."""
        role, fields = self.named_role, self.named_fields
        if not self.numeric and self.dated:
            return "period"
        is_label = role != "found" and (not self.numeric or role is None)
        if is_label and fields & {"severity", "priority", "component", "category"}:
            return "severity" if fields & {"severity", "priority"} else "component"
        if self.numeric and self.header in words.DATE and not self.mostly(is_date_or_stamp):
            return "number"  # "Data" is a date only in Portuguese, Italian and Polish.
        if role in ("period", "ignore") or (self.numeric and role):
            return role if self.sample else "ignore"
        if role == "found" and not self.mostly(lambda cell: not re.search(r"\d", cell)):
            return role  # It is blank or mistyped, and deserves an error that says so.
        if self.header in words.YEAR or not self.sample:
            return "ignore"
        return "number" if self.numeric else "text"

    def place(self, row: int) -> str:
        """Name the cell at position `row` as the user sees it."""
        along, across = ("Column", "row") if self.sideways else ("Row", "column")
        return f"{along} {self.lines[row]}, {across} {quoted(self)}"

    def error(self, row: int, fault: str) -> InputError:
        """Return an error that names the cell. `{}` in `fault` stands for its value."""
        return InputError(f"{self.place(row)}: {fault.replace('{}', quoted(self.cells[row]))}")

    def refuse(self, wrong: Mask, fault: str) -> None:
        """Raise that error for the first row that is marked as `wrong`, if there is one."""
        if wrong.any():
            raise self.error(int(wrong.argmax()), fault)


def known(values: Floats) -> Floats:
    """Return `values` without the blanks."""
    return values[~np.isnan(values)]


def rises(values: Floats) -> bool:
    """Tell whether each value is above the one before. Blanks are skipped."""
    return bool((np.diff(known(values)) > 0).all())


def never_falls(values: Floats) -> bool:
    """Tell whether no value is below the one before. Blanks are skipped."""
    return bool((np.diff(known(values)) >= 0).all())
