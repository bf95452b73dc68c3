"""The report's charts, which `charts.html` draws as coloured table cells.

Several of the common mail programs drop scripts, SVG and embedded images, but they keep tables.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.readiness import forecast_bands
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.since_release import since_release
from dashboard.figures.timeline import is_last_row_unfinished, rates_found
from dashboard.store import Project
from srgm_core.data import Floats

# Each column carries its figure, and this many can be read across a page.
_MOST_PAST_COLUMNS = 22
_MOST_FORECAST_COLUMNS = 10
# With more rows than these, the briefing would not fit on one printed page.
_MOST_RANGE_ROWS = 5
# A judgement: below this height of the tallest column, figures keep one decimal.
_LEAST_TOP_ROUNDED = 5


class Bar(NamedTuple):
    """One count or forecast. Its sizes are shares of the chart's largest value."""

    label: str
    figure: str
    middle: float
    low: float = 0.0
    high: float = 0.0


@dataclass(frozen=True)
class ColumnChart:
    """Upright bars for the rows found, followed by ranges for those forecast."""

    title: str
    found: list[Bar]
    forecast: list[Bar]


@dataclass(frozen=True)
class RangeChart:
    """A row for each forecast, with its range as a bar."""

    title: str
    rows: list[Bar]


def found_chart(project: Project, briefing: Briefing | None) -> ColumnChart:
    """Return the latest rows' defects, and their forecast if the briefing has one."""
    data = project.data
    # Days and failure times are grouped to fit. Longer rows are shown singly, the latest only.
    most = _MOST_PAST_COLUMNS if data.calendar.unit == "day" or data.kind == "times" else len(data)
    ends, rates = (each[-_MOST_PAST_COLUMNS:] for each in rates_found(data, most))
    coming = np.empty((0, 4))
    if briefing and briefing.expected:
        band = forecast_bands.coming_rates(ForecastInputs.of(project), briefing)
        coming = np.column_stack([band.times, band.middle, band.low, band.high])
        coming = coming[:_MOST_FORECAST_COLUMNS]
    top = max(rates.max(), coming[:, 1:].max(initial=0)) or 1
    # A rate such as 0.003 per second would not fit above its column.
    scale = 1 if top >= 1 else 10 ** np.ceil(1 - np.log10(top))
    per = (
        "working day" if data.by_working_day and scale == 1 else wording.stretch(data, float(scale))
    )

    def bar(t: float, *sizes: float) -> Bar:
        rate = sizes[0] * scale
        figure = (
            f"{rate:.0f}" if top * scale >= _LEAST_TOP_ROUNDED else wording.number(round(rate, 1))
        )
        return Bar(wording.when(data, t), figure, *(size / top for size in sizes))

    found = [bar(*each) for each in zip(ends, rates, strict=True)]
    if is_last_row_unfinished(data) and ends[-1] > data.end:
        found[-1] = found[-1]._replace(label=f"{wording.when(data, data.end)} (unfinished)")
    return ColumnChart(f"Defects per {per}", found, [bar(*row) for row in coming])


def after_release_chart(project: Project, briefing: Briefing) -> RangeChart | None:
    """Return the defects after a release on each of a few dates, the planned one among them."""
    if briefing.expected is None or briefing.live:
        return None
    data, release = project.data, briefing.verdict.release
    band = forecast_bands.after_release_by_date(ForecastInputs.of(project), briefing)
    rows = _spread_over(band.times, keeping=release)
    labels = [
        words.date_or_now(data, t) + (" (planned)" if t == release > data.end else "")
        for t in band.times[rows]
    ]
    title = f"Defects {words.after_release(data, briefing.period)}, by release date"
    return _range_chart(title, labels, np.column_stack([band.low, band.middle, band.high])[rows])


def since_release_chart(project: Project) -> RangeChart | None:
    """Return a shipped release's frozen forecast at a few times, with the count found by each."""
    since = since_release(project)
    if since is None or since.forecast is None or not since.length:
        return None
    band = since.forecast
    passed = np.flatnonzero((band.times > 0) & (band.times <= since.length))
    if not len(passed):
        return None
    rows = passed[_spread_over(band.times[passed], keeping=band.times[passed[-1]])]
    labels = [
        f"{wording.span(project.data, t)}: {since.found_by(t):,} found" for t in band.times[rows]
    ]
    ranges = np.column_stack([band.low, band.middle, band.high])[rows]
    return _range_chart("Defects since the release, against that day’s forecast", labels, ranges)


def _spread_over(times: Floats, keeping: float) -> list[int]:
    """Return the positions of a few evenly spread `times`, one of which is `keeping`."""
    rows = np.linspace(0, len(times) - 1, _MOST_RANGE_ROWS - 1).round().astype(int)
    return sorted({*rows.tolist(), int(np.searchsorted(times, keeping))})


def _range_chart(title: str, labels: list[str], ranges: Floats) -> RangeChart:
    top = ranges.max() or 1
    rows = []
    for label, (low, middle, high) in zip(labels, ranges, strict=True):
        figure = f"{middle:,.0f} ({low:,.0f} to {high:,.0f})"
        rows.append(Bar(label, figure, middle / top, low / top, high / top))
    return RangeChart(title, rows)
