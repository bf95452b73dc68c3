"""The curves of the classes of fault in a mixture."""

import numpy as np

from dashboard.analysis.models.fits import CURVE_POINTS
from dashboard.figures import marks
from dashboard.figures.theme import DASHES, SERIES, Figure, figure
from dashboard.figures.timeline import found_so_far, places, time_axis, total_axis
from srgm_core import FailureData, Fit
from srgm_core.estimation import classes_of, mean_value_of


def class_curves(data: FailureData, fit: Fit) -> Figure:
    """Draw the running total with a mixture's curve, and each class's part of it."""
    times = np.linspace(0, data.end, CURVE_POINTS)
    x, readings = places(data, times), fit.clock.reading(times)
    classes = [
        marks.line(x, each.mean(readings), f"Class {number}", SERIES[number], DASHES[number])
        for number, each in enumerate(classes_of(mean_value_of(fit)), 1)
    ]
    traces = [found_so_far(data), marks.line(x, fit.mean(times), "All classes"), *classes]
    return figure(traces, time_axis(data), total_axis())
