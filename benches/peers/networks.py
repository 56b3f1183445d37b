"""Seeded graphs with hubs and many cliques, as rows of two ends and perhaps a value."""

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


def to_neighbours(points: Floats, reach: Integers, share: float, seed: int) -> Integers:
    """Arrows from each point of the periodic unit box to this share of its `reach` nearest."""
    from scipy.spatial import KDTree

    rng = np.random.default_rng(seed)
    tree = KDTree(points, boxsize=1)
    reach = np.minimum(reach, len(points) - 1)
    arrows = []
    # Points of about one reach are asked for together.
    for order in np.unique(orders := np.log2(reach).astype(int)):
        tails = np.flatnonzero(orders == order)
        ranks = np.arange(1, reach[tails].max() + 1)
        heads = tree.query(points[tails], ranks + 1)[1]
        rows, columns = np.nonzero(
            (ranks <= reach[tails, None]) & (rng.random(heads.shape) < share)
        )
        arrows.append(np.column_stack([tails[rows], heads[rows, columns]]))
    return np.vstack(arrows)


def geometric(count: int, least: int, most: int, seed: int) -> tuple[Floats, Integers]:
    """Points in the plane, and edges in random order. The reach of a point falls off as a power."""
    rng = np.random.default_rng(seed)
    points = rng.random((count, 2))
    reach = (least / np.sqrt(1 - rng.random(count))).clip(max=most).astype(np.int64)
    ends = np.sort(to_neighbours(points, reach, 0.7, seed + 1), axis=1)
    keys = rng.permutation(np.unique(ends[:, 0] * count + ends[:, 1]))
    return points, np.column_stack(np.divmod(keys, count))


def plain(scale: float) -> Integers:
    """About two million edges."""
    return geometric(round(180_000 * scale), 10, 2000, seed=20)[1]


def planted(scale: float) -> Integers:
    """A sparse random graph, with twenty cliques of 40 to 200 vertices for each unit of scale."""
    rng, count = np.random.default_rng(28), max(400, round(100_000 * scale))
    edges = [rng.integers(count, size=(5 * count, 2))]
    for size in rng.integers(40, 200, max(1, round(20 * scale))):
        members = rng.choice(count, size, replace=False)
        edges.append(members[np.column_stack(np.triu_indices(size, 1))])
    ends = np.unique(np.sort(np.vstack(edges), axis=1), axis=0)
    return rng.permutation(ends[ends[:, 0] < ends[:, 1]])


def weighted(scale: float) -> Integers:
    """About a million edges, with blurred lengths that single precision holds exactly."""
    points, edges = geometric(round(95_000 * scale), 10, 2000, seed=22)
    apart = np.abs(points[edges[:, 0]] - points[edges[:, 1]])
    lengths = np.hypot(*np.minimum(apart, 1 - apart).T) * np.sqrt(len(points))
    blur = np.exp(np.random.default_rng(24).normal(0, 0.5, len(edges)))
    return np.column_stack([edges, 1 + (1e4 * lengths * blur).astype(np.int64)])


def flow(scale: float) -> Integers:
    """About a million edges that run either way, with the gradient of a score under noise."""
    points, edges = geometric(round(140_000 * scale), 8, 30, seed=25)
    rng = np.random.default_rng(27)
    edges = np.where(rng.random((len(edges), 1)) < 0.5, edges, edges[:, ::-1])
    rises = np.diff(rng.normal(0, 50, len(points))[edges]).ravel()
    return np.column_stack([edges, np.rint(rng.normal(rises, 100)).astype(np.int64)])


def connectome(count: int, degree: int) -> Integers:
    """Arrows among points in space, about `degree` from each, to a tenth of its neighbours."""
    rng = np.random.default_rng(count)
    reach = np.ceil(10 * degree * rng.gamma(6, 1 / 6, count)).astype(np.int64)
    return to_neighbours(rng.random((count, 3)), reach, 0.1, seed=count + 1)
