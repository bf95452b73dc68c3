"""The trend tests, and fits that favour the recent counts."""

from typing import Any

from dashboard import wording
from dashboard.analysis.forecast import forecast_on
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, card, chart, columns
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.figures import models as figures
from dashboard.pages.models import options, words
from dashboard.store import Project
from srgm_core import FailureData

_HEIGHT = 280
# By Schneidewind's own numbers. His first method is the plain fit.
_METHODS = {2: "2: early counts left out", 3: "3: early counts pooled"}


@deferred("models-trend", height=380, when=options.can_fit)
def trend_tests(view: View) -> Any:
    """Draw the trend test and, if the project has a total, how the curves' totals have moved."""
    project, setup = view.project, options.setup_in(view)
    return columns(
        _trend(project, setup.data), _totals(setup) if analysis.has_total(project) else None
    )


def _trend(project: Project, data: FailureData) -> Any:
    forecast = forecast_on(analysis.tested_inputs(project))
    by_effort = "effort" in options.clocks_of(data)
    laplace = figures.running_laplace(data, analysis.trend(data, "effort" if by_effort else None))
    dispersion = wording.number(analysis.trend(forecast.data).dispersion, digits=2)
    bursts = "no more than" if dispersion == "1" else f"{dispersion} times as much as"
    measure = f" per {wording.effort_unit(data)}" if by_effort else ""
    return card(
        "Trend",
        chart("models-laplace", "The running Laplace factor", laplace, _HEIGHT),
        caption(
            f"Where the line is below the band, defects{measure} had fallen since the start. The "
            "test also looks at the later stretches alone. It allows for bursts: these counts "
            f"vary {bursts} pure chance would make them."
        ),
        hint=words.trend(project),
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
    options.can_estimate_stock,
)
def recent_counts(view: View) -> Any:
    """Draw the running mean and Schneidewind's fits."""
    setup = options.setup_in(view)
    return [_running_mean(setup), _schneidewind(setup.data)]


def _running_mean(setup: FitSetup) -> Any:
    data = setup.data
    unit = words.clock_unit(data, setup.clock)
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
        rates = [wording.number(recent.alpha), wording.number(recent.beta)]
        estimates = [*rates, words.total(recent.total, data.total)]
        if recent.status != "ok":
            estimates = [wording.UNKNOWN, wording.UNKNOWN, words.NO_ESTIMATE]
        rows.append([_METHODS[method], wording.when(data, data.time[recent.start - 1]), *estimates])
    headers = ["Method", "Counts used from", "Initial rate α", "Decay β", words.OWN_TOTAL]
    return card(
        "Fits that favour the recent counts",
        table("Schneidewind fits", headers, rows),
        caption(
            "Each is a Goel–Okumoto curve in calendar time, from the start that matches the "
            "running total most closely. A late start rests on few counts, so its total is rough."
        ),
    )
