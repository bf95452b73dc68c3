"""Find the change points that the data supports: one at a time, while each is significant."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics.changes.scan import Scan, scan
from srgm_core.diagnostics.changes.significance import LEVEL, Evidence, evidence_for_another
from srgm_core.diagnostics.changes.sizes import CONFIDENCE, Change, changes_of
from srgm_core.estimation import Fit, fit, fit_all
from srgm_core.models import Clock, Curve

MOST_POINTS = 3
_S_SHAPED = ("delayed-s", "inflection-s", "weibull", "gamma", "log-logistic", "log-normal")
# Twice the log-likelihood lost at the edge of a point's range (Siegmund 1988).
_RANGE_DEVIANCE = -2 * np.log(1 - np.sqrt(CONFIDENCE))
_AS_GOOD = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangePoints:
    """What `find_change_points` found."""

    fit: Fit
    """With the significant points, or with none."""
    p_value: float
    """The chance of evidence this strong if nothing had changed. 1 with too little data to tell."""
    changes: tuple[Change, ...] = ()
    """The range and the size of each point."""
    likeliest: float | None = None
    """The best place for a single point, significant or not. None with too little data."""
    smooth: Fit | None = None
    """An S-shaped curve with no change point that explains the data as well, if there is one."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    """For a first point, a second and a third, as far as the search went."""

    @property
    def points(self) -> tuple[float, ...]:
        return self.fit.change_points


def find_change_points(
    data: FailureData,
    model: str | Curve = "goel-okumoto",
    max_points: int = MOST_POINTS,
    *,
    clock: str | Clock = "time",
    progress: Callable[[float], None] | None = None,
) -> ChangePoints:
    """Search by likelihood for up to `max_points` changes of rate, each significant at 5%.

    The same data always gives the same answer. `progress` is called with the share done.
    """
    if max_points not in range(1, MOST_POINTS + 1):
        raise InputError(f"`max_points` is {max_points!r}. Choose 1, 2 or {MOST_POINTS}.")
    plain = fit(data, model, clock=clock)
    tell = progress or (lambda share: None)
    accepted: Scan | None = None
    likeliest, tests = None, []
    for points in range(1, int(max_points) + 1) if data.total and plain.status != "failed" else ():
        null = accepted.fit if accepted else plain
        test = evidence_for_another(plain, null, on_progress=_stage(tell, points, max_points))
        if test is None:
            break
        tests.append(test)
        real = test.p_value <= LEVEL
        best = scan(plain, points) if real or points == 1 else None
        if best and points == 1:
            likeliest = best.fit.change_points[0]
        if not (best and real):
            break
        accepted = best
    tell(1.0)
    return ChangePoints(
        fit=accepted.fit if accepted else plain,
        p_value=tests[0].p_value if likeliest else 1.0,
        changes=_changes(accepted, plain) if accepted else (),
        likeliest=likeliest,
        smooth=_smooth_rival(accepted.fit) if accepted else None,
        _evidence=tuple(tests) if likeliest else (),
    )


def _stage(tell: Callable[[float], None], number: int, stages: int) -> Callable[[float], None]:
    """A stage's test is about half of its work. The other half is its scan."""
    return lambda share: tell((number - 1 + share / 2) / stages)


def _changes(found: Scan, plain: Fit) -> tuple[Change, ...]:
    plausible = 2 * found.shortfall <= _RANGE_DEVIANCE * found.fit.dispersion
    return tuple(
        replace(change, earliest=float(found.times[at].min()), latest=float(found.times[at].max()))
        for change, at in zip(changes_of(found.fit, plain.on_clock.curve), plausible, strict=True)
    )


def _smooth_rival(changed: Fit) -> Fit | None:
    """By AIC scaled for bursts, in which the place of each point counts as a parameter."""

    def score(candidate: Fit) -> float:
        size = candidate.parameter_count + len(candidate.change_points)
        return 2 * size - 2 * candidate.loglik / changed.dispersion

    rival = min(fit_all(changed.data, _S_SHAPED, clock=changed.clock), key=score)
    return rival if score(rival) <= score(changed) + _AS_GOOD else None
