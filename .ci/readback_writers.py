"""Gmsh, VTK, meshio and trimesh open what each writer writes: readback_writers.py PROGRAM FOLDER.

Each mesh is written bare, with labels and with fields. Every peer that knows the format must find
the same number of cells and the same volume. Then topoblas reads what those peers write.
"""

import itertools
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import gmsh
import meshio
import numpy as np
import trimesh
import vtk
from numpy.typing import ArrayLike
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

PROGRAM = sys.argv[1]
FOLDER = Path(sys.argv[2])

POINTS = np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
    + [[0.5, 0.5, 2], [2, 0, 0], [2, 0, 1], [0.5, -1, 2]]
)
# The outward faces of each solid, by its number of corners, in the order that Gmsh and meshio share.
FACES = {
    4: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
    5: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    6: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    8: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
}
MIXED = [[0, 1, 2, 3, 4, 5, 6, 7], [1, 9, 2, 5, 10, 6], [4, 5, 6, 7, 8], [4, 5, 8, 11]]
TETRAHEDRA = [[0, 1, 3, 4], [1, 2, 3, 6], [1, 3, 4, 6], [1, 4, 5, 6]]
VTK_TYPES = {4: vtk.VTK_TETRA, 5: vtk.VTK_PYRAMID, 6: vtk.VTK_WEDGE, 8: vtk.VTK_HEXAHEDRON}

# The number of solids, or else of faces, and the volume.
Found = tuple[int, float]


