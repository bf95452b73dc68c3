"""Step 3: the record of every decision, and the questions that stop a reading."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any, NamedTuple, Self

from srgm_core.data import FailureData, InputError, fold
from srgm_core.reading.options import Options, choices_of, plain
from srgm_core.reading.phrases import all_quoted, extent, worded
from srgm_core.reading.result import Decision, Guess, Reading
from srgm_core.reading.vocabulary import load

MOST_CHOICES = 12  # The answers offered to one question. A judgement.
_MOST_VALUES = 200  # Of one field, recorded or offered. A judgement: more are free text.


class Choice(NamedTuple):
    """One way to read a file: its `label` on screen, and the `options` that select it."""

    label: str
    options: Mapping[str, Any]


def choice_for(option: str, value: str) -> Choice:
    """Return the choice that sets `option` to one of its fixed values."""
    return Choice(choices_of(option)[value], {option: value})


def choices_for(option: str) -> list[Choice]:
    """Return a choice for each of the fixed values of `option`."""
    return [choice_for(option, value) for value in choices_of(option)]


class Unrecognised(InputError):
    """The table does not look like defect data. Another sheet still may."""


class NoDefects(InputError):
    """Every issue was left out."""


class Question(InputError):
    """No reading is clearly the likeliest. `ask` is the question, and `choices` its answers."""

    def __init__(self, ask: str, choices: Iterable[Choice]) -> None:
        self.ask, self.choices = ask, tuple(choices)
        super().__init__(self.spelled(lambda option, value: f"{option}={value!r}"))

    def spelled(self, spell: Callable[[str, Any], str]) -> str:
        """Return the question and its answers, with each option written by `spell(name, value)`."""
        lines = [f"{self.ask} Choose one:"]
        for label, options in self.choices:
            lines.append(f"{' '.join(spell(*option) for option in options.items())}: {label}")
        return "\n  ".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.ask, self.choices)


class DecisionLog:
    """What the reader has decided about one table so far. It is still there after an error."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.layout = ""  # Such as "Jira export".
        self.source = ""  # The end of the summary, such as 'from column "Bugs"'.
        self.weak_match = False  # Whether no header shows that the table is about defects.
        self.by_column: dict[str, Decision] = {}
        self.decisions: list[Decision] = []  # Those about rows, values, tables and sheets.
        self.notes: list[str] = []
        self.guesses: dict[str, tuple[Guess, Sequence[Choice]]] = {}  # With the untried readings.
        self.settled: dict[str, Any] = {}  # Each option that bears on this file, as it was used.
        self.offered: dict[str, dict[str, str]] = {}  # The file's values for each option, worded.
        self.releases: tuple[str, ...] = ()  # Those that the data pools, oldest first.
        self.ship_dates: dict[str, date | None] = {}  # A guess for every release, oldest first.
        self.release_notes: list[str] = []  # Which issues belong to the chosen release.

    @property
    def columns(self) -> dict[str, str]:
        """Every column's role."""
        return {name: decision.outcome for name, decision in self.by_column.items()}

    def copy(self, options: Options) -> Self:
        """Return a separate log that goes on from here with `options`."""
        log = type(self)(options)
        vars(log).update({name: copy(part) for name, part in vars(self).items()}, options=options)
        return log

    def note(self, sentence: str) -> None:
        """Tell the user something about the reading."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def column(self, name: str, role: str, reason: str) -> None:
        """Record a column's role, in place of any earlier one."""
        self.by_column[name] = Decision("column", name, role, reason)

    def leave_out(self, column: str, reason: str) -> None:
        """Record that a column which had a role cannot be used after all, and tell the user."""
        self.column(column, "ignore", reason)
        self.note(f'Left out "{column}": {reason}.')

    def rows(self, count: int, reason: str, name: str = "", outcome: str = "ignore") -> None:
        """Record that `count` rows were left out, or with the outcome "used" that they count."""
        if count:
            self.decisions.append(Decision("rows", name, outcome, reason, int(count)))

    def values(self, names: Iterable[str], used: Container[str], how: str) -> None:
        """Record which of the values `names` count. `how` is such as "as a type or label"."""
        for name in islice(names, _MOST_VALUES):
            outcome, verb = ("used", "counts") if name in used else ("ignore", "does not count")
            self.decisions.append(Decision("value", name, outcome, f"{how}, it {verb}"))

    def offer(self, option: str, tally: Counter[str]) -> None:
        """Offer the values in `tally` for `option`, each with its number of issues."""
        if tally:
            self.offered[option] = {k: f"{k} ({n:,})" for k, n in tally.most_common(_MOST_VALUES)}

    def option(self, name: str, detected: Any = None) -> Any:
        """Return the user's value for an option, or else `detected`, and record it as used."""
        given = getattr(self.options, name)
        self.settled[name] = detected if given is None else given
        return self.settled[name]

    def matching(self, option: str, chosen: Sequence[str], names: Sequence[str]) -> list[str]:
        """Return the `names` that the user chose for `option`, in any case, or raise InputError."""
        wanted, present = set(map(fold, chosen)), set(map(fold, names))
        noun = "issue" if "created" in self.columns.values() else "row"
        if absent := all_quoted(name for name in chosen if fold(name) not in present):
            self.note(f"No {noun} has the {option} {absent}.")
        if not wanted & present:
            known = all_quoted(names, MOST_CHOICES)
            cure = f"Choose from {known}." if names else f"The file has no {option} column."
            raise InputError(f"No {noun} has the {option} {absent}. {cure}")
        return [name for name in names if fold(name) in wanted]

    def guess(self, name: str, *others: Choice, confirmed: bool = False, **facts: Any) -> str:
        """Go on although `others` are plausible. Return the warning `name` from messages.toml.

        `facts` fill it in, and may say that it is `incomplete`. If `confirmed`, it is only a note.
        """
        entry = load("messages")["warnings"][name]
        key = worded(entry.get("key", name.partition("/")[0]), facts)
        warning, assumed = worded(entry["text"], facts), worded(entry["assumed"], facts)
        self.note(warning)
        if not confirmed and key not in (self.options.confirm or ()):
            incomplete = facts.get("incomplete", False)
            self.guesses[key] = Guess(key, warning, assumed, incomplete=incomplete), others
        return warning

    def reading_of(self, data: FailureData) -> Reading:
        """Return `data` with this record of how it was read."""
        # A guess whose other readings were not tried cannot be checked against a verdict.
        guesses = (replace(g, incomplete=True) if rest else g for g, rest in self.guesses.values())
        return Reading(
            data=data,
            summary=f"Read {extent(data)}, {self.source}.",
            layout=self.layout,
            notes=tuple(self.notes),
            columns={name: role for name, role in self.columns.items() if role != "ignore"},
            options=self.options.to_dict(),
            settled={name: plain(v) for name, v in self.settled.items() if v is not None},
            guesses=tuple(guesses),
            decisions=(*self.by_column.values(), *self.decisions),
            releases=self.releases,
        )
