"""Times one peer on one input. Usage: drivers.py DRIVER RUNS FILE...

A driver loads its input, does the job inside `with clock:`, and returns what it found. The last
line printed is JSON: the least time and those facts, or the module that is missing.
"""

import gc
import importlib
import json
import os
import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Facts = dict[str, Any]
STL_RECORD = np.dtype([("normal", "<3f4"), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
EPSILON = 1e-5
THRESHOLD = 128


class Clock:
    """Keeps the time of each `with` block."""

    def __init__(self) -> None:
        self.times: list[float] = []

    def __enter__(self) -> None:
        self.start = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.times.append(time.perf_counter() - self.start)


def read_vtk(path: Path) -> tuple[Array, Array]:
    with path.open("rb") as file:

        def section(keyword: bytes, width: int, kind: str) -> Array:
            heading = next(line for line in file if line.startswith(keyword))
            size = int(heading.split()[1]) * width * np.dtype(kind).itemsize
            return np.frombuffer(file.read(size), kind).reshape(-1, width)

        points = section(b"POINTS", 3, ">f8").astype(float)
        return points, section(b"CELLS", 5, ">i4")[:, 1:].astype(np.int64)


def read_characteristic(path: Path) -> list[Any]:
    """The matrices M1, M2 and M3 of a LAR JSON file of simplices."""
    from scipy import sparse

    text, matrices = path.read_text(), []
    for size, name in enumerate(["EV", "FV", "CV"], start=2):
        start = text.index("[", text.index(f'"{name}"'))
        numbers = re.sub(r"[][]", "", text[start : text.index("]]", start)])
        vertices = np.fromstring(numbers, np.int64, sep=",")
        offsets = np.arange(0, len(vertices) + 1, size)
        matrices.append(sparse.csr_array((np.ones_like(vertices, np.int32), vertices, offsets)))
    return matrices


def read_corners(path: Path) -> Array:
    return np.fromfile(path, STL_RECORD, offset=84)["corners"].astype(float).reshape(-1, 3)


def read_solid(path: Path) -> Array:
    """The kept voxels, with a margin so that the surface closes."""
    return np.pad(np.load(path) >= THRESHOLD, 1)


def read_off(path: Path) -> tuple[Array, Array]:
    words = path.read_text().split()
    end = 4 + 3 * int(words[1])
    points = np.array(words[4:end], float).reshape(-1, 3)
    return points, np.array(words[end:], np.int64).reshape(-1, 4)[:, 1:].copy()


def cells_numpy(clock: Clock, path: Path) -> Facts:
    """Numbers the faces, then the edges, with the facets of each cell, by sorting packed keys."""
    points, tetrahedra = read_vtk(path)
    with clock:
        levels = [np.sort(tetrahedra, axis=1)]
        while (corners := levels[-1].shape[1] - 1) > 1:
            subsets = combinations(range(corners + 1), corners)
            sides = np.vstack([levels[-1][:, subset] for subset in subsets])
            keys = np.ravel_multi_index(sides.T, [len(points)] * corners)
            distinct = np.unique(keys, return_index=True, return_inverse=True)[1]
            levels.append(sides[distinct])
    return {"cells": [len(level) for level in [points, *reversed(levels)]]}


def simplex_tree(simplices: Array) -> Any:
    from gudhi import SimplexTree

    tree = SimplexTree()
    tree.insert_batch(simplices.T, np.zeros(len(simplices)))
    return tree


def cells_gudhi(clock: Clock, path: Path) -> Facts:
    _, tetrahedra = read_vtk(path)
    simplex_tree(tetrahedra[:1])  # The import is not timed.
    with clock:
        tree = simplex_tree(tetrahedra)
    return {"total": tree.num_simplices()}


def cells_dolfinx(clock: Clock, path: Path) -> Facts:
    """Only the entities are timed, since making the mesh also reorders it."""
    import ufl
    from dolfinx.mesh import create_mesh
    from mpi4py import MPI

    points, tetrahedra = read_vtk(path)
    if hasattr(ufl, "VectorElement"):
        domain = ufl.Mesh(ufl.VectorElement("Lagrange", "tetrahedron", 1))
        mesh = create_mesh(MPI.COMM_SELF, tetrahedra, points, domain)
    else:
        from basix.ufl import element

        domain = ufl.Mesh(element("Lagrange", "tetrahedron", 1, shape=(3,)))
        mesh = create_mesh(MPI.COMM_SELF, cells=tetrahedra, x=points, e=domain)
    with clock:
        for dimension in (1, 2):
            mesh.topology.create_entities(dimension)
        mesh.topology.create_connectivity(2, 1)
    return {"cells": [mesh.topology.index_map(p).size_local for p in range(4)]}


def cells_petsc(clock: Clock, path: Path) -> Facts:
    from petsc4py import PETSc

    points, tetrahedra = read_vtk(path)
    tetrahedra = tetrahedra.astype(PETSc.IntType)
    with clock:
        plex = PETSc.DMPlex().createFromCellList(3, tetrahedra, points, interpolate=True)
    return {"cells": [plex.getStratumSize("depth", p) for p in range(4)]}


def cells_floor(clock: Clock, path: Path) -> Facts:
    """No peer: fills fresh memory of the size of the three boundary matrices, on every core."""
    points, tetrahedra = read_vtk(path)
    vertices, solids = len(points), len(tetrahedra)
    faces = 2 * solids + 6 * (round(vertices ** (1 / 3)) - 1) ** 2
    counts = [vertices + faces - solids - 1, faces, solids]
    # An offset for each cell, and an index and a sign for each entry.
    lengths = [n for size, k in enumerate(counts, 2) for n in (8 * k + 8, 8 * size * k, size * k)]
    threads = os.cpu_count() or 1
    with ThreadPoolExecutor(threads) as pool, clock:
        arrays = [np.empty(length, np.uint8) for length in lengths]
        parts = [part for array in arrays for part in np.array_split(array, threads)]
        list(pool.map(lambda part: part.fill(1), parts))
    return {"cells": [vertices, *counts]}


def formula_scipy(clock: Clock, path: Path) -> Facts:
    """The papers' formula: a facet belongs to a cell that has all its vertices."""
    matrices = read_characteristic(path)
    with clock:
        pairs = enumerate(pairwise(matrices), start=2)
        entries = [(lower @ upper.T == size).nnz for size, (lower, upper) in pairs]
    return {"incidences": entries}


def formula_graphblas(clock: Clock, path: Path) -> Facts:
    import graphblas

    matrices = [graphblas.io.from_scipy_sparse(matrix) for matrix in read_characteristic(path)]
    count, entries = graphblas.semiring.plus_pair["INT32"], []
    with clock:
        for size, (lower, upper) in enumerate(pairwise(matrices), start=2):
            entries.append(lower.mxm(upper.T, count).new().select("==", size).new().nvals)
    return {"incidences": entries}


def threaded_vtk() -> Any:
    import vtk

    vtk.vtkSMPTools.SetBackend("STDThread")
    return vtk


def weld_vtk(clock: Clock, path: Path) -> Facts:
    from vtk.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray

    vtk, corners = threaded_vtk(), read_corners(path)
    soup = vtk.vtkPolyData()
    soup.SetPoints(vtk.vtkPoints())
    soup.GetPoints().SetData(numpy_to_vtk(corners, deep=True))
    soup.SetPolys(vtk.vtkCellArray())
    soup.GetPolys().SetData(3, numpy_to_vtkIdTypeArray(np.arange(len(corners)), deep=True))
    welder = vtk.vtkStaticCleanPolyData()
    welder.SetToleranceIsAbsolute(True)
    welder.SetAbsoluteTolerance(EPSILON)
    welder.SetInputData(soup)
    with clock:
        welder.Update()
    return {"vertices": welder.GetOutput().GetNumberOfPoints()}


def weld_scipy(clock: Clock, path: Path) -> Facts:
    from scipy import sparse, spatial
    from scipy.sparse import csgraph

    corners = read_corners(path)
    with clock:
        tree = spatial.KDTree(corners, leafsize=16, balanced_tree=False)
        i, j = tree.query_pairs(EPSILON, output_type="ndarray").T
        near = sparse.coo_array((np.ones_like(i, bool), (i, j)), shape=(tree.n, tree.n))
        classes = csgraph.connected_components(near, directed=False, return_labels=False)
    return {"vertices": classes}


def weld_libigl(clock: Clock, path: Path) -> Facts:
    import igl

    corners = read_corners(path)
    with clock:
        points, *_ = igl.remove_duplicate_vertices(corners, EPSILON)
    return {"vertices": len(points)}


def weld_trimesh(clock: Clock, path: Path) -> Facts:
    from trimesh import Trimesh

    corners = read_corners(path)
    soup = Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)
    with clock:
        soup.merge_vertices(digits_vertex=round(-np.log10(EPSILON)))
    return {"vertices": len(soup.vertices)}


def homology_gudhi(clock: Clock, path: Path) -> Facts:
    _, tetrahedra = read_vtk(path)
    simplex_tree(tetrahedra[:1])  # The import is not timed.
    with clock:
        tree = simplex_tree(tetrahedra)
        tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=True)
        betti = tree.betti_numbers()
    return {"total": tree.num_simplices(), "betti_z2": [*betti, 0, 0, 0][:4]}


