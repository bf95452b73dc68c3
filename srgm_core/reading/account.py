"""The account of how a file was read."""

from dataclasses import dataclass
from typing import Any

from srgm_core.data import FailureData


@dataclass(frozen=True)
class Reading:
    data: FailureData
    summary: str
    notes: tuple[str, ...] = ()
    """What was left out or assumed, a sentence each."""

    def to_dict(self) -> dict[str, Any]:
        return {"summary": self.summary, "notes": list(self.notes)}
