"""One column of a table, which knows where each of its cells came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice

from srgm_core.data import InputError
from srgm_core.reading.phrases import quoted

_NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "n/a", "na", "#n/a", "nan", "null", "none", "tbd", "tbc"}
    | {"undefined", "(blank)", "(leer)", "(vide)"}
)
_SAMPLE = 60


def is_blank(cell: str) -> bool:
    return len(cell) < 10 and cell.lower() in _NO_VALUE


def unmerged(cells: Sequence[str]) -> list[str]:
    """Each blank as the cell before it: a merged cell has its text only in the first."""
    before = ""
    return [before := cell or before for cell in cells]


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Unique within its table."""
    header: str
    """As written. It may be blank, or repeated."""
    cells: Sequence[str]
    lines: Sequence[int]
    """Each cell's row in the file, counted from 1."""
    sideways: bool = False

    @cached_property
    def sample(self) -> list[str]:
        """The first filled cells."""
        return list(islice(filterfalse(is_blank, filter(None, self.cells)), _SAMPLE))

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether most filled cells pass. One bad cell must not change what a column is."""
        sample = self.sample
        return bool(sample) and 2 * sum(bool(test(cell)) for cell in sample) >= len(sample)

    def filled_down(self) -> list[str]:
        return unmerged(self.cells)

    def place(self, row: int) -> str:
        along, across = ("Column", "row") if self.sideways else ("Row", "column")
        return f"{along} {self.lines[row]}, {across} {quoted(self.name)}"

    def error(self, row: int, fault: str, cure: str = "Correct the cell.") -> InputError:
        """An error that names the cell. `{}` in `fault` stands for its value."""
        return InputError(
            f"{self.place(row)}: {fault.replace('{}', quoted(self.cells[row]))}. {cure}"
        )