def cliques_gudhi(clock: Clock, path: Path) -> Facts:
    edges = np.fromfile(path, np.int64, sep=" ").reshape(-1, 2)
    simplex_tree(edges[:1])  # The import is not timed.
    with clock:
        tree = simplex_tree(edges)
        tree.expansion(2)
    return {"total": tree.num_simplices()}


def surface_vtk(clock: Clock, path: Path) -> Facts:
    from vtk.util.numpy_support import numpy_to_vtk

    vtk, solid = threaded_vtk(), read_solid(path).view(np.uint8)
    volume = vtk.vtkImageData()
    volume.SetDimensions(*reversed(solid.shape))
    volume.GetPointData().SetScalars(numpy_to_vtk(solid.ravel()))
    extractor = vtk.vtkSurfaceNets3D()
    extractor.SetSmoothing(False)
    extractor.SetOutputMeshTypeToQuads()
    extractor.SetLabel(0, 1)
    extractor.SetInputData(volume)
    with clock:
        extractor.Update()
    return {"boundary_facets": extractor.GetOutput().GetNumberOfCells()}


def betti_skimage(clock: Clock, path: Path) -> Facts:
    """Pieces by 26 neighbours, cavities by 6, and tunnels from the Euler characteristic."""
    from scipy.ndimage import generate_binary_structure, label
    from skimage.measure import euler_number

    solid = read_solid(path)
    with clock:
        pieces = label(solid, generate_binary_structure(3, 3))[1]
        cavities = label(np.logical_not(solid))[1] - 1
        euler = int(euler_number(solid, connectivity=3))
    return {"betti": [pieces, pieces + cavities - euler, cavities, 0]}


