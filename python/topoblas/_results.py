"""What the calls give back."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Integers, Reals, whole
from ._options import AnyPath, output

if TYPE_CHECKING:
    from ._complex import Complex

__all__ = [
    "Field",
    "Generator",
    "Hodge",
    "Homology",
    "Region",
    "Report",
    "Solution",
    "Spectrum",
    "Timing",
]

Kind = Literal["plain", "label", "cochain"]


class Report(dict[str, Any]):
    """The keys of `topoblas info --json`. It prints as that command does without `--json`."""

    text: str

    @classmethod
    def _of(cls, texts: tuple[str, str]) -> Report:
        report = cls(json.loads(texts[0]))
        report.text = texts[1].rstrip("\n")
        return report

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Field:
    """Named values on the cells of one dimension."""

    name: str
    dimension: int
    values: NDArray[Any]
    """A number, or a row of them, for each cell; or for each of `cells` or `corners`."""
    kind: Kind
    cells: Integers | None
    """The cells that have a value, unless all do."""
    corners: Integers | None
    """For values at corners, such as those of a texture: the cell and the vertex of each."""


@dataclass(frozen=True, eq=False)
class Region:
    """The cells of one dimension that share a label in one array of a file."""

    array: str
    dimension: int
    id: int
    name: str | None
    cells: Integers


@dataclass(frozen=True, eq=False)
class Generator:
    """A cycle that generates one summand of a homology group."""

    dimension: int
    order: int | None
    """The least multiple of it that bounds, if it generates torsion."""
    cells: Integers
    coefficients: Integers
    vertices: Integers
    """Those of a simple loop are in its order."""
    labels: list[str] | None
    """What the file or the graph calls those vertices."""


@dataclass(frozen=True)
class Homology:
    """The homology groups. Over the integers, H_p = Z^betti[p] + Z/t for each t in torsion[p]."""

    betti: list[int]
    torsion: list[list[int]]
    groups: list[str]
    """Each group in writing, such as `Z^2 + Z/2`."""
    generators: list[Generator] = field(repr=False, compare=False)
    """By ascending dimension, if they were asked for."""


@dataclass(frozen=True, eq=False)
class Hodge:
    """The orthogonal parts of a p-form, which add up to it. Each has a value for each p-cell."""

    complex: Complex
    """The complex, whose `cells(p)` are in the order and the directions of the values."""
    gradient: Reals = field(repr=False)
    curl: Reals = field(repr=False)
    harmonic: Reals = field(repr=False)
    potential: Reals = field(repr=False)
    """On the (p - 1)-cells: what the gradient part comes from. For a graph it is the ranking."""
    curl_potential: Reals = field(repr=False)
    """On the (p + 1)-cells."""
    energy: dict[str, float]
    """The squared norms `gradient`, `curl` and `harmonic`."""
    solver: dict[str, dict[str, float]] = field(repr=False)
    """The `iterations` and the `residual` of the solves for `gradient` and `curl`."""
    _parts: _native.Parts | None = field(repr=False)

    def ranking(self, count: int = 10) -> list[tuple[str, float]]:
        """The label and the potential of the highest vertices. Flow runs from low to high."""
        return self._found().ranking(whole("count", count))

    def write(self, path: AnyPath) -> None:
        """Writes the parts as fields of a mesh, or as a `.csv` by the labels of the vertices."""
        self._found().write(output(path))

    def _found(self) -> _native.Parts:
        if self._parts is None:
            raise ValueError("a decomposition that was pickled keeps only its arrays")
        return self._parts

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_parts": None}


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The smallest eigenvalues of a Hodge Laplacian."""

    eigenvalues: Reals
    """Ascending, with every copy of a repeated one, and as many exact zeros as the Betti number."""
    eigenvectors: NDArray[np.float64] | None = field(repr=False)
    """A column for each, if they were asked for. They are orthonormal under the star."""
    iterations: int
    residual: float


@dataclass(frozen=True, eq=False)
class Solution:
    """The answer of a linear solve, and how good it is."""

    values: Reals
    iterations: int
    residual: float


@dataclass(frozen=True)
class Timing:
    """The seconds that one operation takes on each backend."""

    name: str
    graphblas: float
    native: float
    agree: bool