def topoblas(*arguments: str | Path) -> dict:
    """The report of a command that must succeed."""
    done = subprocess.run([PROGRAM, *arguments, "--json"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{arguments}: {done.stderr}"
    return json.loads(done.stdout)


def enclosed(points: np.ndarray, faces: list) -> float:
    fans = [[face[0], face[i], face[i + 1]] for face in faces for i in range(1, len(face) - 1)]
    return float(np.linalg.det(np.asarray(points, float)[np.array(fans, int)]).sum() / 6)


def measured(points: np.ndarray, solids: list, faces: list) -> Found:
    if not solids:
        return len(faces), enclosed(points, faces)
    volumes = [enclosed(points, [[solid[k] for k in face] for face in FACES[len(solid)]]) for solid in solids]
    return len(solids), sum(volumes)


def with_meshio(path: Path) -> Found:
    mesh = meshio.read(path, "gmsh" if path.suffix == ".msh" else None)
    solids, faces = ([cell for block in mesh.cells if block.dim == p for cell in block.data] for p in (3, 2))
    # meshio turns every wedge of a VTK file over, as VTK did before 9.7.
    if path.suffix in (".vtk", ".vtu"):
        solids = [solid[[0, 2, 1, 3, 5, 4]] if len(solid) == 6 else solid for solid in solids]
    return measured(mesh.points[:, :3], solids, faces)


def with_trimesh(path: Path) -> Found:
    mesh = trimesh.load_scene(path, process=False).to_mesh()
    return measured(mesh.vertices, [], list(mesh.faces))


def with_gmsh(path: Path) -> Found:
    gmsh.clear()
    gmsh.logger.start()
    gmsh.open(str(path))
    complaints = [line for line in gmsh.logger.get() if line.startswith(("Warning", "Error"))]
    gmsh.logger.stop()
    assert not complaints, complaints
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)

    def cells(p: int) -> list:
        _, numbers, nodes = gmsh.model.mesh.getElements(p)
        return [cell for own, flat in zip(numbers, nodes, strict=True) for cell in flat.reshape(len(own), -1)]

    return measured(points, cells(3), cells(2))


def read_with_vtk(path: Path) -> vtk.vtkUnstructuredGrid:
    """All blocks as one grid. Any complaint of the reader is a failure."""
    readers = {".vtk": vtk.vtkDataSetReader, ".ply": vtk.vtkPLYReader, ".stl": vtk.vtkSTLReader}
    readers |= {".obj": vtk.vtkOBJReader, ".off": vtk.vtkOFFReader, ".gltf": vtk.vtkGLTFReader, ".glb": vtk.vtkGLTFReader}
    reader = readers.get(path.suffix, vtk.vtkXMLGenericDataObjectReader)()
    complaints = vtk.vtkStringOutputWindow()
    vtk.vtkOutputWindow.SetInstance(complaints)
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints.GetOutput(), complaints.GetOutput()
    joined = vtk.vtkAppendFilter()
    pending = [reader.GetOutputDataObject(0)]
    for data in pending:
        if data.IsA("vtkMultiBlockDataSet"):
            pending += [data.GetBlock(i) for i in range(data.GetNumberOfBlocks())]
        else:
            joined.AddInputData(data)
    joined.Update()
    return joined.GetOutput()


def with_vtk(path: Path) -> Found:
    grid = read_with_vtk(path)
    cells: dict[int, list] = {p: [] for p in range(4)}
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        corners = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
        is_voxel = cell.GetCellType() == vtk.VTK_VOXEL
        cells[cell.GetCellDimension()].append([corners[k] for k in (0, 1, 3, 2, 4, 5, 7, 6)] if is_voxel else corners)
    return measured(vtk_to_numpy(grid.GetPoints().GetData()), cells[3], cells[2])


PEERS: dict[str, list[Callable[[Path], Found]]] = {
    "vtk": [with_gmsh, with_vtk, with_meshio],
    "vtu": [with_vtk, with_meshio],
    "msh": [with_gmsh, with_meshio],
    "mesh": [with_gmsh, with_meshio],
    "meshb": [with_meshio],
    "inp": [with_meshio],
    "ele": [with_meshio],
    "obj": [with_vtk, with_meshio, with_trimesh],
    "off": [with_gmsh, with_vtk, with_meshio, with_trimesh],
    "ply": [with_vtk, with_meshio, with_trimesh],
    "stl": [with_gmsh, with_vtk, with_meshio, with_trimesh],
    "gltf": [with_vtk, with_trimesh],
    "glb": [with_vtk, with_trimesh],
    "3mf": [with_trimesh],
}
HAS_ENCODINGS = ["vtk", "vtu", "msh", "ply", "stl"]
SOLID_FORMATS = ["vtk", "vtu", "msh", "mesh", "meshb", "inp"]


def is_beyond(peer: Callable, suffix: str, mesh: str, dressing: str, encoding: str) -> bool:
    """What is valid in a format, but a peer does not implement."""
    if suffix == "off":
        # Only trimesh takes a prefix or a colour, and meshio and Gmsh only triangles.
        return peer is not with_trimesh and (dressing == "fields" or mesh == "polygons" and peer is not with_vtk)
    if peer is with_gmsh:
        # Gmsh 4.15 reads no binary VTK, not even its own. Files with named regions are text by default.
        is_binary = encoding == "--binary" or not encoding and dressing not in ("labels", "overlap")
        no_prisms_or_pyramids = suffix == "mesh" and mesh == "mixed"
        return suffix == "vtk" and is_binary or no_prisms_or_pyramids
    if peer is not with_meshio:
        return peer is with_trimesh and (suffix, mesh, encoding) == ("ply", "polygons", "--binary")
    no_pyramids = suffix == "inp" and mesh == "mixed"
    no_values_on_binary_faces = suffix == "ply" and encoding == "--binary" and dressing != "bare"
    only_integer_attributes = suffix == "ele" and dressing == "fields"
    return no_pyramids or no_values_on_binary_faces or only_integer_attributes


def source(name: str, cells: list[list[int]], are_solids: bool, dressing: str) -> Path:
    """A VTU file, with regions that have names, overlap and leave a cell out, or with fields."""
    used = np.unique(np.concatenate(cells))
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(POINTS[used], deep=True))
    for cell in cells:
        kind = VTK_TYPES[len(cell)] if are_solids else vtk.VTK_POLYGON
        grid.InsertNextCell(kind, len(cell), np.searchsorted(used, cell).tolist())

    def add(data: vtk.vtkFieldData, title: str, values: ArrayLike, kind: str) -> None:
        array = numpy_to_vtk(np.array(values, kind), deep=True)
        array.SetName(title)
        data.AddArray(array)

    rest = [-1] * (len(cells) - 3)
    if dressing in ("labels", "overlap"):
        add(grid.GetCellData(), "region", [1, 2, 1, *rest], "i4")
        add(grid.GetFieldData(), "region=", [-1, -1], "i4")
        for label, title in enumerate(["cast iron", "rubber", "all"], 1):
            add(grid.GetFieldData(), f"region={title}", [label, 3 if are_solids else 2], "i4")
    if dressing == "numbers":
        add(grid.GetCellData(), "region", range(1, len(cells) + 1), "i4")
    if dressing == "overlap":
        add(grid.GetCellData(), "region__2", [3, 3, -1, *rest], "i4")
    if dressing == "fields":
        add(grid.GetPointData(), "heat", POINTS[used, 2] / 4, "f8")
        add(grid.GetPointData(), "colour", colours_at(POINTS[used]), "u1")
        add(grid.GetPointData(), "normal", [[0, 0, 1]] * len(used), "f4")
        add(grid.GetPointData(), "texture", POINTS[used, :2] / 4, "f4")
        grid.GetPointData().SetActiveNormals("normal")
        grid.GetPointData().SetActiveTCoords("texture")
        add(grid.GetCellData(), "stress", np.arange(len(cells)) / 8, "f4")
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(FOLDER / f"source_{name}_{dressing}.vtu"))
    writer.Write()
    return Path(writer.GetFileName())


