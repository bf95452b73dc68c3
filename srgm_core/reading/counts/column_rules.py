"""The rules that give each column of a table of numbers its role. `RULES` is at the end."""

import numpy as np

from srgm_core.data import Floats, fold
from srgm_core.reading.counts.arithmetic import (
    balanced_columns,
    running_totals_of_others,
    sum_of_others,
)
from srgm_core.reading.counts.found_column import (
    ask_if_not_found,
    ask_if_one_more_severity,
    blank_beside_filled,
    by_numbers_alone,
    plainest_name,
    possibly_more_defects,
    severities,
)
from srgm_core.reading.counts.roles import GROUPINGS, PARTS, TIMES
from srgm_core.reading.evidence import Column, never_falls, rises
from srgm_core.reading.rules import NAMED, Rule, Select, Table, where
from srgm_core.reading.vocabulary import says_only, words

_ONE_COLUMN_EACH = ("period", "length", "found", "fixed", "effort", "coverage", *TIMES)
_COUNTING_SHARE = 0.75  # Of the steps between week numbers, at least this share are 1.


def _displaced_by_user(table: Table) -> list[Column]:
    chosen = set(table.chosen.values())
    displaced = chosen & set(_ONE_COLUMN_EACH) | set(TIMES if chosen & {"found", *PARTS} else ())
    return [column for column in table.undecided() if column.likely_role in displaced]


def _time_of_each_failure(table: Table) -> list[Column]:
    """Select a "Time" that stands alone, or beside failures numbered 1, 2, 3 and so on."""
    if table.chosen or table.undecided("effort", *TIMES):
        return []
    if len(table.columns) == 1:
        return [column for column in table.columns if column.header in words.TIME]
    counts = table.undecided("found") or [c for c in table.undecided("number") if c.header]
    counters = counts or [c for c in table.columns if c.header in words.FAILURE_NUMBER]
    numbered = counters and np.array_equal(counters[0].values, 1 + np.arange(len(table)))
    times = [c for c in _named_period(table) if numbered and c.says(words.TIME)]
    return [c for c in times if not counts or len(set(np.diff(c.values))) > 2]


def _named_period(table: Table) -> list[Column]:
    def merit(column: Column) -> tuple[bool, ...]:
        # Build 2.1.10 only looks like a date.
        dated = column.dated and column.unit != "build" and not column.is_version
        edited = "updated" in column.named_fields
        return not edited, not column.repeats, dated, bool(column.unit), column.unit == "week"

    return sorted(table.undecided("period"), key=merit, reverse=True)[:1]


def _first_column_as_period(table: Table) -> list[Column]:
    first, *others = table.columns
    values, role = first.values, first.likely_role
    ordered = rises(values) or rises(values[::-1]) or _counts_up(values)
    hours_so_far = role == "effort" and first.unit and rises(values)
    rows_newest_first = first.header in words.ROW_NUMBER and _counts_up(values[::-1])
    fits = role == "text" or (role == "number" and ordered) or hours_so_far or rows_newest_first
    return [first] if fits and others else []


def _counts_up(values: Floats) -> bool:
    """Tell whether `values` mostly rise by one, as week numbers do even where they restart."""
    return len(values) > 2 and bool(np.mean(np.diff(values) == 1) >= _COUNTING_SHARE)


def _time_spent(table: Table) -> list[Column]:
    spent = [c for c in table.undecided("period") if c.header in words.TIME and c.numeric]
    return [] if table.undecided("effort") else spent[:1]


def _weekly_averages(table: Table) -> list[Column]:
    """Select a "Time between failures" that stands beside a count for each week."""
    weekly = any(c.unit in ("week", "month", "sprint") and not c.repeats for c in table["period"])
    return table.undecided(*TIMES) if weekly and table.undecided("found") else []


