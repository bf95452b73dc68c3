"""Tell what the rows of a table are (issues, failures or periods), and read it accordingly."""

from dataclasses import replace

import numpy as np

from srgm_core.data import FailureData, InputError, map_groups, worst_first
from srgm_core.reading.cells import unmerged
from srgm_core.reading.counts import read_counts
from srgm_core.reading.counts.column_rules import RULES
from srgm_core.reading.counts.roles import COUNTED, TIMES
from srgm_core.reading.decisions import MOST_CHOICES, Choice, Question
from srgm_core.reading.evidence import Column
from srgm_core.reading.issues import read_issues
from srgm_core.reading.issues.releases import feature_line
from srgm_core.reading.margins import ISSUE_MARGINS, NUMBER_MARGINS
from srgm_core.reading.phrases import listed, message, spoken
from srgm_core.reading.rules import Table, apply_rules
from srgm_core.reading.times import read_times, read_tool_file
from srgm_core.reading.vocabulary import words

_ISSUE_FIELDS = {"id", "title", "type", "status", "resolution", "labels", "severity", "priority"}
_LARGE_COUNT = 1000  # A judgement: numbers above this beside dates are those of issues.


def read_table(table: Table) -> FailureData:
    """Read `table` in the layout that it has."""
    for column in table.columns:
        table.log.column(column.name, "ignore", "this layout does not use it")
    lists_issues = _lists_issues(table)
    for reason, select in ISSUE_MARGINS if lists_issues else NUMBER_MARGINS:
        table.leave_out(select(table), reason)
    data = read_issues(table) if lists_issues else _read_numbers(table)
    if data.calendar.start and (day := table.log.option("released")):
        if data.calendar.time_at(day) <= 0:
            raise InputError(f"The release on {spoken(day)} is before the data starts. Correct it.")
        data = data.with_release(data.calendar.time_at(day))
    order = {by: worst_first(own) if by == "severity" else own for by, own in data.groups.items()}
    groups = {by: {label: data.groups[by][label] for label in order[by]} for by in order}
    return replace(data, groups=map_groups(groups, lambda counts: counts))


def _lists_issues(table: Table) -> bool:
    """Tell whether each row is an issue, and not a period or a failure."""
    chosen = table.chosen
    if {"created", *COUNTED} & set(chosen.values()):
        return "created" in chosen.values()
    fields = {c: chosen.get(c.name, c.field) for c in table.columns}
    present = set(fields.values())
    markers = {"resolution" if field == "status" else field for field in present & _ISSUE_FIELDS}
    numeric, dated = [c for c in fields if c.numeric], [c for c in fields if c.dated]
    unexplained = [c for c in numeric if fields[c] in (None, "ignore")]
    if markers <= {"id"} and len(dated) == 1 and _dates_periods(dated[0], numeric):
        return False
    if "created" in present:
        unexplained = [column for column in unexplained if column.header not in words.ONE_ISSUE]
    if any(column.named_role in COUNTED for column in unexplained):
        # An export may have a numeric field of its own, such as "Crash count".
        timed = any(column.timed for column, field in fields.items() if field == "created")
        single = (len(markers) > 1 or timed) and markers & {"id", "title"}
        return bool(single and (present & {"created", "closed", "updated"} or len(markers) > 2))
    if "created" in present or ("updated" in present and markers):
        return bool(markers or not unexplained or present & {"closed", "updated"})
    if table.columns[0].unit in ("week", "month", "sprint"):
        return False
    if not dated:
        return len(markers) > 2 or (len(markers) > 1 and ("id" in markers or not numeric))
    if not unexplained:
        # Dates beside a column of counts that is still blank are a template, not defects.
        return bool(markers) or not any(c.named_role in COUNTED for c in fields if not c.dated)
    wordy = len(fields) - len(numeric) - len(dated) > 1 and not table.has_header
    return len(markers) > 1 or wordy or dated[0].timed


def _dates_periods(dated: Column, numeric: list[Column]) -> bool:
    """Tell whether no date comes twice, and numbers beside them go up and down as counts do."""
    series = ([int(n) for n in c.sample if n.isdecimal() and len(n) < 9] for c in numeric)
    counts = any(len(set(np.sign(np.diff(n)))) > 1 and max(n) < _LARGE_COUNT for n in series)
    return counts and not dated.timed and len(set(dated.sample)) == len(dated.sample)


def _read_numbers(table: Table) -> FailureData:
    _keep_chosen_release(table)
    if not table.chosen and (data := read_tool_file(table)) is not None:
        return data
    table.log.weak_match = not any(column.likely_role in COUNTED for column in table.columns)
    apply_rules(RULES, table)
    return read_times(table) if table.having(*TIMES) else read_counts(table)


def _keep_chosen_release(table: Table) -> None:
    """Keep the rows of the chosen releases. Releases that share a period cannot be one series."""
    log, version = table.log, next((c for c in table.columns if c.is_version), None)
    periods = [c for c in table.columns if c is not version and c.named_role == "period"]
    cells = unmerged(version.cells) if version and periods else []
    names = list(dict.fromkeys(filter(None, cells)))
    if not 1 < len(names) <= len(cells) / 2:
        return
    log.offered["version"] = {name: name for name in names}
    log.ship_dates = dict.fromkeys(feature_line(name) or name for name in names)
    release = log.options.release and log.option("release")
    own = [name for name in names if release and feature_line(name) == release]
    if chosen := log.option("version") or (release and [release]):
        wanted = log.matching("version", [*(log.options.version or ()), *own] or chosen, names)
        others = (row for row, cell in enumerate(cells) if cell not in wanted)
        table.leave_out(others, f"not of {listed(chosen)}")
        return
    log.releases = tuple(log.ship_dates)
    each = [Choice(name, {"version": [name]}) for name in names[-MOST_CHOICES:]]
    if all(len(set(zip(c.cells, cells, strict=True))) > len(set(c.cells)) for c in periods):
        raise Question(message("which-release", column=version), each)
    log.guess("releases/counts", each[-1], releases=names)
