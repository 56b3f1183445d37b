"""The peers find the same fields and curved cells in what topoblas writes as in what it read.

Usage: readback_fields.py PROGRAM FOLDER. With TOPOBLAS_SHARED, the files of its corpus are tried too.
"""

import contextlib
import io
import math
import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote
from xml.sax.saxutils import escape

import meshio
import networkx
import numpy as np
import scipy.io
import trimesh
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

PROGRAM = sys.argv[1]
FOLDER = Path(sys.argv[2])
VTK_FORMS = [(suffix, encoding) for suffix in (".vtu", ".vtk") for encoding in ("--ascii", "--binary")]
MARKUP = "<b>&amp;"
TYPES = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]
# Each second-order type of VTK, with its number of nodes.
QUADRATIC = [(21, 3), (22, 6), (23, 8), (24, 10), (25, 20), (26, 15), (27, 13), (28, 9), (29, 27), (32, 18)]
VTK_ONLY = [(30, 6), (31, 12), (33, 24), (34, 7), (37, 19)]
LAGRANGE = [(68, 3), (69, 6), (69, 7), (70, 9), (71, 10), (71, 15), (72, 27), (73, 18), (73, 21)]
BEZIER = [(code + 7, nodes) for code, nodes in LAGRANGE]

# The values of each array, by the place of their point or the corners of their cell.
Values = dict[tuple[str, str], dict[tuple, list]]


def topoblas(command: str, source: Path, name: str, *options: str) -> Path:
    subprocess.run([PROGRAM, command, source, "-o", FOLDER / name, *options], stdout=subprocess.PIPE, check=True)
    return FOLDER / name


def read(path: Path) -> vtk.vtkPointSet:
    """Any complaint of VTK is a failure."""
    complaints = vtk.vtkStringOutputWindow()
    vtk.vtkOutputWindow.SetInstance(complaints)
    if path.suffix == ".vtk":
        reader = vtk.vtkDataSetReader()
        for kind in ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields"):
            getattr(reader, f"ReadAll{kind}On")()
    else:
        reader = vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints.GetOutput(), f"{path}: {complaints.GetOutput()}"
    return reader.GetOutput()


def write(grid: vtk.vtkUnstructuredGrid, name: str) -> Path:
    writer = vtk.vtkXMLUnstructuredGridWriter() if name.endswith(".vtu") else vtk.vtkUnstructuredGridWriter()
    if name.endswith(".vtk"):
        writer.SetFileTypeToBinary()
    writer.SetFileName(str(FOLDER / name))
    writer.SetInputData(grid)
    writer.Write()
    if name.endswith(".vtu"):
        # VTK's writer escapes no name.
        path = FOLDER / name
        path.write_bytes(path.read_bytes().replace(MARKUP.encode(), escape(MARKUP).encode()))
    return FOLDER / name


def nodes_of(grid: vtk.vtkPointSet, cell: int) -> list[int]:
    ids = grid.GetCell(cell).GetPointIds()
    return [ids.GetId(k) for k in range(ids.GetNumberOfIds())]


def by_place(places: list[tuple], array: np.ndarray) -> dict[tuple, list]:
    """NaN becomes a word, which equals itself."""
    rows = array.reshape(len(places), -1).tolist()
    return {place: ["NaN" if math.isnan(x) else x for x in row] for place, row in zip(places, rows, strict=True)}


def values_by_vtk(path: Path) -> Values:
    grid = read(path)
    points = [grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())]
    cells = [tuple(sorted({points[i] for i in nodes_of(grid, c)})) for c in range(grid.GetNumberOfCells())]
    found: Values = {}
    for site, data, places in (("point", grid.GetPointData(), points), ("cell", grid.GetCellData(), cells)):
        for array in filter(None, map(data.GetArray, range(data.GetNumberOfArrays()))):
            numbers = vtk_to_numpy(array)
            found[site, array.GetName()] = by_place(places, numbers)
            found[f"type of {site}", array.GetName()] = {(): [numbers.dtype.name]}
    return found


