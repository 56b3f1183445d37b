"""The questions that a complex and a file both answer: a request in, a result out."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import whole, whole_or_none
from ._diagram import Diagram
from ._options import listed
from ._results import Generator, Hodge, Homology, Spectrum

if TYPE_CHECKING:
    from ._complex import Complex

VertexValues = float | Literal["first-edge"] | ArrayLike
Labels = str | int | Sequence[str | int]


def homology(
    request: _native.Request,
    modulo: int | None,
    max_dimension: int | None,
    generators: bool | int | Sequence[int],
    relative_to_boundary: bool,
    relative_to: Labels,
) -> Homology:
    if isinstance(generators, (bool, np.bool_)):
        dimensions: list[int] | None = [] if generators else None
    else:
        dimensions = [whole("generators", p) for p in listed(generators)] or None
    query = {
        "modulo": whole_or_none("modulo", modulo),
        "max_dimension": whole_or_none("max_dimension", max_dimension),
        "generators": dimensions,
        "relative_to_boundary": relative_to_boundary,
        "relative_to_regions": list(map(str, listed(relative_to))),
    }
    text, groups, cycles, labels = request.homology(query)
    report = json.loads(text)
    found = []
    for dimension, order, cells, coefficients, vertices in cycles:
        names = None if labels is None else list(map(labels.__getitem__, vertices))
        multiple = None if order is None else int(order)
        found.append(Generator(dimension, multiple, cells, coefficients, vertices, names))
    torsion = [list(map(int, factors)) for factors in report["torsion"]]
    return Homology(report["betti"], torsion, groups, found)


def persistence(
    request: _native.Request,
    thresholds: dict[str, Any],
    field: str | None,
    vertex_values: VertexValues | None,
    vertex: Callable[[str], Any],
) -> Diagram:
    given: Any = vertex_values
    if given is not None and not isinstance(given, str):
        given = float(given) if np.ndim(given) == 0 else _arrays.reals("vertex_values", given)
    return Diagram(request.persistence(thresholds, field, given), thresholds["superlevel"], vertex)


def hodge(parts: _native.Parts, complex: Complex) -> Hodge:
    report = json.loads(parts.json())
    gradient, curl, harmonic, potential, curl_potential = parts.arrays()
    energy = report["energy"]
    solver = report["solver"]
    return Hodge(
        complex, gradient, curl, harmonic, potential, curl_potential, energy, solver, parts
    )


def spectrum(
    request: _native.Request, dimension: int, count: int, vectors: bool, solver: dict[str, Any]
) -> Spectrum:
    modes = request.spectrum(whole("dimension", dimension), whole("count", count), vectors, solver)
    report = json.loads(modes.json())
    eigenvalues = np.array(report["eigenvalues"], np.float64)
    eigenvectors = columns(modes.eigenforms(), 0) if vectors else None
    convergence = report["solver"]
    return Spectrum(eigenvalues, eigenvectors, convergence["iterations"], convergence["residual"])


def columns(forms: list[_arrays.Reals], cells: int) -> _arrays.Reals:
    return np.column_stack(forms) if forms else np.empty((cells, 0))
