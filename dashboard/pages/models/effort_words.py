"""What the effort curves and the comparison of clocks say, in sentences and tables."""

import math
from collections.abc import Sequence

from dashboard import wording
from dashboard.pages.models import words
from srgm_core import EffortFit, FailureData
from srgm_core.diagnostics import CLOSE_QAIC, RankedFit
from srgm_core.models import effort_clock

Table = tuple[list[str], list[list[str]]]
"""The headers and the rows."""

_CLOCKS = {"time": "Calendar time", "effort": "Observed effort", "fitted effort": "Fitted effort"}
# Effort of over this multiple of what the present pace leads to is not shown. A judgement.
_LARGEST_MULTIPLE = 10


def name(fit: EffortFit) -> str:
    """Return an effort curve's name, with how it changes."""
    if not fit.change_points:
        return fit.name
    return f"{fit.name} with a change{' of shape' if fit.switch == 'all' else ''}"


def answer(data: FailureData, best: EffortFit, until: float) -> str:
    """Name the best effort curve, and compare what it adds by `until` with the present pace."""
    sentence = f"{name(best)} fits the effort best."
    if until <= data.end:
        return sentence
    at_pace = wording.rough(effort_clock(data).onward_pace * (until - data.end))
    return (
        f"{sentence} By {wording.when(data, until)} it adds {_ahead(best, until)}, against "
        f"{wording.effort(data, at_pace)} at the present pace. The forecast goes by the pace."
    )


def ranking(fits: Sequence[EffortFit], until: float) -> Table:
    """Return the ranking of effort curves, with what each adds by `until` if that lies ahead."""
    data = fits[0].data
    columns = {
        "Effort curve, best first": [name(fit) for fit in fits],
        "MSE": [_mse(fit) for fit in fits],
    }
    if until > data.end:
        columns[f"More by {wording.when(data, until)}"] = [_ahead(fit, until) for fit in fits]
    columns["Levels off at"] = [_effort(fit, fit.total, until, "No end in sight") for fit in fits]
    columns["Change after"] = [_change_times(fit) for fit in fits]
    return _table(columns)


def _table(columns: dict[str, list[str]]) -> Table:
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def _mse(fit: EffortFit) -> str:
    # Rounding shows a perfect fit as 0.
    return wording.number(round(fit.mse, 6)) if math.isfinite(fit.mse) else "Too few rows"


def _change_times(fit: EffortFit) -> str:
    times = [wording.when(fit.data, time) for time in fit.change_points]
    return wording.listing(times) or wording.UNKNOWN


def _ahead(fit: EffortFit, until: float) -> str:
    more = float(fit.cumulative(until) - fit.cumulative(fit.data.end))
    return _effort(fit, round(more, 2), until, "far more")


def _effort(fit: EffortFit, amount: float, until: float, otherwise: str) -> str:
    """Return an amount of effort in words, or `otherwise` if it is too large to show."""
    most = _LARGEST_MULTIPLE * effort_clock(fit.data).reading(until)
    return wording.effort(fit.data, wording.rough(amount)) if amount <= most else otherwise


def better_clock(ranked: Sequence[RankedFit]) -> str:
    """Say whether time or effort fits better. Fitted effort is used if the observed is not."""
    scores = {entry.fit.clock.key: entry.qaic for entry in ranked}
    effort = "effort" if "effort" in scores else "fitted effort"
    lead = scores["time"] - scores.get(effort, math.inf)
    if lead > CLOSE_QAIC:
        return f"{_CLOCKS[effort]} explains the defects better than calendar time does."
    if lead < -CLOSE_QAIC:
        return f"Calendar time explains the defects better than {_CLOCKS[effort].lower()} does."
    return "The data cannot tell whether calendar time or effort explains the defects better."


def clocks(ranked: Sequence[RankedFit], with_totals: bool) -> Table:
    """Return the comparison of clocks, with each fit's own total if `with_totals`."""
    fits = [entry.fit for entry in ranked]
    columns = {
        "Clock": [_CLOCKS[fit.clock.key] for fit in fits],
        "Model": [fit.name for fit in fits],
        "Fit": [_grade(entry) for entry in ranked],
        "AIC": [words.aic(fit) for fit in fits],
    }
    if with_totals:
        columns[words.OWN_TOTAL] = [words.total(fit.total, fit.data.total) for fit in fits]
    return _table(columns)


def _grade(entry: RankedFit) -> str:
    if entry.same_as:
        return f"Same as {_CLOCKS[entry.same_as.clock.key].lower()}"
    return words.grade(entry)