def colours_at(points: np.ndarray) -> np.ndarray:
    return (60 * (points + 1)).astype("u1")


def skin(solids: list[list[int]]) -> list[list[int]]:
    faces = [[solid[k] for k in face] for solid in solids for face in FACES[len(solid)]]
    return [face for face in faces if sum(set(face) == set(other) for other in faces) == 1]


def check_writers() -> int:
    surface_formats = [suffix for suffix in PEERS if suffix != "ele"]
    meshes = [
        ("mixed", MIXED, True, SOLID_FORMATS),
        ("tetrahedra", TETRAHEDRA, True, ["inp", "ele", "mesh"]),
        ("polygons", skin(MIXED), False, surface_formats),
        ("triangles", skin(TETRAHEDRA), False, ["off", "ply"]),
    ]
    opened = 0
    for (name, cells, are_solids, formats), dressing in itertools.product(meshes, ["bare", "numbers", "labels", "overlap", "fields"]):
        count, volume = measured(POINTS, cells if are_solids else [], cells)
        given = source(name, cells, are_solids, dressing)
        for suffix in formats:
            for encoding in ["", "--ascii", "--binary"] if suffix in HAS_ENCODINGS else [""]:
                path = FOLDER / f"{name}_{dressing}{encoding}.{suffix}"
                topoblas("convert", given, "-o", path, *encoding.split())
                for peer in PEERS[suffix]:
                    if is_beyond(peer, suffix, name, dressing, encoding):
                        continue
                    splits = not are_solids and (peer is with_trimesh or suffix in ("stl", "gltf", "glb"))
                    wanted = sum(len(face) - 2 for face in cells) if splits else count
                    try:
                        found = peer(path)
                    except BaseException as error:
                        error.add_note(f"{peer.__name__}: {path.name}")
                        raise
                    assert found[0] == wanted and np.isclose(found[1], volume), (path.name, peer.__name__, found)
                    opened += 1
    return opened


