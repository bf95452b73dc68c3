"""Defects found over time, as a picture small enough for a table row."""

import math
from urllib.parse import quote

import numpy as np

from dashboard.figures.theme import BLUE
from srgm_core import FailureData

_MOST_BARS = 30  # About three pixels each, in a row of the Projects table.
_FEWEST_PLACES = 10  # So that a short series does not get very wide bars.
_LOWEST_BAR = 3  # In percent of the height, so that a week with no defects still shows.


def sparkline(data: FailureData) -> str:
    """An SVG as a data address. It stretches to fit its box."""
    counted = data.as_counts()
    starts = np.arange(0, len(counted), math.ceil(len(counted) / _MOST_BARS))
    found = np.add.reduceat(counted.failures, starts)
    rates = found / np.add.reduceat(counted.widths_worked, starts)
    heights = np.maximum(100 * rates / (rates.max() or 1), _LOWEST_BAR)
    width = max(len(rates), _FEWEST_PLACES)
    path = "".join(f"M{i}.5 100v-{height:.0f}" for i, height in enumerate(heights))
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} 100' "
        f"preserveAspectRatio='none'><path d='{path}' stroke='{BLUE}' stroke-width='.72'/></svg>"
    )
    return "data:image/svg+xml," + quote(svg, safe=" '=/:")
