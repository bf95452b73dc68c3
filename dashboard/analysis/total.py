"""A project's total of defects, found and still to come, in the words that every page uses."""

import math

import srgm_core as srgm
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.cache import cached
from srgm_core import ProjectTotal

_WHY_NO_END = {
    "release-cycle": "they go on while a release is built, and after it ships",
    "continuous": "a live product’s defects do not run out",
}


@cached
def total_on(inputs: ForecastInputs) -> ProjectTotal | None:
    """Return those found plus the forecast of the rest, or None if no end is expected."""
    return srgm.project_total(forecast_on(inputs))


def total_with_range(total: ProjectTotal | None, label: str = "") -> str:
    """Return words such as "about 548 (448 to 921)", with `label` before the range."""
    if total is None:
        return "no end in sight"
    upper = f"to {total.high:,.0f}" if math.isfinite(total.high) else "or more"
    return f"about {total.middle:,.0f} ({label}{total.low:,.0f} {upper})"


def total_sentence(inputs: ForecastInputs) -> str:
    """Return a sentence that gives the total, or says why there is none."""
    forecast, total = forecast_on(inputs), total_on(inputs)
    if total is not None:
        source = "the pinned model" if forecast.model else "the forecast"
        return (
            f"In all, {source} expects {total_with_range(total, '90% range: ')}: "
            f"the {total.found:,} found, and about {total.remaining:,.0f} more."
        )
    why = "the forecast sees no end to them"
    if not forecast.expects_growth:
        why = "that takes a clear slowing"
    return f"There is no total of the defects, because {_WHY_NO_END.get(inputs.process, why)}."