def values_by_meshio(path: Path) -> Values:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        mesh = meshio.read(path, "gmsh" if path.suffix == ".msh" else None)
    points = [tuple(point) for point in mesh.points.tolist()]
    cells = [tuple(sorted({points[i] for i in cell})) for block in mesh.cells for cell in block.data]
    found = {("point", unquote(name)): by_place(points, array) for name, array in mesh.point_data.items()}
    for name, blocks in mesh.cell_data.items():
        if not name.startswith("gmsh:"):
            found["cell", unquote(name)] = by_place(cells, np.concatenate(blocks))
    return {key: values for key, values in found.items() if not key[1].startswith("gmsh:")}


def without_types(values: Values) -> Values:
    return {key: own for key, own in values.items() if "type" not in key[0]}


def assert_kept(before: Values, after: Values, path: Path) -> None:
    for key, values in before.items():
        assert key in after, f"{path} lacks {key}, and has {list(after)}"
        assert values == after[key], f"{path}: {key} differs"


def add(data: vtk.vtkDataSetAttributes, name: str, values: np.ndarray) -> None:
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)


def grid_of(points: np.ndarray, cells: list[tuple[int, list[int]]]) -> vtk.vtkUnstructuredGrid:
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(np.ascontiguousarray(points, dtype=float), deep=True))
    for code, nodes in cells:
        grid.InsertNextCell(code, len(nodes), nodes)
    return grid


def typed_fields() -> None:
    """Every type of number, at its limits, under names with markup."""
    random = np.random.default_rng(1)
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])
    grid = grid_of(points, [(5, [0, 1, 2]), (10, [0, 1, 2, 3]), (3, [0, 4]), (10, [1, 2, 3, 4])])
    for data, count in ((grid.GetPointData(), 5), (grid.GetCellData(), 4)):
        for kind in TYPES:
            for components in (1, 3):
                limits = np.iinfo(kind) if "int" in kind else np.finfo(kind)
                values = (100 * random.random((count, components))).astype(kind)
                values[:2, 0] = limits.min, limits.max
                add(data, f"{kind} {MARKUP} 100% é {components}", values)
        add(data, "gaps", np.array([np.nan, np.inf, 1e-300, 0.1, -0.0][:count]))
    for source in (write(grid, "typed.vtu"), write(grid, "typed.vtk")):
        expected = values_by_vtk(source)
        assert len(expected) == 2 * 2 * 21
        for suffix, encoding in VTK_FORMS:
            out = topoblas("convert", source, f"out{suffix}", encoding)
            assert_kept(expected, values_by_vtk(out), out)
            if suffix == ".vtu":
                assert_kept(without_types(expected), values_by_meshio(out), out)
        out = topoblas("convert", topoblas("convert", source, "out.json"), "out.vtu")
        assert_kept(expected, values_by_vtk(out), out)

    # meshio reads no legacy file of version 4.2 with numbers that need 64 bits.
    for data, count in ((grid.GetPointData(), 5), (grid.GetCellData(), 4)):
        for name in [key[1] for key in expected if "int64" in key[1]]:
            data.RemoveArray(name)
        add(data, "small", np.arange(count, dtype="int64"))
    source = write(grid, "narrow.vtk")
    for encoding in ("--ascii", "--binary"):
        out = topoblas("convert", source, "out.vtk", encoding)
        assert_kept(without_types(values_by_vtk(source)), values_by_meshio(out), out)


def gmsh_fields() -> None:
    random = np.random.default_rng(2)
    cells = [("triangle", [[0, 1, 2]]), ("tetra", [[0, 1, 2, 3], [1, 2, 3, 4]])]
    point_data = {"heat": random.random(5), "wind speed": random.random((5, 3))}
    cell_data = {"stress": [random.random((1, 9)), random.random((2, 9))]}
    mesh = meshio.Mesh(random.random((5, 3)), cells, point_data, cell_data)
    for binary in (False, True):
        with contextlib.redirect_stderr(io.StringIO()):
            meshio.write(FOLDER / "data.msh", mesh, "gmsh22", binary=binary)
        meshio.write(FOLDER / "data.vtu", mesh)
        expected = values_by_meshio(FOLDER / "data.vtu")
        for name, encoding in (("out.msh", "--ascii"), ("out.msh", "--binary"), ("out.vtu", "--binary")):
            out = topoblas("convert", FOLDER / "data.msh", name, encoding)
            assert_kept(expected, values_by_meshio(out), out)
    for options, load in (((), scipy.io.mmread), (("--npz",), np.load)):
        folder = topoblas("export", FOLDER / "data.vtu", f"export{len(options)}", *options)
        [path] = folder.glob("field_wind_speed_0.*")
        assert np.array_equal(load(path), point_data["wind speed"]), path


