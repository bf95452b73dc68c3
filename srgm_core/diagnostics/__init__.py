"""Checks on data and fits: the trend, goodness of fit, predictive accuracy and change points.

Code outside this package imports only the names listed here.
"""

from srgm_core.diagnostics.changes.effects import Change, changes_of, mean_without_last_change
from srgm_core.diagnostics.changes.events import EventEffect, event_effect
from srgm_core.diagnostics.changes.positions import MOST_CELLS, admissible_times
from srgm_core.diagnostics.changes.search import (
    MOST_POINTS,
    ChangePoints,
    change_tests,
    find_change_points,
)
from srgm_core.diagnostics.changes.segments import parameters_per_point
from srgm_core.diagnostics.changes.significance import SIGNIFICANCE_LEVEL
from srgm_core.diagnostics.changes.smooth_curves import better_s_curve
from srgm_core.diagnostics.clocks import fits_on, rank_clocks
from srgm_core.diagnostics.demonstration import Demonstration, demonstrate_mtbf
from srgm_core.diagnostics.domains import rank_domain_models, well_determined_parameters
from srgm_core.diagnostics.effort_curves import rank_effort_curves
from srgm_core.diagnostics.exposure import BinnedCounts, records_effort, testing_in
from srgm_core.diagnostics.goodness import GoodnessOfFit, goodness_of_fit, residuals
from srgm_core.diagnostics.holdout import HoldoutError, holdout_errors
from srgm_core.diagnostics.mixtures import CLEAR_GAIN, MixtureComparison, compare_mixtures
from srgm_core.diagnostics.neighbour_dispersion import local_dispersion
from srgm_core.diagnostics.next_failure_time import FEWEST_FAILURES, NextFailure, next_failure
from srgm_core.diagnostics.pooling import pooled, pooled_if_long
from srgm_core.diagnostics.ranking import CLOSE_QAIC, RankedFit, rank_by_qaic, rank_fits
from srgm_core.diagnostics.replay import FEWEST_ROWS, Hindsight, hindsight
from srgm_core.diagnostics.silence import is_dead_stop, sudden_silence
from srgm_core.diagnostics.trends import FEWEST_PERIODS, Direction, Trend, trend

__all__ = [
    "CLEAR_GAIN",
    "CLOSE_QAIC",
    "FEWEST_FAILURES",
    "FEWEST_PERIODS",
    "FEWEST_ROWS",
    "MOST_CELLS",
    "MOST_POINTS",
    "SIGNIFICANCE_LEVEL",
    "BinnedCounts",
    "Change",
    "ChangePoints",
    "Demonstration",
    "Direction",
    "EventEffect",
    "GoodnessOfFit",
    "Hindsight",
    "HoldoutError",
    "MixtureComparison",
    "NextFailure",
    "RankedFit",
    "Trend",
    "admissible_times",
    "better_s_curve",
    "change_tests",
    "changes_of",
    "compare_mixtures",
    "demonstrate_mtbf",
    "event_effect",
    "find_change_points",
    "fits_on",
    "goodness_of_fit",
    "hindsight",
    "holdout_errors",
    "is_dead_stop",
    "local_dispersion",
    "mean_without_last_change",
    "next_failure",
    "parameters_per_point",
    "pooled",
    "pooled_if_long",
    "rank_by_qaic",
    "rank_clocks",
    "rank_domain_models",
    "rank_effort_curves",
    "rank_fits",
    "records_effort",
    "residuals",
    "sudden_silence",
    "testing_in",
    "trend",
    "well_determined_parameters",
]
