"""NetworkX graphs, SciPy matrices and arrays of edges, as listed edges."""

from __future__ import annotations

import itertools
import sys
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._warnings import warn

WEIGHT = "weight"


def is_networkx(graph: object) -> bool:
    # Nobody holds one without having imported its package.
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(graph, networkx.Graph)


def is_sparse(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def is_directed(graph: Any) -> bool:
    return is_networkx(graph) and bool(graph.is_directed())


def of_edges(
    edges: ArrayLike,
    values: ArrayLike | None,
    vertices: _arrays.PointArray | int | None,
    labels: list[str] | None = None,
) -> _native.Listed:
    array = _arrays.rows("edges", edges)
    if len(array) > 0 and array.shape[1] != 2:
        raise ValueError(
            f"edges must have the shape (m, 2), not {array.shape}; "
            "pass an adjacency matrix as a SciPy sparse array"
        )
    count = _arrays.count_of(vertices) if isinstance(vertices, tuple) else vertices
    ends, needed = _arrays.indices("edges", array, count)
    cells = _native.CellList()
    cells.extend("simplex", 1, ends)
    listed = _native.Listed(needed if vertices is None else vertices, cells, labels)
    if values is not None:
        listed.add_field(_arrays.given_field(WEIGHT, _arrays.reals("values", values), 1))
    return listed


def of_sparse(matrix: Any, directed: bool, points: _arrays.PointArray | None) -> _native.Listed:
    """Each stored entry is an edge from its row to its column, stored zeros too."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, but this has the shape {matrix.shape}")
    size = matrix.shape[0]
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    edges = np.column_stack([entries.row, entries.col]).astype(np.int64)
    values = _arrays.reals("the matrix", entries.data)
    if not directed:
        kept = _one_of_each_pair(edges, values)
        edges = edges[kept]
        values = values[kept]
    return of_edges(edges, values, _vertices(size, points))


def _one_of_each_pair(edges: _arrays.Integers, values: _arrays.Reals) -> Any:
    """Which entries to keep: all but those below the diagonal that have a mirror image."""
    order = np.lexsort((edges[:, 0], edges.max(axis=1), edges.min(axis=1)))
    is_pair = (edges[order[:-1]] == edges[order[1:], ::-1]).all(axis=1)
    upper = order[:-1][is_pair]
    lower = order[1:][is_pair]
    is_symmetric = np.array_equal(values[upper], values[lower], equal_nan=True)
    if not is_symmetric and not np.array_equal(values[upper], -values[lower], equal_nan=True):
        i, j = edges[upper[np.argmax(values[upper] != values[lower])]]
        raise ValueError(
            f"the matrix is not symmetric: the entries ({i}, {j}) and ({j}, {i}) differ; "
            "pass directed=True, or A - A.T for net flows"
        )
    kept = np.ones(len(edges), bool)
    kept[lower] = False
    return kept


def of_networkx(graph: Any, directed: bool, points: _arrays.PointArray | None) -> _native.Listed:
    """Vertex i is `list(graph)[i]`. Attributes that are numbers become fields."""
    numbers = dict(zip(graph, itertools.count()))
    if directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    triples = list(graph.edges(data=True))
    ends = itertools.chain.from_iterable(map(itemgetter(0, 1), triples))
    edges = np.fromiter(map(numbers.__getitem__, ends), np.intp, 2 * len(triples)).reshape(-1, 2)
    listed = of_edges(edges, None, _vertices(len(numbers), points), list(map(str, numbers)))
    left_out = _add_attributes(listed, list(map(itemgetter(2), triples)), 1)
    left_out += _add_attributes(listed, list(graph.nodes.values()), 0)
    if left_out:
        warn(f"these attributes are not numbers, and are left out: {', '.join(left_out)}")
    return listed


def _add_attributes(listed: _native.Listed, items: list[Any], dimension: int) -> list[str]:
    """Gives the names of those that it cannot add. A missing value is NaN."""
    names = dict.fromkeys(itertools.chain.from_iterable(items))
    left_out = []
    for name in sorted(names, key=lambda name: name != WEIGHT):
        try:
            given = list(map(methodcaller("get", name, np.nan), items))
            values = _arrays.numeric(str(name), given).astype(np.float64)
            listed.add_field(_arrays.given_field(str(name), values, dimension))
        except ValueError:
            left_out.append(repr(name))
    return left_out


def _vertices(count: int, points: _arrays.PointArray | None) -> _arrays.PointArray | int:
    if points is not None and _arrays.count_of(points) != count:
        raise ValueError(f"there are {_arrays.count_of(points)} points for {count} vertices")
    return count if points is None else points
