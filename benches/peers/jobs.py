"""What is measured: each job's command, its peers, its target, and what is known of its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, pi, sin
from typing import Any

import sizes

Facts = dict[str, Any]


@dataclass(frozen=True)
class Peer:
    name: str
    driver: str
    """A function in drivers.py, or `module.function`."""
    note: str = ""


def unknown(_scale: float) -> Facts:
    return {}


@dataclass(frozen=True)
class Job:
    name: str
    command: str
    """The arguments of topoblas. A word with a dot is an input, but for flags and the output."""
    stages: tuple[str, ...] = ()
    """The stages that do the peers' work; all of them if none is named."""
    peers: tuple[Peer, ...] = ()
    """The first is the one that the target is set against."""
    target: float = 0
    """For the peer's time over that of the whole command."""
    memory_mb: int = 0
    known: Callable[[float], Facts] = unknown

    @property
    def inputs(self) -> list[str]:
        words = self.command.split(" -o ")[0].split()
        return [word for word in words if "." in word.rstrip(".") and not word.startswith("-")]


def grid(scale: float) -> Facts:
    n = sizes.cubes(scale)
    edges = 3 * n * (n + 1) ** 2 + 3 * n * n * (n + 1) + n**3
    return {"cells": [(n + 1) ** 3, edges, 12 * n**3 + 6 * n * n, 6 * n**3]}


def welded(scale: float) -> Facts:
    along, around = sizes.soup(scale)
    return {"cells": [k * along * around for k in (1, 3, 2)], "boundary_facets": 0}


BUILDERS = (
    Peer("NumPy", "cells_numpy"),
    Peer("GUDHI", "cells_gudhi", "no matrices"),
    Peer("DOLFINx", "cells_dolfinx"),
    Peer("PETSc", "cells_petsc"),
)
FORMULAS = (Peer("python-graphblas", "formula_graphblas"), Peer("SciPy", "formula_scipy"))
WELDERS = (
    Peer("VTK", "weld_vtk", "points only"),
    Peer("SciPy", "weld_scipy", "points only"),
    Peer("libigl", "weld_libigl", "rounds to a grid"),
    Peer("trimesh", "weld_trimesh", "rounds to a grid"),
)
UNIONS = (Peer("Manifold", "union_manifold", "not exact"), Peer("CGAL", "union_cgal"))
FLOOR = Peer("writing the output", "cells_floor")
BUILD = ("build",)
HOMOLOGY = ("build", "homology")
PERSISTENCE = ("build", "persistence")
SOLVE = ("build", "solve")

# Jobs whose work is in proportion to the cells that they report.
LINEAR = (
    Job("tets", "info tets.vtk --no-homology", BUILD, BUILDERS, 2.5, 300, grid),
    Job("tets_shuffled", "info tets_shuffled.vtk --no-homology", BUILD, BUILDERS, 4, 350, grid),
    Job("lar", "info lar.json --no-homology", BUILD, FORMULAS, 2.5, 650, grid),
    Job("soup", "info soup.stl --weld 1e-5 --no-homology", ("near",), WELDERS, 1.5, 600, welded),
    Job(
        "foam", "info foam.vtk", HOMOLOGY, (Peer("GUDHI", "homology_gudhi", "mod 2 only"),), 14, 260
    ),
    Job(
        "graph",
        "info graph.edges --cliques 2 --no-homology",
        BUILD,
        (Peer("GUDHI", "cliques_gudhi", "no matrices"),),
        4,
        420,
    ),
    Job(
        "bone",
        "boundary bone.npy --threshold 128 -o out.ply",
        ("surface", "write"),
        (Peer("VTK", "surface_vtk", "no file"),),
        2,
        350,
    ),
    Job(
        "bone_betti",
        "info bone.npy --threshold 128",
        HOMOLOGY,
        (Peer("scikit-image", "betti_skimage"),),
        15,
        50,
    ),
    Job(
        "tori",
        "csg a+b torus_a.off torus_b.off -o out.off",
        ("build", "arrange", "evaluate"),
        UNIONS,
        1,
        200,
    ),
)

