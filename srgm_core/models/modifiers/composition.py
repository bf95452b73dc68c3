"""Apply the modifiers that a fit asks for to a curve, in the right order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from srgm_core.data import InputError, check_flag
from srgm_core.models.clocks.clock import Clock
from srgm_core.models.clocks.joint import JointClock
from srgm_core.models.curves.curve import Curve
from srgm_core.models.modifiers.by_class import by_class
from srgm_core.models.modifiers.change_points import Switch, checked_switch, with_change_points
from srgm_core.models.modifiers.debugging import Debugging, by_segment, with_debugging
from srgm_core.models.modifiers.environment import with_environment
from srgm_core.models.modifiers.joint_clock import with_joint_clock
from srgm_core.models.modifiers.mixing import Mixture

_BySegment = Debugging | Iterable[Debugging]
DebuggingOption = _BySegment | Mapping[int, _BySegment] | None
"""One `Debugging`, one for each segment, or a mapping from a mixture's classes to either."""


@dataclass(frozen=True)
class Modifiers:
    """The options of `fit` that modify a model. See `fit` for their meaning."""

    debugging: DebuggingOption = None
    environment: bool = False
    switch: Switch = "rate"
    removals: bool = False

    def __post_init__(self) -> None:
        checked_switch(self.switch)
        check_flag(self.environment, "environment")
        check_flag(self.removals, "removals")


def composed(curve: Curve, clock: Clock, points: Sequence[float], modifiers: Modifiers) -> Curve:
    """Return the modified curve, as a function of the clock's reading.

    `points` are the change points, in the data's time. Raises InputError for modifiers that do not
    go with the curve or with each other.
    """
    readings = tuple(float(clock.reading(point)) for point in points)
    if modifiers.environment and not readings:
        raise InputError("`environment` needs the time of the change. Give it in `change_points`.")
    # A change of environment takes the last point, and the others are ordinary change points.
    changes = readings[:-1] if modifiers.environment else readings
    if isinstance(modifiers.debugging, Mapping):
        return _with_debugging_by_class(curve, clock, readings, modifiers)
    if isinstance(curve.log_survival, Mixture) and changes and modifiers.switch == "all":
        curve, changes = by_class(curve, changes, None, False), ()
        if isinstance(clock, JointClock):
            raise InputError(
                f'A mixture cannot take `switch="all"` on the "{clock.key}" clock. '
                "Choose a single clock, or let only the rate switch."
            )
    if isinstance(clock, JointClock):
        curve = with_joint_clock(curve, clock)
    curve = with_change_points(curve, changes, modifiers.switch)
    if modifiers.environment:
        curve = with_environment(curve, readings[-1])
    if modifiers.debugging is None:
        return curve
    debugging = by_segment(modifiers.debugging, len(points) + 1)
    return with_debugging(curve, debugging, readings, modifiers.removals)


def _with_debugging_by_class(
    curve: Curve, clock: Clock, readings: tuple[float, ...], modifiers: Modifiers
) -> Curve:
    mixture, given = curve.log_survival, modifiers.debugging
    assert isinstance(given, Mapping)
    if not isinstance(mixture, Mixture):
        raise InputError(
            f"`debugging` is given by class, and {curve.name} has no classes of fault. "
            'Give one `Debugging`, or choose a mixture such as "hyperexponential".'
        )
    numbers = range(1, len(mixture.curves) + 1)
    if unknown := [key for key in given if key not in numbers]:
        raise InputError(
            f"`debugging` names a class {unknown[0]!r}. Number the classes 1 to {numbers[-1]}."
        )
    if modifiers.environment or isinstance(clock, JointClock):
        raise InputError(
            "`debugging` by class does not go with `environment` or a joint clock. "
            "Give one `Debugging` for all classes."
        )
    if readings and modifiers.switch != "all":
        raise InputError(
            'With `debugging` by class, each class has its own change. Add `switch="all"`.'
        )
    debugging = tuple(by_segment(given.get(n, Debugging()), len(readings) + 1) for n in numbers)
    return by_class(curve, readings, debugging, modifiers.removals)
