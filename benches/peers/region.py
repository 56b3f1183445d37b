"""Keeps one material of a million tetrahedra with fields and writes VTU, beside VTK.

topoblas is timed as a whole process, and VTK on its read, threshold and write alone. Each figure is
the least of some runs.
"""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def result_grid(side: int) -> vtk.vtkUnstructuredGrid:
    """A cube of 5·side³ tetrahedra in two materials, with values on points and cells."""
    image = vtk.vtkImageData()
    image.SetDimensions(side + 1, side + 1, side + 1)
    splitter = vtk.vtkDataSetTriangleFilter()
    splitter.SetInputData(image)
    splitter.Update()
    grid = splitter.GetOutput()
    points = grid.GetNumberOfPoints()
    cells = grid.GetNumberOfCells()
    random = np.random.default_rng(0)
    arrays = [
        (grid.GetPointData(), "temperature", random.random(points)),
        (grid.GetPointData(), "velocity", random.random((points, 3), dtype=np.float32)),
        (grid.GetCellData(), "material", 1 + (np.arange(cells) >= cells // 2).astype(np.int32)),
        (grid.GetCellData(), "stress", random.random(cells)),
    ]
    for data, name, values in arrays:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.AddArray(array)
    return grid


def read(path: Path) -> vtk.vtkUnstructuredGrid:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def write(grid: vtk.vtkUnstructuredGrid, path: Path, compressed: bool) -> None:
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(path))
    if not compressed:
        writer.SetCompressorTypeToNone()
    writer.Write()


def with_vtk(source: Path, target: Path, compressed: bool) -> None:
    threshold = vtk.vtkThreshold()
    threshold.SetInputData(read(source))
    threshold.SetInputArrayToProcess(0, 0, 0, vtk.vtkDataObject.FIELD_ASSOCIATION_CELLS, "material")
    threshold.SetLowerThreshold(2)
    threshold.SetUpperThreshold(2)
    threshold.Update()
    write(threshold.GetOutput(), target, compressed)


def least_time(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def assert_same_values(paths: list[Path]) -> None:
    grids = [read(path) for path in paths]
    ours, theirs = (vtk_to_numpy(grid.GetCellData().GetArray("stress")) for grid in grids)
    assert np.array_equal(ours, theirs)
    ours, theirs = (vtk_to_numpy(grid.GetPointData().GetArray("temperature")) for grid in grids)
    assert np.array_equal(np.sort(ours), np.sort(theirs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--side", type=int, default=59, help="cubes along each axis (default 59)")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    grid = result_grid(arguments.side)
    with tempfile.TemporaryDirectory() as folder:
        source, ours, theirs = (Path(folder) / f"{name}.vtu" for name in ("in", "ours", "theirs"))
        command = [arguments.program.absolute(), "convert", source, "-o", ours]
        command += ["--region", "material=2", "--json"]
        convert = partial(subprocess.run, command, stdout=subprocess.PIPE, check=True)
        for form, compressed in (("zlib, VTK's default", True), ("no compression", False)):
            write(grid, source, compressed)
            own = least_time(convert, arguments.runs)
            peer = least_time(partial(with_vtk, source, theirs, compressed), arguments.runs)
            assert_same_values([ours, theirs])
            print(f"{form}: topoblas {own:.3f} s, VTK {peer:.3f} s, {peer / own:.2f} times as fast")


if __name__ == "__main__":
    main()
