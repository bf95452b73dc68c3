"""Step 2: give every column of a table a role, by an ordered table of rules.

The first rule that selects a column decides it, and the last rule selects whatever is left. So
every column ends up used, or left out with a reason. The rules themselves are in
`counts/column_rules.py` and `issues/column_rules.py`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from srgm_core.data import squeeze
from srgm_core.reading.decisions import Choice, DecisionLog, Unrecognised
from srgm_core.reading.evidence import Column
from srgm_core.reading.formats.grid import Grid
from srgm_core.reading.options import ROLES
from srgm_core.reading.phrases import all_quoted, listed, noun_for, quoted

NO_ROWS = "No rows of data were found. Give a row for each week or each issue."
NAMED = "the header says so"
# Several rules may give these roles. A rule for any other is skipped once a column has it.
_SHARED_ROLES = ("ignore", "severity-count", "resolution", "category", "duplicate", "pull-request")


@dataclass
class Table:
    """Columns of equal length, with their roles so far. `table["found"]` lists a role's columns."""

    columns: list[Column]
    title: str  # The text above the table.
    has_header: bool
    origin: Grid  # The grid that it was found in, without its rows.
    log: DecisionLog
    roles: dict[Column, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def __getitem__(self, role: str) -> list[Column]:
        return [column for column, decided in self.roles.items() if decided == role]

    def having(self, *roles: str) -> list[Column]:
        """Return the columns that have any of `roles`."""
        return [column for role in roles for column in self[role]]

    def undecided(self, *likely_roles: str) -> list[Column]:
        """Return the columns with no role yet, or only those with one of `likely_roles`."""
        columns = (column for column in self.columns if column not in self.roles)
        return [c for c in columns if not likely_roles or c.likely_role in likely_roles]

    @property
    def chosen(self) -> dict[str, str]:
        """The roles that the user chose, by each column's exact name however they spelled it."""
        chosen = {}
        for name, role in (self.log.options.columns or {}).items():
            alike = [c.name for c in self.columns if squeeze(c.name) == squeeze(name)]
            if not alike:
                known = all_quoted(self.columns, 20)
                raise Unrecognised(f"There is no column {quoted(name)}. The columns are {known}.")
            chosen[name if name in alike else alike[0]] = role
        return chosen

    def choice(self, label: str, role: str, *columns: Column) -> Choice:
        """Return the choice that gives `role` to `columns`, beside the user's earlier choices."""
        return Choice(label, {"columns": self.chosen | {c.name: role for c in columns}})

    def row(self, row: int) -> list[str]:
        """Return the cells at position `row`."""
        return [column.cells[row] for column in self.columns]

    def leave_out(self, rows: Iterable[int], reason: str) -> None:
        """Remove `rows`. This is the only way to do so, and it records the `reason`."""
        if not (dropped := set(rows)):
            return
        first, kept = self.columns[0], [row for row in range(len(self)) if row not in dropped]
        noun = noun_for("column" if first.sideways else "row", len(dropped))
        name = f"{noun} {listed(first.lines[row] for row in sorted(dropped))}"
        self.log.rows(len(dropped), reason, name)
        self.log.note(f"Left out {name}: {reason}.")
        if not kept:
            raise Unrecognised(NO_ROWS)
        lines = [first.lines[row] for row in kept]
        new = {c: replace(c, cells=[c.cells[r] for r in kept], lines=lines) for c in self.columns}
        self.columns, self.roles = list(new.values()), {new[c]: r for c, r in self.roles.items()}


Select = Callable[[Table], Iterable[Column] | Mapping[Column, str]]


class Rule(NamedTuple):
    """Give `role` to the undecided columns that `select` returns, and record `reason`."""

    role: str  # A key of `ROLES`; "varies" if `select` maps columns to roles; "ask" if it raises.
    reason: str
    select: Select
    noted: bool = False  # Whether to tell the user, since the role is not plain from the header.


def where(test: Callable[[Column], object]) -> Select:
    """Select every undecided column that passes `test`."""
    return lambda table: filter(test, table.undecided())


def apply_rules(rules: Sequence[Rule], table: Table) -> None:
    """Decide the role of every column of `table`. The user's own choices come before all rules."""
    log, chosen = table.log, table.chosen
    by_user = {column: chosen[column.name] for column in table.columns if column.name in chosen}
    for rule in (Rule("varies", "it was your choice", lambda _: by_user), *rules):
        if table[rule.role] and rule.role not in _SHARED_ROLES:
            continue
        selected = rule.select(table)
        given = selected if isinstance(selected, Mapping) else dict.fromkeys(selected, rule.role)
        new = {column: role for column, role in given.items() if column not in table.roles}
        table.roles |= new
        for column, role in new.items():
            log.column(column.name, role, rule.reason)
            if rule.noted and role != "ignore":
                log.note(f"Took {quoted(column)} as {ROLES[role].lower()}: {rule.reason}.")
        if unused := [c for c, role in new.items() if role == "ignore" and (c.numeric or c.dated)]:
            log.note(f"Left out {all_quoted(unused)}: {rule.reason}.")
