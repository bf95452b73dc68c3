"""A program written against a release still finds every name, argument and flag that it used.

`python -m tests.test_released_interface` records this version's interface, to be kept from then on.
"""

import argparse
import dataclasses
import inspect
from pathlib import Path

import pytest

import dashboard.cli
import srgm_core
from srgm_core import cli

RECORDS = Path(__file__).parent / "released"


def signature(name, function):
    """Text such as "fit(data, model=, *, clock=)", in which "=" marks an optional argument."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return name
    # A result that needs a private argument was never built by a user's program.
    if any(each.name.startswith("_") and each.default is each.empty for each in parameters):
        return name
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.name != "self" and not each.name.startswith("_"):
            is_optional = each.default is not each.empty or each.kind is each.VAR_KEYWORD
            words.append(each.name + "=" * is_optional)
    return f"{name}({', '.join(words)})"


def parsed(line):
    """The name, its positional arguments, all its arguments, and the required ones."""
    name, _, arguments = line.rstrip(")").partition("(")
    words = arguments.split(", ") if arguments else []
    names = [word.rstrip("=") for word in words]
    positional = names[: names.index("*")] if "*" in names else names
    return name, positional, set(names) - {"*"}, set(words) & set(names) - {"*"}


def python_interface():
    for name in srgm_core.__all__:
        item = getattr(srgm_core, name)
        yield signature(name, item)
        if inspect.isclass(item) and not issubclass(item, Exception):
            fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
            for member in {*dir(item), *(each.name for each in fields)}:
                if not member.startswith("_"):
                    path, method = f"{name}.{member}", getattr(item, member, None)
                    yield signature(path, method) if callable(method) else path


def flags_of(parser):
    for action in parser._actions:
        yield from (f"{parser.prog} {flag}" for flag in action.option_strings)
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags_of(command)


def interface():
    return {*python_interface(), *flags_of(cli._parser()), *flags_of(dashboard.cli._parser())}


@pytest.mark.parametrize("record", sorted(RECORDS.glob("*.txt")), ids=lambda path: path.stem)
def test_nothing_that_was_released_is_gone(record):
    present = {name: rest for name, *rest in map(parsed, interface())}
    lines = record.read_text("utf-8").splitlines()
    assert "srgm check --max-defects" in lines
    for name, positional, arguments, required in map(parsed, lines):
        now_positional, now_arguments, now_required = present[name]
        assert now_positional[: len(positional)] == positional, name
        assert arguments <= now_arguments, name
        assert now_required <= required, name


@pytest.mark.parametrize(
    ("laplace", "direction"), [(-4, "slowing"), (3.2, "steady"), (4, "rising")]
)
def test_a_trend_can_be_built_from_its_first_four_fields(laplace, direction):
    built = srgm_core.Trend(laplace, 4.0, [], [])
    assert (built.direction, built.threshold) == (direction, 3.29)


if __name__ == "__main__":
    record = RECORDS / f"{srgm_core.__version__}.txt"
    record.write_text("".join(f"{line}\n" for line in sorted(interface())), "utf-8")
