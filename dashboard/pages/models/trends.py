"""The trend tests, and fits that favour the recent counts."""

from typing import Any

from dashboard import wording
from dashboard.analysis import models as analysis
from dashboard.analysis.models import Setup
from dashboard.components.blocks import caption, card, chart, columns
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.figures import models as figures
from dashboard.pages.models import choices, words

_HEIGHT = 280
_METHODS = {2: "2: early counts left out", 3: "3: early counts pooled"}


@deferred("models-trend", height=380, when=choices.can_fit)
def trend_tests(view: View) -> Any:
    setup = choices.setup_in(view)
    totals = figures.total_history(setup.data, analysis.leading_totals(setup))
    laplace = figures.running_laplace(setup.data, analysis.trend(setup))
    return columns(
        card(
            "How the estimated total has moved",
            chart(
                "models-totals", "The total that each curve estimated over time", totals, _HEIGHT
            ),
            hint="Trust a total once it has settled. A gap is a time with no usable estimate.",
        ),
        card(
            "Trend since the start",
            chart("models-laplace", "The running Laplace factor", laplace, _HEIGHT),
            hint="Below the band, defects have slowed. A falling line means slowing now.",
        ),
    )


@folded(
    "models-recent",
    "Early against recent counts",
    "The running mean, and Schneidewind’s methods for a test whose start was not typical",
    choices.can_fit,
)
def recent_counts(view: View) -> Any:
    return [_running_mean(choices.setup_in(view)), _schneidewind(view)]


def _running_mean(setup: Setup) -> Any:
    data = setup.data
    unit = wording.effort_unit(data) if setup.clock == "effort" else data.calendar.unit
    if data.kind == "counts":
        measure, good = f"Defects per {unit}", "falls"
    else:
        measure, good = f"{wording.plural(unit).capitalize()} between failures", "rises"
    mean = figures.running_mean(data, analysis.trend(setup), measure)
    return card(
        "Average since the start",
        chart("models-mean", "The running mean", mean, _HEIGHT),
        hint=f"It {good} while the software grows more reliable.",
    )


def _schneidewind(view: View) -> Any:
    data = view.data.as_counts()
    rows = []
    for method, recent in analysis.recent_fits(view.data).items():
        total = words.believable(recent.total, data.total)
        figures_shown = [wording.number(value) for value in (recent.alpha, recent.beta, total)]
        if recent.status != "ok":
            figures_shown = [wording.UNKNOWN, wording.UNKNOWN, "No estimate"]
        rows.append(
            [_METHODS[method], wording.when(data, data.time[recent.start - 1]), *figures_shown]
        )
    headers = ["Method", "Counts used from", "Initial rate α", "Decay β", "Defects in all"]
    return card(
        "Fits that favour the recent counts",
        table("Schneidewind fits", headers, rows),
        caption(
            "Each is a Goel–Okumoto curve in calendar time, from the start that matches the "
            "running total most closely. A late start rests on few counts, so its total is rough."
        ),
    )
