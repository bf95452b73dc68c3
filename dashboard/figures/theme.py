"""The colours, fonts and layout that every chart shares.

A figure is the same in light and dark: it has no background, its colours stand out on both,
and `assets/charts.css` recolours text, grids and `INK`. Figures are plain dictionaries because
Plotly's classes take longer to validate than a slider can wait.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]
Axis = Mapping[str, Any]

# After Okabe and Ito's palette, which people with any kind of colour blindness can tell apart.
BLUE = "#2b83c6"
ORANGE = "#d98e04"
GREEN = "#009e73"
PINK = "#cc79a7"
SKY = "#56b4e9"
RED = "#d55e00"
GREY = "#8793a3"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
INK = "#334155"
"""The colour of observed data."""
DASHES = ("solid", "dash", "dot", "dashdot")

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
_TRANSPARENT = "rgba(0,0,0,0)"
# In pixels. They are wide enough for most labels, since Plotly redraws a chart to widen a margin.
_MARGIN = {"l": 72, "r": 20, "t": 20, "b": 60}
_TOP_MARGIN_WITH_LEGEND = 44
_LEGEND = {
    "orientation": "h",
    "x": 0,
    "yanchor": "bottom",
    "y": 1.02,
    # With a group for each trace, entries wrap like words. Otherwise they form wide columns.
    "traceorder": "grouped",
    "tracegroupgap": 0,
    "font": {"size": 12},
    "uirevision": "kept",  # What the user hid stays hidden when a slider redraws the chart.
}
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
    """Return a chart. `guides` are lines from `marks`. Further keywords go into Plotly's layout.

    Several traces get a legend unless told otherwise. A click on an entry hides its trace.
    """
    traces = _with_uids(traces)
    has_legend = len(traces) > 1 if legend is None else legend
    return {
        "data": traces,
        "layout": {
            "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside", **x},
            "yaxis": {**_AXIS, "rangemode": "tozero", "hoverformat": ",.3~r", **y},
            "shapes": list(guides),
            "colorway": SERIES,
            "font": {"family": FONT, "size": 13, "color": INK},
            "paper_bgcolor": _TRANSPARENT,
            "plot_bgcolor": _TRANSPARENT,
            "margin": _MARGIN | {"t": _TOP_MARGIN_WITH_LEGEND} if has_legend else _MARGIN,
            "showlegend": has_legend,
            "legend": _LEGEND,
            "hovermode": "x unified",
            "hoverlabel": {"bgcolor": "#ffffff", "bordercolor": "#c3cbd6", "namelength": -1},
            **layout,
        },
    }


def _with_uids(traces: Iterable[Trace]) -> list[Trace]:
    """Identify each trace by its name, so that a hidden one stays hidden when others come or go."""
    seen: Counter[str] = Counter()
    identified = []
    for trace in traces:
        name = trace.get("name", "")
        seen[name] += 1
        uid = f"{zlib.crc32(name.encode(errors='replace')):x}-{seen[name]}"
        identified.append({"uid": uid, "legendgroup": uid} | trace)
    return identified


def dash(index: int) -> str:
    """Return the dash pattern of a chart's line number `index`, counted from 0."""
    return DASHES[index % len(DASHES)]


def axis(title: str, **options: Any) -> Axis:
    """Return an axis with a title. Further keywords go to Plotly."""
    return {"title": {"text": plain(title), "standoff": 10, "font": {"size": 13}}, **options}


def blank(message: str = "") -> Figure:
    """Return a chart with nothing to draw, which shows `message`."""
    note = {"text": plain(message), "showarrow": False, "xref": "paper", "yref": "paper"}
    hidden, no_margin = {"visible": False}, dict.fromkeys(_MARGIN, 0)
    return figure([], hidden, hidden, annotations=[note] if message else [], margin=no_margin)


def plain(text: str) -> str:
    """Stop Plotly from reading users' text as markup or as a template."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def translucent(colour: str, opacity: float) -> str:
    """Return a colour such as "#2b83c6" with an opacity from 0 to 1."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
