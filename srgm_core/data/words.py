"""Match words and phrases in text, ignoring case, accents and punctuation."""

import re
import unicodedata
from functools import cached_property, lru_cache

_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[#%№]")
_UNSPACED_SCRIPT = re.compile("[\u1100-\u11ff\u3040-\u9fff]")  # Korean, Japanese and Chinese.
# Only this many characters are matched. No header or label is longer.
_LONGEST_TEXT = 200


def fold(text: str) -> str:
    """Return lower-case words with one space between: "createdAt (UTC)" gives "created at utc"."""
    return _fold(text[:_LONGEST_TEXT])


@lru_cache(maxsize=4096)
def _fold(text: str) -> str:
    text = _CAMEL_CASE.sub(" ", text).casefold()
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text.replace("ı", "i"))
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return " ".join(_TOKEN.findall(text))


def squeeze(text: str) -> str:
    """Return `fold(text)` without its spaces."""
    return fold(text).replace(" ", "")


class Words:
    """A list of phrases, given with commas between. "bug*" stands for every word that starts so.

    With `plurals`, each phrase also matches with "s" or "es" after it.
    """

    def __init__(self, phrases: str, *, plurals: bool = False) -> None:
        self.phrases = [phrase.strip() for phrase in phrases.split(",")]
        self._endings = ("", "s", "es") if plurals else ("",)

    def __contains__(self, text: str) -> bool:
        """Tell whether the whole of `text` is one of the phrases."""
        return squeeze(text) in self._whole

    def within(self, text: str) -> bool:
        """Tell whether `text` contains one of the phrases, as whole words."""
        return any(map(f" {fold(text)} ".__contains__, self._needles))

    def removed_from(self, text: str) -> str:
        """Return `fold(text)` without the phrases."""
        rest = f" {fold(text)} "
        for needle in filter(rest.__contains__, self._needles):
            is_prefix = needle.startswith(" ") and not needle.endswith(" ")
            rest = re.sub(re.escape(needle) + (r"\S*" if is_prefix else ""), "  ", rest)
        return " ".join(rest.split())

    @cached_property
    def _whole(self) -> frozenset[str]:
        return frozenset(squeeze(phrase) + end for phrase in self.phrases for end in self._endings)

    @cached_property
    def _needles(self) -> list[str]:
        """What to look for in folded text that has a space at each end, longest first."""
        needles = []
        for phrase in self.phrases:
            folded = fold(phrase)
            if _UNSPACED_SCRIPT.search(folded):
                needles.append(folded)
            elif phrase.endswith("*"):
                needles.append(f" {folded}")
            else:
                needles += (f" {folded}{ending} " for ending in self._endings)
        return sorted(needles, key=len, reverse=True)
