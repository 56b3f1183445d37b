"""Seeded benchmark inputs. Usage: inputs.py FOLDER SCALE FILE...

Each file's size is about proportional to the scale. Needs NumPy and SciPy.
"""

import os
import sys
from collections.abc import Callable
from itertools import combinations, permutations, product
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

import networks
import sizes
from drivers import STL_RECORD

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]
Mesh = tuple[Floats, Integers]
Writer = Callable[[BinaryIO, float], None]


def write_rows(out: BinaryIO, rows: Floats | Integers, pattern: str, between: str = "") -> None:
    """Prints each row by a %-pattern, a block at a time."""
    block = max(1, 2**18 // rows.shape[1])
    for start in range(0, len(rows), block):
        part = rows[start : start + block]
        text = between.join([pattern] * len(part)) % tuple(part.ravel().tolist())
        out.write(((between if start else "") + text).encode())


def write_vtk(out: BinaryIO, mesh: Mesh) -> None:
    points, cells = mesh
    count = len(cells)
    out.write(b"# vtk DataFile Version 3.0\ntetrahedra\nBINARY\nDATASET UNSTRUCTURED_GRID\n")
    for heading, values in [
        (f"POINTS {len(points)} double", points.astype(">f8")),
        (f"CELLS {count} {5 * count}", np.insert(cells, 0, 4, axis=1).astype(">i4")),
        (f"CELL_TYPES {count}", np.repeat(10, count).astype(">i4")),
    ]:
        out.writelines([heading.encode(), b"\n", values.tobytes(), b"\n"])


def write_off(out: BinaryIO, mesh: Mesh) -> None:
    points, faces = mesh
    out.write(f"OFF\n{len(points)} {len(faces)} 0\n".encode())
    write_rows(out, points, "%.17g %.17g %.17g\n")
    write_rows(out, faces, str(faces.shape[1]) + " %d" * faces.shape[1] + "\n")


def write_stl(out: BinaryIO, corners: Floats) -> None:
    records = np.zeros(len(corners), STL_RECORD)
    records["corners"] = corners
    out.writelines([bytes(80), len(records).to_bytes(4, "little"), records.tobytes()])


def cube_of_tetrahedra(scale: float) -> Mesh:
    """Each unit cube is cut into the six monotone paths between two opposite corners."""
    side = sizes.cubes(scale) + 1
    lattice = np.argwhere(np.ones((side,) * 3, bool))
    origins = np.flatnonzero(lattice.max(axis=1) < side - 1)
    paths = np.array([np.cumsum([0, *steps]) for steps in permutations([side * side, side, 1])])
    return lattice.astype(float), (origins[:, None, None] + paths).reshape(-1, 4)


def blurred_noise(shape: tuple[int, ...], width: float, seed: int) -> Floats:
    """A smooth random field with a standard deviation of 1."""
    from scipy import ndimage

    noise = np.random.default_rng(seed).standard_normal(shape, dtype=np.float32)
    field = ndimage.gaussian_filter(noise, width)
    return field / field.std()


def ring(along: int, around: int) -> Mesh:
    """A torus with radii 2 and 0.8, as a grid of quadrilaterals that are cut in two."""
    i, j = np.divmod(np.arange(along * around), around)
    longitude, latitude = i * 2 * np.pi / along, j * 2 * np.pi / around
    reach = 2 + 0.8 * np.cos(latitude)
    points = [reach * np.cos(longitude), reach * np.sin(longitude), 0.8 * np.sin(latitude)]
    steps = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]
    corners = [(i + di) % along * around + (j + dj) % around for di, dj in steps]
    return np.column_stack(points), np.column_stack(corners).reshape(-1, 3)


def shuffled_tetrahedra(out: BinaryIO, scale: float) -> None:
    points, cells = cube_of_tetrahedra(scale)
    rng = np.random.default_rng(1)
    old_of_new = rng.permutation(len(points))
    new_of_old = np.empty_like(old_of_new)
    new_of_old[old_of_new] = np.arange(len(points))
    write_vtk(out, (points[old_of_new], new_of_old[rng.permutation(cells)]))


def foam(out: BinaryIO, scale: float) -> None:
    """The tetrahedra on which a random field is high: about 60% of them."""
    points, cells = cube_of_tetrahedra(scale)
    field = blurred_noise((sizes.cubes(scale) + 1,) * 3, 1.2, seed=2).ravel()
    kept = cells[field[cells].mean(axis=1) > -0.25]
    used = np.bincount(kept.ravel(), minlength=len(points)) > 0
    write_vtk(out, (points[used], (np.cumsum(used) - 1)[kept]))


