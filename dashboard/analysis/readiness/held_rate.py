"""What one earlier release suggests about this release's total."""

import srgm_core as srgm
from dashboard.cache import cached
from srgm_core import FailureData


@cached
def held_rate_words(data: FailureData, earlier: FailureData) -> str:
    """Return Xie's early estimate of the total, with its interval widened for bursty counts."""
    estimate = srgm.held_rate(data, earlier)
    held = srgm.fit(data, "goel-okumoto", fixed={"b": estimate.rate})
    figures = estimate.total, *estimate.interval(0.9, dispersion=held.dispersion, name="total")
    total, low, high = (f"{each:,.0f}" for each in figures)
    return f"about {total} defects in all (90% range: {low} to {high})"
