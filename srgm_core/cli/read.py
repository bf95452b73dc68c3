"""Show what is read from a file, what is left out and what is assumed."""

import argparse

from srgm_core.cli.output import Output
from srgm_core.reading import Reading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has only the common flags."""


def run(reading: Reading, args: argparse.Namespace) -> Output:
    text = "\n".join([reading.summary, *reading.notes])
    return Output(text, {"data": reading.data.to_dict(), "reading": reading.to_dict()})
