"""Every call in docs/literature.md runs, on the names that the page's own examples define."""

import doctest
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "literature.md").read_text(encoding="utf-8")
CALLS = re.findall(r"^\| (.+?) \| .+? \| `(.+)` \|$", PAGE, re.MULTILINE)


@pytest.fixture(scope="module")
def names():
    defined = {}
    for example in doctest.DocTestParser().get_examples(PAGE):
        exec(example.source, defined)
    return defined


def test_every_row_of_three_cells_has_a_call():
    rows = [line for line in PAGE.splitlines() if line.count(" | ") == 2]
    assert len([row for row in rows if not row.startswith(("| Model |", "| ---"))]) == len(CALLS)


@pytest.mark.parametrize("call", [call for _, call in CALLS], ids=[name for name, _ in CALLS])
def test_the_call_gives_a_result(call, names):
    result = eval(call, names)
    assert result is not None
    assert getattr(result, "status", "ok") != "failed"
