"""Fitting curves to failure data."""

from srgm_core.estimation.dispersion import pearson
from srgm_core.estimation.fitting import fit, fit_all
from srgm_core.estimation.gaps import GapFit
from srgm_core.estimation.newton import minimise
from srgm_core.estimation.result import Fit, on_clock
from srgm_core.estimation.schneidewind import RecentFit, schneidewind

__all__ = [
    "Fit",
    "GapFit",
    "RecentFit",
    "fit",
    "fit_all",
    "minimise",
    "on_clock",
    "pearson",
    "schneidewind",
]
