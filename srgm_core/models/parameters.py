"""A curve's parameters, and the unit-free coordinates in which they are searched.

The search moves a *coordinate*. An `Axis` turns it into a *scaled* value, which has no unit, and a
`Parameter` turns that into the value that the formulas take.

Many optima lie at a family's limit, such as a rate of zero. An axis with a *fold* gives the same
scaled value on both sides of it, as sinh²(x) does about 0. The limit is then an ordinary stationary
point, which an unconstrained search can reach.

The starts and bounds of the axes, here and in the curves, are judgements. `python -m benchmarks
accuracy.optima` checks that they reach the best known fits.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from srgm_core.data import Floats, InputError

Formula = Callable[..., Any]
"""A numpy expression that broadcasts over all of its arguments."""


@dataclass(frozen=True)
class Axis:
    """The search coordinate of one parameter."""

    transform: Formula
    """Turns a coordinate into the scaled value."""
    starts: tuple[float, ...]
    """The coordinates that the starting grid tries."""
    low: float
    """The least coordinate allowed."""
    high: float
    """The greatest coordinate allowed."""
    folds: tuple[float, ...] = ()
    """The coordinates at which the scaled value reaches a limit and turns back."""

    @property
    def start_range(self) -> tuple[float, float]:
        """The range for random starts: well beyond `starts`, but not across a fold."""
        if len(self.folds) > 1:
            return self.folds[0], self.folds[-1]
        least = self.folds[0] if self.folds else min(self.starts)
        return least, min(1.8 * max(self.starts), self.high)


def from_zero(
    floor: float = 1e-8, most: float = 1e12, starts: tuple[float, ...] = (0.25, 0.8, 1.3, 1.9, 2.6)
) -> Axis:
    """Return an axis from zero to `most`, with a fold at zero.

    `floor` stands in for zero. Raise it if the formula loses precision there.
    """
    furthest = float(np.arcsinh(np.sqrt(most)))
    return Axis(lambda x: floor + np.sinh(x) ** 2, starts, -furthest, furthest, (0.0,))


def positive(least: float = 1e-3, most: float = 1e3) -> Axis:
    """Return a logarithmic axis from `least` to `most`."""
    return Axis(np.exp, (-1.0, -0.3, 0.3, 0.9, 1.7), float(np.log(least)), float(np.log(most)))


def signed(most: float = 1e3) -> Axis:
    """Return an axis from `-most` to `most`."""
    furthest = float(np.arcsinh(most))
    return Axis(np.sinh, (-2.0, -1.0, -0.3, 0.4, 1.2), -furthest, furthest)


def fraction(floor: float = 1e-9) -> Axis:
    """Return an axis from zero to one, with a fold at each. `floor` stands in for zero."""
    return Axis(
        lambda x: floor + (1 - floor) * np.sin(x) ** 2,
        (0.2, 0.55, 0.85, 1.1, 1.4),
        -1.0,
        np.pi / 2 + 1,
        (0.0, np.pi / 2),
    )


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model: how it is searched, and which values a user may hold it at."""

    name: str
    axis: Axis = field(default_factory=positive)
    to_value: Formula = lambda scaled, span: scaled
    """Takes the scaled value, the length of the test, and the values named in `depends_on`."""
    depends_on: tuple[str, ...] = ()
    """Other parameters that `to_value` uses, so that the coordinates are less correlated."""
    lower: float = 0.0
    """The lower bound of a held value."""
    lower_included: bool = False
    """Whether a held value may equal `lower`."""
    upper: float = np.inf
    """The greatest held value allowed."""
    logged: bool = False
    """Whether the formulas take its logarithm, because the value itself can overflow."""
    is_rate: bool = False
    """Whether it is the rate that changes at a change point under `switch="rate"`."""
    never_switches: bool = False
    """Whether it keeps one value across change points even under `switch="all"`."""

    def renamed(self, names: Mapping[str, str]) -> "Parameter":
        """Return a copy with `names` (old to new) applied to its name and to `depends_on`."""
        depends_on = tuple(names.get(other, other) for other in self.depends_on)
        return replace(self, name=names.get(self.name, self.name), depends_on=depends_on)

    def to_user(self, value: Floats | float) -> Any:
        """Convert a value from the form that the formulas take to the one that users see."""
        with np.errstate(over="ignore"):
            return np.exp(value) if self.logged else value

    def checked(self, value: float) -> float:
        """Convert a user's value to the formulas' form, or raise InputError if out of bounds."""
        try:
            number = np.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = np.nan
        allowed = number >= self.lower if self.lower_included else number > self.lower
        if not (allowed and np.isfinite(number)):
            bound = f"of {self.lower:g} or more" if self.lower_included else f"above {self.lower:g}"
            cure = f"Give a finite number {bound}." if self.lower > -np.inf else "Give a number."
            raise InputError(f'"{self.name}" cannot be {value!r}. {cure}')
        if number > self.upper:
            raise InputError(f'"{self.name}" cannot be {value!r}. Give at most {self.upper:g}.')
        return float(np.log(number)) if self.logged else number


def checked_values(
    model: str, parameters: Iterable[Parameter], given: Mapping[str, float]
) -> dict[str, float]:
    """Return a user's values for the `parameters` of the `model` so named, in the formulas' form.

    Raises InputError for an unknown name, or a value out of bounds.
    """
    known = {parameter.name: parameter for parameter in parameters}
    for name in given:
        if name not in known:
            raise InputError(f'{model} has no parameter "{name}". Choose from: {", ".join(known)}.')
    return {name: known[name].checked(value) for name, value in given.items()}


def Rate(name: str, axis: Axis | None = None, *, power: int = 1, is_rate: bool = True) -> Parameter:
    """Return a parameter whose unit is 1/time, or 1/time to the `power`."""
    return Parameter(
        name, axis or from_zero(), lambda scaled, span: scaled / span**power, is_rate=is_rate
    )


def GrowthRate(name: str, axis: Axis) -> Parameter:
    """Return a parameter in 1/time that may be 0, and that `switch="rate"` leaves alone."""
    return replace(Rate(name, axis, is_rate=False), lower_included=True)


def Shape(name: str, axis: Axis | None = None) -> Parameter:
    """Return a positive parameter with no unit."""
    return Parameter(name, axis or positive())


def Share(name: str, axis: Axis | None = None, *, or_zero: bool = True) -> Parameter:
    """Return a parameter from 0 to 1. It may be held at 0 only if `or_zero`."""
    return Parameter(name, axis or fraction(), lower_included=or_zero, upper=1)


def Lag(name: str, axis: Axis) -> Parameter:
    """Return a length of time that is searched as its share of the test."""
    return Parameter(name, axis, lambda share, span: share * span)


def Duration(name: str, axis: Axis | None = None) -> Parameter:
    """Return a length of time. It is searched as its reciprocal, so infinity can be reached."""
    return Parameter(name, axis or from_zero(), lambda scaled, span: span / scaled)
