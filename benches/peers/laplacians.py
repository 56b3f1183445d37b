"""Drivers for the Hodge decomposition and for spectra. Each builds its matrices. See drivers.py."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from drivers import Array, Clock, Facts, read_off
from filtrations import read_network

# Less than any eigenvalue but zero, and enough to make a Laplacian definite.
SHIFT = 1e-6


def alternating(facets: list[Array], width: int) -> Any:
    """A coboundary, from the facet that lacks each corner of every simplex."""
    rows, size = len(facets[0]), len(facets)
    signs = np.resize((-1.0) ** np.arange(size), rows * size)
    columns = np.column_stack(facets).ravel().astype(np.int32)
    offsets = np.arange(rows + 1, dtype=np.int32) * size
    return sparse.csr_array((signs, columns, offsets), shape=(rows, width))


def gradient_and_curl(count: int, keys: Array, triangles: Array) -> tuple[Any, Any]:
    """`keys` are the sorted `low * count + high` of the edges; the corners ascend by row."""
    low, high = np.divmod(keys, count)
    a, b, c = triangles
    sides = [np.searchsorted(keys, u * count + v) for u, v in [(b, c), (a, c), (a, b)]]
    return alternating([high, low], count), alternating(sides, len(keys))


def hodge_lsmr(clock: Clock, path: Path) -> Facts:
    network = read_network(path)
    count = network.shape[0]
    with clock:
        # Near numbers for neighbours speed up every product.
        links = sparse.csr_array(
            (np.ones(network.nnz, bool), (network.row, network.col)), network.shape
        )
        place = np.argsort(csgraph.reverse_cuthill_mckee(links))
        tails, heads = place[network.row], place[network.col]
        keys, lines = np.unique(
            np.minimum(tails, heads) * count + np.maximum(tails, heads), return_index=True
        )
        flow = np.where(tails < heads, network.data, -network.data)[lines]
        low, high = np.divmod(keys, count)
        upward = sparse.csr_array((np.ones(len(keys), bool), (low, high)), network.shape)
        base, top = (upward[low] * upward[high]).nonzero()
        grad, curl = gradient_and_curl(count, keys, np.array([low[base], high[base], top]))
        parts = [span @ linalg.lsmr(span, flow, atol=1e-8, btol=1e-8)[0] for span in (grad, curl.T)]
    parts.append(flow - sum(parts))
    names = ["gradient", "curl", "harmonic"]
    return {"energy": {name: float(part @ part) for name, part in zip(names, parts, strict=True)}}


def least_eigenvalues(laplacian: Any, count: int) -> Array:
    definite = sparse.csc_array(laplacian + SHIFT * sparse.identity(laplacian.shape[0]))
    factors = linalg.splu(
        definite, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    solve = linalg.LinearOperator(definite.shape, matvec=factors.solve, dtype=float)
    return np.asarray(
        linalg.eigsh(
            laplacian, count, sigma=-SHIFT, OPinv=solve, tol=1e-8, return_eigenvectors=False
        )
    )


def spectrum_eigsh(clock: Clock, path: Path) -> Facts:
    """On a surface, L1 has the positive eigenvalues of L0 and L2, and zeros by Euler's formula."""
    points, faces = read_off(path)
    count = len(points)
    with clock:
        a, b, c = triangles = np.sort(faces, axis=1).T
        keys = np.unique(np.concatenate([a * count + b, a * count + c, b * count + c]))
        grad, curl = gradient_and_curl(count, keys, triangles)
        values = np.concatenate(
            [least_eigenvalues(matrix, 10) for matrix in (grad.T @ grad, curl @ curl.T)]
        )
    positive = sorted(float(value) for value in values if value > SHIFT * 1e-3)
    zeros = len(values) - len(positive) - (count - len(keys) + len(faces))
    return {"eigenvalues": ([0.0] * zeros + positive)[:10]}
