"""Growth curves, the clocks that they run on, and the modifiers that compose them.

A model is m(t) = a·shape(clock(t)). `curves` holds the shapes, `clocks` the measures of testing,
and `modifiers` the functions that turn curves into other curves. `catalogue` gives each its key.
`gaps` and `delays` hold the models that are not curves: of the gaps between failures, and of the
time that a fix takes.

Code outside this package imports only the names listed here.
"""

from srgm_core.models.catalogue import CATALOGUE, MODEL_KEYS, curve_for, mixture
from srgm_core.models.clocks.clock import Clock, TimeClock
from srgm_core.models.clocks.fitted import FittedClock
from srgm_core.models.clocks.joint import CLOCK_KEYS, clock_to_fit_on
from srgm_core.models.clocks.observed import (
    PRESENT_PACE_ROWS,
    ObservedClock,
    clock_for,
    coverage_clock,
    effort_clock,
    present_pace,
)
from srgm_core.models.clocks.usage import Usage
from srgm_core.models.curves.coverage import COVERAGE_CURVES, coverage_curve_for
from srgm_core.models.curves.curve import Curve
from srgm_core.models.curves.domains import DOMAIN_CURVES
from srgm_core.models.curves.effort import EFFORT_CURVES, WEIBULL_TYPES, effort_curve_for
from srgm_core.models.curves.mean_value import MeanValue
from srgm_core.models.delays import DELAYS, Delay, delay_for
from srgm_core.models.gaps import (
    ALL_GAP_MODELS,
    CONSTANT_BASELINE,
    GAP_MODELS,
    GapKey,
    GapModel,
    cumulative_hazard,
)
from srgm_core.models.mixtures import MIXTURES
from srgm_core.models.modifiers.change_points import (
    Switch,
    checked_switch,
    has_factor,
    rate_index,
    segment_name,
    switching_indices,
    with_change_points,
)
from srgm_core.models.modifiers.composition import DebuggingOption, Modifiers, composed
from srgm_core.models.modifiers.debugging import Debugging
from srgm_core.models.modifiers.mixing import class_sum_of
from srgm_core.models.parameters import Parameter, Rate, checked_values
from srgm_core.models.simulation import draw_counts, simulate_counts, simulate_times
from srgm_core.models.special import log_diff_exp

__all__ = [
    "ALL_GAP_MODELS",
    "CATALOGUE",
    "CLOCK_KEYS",
    "CONSTANT_BASELINE",
    "COVERAGE_CURVES",
    "DELAYS",
    "DOMAIN_CURVES",
    "EFFORT_CURVES",
    "GAP_MODELS",
    "MIXTURES",
    "MODEL_KEYS",
    "PRESENT_PACE_ROWS",
    "WEIBULL_TYPES",
    "Clock",
    "Curve",
    "Debugging",
    "DebuggingOption",
    "Delay",
    "FittedClock",
    "GapKey",
    "GapModel",
    "MeanValue",
    "Modifiers",
    "ObservedClock",
    "Parameter",
    "Rate",
    "Switch",
    "TimeClock",
    "Usage",
    "checked_switch",
    "checked_values",
    "class_sum_of",
    "clock_for",
    "clock_to_fit_on",
    "composed",
    "coverage_clock",
    "coverage_curve_for",
    "cumulative_hazard",
    "curve_for",
    "delay_for",
    "draw_counts",
    "effort_clock",
    "effort_curve_for",
    "has_factor",
    "log_diff_exp",
    "mixture",
    "present_pace",
    "rate_index",
    "segment_name",
    "simulate_counts",
    "simulate_times",
    "switching_indices",
    "with_change_points",
]
