"""The building blocks of a page: headlines, cards, layouts, charts, notices and badges."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.components.page import address
from dashboard.figures.theme import Figure, blank
from dashboard.wording import Tone

_TONE_ICONS = {"neutral": "info", "good": "check", "caution": "warning", "bad": "stop"}
_CHART_CONFIG = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}


def icon(name: str) -> html.Span:
    """Return one of `assets/icons`, in the colour of the text around it."""
    drawing = address(f"assets/icons/{name}.svg")
    return html.Span(className="icon", style={"maskImage": f"url({drawing})"})


def headline(answer: str, detail: Any = None, tone: Tone = "neutral") -> html.Div:
    """Return the page's answer. A tone shows as an icon too, never as colour alone."""
    words = [html.H2(answer), html.P(detail) if detail else None]
    mark = None if tone == "neutral" else html.Span(icon(_TONE_ICONS[tone]), className="mark")
    return html.Div([mark, html.Div(words)], className=f"headline tone-{tone}", role="status")


def finding(answer: str, detail: Any = None) -> html.Div:
    """Return a section's answer in one sentence, smaller than the page's."""
    words = [dmc.Text(answer, fw=600), caption(detail) if detail else None]
    return html.Div(words, role="status")


def card(title: str | None, *children: Any, hint: Any = None, action: Any = None) -> html.Section:
    """Return a titled box. `hint` goes under the title, and the control `action` beside it."""
    words = html.Div([html.H3(title), caption(hint) if hint else None])
    top = html.Div([words, action], className="card-top") if title else None
    return html.Section([top, *children], className="card")


def stack(*children: Any, **options: Any) -> html.Div:
    """Lay out `children` one below the other, evenly spaced."""
    return html.Div(list(children), className="stack", **options)


def columns(*children: Any, narrow: bool = False, **options: Any) -> html.Div:
    """Lay out `children` side by side while there is room. `narrow` suits form fields."""
    return html.Div(list(children), className="columns narrow" if narrow else "columns", **options)


def caption(text: Any, **options: Any) -> html.P:
    """Return a line of small, muted text."""
    return html.P(text, className="caption", **options)


def stat(label: str, value: str, detail: str | None = None, **options: Any) -> html.Div:
    """Return one large number with its label. Further keywords, such as `id`, go to the value."""
    parts = [
        html.Div(label, className="stat-label"),
        html.Div(value, className="stat-value", **options),
    ]
    return html.Div([*parts, caption(detail) if detail else None], className="stat")


def stats(*children: Any, **options: Any) -> html.Div:
    """Lay out several of `stat` in a row."""
    return html.Div(list(children), className="stats", **options)


def notice(text: Any, tone: Tone = "neutral", title: str | None = None) -> html.Div:
    """Return a tinted box with an icon, for a warning or a piece of news."""
    words = html.Div([html.Strong(title) if title else None, html.Div(text)])
    return html.Div(
        [icon(_TONE_ICONS[tone]), words],
        className=f"notice tone-{tone}",
        role="alert" if tone == "bad" else "note",
    )


def badge(text: str, tone: Tone = "neutral") -> html.Span:
    """Return a word or two in a tinted pill."""
    return html.Span([icon(_TONE_ICONS[tone]), text], className=f"badge tone-{tone}")


def chart(
    id: str, description: str, figure: Figure | None = None, height: int = 380, **config: Any
) -> html.Div:
    """Return a chart. `description` is for screen readers, and `config` goes to Plotly."""
    graph = dcc.Graph(
        id=id,
        figure=figure or blank(),
        config=_CHART_CONFIG | config,  # type: ignore[arg-type]
        responsive=True,
        className="plot",
    )
    labelled: dict[str, Any] = {"aria-label": description}
    # Holding the height keeps the page from jumping while Plotly loads.
    return html.Div(graph, className="chart", role="img", style={"height": height}, **labelled)


def link_button(label: str, href: str, primary: bool = True, **options: Any) -> dmc.Anchor:
    """Return a link that looks like a button. Pass `refresh=True` for an outside address."""
    kind = "link-button primary" if primary else "link-button"
    return dmc.Anchor(label, href=href, className=kind, underline="never", **options)


def empty_state(icon_name: str, title: str, text: Any, *actions: Any) -> html.Div:
    """Return a card that says why there is nothing to show, and what to do next."""
    parts = [icon(icon_name), html.H2(title), html.P(text), dmc.Group(list(actions))]
    return html.Div(parts, className="card empty-state")


def placeholder(height: int = 320) -> html.Div:
    """Return a block that holds the place of content that is still being worked out."""
    waiting = dmc.VisuallyHidden("Working it out")
    return html.Div(waiting, className="placeholder", role="status", style={"height": height})
