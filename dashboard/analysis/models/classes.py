"""Curves fitted to each severity or component, and classes of fault where there are no labels."""

import srgm_core as srgm
from dashboard.cache import cached
from srgm_core import FailureData, Fit
from srgm_core.diagnostics import MixtureComparison, compare_mixtures
from srgm_core.forecasting import data_by


@cached
def mixtures(data: FailureData, clock: str) -> MixtureComparison:
    """Compare mixtures of fault classes with the single curves."""
    return compare_mixtures(data, clock)


@cached
def fits_by(
    data: FailureData, grouping: str, model: str, clock: str
) -> dict[str, tuple[Fit, tuple[float, float]]]:
    """Fit one curve to each label's defects. Each fit comes with the 90% interval of its total."""
    parts = data_by(data, grouping).items()
    fits = {label: srgm.fit(part, model, clock=clock) for label, part in parts}
    return {label: (fit, fit.interval()) for label, fit in fits.items()}
