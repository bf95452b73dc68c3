"""Imperfect debugging: fixes that fail, and fixes that add faults (Kapur et al. 2011, 3.5, 6.4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from srgm_core.data import Floats, InputError, is_number
from srgm_core.models.curves.curve import Curve


@dataclass(frozen=True, kw_only=True)
class Debugging:
    """How well fixes work. Failure counts cannot determine this, so the user gives it.

    Parameters
    ----------
    p
        The probability that a fix removes its fault: above 0, and at most 1.
    alpha
        The faults added for each one removed: from 0 to under 1.

    Raises
    ------
    InputError
        If a value is not a number in its range.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> round(srgm.Debugging(p=0.9, alpha=0.05).efficiency, 3)
    0.855
    """

    p: float = 1.0
    alpha: float = 0.0

    def __post_init__(self) -> None:
        if not (is_number(self.p) and 0 < self.p <= 1):
            raise InputError(f"`p` is {self.p!r}. Give the share of fixes that work, such as 0.9.")
        if not (is_number(self.alpha) and 0 <= self.alpha < 1):
            raise InputError(
                f"`alpha` is {self.alpha!r}. Give the faults added for each one removed, "
                "from 0 to under 1."
            )

    @classmethod
    def from_counts(cls, fixes: float, *, reopened: float = 0, regressions: float = 0) -> Self:
        """Estimate `p` and `alpha` from a tracker's counts.

        Parameters
        ----------
        fixes
            The number of attempts at a fix, including those that failed.
        reopened
            How many of those attempts were reopened.
        regressions
            How many new defects the fixes caused.

        Returns
        -------
        Debugging
            With `p` the share not reopened, and `alpha` the regressions for each fix that worked.

        Raises
        ------
        InputError
            If a count is not a number of 0 or more, or `reopened` and `regressions` add up to
            `fixes` or more.
        """
        for name, count in ("fixes", fixes), ("reopened", reopened), ("regressions", regressions):
            if not (is_number(count) and 0 <= count < np.inf):
                raise InputError(f"`{name}` is {count!r}. Give a count of 0 or more.")
        if reopened + regressions >= fixes:
            raise InputError(
                f"{reopened:g} reopened and {regressions:g} new defects undo all {fixes:g} fixes, "
                "so the software would never improve. Count every attempt at a fix."
            )
        return cls(p=1 - reopened / fixes, alpha=regressions / (fixes - reopened))

    @property
    def efficiency(self) -> float:
        """The net faults removed for each failure seen: p·(1 − alpha)."""
        return self.p * (1 - self.alpha)


def by_segment(debugging: Debugging | Iterable[Debugging], segments: int) -> tuple[Debugging, ...]:
    """Return one `Debugging` for each segment, repeating a single one, or raise InputError."""
    given = tuple(debugging) if isinstance(debugging, Iterable) else (debugging,) * segments
    if not all(isinstance(each, Debugging) for each in given):
        raise InputError("`debugging` is not understood. Give `Debugging(p=0.9, alpha=0.05)`.")
    if len(given) != segments:
        raise InputError(
            f"`debugging` has {len(given)} entries, and the change points make {segments} "
            "segments. Give one for each segment, or a single one for all."
        )
    return given


def with_debugging(
    curve: Curve,
    debugging: Sequence[Debugging],
    points: Sequence[float] = (),
    removals: bool = False,
) -> Curve:
    """Return the curve of the failures seen, repeats included, with `a` faults at the start.

    Each fault present fails at the hazard of `curve`, and a failure removes k = p·(1 − alpha)
    faults on balance. So a·Sᵏ are present, and a·(1 − Sᵏ)/k failures have been seen.

    `debugging` has one entry for each segment between `points`. With `removals`, the curve counts
    only the fixes that work, which are a share p of the failures.
    """
    require_finite(curve, "imperfect debugging")
    starts = (0.0, *points)
    counted_shares = [each.p if removals else 1.0 for each in debugging]

    def counted_and_present(t: Floats, values: tuple[Any, ...]) -> tuple[Floats, Floats]:
        """Return the count by `t`, and the log of the faults present then, both divided by `a`."""
        counted: Any = 0.0
        log_present, limit = curve.log_stock(*values), curve.log_never_found(*values)
        now = np.where(t == np.inf, limit, curve.log_remaining(t, *values))
        edges: list[Any] = [0.0, *(curve.log_remaining(point, *values) for point in points), limit]
        segments = zip(starts, debugging, counted_shares, edges, edges[1:], strict=False)
        for start, each, share, high, low in segments:
            k = each.efficiency
            fall = k * np.where(t > start, np.fmin(np.maximum(now, low) - high, 0), 0)
            counted = counted - share * np.exp(log_present) * np.expm1(fall) / k
            log_present = log_present + fall
        return counted, log_present

    def log_density(t: Floats, *values: Any) -> Floats:
        log_share = np.log(counted_shares)[np.searchsorted(points, t)]
        return log_share + curve.log_hazard(t, *values) + counted_and_present(t, values)[1]

    @np.errstate(all="ignore")
    def ceiling(*values: Any) -> Floats:
        return counted_and_present(np.array(np.inf), values)[0]

    return replace(
        curve,
        log_survival=None,
        log_cdf=None,
        growth=lambda t, *values: counted_and_present(t, values)[0],
        ceiling=ceiling,
        log_density=log_density,
        when_all_switch=None,
        built_by=(with_debugging, (curve, tuple(debugging), tuple(points), removals)),
    )


def require_finite(curve: Curve, purpose: str) -> None:
    """Raise InputError, naming `purpose`, if the curve never levels off."""
    if not curve.finite:
        raise InputError(
            f"{curve.name} has no fixed stock of faults, which {purpose} needs. "
            'Choose a curve that levels off, such as "goel-okumoto".'
        )
