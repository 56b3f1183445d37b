"""VTK, meshio and SciPy read what topoblas writes, and the reverse: readback.py PROGRAM FOLDER."""

import itertools
import json
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import scipy.io
import scipy.sparse
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

PROGRAM, FOLDER = sys.argv[1], Path(sys.argv[2])
SAMPLES = Path(__file__).parent.parent / "samples"
ENCODINGS = ["--ascii", "--binary"]

# A cube, a pyramid on it, a prism beside it and a tetrahedron, scaled so that no coordinate is short.
SCALE = 1 / 3
POINTS = SCALE * np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
    + [[0.5, 0.5, 2], [2, 0, 0], [2, 0, 1], [0.5, -1, 2]]
)
SOLIDS = [
    ("hexahedron", [[0, 1, 2, 3, 4, 5, 6, 7]]),
    ("pyramid", [[4, 5, 6, 7, 8]]),
    ("wedge", [[1, 9, 2, 5, 10, 6]]),
    ("tetra", [[4, 5, 8, 11]]),
]
VOLUMES = SCALE**3 * np.array([1, 1 / 3, 1 / 2, 1 / 4])
CELLS = [12, 24, 17, 4]
LABELS = [3, 1, 4, 1]


def topoblas(*arguments: str | Path) -> dict:
    """The report of a command that must succeed."""
    done = subprocess.run([PROGRAM, *arguments, "--json"], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def convert(source: Path, name: str, *options: str, command: str = "convert") -> Path:
    topoblas(command, source, "-o", FOLDER / name, *options)
    return FOLDER / name


def read_with_vtk(path: Path) -> vtk.vtkPointSet:
    """Any complaint of the reader is a failure."""
    reader = {
        ".vtk": vtk.vtkUnstructuredGridReader,
        ".vtu": vtk.vtkXMLUnstructuredGridReader,
        ".ply": vtk.vtkPLYReader,
        ".stl": vtk.vtkSTLReader,
        ".obj": vtk.vtkOBJReader,
    }[path.suffix]()
    complaints = vtk.vtkStringOutputWindow()
    vtk.vtkOutputWindow.SetInstance(complaints)
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints.GetOutput(), f"{path}: {complaints.GetOutput()}"
    return reader.GetOutput()


def read_with_meshio(path: Path) -> meshio.Mesh:
    return meshio.read(path, "gmsh" if path.suffix == ".msh" else None)


def volumes(grid: vtk.vtkPointSet) -> np.ndarray:
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")).copy()


def enclosed(points: np.ndarray, faces: list) -> float:
    """The signed volume inside convex faces."""
    fans = [[face[0], face[i], face[i + 1]] for face in faces for i in range(1, len(face) - 1)]
    return np.linalg.det(points[np.array(fans)].astype(float)).sum() / 6


def solids_from_meshio() -> Path:
    """Checks the files of meshio, and returns one."""
    labels = [np.array([label]) for label in LABELS]
    data = {"gmsh:physical": labels, "gmsh:geometrical": labels}
    mesh = meshio.Mesh(POINTS, SOLIDS, cell_data=data)
    ways = [("msh", "gmsh22"), ("vtk", "vtk42"), ("vtk", "vtk"), ("vtu", "vtu")]
    for (extension, writer), binary in itertools.product(ways, [False, True]):
        path = FOLDER / f"{writer}_{binary}.{extension}"
        mesh.write(path, writer, binary=binary)
        assert topoblas("info", path)["cells"] == CELLS, path
        assert topoblas("info", path, "--region", "1")["cells"] == [6, 11, 8, 2], path
    for name in ["medit.mesh", "medit.meshb"]:
        meshio.Mesh(POINTS, SOLIDS).write(FOLDER / name)
        assert topoblas("info", FOLDER / name)["cells"] == CELLS, name
    return FOLDER / "gmsh22_True.msh"


def check_solids(source: Path) -> None:
    for extension, encoding in itertools.product(["vtk", "vtu", "msh"], ENCODINGS):
        path = convert(source, f"solids{encoding}.{extension}", encoding)
        mesh = read_with_meshio(path)
        assert np.array_equal(mesh.points, POINTS), path
        found = [(block.type, np.sort(block.data).tolist()) for block in mesh.cells]
        assert found == [(kind, np.sort(cells).tolist()) for kind, cells in SOLIDS], path
        array = "gmsh:physical" if extension == "msh" else "region"
        assert np.concatenate(mesh.cell_data[array]).ravel().tolist() == LABELS, path
        if extension != "msh":
            assert np.allclose(volumes(read_with_vtk(path)), VOLUMES), path


def check_names() -> None:
    for extension, encoding in itertools.product(["vtk", "vtu"], ENCODINGS):
        path = convert(SAMPLES / "frame.msh", f"frame.{extension}", encoding)
        legend = read_with_vtk(path).GetFieldData().GetArray("region=rubber")
        assert vtk_to_numpy(legend).tolist() == [2, 3], path
        assert read_with_meshio(path).cell_data["region"][0].ravel().tolist() == [1] * 3 + [2] * 5
    names = read_with_meshio(convert(SAMPLES / "frame.msh", "frame.msh")).field_data
    assert {name: list(tag) for name, tag in names.items()} == {"steel": [1, 3], "rubber": [2, 3]}


def check_surfaces(source: Path) -> None:
    for extension, encoding in itertools.product(["obj", "ply", "stl", "vtk", "vtu", "msh"], ENCODINGS):
        path = convert(source, f"skin{encoding}.{extension}", encoding, command="boundary")
        if (extension, encoding) == ("ply", "--binary"):
            # The faces have the labels of their solids, and meshio reads those only as text.
            skin = read_with_vtk(path)
            rings = [[skin.GetCell(i).GetPointId(k) for k in range(skin.GetCellSize(i))] for i in range(14)]
            assert skin.GetNumberOfCells() == 14, path
            assert np.isclose(enclosed(vtk_to_numpy(skin.GetPoints().GetData()), rings), VOLUMES.sum(), rtol=1e-6)
            continue
        mesh = read_with_meshio(path)
        faces = [face for block in mesh.cells for face in block.data]
        rounded = (extension, encoding) == ("stl", "--binary")
        assert len(faces) == (20 if extension == "stl" else 14), path
        assert np.isclose(enclosed(mesh.points, faces), VOLUMES.sum(), rtol=1e-6 if rounded else 1e-12)
        assert rounded or np.array_equal(np.unique(mesh.points, axis=0), np.unique(POINTS, axis=0)), path
        assert extension == "msh" or read_with_vtk(path).GetNumberOfCells() == len(faces), path
    # meshio takes only triangles from OFF.
    mesh = read_with_meshio(convert(FOLDER / "skin--ascii.stl", "skin.off"))
    assert np.isclose(enclosed(mesh.points, list(mesh.cells[0].data)), VOLUMES.sum(), rtol=1e-12)


def check_files_of_vtk() -> None:
    """An octahedron among the solids, through every mode of VTK's writers and back."""
    grid = read_with_vtk(FOLDER / "solids--binary.vtu")
    for point in [[6, 0, 0], [5, 1, 0], [4, 0, 0], [5, -1, 0], [5, 0, 1], [5, 0, -1]]:
        grid.GetPoints().InsertNextPoint(point)
    stream = vtk.vtkIdList()
    sides = [(12 + i, 12 + (i + 1) % 4) for i in range(4)]
    for word in [8] + [word for a, b in sides for word in (3, a, b, 16, 3, b, a, 17)]:
        stream.InsertNextId(word)
    grid.InsertNextCell(vtk.VTK_POLYHEDRON, stream)
    grid.GetCellData().GetArray("region").InsertNextValue(9)
    notes = vtk.vtkStringArray()
    notes.SetName("notes")
    for note in ["", "two words", "long" * 50]:
        notes.InsertNextValue(note)
    grid.GetFieldData().AddArray(notes)
    flow = numpy_to_vtk(np.ones((18, 3)), deep=True)
    flow.SetName("flow rate")
    flow.SetComponentName(1, "across")
    flow.GetRange(-1)
    grid.GetPointData().SetVectors(flow)
    skin = read_with_vtk(FOLDER / "skin--binary.ply")

    def write(writer: vtk.vtkWriter, data: vtk.vtkPointSet, cells: list[int]) -> None:
        writer.SetInputData(data)
        writer.SetFileName(str(FOLDER / "by_vtk"))
        writer.Write()
        assert topoblas("info", FOLDER / "by_vtk")["cells"] == cells, writer

    for data, cells, xml, legacy in [
        (skin, [12, 24, 14], vtk.vtkXMLPolyDataWriter(), vtk.vtkPolyDataWriter()),
        (grid, [18, 36, 25, 5], vtk.vtkXMLUnstructuredGridWriter(), vtk.vtkUnstructuredGridWriter()),
    ]:
        # Text, inline and appended; then no compression, zlib, LZ4 and LZMA.
        for mode, compressor, wide in itertools.product(range(3), range(4), [False, True]):
            xml.SetDataMode(mode)
            xml.SetCompressorType(compressor)
            xml.SetBlockSize(64)
            xml.SetHeaderType(64 if wide else 32)
            xml.SetEncodeAppendedData(wide)
            xml.SetByteOrder(int(wide))
            write(xml, data, cells)
        for version, kind in itertools.product([42, 51], [vtk.VTK_ASCII, vtk.VTK_BINARY]):
            legacy.SetFileVersion(version)
            legacy.SetFileType(kind)
            write(legacy, data, cells)
    for extension, encoding in itertools.product(["vtk", "vtu"], ENCODINGS):
        path = convert(FOLDER / "by_vtk", f"polyhedron.{extension}", encoding)
        assert np.allclose(volumes(read_with_vtk(path)), [*VOLUMES, 4 / 3]), path


def check_matrices(source: Path) -> None:
    operators = ["--operator", "boundary", "--operator", "laplacian"]
    topoblas("export", source, "-o", FOLDER / "matrices", *operators)
    topoblas("export", source, "-o", FOLDER / "matrices", *operators, "--npz")
    matrices = {}
    for path in (FOLDER / "matrices").glob("[bl]*.mtx"):  # The boundaries and the Laplacians.
        matrices[path.stem] = scipy.sparse.load_npz(path.with_suffix(".npz")).toarray()
        assert np.array_equal(scipy.io.mmread(path).toarray(), matrices[path.stem]), path
    document = json.loads(convert(source, "solids.json").read_text())
    assert document["version"] == 1 and np.array_equal(document["V"], POINTS)
    for p, entries in enumerate(document["coboundaries"], 1):
        positions = (entries["rows"], entries["cols"])
        coboundary = scipy.sparse.coo_array((entries["values"], positions), entries["shape"])
        assert np.array_equal(coboundary.T.toarray(), matrices[f"boundary_{p}"])
    first, second = matrices["boundary_1"], matrices["boundary_2"]
    assert second.shape == tuple(CELLS[1:3]) and not (first @ second).any()
    assert np.array_equal(matrices["laplacian_1"], first.T @ first + second @ second.T)


def main() -> None:
    # meshio overflows when it tests whether a text STL file is binary.
    np.seterr(over="ignore")
    source = solids_from_meshio()
    check_solids(source)
    check_names()
    check_surfaces(source)
    check_files_of_vtk()
    check_matrices(source)
    print("every format reads back")


if __name__ == "__main__":
    main()
