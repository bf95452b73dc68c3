"""Mixtures: a curve that is the sum of others, one for each class of fault."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from srgm_core.data import Floats, InputError
from srgm_core.models.curves.curve import Curve
from srgm_core.models.parameters import Parameter, Share, fraction

# With more classes, the search cannot be relied on to find the best fit.
_MOST_CLASSES = 4
_SHARE_AXIS = fraction(floor=0.0)

ClassValues = tuple[Curve, Any, list[Any]]
"""One class of a mixture: its curve, its share of the faults, and its curve's arguments."""


def mixed(curves: Sequence[Curve], shared: Iterable[str] = ()) -> Curve:
    """Return the sum of `curves`. This is `catalogue.mixture`, for curves instead of their keys."""
    curves, shared = tuple(curves), tuple(shared)
    if not 2 <= len(curves) <= _MOST_CLASSES:
        raise InputError(
            f"A mixture of {len(curves)} cannot be fitted. Give 2 to {_MOST_CLASSES} curves."
        )
    if unfit := [curve.name for curve in curves if curve.growth is not None]:
        raise InputError(f"{unfit[0]} has no fixed stock of faults to share. Mix other curves.")
    if unknown := set(shared) - {name for curve in curves for name in curve.names}:
        raise InputError(f'No curve here has "{min(unknown)}" to share. Check its name.')
    for name in shared:
        if len({p.logged for curve in curves for p in curve.parameters if p.name == name}) > 1:
            raise InputError(f'These curves measure "{name}" in different units. Do not share it.')
    mixture = Mixture(curves, shared)
    return Curve(
        key="+".join(curve.key for curve in curves),
        name=" + ".join(curve.name for curve in curves),
        parameters=mixture.parameters,
        log_survival=mixture,
        ceiling=mixture.ceiling if any(curve.ceiling for curve in curves) else None,
        log_density=mixture.log_density,
        multimodal=True,
        built_by=(mixed, (curves, shared)),
    )


class ClassSum:
    """The formulas that every sum of classes has. A subclass says what its classes are."""

    names: list[list[str]]
    """For each class, the names of the whole curve's parameters that are its arguments."""

    def classes(self, values: Sequence[Any]) -> list[ClassValues]:
        """Split the whole curve's `values` into classes."""
        raise NotImplementedError

    def log_density(self, t: Floats, *values: Any) -> Floats:
        """Return the log of the sum's slope."""
        classes = self.classes(values)
        parts = (np.log(share) + curve.log_slope(t, *own) for curve, share, own in classes)
        return reduce(np.logaddexp, parts)

    def ceiling(self, *values: Any) -> Any:
        """Return the sum's limit."""
        classes = self.classes(values)
        return sum(share * np.exp(curve.log_ceiling(*own)) for curve, share, own in classes)


def class_sum_of(curve: Curve) -> ClassSum | None:
    """Return the classes that `curve` is the sum of, or None if it is not such a sum."""
    formula = curve.log_survival or curve.growth
    return formula if isinstance(formula, ClassSum) else None


class Mixture(ClassSum):
    """A mixture of distributions. Calling it gives its log survival function.

    Its parameters are those of the classes, and then the shares. `p1` is class 1's share of the
    faults, `p2` is class 2's share of the rest, and so on.
    """

    def __init__(self, curves: tuple[Curve, ...], shared: tuple[str, ...]) -> None:
        self.curves = curves
        self.names = []
        self.class_parameters: dict[str, Parameter] = {}
        ordered: dict[str, Parameter] = {}
        for number, curve in enumerate(curves, 1):
            names = {name: name if name in shared else f"{name}{number}" for name in curve.names}
            self.names.append(list(names.values()))
            for parameter in curve.parameters:
                # A mixture has no single rate, so a change of rate scales its whole hazard.
                numbered = replace(parameter.renamed(names), is_rate=False)
                self.class_parameters.setdefault(numbered.name, numbered)
            if number > 1 and curve is curves[number - 2] and self.names[-1] == [f"b{number}"]:
                ordered[f"b{number}"] = _slower_rate(number)
        shares = map(self._share, range(len(curves) - 1))
        self.parameters = (*(self.class_parameters | ordered).values(), *shares)

    def __call__(self, t: Floats, *values: Any) -> Floats:
        """Return the log of the share of all faults that is not found by `t`."""
        classes = self.classes(values)
        parts = [(share, curve.log_remaining(t, *own)) for curve, share, own in classes]
        found = -sum(share * np.expm1(log_survival) for share, log_survival in parts)
        far = reduce(np.logaddexp, (np.log(share) + log_survival for share, log_survival in parts))
        return np.where(found < 0.5, np.log1p(-found), far)

    def classes(self, values: Sequence[Any], first: int = 0) -> list[ClassValues]:
        """Split `values` into the classes from index `first` on, with shares among those alone."""
        known = dict(zip(self.class_parameters, values, strict=False))
        splits = [*values[len(self.class_parameters) :], 1.0]
        classes, rest = [], 1.0
        for curve, names, split in zip(
            self.curves[first:], self.names[first:], splits, strict=True
        ):
            classes.append((curve, rest * split, [known[name] for name in names]))
            rest = rest * (1 - split)
        return classes

    def _share(self, index: int) -> Parameter:
        """Return the parameter for the share of the class at `index`."""
        later = (f"p{number}" for number in range(index + 2, len(self.curves)))
        return replace(
            Share(f"p{index + 1}", _SHARE_AXIS),
            to_value=partial(self._share_of_faults, index),
            depends_on=(*self.class_parameters, *later),
        )

    def _share_of_faults(self, index: int, seen: Floats, span: float, *others: Any) -> Floats:
        """Convert a class's share of the failures `seen` in the test to its share of the faults.

        The search uses the share seen, because the data determines it much better.
        """
        count = len(self.class_parameters)
        evenly = self.classes([*others[:count], 0.5, *others[count:]], index)
        own, *rest = (
            -share * np.expm1(curve.log_remaining(span, *values)) for curve, share, values in evenly
        )
        weight = seen * sum(rest)
        return weight / (weight + (1 - seen) * own)


def _slower_rate(number: int) -> Parameter:
    """Return a rate that is searched below the class before it, so that classes cannot swap."""
    before = f"b{number - 1}"
    return Parameter(
        f"b{number}", fraction(), lambda part, span, b: part**2 * b + 1e-8 / span, (before,)
    )