def _best(role: str, *, plainly_named: bool = False) -> Select:
    """Select the one column that suits `role` best: per period and in hours, if there is one."""

    def demerit(column: Column) -> tuple[bool, ...]:
        if role == "coverage":
            return (not never_falls(column.values),)
        other_name, running = fold(column.header) not in ("effort", "e"), column.says(words.RUNNING)
        return other_name, running, not column.says(words.HOURS), column.says(words.TOTAL)

    def select(table: Table) -> list[Column]:
        best = sorted(table.undecided(role), key=demerit)[:1]
        return [c for c in best if not plainly_named or says_only(role, c.header)]

    return select


def _third_column_as_effort(table: Table) -> list[Column]:
    unheaded = [column for column in table.columns[2:] if not column.header][:1]
    guessed = any(column.likely_role == "number" for column in table["found"])
    return [c for c in unheaded if guessed and c.likely_role == "number"]


def _teams(table: Table) -> list[Column]:
    teams = [c for c in table.undecided("text", "ignore") if c.header in words.TEAM]
    return teams[:1] if any(column.repeats for column in table["period"]) else []


def _likely(*likely_roles: str) -> Select:
    return lambda table: table.undecided(*likely_roles)


def _unused_beside_times(table: Table) -> list[Column]:
    return table.undecided() if table.having(*TIMES) else []


RULES = (
    Rule("ignore", "you chose another column in its place", _displaced_by_user),
    # What the rows are.
    Rule("failure-time", "each row is one failure", _time_of_each_failure),
    Rule("period", "it holds dates, or the header names a period", _named_period),
    Rule("period", "it comes first and orders the rows", _first_column_as_period),
    Rule("effort", "beside a week or date, a time is the time spent", _time_spent, noted=True),
    Rule("ignore", "another column gives the periods", _likely("period")),
    Rule("varies", NAMED, lambda table: {c: c.likely_role for c in table.undecided(*GROUPINGS)}),
    Rule("ignore", "beside weekly counts, it is only an average", _weekly_averages),
    Rule("failure-time", NAMED, _best("failure-time")),
    Rule("gap", NAMED, _best("gap")),
    Rule("ignore", "the failure times are all that is needed", _unused_beside_times),
    # The defects found: by arithmetic first, then by header, then by the numbers alone.
    Rule("varies", "found less fixed is the change in those open", balanced_columns, noted=True),
    Rule("ignore", "it is blank", blank_beside_filled),
    Rule("ignore", "it is the running total of another column", running_totals_of_others),
    Rule("varies", "the parts add up to the total in every row", sum_of_others),
    Rule("found", "its header names the defects found most plainly", plainest_name),
    Rule("severity-count", NAMED, severities),
    Rule("ask", "with no total, its neighbour may be one more severity", ask_if_one_more_severity),
    Rule("varies", "no header names the defects", by_numbers_alone, noted=True),
    # The optional columns.
    Rule("effort", NAMED, _best("effort", plainly_named=True)),
    Rule("effort", "its header is the nearest to that", _best("effort"), noted=True),
    Rule("effort", "it has no header, and comes third", _third_column_as_effort, noted=True),
    Rule("fixed", NAMED, _best("fixed")),
    Rule("coverage", NAMED, _best("coverage")),
    Rule("length", NAMED, _best("length")),
    Rule("component", "each period has a row for each team", _teams),
    # Whatever is left.
    Rule("ignore", "it is not clear what it counts", possibly_more_defects),
    Rule("ignore", "it is blank", where(lambda column: not column.sample)),
    Rule("ignore", "it numbers the rows", where(lambda c: c.header in words.ROW_NUMBER)),
    Rule("ignore", "by its header it is a backlog, plan, rate or other work", _likely("ignore")),
    Rule("ignore", "another column suits that role better", _likely(*_ONE_COLUMN_EACH)),
    Rule("ignore", "its header does not name defects, fixes or effort", _likely()),
    Rule("ask", "nothing can be counted without the defects found", ask_if_not_found),
)
