"""`examples/graph_algorithms` in python-graphblas, with the same formulas, arguments and output."""

import sys
import time
from collections.abc import Callable

import numpy as np
from graphblas import Matrix, Vector, binary, dtypes, monoid, semiring, unary

DAMPING = 0.85


def parents(a: Matrix, source: int) -> Vector:
    p = Vector(dtypes.INT64, a.nrows)
    p[source] = source
    q = p.dup()
    while q.nvals:
        q(~p.S, replace=True) << q.vxm(a, semiring.ss.any_secondi[dtypes.INT64])
        p(q.S)[:] << q
    return p


def distances(w: Matrix, source: int) -> Vector:
    d = Vector(dtypes.FP64, w.nrows)
    d[source] = 0
    while True:
        before = d.dup()
        d(binary.min) << before.vxm(w, semiring.min_plus)
        if d.isequal(before):
            return d


def pagerank(a: Matrix) -> Vector:
    n = a.nrows
    r = Vector.from_scalar(1 / n, n, dtypes.FP32)
    degrees = a.mxv(Vector.from_scalar(1, n), semiring.plus_pair[dtypes.INT64]).new()
    d = degrees.apply(binary.truediv[dtypes.FP32], right=DAMPING).new()
    lonely, jump = n - d.nvals, 1 / n
    for _ in range(100):
        jump = (1 - DAMPING + DAMPING * lonely * jump) / n
        w = r.ewise_mult(d, binary.truediv[dtypes.FP32]).new()
        change, r = r, Vector.from_scalar(jump, n, dtypes.FP32)
        r(binary.plus) << a.mxv(w, semiring.plus_second[dtypes.FP32])
        change(binary.minus)[:] << r
        change << change.apply(unary.abs)
        if change.reduce(monoid.plus).value < 1e-5:
            break
    return r


def components(a: Matrix) -> Vector:
    f = Vector.from_scalar(True, a.nrows).apply("rowindex").new(dtypes.INT64)
    while True:
        before = f.dup()
        f(binary.min) << a.mxv(before, semiring.min_second[dtypes.INT64])
        if f.isequal(before):
            return f


def triangles(a: Matrix) -> int:
    lower = a.select("tril", -1).new()
    c = lower.mxm(lower.T, semiring.plus_pair[dtypes.INT64]).new(mask=lower.S)
    return c.reduce_scalar(monoid.plus, allow_empty=False).value


def truss(a: Matrix, k: int) -> Matrix:
    c = a.dup(dtypes.INT32)
    while True:
        edges = c.nvals
        s = c.mxm(c.T, semiring.plus_pair[dtypes.INT32]).new(mask=c.S)
        c = s.select(">=", np.int32(k - 2)).new()
        if c.nvals == edges:
            return c


def main(path: str, runs: int) -> None:
    edges = np.loadtxt(path, dtype=np.int64, ndmin=2)
    order, source = int(edges.max()) + 1, int(edges[0, 0])
    a = Matrix.from_coo(edges.ravel(), edges[:, ::-1].ravel(), True, nrows=order, ncols=order)
    a = a.select("offdiag").new()
    i, j, _ = a.to_coo()
    w = Matrix.from_coo(i, j, 1.0 + (i + j) % 10, nrows=order, ncols=order)
    algorithms: dict[str, Callable[[], float]] = {
        "parents": lambda: parents(a, source).nvals,
        "distances": lambda: distances(w, source).reduce(monoid.plus).value,
        "pagerank": lambda: pagerank(a).reduce(monoid.max).value,
        "components": lambda: components(a).reduce(monoid.plus).value,
        "triangles": lambda: triangles(a),
        "truss": lambda: truss(a, 4).nvals // 2,
    }
    for name, algorithm in algorithms.items():
        least = float("inf")
        for _ in range(runs):
            start = time.perf_counter()
            answer = algorithm()
            least = min(least, time.perf_counter() - start)
        print(name, least, answer, flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