def lar_lists(out: BinaryIO, scale: float) -> None:
    """The same tetrahedra, with every edge and face listed."""
    points, cells = cube_of_tetrahedra(scale)
    count = len(points)
    pairs = [cells[:, a] * count + cells[:, b] for a, b in combinations(range(4), 2)]
    edge_keys = np.unique(np.concatenate(pairs))
    edges = np.column_stack(np.divmod(edge_keys, count))
    # A face is an edge and a later vertex, which keeps its key within 64 bits.
    triples = [
        np.searchsorted(edge_keys, cells[:, a] * count + cells[:, b]) * count + cells[:, c]
        for a, b, c in combinations(range(4), 3)
    ]
    edge, apex = np.divmod(np.unique(np.concatenate(triples)), count)
    lists = {"V": points, "CV": cells, "FV": np.column_stack([edges[edge], apex]), "EV": edges}
    for name, rows in lists.items():
        out.write(f'{"{" if name == "V" else "],"}"{name}":['.encode())
        write_rows(out, rows, "[" + ",".join(["%r"] * rows.shape[1]) + "]", between=",")
    out.write(b"]}")


def soup(out: BinaryIO, scale: float) -> None:
    """Separate triangles of a torus, whose corners are each off by up to 1e-6."""
    points, triangles = ring(*sizes.soup(scale))
    jitter = np.random.default_rng(3).uniform(-1e-6, 1e-6, (len(triangles), 3, 3))
    write_stl(out, points[triangles] + jitter)


def bone(out: BinaryIO, scale: float) -> None:
    """A spongy image, a third of which is at least 128."""
    shape = tuple(round(side * scale ** (1 / 3)) for side in (150, 500, 500))
    np.save(out, (110 + 40 * blurred_noise(shape, 3, seed=4)).clip(0, 255).astype(np.uint8))


def rmat(out: BinaryIO, scale: float) -> None:
    """A power-law graph: each edge picks a quadrant of the matrix, then one of that, and so on."""
    rng = np.random.default_rng(5)
    levels, count = max(2, 17 + round(np.log2(scale))), round(2**20 * scale)
    ends = np.zeros((2, count), np.int64)
    for _ in range(levels):
        ends <<= 1
        ends += np.divmod(rng.choice(4, count, p=[0.57, 0.19, 0.19, 0.05]), 2)
    write_rows(out, rng.permutation(2**levels)[ends.T], "%d %d\n")


def huge_graph(out: BinaryIO, scale: float) -> None:
    """100 million edges on 10 million ids, whose degrees fall off as a power."""
    rng, blocks = np.random.default_rng(7), 100
    ids = rng.permutation(max(2, round(1e7 * scale)))
    for _ in range(blocks):
        ranks = rng.random((max(1, round(1e8 * scale / blocks)), 2)) ** 2 * len(ids)
        write_rows(out, ids[ranks.astype(np.int64)], "%d %d\n")


def torus(scale: float, tilted: bool) -> Mesh:
    points, triangles = ring(round(400 * scale**0.5), round(125 * scale**0.5))
    if not tilted:
        return points, triangles

    def turn(axes: list[int], angle: float) -> Floats:
        matrix, cos, sin = np.eye(3), np.cos(angle), np.sin(angle)
        matrix[np.ix_(axes, axes)] = [[cos, -sin], [sin, cos]]
        return matrix

    tilt = turn([1, 2], np.pi / 5) @ turn([0, 1], np.pi / 12)
    return points @ tilt.T + [0.3, 0.4, 0.5], triangles


def slat(number: int) -> Writer:
    """One of 48 boards that lean either way round one hub, so that many planes nearly meet."""

    def write(out: BinaryIO, _scale: float) -> None:
        lean, turn = (0.5, -0.5)[number % 2], 2 * np.pi * (number // 2) / 24
        z, y, x = np.array(list(product((-4, 50), (-1, 1), (-5, 12)))).T
        y, z = y * np.cos(lean) - z * np.sin(lean), y * np.sin(lean) + z * np.cos(lean)
        x, y = x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn)
        sides = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
        triangles = np.array(sides)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        write_off(out, (np.column_stack([x, y, z]), triangles))

    return write


def grey_cube(out: BinaryIO, scale: float) -> None:
    """An image of 12 bits, with coarse shapes and fine noise."""
    shape = (round(160 * scale ** (1 / 3)),) * 3
    field = 4 * blurred_noise(shape, 3, seed=8) + blurred_noise(shape, 0.7, seed=9)
    np.save(out, (2048 + 100 * field).clip(0, 4095).astype(np.uint16))


def cloud(out: BinaryIO, scale: float) -> None:
    """Points near a torus. Small whole coordinates keep lengths apart in single precision."""
    rng = np.random.default_rng(10)
    points = rng.choice(ring(256, 96)[0], round(1000 * scale ** (1 / 3)), replace=False)
    write_rows(out, np.rint(rng.normal(300 * points, 15)).astype(np.int64), "%d %d %d\n")


