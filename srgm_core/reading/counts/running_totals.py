"""Tell running totals from amounts per period, and turn the first into the second."""

import numpy as np

from srgm_core.data import Floats
from srgm_core.reading.counts.series import Series
from srgm_core.reading.decisions import Choice, DecisionLog, Question, choices_for
from srgm_core.reading.evidence import Column, known, never_falls
from srgm_core.reading.phrases import quoted
from srgm_core.reading.vocabulary import words

# Judgements. Counts that rise steeply still dip now and then, so a long run with no dip is a total.
_LONG_RUN = 8
_MANY_RISES = 5


def are_totals(option: str, column: Column, values: Floats, log: DecisionLog) -> bool:
    """Settle `option`, which is "values" for the defects or "effort_values" for the effort."""
    chosen, values = log.option(option), known(values)
    if chosen or column.says(words.RUNNING):
        return log.option(option, "running-total") == "running-total"
    if option == "values":
        likely, possible = _defects_as_totals(column, values)
    else:
        likely, possible = _effort_as_totals(column, values, log.settled["values"] != "per-period")
    told = f"{quoted(column)} {'never' if never_falls(values) else 'almost never'} falls"
    if likely:
        warning = (
            f"{told}, so it was read as running totals that reach {values[-1]:,.10g}. If each row "
            f"stands for its own period, they add up to {values.sum():,.10g} and are rising."
        )
        key = "running-total" if option == "values" else "running-effort"
        other = Choice("An amount for each period", {option: "per-period"})
        log.guess(key, warning, "Running totals", other)
    elif possible:
        shown = ", ".join(f"{value:.10g}" for value in values[:5]) + "…" * (len(values) > 5)
        ask = "Are these running totals, or an amount for each period that is rising?"
        raise Question(f"Column {told} ({shown}). {ask}", choices_for(option))
    return log.option(option, "running-total" if likely else "per-period") == "running-total"


def _defects_as_totals(column: Column, values: Floats) -> tuple[bool, bool]:
    """Tell whether it is likely, and whether it is possible, that these are running totals."""
    steps, long = np.diff(values), _is_long_rise(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    if not rises.size or column.says(words.PER_PERIOD):
        return False, long and not falls.size
    # A total dips a little when a report is withdrawn, and a long way when it is mistyped.
    slight = rises.size >= 3 * falls.size and falls.sum() <= 0.1 * rises.sum()
    rare = long and falls.size <= max(1, rises.size // 10)
    return long and not falls.size, (slight or rare) and values[-1] >= 0.9 * values.max()


def _effort_as_totals(column: Column, values: Floats, beside_totals: bool) -> tuple[bool, bool]:
    """Like `_defects_as_totals`, for effort. `beside_totals` says whether the defects are."""
    # A team that grows also gives effort that never falls, but it holds level in between.
    climbs = len(values) > 1 and never_falls(values) and np.mean(np.diff(values) > 0) > 0.6
    if column.says(words.PER_PERIOD) or not climbs:
        return False, False
    multiplies = values[-1] >= values[0] * len(values) / 2
    possible = beside_totals or (multiplies and (len(values) > 4 or column.says(words.TOTAL)))
    return multiplies and (beside_totals or len(values) >= 1.5 * _LONG_RUN), possible


def part_is_total(column: Column, values: Floats, log: DecisionLog) -> bool:
    """Judge the fixes, or a part of the defects. They are usually kept as the defects are."""
    long = _is_long_rise(known(values)) and log.options.values != "per-period"
    named = column.says(words.TOTAL) and len(known(values)) > 3
    likely = log.settled["values"] == "running-total" or named or long
    return column.says(words.RUNNING) or (likely and never_falls(values))


def _is_long_rise(values: Floats) -> bool:
    return len(values) >= _LONG_RUN and bool((np.diff(values) > 0).sum() >= _MANY_RISES)


def increments(column: Column, totals: Floats, series: Series) -> Floats:
    """Return what each period added. After a blank, the next period gets the whole increase."""
    filled, each = np.flatnonzero(~np.isnan(totals)), totals.copy()
    each[filled] = np.diff(totals[filled], prepend=0).round(9)
    for at in np.flatnonzero(each[filled] < 0):
        fault = f"the total falls from {totals[filled[at - 1]]:.10g} to {totals[filled[at]]:.10g}"
        cure = 'Correct the cell, or choose "per-period" values if these are not running totals.'
        raise column.error(series.rows(series.periods == filled[at])[0], fault, cure)
    return each