def component_names() -> None:
    grid = grid_of(np.eye(3), [(5, [0, 1, 2])])
    names = ["xx", "y y", "é"]
    for data, count in ((grid.GetPointData(), 3), (grid.GetCellData(), 1)):
        add(data, "stress", np.ones((count, 3)))
        add(data, "after", np.ones(count))
        for k, name in enumerate(names):
            data.GetArray("stress").SetComponentName(k, name)
    for source in (write(grid, "named.vtu"), write(grid, "named.vtk")):
        for suffix, encoding in VTK_FORMS:
            out = topoblas("convert", source, f"out{suffix}", encoding)
            copy = read(out)
            for data in (copy.GetPointData(), copy.GetCellData()):
                assert [data.GetArray("stress").GetComponentName(k) for k in range(3)] == names, out
            assert_kept(without_types(values_by_vtk(source)), values_by_meshio(out), out)


def medit_and_tetgen_fields() -> None:
    """What meshio writes comes to VTK, and back to meshio."""
    random = np.random.default_rng(3)
    cells = [("tetra", [[0, 1, 2, 3], [1, 2, 3, 4]])]
    marks, materials, heat = np.array([3, 0, 1, 4, 2]), np.array([7, 9]), random.random(5)
    for suffix, on_points, ours in (
        ("mesh", {"medit:ref": marks}, {"medit:ref": marks}),
        ("meshb", {"medit:ref": marks}, {"medit:ref": marks}),
        ("ele", {"heat": heat, "tetgen:ref": marks}, {"attribute1": heat, "marker": marks}),
    ):
        label = "tetgen:ref" if suffix == "ele" else "medit:ref"
        # meshio prints the numbers of TetGen's files as NumPy shows them.
        with np.printoptions(legacy="1.25"):
            meshio.write(FOLDER / f"peer.{suffix}", meshio.Mesh(random.random((5, 3)), cells, on_points, {label: [materials]}))
        source = FOLDER / f"peer.{suffix}"
        copy = meshio.read(topoblas("convert", source, "out.vtu"))
        assert all(np.array_equal(copy.point_data[name], values) for name, values in ours.items()), suffix
        assert np.array_equal(copy.cell_data["region"][0], materials), suffix
        assert_kept(values_by_meshio(source), values_by_meshio(topoblas("convert", source, f"out.{suffix}")), source)


def colours() -> None:
    """trimesh finds the colours of OFF, and those of OBJ's materials in every format."""
    random = np.random.default_rng(4)
    box = trimesh.creation.box()
    tints = random.integers(2, 256, (12, 4))
    rows = [f"3 {a} {b} {c} {' '.join(map(str, tint))}" for (a, b, c), tint in zip(box.faces, tints, strict=True)]
    points = [" ".join(map(str, point)) for point in box.vertices]
    (FOLDER / "tinted.off").write_text("\n".join(["OFF", "8 12 0", *points, *rows, ""]))
    assert np.array_equal(trimesh.load(topoblas("convert", FOLDER / "tinted.off", "out.ply"), process=False).visual.face_colors, tints)
    box.visual.vertex_colors = tints[:8]
    box.export(FOLDER / "tinted.ply")
    through = topoblas("convert", FOLDER / "tinted.ply", "out.off")
    assert np.array_equal(np.loadtxt(through, skiprows=2, max_rows=8)[:, 3:], tints[:8])
    assert np.array_equal(trimesh.load(topoblas("convert", through, "out.ply"), process=False).visual.vertex_colors, tints[:8])

    (FOLDER / "painted").mkdir(exist_ok=True)
    source = FOLDER / "painted" / "a.obj"
    source.write_text("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nusemtl red\nf 1 2 3\nusemtl sky\nf 1 4 2\n")
    source.with_suffix(".mtl").write_text("newmtl red\nKd 1 0 0\nnewmtl sky\nKd 0.2 0.6 1\n")
    scene = topoblas("convert", source, "painted.glb")
    for out in (topoblas("convert", source, "painted.obj"), scene, topoblas("convert", scene, "repainted.obj")):
        found = {part.visual.material.name: part.visual.material.main_color[:3].tolist() for part in trimesh.load_scene(out).geometry.values()}
        assert found == {"red": [255, 0, 0], "sky": [51, 153, 255]}, (out, found)


