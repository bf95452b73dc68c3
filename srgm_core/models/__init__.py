"""Growth curves, the clocks that they run on, and ways to compose them."""

from srgm_core.models.catalogue import CATALOGUE, curve_for
from srgm_core.models.change_points import with_change_points
from srgm_core.models.clocks import (
    Clock,
    ObservedClock,
    TimeClock,
    clock_for,
    effort_clock,
    present_pace,
)
from srgm_core.models.curve import Curve
from srgm_core.models.mean_value import MeanValue
from srgm_core.models.parameters import Duration, Parameter, Rate, Shape
from srgm_core.models.simulation import draw_counts, simulate_counts, simulate_times

__all__ = [
    "CATALOGUE",
    "Clock",
    "Curve",
    "Duration",
    "MeanValue",
    "ObservedClock",
    "Parameter",
    "Rate",
    "Shape",
    "TimeClock",
    "clock_for",
    "curve_for",
    "draw_counts",
    "effort_clock",
    "present_pace",
    "simulate_counts",
    "simulate_times",
    "with_change_points",
]
