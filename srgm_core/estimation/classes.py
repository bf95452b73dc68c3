"""What a fitted mixture says of its classes of fault, and what it cannot say."""

from dataclasses import replace

import numpy as np

from srgm_core.estimation.search import Optimum, Problem
from srgm_core.estimation.verdict import Verdict
from srgm_core.models import MeanValue
from srgm_core.models.mixing import Classes

# A class that accounts for less than this many failures is not there.
_ABSENT = 0.01


def classes_of(model: MeanValue) -> list[MeanValue]:
    """The curves that a mixture is the sum of. Any other curve is its own only class."""
    classes = model.curve.log_survival
    if not isinstance(classes, Classes):
        return [model]
    with np.errstate(divide="ignore"):
        return [
            MeanValue(curve, model.log_a + float(np.log(share)), tuple(values))
            for curve, share, values in classes.each(model.values)
        ]


def with_classes_judged(
    verdict: Verdict, problem: Problem, optimum: Optimum, fitted: MeanValue
) -> Verdict:
    """A mixture has more ways to leave a parameter undetermined than a single curve has."""
    classes = problem.curve.log_survival
    if not isinstance(classes, Classes) or verdict.status == "failed":
        return verdict
    free = {parameter.name for parameter in problem.free}
    if verdict.status == "no-growth":
        return replace(verdict, undetermined=verdict.undetermined | free, vanished=frozenset())
    seen = [bool(each.mean(problem.objective.span) > _ABSENT) for each in classes_of(fitted)]
    used = {name for own, there in zip(classes.names, seen, strict=True) if there for name in own}
    loose = {name for own in classes.names for name in own} - used
    loose |= {
        parameter.name
        for parameter, x in zip(problem.free, optimum.x, strict=True)
        if not parameter.axis.low + 0.01 < x < parameter.axis.high - 0.01
    }
    if not loose & free:
        return verdict
    reason = verdict.reason
    if not all(seen):
        reason = f"At its best, no failure so far is of class {seen.index(False) + 1}."
    undetermined = verdict.undetermined | (loose & free)
    return Verdict("boundary", reason, undetermined, verdict.vanished - loose)
