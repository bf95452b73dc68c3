"""Read a table with a row for each period: its defects, effort, fixes and coverage.

Each may be kept per period or as a running total.
"""

import re

import numpy as np

from srgm_core.data import FailureData, Floats, fold
from srgm_core.reading import limits
from srgm_core.reading.counts import series as steps
from srgm_core.reading.counts.periods import read_periods
from srgm_core.reading.counts.roles import GROUPINGS, PARTS
from srgm_core.reading.counts.running_totals import are_totals, holds_running_totals, increments
from srgm_core.reading.counts.series import Series
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.evidence import Column
from srgm_core.reading.parsing import count_by_label, read_amounts
from srgm_core.reading.phrases import all_quoted, listed, noun_for
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import UNITS, words

_CARRIED_OVER = 20  # A judgement: the fixes allowed for defects from before the first row.
_LARGEST_SHARE = 1.5  # A judgement: coverage that goes above this is in per cent.


def read_counts(table: Table) -> FailureData:
    """Read a table of counts whose columns have their roles."""
    log = table.log
    if not table.having(*GROUPINGS):
        limits.refuse_many_periods(len(table))
    _leave_out_empty_rows(table)
    sources = table["found"] or table["severity-count"] or table["component-count"]
    log.layout = "SFRAT failure counts" if fold(sources[0].header) in ("fc", "cfc") else "Counts"
    noun = noun_for("row" if sources[0].sideways else "column", len(sources))
    log.source = f"from {noun} {all_quoted(sources)}"

    series = read_periods(table)
    _read_defects(series, sources, table)
    _read_optional_columns(series, table)
    _blank_unfilled_rows(series, table)
    steps.keep_observed(series, log)
    steps.check_last_zeros(series, log)
    _leave_out_unusable_columns(series, table)
    _keep_chosen_labels(series, log)
    steps.fill_blanks(series, sources[0], log)
    steps.mark_holidays(series, log)
    steps.check_outliers(series, log)
    log.rows(len(series.rows()), "they are the periods counted", outcome="used")
    return series.to_data()


def _leave_out_empty_rows(table: Table) -> None:
    """Leave out the rows that hold only a remark, and a first row of zeros at time 0."""
    used = [column for column, role in table.roles.items() if role != "ignore"]
    rows = [row for row in range(len(table)) if any(column.cells[row] for column in used)]
    if table["period"] and len(rows) > 1:
        table.leave_out(set(range(len(table))) - set(rows), "no period and no count")
        # Week 0 may be a week of testing, but no interval ends at time 0.
        running = any(column.says(words.RUNNING) for column in table["found"])
        has_origin = running or table["period"][0].says(words.TIME)
        if has_origin and all(column.values[rows[0]] == 0 for column in used):
            table.leave_out([0], "it only marks the start")


def _read_defects(series: Series, sources: list[Column], table: Table) -> None:
    """Fill in the defects found, in all and for each severity and component."""
    amounts = [read_amounts(column, table.log, whole=True) for column in sources]
    by_row = np.nansum(amounts, axis=0)  # A blank beside other counts is 0, as in a pivot table.
    found = series.summed(np.where(np.isnan(amounts).all(axis=0), np.nan, by_row))
    totals = are_totals("values", sources[0], found, table.log)
    series.values["found"] = increments(sources[0], found, series) if totals else found
    for by in GROUPINGS:
        if parts := table[f"{by}-count"]:
            labels = {re.sub(r"(?i)\s+(defects|bugs|failures)$", "", c.name): c for c in parts}
            series.groups[by] = {k: _per_period(c, series, table.log) for k, c in labels.items()}
        elif table[by]:
            counts = count_by_label(table[by][0].cells, series.slots, len(found), by_row)
            if totals:
                counts = {label: np.diff(own, prepend=0) for label, own in counts.items()}
            if counts:
                series.groups[by] = counts


def _per_period(column: Column, series: Series, log: DecisionLog) -> Floats:
    """Read the fixes, or a part of the defects. They are usually kept as the defects are."""
    values = series.summed(read_amounts(column, log, whole=True))
    return (
        increments(column, values, series) if holds_running_totals(column, values, log) else values
    )


