"""Fitting curves to failure data."""

from srgm_core.estimation.dispersion import cell_starts, pearson
from srgm_core.estimation.fitting import fit, fit_all
from srgm_core.estimation.gaps import GapFit
from srgm_core.estimation.newton import minimise
from srgm_core.estimation.result import Fit
from srgm_core.estimation.schneidewind import RecentFit, schneidewind

__all__ = [
    "Fit",
    "GapFit",
    "RecentFit",
    "cell_starts",
    "fit",
    "fit_all",
    "minimise",
    "pearson",
    "schneidewind",
]
