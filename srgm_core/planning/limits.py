"""Reading and changing the limits of a `Criterion`."""

from dataclasses import replace

from srgm_core.planning.criterion import Criterion


def limits_open_defects(criterion: Criterion) -> bool:
    """Return whether any condition is on the defects open at the release."""
    return criterion.open_defects is not None or bool(criterion.open_severities)


def without_open_conditions(criterion: Criterion) -> Criterion | None:
    """Return only the conditions on the time after release, or None if there are none."""
    if main_limit(criterion) is None and not criterion.severities:
        return None
    return replace(criterion, open_defects=None, open_severities=())


def main_limit(criterion: Criterion) -> float | None:
    """Return the limit that "accept" eases: `defects`, or else `rate`, or else `mtbf`."""
    return criterion.defects if criterion.defects is not None else criterion.rate or criterion.mtbf


def with_main_limit(criterion: Criterion, limit: float) -> Criterion:
    """Return `criterion` with another `main_limit`. One that has none comes back as it is."""
    if criterion.defects is not None:
        return replace(criterion, defects=round(limit))
    if criterion.rate is not None:
        return replace(criterion, rate=limit)
    return criterion if criterion.mtbf is None else replace(criterion, mtbf=limit)