def _read_optional_columns(series: Series, table: Table) -> None:
    for column in table["effort"]:
        effort = _once_a_period(column, series, table.log)
        totals = are_totals("effort_values", column, effort, table.log)
        series.values["effort"] = increments(column, effort, series) if totals else effort
        series.effort_unit = _effort_unit(column)
    for column in table["fixed"]:
        series.values["fixed"] = _per_period(column, series, table.log)
    for column in table["coverage"]:
        values = _once_a_period(column, series, table.log)
        # A blank keeps the level before it.
        last_known = np.maximum.accumulate(np.where(np.isnan(values), 0, series.periods))
        gains = column.says(words.GAIN)
        levels = np.nancumsum(values) if gains else np.nan_to_num(values[last_known])
        percent = levels.max() > _LARGEST_SHARE or any("%" in cell for cell in column.sample)
        series.values["coverage"] = (levels / 100 if percent else levels).round(9)


def _once_a_period(column: Column, series: Series, log: DecisionLog) -> Floats:
    """Add up `column` by period, unless each period's rows only repeat one value."""
    values = read_amounts(column, log)
    summed = series.summed(values)
    mean = summed / series.summed(np.where(np.isnan(values), np.nan, 1))
    return mean if np.allclose(mean[series.slots], values, equal_nan=True) else summed


def _effort_unit(column: Column) -> str | None:
    """Return the unit of effort that the header names, such as "person-day"."""
    whose = "person-" if column.says(words.PEOPLE) else ""
    if column.says(words.HOURS):
        return "CPU hour" if "cpu" in column.header.lower() else f"{whose}hour"
    for unit in ("day", "week", "month", "minute", "second"):
        if column.says(UNITS[unit]) and not column.says(words.PER_PERIOD):
            return whose + unit
    return "test case" if column.says(words.TEST_CASES) else None


def _blank_unfilled_rows(series: Series, table: Table) -> None:
    """Blank a formula's zeros in the last rows, if the cells that people type are unfilled."""
    found, values = series.found, series.values
    unfilled = [np.isnan(series.summed(column.values)) for column in table.having(*PARTS)]
    if "effort" in values:
        unfilled.append(~(values["effort"] > 0))
    # Some people leave a week with no fixes blank throughout.
    if "fixed" in values and not unfilled and not np.isnan(values["fixed"][found > 0]).any():
        unfilled.append(np.isnan(values["fixed"]))
    if not unfilled:
        return
    to_come = steps.last_run(np.all(unfilled, axis=0) & ~(found > 0))
    if not to_come.all():
        found[to_come] = np.nan


def _leave_out_unusable_columns(series: Series, table: Table) -> None:
    """Leave out an optional column that has holes, or does not fit the defects found."""
    log, found = table.log, series.found
    most_fixes = 2 * np.nansum(found) + _CARRIED_OVER
    for role in [role for role in series.values if role != "found"]:
        column, values = table[role][0], series.values[role]
        holes = np.isnan(values) & ~np.isnan(found)
        if role == "effort" and holes.any() and not found[holes].any():
            values[holes], first = 0, series.names(holes)[0]
            log.note(f"With no defects and no effort, {first} counts as not tested.")
            continue
        if holes.any():
            reason = f"{column.place(series.rows(holes)[0])} is blank. Fill it in to use the column"
        elif role == "fixed" and column.name not in table.chosen and np.nansum(values) > most_fixes:
            reason = "it adds up to far more than the defects found, so it is not their fixes"
        elif role == "coverage" and values.max() > 1:
            reason = "it is not a share or a percentage"
        else:
            continue
        del series.values[role]
        log.leave_out(column.name, reason)
    for by, counts in list(series.groups.items()):
        parts = np.nan_to_num(list(counts.values()))
        wrong = (parts.sum(axis=0) > np.nan_to_num(found)) | (parts < 0).any(axis=0)
        if wrong.any():
            del series.groups[by]
            reason = f"the counts by {by} exceed the defects in {series.names(wrong)[0]}"
            for column in table.having(by, f"{by}-count"):
                log.leave_out(column.name, reason)


def _keep_chosen_labels(series: Series, log: DecisionLog) -> None:
    for by, counts in series.groups.items():
        log.offered[by] = {label: label for label in counts}
        if chosen := log.option(by):
            kept = {label: counts[label] for label in log.matching(by, chosen, list(counts))}
            log.note(f"Counted only the {by} {listed(kept)}.")
            log.values(counts, kept, f"as a {by}")
            found = np.where(np.isnan(series.found), np.nan, np.nansum(list(kept.values()), axis=0))
            series.values["found"], series.groups = found, {by: kept}
            series.values.pop("fixed", None)
            return