def check_values() -> None:
    """The labels and fields are where the peers look for them."""
    for encoding in ["--ascii", "--binary"]:
        with_gmsh(FOLDER / f"mixed_overlap{encoding}.msh")
        sizes = {}
        for p, tag in gmsh.model.getPhysicalGroups():
            entities = gmsh.model.getEntitiesForPhysicalGroup(p, tag)
            blocks = [block for entity in entities for block in gmsh.model.mesh.getElements(p, entity)[1]]
            sizes[gmsh.model.getPhysicalName(p, tag)] = sum(map(len, blocks))
        sizes.pop("", None)
        assert sizes == {"cast iron": 2, "rubber": 1, "all": 2}, sizes
    sets = meshio.read(FOLDER / "tetrahedra_overlap.inp").cell_sets
    assert {name: own[0].tolist() for name, own in sets.items()} == {'"cast iron"': [0, 2], "rubber": [1], "all": [0, 1]}
    for suffix in ["ply", "obj", "glb", "gltf"]:
        grid = read_with_vtk(FOLDER / f"polygons_fields.{suffix}")
        points = vtk_to_numpy(grid.GetPoints().GetData())
        assert np.allclose(vtk_to_numpy(grid.GetPointData().GetNormals()), [0, 0, 1]), suffix
        # VTK leaves the coordinates of glTF as they are, counted from the top of the image.
        places = points[:, :2] / 4 * [1, -1] + [0, 1] if suffix in ("glb", "gltf") else points[:, :2] / 4
        assert np.allclose(vtk_to_numpy(grid.GetPointData().GetTCoords()), places), suffix
    data = meshio.read(FOLDER / "polygons_fields.ply")
    assert np.array_equal(data.point_data["heat"], data.points[:, 2] / 4)
    assert np.array_equal(np.column_stack([data.point_data[it] for it in ("red", "green", "blue")]), colours_at(data.points))
    (painted,) = trimesh.load_scene(FOLDER / "polygons_fields.glb", process=False).geometry.values()
    assert np.array_equal(painted.vertex_attributes["_heat"].ravel(), painted.vertices[:, 2] / 4)
    assert set(trimesh.load_scene(FOLDER / "polygons_labels.glb").geometry) >= {"cast iron", "rubber"}


def same_in_topoblas(path: Path, wanted: Found, *options: str) -> vtk.vtkUnstructuredGrid:
    copy = FOLDER / "copy.vtu"
    topoblas("convert", path, "-o", copy, *options)
    found = with_vtk(copy)
    assert found[0] == wanted[0] and np.isclose(found[1], wanted[1]), (path.name, found, wanted)
    return read_with_vtk(copy)


def check_grids_of_vtk() -> None:
    image = vtk.vtkRTAnalyticSource()
    image.SetWholeExtent(-2, 3, 1, 4, 0, 2)
    placed = vtk.vtkImageChangeInformation(input_connection=image.GetOutputPort(), output_spacing=(0.5, 2, 3))
    curved = vtk.vtkImageDataToPointSet(input_connection=placed.GetOutputPort())
    loose = vtk.vtkAppendFilter(input_connection=placed.GetOutputPort())
    loose.Update()
    whole = loose.GetOutput()
    axes = [numpy_to_vtk(np.unique(column), deep=True) for column in vtk_to_numpy(whole.GetPoints().GetData()).T]
    straight = vtk.vtkRectilinearGrid(dimensions=(6, 4, 3), x_coordinates=axes[0], y_coordinates=axes[1], z_coordinates=axes[2])
    straight.GetPointData().AddArray(whole.GetPointData().GetArray("RTData"))
    rectilinear = vtk.vtkTrivialProducer()
    rectilinear.SetOutput(straight)

    def values(grid: vtk.vtkUnstructuredGrid) -> dict:
        places = map(tuple, vtk_to_numpy(grid.GetPoints().GetData()))
        return dict(zip(places, vtk_to_numpy(grid.GetPointData().GetArray("RTData")), strict=True))

    wanted = values(whole)
    cases = [
        (vtk.vtkXMLImageDataWriter(), placed, "vti"),
        (vtk.vtkXMLRectilinearGridWriter(), rectilinear, "vtr"),
        (vtk.vtkXMLStructuredGridWriter(), curved, "vts"),
        (vtk.vtkXMLImageDataWriter(number_of_pieces=3), placed, "vti"),
        (vtk.vtkXMLPImageDataWriter(number_of_pieces=3, end_piece=2), placed, "pvti"),
        (vtk.vtkXMLPStructuredGridWriter(number_of_pieces=2, end_piece=1), curved, "pvts"),
        (vtk.vtkXMLPUnstructuredGridWriter(number_of_pieces=3, end_piece=2), loose, "pvtu"),
    ]
    for data, kind in itertools.product([placed, rectilinear, curved], [vtk.VTK_ASCII, vtk.VTK_BINARY]):
        cases.append((vtk.vtkDataSetWriter(file_type=kind), data, "vtk"))
    for writer, data, suffix in cases:
        path = FOLDER / f"grid.{suffix}"
        writer.SetInputConnection(data.GetOutputPort())
        writer.SetFileName(str(path))
        writer.Write()
        copy = same_in_topoblas(path, (30, 90.0), *(["--weld", "0"] if suffix == "pvtu" else []))
        found = values(copy)
        assert copy.GetNumberOfPoints() == 72 and all(np.isclose(found[at], wanted[at]) for at in wanted), path