def union_cgal(clock: Clock, *paths: Path) -> Facts:
    from igl.copyleft.cgal import mesh_boolean

    first, second = map(read_off, paths)
    with clock:
        points, triangles, *_ = mesh_boolean(*first, *second, "union")
    a, b, c = points[triangles.T]
    return {"volume": float(np.sum(a * np.cross(b, c))) / 6}


def union_manifold(clock: Clock, *paths: Path) -> Facts:
    from manifold3d import Manifold, Mesh64, OpType

    meshes = [(points, faces.astype(np.uint64)) for points, faces in map(read_off, paths)]
    with clock:
        solids = [Manifold(Mesh64(*mesh)) for mesh in meshes]
        # The union is lazy until something is asked of it.
        volume = Manifold.batch_boolean(solids, OpType.Add).volume()
    return {"volume": volume}


def main(driver: Callable[..., Facts], runs: int, paths: list[Path]) -> Facts:
    clock, facts = Clock(), {}
    try:
        for _ in range(runs):
            facts = driver(clock, *paths)
            gc.collect()
    except ImportError as error:
        return {"missing": error.name or str(error)}
    return {"seconds": min(clock.times), "facts": facts}


if __name__ == "__main__":
    module, _, function = sys.argv[1].rpartition(".")
    chosen = getattr(importlib.import_module(module or "__main__"), function)
    outcome = main(chosen, int(sys.argv[2]), [Path(name) for name in sys.argv[3:]])
    print(json.dumps(outcome, default=int))
