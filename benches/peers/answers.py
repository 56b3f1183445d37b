"""Short forms of long answers, in which topoblas and a peer are compared."""

import math
from collections.abc import Iterable, Sequence
from typing import Any


def low_betti(betti: Sequence[int]) -> list[int]:
    """Those up to dimension 5, which the cliques above dimension 6 cannot change."""
    return [*map(int, betti), *[0] * 6][:6]


def summary_of_lives(lives: Iterable[Iterable[float]]) -> dict[str, Any]:
    """For each dimension: the pairs of a diagram, those that never die, and the others' life."""
    rows = [[float(life) for life in row if life > 0] for row in lives]
    while rows and not rows[-1]:
        rows.pop()
    return {
        "pairs": [len(row) for row in rows],
        "endless": [row.count(math.inf) for row in rows],
        "lifetimes": [math.fsum(filter(math.isfinite, row)) for row in rows],
    }
