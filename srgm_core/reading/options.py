"""The choices that override what is detected."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Options:
    encoding: str | None = field(default=None, metadata={"help": "such as utf-8 or cp1252"})
