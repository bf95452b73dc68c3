"""What the effort curves and the comparison of clocks say, in sentences and tables."""

import math
from collections.abc import Sequence

from dashboard import wording
from dashboard.pages.models import words
from srgm_core import EffortFit, FailureData
from srgm_core.diagnostics import CLOSE_QAIC, RankedFit
from srgm_core.models import effort_clock

Table = tuple[list[str], list[list[str]]]

_CLOCKS = {"time": "Calendar time", "effort": "Observed effort", "fitted effort": "Fitted effort"}
# Past this multiple of what the present pace leads to, a figure would only mislead.
_BELIEVABLE = 10


def name(fit: EffortFit) -> str:
    """Return an effort curve's name, with how it changes."""
    change = " with a change" + " of shape" * (fit.switch == "all")
    return fit.name + change * bool(fit.change_points)


def answer(data: FailureData, best: EffortFit, until: float) -> str:
    """Say what the best effort curve expects by `until`, against the present pace."""
    clock = effort_clock(data)
    at_pace = wording.effort(data, wording.rough(clock.onward_pace * (until - data.end)))
    return (
        f"{name(best)} fits the effort best. By {wording.when(data, until)} it adds "
        f"{_ahead(best, until)}, against {at_pace} at the present pace, "
        "which is what the forecast assumes."
    )


def ranking(fits: Sequence[EffortFit], until: float) -> Table:
    """Return the headers and rows of the ranking of effort curves."""
    data = fits[0].data
    more = f"More by {wording.when(data, until)}"
    rows = [
        [
            name(fit),
            wording.number(round(fit.mse, 6)) if math.isfinite(fit.mse) else "Too few rows",
            _ahead(fit, until),
            _believable(fit, fit.total, until, "No end in sight"),
            wording.listing([wording.when(data, t) for t in fit.change_points]) or wording.UNKNOWN,
        ]
        for fit in fits
    ]
    return ["Effort curve, best first", "MSE", more, "Levels off at", "Change after"], rows


def _ahead(fit: EffortFit, until: float) -> str:
    more = float(fit.cumulative(until) - fit.cumulative(fit.data.end))
    return _believable(fit, round(more, 2), until, "far more")


def _believable(fit: EffortFit, amount: float, until: float, otherwise: str) -> str:
    most = _BELIEVABLE * effort_clock(fit.data).reading(until)
    return wording.effort(fit.data, wording.rough(amount)) if amount <= most else otherwise


def better_clock(ranked: Sequence[RankedFit]) -> str:
    """Say whether time or effort fits better. Fitted effort stands in if the observed cannot."""
    scores = {entry.fit.clock.key: entry.qaic for entry in ranked}
    effort = "effort" if "effort" in scores else "fitted effort"
    lead = scores["time"] - scores.get(effort, math.inf)
    if lead > CLOSE_QAIC:
        return f"{_CLOCKS[effort]} explains the defects better than calendar time does."
    if lead < -CLOSE_QAIC:
        return f"Calendar time explains the defects better than {_CLOCKS[effort].lower()} does."
    return "The data cannot tell whether calendar time or effort explains the defects better."


def clocks(ranked: Sequence[RankedFit]) -> Table:
    """Return the headers and rows of the comparison of clocks."""
    rows = []
    for entry in ranked:
        fit, same_as = entry.fit, entry.same_as
        total = words.shown_total(fit.total, fit.data.total)
        rows.append(
            [
                _CLOCKS[fit.clock.key],
                fit.name,
                f"Same as {_CLOCKS[same_as.clock.key].lower()}" if same_as else words.grade(entry),
                "No end in sight" if total is None else wording.number(total),
                f"{fit.aic:,.1f}" if math.isfinite(fit.aic) else wording.UNKNOWN,
            ]
        )
    return ["Clock", "Model", "Fit", words.OWN_TOTAL, "AIC"], rows