def check_files_of_gmsh() -> None:
    """A curved mesh of each shape keeps its volume, which depends on the order of all its nodes."""

    def volume() -> float:
        (kind,) = gmsh.model.mesh.getElementTypes(3)
        places, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
        return float((gmsh.model.mesh.getJacobians(kind, places)[1].reshape(-1, len(weights)) @ weights).sum())

    for shape, is_incomplete in [("tetrahedra", False), ("prisms", True), ("hexahedra", True), ("hexahedra", False)]:
        gmsh.clear()
        disk = gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.extrude([(2, disk)], 0, 0, 2, [2], recombine=shape != "tetrahedra")
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, [1], name="rod")
        options = {"MeshSizeMin": 0.9, "RecombineAll": shape == "hexahedra", "SecondOrderIncomplete": is_incomplete, "ElementOrder": 2}
        for option, value in options.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.model.mesh.generate(3)
        wanted = volume()
        names = ["rod.msh1", "rod.msh22", "rod.msh40", "rod.msh41", "rod.inp"] + ["rod.mesh"] * (shape == "tetrahedra")
        for name in names:
            version = {"msh1": 1, "msh22": 2.2, "msh40": 4.0, "msh41": 4.1}.get(name[4:])
            gmsh.option.setNumber("Mesh.MshFileVersion", version or 4.1)
            path = FOLDER / ("rod.msh" if version else name)
            gmsh.write(str(path))
            path.rename(FOLDER / name)
        for name in names:
            topoblas("convert", FOLDER / name, "-o", FOLDER / "copy.inp")
            topoblas("convert", FOLDER / "copy.inp", "-o", FOLDER / "copy.msh")
            gmsh.clear()
            gmsh.open(str(FOLDER / "copy.msh"))
            assert np.isclose(volume(), wanted), (shape, name, volume(), wanted)


def check_scenes_of_trimesh() -> None:
    scene = trimesh.Scene()
    turned = trimesh.transformations.rotation_matrix(0.7, [1, 2, 3], [4, 0, 1])
    scene.add_geometry(trimesh.creation.box((1, 2, 3)), node_name="box", geom_name="box", transform=turned)
    scene.add_geometry(trimesh.creation.icosphere(1), node_name="ball", transform=np.diag([2, 1, 0.5, 1]) @ turned)
    scene.graph.update("twin", frame_from="ball", matrix=trimesh.transformations.translation_matrix([9, 0, 0]), geometry="box")
    whole = scene.to_mesh()
    scene.export(FOLDER / "scene.glb")
    (FOLDER / "scene").mkdir(exist_ok=True)
    scene.export(FOLDER / "scene" / "scene.gltf")
    scene.export(FOLDER / "scene.3mf")
    for name in ["scene.glb", "scene/scene.gltf", "scene.3mf"]:
        theirs = trimesh.load_scene(FOLDER / name).to_mesh()
        copy = same_in_topoblas(FOLDER / name, (len(theirs.faces), theirs.volume))
        assert np.allclose(copy.GetBounds(), theirs.bounds.T.ravel(), atol=1e-5), name
    assert len(whole.faces) == topoblas("info", FOLDER / "scene.glb")["cells"][2]


def main() -> None:
    # meshio overflows when it tests whether a text STL file is binary.
    np.seterr(over="ignore")
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    opened = check_writers()
    check_values()
    check_grids_of_vtk()
    check_files_of_gmsh()
    check_scenes_of_trimesh()
    print(f"the peers opened {opened} files")


if __name__ == "__main__":
    main()
