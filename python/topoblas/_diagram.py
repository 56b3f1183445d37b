"""A persistence diagram, with the cells and the cycles behind it."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arrays import Reals, whole, whole_or_none
from ._options import AnyPath, output
from ._page import Page

__all__ = ["Cycle", "Diagram", "Pair"]


@dataclass(frozen=True)
class Pair:
    """A class, from its birth to its death.

    A cell is given by its vertices: their numbers, or the labels of a file or a NetworkX graph.
    Of an image it is the centre (x, y, z) of its voxel.
    """

    dimension: int
    birth: float
    death: float
    birth_cell: list[Any]
    death_cell: list[Any] | None


@dataclass(frozen=True)
class Cycle(Pair):
    """A pair with a cycle that exists from its birth on, and bounds from its death on."""

    cells: list[list[Any]]
    """Each by its vertices. Those of an image are points."""
    coefficients: list[int]


def point(text: str) -> float | tuple[float, ...]:
    """A coordinate of a voxel, or all those of a corner."""
    return tuple(map(float, text.split())) if " " in text else float(text)


class Diagram(list[Reals]):
    """A list with an (n, 2) array of births and deaths for each dimension, as persim plots it.

    What never dies has the death `inf`, or `-inf` if high values enter first. It is pickled and
    copied as a plain list of those arrays.

    >>> square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    >>> diagram = topoblas.rips_persistence(square)
    >>> diagram[1].round(3).tolist()
    [[1.0, 1.414]]
    >>> sorted(diagram.cycles()[0].cells)
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    """

    def __init__(
        self, pairs: _native.Pairs, superlevel: bool, vertex: Callable[[str], Any]
    ) -> None:
        self._pairs = pairs
        self._never = -math.inf if superlevel else math.inf
        self._vertex = vertex
        super().__init__(flat.reshape(-1, 2) for flat in pairs.intervals(self._never))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def _pair(self, pair: dict[str, Any]) -> Pair:
        birth_cell = list(map(self._vertex, pair["birth_cell"]))
        if pair["death"] is None:
            return Pair(pair["dimension"], pair["birth"], self._never, birth_cell, None)
        death_cell = list(map(self._vertex, pair["death_cell"]))
        return Pair(pair["dimension"], pair["birth"], pair["death"], birth_cell, death_cell)

    def pairs(self) -> list[Pair]:
        """Each pair with the cells of its birth and its death, in the order of the arrays."""
        return list(map(self._pair, json.loads(self._pairs.pairs_json())))

    def cycles(self, count: int = 10, dimension: int | None = None) -> list[Cycle]:
        """The cycles of the longest bars, of one dimension or of all but 0."""
        text = self._pairs.cycles_json(whole("count", count), whole_or_none("dimension", dimension))
        cycles = []
        for cycle in json.loads(text):
            cells = [list(map(self._vertex, cell)) for cell in cycle["cells"]]
            pair = vars(self._pair(cycle))
            cycles.append(Cycle(**pair, cells=cells, coefficients=cycle["coefficients"]))
        return cycles

    def betti_at(self, value: float) -> list[int]:
        """The Betti numbers of all that has entered with this value."""
        return self._pairs.betti_at(value)

    def bottleneck_distance(self, other: Diagram, dimension: int) -> float:
        """The least distance within which the pairs of one dimension can be matched."""
        return self._pairs.bottleneck_distance(other._pairs, whole("dimension", dimension))

    def write(self, path: AnyPath, cycles: int = 10) -> None:
        """Writes `.csv` for the pairs, `.svg` for a plot, or a mesh of the longest `cycles`."""
        self._pairs.write(output(path), whole("cycles", cycles))

    def view(self) -> Page:
        """The page on which a point of the diagram shows its cycle."""
        return Page(self._pairs.page())

    def _repr_svg_(self) -> str:
        return self._pairs.svg()
