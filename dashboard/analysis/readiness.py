"""What the Readiness page and the report show beside the verdict."""

from dataclasses import dataclass

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis import verdict_words as words
from dashboard.analysis.forecast import Basis, forecast_on
from dashboard.analysis.planning import KeyFigure, last_date_shown
from dashboard.cache import cached
from srgm_core import FailureData, Forecast, Plan, Verdict, planning
from srgm_core.data import Floats

_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_MOST_POINTS = 24
_STEPS_WITHOUT_GROWTH = 6


@dataclass(frozen=True, eq=False)
class Fan:
    """Each array of quantiles has a row for each time and a column for 5, 25, 50, 75 and 95%."""

    times: Floats
    totals: Floats
    rates: Floats
    """The underlying rate at each time, for each unit of time."""


def fan_for(basis: Basis, verdict: Verdict, plan: Plan) -> Fan:
    """As far as the dates that matter, but only a little way where no growth has been seen."""
    data = basis.data
    safe = verdict.assured and min(verdict.assured, 2 * data.end)
    last = last_date_shown(data, verdict.release, verdict.likely, safe)
    if not verdict.expects_growth:
        ahead = max(_STEPS_WITHOUT_GROWTH * planning.usual_step(data), data.end / 5)
        last = data.end + min(ahead, data.end)
    return _fan(basis, last, plan.pace)


@cached
def _fan(basis: Basis, last: float, pace: float) -> Fan:
    data, forecast = basis.data, forecast_on(basis)
    times = planning.release_dates(data, last, _MOST_POINTS)
    totals = data.total + forecast.quantile(_LEVELS, times, pace=pace)
    return Fan(times, totals, planning.coming_rates(forecast, times, _LEVELS, pace))


def key_figures(forecast: Forecast, verdict: Verdict, plan: Plan) -> dict[str, KeyFigure]:
    data, criterion = forecast.data, verdict.criterion
    if verdict.trend == "unknown":
        return {}
    planned, needed = words.on(data, verdict.release), wording.confidence(criterion.confidence)
    return {
        "chance": KeyFigure(
            "Chance of being ready", wording.chance(verdict.chance), f"For a release {planned}"
        ),
        "likely": KeyFigure(
            "Likely ready", words.likely_date(data, verdict), _about_likely(data, verdict)
        ),
        "safe": KeyFigure(
            "Safe from",
            words.date_or_now(data, verdict.assured),
            f"The first date at {needed} odds. It will move as data comes in",
        ),
        "defects": KeyFigure("Defects after release", *_defects_after(forecast, verdict, plan)),
    }


def _defects_after(forecast: Forecast, verdict: Verdict, plan: Plan) -> tuple[str, str]:
    if verdict.trend == "rising" and not verdict.expects_growth:
        # The odds assume that the rise goes on. That is a precaution, and no estimate to quote.
        return "Cannot tell", "Not while defects are still rising"
    period = verdict.criterion.period
    found = planning.defects_after(forecast, plan, period, [0.05, 0.5, 0.95])
    low, middle, high = map(wording.number, found)
    first = f"In the first {wording.span(forecast.data, period)}"
    first += ", if they do not slow" * (not verdict.expects_growth)
    return middle, f"{first}. 90% range: {low} to {high}"


def _about_likely(data: FailureData, verdict: Verdict) -> str:
    if verdict.likely is None:
        return f"Defects must {'slow further' if verdict.expects_growth else 'slow'} first"
    if verdict.likely == data.end:
        needed = wording.confidence(verdict.criterion.confidence)
        return "Better than even odds" + f", but short of {needed}" * (verdict.assured != data.end)
    spread = words.ready_range(data, verdict)
    return "The first date at even odds" + f". 80% range: {spread}" * bool(spread)


def assumption(verdict: Verdict, plan: Plan) -> str:
    """What the verdict takes for granted."""
    pace = (
        "its present pace"
        if plan.pace == 1
        else f"{wording.percent(plan.pace)} of its present pace"
    )
    use = (
        "about as hard as"
        if plan.field_use == 1
        else f"{wording.number(plan.field_use)} times as hard as"
    )
    text = (
        f"The forecast assumes that testing goes on at {pace}, that no large new feature arrives, "
        f"and that users exercise the product {use} the testing does."
    )
    if verdict.expects_growth or verdict.trend == "unknown":
        return text
    return f"{text} The odds give no credit for a slowdown that has not been seen."


@cached
def held_rate_words(data: FailureData, earlier: FailureData) -> str:
    """Xie's early estimate, with its interval widened for bursty counts."""
    estimate = srgm.held_rate(data, earlier)
    held = srgm.fit(data, "goel-okumoto", fixed={"b": estimate.rate})
    figures = estimate.total, *estimate.interval(0.9, dispersion=held.dispersion)
    total, low, high = (f"{max(each, data.total):,.0f}" for each in figures)
    return f"about {total} defects in all (90% range: {low} to {high})"
