"""The ways from arrays to a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _graphs, _native


def _points(points: ArrayLike | None) -> _arrays.PointArray | None:
    return None if points is None else _arrays.point_array(points)


def of_simplices(cells: ArrayLike, points: ArrayLike | None) -> _native.Model:
    given = _points(points)
    array = _arrays.rows("cells", cells)
    corners, needed = _arrays.indices("cells", array, _arrays.count_of(given))
    listed = _native.CellList()
    listed.extend("simplex", array.shape[1] - 1, corners)
    return _native.Listed(given or needed, listed, None).build(False)


def of_polygons(faces: Iterable[Any], points: ArrayLike | None) -> _native.Model:
    given = _points(points)
    corners, offsets, needed = _arrays.ragged("faces", faces, _arrays.count_of(given))
    listed = _native.CellList()
    listed.extend_polygons(corners, offsets)
    return _native.Listed(given or needed, listed, None).build(False)


def of_lists(lists: Mapping[int, Iterable[Any]], points: ArrayLike | None) -> _native.Model:
    given = _points(points)
    flat = []
    vertices = 0
    for p, cells in lists.items():
        items, offsets, needed = _arrays.ragged(f"lists[{p}]", cells, _arrays.count_of(given))
        flat.append((_arrays.whole("a dimension", p), items, offsets))
        vertices = max(vertices, needed)
    return _native.Model.from_lists(given or vertices, flat)


def of_boundaries(boundaries: Sequence[Any], points: ArrayLike | None) -> _native.Model:
    from scipy.sparse import coo_array

    matrices = []
    for p, boundary in enumerate(boundaries, 1):
        matrix = coo_array(boundary, copy=True)
        if len(matrix.shape) != 2:
            raise ValueError(f"boundary {p} is no matrix: it has the shape {matrix.shape}")
        matrix.sum_duplicates()
        values = _arrays.numeric(f"boundary {p}", matrix.data)
        is_wrong = ~np.isin(values, [-1, 0, 1])
        if is_wrong.any():
            k = is_wrong.argmax()
            place = f"row {matrix.row[k]}, column {matrix.col[k]}"
            raise ValueError(f"boundary {p} has {values[k]} in {place}; an entry is 1 or -1")
        cells = _arrays.flat(matrix.col, np.uintp)
        facets = _arrays.flat(matrix.row, np.uintp)
        shape = (matrix.shape[1], matrix.shape[0])
        matrices.append((shape, cells, facets, _arrays.flat(values, np.int8)))
    count = matrices[0][0][1] if matrices else 0
    return _native.Model.from_coboundaries(_points(points) or count, matrices)


def of_graph(
    graph: Any, values: ArrayLike | None, points: ArrayLike | None, directed: bool
) -> _native.Listed:
    given = _points(points)
    if not _graphs.is_networkx(graph) and not _graphs.is_sparse(graph):
        return _graphs.of_edges(graph, values, given)
    if values is not None:
        raise ValueError("values go with an array of edges; this graph has its own")
    if _graphs.is_networkx(graph):
        return _graphs.of_networkx(graph, directed, given)
    return _graphs.of_sparse(graph, directed, given)
