"""The one chart theme.

A figure is the same in light and dark: its background is clear, its colours stand out on both,
and `assets/charts.css` recolours text, grids and `INK`. Figures are plain dictionaries because
Plotly's classes take longer to validate than a slider can wait.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape, unescape
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]
Axis = Mapping[str, Any]

# After Okabe and Ito's palette, which people with any kind of colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK = "#2b83c6", "#d98e04", "#009e73", "#cc79a7"
SKY, RED, GREY = "#56b4e9", "#d55e00", "#8793a3"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
INK = "#334155"
"""For what was observed."""
DASHES = ("solid", "dash", "dot", "dashdot")

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
_CLEAR = "rgba(0,0,0,0)"
# Plotly draws a chart over again for each margin that it has to widen.
_MARGIN = {"l": 72, "r": 20, "t": 20, "b": 60}
_AXIS = {
    "automargin": True,
    "fixedrange": True,  # A finger on a chart must scroll the page, not zoom the chart.
    "gridcolor": "#e5e9f0",
    "linecolor": "#c3cbd6",
    "showline": False,
    "ticklabelstandoff": 4,
    "zeroline": False,
    "exponentformat": "none",
    "separatethousands": True,
}


def figure(
    traces: Iterable[Trace],
    x: Axis,
    y: Axis,
    guides: Sequence[Mapping[str, Any]] = (),
    legend: bool | None = None,
    **layout: Any,
) -> Figure:
    """`guides` are shapes from `marks`. Further keywords go into Plotly's layout.

    Several traces get a legend unless told otherwise. `assets/legend.js` draws it.
    """
    traces = list(traces)
    has_legend = len(traces) > 1 if legend is None else legend
    listed = [trace for trace in traces if has_legend and trace.get("showlegend", True)]
    return {
        "data": traces,
        "layout": {
            "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside", **x},
            "yaxis": {**_AXIS, "rangemode": "tozero", "hoverformat": ",.3~r", **y},
            "shapes": list(guides),
            "colorway": SERIES,
            "font": {"family": FONT, "size": 13, "color": INK},
            "paper_bgcolor": _CLEAR,
            "plot_bgcolor": _CLEAR,
            "margin": _MARGIN,
            "showlegend": False,
            "meta": {"legend": [_legend_entry(trace) for trace in listed]},
            "hovermode": "x unified",
            "hoverlabel": {"bgcolor": "#ffffff", "bordercolor": "#c3cbd6", "namelength": -1},
            **layout,
        },
    }


def _legend_entry(trace: Trace) -> dict[str, str]:
    line, marker = trace.get("line", {}), trace.get("marker", {})
    if trace.get("mode") == "markers":
        mark, colour = marker.get("symbol", "circle"), marker["color"]
    elif line.get("width"):
        mark, colour = line.get("dash", "solid"), line["color"]
    else:
        mark, colour = "area", trace.get("fillcolor") or marker["color"]
    colour = "var(--text)" if colour == INK else colour
    return {"name": unescape(trace["name"]), "mark": mark, "colour": colour}


def axis(title: str, **options: Any) -> Axis:
    return {"title": {"text": plain(title), "standoff": 10, "font": {"size": 13}}, **options}


def blank(message: str = "") -> Figure:
    """A chart with nothing to draw, and the reason."""
    note = {"text": plain(message), "showarrow": False, "xref": "paper", "yref": "paper"}
    return figure([], {"visible": False}, {"visible": False}, annotations=[note] * bool(message))


def plain(text: str) -> str:
    """Stop Plotly from reading users' text as markup or as a template."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
