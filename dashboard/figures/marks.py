"""The traces and guides that charts are made of. Further keywords go straight to Plotly."""

from typing import Any

import numpy as np

from dashboard.figures.theme import BLUE, GREY, INK, Trace, plain, translucent

# With more dots than this, full-size ones run together on a laptop.
_MOST_LARGE_DOTS = 60


def values(array: Any) -> list[Any]:
    """Return an array as a list, with None for each value that is not finite."""
    array = np.asarray(array)
    if array.dtype.kind != "f":
        return array.tolist()
    return [float(f"{value:.7g}") if np.isfinite(value) else None for value in array.tolist()]


def up_to(heights: Any, top: float) -> Any:
    """Return `heights` with NaN above `top`, so that a runaway line does not flatten a chart."""
    return np.where(heights <= top, heights, np.nan)


def _trace(kind: str, x: Any, y: Any, name: str, **options: Any) -> Trace:
    return {"type": kind, "x": values(x), "y": values(y), "name": plain(name), **options}


def line(
    x: Any,
    y: Any,
    name: str,
    colour: str = BLUE,
    dash: str = "solid",
    width: float = 2.5,
    **options: Any,
) -> Trace:
    """Return a line, `width` pixels thick."""
    style = {"color": colour, "width": width, "dash": dash}
    return _trace("scatter", x, y, name, mode="lines", line=style) | options


def points(x: Any, y: Any, name: str, colour: str = INK, **options: Any) -> Trace:
    """Return dots, which are smaller when there are many."""
    style = {"color": colour, "size": 7 if len(x) <= _MOST_LARGE_DOTS else 3.5}
    return _trace("scatter", x, y, name, mode="markers", marker=style, cliponaxis=False) | options


def bars(x: Any, y: Any, name: str, colour: str = GREY, **options: Any) -> Trace:
    """Return upright bars."""
    return _trace("bar", x, y, name, marker={"color": colour, "line": {"width": 0}}) | options


def band(
    x: Any, low: Any, high: Any, name: str, colour: str = BLUE, opacity: float = 0.18
) -> Trace:
    """Return the area between `low` and `high`, wherever both are finite."""
    known = np.isfinite(low) & np.isfinite(high)
    x, low, high = (np.asarray(array)[known] for array in (x, low, high))
    outline = np.concatenate([x, x[::-1]]), np.concatenate([high, low[::-1]])
    style = {"fill": "toself", "fillcolor": translucent(colour, opacity), "hoverinfo": "skip"}
    return _trace("scatter", *outline, name, mode="none", **style)


def _guide(label: str, colour: str, dash: str, **placing: Any) -> dict[str, Any]:
    return {
        "type": "line",
        "line": {"color": colour, "width": 1.5, "dash": dash},
        "label": {"text": plain(label), "textangle": 0, "font": {"size": 12}, **placing},
    }


def vertical(
    x: Any, label: str = "", colour: str = GREY, dash: str = "dash", side: str = "right"
) -> dict[str, Any]:
    """Return a line up the chart, labelled at its top on the given side."""
    anchor = "left" if side == "right" else "right"
    guide = _guide(label, colour, dash, textposition="end", xanchor=anchor, yanchor="top")
    return guide | {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}


def horizontal(y: float, label: str = "", colour: str = GREY, dash: str = "dash") -> dict[str, Any]:
    """Return a line across the chart, labelled above its left end."""
    guide = _guide(label, colour, dash, textposition="start", xanchor="left", yanchor="bottom")
    return guide | {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "paper"}