JOBS = (
    *LINEAR,
    Job(
        "slats",
        f"csg a.. {' '.join(sizes.SLATS)} -o out.off",
        ("build", "arrange", "evaluate"),
        UNIONS[:1],
        0.5,
        200,
    ),
    Job(
        "cliques_betti",
        "homology cliques_betti.edges --cliques 3 --max-dimension 2",
        HOMOLOGY,
        (Peer("GUDHI", "filtrations.betti_gudhi", "with collapse"),),
        5,
        300,
    ),
    *(
        Job(
            name,
            f"homology {file} --cliques 3 --max-dimension 2",
            HOMOLOGY,
            (Peer("GUDHI", "filtrations.betti_gudhi", "with collapse"),),
            1,
            300,
        )
        for name, file in [("planted", "planted.edges"), ("rmat", "graph.edges")]
    ),
    Job(
        "directed",
        "info directed.edges --directed --cliques 10 --counts",
        BUILD,
        (Peer("pyflagser", "filtrations.counts_pyflagser"),),
        5,
        200,
    ),
    Job(
        "directed_betti",
        "homology directed_betti.edges --directed --cliques 6 --modulo 2",
        HOMOLOGY,
        (Peer("pyflagser", "filtrations.betti_pyflagser"),),
        10,
        130,
    ),
    Job(
        "weighted",
        "persistence weighted.edges",
        PERSISTENCE,
        (Peer("GUDHI", "filtrations.weighted_gudhi"),),
        3,
        270,
    ),
    Job(
        "rips",
        "persistence rips.xyz --max-dimension 2",
        PERSISTENCE,
        (Peer("GUDHI", "filtrations.rips_gudhi", "with collapse"),),
        3,
        160,
    ),
    Job(
        "cubical",
        "persistence cubical.npy",
        PERSISTENCE,
        (Peer("cripser", "filtrations.cubical_cripser"),),
        4,
        400,
    ),
    Job(
        "hodge",
        "hodge hodge.edges --cliques 2",
        SOLVE,
        (Peer("SciPy", "laplacians.hodge_lsmr", "LSMR"),),
        4,
        400,
    ),
    Job(
        "spectrum",
        "spectrum spectrum.off --dimension 1 --count 10",
        SOLVE,
        (Peer("SciPy", "laplacians.spectrum_eigsh", "on L0 and L2"),),
        3,
        320,
    ),
)


def published(name: str, options: str) -> Job:
    """A cloud of the Ripser benchmark, from the folder that TOPOBLAS_SHARED names."""
    peers = (
        Peer("giotto-ph", "filtrations.cloud_giotto"),
        Peer("ripser", "filtrations.cloud_ripser"),
    )
    return Job(name, f"persistence {name}.xyz {options}", PERSISTENCE, peers, 1, 160)


# Long measurements, and those on published files. They run only when they are named.
EXTRA = (
    *(
        published(name, f"--max-dimension {top}" + (f" --max-value={last}" if last < inf else ""))
        for name, (top, last) in sizes.CLOUDS.items()
    ),
    Job("graph_homology", "info graph.edges --cliques 2", ("homology",)),
    Job("huge_graph", "info huge.edges"),
)


def shape(name: str, command: str, facts: Callable[[int], Facts]) -> Job:
    return Job(name, command, known=lambda scale: facts(sizes.awkward(scale)))


def disc(n: int) -> Facts:
    return {"cells": [n + 1, 2 * n, n], "betti": [1, 0, 0]}


def stump(scale: float) -> Facts:
    n = sizes.cone(scale)
    return {"volume": n / 2 * sin(2 * pi / n) * 2 / 3 * 7 / 8}


# Inputs that make careless algorithms quadratic. The whole command is timed.
AWKWARD = (
    shape("polygon", "info polygon.off", lambda n: {"cells": [n, n, 1], "betti": [1, 0, 0]}),
    shape("fan", "info fan.off", disc),
    shape("wheel", "info wheel.edges --cliques 3", disc),
    shape("path", "info path.edges", lambda n: {"cells": [n + 1, n], "betti": [1, 0]}),
    shape("components", "info components.off", lambda n: {"betti": [n, 0, 0]}),
    shape("equal_points", "info equal.stl --weld 1e-5", lambda _: {"vertices": 1}),
    Job("cone", "csg a cone.off --cut z<1 -o out.off", known=stump),
)
