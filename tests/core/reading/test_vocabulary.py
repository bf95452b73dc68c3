"""The data files and the code that names their entries agree."""

import ast
import re
from pathlib import Path
from string import Formatter

import srgm_core.reading
from srgm_core.reading.vocabulary import load, patterns, words

SOURCES = [
    path.read_text(encoding="utf-8")
    for path in Path(srgm_core.reading.__file__).parent.rglob("*.py")
]
CODE = "\n".join(SOURCES)
MESSAGES, WARNINGS = load("messages")["messages"], load("messages")["warnings"]


def test_every_word_list_and_pattern_that_is_named_exists():
    assert set(re.findall(r"\bwords\.([A-Z_]+)", CODE)) <= vars(words).keys()
    assert set(re.findall(r"\bpatterns\.([A-Z_]+)", CODE)) == vars(patterns).keys()


def test_every_message_is_used():
    assert [name for name in (*MESSAGES, *WARNINGS) if f'"{name}"' not in CODE] == []


def test_every_message_is_given_the_facts_that_it_needs():
    templates = {
        "message": MESSAGES,
        "guess": {k: " ".join(v.values()) for k, v in WARNINGS.items()},
    }
    calls = [n for text in SOURCES for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Call)]
    checked = 0
    for call in calls:
        known = templates.get(ast.unparse(call.func).rpartition(".")[2])
        given = {keyword.arg for keyword in call.keywords}
        if known and isinstance(call.args[0], ast.Constant) and None not in given:
            fields = (field for _, field, *_ in Formatter().parse(known[call.args[0].value]))
            assert {field.partition(".")[0] for field in fields if field} <= given
            checked += 1
    assert checked > 60


def test_the_manual_lists_every_guess():
    manual = (Path(__file__).parents[3] / "docs" / "inputs.md").read_text(encoding="utf-8")
    assert [name for name in WARNINGS if f"`{name.partition('/')[0]}" not in manual] == []
