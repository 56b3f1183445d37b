"""The meshes of meshio and trimesh, as models. Neither package is imported."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _native
from ._warnings import warn

# The shape, the dimension and the order of the corners of each of meshio's straight cells.
_SHAPES: dict[str, tuple[str, int, list[int]]] = {
    "vertex": ("simplex", 0, [0]),
    "line": ("simplex", 1, [0, 1]),
    "triangle": ("simplex", 2, [0, 1, 2]),
    "tetra": ("simplex", 3, [0, 1, 2, 3]),
    "quad": ("cuboid", 2, [0, 1, 3, 2]),
    "hexahedron": ("cuboid", 3, [0, 1, 3, 2, 4, 5, 7, 6]),
    "wedge": ("prism", 3, [0, 1, 2, 3, 4, 5]),
    "pyramid": ("pyramid", 3, [0, 1, 2, 3, 4]),
}


def _is_of(mesh: object, package: str, name: str) -> bool:
    module = sys.modules.get(package)
    return module is not None and isinstance(mesh, getattr(module, name))


def is_mesh(mesh: object) -> bool:
    return _is_of(mesh, "meshio", "Mesh") or _is_of(mesh, "trimesh", "Trimesh")


def model_of(mesh: Any) -> _native.Model:
    if _is_of(mesh, "trimesh", "Trimesh"):
        return _of_trimesh(mesh)
    if not _is_of(mesh, "meshio", "Mesh"):
        raise TypeError(f"expected a meshio.Mesh or a trimesh.Trimesh, not {type(mesh).__name__}")
    if all(block.type in _SHAPES or block.type == "polygon" for block in mesh.cells):
        return _of_meshio(mesh)
    return _through_file(mesh)


def _of_trimesh(mesh: Any) -> _native.Model:
    on_vertices = dict(mesh.vertex_attributes)
    on_faces = dict(mesh.face_attributes)
    if mesh.visual.kind == "vertex":
        on_vertices["colour"] = mesh.visual.vertex_colors
    elif mesh.visual.kind == "face":
        on_faces["colour"] = mesh.visual.face_colors
    elif mesh.visual.kind == "texture" and mesh.visual.uv is not None:
        on_vertices["uv"] = mesh.visual.uv
    cells = _native.CellList()
    cells.extend("simplex", 2, _arrays.indices("faces", mesh.faces, len(mesh.vertices))[0])
    return _build(mesh.vertices, cells, on_vertices, on_faces)


def _of_meshio(mesh: Any) -> _native.Model:
    count = len(mesh.points)
    cells = _native.CellList()
    for block in mesh.cells:
        if block.type == "polygon":
            cells.extend_polygons(*_arrays.ragged(block.type, block.data, count)[:2])
        elif len(block) > 0:
            shape, dimension, order = _SHAPES[block.type]
            corners = _arrays.rows(block.type, block.data)
            if corners.shape[1] != len(order):
                raise ValueError(f"a {block.type} has {len(order)} corners, not {corners.shape[1]}")
            corners = corners if order == sorted(order) else corners[:, order]
            cells.extend(shape, dimension, _arrays.indices(block.type, corners, count)[0])
    on_points, on_blocks = _data_of(mesh)
    on_cells = {name: np.concatenate(blocks) for name, blocks in on_blocks.items() if blocks}
    return _build(mesh.points, cells, on_points, on_cells)


def _data_of(mesh: Any) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """The arrays on points and on blocks of cells. A set is 1 on its members, and 0 elsewhere."""
    on_points = dict(mesh.point_data)
    on_blocks = dict(mesh.cell_data)
    for name, members in mesh.point_sets.items():
        on_points.setdefault(name, _indicator(len(mesh.points), members))
    for name, blocks in mesh.cell_sets.items():
        # Gmsh's own entry lists entities, and no cells.
        if name != "gmsh:bounding_entities":
            sizes = map(len, mesh.cells)
            on_blocks.setdefault(name, list(map(_indicator, sizes, blocks)))
    return on_points, on_blocks


def _indicator(count: int, members: Any) -> NDArray[np.uint8]:
    values = np.zeros(count, np.uint8)
    if members is not None:
        values[_arrays.indices("a set", members, count)[0]] = 1
    return values


def _through_file(mesh: Any) -> _native.Model:
    """Curved cells and polyhedra, which the reader of VTU knows all about."""
    on_points, on_blocks = _data_of(mesh)
    points = _arrays.rows("points", mesh.points)
    padded = np.pad(points, [(0, 0), (0, max(0, 3 - points.shape[1]))])
    copy = type(mesh)(padded, mesh.cells, point_data=on_points, cell_data=on_blocks)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "mesh.vtu")
        try:
            copy.write(path)
        except KeyError as error:
            raise ValueError(f"cells of the type {error} are not supported") from None
        return _native.Request.of_paths([path], []).load()


def _build(
    points: Any,
    cells: _native.CellList,
    on_points: Mapping[str, Any],
    on_cells: Mapping[str, Any],
) -> _native.Model:
    listed = _native.Listed(_arrays.point_array(points), cells, None)
    for dimension, arrays in enumerate([on_points, on_cells]):
        for name, values in arrays.items():
            if np.asarray(values).dtype.kind in "biuf":
                listed.add_field(_arrays.given_field(str(name), values, dimension))
            else:
                warn(f"the array {name!r} does not hold numbers, and is left out")
    return listed.build(False)
