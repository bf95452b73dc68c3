"""The names of severities and priorities in the common languages, and their order."""

import re
from collections.abc import Mapping
from typing import TypeVar

from srgm_core.reading.cells.words import Words

_Counts = TypeVar("_Counts")

# Worst first. One scale serves all trackers, so a word sits where most of them put it.
_LEVELS = (
    "blocker*, blocking, showstopper*, immediate, highest, very high, bloquant*, bloqueo, "
    "blockierend, sofort, immédiate, inmediata, imediat*, obstáculo, блокир*, немедленный, 致命, "
    "システム停止, 宕机",
    "critical, urgent, kritisch*, dringend, critique*, urgente, crític*, критич*, срочный, "
    "緊急, 紧急",
    "major, high, severe, serious, hoch, schwer*, majeur*, haut, haute, élevée, alta, alto, mayor, "
    "высок*, 重大, 严重",
    "medium, moderate, normal, mittel, normale, средн*, нормальный, 一般",
    "minor, low, niedrig, gering, mineur*, basse, baja, baixa, menor, низк*, 軽微, 轻微",
    "trivial, cosmetic, lowest, very low, cosmétique",
)
_NUMBERED = (f"{stem} {level}" for stem in ("sev", "severity", "s", "p") for level in "012345")
_LETTERED = (f"{stem} {level}" for stem in ("sev", "severity") for level in "abcd")
SEVERITY_LEVEL = Words(", ".join([*_LEVELS, *_NUMBERED, *_LETTERED]))
# These are levels as values, but mean other things in a header.
_AS_VALUES = {"block": 0, "最高": 0, "crash": 1, "高": 2, "中": 3, "通常": 3, "低": 4, "最低": 5}
_RANKS = tuple(map(Words, _LEVELS))


def worst_first(counts: Mapping[str, _Counts]) -> dict[str, _Counts]:
    """By the number in each name, or else by its words. Unknown names come last, as they were."""
    return {name: counts[name] for name in sorted(counts, key=_place)}


def _place(name: str) -> tuple[int, int]:
    if number := re.search(r"\d{1,3}", name):
        return 0, int(number[0])
    # The whole name first, because "Very low" has "low" in it.
    ranks = [rank for rank, level in enumerate(_RANKS) if name in level]
    ranks += [rank for rank, level in enumerate(_RANKS) if level.within(name)]
    return 1, _AS_VALUES.get(name.lower(), ranks[0] if ranks else len(_RANKS))
