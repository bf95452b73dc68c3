"""What every benchmark shares: a timer, and the form of a result."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    name: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        goals = []
        if self.at_least is not None:
            goals.append(f"at least {self.at_least:g}" + " MISSED" * (self.value < self.at_least))
        if self.at_most is not None:
            goals.append(f"at most {self.at_most:g}" + " MISSED" * (self.value > self.at_most))
        digits = ",.0f" if abs(self.value) >= 100 else ".3g"
        return f"{self.name:<72}{self.value:>9{digits}} {self.unit:<4}{', '.join(goals)}".rstrip()


def milliseconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time of `action`, after one run to warm up."""
    action()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times)