def graph_values() -> None:
    """The values that NetworkX writes are exported beside the right edges."""
    random = np.random.default_rng(5)
    graph = networkx.relabel_nodes(networkx.gnm_random_graph(9, 20, seed=5), lambda vertex: f"v{vertex}")
    for _, _, values in graph.edges(data=True):
        values.update(weight=float(random.random()), lanes=int(random.integers(1, 9)))
    for suffix, save, names in (
        ("graphml", networkx.write_graphml, ["weight", "lanes"]),
        ("gml", networkx.write_gml, ["weight", "lanes"]),
        ("edgelist", networkx.write_edgelist, ["weight", "lanes"]),
        ("adjlist", networkx.write_multiline_adjlist, ["weight", "lanes"]),
        ("net", lambda graph, path: networkx.write_pajek(networkx.Graph((a, b, {"weight": w}) for a, b, w in graph.edges(data="weight")), path), ["weight"]),
    ):
        save(graph, FOLDER / f"roads.{suffix}")
        folder = topoblas("export", FOLDER / f"roads.{suffix}", f"roads_{suffix}")
        labels = np.array((folder / "vertex_labels.txt").read_text().split())
        ends = [labels[np.flatnonzero(column)] for column in scipy.io.mmread(folder / "boundary_1.mtx").toarray().T]
        assert len(ends) == 20, suffix
        for name in names:
            values = scipy.io.mmread(folder / f"field_{name}_1.mtx").ravel()
            assert values.tolist() == [graph.edges[a, b][name] for a, b in ends], (suffix, name)


def reference_nodes(code: int, count: int) -> np.ndarray:
    """Where VTK has the nodes of a straight cell."""
    generic = vtk.vtkGenericCell()
    generic.SetCellType(code)
    cell = generic.GetRepresentativeCell()
    cell.GetPoints().SetNumberOfPoints(count)
    cell.GetPointIds().SetNumberOfIds(count)
    for k in range(count):
        cell.GetPointIds().SetId(k, k)
    if code >= 68:
        if hasattr(cell, "SetUniformOrderFromNumPoints"):
            cell.SetUniformOrderFromNumPoints(count)
        cell.Initialize()
    if code not in (27, 37):
        return np.array(cell.GetParametricCoords()).reshape(-1, 3)
    # The parameters of a pyramid are not affine.
    nodes = np.tile([0.5, 0.5, 0.2], (count, 1))
    nodes[:5] = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, 1]]
    for get, parts in ((cell.GetEdge, 8), (cell.GetFace, 5 if code == 37 else 0)):
        for part in map(get, range(parts)):
            ids = [part.GetPointId(k) for k in range(part.GetNumberOfPoints())]
            nodes[ids[-1]] = nodes[[i for i in ids if i < 5]].mean(0)
    return nodes


def bend(points: np.ndarray) -> np.ndarray:
    return points + 0.05 * np.sin(3 * np.roll(points, 1, axis=1))


def assert_curved(points: np.ndarray, straight: np.ndarray, code: int) -> None:
    """The nodes of one cell are bent, and before that lay where the type has them."""
    assert np.allclose(points, bend(straight), atol=1e-12), code
    reference = np.c_[reference_nodes(code, len(points)), np.ones(len(points))]
    assert np.allclose(reference @ np.linalg.lstsq(reference, straight, rcond=None)[0], straight, atol=1e-6), code


