"""The charts of the briefing, each in its card."""

from dash import html

from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.readiness import forecast_bands
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.analysis.readiness.since_release import since_release
from dashboard.components.blocks import card, chart
from dashboard.figures import readiness as figures
from dashboard.figures.history import since_release_chart, verdicts_chart
from dashboard.figures.theme import Figure
from dashboard.pages.readiness.backlog import backlog_figure
from dashboard.pages.readiness.history import weekly_verdicts
from dashboard.store import Project, open_store

# In pixels, so that the first chart fits on a laptop's first screen.
_HEIGHT = 280


def forecast_cards(project: Project, briefing: Briefing) -> list[html.Section]:
    """Return at least one chart. The first goes beside the conditions."""
    data, inputs, release = project.data, ForecastInputs.of(project), briefing.verdict.release
    band = forecast_bands.coming_rates(inputs, briefing) if briefing.expected else None
    if briefing.live:
        figure = figures.live_chart(data, band, briefing.live.latest)
        cards = [_card("readiness-level", "Defects found", figure)]
        if backlog := briefing.live.backlog:
            figure = backlog_figure(inputs, briefing, backlog.at)
            cards.append(_card("readiness-open-chart", "Backlog", figure))
        return cards
    if briefing.expected is None:
        return [_card("readiness-found", "Defects found", figures.rate_chart(data, None))]
    figure = figures.after_release_chart(
        briefing, forecast_bands.after_release_by_date(inputs, briefing)
    )
    return [
        _card("readiness-after", "After release, by date", figure),
        _rate_card(project, release, band),
    ]


def shipped_cards(project: Project) -> list[html.Section]:
    """Return the charts of a release that has shipped."""
    cards, since = [_rate_card(project, project.data.released, None)], since_release(project)
    if since and (since.forecast or since.length):
        title = "Against that day’s forecast" if since.forecast else "Since release"
        cards.insert(0, _card("readiness-field", title, since_release_chart(project.data, since)))
    return cards


def verdicts_card(project: Project) -> html.Section | None:
    """Return the history of verdicts, once there are two with a figure to draw."""
    verdicts = [each for each in weekly_verdicts(project) if each.expected]
    if len(verdicts) < 2:
        return None
    return _card("readiness-verdicts", "Verdicts so far", verdicts_chart(project.data, verdicts))


def _rate_card(project: Project, release: float | None, band: Band | None) -> html.Section:
    data = project.data
    earlier = {
        each.release.version_name if each.release else each.name: each.data
        for each in open_store().earlier(project)
    }
    if earlier and release is not None:
        figure = figures.releases_chart(data, release, band, earlier)
        return _card("readiness-rate", "Against earlier releases (smoothed)", figure)
    return _card("readiness-rate", "Defects found", figures.rate_chart(data, band, release))


def _card(id: str, title: str, figure: Figure) -> html.Section:
    return card(title, chart(id, title, figure, _HEIGHT))
