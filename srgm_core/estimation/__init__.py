"""Fitting models to failure data.

`fitting` has `fit` and `fit_all`. They find an optimum with `solver`, and describe it with
`results`. `gaps`, `fixes` and `measures` do the same for the gap models, the delay of fixes, and
curves of effort and coverage.

Code outside this package imports only the names listed here.
"""

from srgm_core.estimation.early_estimate import PHASES, ROME_FACTORS, EarlyEstimate, log_spread
from srgm_core.estimation.fitting import checked_points, fit, fit_all, loglik_of
from srgm_core.estimation.fixes.fitting import FixFit, fit_fixes
from srgm_core.estimation.fixes.likelihood import open_counts
from srgm_core.estimation.gaps.problem import time_resolution
from srgm_core.estimation.gaps.result import GapFit, gap_hazard
from srgm_core.estimation.measures.coverage import CoverageFit, fit_coverage
from srgm_core.estimation.measures.effort import EffortFit, fit_effort
from srgm_core.estimation.recent_counts import RecentFit, schneidewind
from srgm_core.estimation.results.base import BaseFit, pearson_of
from srgm_core.estimation.results.curve_fit import (
    Fit,
    coordinates_of,
    likelihood_problem,
    mean_value_of,
)
from srgm_core.estimation.results.mixture_classes import classes_of
from srgm_core.estimation.results.pearson import Pearson, pearson
from srgm_core.estimation.solver.newton import minimise, newton_step
from srgm_core.estimation.solver.objectives import likelihood
from srgm_core.estimation.solver.placements import Placements, in_batches, split_segment
from srgm_core.estimation.solver.search import Problem

__all__ = [
    "PHASES",
    "ROME_FACTORS",
    "BaseFit",
    "CoverageFit",
    "EarlyEstimate",
    "EffortFit",
    "Fit",
    "FixFit",
    "GapFit",
    "Pearson",
    "Placements",
    "Problem",
    "RecentFit",
    "checked_points",
    "classes_of",
    "coordinates_of",
    "fit",
    "fit_all",
    "fit_coverage",
    "fit_effort",
    "fit_fixes",
    "gap_hazard",
    "in_batches",
    "likelihood",
    "likelihood_problem",
    "log_spread",
    "loglik_of",
    "mean_value_of",
    "minimise",
    "newton_step",
    "open_counts",
    "pearson",
    "pearson_of",
    "schneidewind",
    "split_segment",
    "time_resolution",
]
