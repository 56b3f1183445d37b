"""The Python package beside its peers, from arrays in memory to arrays out, in this one process.

The Rust call's time is that of the same stages in the program, which copies no array in or out.
Each figure is the least of some runs. Usage: package.py --data FOLDER, with the inputs of run.py.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import topoblas

import drivers
import filtrations
from drivers import Array, Clock

# TopoNetX takes minutes on the whole mesh.
TOPONETX_CELLS = 50_000


def least(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """The least time of some work, and its result."""
    times = []
    for _ in range(runs):
        result = None
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def rust_seconds(arguments: list[str], stages: list[str], runs: int) -> float:
    line = [sys.executable, "-m", "topoblas", *arguments, "--json"]
    outputs = [subprocess.run(line, capture_output=True, check=True).stdout for _ in range(runs)]
    seconds = [json.loads(output)["seconds"] for output in outputs]
    return min(sum(each.get(stage, 0) for stage in stages) for each in seconds)


def row(job: str, ours: float, other: str, theirs: float) -> None:
    print(f"| {job} | {ours:.3f} s | {other} | {theirs:.3f} s | {theirs / ours:.2f}× |", flush=True)


def boundaries(cells: Array) -> list[Any]:
    mesh = topoblas.Complex.from_simplices(cells)
    return [mesh.boundary(p) for p in (1, 2, 3)]


def toponetx_boundaries(cells: Array) -> list[Any]:
    from toponetx import SimplicialComplex

    mesh = SimplicialComplex(cells.tolist())
    return [mesh.incidence_matrix(p) for p in (1, 2, 3)]


def measure_boundaries(path: Path, runs: int) -> None:
    _, cells = drivers.read_vtk(path)
    ours, matrices = least(lambda: boundaries(cells), runs)
    rust = rust_seconds(["info", str(path), "--no-homology"], ["build"], runs)
    row(
        "`from_simplices`",
        least(lambda: topoblas.Complex.from_simplices(cells), runs)[0],
        "Rust",
        rust,
    )
    clock = Clock()
    for _ in range(2):
        counts = drivers.cells_numpy(clock, path)["cells"]
    assert counts[1:] == [matrix.shape[1] for matrix in matrices]
    row("With ∂1, ∂2 and ∂3 in SciPy", ours, "NumPy, no matrices", min(clock.times))

    part = np.unique(cells[:TOPONETX_CELLS], return_inverse=True)[1].reshape(-1, 4)
    ours, matrices = least(lambda: boundaries(part), runs)
    toponetx_boundaries(part[:1])  # The import is not timed.
    theirs, others = least(lambda: toponetx_boundaries(part), 1)
    assert [(it.shape, it.nnz) for it in matrices] == [(it.shape, it.nnz) for it in others]
    row(f"The same for {len(part):,} tetrahedra", ours, "TopoNetX", theirs)


def assert_same_lives(ours: list[Array], theirs: list[Array]) -> None:
    """The peers keep single precision."""
    for own, other in zip(ours, theirs, strict=True):
        lives = [np.diff(pairs[np.isfinite(pairs[:, 1])]).sum() for pairs in (own, other)]
        assert np.isclose(lives[0], lives[1], rtol=1e-4), lives


def measure_persistence(path: Path, runs: int) -> None:
    from ripser import ripser

    points = np.loadtxt(path)
    ours, diagram = least(lambda: topoblas.rips_persistence(points, 2), runs)
    arguments = ["persistence", str(path), "--max-dimension", "2"]
    job = "`rips_persistence`, to H2"
    row(job, ours, "Rust", rust_seconds(arguments, ["build", "persistence"], runs))
    clock = Clock()
    assert_same_lives(diagram, filtrations.gudhi_diagrams(clock, points, top=2, collapses=1))
    row(job, ours, "GUDHI, with collapse", min(clock.times))

    ours, diagram = least(lambda: topoblas.rips_persistence(points, 1), runs)
    theirs, others = least(lambda: ripser(points, maxdim=1)["dgms"], 2)
    assert_same_lives(diagram, others)
    row("`rips_persistence`, to H1", ours, "ripser", theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    print("| Call | Time | Beside | Its time | Speed over it |\n| --- | --- | --- | --- | --- |")
    measure_boundaries(arguments.data / "tets.vtk", arguments.runs)
    measure_persistence(arguments.data / "rips.xyz", arguments.runs)


if __name__ == "__main__":
    main()
