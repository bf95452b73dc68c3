"""The models of the gaps between failures, and how each has predicted the next one."""

from typing import Any

import srgm_core as srgm
from dashboard.cache import cached
from srgm_core import FailureData, GapFit, NextFailure
from srgm_core.models import GAP_MODELS


@cached
def predictors(data: FailureData) -> tuple[NextFailure, ...]:
    """Return the models, ranked by how well they have predicted each gap."""
    return srgm.next_failure(data)


@cached
def gap_fits(data: FailureData, fixes_that_work: float) -> list[tuple[GapFit, str]]:
    """Return each gap model's fit with its `reason`. `fixes_that_work` is a share."""
    debugging = srgm.Debugging(p=fixes_that_work)
    fits: list[Any] = [
        srgm.fit(data, key, debugging=debugging if model.inputs else None)
        for key, model in GAP_MODELS.items()
    ]
    return [(fit, fit.reason) for fit in fits]
