"""Tell the columns of a table of numbers apart by how they add up, whatever their headers say."""

from itertools import permutations

import numpy as np

from srgm_core.data import fold
from srgm_core.reading.counts.found_column import is_sibling, is_sum, severities, unnamed_numbers
from srgm_core.reading.counts.roles import PARTS
from srgm_core.reading.decisions import Question
from srgm_core.reading.evidence import Column
from srgm_core.reading.phrases import message
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import words

_MOST_COLUMNS = 20  # Compared in pairs. A judgement: a sheet kept by hand has fewer.
_FEWEST_ROWS_TO_BALANCE = 5  # A judgement: with fewer, small counts balance by chance.


def balanced_columns(table: Table) -> dict[Column, str]:
    """Select three columns that balance, unless their headers show that they count other work."""
    others = table.having("period", "effort") + table.undecided("effort", "severity-count")
    balance = _find_balance([c for c in table.columns if c not in others])
    if balance is None or table.having("found", *PARTS):
        return {}
    inflow, outflow, backlog = balance
    rivals = [c.values for c in table.undecided("found") if c not in balance]
    rivalled = not all(np.array_equal(r, inflow.values.cumsum(), equal_nan=True) for r in rivals)
    overruled = inflow.name in table.chosen or table.chosen.get(backlog.name, "ignore") != "ignore"
    vague = inflow.likely_role == "number" or inflow.says(words.DEFECTS, words.STILL_OPEN)
    possible = vague and inflow.likely_role != "fixed" and not table.undecided("severity-count")
    is_found = (inflow.likely_role == "found" or possible) and not outflow.says(words.PASSED)
    if rivalled or overruled or not is_found:
        return {}
    only_fixes = table["fixed"] + table.undecided("fixed") in ([], [outflow])
    return {inflow: "found", backlog: "ignore", outflow: "fixed" if only_fixes else "ignore"}


def _find_balance(columns: list[Column]) -> tuple[Column, Column, Column] | None:
    """Find an inflow, an outflow, and a backlog that moves by their difference in every row."""
    rows = np.sum([~np.isnan(column.values) for column in columns], axis=0) > 2
    if np.sum(rows) < _FEWEST_ROWS_TO_BALANCE:
        return None
    counts = [c for c in columns if (c.values[rows] >= 0).all() and c.values[rows].any()]
    steps = {column: np.diff(column.values[rows]) for column in counts[:_MOST_COLUMNS]}
    backlogs = {step.tobytes(): c for c, step in steps.items() if step.min() < 0 < step.max()}
    per_period = {column: column.values[rows][1:] for column in steps}
    from_totals = {column: step for column, step in steps.items() if step.min() >= 0}
    for flows in (per_period, from_totals):
        for inflow, outflow in permutations(flows, 2):
            backlog = backlogs.get((flows[inflow] - flows[outflow]).tobytes())
            if backlog and backlog not in (inflow, outflow):
                return inflow, outflow, backlog
    return None


def running_totals_of_others(table: Table) -> list[Column]:
    """Select each column that accumulates another. Ask if the two disagree in some row."""
    totals: list[Column] = []
    for role in ("found", "severity-count"):
        columns = (table[role] + table.undecided(role))[:_MOST_COLUMNS]
        for running in (column for column in columns if column.name not in table.chosen):
            plain = [c for c in columns if c is not running and c not in totals]
            if any(_accumulates(running, column) for column in plain):
                totals.append(running)
            elif len(columns) == 2 and plain and not table[role]:
                _ask_if_totals_disagree(table, plain[0], running)
    return totals


def _accumulates(running: Column, plain: Column) -> bool:
    """Tell whether `running` is the running total of `plain`, from the top or from the bottom."""
    named = running.says(words.RUNNING) and not plain.says(words.RUNNING)
    filled = ~np.isnan(plain.values + running.values)
    each, totals = plain.values[filled], running.values[filled]
    if any(np.array_equal(np.cumsum(each[::step]), totals[::step]) for step in (1, -1)):
        return not np.array_equal(each, totals) or named
    # A column named as a total may carry defects over from before the first row.
    summed = running.says(words.TOTAL) and len(each) > 2 and each[1:].any()
    steps_match = (np.diff(totals) == each[1:]).all() or (-np.diff(totals) == each[:-1]).all()
    return bool((named or summed) and steps_match)


def _ask_if_totals_disagree(table: Table, plain: Column, running: Column) -> None:
    rows = np.flatnonzero(~np.isnan(plain.values + running.values))
    wrong = rows[1:][np.diff(running.values[rows]) != plain.values[rows][1:]]
    meant = running.says(words.RUNNING) and not plain.says(words.RUNNING)
    mostly_agrees = 2 * len(wrong) < len(rows) - 1
    if wrong.size and meant and mostly_agrees and fold(plain.header) != "fc":
        row = int(wrong[0])
        ask = message("which-total", total=running.cells[row], count=plain.cells[row], plain=plain)
        choices = [table.choice(column.name, "found", column) for column in (plain, running)]
        raise Question(f"{running.place(row)}: {ask}", choices)


def sum_of_others(table: Table) -> dict[Column, str]:
    """Select a total, with the columns that add up to it as its components."""
    if "found" in table.chosen.values():
        return {}
    parts = table.having(*PARTS) + severities(table)
    candidates, unnamed = table.undecided("found"), unnamed_numbers(table)
    for total in table["found"] or candidates:
        if is_sum(total, parts):
            return {total: "found"}
        others = [column for column in candidates if column is not total]
        siblings = [c for c in table.undecided() if any(is_sibling(c, o) for o in others[:3])]
        for addends in (others, unnamed, others + unnamed, others + siblings):
            if len(addends) > 1 and is_sum(total, addends):
                return {total: "found"} | dict.fromkeys(addends, "component-count")
    return {}
