"""Test whether a mixture of classes of fault explains the failures better than one curve."""

from dataclasses import dataclass

from srgm_core.data import FailureData
from srgm_core.diagnostics.pooling import pooled
from srgm_core.diagnostics.ranking import qaic
from srgm_core.estimation import Fit, fit_all
from srgm_core.models import MIXTURES

# A judgement: the fall in QAIC that shows a mixture to be better. Many flexible models are tried,
# and some can fit a burst, so the usual 2 would be too easy.
CLEAR_GAIN = 6.0
# Mixtures are slow to fit, so a longer series is pooled.
_MOST_ROWS = 40


@dataclass(frozen=True)
class MixtureComparison:
    """The result of `compare_mixtures`."""

    single: Fit
    """The best of the single curves."""
    mixtures: tuple[Fit, ...]
    """The mixtures that could be fitted, best first."""
    gains: tuple[float, ...]
    """How far each mixture's QAIC lies below the single curve's. The greatest is first."""

    @property
    def helps(self) -> bool:
        """Whether the best mixture is clearly better than the single curve."""
        return any(gain > CLEAR_GAIN for gain in self.gains)


def compare_mixtures(data: FailureData, clock: str = "time") -> MixtureComparison:
    """Fit every named mixture and single curve on the "time" or the "effort" clock."""
    data = pooled(data.as_counts(), _MOST_ROWS)
    single = fit_all(data, clock=clock)[0]

    def gain(fit: Fit) -> float:
        return qaic(single, single.dispersion) - qaic(fit, single.dispersion)

    fits = [fit for fit in fit_all(data, MIXTURES, clock=clock) if fit.status != "failed"]
    fits.sort(key=gain, reverse=True)
    return MixtureComparison(single, tuple(fits), tuple(map(gain, fits)))
