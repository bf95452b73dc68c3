"""Count failures by a label, such as their severity."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from srgm_core.data import Floats, Ints

_MOST_LABELS = 30
_LONGEST_LABEL = 60


def by_label(
    labels: Sequence[str], slots: Ints, size: int, weights: Floats | None = None
) -> dict[str, Floats]:
    """Each label's count in each of `size` slots, commonest first. A blank is no label."""
    tally = Counter(label for label in labels if label).most_common()
    names = [label[:_LONGEST_LABEL] for label, _ in tally]
    if len(names) > _MOST_LABELS:
        names[_MOST_LABELS - 1 :] = ["All others"] * (len(names) - _MOST_LABELS + 1)
    place = {name: at for at, name in enumerate(dict.fromkeys(names))}
    code = {label: place[name] for (label, _), name in zip(tally, names, strict=True)}
    codes = np.array([code.get(label, len(place)) for label in labels], dtype=np.int64)
    counts = np.bincount(codes * size + slots, weights, (len(place) + 1) * size)
    return dict(zip(place, counts.reshape(-1, size).astype(float), strict=False))
