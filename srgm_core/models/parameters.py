"""A curve's parameters, and the unit-free coordinates in which they are searched.

Many optima lie at a family's limit, such as a rate of zero. A *folded* axis maps `x` and `-x` to
the same amount, so that the limit becomes an ordinary optimum at `x = 0`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from srgm_core.data import Floats, InputError

Formula = Callable[..., Any]
"""A numpy expression that broadcasts over all of its arguments."""


@dataclass(frozen=True)
class Axis:
    """Maps a search coordinate, from `low` to `high`, to a pure number."""

    amount: Formula
    starts: tuple[float, ...]
    low: float
    high: float
    folds: tuple[float, ...] = ()
    """The coordinates at which the amount reaches a limit."""

    @property
    def plausible(self) -> tuple[float, float]:
        """A range of coordinates well beyond the starts, but not across a fold."""
        if len(self.folds) > 1:
            return self.folds[0], self.folds[-1]
        least = self.folds[0] if self.folds else min(self.starts)
        return least, min(1.8 * max(self.starts), self.high)


def from_zero(
    floor: float = 1e-8, most: float = 1e12, starts: tuple[float, ...] = (0.25, 0.8, 1.3, 1.9, 2.6)
) -> Axis:
    """Zero or more. `floor` stands for zero: raise it where the formula loses digits there."""
    reach = float(np.arcsinh(np.sqrt(most)))
    return Axis(lambda x: floor + np.sinh(x) ** 2, starts, -reach, reach, (0.0,))


def positive(least: float = 1e-3, most: float = 1e3) -> Axis:
    return Axis(np.exp, (-1.0, -0.3, 0.3, 0.9, 1.7), float(np.log(least)), float(np.log(most)))


def signed(most: float = 1e3) -> Axis:
    reach = float(np.arcsinh(most))
    return Axis(np.sinh, (-2.0, -1.0, -0.3, 0.4, 1.2), -reach, reach)


def fraction(floor: float = 1e-9) -> Axis:
    """From zero to one, both included."""
    return Axis(
        lambda x: floor + (1 - floor) * np.sin(x) ** 2,
        (0.2, 0.55, 0.85, 1.1, 1.4),
        -1.0,
        np.pi / 2 + 1,
        (0.0, np.pi / 2),
    )


@dataclass(frozen=True)
class Parameter:
    """`place(amount, span, *given)` is the value on a test of length `span`.

    It may use the values of the parameters named in `given`, so that the amounts searched are
    ones that the data determines separately.
    """

    name: str
    axis: Axis = field(default_factory=positive)
    place: Formula = lambda amount, span: amount
    given: tuple[str, ...] = ()
    above: float = 0.0
    """A value that the user holds must be above this…"""
    or_equal: bool = False
    """…or may equal it."""
    most: float = np.inf
    """And it may not be above this."""
    logged: bool = False
    """The formulas take its logarithm, because the value itself can overflow."""
    switches: bool = False
    """It is the rate that a change point changes."""

    def renamed(self, names: dict[str, str]) -> "Parameter":
        given = tuple(names.get(other, other) for other in self.given)
        return replace(self, name=names.get(self.name, self.name), given=given)

    def shown(self, value: Floats | float) -> Any:
        """From the formulas' form to the user's."""
        with np.errstate(over="ignore"):
            return np.exp(value) if self.logged else value

    def checked(self, value: float) -> float:
        """A value from the user, in the formulas' form."""
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = np.nan
        allowed = number >= self.above if self.or_equal else number > self.above
        if not (allowed and np.isfinite(number)):
            bound = f"of {self.above:g} or more" if self.or_equal else f"above {self.above:g}"
            cure = f"Give a finite number {bound}." if self.above > -np.inf else "Give a number."
            raise InputError(f'"{self.name}" cannot be {value!r}. {cure}')
        if number > self.most:
            raise InputError(f'"{self.name}" cannot be {value!r}. Give at most {self.most:g}.')
        return float(np.log(number)) if self.logged else number


def Rate(
    name: str, axis: Axis | None = None, *, power: int = 1, switches: bool = True
) -> Parameter:
    """So many a unit of time, or a unit of time to the `power`."""
    return Parameter(
        name, axis or from_zero(), lambda amount, span: amount / span**power, switches=switches
    )


def Shape(name: str, axis: Axis | None = None) -> Parameter:
    """A positive number with no unit."""
    return Parameter(name, axis or positive())


def Share(name: str, axis: Axis | None = None, *, or_zero: bool = True) -> Parameter:
    """From 0 to 1."""
    return Parameter(name, axis or fraction(), or_equal=or_zero, most=1)


def Duration(name: str, axis: Axis | None = None) -> Parameter:
    """A length of time, searched as its reciprocal so that "endless" can be reached."""
    return Parameter(name, axis or from_zero(), lambda amount, span: span / amount)
