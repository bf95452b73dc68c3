"""One row for each issue, as trackers export them. Defects count on the day they were created."""

from collections import Counter
from typing import Any

import numpy as np

from srgm_core.data import FailureData, Ints, map_groups
from srgm_core.reading import limits
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice, NoDefects
from srgm_core.reading.issues.column_rules import RULES
from srgm_core.reading.issues.open_issues import open_issues
from srgm_core.reading.issues.periods import Periods, periods_of
from srgm_core.reading.issues.releases import warn_if_pooled
from srgm_core.reading.issues.row_rules import DEFECT_RULES, SCOPE_RULES
from srgm_core.reading.issues.values import GROUPINGS, Issues
from srgm_core.reading.parsing import count_by_label
from srgm_core.reading.phrases import counted, listed, message, quoted
from srgm_core.reading.rules import Table, apply_rules
from srgm_core.reading.vocabulary import tracker_of, words

# The numbers of rows at which trackers cut an export short. docs/inputs.md says whose each is.
_PAGE_SIZES = (30, 50, 100)
_EXPORT_CAPS = (500, 1000, 10_000, 20_000)
_Labels = dict[str, list[str]]  # Each defect's label, by grouping.
_SINGULAR = {"other types": "of another type", "pull requests": "pull request"}


def read_issues(table: Table) -> FailureData:
    """Count the defects in a list of issues, by period."""
    log, (name, tracker) = table.log, tracker_of(column.header for column in table.columns)
    log.layout = "List of issues" if name == "Issue" else f"{name} export"
    limits.refuse_above(limits.ISSUES, len(table), "issues")
    fields = ("status", "resolution", "severity", "priority", "type", "labels")
    about_issues = any(c.field in fields or c.says(words.DEFECTS) for c in table.columns)
    log.weak_match = not (about_issues or words.DEFECTS.within(table.origin.name))
    apply_rules(RULES, table)
    log.source = f"by column {quoted(table['created'][0])}"
    issues = Issues(table)
    in_scope, defects = _apply_row_rules(issues)

    caps = _EXPORT_CAPS + (_PAGE_SIZES if table.origin.from_api or name != "Issue" else ())
    is_one_page = table.origin.from_api and len(table) == tracker.get("page_size")
    if (len(table) in caps or is_one_page) and not table.origin.says_if_complete:
        log.guess("cut-short/cap", incomplete=len(table) in _EXPORT_CAPS, issues=len(table))
    warn_if_pooled(issues, defects)
    if len(projects := issues.groupings["project"].tally(defects)) > 1 and not log.options.project:
        each = (Choice(f"Only {name}", {"project": [name]}) for name, _ in projects.most_common(3))
        log.guess("projects", *each, count=len(projects), projects=projects)
    return _count(issues, defects, int(issues.created[in_scope].max()))


def _apply_row_rules(issues: Issues) -> list[Mask]:
    """Mark the issues in scope and the defects. Record the first reason against each other one."""
    log, kept, stages = issues.log, np.ones(len(issues.table), dtype=bool), []
    left_out: Counter[str] = Counter()
    for rules in (SCOPE_RULES, DEFECT_RULES):
        for reason, select in rules:
            unwanted = kept & select(issues, kept)
            log.rows(unwanted.sum(), reason)
            left_out += Counter({reason: unwanted.sum()})
            kept = kept & ~unwanted
        stages.append(kept)
    parts = (f"{n:,} {_SINGULAR.get(why, why) if n == 1 else why}" for why, n in left_out.items())
    reasons = listed(parts, 12)
    if not kept.any():
        raise NoDefects(f"No defect is left to count ({reasons} left out). Widen the filters.")
    log.rows(kept.sum(), "they are defects", outcome="used")
    tally = f"{counted(len(kept), 'issue')}: {counted(kept.sum(), 'defect')} counted"
    log.notes.insert(0, f"{tally}, {reasons} left out." if reasons else f"{tally}.")
    return stages


def _count(issues: Issues, defects: Mask, newest: int) -> FailureData:
    periods = periods_of(issues, defects, newest)
    calendar, size = periods.calendar, len(periods.time)
    labels = {by: values.firsts(defects) for by, values in issues.groupings.items()}
    labels = {by: names for by, names in labels.items() if len(set(names) - {""}) >= GROUPINGS[by]}
    found_in = periods.containing(periods.created)
    return FailureData.from_counts(
        np.bincount(found_in, minlength=size),
        periods.time,
        unit=calendar.unit,
        start=calendar.start,
        groups=_by_label(labels, found_in, size),
        **_fixed_and_open(issues, defects, periods, labels),
    )


def _fixed_and_open(
    issues: Issues, defects: Mask, periods: Periods, labels: _Labels
) -> dict[str, Any]:
    """Return the fixes in each period, and the defects open today unless the fixes imply them."""
    if (is_open := open_issues(issues, defects)) is None:
        return {}
    log, size = issues.log, len(periods.time)
    is_open, closed = is_open[defects], issues.closed[defects]
    dated = ~is_open & (closed > 0)
    fixed = dated & (closed <= periods.last_day.toordinal())
    undated = (~is_open & ~dated).sum()
    counts: dict[str, Any] = {}
    if not issues.table["closed"] or dated.sum() < undated:
        log.note("Closing dates are lacking, so only today's open count is known.")
    else:
        if undated:
            log.note(message("undated-fixes", defects=undated))
        fixed_in = periods.containing(np.where(fixed, np.maximum(closed, periods.created), 0))
        counts["fixed"] = np.bincount(fixed_in, fixed, size)
        counts["fixed_groups"] = _by_label(labels, fixed_in, size, fixed)
    if log.options.as_of:
        is_open = is_open | (dated & ~fixed)  # Those fixed since were still open on that day.
    if "fixed" not in counts or (is_open != ~fixed).any():
        in_one_slot = _by_label(labels, np.zeros_like(closed), 1, is_open)
        counts["open_now"] = int(is_open.sum())
        counts["open_groups"] = map_groups(in_one_slot, np.ndarray.item)
    return counts


def _by_label(labels: _Labels, slots: Ints, size: int, among: Mask | None = None) -> dict[str, Any]:
    return {by: count_by_label(names, slots, size, among) for by, names in labels.items()}
