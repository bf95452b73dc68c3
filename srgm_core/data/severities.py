"""The names of severities and priorities in the common languages, and their order."""

import re
from collections.abc import Iterable

from srgm_core.data.words import Words

# Worst first. One scale serves all trackers, so a word sits where most of them put it.
_LEVELS = (
    "blocker*, blocking, showstopper*, show stopper*, immediate, highest, very high, fatal, "
    "catastrophic, bloquant*, bloqueo, bloquea*, bloqueador, bloccante, blockierend, sofort, "
    "immédiate, inmediata, imediat*, obstáculo, блокир*, немедленный, 致命, システム停止, 宕机",
    "critical, urgent, kritisch*, dringend, critique*, urgente, crític*, kritiek, krytyczn*, "
    "критич*, срочный, 緊急, 紧急",
    "major, high, severe, serious, hoch, schwer*, majeur*, haut, haute, élevée, alta, alto, mayor, "
    "maggiore, hoog, wysoki, высок*, 重大, 严重",
    "medium, moderate, normal, mittel, normale, средн*, нормальный, 一般",
    "minor, low, niedrig, gering, mineur*, basse, baja, baixa, bassa, menor, minore, laag, niski, "
    "низк*, 軽微, 轻微",
    "trivial, cosmetic, lowest, very low, cosmétique",
)
# Further names for each level, which mean other things in a column's header.
_LEVELS_AS_VALUES = (
    "block, blockade, 最高, блокировка",
    "crash, absturz, plantage, fallo, travamento, авария, クラッシュ, 崩溃",
    "important, grave, grande, maior, groot, большая, значительный, serio, 高, メジャー, 很严重",
    "average, med, médio, média, moyen, moyenne, 中, 通常, 普通",
    "small, klein*, pequeno, pequeño, bajo, baixo, faible, малая, незначительный, 低, マイナー, "
    "小错误",
    "tweak, text, texte, texto, cosmético, mínimo, ajuste, тривиальный, 最低",
)
# Levels such as "Sev 2", "P1" and "Severity A".
_NUMBERED = (f"{stem} {level}" for stem in ("sev", "severity", "s", "p") for level in "012345")
_LETTERED = (f"{stem} {level}" for stem in ("sev", "severity") for level in "abcd")
SEVERITY_LEVEL = Words(", ".join([*_LEVELS, *_NUMBERED, *_LETTERED]))
"""The words that make a header the name of one severity, such as "Critical" or "Sev 2"."""

# Every name of each level, worst first.
_RANKS = tuple(map(Words, map(", ".join, zip(_LEVELS, _LEVELS_AS_VALUES, strict=True))))
# The place of "critical" in `_RANKS`.
_CRITICAL_RANK = 1
_NUMBER = re.compile(r"\d{1,3}")


def worst_first(severities: Iterable[str]) -> list[str]:
    """Sort the names of severities from the worst to the mildest.

    Parameters
    ----------
    severities
        Names such as "Major", "P1" or "2 - High", in any of the common languages.

    Returns
    -------
    list of str
        Numbered names by their numbers, then the others by their words. Names that are not
        known come last, in the order given.

    Examples
    --------
    >>> worst_first(["Minor", "Unsorted", "Blocker", "Major"])
    ['Blocker', 'Major', 'Minor', 'Unsorted']
    """

    def order(name: str) -> tuple[int, int]:
        number = _NUMBER.search(name)
        return (0, int(number[0])) if number else (1, _rank(name))

    return sorted(severities, key=order)


def is_severe(severity: str) -> bool:
    """Tell whether a severity is at the level of Blocker or Critical.

    Parameters
    ----------
    severity
        A name such as "Highest", "P1" or "Minor".

    Returns
    -------
    bool
        True also for the numbered levels 0 and 1. False for a name that is not known.
    """
    number = _NUMBER.search(severity)
    return _rank(severity) <= _CRITICAL_RANK or (number is not None and int(number[0]) <= 1)


def is_severity(name: str) -> bool:
    """Tell whether the whole of `name` is a known severity or priority."""
    return name in SEVERITY_LEVEL or any(name in level for level in _RANKS)


def _rank(name: str) -> int:
    """Return the place of `name` in `_RANKS`, or the place after the last if it is not known."""
    # Match the whole name first, because "Very low" contains "low".
    ranks = [rank for rank, level in enumerate(_RANKS) if name in level]
    ranks += [rank for rank, level in enumerate(_RANKS) if level.within(name)]
    return ranks[0] if ranks else len(_RANKS)
