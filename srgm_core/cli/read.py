"""Show what is read from a file, what is left out and what is assumed."""

import argparse

from srgm_core.cli.output import Output, text_table
from srgm_core.cli.reading_flags import describe_guess
from srgm_core.reading import ROLES, Reading, headers_of, rows_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add nothing: this command has only the common flags."""


def run(reading: Reading, args: argparse.Namespace) -> Output:
    """Return the summary, notes, warnings, columns and rows."""
    data = reading.data
    notes = (f"- {note}" for note in reading.notes if note not in reading.warnings)
    account = [f"{reading.layout}. {reading.summary}", *notes]
    warnings = [describe_guess(guess) for guess in reading.guesses]
    columns = [f'"{name}": {ROLES[role].lower()}' for name, role in reading.columns.items()]
    # The fixes by label would make the table too wide for a terminal. --json has them.
    headers = {key: text for key, text in headers_of(data).items() if not key.startswith("fixed/")}
    rows = ([str(row[key]) for key in headers] for row in rows_of(data))
    table = text_table(list(headers.values()), rows)
    text = "\n\n".join(filter(None, ["\n".join(account), *warnings, "\n".join(columns), table]))
    return Output(text, {"data": data.to_dict(), "reading": reading.to_dict()})