def irregular_torus(out: BinaryIO, scale: float) -> None:
    """Half of the quadrilaterals, picked at random, are cut along their other diagonal."""
    points, triangles = ring(round(500 * scale**0.5), round(200 * scale**0.5))
    a, b, c, _, _, d = triangles.reshape(-1, 6).T
    is_turned = np.random.default_rng(11).integers(2, size=len(a)) == 1
    pairs = np.where(is_turned, [a, b, d, b, c, d], [a, b, c, a, c, d])
    write_off(out, (points, pairs.T.reshape(-1, 3)))


def lines_of(network: Callable[[float], Integers]) -> Writer:
    def write(out: BinaryIO, scale: float) -> None:
        rows = network(scale)
        write_rows(out, rows, " ".join(["%d"] * rows.shape[1]) + "\n")

    return write


def circle(count: int) -> Floats:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])


def polygon(out: BinaryIO, scale: float) -> None:
    count = sizes.awkward(scale)
    write_off(out, (circle(count), np.arange(count)[None]))


def spokes(scale: float) -> Integers:
    """Triangles round a vertex whose number lies amid the others."""
    count = sizes.awkward(scale)
    rim = np.delete(np.arange(count + 1), count // 2)
    return np.column_stack([np.full(count, count // 2), rim, np.roll(rim, -1)])


def fan(out: BinaryIO, scale: float) -> None:
    count = sizes.awkward(scale)
    write_off(out, (np.insert(circle(count), count // 2, 0, axis=0), spokes(scale)))


def cone(out: BinaryIO, scale: float) -> None:
    """Of height 2 over the unit circle. Its side and its base are fans."""
    count = sizes.cone(scale)
    rim = np.arange(count)
    side = np.column_stack([rim, np.roll(rim, -1), np.full(count, count)])
    base = np.column_stack([np.roll(rim, -1), rim, np.full(count, count + 1)])
    write_off(out, (np.vstack([circle(count), [0, 0, 2], [0, 0, 0]]), np.vstack([side, base])))


def wheel(out: BinaryIO, scale: float) -> None:
    write_rows(out, spokes(scale)[:, [0, 1, 1, 2]].reshape(-1, 2), "%d %d\n")


def path(out: BinaryIO, scale: float) -> None:
    order = np.random.default_rng(6).permutation(sizes.awkward(scale) + 1)
    write_rows(out, np.column_stack([order[:-1], order[1:]]), "%d %d\n")


def components(out: BinaryIO, scale: float) -> None:
    corners = 3 * sizes.awkward(scale)
    write_off(out, (circle(corners), np.arange(corners).reshape(-1, 3)))


def published_cloud(name: str) -> Writer:
    def write(out: BinaryIO, _scale: float) -> None:
        folder = os.environ.get("TOPOBLAS_SHARED") or sys.exit(f"{name} needs TOPOBLAS_SHARED")
        out.write(Path(folder, "networks", name).read_bytes())

    return write


WRITERS: dict[str, Writer] = {
    "tets.vtk": lambda out, scale: write_vtk(out, cube_of_tetrahedra(scale)),
    "tets_shuffled.vtk": shuffled_tetrahedra,
    "lar.json": lar_lists,
    "soup.stl": soup,
    "foam.vtk": foam,
    "graph.edges": rmat,
    "huge.edges": huge_graph,
    "bone.npy": bone,
    "torus_a.off": lambda out, scale: write_off(out, torus(scale, tilted=False)),
    "torus_b.off": lambda out, scale: write_off(out, torus(scale, tilted=True)),
    **{name: slat(number) for number, name in enumerate(sizes.SLATS)},
    "cliques_betti.edges": lines_of(networks.plain),
    "planted.edges": lines_of(networks.planted),
    **{f"{name}.xyz": published_cloud(f"{name}.xyz") for name in sizes.CLOUDS},
    "directed.edges": lines_of(lambda scale: networks.connectome(round(20_000 * scale), 80)),
    "directed_betti.edges": lines_of(lambda scale: networks.connectome(round(4000 * scale), 42)),
    "weighted.edges": lines_of(networks.weighted),
    "hodge.edges": lines_of(networks.flow),
    "rips.xyz": cloud,
    "cubical.npy": grey_cube,
    "spectrum.off": irregular_torus,
    "polygon.off": polygon,
    "fan.off": fan,
    "cone.off": cone,
    "wheel.edges": wheel,
    "path.edges": path,
    "components.off": components,
    "equal.stl": lambda out, scale: write_stl(out, np.ones((sizes.awkward(scale), 3, 3))),
}


def main(folder: Path, scale: float, names: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        # An interrupted run must not leave a file that the next would take as finished.
        partial = folder / f"{name}.partial"
        with partial.open("wb") as out:
            WRITERS[name](out, scale)
        partial.replace(folder / name)


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3:])
