"""The `Curve` type: a family of mean value functions m(t) = a·shape(t)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats
from srgm_core.models.parameters import Formula, Parameter, checked_values
from srgm_core.models.special import LOG_HALF, log_complement, log_diff_exp

KAPUR = "Kapur, Pham, Gupta and Jha 2011"
"""The credit of a model that was first published in this book."""
AS_IN_KAPUR = f"as given by {KAPUR}"
"""The end of the credit of a model that was taken from this book, and not from its own paper."""

_ZERO = np.zeros(())
# The step of a central difference, as a share of the time. It gives about eight digits.
_RELATIVE_STEP = 1e-4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Curve:
    """A family of growth curves. The expected failures by time t are `a` times its shape.

    Define the shape in one of two ways:

    - As a distribution of each fault's detection time, with `log_survival` or `log_cdf`. A
      distribution that starts before time 0 is truncated there.
    - Directly, with `growth`, if there is no fixed stock of faults.

    Each formula takes the time and then the parameters, and broadcasts over all of them. They work
    in logarithms to stay precise near a family's limit, where `a` is huge and the shape tiny.
    """

    key: str
    """The name that `fit` takes."""
    name: str
    """The name for people."""
    credit: str = ""
    """Where the model comes from."""
    suits: str = ""
    """One sentence on the kind of testing that it describes."""
    formula: str = ""
    """m(t), as text."""
    parameters: tuple[Parameter, ...]
    """Every parameter except `a`."""
    log_survival: Formula | None = None
    """The log of the share of the faults not found by a time."""
    log_cdf: Formula | None = None
    """The log of the share found by a time."""
    growth: Formula | None = None
    """The shape itself, which is 0 at time 0."""
    ceiling: Formula | None = None
    """The shape's limit, from the parameters alone.

    Give it if `growth` levels off, or if a distribution is defective: its limit is below 1.
    """
    log_density: Formula | None = None
    """The log of the slope, before truncation. Optional: it speeds up fits to failure times."""
    limits: Mapping[str, str] = field(default_factory=dict)
    """For a parameter, the name of the simpler model that is left when it reaches its limit."""
    held: Mapping[str, float] = field(default_factory=dict)
    """Values that are part of the model's definition, such as `a` = 1. They are not estimated."""
    multimodal: bool = False
    """Whether the likelihood has many local optima, so that the search needs many more starts."""
    when_all_switch: "Curve | None" = None
    """The form to use under `switch="all"`, if the literature defines that with another one."""
    built_by: tuple[Callable[..., "Curve"], tuple[Any, ...]] | None = None
    """The function and arguments that build a composed curve. They are what gets pickled."""

    @property
    def names(self) -> tuple[str, ...]:
        """The names of `parameters`, in the order that the formulas take them."""
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def finite(self) -> bool:
        """Whether the curve levels off at a total."""
        return self.growth is None or self.ceiling is not None

    @property
    def total_is_a(self) -> bool:
        """Whether the curve levels off at exactly `a`."""
        return self.growth is None and self.ceiling is None

    def shape(self, t: ArrayLike, *values: Any) -> Floats:
        """Return m(t)/a."""
        return np.exp(self.log_shape(t, *values))

    @np.errstate(all="ignore")
    def log_shape(self, t: ArrayLike, *values: Any) -> Floats:
        """Return the log of m(t)/a."""
        t = np.asarray(t, dtype=float)
        rise = log_diff_exp(self.log_raw(t, *values), self.log_raw(_ZERO, *values))
        rising = np.fmax(rise - self.log_mass(*values), -np.inf)
        return np.where(t == np.inf, self.log_ceiling(*values), np.where(t > 0, rising, -np.inf))

    @np.errstate(all="ignore")
    def log_remaining(self, t: ArrayLike, *values: Any) -> Floats:
        """Return the log of the share of a finite curve's faults that is not found by `t`."""
        t = np.asarray(t, dtype=float)
        if self.growth is not None:
            return log_complement(
                np.fmin(self.log_shape(t, *values) - self.log_ceiling(*values), 0)
            )
        return self._untruncated_survival(t, *values) - self.log_mass(*values)

    def log_never_found(self, *values: Any) -> Any:
        """Return the limit of `log_remaining`. It is finite only for a defective distribution."""
        if self.growth is None and self.ceiling is not None:
            return self.log_remaining(np.inf, *values)
        return -np.inf

    @np.errstate(all="ignore")
    def log_slope(self, t: ArrayLike, *values: Any) -> Floats:
        """Return the log of the shape's derivative."""
        slope = self.log_raw_slope(np.asarray(t, dtype=float), *values)
        return np.fmax(slope - self.log_mass(*values), -np.inf)

    def log_hazard(self, t: ArrayLike, *values: Any) -> Floats:
        """Return the log of a finite curve's detection rate for each fault not yet found."""
        return self.log_slope(t, *values) - self.log_stock(*values) - self.log_remaining(t, *values)

    def log_ceiling(self, *values: Any) -> Any:
        """Return the log of the shape's limit, which is infinite if it has none."""
        if self.ceiling is not None:
            return np.log(self.ceiling(*values))
        return 0.0 if self.growth is None else np.inf

    def log_stock(self, *values: Any) -> Any:
        """Return the log of the faults that `log_remaining` is a share of, divided by `a`."""
        return 0.0 if self.growth is None else self.log_ceiling(*values)

    def log_raw(self, t: Floats, *values: Any) -> Floats:
        """Return the log of the raw curve: the growth, survival function or CDF, as it was defined.

        The shape is |raw(t) - raw(0)| / mass. A likelihood needs only differences of the raw curve,
        so this is the cheapest form to fit with. The caller must silence numpy's warnings.
        """
        if self.growth is not None:
            return np.log(self.growth(t, *values))
        if self.log_survival and self.log_cdf:
            # Use the one that is smaller at time 0, since its differences are the more precise.
            mostly_ahead = np.asarray(self.log_cdf(_ZERO, *values) < LOG_HALF)
            if mostly_ahead.all():
                return self.log_cdf(t, *values)
            below, above = self.log_cdf(t, *values), self.log_survival(t, *values)
            return np.asarray(np.where(mostly_ahead, below, above))
        formula = self.log_survival or self.log_cdf
        assert formula is not None
        return formula(t, *values)

    def log_raw_slope(self, t: Floats, *values: Any) -> Floats:
        """Return the log of the size of the raw curve's derivative."""
        if self.log_density is not None:
            return self.log_density(t, *values)
        step = _RELATIVE_STEP * t
        rise = log_diff_exp(self.log_raw(t + step, *values), self.log_raw(t - step, *values))
        return rise - np.log(2 * step)

    def log_mass(self, *values: Any) -> Any:
        """Return the log of the share of the distribution that lies after time 0."""
        return 0.0 if self.growth is not None else self._untruncated_survival(_ZERO, *values)

    def values_at(
        self, coordinates: Sequence[Any], span: float, held: Mapping[str, Any] | None = None
    ) -> list[Any]:
        """Return the formulas' arguments at a point of the search.

        `coordinates` has one entry for each parameter that is not `held`. `span` is the clock's
        reading at the end of the data.
        """
        known = dict(held or {})
        free = [name for name in self.names if name not in known] if held else self.names
        at = dict(zip(free, coordinates, strict=True))
        for parameter in self._dependency_order:
            if parameter.name in at:
                scaled = parameter.axis.transform(at[parameter.name])
                others = [known[other] for other in parameter.depends_on]
                known[parameter.name] = parameter.to_value(scaled, span, *others)
        return [known[parameter.name] for parameter in self.parameters]

    def checked(self, params: Mapping[str, float]) -> dict[str, float]:
        """Return `held` and a user's `params`, which may include `a`, in the formulas' form.

        Raises InputError for an unknown name, or a value out of bounds.
        """
        return checked_values(
            self.name, (Parameter("a"), *self.parameters), {**self.held, **params}
        )

    @cached_property
    def _dependency_order(self) -> tuple[Parameter, ...]:
        """The parameters, each after those that it depends on."""
        order: dict[str, Parameter] = {}
        for _ in self.parameters:
            order |= {p.name: p for p in self.parameters if set(p.depends_on) <= order.keys()}
            if len(order) == len(self.parameters):
                break
        return tuple(order.values())

    def _untruncated_survival(self, t: Floats, *values: Any) -> Floats:
        if self.log_survival is not None:
            return self.log_survival(t, *values)
        return log_complement(self.log_raw(t, *values))

    def __repr__(self) -> str:
        return f"<Curve {self.key}: {', '.join(('a', *self.names))}>"
