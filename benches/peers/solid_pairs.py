#!/usr/bin/env python3
"""Times `csg` beside Manifold on random pairs of real models, and checks the volumes.

Each model that trimesh loads as a solid is scaled to a unit box. The second of a pair is turned and
shifted. Needs trimesh, manifold3d and SciPy. The status is 1 if a volume differs.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh
from manifold3d import Manifold, Mesh64, OpType
from scipy.spatial.transform import Rotation

from inputs import Mesh, write_off
from measure import TOLERANCES, execute

OPERATIONS = [("a+b", OpType.Add), ("a-b", OpType.Subtract), ("a*b", OpType.Intersect)]
STAGES = ("build", "arrange", "evaluate")
RUNS = 3
# Cubes and tetrahedra say nothing about real models.
LEAST_FACES = 21


def solid_in(path: Path) -> Mesh | None:
    try:
        mesh = trimesh.load_mesh(path)
        mesh.merge_vertices(merge_tex=True, merge_norm=True)
    except (ValueError, TypeError, IndexError, KeyError, NotImplementedError):
        return None
    if len(mesh.faces) < LEAST_FACES or not mesh.is_volume:
        return None
    points = (mesh.vertices - mesh.bounds.mean(axis=0)) / mesh.extents.max()
    return np.array(points), np.array(mesh.faces)


def manifold(pair: list[Mesh], operation: OpType) -> tuple[float, float]:
    """The seconds, with the input in memory, and the volume."""
    start = time.perf_counter()
    solids = [Manifold(Mesh64(points, faces.astype(np.uint64))) for points, faces in pair]
    volume = Manifold.batch_boolean(solids, operation).volume()
    return time.perf_counter() - start, volume


def measure(program: Path, pair: list[Mesh], formula: str, operation: OpType) -> list[float]:
    """The least seconds of Manifold, of the whole command, and of its stages that do that work."""
    theirs, volume = min(manifold(pair, operation) for _ in range(RUNS))
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("a.off", "b.off")]
        for path, mesh in zip(paths, pair, strict=True):
            with path.open("wb") as out:
                write_off(out, mesh)
        outputs = (Path(folder, f"{run}.off") for run in range(RUNS))
        runs = [execute([program, "csg", formula, *paths, "-o", out, "--json"]) for out in outputs]
    ours = runs[0].facts["volume"]
    if not math.isclose(ours, volume, rel_tol=TOLERANCES["volume"], abs_tol=1e-12):
        sys.exit(f"error: the volume of {formula} is {ours}, against {volume}")
    stages = min(sum(run.facts["seconds"][stage] for stage in STAGES) for run in runs)
    return [theirs, min(run.whole for run in runs), stages]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a release build of topoblas")
    parser.add_argument("models", type=Path, nargs="+", help="mesh files; open ones are skipped")
    parser.add_argument("--pairs", type=int, default=60)
    arguments = parser.parse_args()
    solids = [solid for solid in map(solid_in, sorted(arguments.models)) if solid]
    if not solids or arguments.pairs < 1:
        parser.error("there is no pair of solids to measure")

    rng = np.random.default_rng(1)
    rows = []
    for number in range(arguments.pairs):
        first, (points, faces) = (solids[i] for i in rng.integers(len(solids), size=2))
        moved = Rotation.random(random_state=rng).apply(points) + rng.uniform(-0.15, 0.15, 3)
        pair = [first, (moved, faces)]
        rows.append(measure(arguments.program.absolute(), pair, *OPERATIONS[number % 3]))
    print(f"{len(rows)} pairs of {len(solids)} solids, medians:")
    for column, name in enumerate(["Manifold", "the whole command", " + ".join(STAGES)]):
        seconds = statistics.median(row[column] for row in rows)
        ratio = statistics.median(row[column] / row[0] for row in rows)
        print(f"  {name}: {1e3 * seconds:.1f} ms, {ratio:.2f} times Manifold's time")


if __name__ == "__main__":
    main()
