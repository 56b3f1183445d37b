"""The commands of the program, on a file or on what a user holds.

A source is a path or a list of them, a `Complex`, a NetworkX graph, a SciPy adjacency matrix, or a
mesh of meshio or trimesh. The further keywords are `ReadOptions`. Like the commands, these calls build
no more than the answer needs.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _builders, _graphs, _meshes, _native, _options, _queries
from ._arrays import whole, whole_or_none
from ._complex import Complex
from ._diagram import Diagram
from ._options import AnyPath, Plane, ReadOptions, Star
from ._page import Page
from ._results import Hodge, Homology, Report, Spectrum, Timing

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "arrange",
    "compare",
    "csg",
    "export",
    "hodge",
    "homology",
    "persistence",
    "read",
    "report",
    "set_threads",
    "spectrum",
    "view",
    "write_boundary",
]


def _is_path(source: object) -> bool:
    return isinstance(source, (str, bytes, os.PathLike))


def _is_graph(source: object) -> bool:
    return _graphs.is_networkx(source) or _graphs.is_sparse(source)


def _is_directed(source: Any, options: Mapping[str, object]) -> bool:
    if options.get("directed") is not None:
        return bool(options["directed"])
    return source.directed if isinstance(source, Complex) else _graphs.is_directed(source)


def _model(source: Any) -> _native.Model:
    if isinstance(source, Complex):
        return source._model
    if _is_path(source):
        return read(source)._model
    if _is_graph(source):
        return Complex.from_graph(source)._model
    if _meshes.is_mesh(source):
        return _meshes.model_of(source)
    raise TypeError(
        f"expected a path, a Complex, a graph or a mesh, not {type(source).__name__}; for an array "
        "use Complex.from_simplices, Complex.from_graph, rips_persistence or image_persistence"
    )


def _request(source: Any, options: Mapping[str, object]) -> _native.Request:
    directed = _is_directed(source, options)
    arguments = _options.arguments({**options, "directed": directed})
    if _is_graph(source):
        listed = _builders.of_graph(source, None, None, directed)
        return _native.Request.of_listed(listed, arguments)
    sources = list(source) if isinstance(source, (list, tuple)) else [source]
    if not sources:
        raise ValueError("no file is given")
    if all(map(_is_path, sources)):
        return _native.Request.of_paths(list(map(os.fsdecode, sources)), arguments)
    return _native.Request.of_models(list(map(_model, sources)), arguments)


def read(source: Any, **options: Unpack[ReadOptions]) -> Complex:
    """The complex of any file that the program reads: a mesh, a graph or an image.

    Several files lie side by side. What is dropped or guessed is a `TopoblasWarning`.

    >>> topoblas.read("samples/torus.obj").homology().betti
    [1, 2, 1]
    >>> topoblas.read("samples/cracked.stl", weld=1e-4).report()["boundary_facets"]
    0
    """
    return Complex(_request(source, options).load(), _is_directed(source, options))


def report(
    source: Any,
    *,
    counts: bool = False,
    homology: bool = True,
    verify: bool = False,
    **options: Unpack[ReadOptions],
) -> Report:
    """What `topoblas info` says. With `counts`, only the numbers of cells are found.

    >>> topoblas.report("samples/moebius.off")["orientable"]
    False
    """
    return Report._of(_request(source, options).report(counts, homology, verify))


def homology(
    source: Any,
    *,
    modulo: int | None = None,
    max_dimension: int | None = None,
    generators: bool | int | Sequence[int] = False,
    relative_to_boundary: bool = False,
    relative_to: _queries.Labels = (),
    **options: Unpack[ReadOptions],
) -> Homology:
    """As `Complex.homology`. The `cliques` of a graph are not listed.

    >>> square = topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 3], [3, 0]])
    >>> topoblas.homology(square, cliques=3, max_dimension=2).betti
    [1, 1, 0]
    """
    query = modulo, max_dimension, generators, relative_to_boundary, relative_to
    return _queries.homology(_request(source, options), *query)


def persistence(
    source: Any,
    field: str | None = None,
    *,
    max_dimension: int | None = None,
    max_value: float | None = None,
    modulo: int = 2,
    superlevel: bool = False,
    vertex_values: _queries.VertexValues | None = None,
    **options: Unpack[ReadOptions],
) -> Diagram:
    """The persistence of a graph with values on its edges, a file of points, an image, or a field.

    >>> import scipy.sparse
    >>> ring = scipy.sparse.csr_array(([1.0, 2.0, 3.0, 4.0], ([0, 1, 2, 3], [1, 2, 3, 0])))
    >>> topoblas.persistence(ring)[1].tolist()
    [[4.0, inf]]
    """
    limit = options.get("max_cells")
    thresholds = _options.thresholds(max_dimension, max_value, modulo, superlevel, limit)
    vertex: Any = int if _graphs.is_sparse(source) or _meshes.is_mesh(source) else str
    if isinstance(source, Complex):
        field = field or source._weights()
        vertex = source._vertex
    request = _request(source, options)
    return _queries.persistence(request, thresholds, field, vertex_values, vertex)


def hodge(
    source: Any,
    field: str | None = None,
    *,
    mean: bool = False,
    star: Star = "combinatorial",
    tolerance: float | None = None,
    max_iterations: int | None = None,
    **options: Unpack[ReadOptions],
) -> Hodge:
    """Splits a flow into gradient, curl and harmonic parts.

    In a graph, the value of the edge (u, v) is the flow from u to v. An edge that is given again,
    in either direction, has the sum of its flows, or their `mean`. `cliques=2` fills in triangles.

    >>> import scipy.sparse
    >>> margins = scipy.sparse.csr_array(([2.0, 1.0, 3.0], ([0, 1, 0], [1, 2, 2])), (3, 3))
    >>> [vertex for vertex, _ in topoblas.hodge(margins, cliques=2).ranking()]
    ['2', '1', '0']
    """
    if isinstance(source, Complex):
        field = field or source._weights()
    elif options.get("directed") is None:
        # The direction of an edge is the sign of its flow.
        options["directed"] = False
    solver = _options.solver(star, tolerance, max_iterations)
    parts = _request(source, options).hodge(field, mean, solver)
    return _queries.hodge(parts, Complex(parts.model(), _is_directed(source, options)))


def spectrum(
    source: Any,
    dimension: int = 0,
    count: int = 10,
    *,
    vectors: bool = False,
    star: Star = "combinatorial",
    tolerance: float | None = None,
    max_iterations: int | None = None,
    **options: Unpack[ReadOptions],
) -> Spectrum:
    """As `Complex.spectrum`.

    >>> topoblas.spectrum("samples/torus.obj", 1, 2).eigenvalues.tolist()
    [0.0, 0.0]
    """
    solver = _options.solver(star, tolerance, max_iterations)
    return _queries.spectrum(_request(source, options), dimension, count, vectors, solver)


def csg(
    formula: str,
    solids: Sequence[Any],
    *,
    cut: Iterable[Plane] = (),
    section: Plane | None = None,
    triangles: bool | None = None,
    atoms: bool = False,
    sources: bool = False,
    fill_holes: bool = False,
    **options: Unpack[ReadOptions],
) -> Complex:
    """A formula such as `"(a + b) * c - d"` or `"a - b.."`, whose letters name the solids in order.

    Unlike a chain of operators, it rounds only once, at the end. A plane is `(normal, offset)`.

    >>> cubes = [topoblas.Complex.grid([2, 2, 2]).transform(translation=x) for x in (0, 1, -1)]
    >>> topoblas.csg("a - b..", cubes).volume()
    6.0
    """
    modelling = _options.modelling(cut, section, triangles, False, atoms, sources, fill_holes)
    return Complex._of_exact(_request(solids, options).csg(formula, modelling))


def arrange(source: Any, **options: Unpack[ReadOptions]) -> Complex:
    """The exact partition of the plane by edges, or of space by faces.

    >>> square = topoblas.Complex.grid([1, 1]).skeleton(1)
    >>> topoblas.arrange([square, square.transform(translation=0.5)]).counts
    [10, 12, 3]
    """
    return Complex._of_exact(_request(source, options).arrange())


def write_boundary(
    source: Any,
    path: AnyPath,
    *,
    binary: bool | None = None,
    triangulate: bool | None = None,
    **options: Unpack[ReadOptions],
) -> None:
    """Writes the outward boundary. That of an image goes to its file with no complex built."""
    _request(source, options).write_boundary(_options.output(path, None, binary, triangulate))


def export(
    source: Any,
    folder: AnyPath,
    operators: str | Sequence[str] = "boundary",
    *,
    npz: bool = False,
    star: Star = "combinatorial",
    **options: Unpack[ReadOptions],
) -> list[Path]:
    """Writes matrices such as `"laplacian:0"`, and the fields, into a folder. Gives the files."""
    request = _request(source, options)
    return request.export(os.fspath(folder), _options.listed(operators), npz, star)


def view(
    source: Any, field: str | None = None, *, homology: bool = True, **options: Unpack[ReadOptions]
) -> Page:
    """The interactive page, which a notebook shows in place."""
    title = None if _is_path(source) else type(source).__name__
    return Page(_request(source, options).page(title, field, homology))


def compare(
    source: Any,
    only: str | Sequence[str] = (),
    runs: int | None = None,
    **options: Unpack[ReadOptions],
) -> list[Timing]:
    """Times the operations that apply, or those whose names contain `only`, on both backends."""
    request = _request(source, options)
    timings = request.compare(_options.listed(only), whole_or_none("runs", runs))
    return [Timing(*timing) for timing in timings]


def set_threads(threads: int) -> None:
    """Limits the threads of each later call. The default is all cores. No result depends on it."""
    if not 1 <= whole("threads", threads) <= 4096:
        raise ValueError(f"the number of threads must be from 1 to 4096, not {threads}")
    _native.set_threads(int(threads))
