"""Tell running totals from amounts for each period, and turn the first into the second."""

from typing import Literal

import numpy as np

from srgm_core.data import Floats
from srgm_core.reading.counts.series import Series
from srgm_core.reading.decisions import Choice, DecisionLog, Question, choices_for
from srgm_core.reading.evidence import Column, known, never_falls
from srgm_core.reading.phrases import message
from srgm_core.reading.vocabulary import words

# Whether numbers are running totals. "likely" gets a warning, and "possible" a question.
_Plausibility = Literal["likely", "possible", "unlikely"]

# Counts that rise steeply still dip now and then, so a long run with no dip is a total.
_LONG_RUN = 8  # Rows.
_MANY_RISES = 5
_LONG_RUN_OF_EFFORT = 12  # Rows. Effort is steadier than counts, so it takes more.
# A total dips a little when a report is withdrawn, and a long way when it is mistyped.
_SLIGHT_DIPS = 0.1  # Their size, as a share of the rises.
_RISES_PER_SLIGHT_DIP = 3
_RISES_PER_DEEP_DIP = 10
_LAST_SHARE_OF_PEAK = 0.9  # A total ends near its highest value.
# A team that grows also gives effort that never falls, but it holds level in between.
_RISING_SHARE = 0.6
_VALUES_QUOTED = 5  # In a question.


def are_totals(option: str, column: Column, values: Floats, log: DecisionLog) -> bool:
    """Settle `option`, which is "values" for the defects or "effort_values" for the effort."""
    chosen, values = log.option(option), known(values)
    if chosen or column.says(words.RUNNING):
        return log.option(option, "running-total") == "running-total"
    if option == "values":
        warning, plausibility = "running-total", _defects_as_totals(column, values)
    else:
        warning, plausibility = "running-effort", _effort_as_totals(column, values, log)
    if plausibility == "possible":
        raise _question(option, column, values)
    if plausibility == "likely":
        other = Choice("An amount for each period", {option: "per-period"})
        log.guess(warning, other, column=column, last=values[-1], total=values.sum())
    log.option(option, "running-total" if plausibility == "likely" else "per-period")
    return plausibility == "likely"


def holds_running_totals(column: Column, values: Floats, log: DecisionLog) -> bool:
    """Tell whether the fixes, or a part of the defects, are running totals."""
    like_the_defects = log.settled["values"] == "running-total"
    named = column.says(words.TOTAL) and len(known(values)) > 3
    long = _is_long_rise(known(values)) and log.options.values != "per-period"
    likely = like_the_defects or named or long
    return column.says(words.RUNNING) or (likely and never_falls(values))


def increments(column: Column, totals: Floats, series: Series) -> Floats:
    """Return what each period added. After a blank, the next period gets the whole increase."""
    filled, added = np.flatnonzero(~np.isnan(totals)), totals.copy()
    added[filled] = np.diff(totals[filled], prepend=0).round(9)
    falls = added[filled] < 0
    if falls.any():
        before, after = filled[falls.argmax() - 1], filled[falls.argmax()]
        fault = message("total-falls", before=totals[before], after=totals[after])
        raise column.error(series.rows(series.periods == after)[0], fault)
    return added


def _defects_as_totals(column: Column, values: Floats) -> _Plausibility:
    steps, long = np.diff(values), _is_long_rise(values)
    rises, dips = steps[steps > 0], -steps[steps < 0]
    unbroken = long and not dips.size
    if not rises.size or column.says(words.PER_PERIOD):
        return "possible" if unbroken else "unlikely"
    if unbroken:
        return "likely"
    few = rises.size >= _RISES_PER_SLIGHT_DIP * dips.size
    slight = few and dips.sum() <= _SLIGHT_DIPS * rises.sum()
    rare = long and dips.size <= max(1, rises.size // _RISES_PER_DEEP_DIP)
    ends_high = values[-1] >= _LAST_SHARE_OF_PEAK * values.max()
    return "possible" if (slight or rare) and ends_high else "unlikely"


def _effort_as_totals(column: Column, values: Floats, log: DecisionLog) -> _Plausibility:
    if len(values) < 2 or column.says(words.PER_PERIOD) or not never_falls(values):
        return "unlikely"
    if np.mean(np.diff(values) > 0) <= _RISING_SHARE:
        return "unlikely"
    beside_totals = log.settled["values"] == "running-total"
    # After n periods of steady effort, the total is n times the first.
    multiplies = values[-1] >= values[0] * len(values) / 2
    if multiplies and (beside_totals or len(values) >= _LONG_RUN_OF_EFFORT):
        return "likely"
    if beside_totals or (multiplies and (len(values) > 4 or column.says(words.TOTAL))):
        return "possible"
    return "unlikely"


def _is_long_rise(values: Floats) -> bool:
    return len(values) >= _LONG_RUN and bool((np.diff(values) > 0).sum() >= _MANY_RISES)


def _question(option: str, column: Column, values: Floats) -> Question:
    shown = ", ".join(f"{value:.10g}" for value in values[:_VALUES_QUOTED])
    if len(values) > _VALUES_QUOTED:
        shown += "…"
    how = "never" if never_falls(values) else "almost never"
    return Question(message("if-totals", column=column, how=how, shown=shown), choices_for(option))
