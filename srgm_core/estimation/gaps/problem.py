"""The likelihood of a gap model, and the search for its maximum."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.estimation.solver.newton import minimise
from srgm_core.estimation.solver.search import Optimum, snapped_to_limits
from srgm_core.models import GapModel, Parameter, Switch, cumulative_hazard, segment_name

Values = Mapping[str, Any]
"""Parameter values by name. Arrays have a last axis of length 1, to broadcast against time."""

# How many of the best points of the starting grid are refined.
_STARTS_REFINED = 3
# A judgement: with no ties, the resolution of a failure log is this share of its shortest gap.
_RESOLUTION_WITHOUT_TIES = 1e-3


def time_resolution(data: FailureData) -> float:
    """Return the smallest step of time that the failure log could record.

    If two failures are tied, that is the shortest gap seen. Otherwise it is taken to be much finer.
    """
    gaps = data.widths
    return float(gaps[gaps > 0].min()) * (_RESOLUTION_WITHOUT_TIES if gaps.all() else 1.0)


class RateSteps(NamedTuple):
    """The test, cut wherever the rate can step: at each row's time, and at change points."""

    ends: Floats
    lengths: Floats
    found_before: Ints
    failures: Ints
    """The failures at the end of each stretch or, for counts, within it."""


@dataclass(frozen=True, eq=False)
class GapProblem:
    """One gap model on one data set. The caller must silence numpy's warnings."""

    model: GapModel
    data: FailureData
    points: tuple[float, ...]
    switch: Switch = "rate"
    held: Values = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        # The cached parameters hold lambdas, which cannot be pickled.
        return GapProblem, (self.model, self.data, self.points, self.switch, self.held)

    @cached_property
    def switching(self) -> list[str]:
        """The names of the model's parameters that change at the change points."""
        every = self.switch == "all"
        changing = (p for p in self.model.parameters if p.is_rate or every)
        return [p.name for p in changing if self.points and not p.never_switches]

    def names_of(self, name: str) -> list[str]:
        """Return a parameter's name in each segment, or its one name if it does not switch."""
        segments = range(1, len(self.points) + 2)
        return [segment_name(name, s) for s in segments] if name in self.switching else [name]

    @cached_property
    def parameters(self) -> list[Parameter]:
        """The model's parameters, with a copy for each segment of those that switch."""
        return [
            parameter.renamed({name: self.names_of(name)[index] for name in self.switching})
            for parameter in self.model.parameters
            for index in range(len(self.names_of(parameter.name)))
        ]

    @cached_property
    def free(self) -> list[Parameter]:
        """The searched parameters, one for each coordinate."""
        return [parameter for parameter in self.parameters if parameter.name not in self.held]

    @property
    def bounds(self) -> Floats:
        """A row of the lowest coordinates, and a row of the highest."""
        return np.array([[p.axis.low for p in self.free], [p.axis.high for p in self.free]])

    def scaled(self, x: Floats) -> dict[str, Any]:
        """Return the free parameters' scaled values at the coordinates `x`."""
        return {p.name: p.axis.transform(x[..., i, None]) for i, p in enumerate(self.free)}

    def values(self, scaled: Values) -> dict[str, Any]:
        """Return every parameter's value, from the scaled values of the free ones."""
        known = {parameter.name: 1.0 for parameter in self.model.inputs} | dict(self.held)
        for parameter in self.free:
            others = [known[name] for name in parameter.depends_on]
            known[parameter.name] = parameter.to_value(scaled[parameter.name], self.data, *others)
        return known

    def values_at(self, x: Floats) -> dict[str, float]:
        """Return every parameter's value at one point, as plain numbers."""
        return {
            name: np.asarray(value).item() for name, value in self.values(self.scaled(x)).items()
        }

    def in_force(self, values: Values, time: Any) -> dict[str, Any]:
        """Return the arguments of the model's formulas just before `time`."""
        segment, arguments = np.searchsorted(self.points, time), dict(values)
        for name in self.switching:
            own = [arguments.pop(each) for each in self.names_of(name)]
            arguments[name] = sum(value * (segment == i) for i, value in enumerate(own))
        return arguments

    def mtbf(self, values: Values, found: Any, time: Any) -> Floats:
        """Return the mean gap after `found` failures, if the baseline stayed as it is at `time`."""
        arguments, model = self.in_force(values, time), self.model
        rate = model.rate(found, **arguments) * np.exp(model.baseline.log_rate(time, **arguments))
        return 1 / (rate * np.maximum(1 - model.frailty(**arguments), 0))

    def cost(self, values: Values, factor: Any = 1.0) -> Floats:
        """Return the negative log-likelihood, with every rate multiplied by `factor`.

        The quiet time after the last failure counts.
        """
        ends, lengths, found_before, failures = self.rate_steps
        model, arguments = self.model, self.in_force(values, ends)
        rate, frailty = factor * model.rate(found_before, **arguments), model.frailty(**arguments)
        exposure = model.baseline.exposure(ends - lengths, lengths, **arguments)
        hazard = cumulative_hazard(rate * exposure, frailty)
        log_rates = np.log(rate) + model.baseline.log_rate(ends, **arguments) - frailty * hazard
        if np.any(frailty) and not self.data.widths.all():
            # A tie is taken as a gap under half the resolution. A gap of 0 would leave no maximum.
            tick = time_resolution(self.data) / 2
            within = -np.expm1(-cumulative_hazard(rate * tick, frailty))
            log_rates = np.where(lengths > 0, log_rates, np.log(within / tick))
        seen = failures > 0
        cost = hazard.sum(-1) - log_rates[..., seen] @ failures[seen] + self._constant
        return np.fmin(cost, np.inf)

    def solve(self) -> Optimum:
        """Return the maximum of the likelihood, found from the best points of a grid."""

        def cost(x: Floats, _: Ints | None = None) -> Floats:
            return self.cost(self.values(self.scaled(x)))

        if not self.free:
            return Optimum(np.zeros(0), float(cost(np.zeros(0))), np.zeros((0, 0)))
        # On the grid, a switching parameter has the same coordinate in every segment.
        axes = [parameter.axis for parameter in self.free]
        column = np.cumsum([not i or axis is not axes[i - 1] for i, axis in enumerate(axes)]) - 1
        starts = dict(zip(column, (axis.starts for axis in axes), strict=True))
        grid = np.array(list(product(*starts.values())))[:, column]
        minima = minimise(cost, grid[np.argsort(cost(grid))[:_STARTS_REFINED]], *self.bounds)
        best = int(minima.cost.argmin())
        optimum = Optimum(minima.x[best], float(minima.cost[best]), minima.hessian[best])
        return snapped_to_limits(optimum, self.free, cost)

    @cached_property
    def rate_steps(self) -> RateSteps:
        """The stretches of the test within which the rate does not step."""
        data = self.data
        if data.kind == "counts":
            return RateSteps(data.time, data.widths, data.cumulative - data.failures, data.failures)
        moments = np.r_[data.time, self.points, data.end]
        order = np.argsort(moments, kind="stable")
        ends, failures = moments[order], (order < len(data)).astype(np.int64)
        return RateSteps(ends, np.diff(ends, prepend=0), np.cumsum(failures) - failures, failures)

    @cached_property
    def _constant(self) -> float:
        """The terms of the Poisson probabilities of counts that no parameter changes."""
        if self.data.kind != "counts":
            return 0.0
        counts = self.data.failures
        return float(special.gammaln(counts + 1).sum() - counts @ np.log(self.data.widths))