def cells_checked_by_vtk(path: Path) -> list[tuple[int, int]]:
    grid = read(path)
    points = vtk_to_numpy(grid.GetPoints().GetData())
    straight = vtk_to_numpy(grid.GetPointData().GetArray("straight"))
    kinds = []
    for cell in range(grid.GetNumberOfCells()):
        nodes = nodes_of(grid, cell)
        assert_curved(points[nodes], straight[nodes], grid.GetCellType(cell))
        kinds.append((grid.GetCellType(cell), len(nodes)))
    return sorted(kinds)


def curved_grid(kinds: list[tuple[int, int]], seed: int) -> vtk.vtkUnstructuredGrid:
    """One cell of each kind, with the nodes numbered at random."""
    parts = [reference_nodes(code, count) + [2 * k, 0, 0] for k, (code, count) in enumerate(kinds)]
    numbers = np.random.default_rng(seed).permutation(sum(map(len, parts)))
    straight = np.concatenate(parts)[np.argsort(numbers)]
    nodes = np.split(numbers, np.cumsum([len(part) for part in parts])[:-1])
    grid = grid_of(bend(straight), [(code, own.tolist()) for (code, _), own in zip(kinds, nodes, strict=True)])
    add(grid.GetPointData(), "straight", straight)
    return grid


def curved_cells() -> None:
    every = QUADRATIC + VTK_ONLY + LAGRANGE + BEZIER
    for seed, name in enumerate(["curved.vtu", "curved.vtk", "curved.vtu"]):
        source = write(curved_grid(every, seed), name)
        for suffix, encoding in VTK_FORMS:
            assert cells_checked_by_vtk(topoblas("convert", source, f"out{suffix}", encoding)) == sorted(every)
    faces = cells_checked_by_vtk(topoblas("boundary", source, "skin.vtu"))
    assert {code for code, _ in faces} == {22, 23, 28, 30, 34, 69, 70, 76, 77}, faces

    source = write(curved_grid(QUADRATIC, 3), "quadratic.vtu")
    for encoding in ("--ascii", "--binary"):
        out = topoblas("convert", source, "quadratic.msh", encoding)
        assert cells_checked_by_vtk(topoblas("convert", out, "back.vtu")) == sorted(QUADRATIC)
    # meshio reorders Gmsh's nodes for these types.
    codes = {"line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25, "quad9": 28, "hexahedron27": 29}
    source = write(curved_grid([kind for kind in QUADRATIC if kind[0] in codes.values()], 4), "some.vtu")
    mesh = meshio.read(topoblas("convert", source, "some.msh"), "gmsh")
    assert {block.type for block in mesh.cells} == set(codes)
    for block in mesh.cells:
        assert_curved(mesh.points[block.data[0]], mesh.point_data["straight"][block.data[0]], codes[block.type])


def corpus(folder: Path) -> None:
    compared = 0
    for path in sorted(path for suffix in ("vtk", "vtu", "vtp", "msh") for path in folder.glob(f"*/*.{suffix}")):
        try:
            before = values_by_meshio(path) if path.suffix == ".msh" else values_by_vtk(path)
        except (AssertionError, LookupError, ValueError, meshio.ReadError, SystemExit):
            print(f"{path.name}: the peer cannot read the input")
            continue
        for name in ("out.vtu", "out.vtk") if before else ():
            out = topoblas("convert", path, name)
            assert_kept(before if name == "out.vtu" else without_types(before), values_by_vtk(out), path)
        compared += bool(before)
    assert compared, f"no file in {folder} has fields"
    print(f"{compared} files of the corpus keep their fields")


vtk.vtkLogger.SetStderrVerbosity(vtk.vtkLogger.VERBOSITY_ERROR)
typed_fields()
gmsh_fields()
component_names()
medit_and_tetgen_fields()
colours()
graph_values()
curved_cells()
if "TOPOBLAS_SHARED" in os.environ:
    corpus(Path(os.environ["TOPOBLAS_SHARED"]) / "corpus")
