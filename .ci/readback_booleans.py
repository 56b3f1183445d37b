"""trimesh and manifold3d load the results of `csg` as solids.

readback_booleans.py PROGRAM FOLDER
"""

import json
import subprocess
import sys
from pathlib import Path

import manifold3d
import numpy as np
import trimesh

PROGRAM = sys.argv[1]
FOLDER = Path(sys.argv[2])
OUTPUTS = [["out.stl"], ["out.stl", "--binary"], ["out.obj"], ["out.off"], ["out.ply"]]
OPERATIONS = {
    "a + b": manifold3d.OpType.Add,
    "a - b": manifold3d.OpType.Subtract,
    "a * b": manifold3d.OpType.Intersect,
}


def manifold(mesh: trimesh.Trimesh) -> manifold3d.Manifold:
    arrays = manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, np.uint64))
    solid = manifold3d.Manifold(arrays)
    assert solid.status() == manifold3d.Error.NoError, solid.status()
    return solid


def save(mesh: trimesh.Trimesh, name: str) -> Path:
    path = FOLDER / name
    path.write_text(trimesh.exchange.off.export_off(mesh, digits=20))
    return path


def check(formula: str, first: trimesh.Trimesh, second: trimesh.Trimesh) -> None:
    solids = [manifold(first), manifold(second)]
    volume = manifold3d.Manifold.batch_boolean(solids, OPERATIONS[formula]).volume()
    inputs = [save(first, "a.off"), save(second, "b.off")]
    for name, *flags in OUTPUTS:
        path = FOLDER / name
        command: list[str | Path] = [PROGRAM, "csg", formula, *inputs, "-o", path, "--json", *flags]
        done = subprocess.run(command, capture_output=True, check=True)
        assert not done.stderr, done.stderr
        assert np.isclose(json.loads(done.stdout)["volume"], volume, rtol=1e-9)
        result = trimesh.load_mesh(path, process=False)
        if path.suffix == ".stl":
            result.vertices = result.vertices.astype(np.float32)
        result.merge_vertices()
        assert result.is_volume and result.area_faces.min() > 0, (formula, name, flags)
        assert np.isclose(manifold(result).volume(), volume, rtol=1e-5)


def main() -> None:
    random = np.random.default_rng(1)
    plate = trimesh.creation.box([4, 4, 1])
    drill = trimesh.creation.cylinder(1, 3, sections=32)
    flush_drill = trimesh.creation.cylinder(1, 1, sections=20)
    ball = trimesh.creation.icosphere(2, 1.5)
    ring = trimesh.creation.torus(1.5, 0.6, 16, 8)
    for formula in OPERATIONS:
        turn = trimesh.transformations.random_rotation_matrix(random.random(3))
        check(formula, plate, drill)
        check(formula, plate.copy().apply_transform(turn), flush_drill.copy().apply_transform(turn))
        check(formula, ball, ring.copy().apply_transform(turn))
    print("every Boolean result loads as a solid")


if __name__ == "__main__":
    main()
