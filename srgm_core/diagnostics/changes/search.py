"""Find the change points that the data supports, adding one at a time while each is significant."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from srgm_core.data import FailureData, InputError, is_number
from srgm_core.diagnostics.changes.effects import CONFIDENCE, Change
from srgm_core.diagnostics.changes.scan import Scan, scan
from srgm_core.diagnostics.changes.significance import (
    SIGNIFICANCE_LEVEL,
    ChangeTest,
    bootstrap_test,
)
from srgm_core.diagnostics.changes.smooth_curves import (
    changes_allowing_for_shape,
    smooth_alternative,
)
from srgm_core.diagnostics.pooling import pooled_if_long
from srgm_core.estimation import Fit, fit, mean_value_of
from srgm_core.models import Clock, Curve, Switch, checked_switch, clock_to_fit_on, curve_for

# More would seldom be significant in a test of ordinary length.
MOST_POINTS = 3
# Twice the log-likelihood lost at the edge of a point's range (Siegmund 1988).
_RANGE_DEVIANCE = -2 * np.log(1 - np.sqrt(CONFIDENCE))
# The share of each point's progress that is given to its test. Only scans are ever long.
_TEST_SHARE = 0.125

Progress = Callable[[float], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangePoints:
    """The result of `find_change_points`.

    Attributes
    ----------
    fit : Fit
        The fit with the significant points, or with none.
    p_value : float
        The chance of evidence this strong if nothing had changed. It is 1 with too little data.
    changes : tuple of Change
        The range and the effect of each significant point.
    likeliest : float or None
        The best time for a single point, significant or not. None with too little data.
    smooth : Fit or None
        An S-shaped curve with no change point that explains the data as well, if there is one.
    exact : bool
        Whether every placement of `points`, or else of `likeliest`, was scored. If not, the series
        was too long for that, and a slightly likelier placement may exist.
    """

    fit: Fit
    p_value: float
    changes: tuple[Change, ...] = ()
    likeliest: float | None = None
    smooth: Fit | None = None
    exact: bool = True
    _tests: tuple[ChangeTest, ...] = field(default=(), repr=False)

    @property
    def points(self) -> tuple[float, ...]:
        """The times of the significant change points, in rising order."""
        return self.fit.change_points


def change_tests(found: ChangePoints) -> tuple[ChangeTest, ...]:
    """Return the tests for a first, a second and a third point, as far as the search went."""
    return found._tests


def find_change_points(
    data: FailureData,
    model: str | Curve = "goel-okumoto",
    max_points: int = MOST_POINTS,
    *,
    clock: str | Clock = "time",
    switch: Switch = "rate",
    progress: Progress | None = None,
) -> ChangePoints:
    """Search by likelihood for changes in the finding of failures, each significant at 5%.

    The test allows for bursts, for the search, and for the parameters that each point adds. The
    same data always gives the same answer. A series of over 2,000 rows is searched in 1,000 pooled
    intervals.

    Parameters
    ----------
    data
        Counts or failure times.
    model
        The key of the curve that holds between the changes.
    max_points
        The most points to look for: 1, 2 or 3.
    clock
        What the curve runs on: any clock that `fit` takes, such as "time" or "effort".
    switch
        What changes at each point: the "rate" alone, or "all" of the curve's parameters.
    progress
        Called now and then with the share of the work done, from 0 to 1.

    Returns
    -------
    ChangePoints

    Raises
    ------
    InputError
        If an argument is not one of its allowed values, or the data cannot run on `clock`.

    Examples
    --------
    >>> counts = [21, 19, 20, 17, 16, 15, 14, 61, 50, 38, 31, 22, 19, 14, 10, 9, 6, 5]
    >>> find_change_points(FailureData.from_counts(counts)).points
    (7.0,)
    """
    clock = clock_to_fit_on(data, clock)
    if not is_number(max_points) or max_points not in range(1, MOST_POINTS + 1):
        raise InputError(f"`max_points` is {max_points!r}. Choose 1, 2 or {MOST_POINTS}.")
    if progress is not None and not callable(progress):
        raise InputError("`progress` is not a function. Give one that takes the share done.")
    switch, curve, searched = checked_switch(switch), curve_for(model), pooled_if_long(data)
    plain = fit(searched, curve, clock=clock)
    found = _search(plain, int(max_points), switch, progress or (lambda share: None))
    return found if searched is data else _on_unpooled(found, data, curve)


def _search(plain: Fit, max_points: int, switch: Switch, report: Progress) -> ChangePoints:
    tests: list[ChangeTest] = []
    accepted: Scan | None = None
    single: Scan | None = None
    can_search = plain.data.total > 0 and plain.status != "failed"
    for points in range(1, max_points + 1) if can_search else ():
        testing, scanning = _progress_of_stages(report, points, max_points)
        null = accepted.fit if accepted else plain
        test = bootstrap_test(plain, null, switch=switch, on_progress=testing)
        if test is None:
            break
        tests.append(test)
        significant = test.p_value <= SIGNIFICANCE_LEVEL
        if not significant and single:
            break
        best = scan(plain, points, switch=switch, on_progress=scanning)
        single = single or best
        if not (best and significant):
            break
        accepted = best
    report(1.0)
    if single is None:
        return ChangePoints(fit=plain, p_value=1.0)
    best_fit = accepted.fit if accepted else plain
    return ChangePoints(
        fit=best_fit,
        p_value=tests[0].p_value,
        changes=_changes_with_ranges(accepted, plain) if accepted else (),
        likeliest=single.fit.change_points[0],
        smooth=smooth_alternative(best_fit, searched=len(best_fit.change_points))
        if accepted
        else None,
        exact=(accepted or single).exact,
        _tests=tuple(tests),
    )


def _on_unpooled(found: ChangePoints, data: FailureData, curve: Curve) -> ChangePoints:
    """Refit the result of a search on pooled data to `data` itself.

    A point could lie anywhere in the pooled intervals beside it, so its range takes those in.
    """
    edges, clock, smooth = found.fit.data.time, found.fit.clock, found.smooth
    changes = tuple(
        replace(
            change,
            earliest=float(edges[edges.searchsorted(change.earliest) - 1]),
            latest=float(edges[edges.searchsorted(change.latest) + 1]),
        )
        for change in found.changes
    )
    return replace(
        found,
        fit=fit(data, curve, clock=clock, change_points=found.points, switch=found.fit.switch),
        changes=changes,
        smooth=smooth and fit(data, smooth.model, clock=clock),
        exact=False,
    )


def _progress_of_stages(report: Progress, point: int, points: int) -> tuple[Progress, Progress]:
    """Return functions that report the progress of one point's test, and of its scan."""
    return (
        lambda share: report((point - 1 + _TEST_SHARE * share) / points),
        lambda share: report((point - (1 - _TEST_SHARE) * (1 - share)) / points),
    )


def _changes_with_ranges(found: Scan, plain: Fit) -> tuple[Change, ...]:
    plausible = 2 * found.loglik_lost <= _RANGE_DEVIANCE * found.fit.dispersion
    changes = changes_allowing_for_shape(found.fit, mean_value_of(plain).curve)
    return tuple(
        replace(change, earliest=float(found.times[at].min()), latest=float(found.times[at].max()))
        for change, at in zip(changes, plausible, strict=True)
    )
