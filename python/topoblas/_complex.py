"""A chain complex with its labels and fields."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _builders, _graphs, _meshes, _native, _options, _queries, _voxels
from ._arrays import Integers, Reals, whole
from ._diagram import Diagram
from ._options import AnyPath, Merge, Star
from ._page import Page
from ._results import Field, Hodge, Homology, Kind, Region, Report, Solution, Spectrum

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

__all__ = ["Complex"]

# A notebook shows the page of a larger complex only when asked by `view`.
_MOST_CELLS_SHOWN = 300_000


class Complex:
    """Cells of any dimension with their signed boundary matrices, and perhaps points and fields.

    It never changes: each operation gives a new one. Make one with `topoblas.read`, or with a method
    that starts with `from_`. Cells that are given keep their order and orientation, and their faces
    follow in the order of their vertices. The operators `|`, `&`, `-` and `^` combine solids exactly.
    """

    __module__ = "topoblas"
    # NumPy must leave `array - complex` to this class, which refuses it.
    __array_ufunc__ = None

    def __init__(
        self, model: _native.Model, directed: bool = False, exact: _native.Exact | None = None
    ) -> None:
        if not isinstance(model, _native.Model):
            raise TypeError("make a Complex with topoblas.read, or with Complex.from_simplices")
        self._model = model
        self._directed = directed
        self._exact = exact

    # The ways in.

    @classmethod
    def from_simplices(cls, cells: ArrayLike, points: ArrayLike | None = None) -> Complex:
        """The d-simplices in the rows of an (n, d + 1) array, with all their faces.

        Without `points`, the vertices are those up to the greatest number in `cells`.

        >>> topoblas.Complex.from_simplices([[0, 1, 2, 3], [1, 2, 3, 4]]).counts
        [5, 9, 7, 2]
        """
        return cls(_builders.of_simplices(cells, points))

    @classmethod
    def from_polygons(cls, faces: Iterable[Any], points: ArrayLike | None = None) -> Complex:
        """Faces of any sizes, each with its corners in order round it.

        >>> topoblas.Complex.from_polygons([[0, 1, 2, 3], [1, 4, 2]]).counts
        [5, 6, 2]
        """
        return cls(_builders.of_polygons(faces, points))

    @classmethod
    def from_lists(
        cls, lists: Mapping[int, Iterable[Any]], points: ArrayLike | None = None
    ) -> Complex:
        """LAR lists: for each dimension, its cells as sets of vertices.

        >>> EV = [[0, 1], [1, 2], [2, 3], [0, 3]]
        >>> topoblas.Complex.from_lists({1: EV, 2: [[0, 1, 2, 3]]}).boundary(2).toarray().ravel()
        array([ 1,  1,  1, -1], dtype=int32)
        """
        return cls(_builders.of_lists(lists, points))

    @classmethod
    def from_boundaries(cls, boundaries: Sequence[Any], points: ArrayLike | None = None) -> Complex:
        """The complex with the matrices ∂1, ∂2, …, which may be sparse or dense.

        >>> topoblas.Complex.from_boundaries([[[-1, 1], [1, -1]]]).homology().betti
        [1, 1]
        """
        return cls(_builders.of_boundaries(boundaries, points))

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        values: ArrayLike | None = None,
        *,
        points: ArrayLike | None = None,
        cliques: int | None = None,
        directed: bool | None = None,
    ) -> Complex:
        """A NetworkX graph, a SciPy adjacency matrix, or an (m, 2) array of edges with `values`.

        The values are the field `weight`. `cliques` fills in the cliques up to that dimension.
        If it is `directed`, as a `DiGraph` is by default, opposite edges are two cells, and the
        cliques are those of the directed flag complex.

        >>> topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 0], [2, 3]], cliques=2).counts
        [4, 4, 1]
        """
        directed = _graphs.is_directed(graph) if directed is None else bool(directed)
        built = cls(_builders.of_graph(graph, values, points, directed).build(directed), directed)
        return built if cliques is None else built.cliques(cliques)

    @classmethod
    def from_mesh(cls, mesh: Any) -> Complex:
        """A `meshio.Mesh` or a `trimesh.Trimesh`, with its arrays as fields."""
        return cls(_meshes.model_of(mesh))

    @classmethod
    def from_image(
        cls,
        image: ArrayLike,
        *,
        threshold: float | None = None,
        range: tuple[float, float] | None = None,
        label: int | Sequence[int] | None = None,
        spacing: float | Sequence[float] = 1.0,
        surface: bool = False,
        smooth: int = 0,
    ) -> Complex:
        """The voxels of an array that are true, at least `threshold`, in `range`, or a `label`.

        The axes are (z, y, x) or (y, x), and `spacing` is (x, y, z). With `surface`, only the
        boundary is built, and `smooth` gives it that many steps of Taubin's smoothing.

        >>> topoblas.Complex.from_image([[5, 5, 5], [5, 0, 5], [5, 5, 5]], threshold=1).counts
        [16, 24, 8]
        """
        array = _voxels.image_array(image)
        selection = _voxels.selection(array, threshold, range, label)
        if smooth and not surface:
            raise ValueError("smooth needs surface=True")
        voxels = _voxels.voxels(array, spacing)
        if surface:
            return cls(voxels.surface(selection, whole("smooth", smooth)))
        return cls(voxels.solid(selection))

    @classmethod
    def grid(cls, shape: Sequence[int], simplices: bool = False) -> Complex:
        """Unit cubes, `shape[i]` of them along axis i, which may be cut into simplices.

        >>> topoblas.Complex.grid([2, 1], simplices=True).counts
        [6, 9, 4]
        """
        return cls(_native.Model.grid([whole("a size", size) for size in shape], simplices))

    # What it holds.

    @property
    def counts(self) -> list[int]:
        """The numbers of vertices, edges, faces and so on."""
        return self._model.counts()

    @property
    def dimension(self) -> int:
        """The highest dimension that has a cell."""
        return len(self.counts) - 1

    @property
    def euler(self) -> int:
        """The Euler characteristic."""
        return sum(self.counts[::2]) - sum(self.counts[1::2])

    @property
    def directed(self) -> bool:
        """Whether it is a directed graph, or the flag complex of one."""
        return self._directed

    @cached_property
    def points(self) -> Reals | None:
        """A row for each vertex, if they have positions. The array is read-only."""
        found = self._model.points()
        return None if found is None else _read_only(found[1].reshape(-1, found[0]))

    @property
    def vertex_labels(self) -> list[str] | None:
        """What the file or the NetworkX graph calls each vertex."""
        return self._model.vertex_labels()

    def cells(self, p: int) -> NDArray[Any] | list[NDArray[Any]]:
        """The vertices of each p-cell: rows of one array, or a list if they differ in number.

        Those of simplices and polygons are in an order that orients them, so an edge runs from its
        first vertex to its second. Those of other cells ascend.

        >>> topoblas.Complex.from_simplices([[0, 1, 2]]).cells(1).tolist()
        [[0, 1], [0, 2], [1, 2]]
        """
        p = whole("p", p)
        simplices = self._model.simplices(p)
        if simplices is not None:
            return simplices.reshape(len(simplices) // (p + 1), p + 1)
        if p == 2:
            return _arrays.split(*self._model.polygons())
        vertices = self.incidence(p, 0)
        return _arrays.split(vertices.indices.astype(np.int64), vertices.indptr)

    @cached_property
    def fields(self) -> Mapping[str, NDArray[Any]]:
        """The values of each field, read-only. Where only some cells have one, the rest are masked.

        A name that occurs in several dimensions is given as `name@dimension`. `field` tells more.
        """
        found = {}
        for key in self._field_keys():
            field = self.field(key)
            values = field.values
            if field.cells is not None:
                shape = (self.counts[field.dimension], *values.shape[1:])
                values = np.ma.array(np.zeros(shape, values.dtype), mask=True)
                values[field.cells] = field.values
            found[key] = _read_only(values)
        return MappingProxyType(found)

    def _field_keys(self) -> list[str]:
        fields = self._model.field_names()
        uses = Counter(name for name, _, _ in fields)
        return [name if uses[name] == 1 else f"{name}@{p}" for name, p, _ in fields]

    def field(self, name: str) -> Field:
        """A field, with the cells that its values are on."""
        (name, dimension, components, values, kind), cells, corners = self._model.field(name)
        values = values if components == 1 else values.reshape(-1, components)
        corners = None if corners is None else corners.reshape(-1, 2)
        return Field(name, dimension, values, kind, cells, corners)

    @property
    def regions(self) -> list[Region]:
        """The labelled sets of cells of a file, such as its materials."""
        return [Region(*region) for region in self._model.regions()]

    # Matrices.

    def boundary(self, p: int) -> csc_array:
        """∂p, with a row for each (p - 1)-cell and a column for each p-cell.

        The entries are 1 and -1 as `int32`, so that products do not overflow. Each call makes a copy.

        >>> topoblas.Complex.from_simplices([[0, 1], [1, 2]]).boundary(1).toarray()
        array([[-1,  0],
               [ 1, -1],
               [ 0,  1]], dtype=int32)
        """
        return _arrays.sparse_rows(self._model.boundary_columns(whole("p", p))).T

    def coboundary(self, p: int) -> csr_array:
        """δp, the transpose of ∂(p + 1): the gradient for p = 0, and the curl for p = 1."""
        return _arrays.sparse_rows(self._model.boundary_columns(whole("p", p) + 1))

    def incidence(self, p: int, q: int) -> csr_array:
        """A row for each p-cell, and 1 in the column of each q-cell that it has or lies in."""
        return self._relation("incidence", p, q, 0)

    def adjacency(self, p: int, through: int | None = None) -> csr_array:
        """1 for two p-cells that meet in a cell of the dimension `through`.

        By default that is a facet, and for vertices an edge.

        >>> topoblas.Complex.from_simplices([[0, 1, 2], [1, 2, 3]]).adjacency(2).toarray().tolist()
        [[0, 1], [1, 0]]
        """
        return self._relation("adjacency", p, p, abs(p - 1) if through is None else through)

    def shared(self, p: int, q: int, through: int = 0) -> csr_array:
        """For a p-cell and a q-cell, how many cells of the dimension `through` both are at."""
        return self._relation("shared", p, q, through)

    def _relation(self, name: str, p: int, q: int, through: int) -> csr_array:
        dimensions = whole("p", p), whole("q", q), whole("through", through)
        return _arrays.sparse_rows(self._model.relation(name, *dimensions))

    def laplacian(self, p: int = 0, star: Star = "combinatorial", weak: bool = False) -> csr_array:
        """The Hodge Laplacian on p-cells. The `weak` one, the star times that, is symmetric.

        >>> topoblas.Complex.from_graph([[0, 1], [1, 2]]).laplacian().toarray().tolist()
        [[1.0, -1.0, 0.0], [-1.0, 2.0, -1.0], [0.0, -1.0, 1.0]]
        """
        return self._operator("weak_laplacian" if weak else "laplacian", p, star)

    def codifferential(self, p: int, star: Star = "combinatorial") -> csr_array:
        """The adjoint of δ(p - 1). For p = 1 it is minus the divergence."""
        return self._operator("codifferential", p, star)

    def hodge_star(self, p: int, star: Star = "barycentric") -> csr_array:
        """The diagonal matrix with the measure of each p-cell's dual over its own."""
        return self._operator("star", p, star)

    def _operator(self, name: str, p: int, star: Star) -> csr_array:
        return _arrays.sparse_rows(self._model.operator(name, whole("p", p), star))

    # Questions.

    def _request(self, **options: object) -> _native.Request:
        arguments = _options.arguments({"directed": self._directed, **options})
        return _native.Request.of_models([self._model], arguments)

    def measures(self, p: int) -> Reals:
        """The length, area or volume of each p-cell."""
        return self._model.measures(whole("p", p))

    def components(self) -> Integers:
        """The number of each vertex's connected component."""
        return self._model.components()

    def report(self, *, homology: bool = True, verify: bool = False) -> Report:
        """All that `topoblas info` says: validity, boundary, manifoldness and homology.

        >>> report = topoblas.Complex.from_simplices([[0, 1, 2], [0, 3, 4]]).report()
        >>> report["manifold"], report["boundary_facets"]
        (False, 6)
        """
        return Report._of(self._request().report(False, homology, verify))

    def homology(
        self,
        *,
        modulo: int | None = None,
        max_dimension: int | None = None,
        generators: bool | int | Sequence[int] = False,
        relative_to_boundary: bool = False,
        relative_to: _queries.Labels = (),
    ) -> Homology:
        """The homology over the integers, or modulo a prime.

        `generators` is true for those of all dimensions, or lists some. `relative_to` names regions.

        >>> ring = topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 0], [2, 3]])
        >>> ring.homology(generators=[1]).generators[0].vertices
        array([0, 1, 2])
        """
        query = modulo, max_dimension, generators, relative_to_boundary, relative_to
        return _queries.homology(self._request(), *query)

    def persistence(
        self,
        field: str | ArrayLike | None = None,
        *,
        dimension: int | None = None,
        max_dimension: int | None = None,
        max_value: float | None = None,
        modulo: int = 2,
        superlevel: bool = False,
        vertex_values: _queries.VertexValues | None = None,
        max_cells: int | None = None,
    ) -> Diagram:
        """The persistence of a field, given by its name or as values on the cells of a `dimension`.

        On the edges of a graph, whose default is its weights, all cliques enter too; its vertices
        enter at 0, or at `vertex_values`. Any other cell enters with the last of its faces that have
        values, or with the first cell that it lies in.

        >>> path = topoblas.Complex.from_graph([[0, 1], [1, 2]])
        >>> path.persistence([0.0, 5.0, 1.0])[0].tolist()
        [[0.0, inf], [1.0, 5.0]]
        """
        own, name = self._with_values(field, dimension, "plain")
        thresholds = _options.thresholds(max_dimension, max_value, modulo, superlevel, max_cells)
        return _queries.persistence(own._request(), thresholds, name, vertex_values, self._vertex)

    def _vertex(self, label: str) -> int | str:
        return label if self._model.has_vertex_labels() else int(label)

    def _with_values(
        self, field: str | ArrayLike | None, dimension: int | None, kind: Kind
    ) -> tuple[Complex, str | None]:
        """The complex that has these values as a field, and the name of that."""
        if field is None:
            return self, self._weights()
        if isinstance(field, str):
            return self, field
        name = "value"
        while any(name == taken for taken, _, _ in self._model.field_names()):
            name += "_"
        return self.with_field(name, field, dimension, kind=kind), name

    def _weights(self) -> str | None:
        """The name of the values that a graph's edges have by default."""
        names = [name for name, p, size in self._model.field_names() if (p, size) == (1, 1)]
        names = [name for name in names if name.lower() == _graphs.WEIGHT] or names
        return f"{names[0]}@1" if len(names) == 1 else None

    def hodge(
        self,
        field: str | ArrayLike | None = None,
        *,
        dimension: int | None = None,
        star: Star = "combinatorial",
        tolerance: float | None = None,
        max_iterations: int | None = None,
    ) -> Hodge:
        """Splits a field, given as for `persistence`, into gradient, curl and harmonic parts.

        >>> ring = topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 3], [3, 0]])
        >>> ring.hodge([4, 0, 0, 0], dimension=1).harmonic.round(6).tolist()
        [1.0, 1.0, 1.0, 1.0]
        """
        own, name = self._with_values(field, dimension, "cochain")
        solver = _options.solver(star, tolerance, max_iterations)
        return _queries.hodge(own._request().hodge(name, False, solver), self)

    def spectrum(
        self,
        dimension: int = 0,
        count: int = 10,
        *,
        vectors: bool = False,
        star: Star = "combinatorial",
        tolerance: float | None = None,
        max_iterations: int | None = None,
    ) -> Spectrum:
        """The `count` smallest eigenvalues of the Laplacian on the cells of a `dimension`.

        >>> ring = topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 3], [3, 0]])
        >>> ring.spectrum(0, 3).eigenvalues.round(6).tolist()
        [0.0, 2.0, 2.0]
        """
        solver = _options.solver(star, tolerance, max_iterations)
        return _queries.spectrum(self._request(), dimension, count, vectors, solver)

    def harmonic_basis(
        self, p: int, *, star: Star = "combinatorial", tolerance: float | None = None
    ) -> Reals:
        """An orthonormal basis of the harmonic p-forms, as the columns of an array."""
        forms = self._model.harmonic_basis(whole("p", p), _options.solver(star, tolerance, None))
        return _queries.columns(forms, self._count(p))

    def poisson(
        self,
        source: ArrayLike,
        fixed_cells: ArrayLike = (),
        fixed_values: ArrayLike = 0.0,
        *,
        dimension: int = 0,
        star: Star = "combinatorial",
        tolerance: float | None = None,
        max_iterations: int | None = None,
    ) -> Solution:
        """The form u that has the `fixed_values` on the `fixed_cells`, and Δu = `source` elsewhere.

        >>> path = topoblas.Complex.from_graph([[0, 1], [1, 2], [2, 3]])
        >>> path.poisson(0, [0, 3], [0, 6]).values.round(6).tolist()
        [0.0, 2.0, 4.0, 6.0]
        """
        p = whole("dimension", dimension)
        cells = _arrays.indices("fixed_cells", fixed_cells, self._count(p))[0]
        fixed = cells, _arrays.spread("fixed_values", fixed_values, len(cells))
        values = _arrays.spread("source", source, self._count(p))
        solver = _options.solver(star, tolerance, max_iterations)
        return Solution(*self._model.poisson(p, values, fixed, solver))

    def _count(self, p: int) -> int:
        return self.counts[p] if p <= self.dimension else 0

    # New complexes, which keep the labels and fields.

    def _like(self, model: _native.Model) -> Complex:
        return Complex(model, self._directed)

    def with_field(
        self, name: str, values: ArrayLike, dimension: int | None = None, *, kind: Kind = "plain"
    ) -> Complex:
        """The complex with a number, or a row of them, on each cell of a `dimension`.

        The number of rows tells the dimension, unless two have as many cells. A `cochain` changes
        sign with its cell, and a `label` is never averaged.

        >>> topoblas.Complex.grid([2, 1]).with_field("heat", [20.5, 80.0]).fields["heat"]
        array([20.5, 80. ])
        """
        array = _arrays.numeric(f"the field {name!r}", values)
        if dimension is None:
            rows = len(array) if array.ndim else 1
            fitting = [p for p, count in enumerate(self.counts) if count == rows]
            if len(fitting) != 1:
                advice = "pass the dimension" if fitting else "none of those is as many"
                raise ValueError(f"{rows} values are given, for {self.counts} cells; {advice}")
            dimension = fitting[0]
        field = _arrays.given_field(name, array, self._held(dimension), kind)
        return self._like(self._model.with_field(field))

    def _held(self, dimension: int) -> int:
        if whole("dimension", dimension) > self.dimension:
            raise ValueError(
                f"no cell has the dimension {dimension}; the highest is {self.dimension}"
            )
        return int(dimension)

    def move_field(self, name: str, dimension: int, new_name: str) -> Complex:
        """The complex with a field also on the cells of another dimension, as means by measure."""
        return self._like(self._model.move_field(name, self._held(dimension), new_name))

    def with_points(self, points: ArrayLike) -> Complex:
        """The same cells on other points."""
        return self._like(self._model.with_points(_arrays.point_array(points)))

    def transform(
        self, matrix: ArrayLike | None = None, translation: ArrayLike | None = None
    ) -> Complex:
        """The same cells with each point x moved to `matrix @ x + translation`.

        >>> topoblas.Complex.grid([1]).transform([[2], [0]], [0, 5]).points.tolist()
        [[0.0, 5.0], [2.0, 5.0]]
        """
        size = self._model.point_dimension() or 1
        linear = np.eye(size) if matrix is None else _arrays.rows("the matrix", matrix)
        shift = _arrays.spread(
            "translation", 0 if translation is None else translation, len(linear)
        )
        return self._like(self._model.affine(linear.ravel().tolist(), shift.tolist()))

    def weld(self, tolerance: float = 0.0, merge: Merge = "mean") -> Complex:
        """Merges points at most `tolerance` apart, and the cells that then coincide.

        >>> points = [[0, 0], [1, 0], [0, 1], [1, 1e-9], [1, 1], [0, 1]]
        >>> topoblas.Complex.from_simplices([[0, 1, 2], [3, 4, 5]], points).weld(1e-6).counts
        [4, 5, 2]
        """
        return self._like(self._request(weld=tolerance, merge=merge).load())

    def region(self, *labels: str | int) -> Complex:
        """The cells with any of these labels, or with `"name=value"` in a field, and their faces."""
        return self._like(self._request(region=labels).load())

    def cliques(self, dimension: int, max_cells: int | None = None) -> Complex:
        """The graph with its cliques filled in, up to a dimension."""
        filled = self._request(cliques=whole("dimension", dimension), max_cells=max_cells)
        return self._like(filled.load())

    def skeleton(self, p: int) -> Complex:
        """The cells of dimension up to p."""
        return self._like(self._model.skeleton(whole("p", p)))

    def surface(self) -> Complex:
        """The facets that lie in exactly one top cell, facing outward.

        >>> topoblas.Complex.grid([1, 1, 1]).surface().counts
        [8, 12, 6]
        """
        return self._like(self._model.boundary())

    def triangulate(self) -> Complex:
        """The complex with every face split into triangles."""
        return self._like(self._model.triangulate())

    def orient(self) -> Complex:
        """The complex with its top cells oriented coherently."""
        return self._like(self._model.orient())

    def extrude(self, layers: ArrayLike, simplices: bool = False) -> Complex:
        """The complex swept along a new axis, in layers of these lengths. A negative one is a gap."""
        lengths = _arrays.reals("layers", np.atleast_1d(layers)).tolist()
        return Complex(self._model.extrude(lengths, simplices))

    def product(self, other: Complex) -> Complex:
        """The Cartesian product."""
        return Complex(self._model.product(other._model))

    # Solids: closed surfaces, 3-cells, or faces in the plane.

    @classmethod
    def _of_exact(cls, exact: _native.Exact) -> Complex:
        return cls(exact.model(), exact=exact)

    def _combined(self, operator: str, other: object) -> Complex:
        if _meshes.is_mesh(other):
            other = Complex.from_mesh(other)
        if not isinstance(other, Complex):
            return NotImplemented  # type: ignore[no-any-return]
        request = _native.Request.of_models([self._model, other._model], [])
        return self._of_exact(request.csg(f"a {operator} b", _options.modelling()))

    def __or__(self, other: Complex) -> Complex:
        return self._combined("+", other)

    def __and__(self, other: Complex) -> Complex:
        return self._combined("*", other)

    def __sub__(self, other: Complex) -> Complex:
        return self._combined("-", other)

    def __xor__(self, other: Complex) -> Complex:
        return self._combined("^", other)

    # As in formulas.
    __add__ = __or__
    __mul__ = __and__

    def _modelled(self, **modelling: Any) -> _native.Exact:
        return self._request().csg("a", _options.modelling(**modelling))

    def volume(self) -> float:
        """The volume of the solid, or its area if it lies in a plane.

        >>> cube = topoblas.Complex.grid([2, 2, 2])
        >>> (cube - cube.transform(translation=[1, 1, 1])).volume()
        7.0
        """
        known = self._exact.measure() if self._exact else None
        return (self._modelled().measure() or 0.0) if known is None else known

    def cut(self, normal: Sequence[float], offset: float = 0.0) -> Complex:
        """The part of the solid where `normal @ x <= offset`."""
        return self._of_exact(self._modelled(cut=[(normal, offset)]))

    def section(self, normal: Sequence[float], offset: float = 0.0) -> Complex:
        """The faces that the solid has in the plane `normal @ x == offset`."""
        return self._of_exact(self._modelled(section=(normal, offset)))

    def bodies(self) -> list[Complex]:
        """Each separate body of the solid."""
        return [self._of_exact(body) for body in self._modelled(split=True).bodies()]

    # The ways out.

    def write(
        self,
        path: AnyPath,
        *,
        format: str | None = None,
        binary: bool | None = None,
        triangulate: bool | None = None,
    ) -> None:
        """Writes the format that the extension names, whole or not at all."""
        (self._exact or self._model).write(_options.output(path, format, binary, triangulate))

    def view(self, field: str | None = None, *, homology: bool = True) -> Page:
        """The interactive page, which may open coloured by a field."""
        return Page(self._request().page("Complex", field, homology))

    def _repr_html_(self) -> str | None:
        if sum(self.counts) > _MOST_CELLS_SHOWN:
            return None
        try:
            return self.view()._repr_html_()
        except ValueError:
            # The notebook then shows the summary. `view` tells why.
            return None

    def __repr__(self) -> str:
        names = ["vertices", "edges", "faces"]
        singular = ["vertex", "edge", "face"]
        parts = []
        for p, count in enumerate(self.counts):
            name = f"{p}-cell" + "s" * (count != 1)
            parts.append(f"{count:,} {(singular if count == 1 else names)[p] if p < 3 else name}")
        text = ", ".join(parts)
        if self._model.point_dimension():
            text += f" in {self._model.point_dimension()}D"
        if self._directed:
            text += ", directed"
        if keys := self._field_keys():
            text += "; fields " + ", ".join(map(repr, keys[:5])) + ", …" * (len(keys) > 5)
        return f"<topoblas.Complex: {text}>"

    def __getstate__(self) -> tuple[bytes, bool, Reals | None]:
        # LAR JSON holds all of a model but points that are not finite, and later releases read it.
        if self.points is None or np.isfinite(self.points).all():
            return self._model.to_lar_json(), self._directed, None
        finite = self.with_points(np.zeros_like(self.points))
        return finite._model.to_lar_json(), self._directed, self.points

    def __setstate__(self, state: tuple[bytes, bool, Reals | None]) -> None:
        json, self._directed, points = state
        self._model = _native.Model.from_lar_json(json)
        if points is not None:
            self._model = self._model.with_points(_arrays.point_array(points))
        self._exact = None


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
