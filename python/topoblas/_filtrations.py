"""Point clouds and images that are arrays, for which no complex is built."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native, _options, _voxels
from ._diagram import Diagram, point
from ._results import Report

__all__ = ["image_persistence", "image_report", "rips_persistence"]


def rips_persistence(
    points: ArrayLike,
    max_dimension: int = 1,
    *,
    max_value: float | None = None,
    modulo: int = 2,
    distance_matrix: bool = False,
    max_cells: int | None = None,
) -> Diagram:
    """The Vietoris-Rips persistence of an (n, k) array of points, in double precision.

    An edge enters at its length, if that is at most `max_value`. With `distance_matrix`, the array
    is a symmetric (n, n) matrix of distances. For a sparse one, use `persistence`.

    >>> diagram = topoblas.rips_persistence([[0, 0], [3, 0], [3, 4], [0, 4]])
    >>> diagram[0].tolist()
    [[0.0, 3.0], [0.0, 3.0], [0.0, 4.0], [0.0, inf]]
    >>> diagram[1].tolist()
    [[4.0, 5.0]]
    """
    thresholds = _options.thresholds(max_dimension, max_value, modulo, False, max_cells)
    if not distance_matrix:
        return Diagram(_native.Pairs.of_points(_arrays.point_array(points), thresholds), False, int)
    matrix = _arrays.rows("the distances", points)
    if len(matrix) > 0 and matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a matrix of distances is square, but this has the shape {matrix.shape}")
    pairs = _native.Pairs.of_distances(len(matrix), _arrays.flat(matrix, np.float64), thresholds)
    return Diagram(pairs, False, int)


def image_persistence(
    image: ArrayLike,
    max_dimension: int | None = None,
    *,
    max_value: float | None = None,
    modulo: int = 2,
    superlevel: bool = False,
    spacing: float | Sequence[float] = 1.0,
) -> Diagram:
    """The persistence of a 2D or 3D array, whose voxels are top cells with their values.

    >>> topoblas.image_persistence([[1, 1, 1], [1, 7, 1], [1, 1, 1]])[1].tolist()
    [[1.0, 7.0]]
    """
    thresholds = _options.thresholds(max_dimension, max_value, modulo, superlevel, None)
    voxels = _voxels.voxels(_voxels.image_array(image), spacing)
    return Diagram(voxels.persistence(thresholds), superlevel, point)


def image_report(
    image: ArrayLike,
    *,
    threshold: float | None = None,
    range: tuple[float, float] | None = None,
    label: int | Sequence[int] | None = None,
    spacing: float | Sequence[float] = 1.0,
) -> Report:
    """The counts, Betti numbers, volume and area of the solid that `Complex.from_image` builds.

    >>> hollow = np.ones((3, 3, 3), bool)
    >>> hollow[1, 1, 1] = False
    >>> report = topoblas.image_report(hollow)
    >>> report["betti"], report["volume"]
    ([1, 0, 1, 0], 26.0)
    """
    array = _voxels.image_array(image)
    selection = _voxels.selection(array, threshold, range, label)
    return Report._of(_voxels.voxels(array, spacing).report(selection))
