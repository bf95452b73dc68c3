"""The trend tests, and fits that favour the recent counts."""

from typing import Any

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.analysis.total import total_on
from dashboard.components.blocks import caption, card, chart, columns
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.figures import models as figures
from dashboard.pages.models import options, words
from srgm_core import FailureData

_HEIGHT = 280
_METHODS = {2: "2: early counts left out", 3: "3: early counts pooled"}


@deferred("models-trend", height=380, when=options.can_fit)
def trend_tests(view: View) -> Any:
    """Draw the trend test and, if the project has a total, how the curves' totals have moved."""
    setup, inputs = options.setup_in(view), ForecastInputs.of(view.project)
    return columns(_trend(setup.data, inputs), _totals(setup) if total_on(inputs) else None)


def _trend(data: FailureData, inputs: ForecastInputs) -> Any:
    forecast = forecast_on(inputs)
    by_effort = "effort" in options.clocks_of(data)
    laplace = figures.running_laplace(data, analysis.trend(data, "effort" if by_effort else None))
    dispersion = wording.number(analysis.trend(forecast.data).dispersion, digits=2)
    bursts = "no more than" if dispersion == "1" else f"{dispersion} times as much as"
    measure = f" for each {wording.effort_unit(data)}" * by_effort
    return card(
        "Trend",
        chart("models-laplace", "The running Laplace factor", laplace, _HEIGHT),
        caption(
            f"Below the band, defects{measure} have fallen since the start. The test also looks at "
            f"the later stretches alone. It allows for the dispersion: these counts vary {bursts} "
            "pure chance would make them."
        ),
        hint=words.TRENDS[forecast.trend],
    )


def _totals(setup: FitSetup) -> Any:
    totals = figures.total_history(setup.data, analysis.leading_totals(setup))
    return card(
        "How each curve’s total has moved",
        chart("models-totals", "The total that each curve estimated over time", totals, _HEIGHT),
        hint="A gap is a time with no usable estimate.",
    )


@folded(
    "models-recent",
    "Early against recent counts",
    "The running mean, and Schneidewind’s methods for a test whose start was not typical",
    options.can_fit,
)
def recent_counts(view: View) -> Any:
    """Draw the running mean and Schneidewind's fits."""
    setup = options.setup_in(view)
    return [_running_mean(setup), _schneidewind(setup.data)]


def _running_mean(setup: FitSetup) -> Any:
    data = setup.data
    unit = wording.effort_unit(data) if setup.clock == "effort" else data.calendar.unit
    if data.kind == "counts":
        measure, good = f"Defects per {unit}", "falls"
    else:
        measure, good = f"{wording.plural(unit).capitalize()} between failures", "rises"
    mean = figures.running_mean(data, analysis.trend(data, setup.clock), measure)
    return card(
        "Average since the start",
        chart("models-mean", "The running mean", mean, _HEIGHT),
        hint=f"It {good} while the software grows more reliable.",
    )


def _schneidewind(data: FailureData) -> Any:
    data = data.as_counts()
    rows = []
    for method, recent in analysis.recent_fits(data).items():
        total = words.shown_total(recent.total, data.total)
        figures_shown = [wording.number(value) for value in (recent.alpha, recent.beta, total)]
        if recent.status != "ok":
            figures_shown = [wording.UNKNOWN, wording.UNKNOWN, "No estimate"]
        rows.append(
            [_METHODS[method], wording.when(data, data.time[recent.start - 1]), *figures_shown]
        )
    headers = ["Method", "Counts used from", "Initial rate α", "Decay β", words.OWN_TOTAL]
    return card(
        "Fits that favour the recent counts",
        table("Schneidewind fits", headers, rows),
        caption(
            "Each is a Goel–Okumoto curve in calendar time, from the start that matches the "
            "running total most closely. A late start rests on few counts, so its total is rough."
        ),
    )
