"""How well a project's fixes have worked, and how well they are expected to from now on."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from dashboard import wording
from dashboard.store import Project
from srgm_core import Debugging

FIX_QUALITY = "fix_quality"

FixChange = tuple[Debugging, Debugging]
"""From the past to the future."""


@dataclass(frozen=True, kw_only=True)
class FixQuality:
    """It cannot be made from counts or shares that make no sense."""

    fixes: float
    reopened: float = 0
    regressions: float = 0
    p: float | None = None
    alpha: float | None = None
    """From now on. None means as so far."""
    found: int = 0
    """The defects that the data held when this was entered."""

    def __post_init__(self) -> None:
        _ = self.future

    @property
    def past(self) -> Debugging:
        return Debugging.from_counts(
            self.fixes, reopened=self.reopened, regressions=self.regressions
        )

    @property
    def future(self) -> Debugging:
        given = {"p": self.p, "alpha": self.alpha}
        return replace(self.past, **{k: value for k, value in given.items() if value is not None})

    @property
    def change(self) -> FixChange | None:
        same = abs(self.future.efficiency - self.past.efficiency) < 1e-9
        return None if same else (self.past, self.future)

    def to_record(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def of(cls, project: Project) -> Self | None:
        try:
            record = project.settings[FIX_QUALITY]
            known = {name: record[name] for name in cls.__annotations__ if name in record}
            return cls(**known | {"found": int(known.get("found", 0))})
        except (KeyError, TypeError, ValueError, OverflowError):
            return None


def in_words(debugging: Debugging) -> str:
    """Such as "20% of fixes fail and 5% of the rest add a defect"."""
    failing, adding = (f"{wording.number(100 * s, 2)}%" for s in (1 - debugging.p, debugging.alpha))
    if debugging.p == 1:
        return f"{adding} of fixes add a defect" if debugging.alpha else "every fix works"
    return f"{failing} of fixes fail" + f" and {adding} of the rest add a defect" * bool(
        debugging.alpha
    )


def assumed_change(project: Project) -> str | None:
    """The saved change that the project's forecast rests on."""
    quality = FixQuality.of(project)
    if quality is None or quality.change is None:
        return None
    text = (
        f"These figures assume that from now on {in_words(quality.future)}, "
        f"where so far {in_words(quality.past)}."
    )
    if project.data.total == quality.found:
        return text
    return (
        f"{text} The data has changed since this was entered. If it already shows the change, "
        "that is being counted twice: update it on Release planning."
    )
