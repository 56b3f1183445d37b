"""Drivers for the homology of cliques and for persistence, all modulo 2. See drivers.py."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

import sizes
from answers import low_betti, summary_of_lives
from drivers import Array, Clock, Facts


def read_network(path: Path) -> Any:
    """A sparse matrix on the vertices that occur, with the value of each line, or else 1."""
    from scipy import sparse

    tails, heads, *values = np.loadtxt(path, np.int64, unpack=True)
    names, ends = np.unique(np.concatenate([tails, heads]), return_inverse=True)
    entries = values[0].astype(float) if values else np.ones(len(tails))
    matrix = sparse.coo_matrix((entries, np.split(ends, 2)), shape=(len(names),) * 2)
    return matrix.tocsr().tocoo()


def summary(diagrams: Iterable[Array]) -> Facts:
    return summary_of_lives(pairs[:, 1] - pairs[:, 0] for pairs in diagrams)


def gudhi_diagrams(clock: Clock, data: Any, top: int, collapses: int) -> list[Array]:
    from gudhi.sklearn.rips_persistence import RipsPersistence

    solver = RipsPersistence(
        homology_dimensions=list(range(top + 1)),
        input_type="point cloud" if isinstance(data, np.ndarray) else "distance coo_matrix",
        num_collapses=collapses,
        homology_coeff_field=2,
    )
    with clock:
        [diagrams] = solver.fit_transform([data])
    return [np.reshape(pairs, (-1, 2)).astype(float) for pairs in diagrams]


def betti_gudhi(clock: Clock, path: Path) -> Facts:
    from scipy import sparse

    listed = read_network(path)
    edges = sparse.triu(listed + listed.T, 1).sign().tocoo()
    diagrams = gudhi_diagrams(clock, edges, top=2, collapses=1)
    return {"low_betti": low_betti(summary(diagrams)["endless"])}


def weighted_gudhi(clock: Clock, path: Path) -> Facts:
    """Collapsing edges first is slower on this graph."""
    return summary(gudhi_diagrams(clock, read_network(path), top=1, collapses=0))


def rips_gudhi(clock: Clock, path: Path) -> Facts:
    return summary(gudhi_diagrams(clock, np.loadtxt(path), top=2, collapses=1))


def cloud_ripser(clock: Clock, path: Path) -> Facts:
    """It works in single precision, so only the classes that never die are compared."""
    from ripser import ripser

    top, last = sizes.CLOUDS[path.stem]
    points = np.loadtxt(path)
    with clock:
        diagrams = ripser(points, maxdim=top, thresh=last)["dgms"]
    return {"endless": summary(diagrams)["endless"]}


def cloud_giotto(clock: Clock, path: Path) -> Facts:
    """As for `cloud_ripser`."""
    from gph import ripser_parallel

    top, last = sizes.CLOUDS[path.stem]
    points = np.loadtxt(path)
    with clock:
        diagrams = ripser_parallel(points, maxdim=top, thresh=last, n_threads=-1)["dgms"]
    return {"endless": summary(diagrams)["endless"]}


def cubical_cripser(clock: Clock, path: Path) -> Facts:
    from cripser import compute_ph

    image = np.load(path).astype(float, order="F")
    with clock:
        table = compute_ph(image, maxdim=2, filtration="T", n_threads=os.cpu_count())
    # The greatest double stands for no death.
    table[table[:, 2] > image.max(), 2] = np.inf
    return summary(table[table[:, 0] == p, 1:3] for p in range(3))


def counts_pyflagser(clock: Clock, path: Path) -> Facts:
    from pyflagser import flagser_count_unweighted

    arrows = read_network(path).astype(bool)
    with clock:
        counts = flagser_count_unweighted(arrows, directed=True)
    return {"cells": list(counts)[:11]}


def betti_pyflagser(clock: Clock, path: Path) -> Facts:
    from pyflagser import flagser_unweighted

    arrows = read_network(path).astype(bool)
    with clock:
        homology = flagser_unweighted(arrows, directed=True, coeff=2)
    return {"low_betti": low_betti(homology["betti"])}
