"""The ways in which reading stops short of data."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from srgm_core.data import InputError
from srgm_core.reading.options import choices_of


class Unrecognised(InputError):
    """Nothing here looks like defect data. A workbook's other sheets still may."""


@dataclass(frozen=True)
class Choice:
    label: str
    options: Mapping[str, Any]
    """The options to read with, to give this answer."""


class Question(InputError):
    """The file can be read in more than one way, and only its owner knows which is right."""

    def __init__(self, ask: str, choices: Iterable[Choice]) -> None:
        self.ask, self.choices = ask, tuple(choices)
        super().__init__(self.spelled(lambda option, value: f"{option}={value!r}"))

    def spelled(self, spell: Callable[[str, Any], str]) -> str:
        """The question, with each answer's options as `spell` writes them."""
        answers = (
            f"\n  {' '.join(spell(*item) for item in choice.options.items())}: {choice.label}"
            for choice in self.choices
        )
        return f"{self.ask} Choose one:{''.join(answers)}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.ask, self.choices)


def answers(option: str) -> list[Choice]:
    """One choice for each of an option's fixed values."""
    return [Choice(label, {option: value}) for value, label in choices_of(option).items()]
