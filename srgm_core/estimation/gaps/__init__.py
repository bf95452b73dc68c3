"""Fitting the models of the gaps between failures."""

from srgm_core.estimation.gaps.fitting import fit_gaps
from srgm_core.estimation.gaps.result import GapFit

__all__ = ["GapFit", "fit_gaps"]
