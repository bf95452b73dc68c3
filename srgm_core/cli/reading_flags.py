"""The flags that say how to read FILE. Each is a field of `Options`."""

import argparse
import sys
from dataclasses import fields

from srgm_core.reading import Options, Reading, examine


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", "Each overrides what is detected.")
    for option in fields(Options):
        group.add_argument(f"--{option.name}", dest=f"read_{option.name}", **option.metadata)


def read_named_file(args: argparse.Namespace) -> Reading:
    options = {option.name: getattr(args, f"read_{option.name}") for option in fields(Options)}
    return examine(sys.stdin.buffer if args.file == "-" else args.file, **options)
