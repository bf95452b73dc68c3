"""The models of the gaps between failures, and how each has predicted the next one."""

import srgm_core as srgm
from dashboard.cache import cached
from srgm_core import FailureData, GapFit, NextFailure
from srgm_core.estimation.gaps import fit_gaps
from srgm_core.models.gaps import GAP_MODELS


@cached
def predictors(data: FailureData) -> tuple[NextFailure, ...]:
    return srgm.next_failure(data)


@cached
def gap_fits(data: FailureData, fixes_that_work: float) -> list[tuple[GapFit, str]]:
    """Each with its reason, which is slow enough to be worth keeping."""
    fits = [
        fit_gaps(data, model, (), {parameter.name: fixes_that_work for parameter in model.inputs})
        for model in GAP_MODELS.values()
    ]
    return [(fit, fit.reason) for fit in fits]
