"""Tell which issues are open today, from their statuses, resolutions and closing dates."""

from collections import Counter

import numpy as np

from srgm_core.data import fold
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice
from srgm_core.reading.issues.column_rules import OUTCOME_FIELDS
from srgm_core.reading.issues.values import Issues, state_of
from srgm_core.reading.phrases import counted

_FEWEST_TO_EXPECT_A_FIX = 10  # A judgement: a longer list with none closed is probably filtered.


def open_issues(issues: Issues, defects: Mask) -> Mask | None:
    """Mark the issues open today, or return None. A status outranks a closing date."""
    table, log = issues.table, issues.log
    columns = [column for column in table["resolution"] if not column.free_text]
    columns.sort(key=lambda column: (*OUTCOME_FIELDS, column.field).index(column.field))
    if not columns:
        return issues.closed == 0 if table["closed"] else None
    outcomes = issues.values(columns)
    statuses = outcomes.tally()
    log.offer("closed", statuses)
    closed_by_user = set(map(fold, log.option("closed") or ()))
    states = {name: state_of(name) for name in statuses}
    states |= {name: "closed" for name in statuses if fold(name) in closed_by_user}
    is_open = np.zeros_like(defects)
    decided = outcomes.having(lambda name: fold(name) in closed_by_user)
    for column in columns:
        values = issues.values([column])
        is_open |= ~decided & values.having(lambda name: states[name] == "open")
        decided |= values.having(lambda name: states[name] in ("open", "closed"))
    resolved = issues.values(c for c in columns if c.field in ("resolution", None)).where(bool)
    closed = decided & ~is_open
    if closed.any() and resolved[closed].all():
        is_open |= ~decided & ~resolved  # This tracker gives every closed issue a resolution.
    if overruled := (defects & is_open & (issues.closed > 0)).sum():
        log.note(f"Took {counted(overruled, 'defect')} as open by status, despite a closing date.")
    # Where no word is known, a closing date or a resolution of any name closes an issue.
    undecided = ~decided & ~is_open & (issues.closed == 0) & ~resolved
    unclear = outcomes.tally(defects & undecided)
    unclear = Counter({name: n for name, n in unclear.items() if states[name] == "unknown"})
    if unclear and not table["closed"] and not closed_by_user:
        each = (Choice(f"{n} is closed", {"closed": [n]}) for n, _ in unclear.most_common(3))
        log.guess("statuses", *each, statuses=unclear)
    if len(defects) >= _FEWEST_TO_EXPECT_A_FIX and is_open.all():
        log.guess("only-open")
    return is_open | undecided
