"""What is measured: each job's command, its peers, its target, and what is known of its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sizes

Facts = dict[str, Any]


@dataclass(frozen=True)
class Peer:
    name: str
    driver: str
    """A function in drivers.py."""
    note: str = ""


def unknown(_scale: float) -> Facts:
    return {}


@dataclass(frozen=True)
class Job:
    name: str
    command: str
    """The arguments of topoblas. A word with a dot is an input, unless it follows `-o`."""
    stages: tuple[str, ...] = ()
    """The stages that are timed; all of them if none is named."""
    peers: tuple[Peer, ...] = ()
    """The first is the one that the target is set against."""
    target: float = 0
    memory_mb: int = 0
    known: Callable[[float], Facts] = unknown

    @property
    def inputs(self) -> list[str]:
        return [word for word in self.command.split(" -o ")[0].split() if "." in word]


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
UNIONS = (Peer("CGAL", "union_cgal"), Peer("Manifold", "union_manifold", "not exact"))
FLOOR = Peer("writing the output", "cells_floor")
SOUP = "info soup.stl --weld 1e-5 --no-homology"

JOBS = (
    Job("tets", "info tets.vtk --no-homology", ("build",), BUILDERS, 4, 450, grid),
    Job(
        "tets_shuffled", "info tets_shuffled.vtk --no-homology", ("build",), BUILDERS, 6, 450, grid
    ),
    Job("lar", "info lar.json --no-homology", ("build",), FORMULAS, 2, 1000, grid),
    Job("soup", SOUP, ("near",), WELDERS, 3, 1500, welded),
    Job("soup_full", SOUP, ("near", "build", "congruence"), WELDERS[:1], 1, 1500, welded),
    Job(
        "foam",
        "info foam.vtk",
        ("build", "homology"),
        (Peer("GUDHI", "homology_gudhi", "mod 2 only"),),
        target=10,
        memory_mb=500,
    ),
    Job(
        "graph",
        "info graph.edges --cliques 2 --no-homology",
        ("build",),
        (Peer("GUDHI", "cliques_gudhi", "no matrices"),),
        target=5,
        memory_mb=800,
    ),
    Job(
        "bone",
        "boundary bone.npy --threshold 128 -o out.ply",
        ("surface",),
        (Peer("VTK", "surface_vtk", "SurfaceNets"),),
        target=3,
        memory_mb=500,
    ),
    Job(
        "bone_betti",
        "info bone.npy --threshold 128",
        ("build", "homology"),
        (Peer("scikit-image", "betti_skimage"),),
        target=4,
        memory_mb=150,
    ),
    Job(
        "tori",
        "csg a+b torus_a.off torus_b.off -o out.off",
        ("build", "arrange", "evaluate"),
        UNIONS,
        target=15,
        memory_mb=500,
    ),
)

# Long measurements with no peer and no target. They run only when they are named.
EXTRA = (
    Job("graph_homology", "info graph.edges --cliques 2", ("homology",)),
    Job("huge_graph", "info huge.edges"),
)


def shape(name: str, command: str, facts: Callable[[int], Facts]) -> Job:
    return Job(name, command, known=lambda scale: facts(sizes.awkward(scale)))


def disc(n: int) -> Facts:
    return {"cells": [n + 1, 2 * n, n], "betti": [1, 0, 0]}


# Inputs that make careless algorithms quadratic. The whole command is timed.
AWKWARD = (
    shape("polygon", "info polygon.off", lambda n: {"cells": [n, n, 1], "betti": [1, 0, 0]}),
    shape("fan", "info fan.off", disc),
    shape("wheel", "info wheel.edges --cliques 3", disc),
    shape("path", "info path.edges", lambda n: {"cells": [n + 1, n], "betti": [1, 0]}),
    shape("components", "info components.off", lambda n: {"betti": [n, 0, 0]}),
    shape("equal_points", "info equal.stl --weld 1e-5", lambda _: {"vertices": 1}),
)
