"""Arrays of every type and layout go in, and bad ones are refused with their place."""

import itertools

import numpy as np
import pytest
import scipy.sparse

import topoblas
from topoblas import Complex

TETRAHEDRA = np.array([[0, 1, 2, 3], [4, 3, 2, 1]])
POINTS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])
TYPES = ["i1", "u1", "i2", ">u2", "i4", ">i4", "u4", "i8", "u8", "f2", "f4", ">f8", "g", object]


def layouts(array):
    wide = np.repeat(np.repeat(array, 2, axis=0), 3, axis=1)
    frozen = array.copy()
    frozen.flags.writeable = False
    yield from (array, np.asfortranarray(array), wide[::2, ::3], frozen, array.tolist())
    yield array[::-1, ::-1].copy()[::-1, ::-1]
    if array.dtype != object:
        yield np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize("dtype", TYPES)
def test_every_type_and_layout_gives_one_complex(dtype):
    expected = Complex.from_simplices(TETRAHEDRA).boundary(3).toarray()
    for cells, points in zip(
        layouts(TETRAHEDRA.astype(dtype)), layouts(POINTS.astype(dtype)), strict=True
    ):
        mesh = Complex.from_simplices(cells, points=points)
        assert mesh.counts == [5, 9, 7, 2]
        assert np.array_equal(mesh.boundary(3).toarray(), expected)
        assert np.array_equal(mesh.points, POINTS)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([[0, 1, 2], [1, -2, 3]], r"cells\[1, 1\] = -2 is negative"),
        (np.array([[0, 1, -1]], np.int8), "negative"),
        ([[0, 1, -1.0]], "negative"),
        ([[0, 1, 2.5]], r"cells\[0, 2\] = 2.5 is not whole"),
        ([[0, 1, np.nan]], "not whole"),
        ([[0, 1, np.inf]], "not whole"),
        ([[0, 1, 5]], r"cells\[0, 2\] = 5 is out of range: there are 5"),
        ([[0, 1, 2**32 + 2]], "out of range"),
        ([[0, 1, 2**70]], "out of range"),
        ([[0, 1, 1e300]], "out of range"),
        (np.array([[0, 1, 2**64 - 1]], np.uint64), "out of range"),
        ([[0, 1, 2], [1, 2]], "differ in length"),
        ([0, 1, 2], "shape"),
        (np.zeros((2, 0)), "shape"),
        (np.zeros((1, 1, 3)), "shape"),
        ([["0", "1"]], "integers or floats"),
        ([[0, 1j]], "integers or floats"),
        ([[True, False]], "booleans"),
        ([[0, None]], "not whole"),
        (None, "integers or floats"),
        (np.ma.array([[0, 1]], mask=[[0, 1]]), "masked"),
    ],
)
def test_bad_indices(cells, message):
    with pytest.raises(ValueError, match=message):
        Complex.from_simplices(cells, POINTS)


def test_without_points_the_limit_is_the_librarys():
    with pytest.raises(ValueError, match=r"limit is 2\^32 - 2"):
        Complex.from_simplices([[0, 2**40]])
    with pytest.raises(ValueError, match="dimension 63"):
        Complex.from_simplices([range(64)])


@pytest.mark.parametrize("empty", [[], np.zeros((0, 3), int)])
def test_the_empty_complex(empty):
    nothing = Complex.from_simplices(empty)
    assert nothing.counts == [0]
    assert nothing.boundary(1).shape == (0, 0)
    assert nothing.homology().betti == [0]
    assert Complex.from_simplices(empty, POINTS).counts == [5]


def plain_boundary(facets, cells):
    rows = {tuple(facet): row for row, facet in enumerate(facets)}
    matrix = np.zeros((len(facets), len(cells)), int)
    for column, cell in enumerate(cells):
        for k in range(len(cell)):
            facet = cell[:k] + cell[k + 1 :]
            inversions = sum(a > b for a, b in itertools.combinations(facet, 2))
            matrix[rows[tuple(sorted(facet))], column] = (-1) ** (k + inversions)
    return matrix


@pytest.mark.parametrize("seed", range(5))
def test_boundaries_are_those_of_the_definition(seed):
    random = np.random.default_rng(seed)
    chosen = random.permutation(list(itertools.combinations(range(8), 4)))[:12]
    given = random.permuted(chosen, axis=1)
    mesh = Complex.from_simplices(given)
    assert np.array_equal(
        mesh.boundary(3).toarray(), plain_boundary(mesh.cells(2).tolist(), given.tolist())
    )
    for p in (1, 2, 3):
        expected = plain_boundary(mesh.cells(p - 1).tolist(), mesh.cells(p).tolist())
        assert isinstance(mesh.boundary(p), scipy.sparse.sparray)
        assert np.array_equal(mesh.boundary(p).toarray(), expected)
        assert np.array_equal(mesh.coboundary(p - 1).toarray(), expected.T)
    assert mesh.boundary(0).shape == (0, mesh.counts[0])
    assert mesh.boundary(4).shape == (12, 0)


def test_a_large_matrix_is_copied_whole():
    grid = Complex.grid([300, 300])
    matrix = grid.boundary(2)
    matrix.check_format(full_check=True)
    assert (grid.boundary(1) @ matrix).count_nonzero() == 0
    assert np.array_equal(abs(matrix).sum(axis=0), np.full(90_000, 4))


def test_products_of_boundaries_do_not_overflow():
    star = Complex.from_graph([[0, leaf] for leaf in range(1, 301)])
    product = star.boundary(1) @ star.boundary(1).T
    assert product[0, 0] == 300
    assert (product != star.laplacian(0)).nnz == 0


def test_results_are_the_callers_own():
    cells = TETRAHEDRA.copy()
    points = POINTS.astype(float)
    mesh = Complex.from_simplices(cells, points)
    cells[:] = 0
    points[:] = 0
    mesh.boundary(1).data[:] = 7
    assert set(mesh.boundary(1).data) == {1, -1}
    assert np.array_equal(mesh.points, POINTS)
    with pytest.raises(ValueError, match="read-only"):
        mesh.points[0, 0] = 1


@pytest.mark.parametrize("p", [-1, 1.5, 2**64, float("nan")])
def test_bad_dimensions(p):
    with pytest.raises(ValueError, match="whole number"):
        Complex.grid([1]).boundary(p)


def test_polygons_lists_and_matrices_give_one_complex():
    faces = [[0, 1, 2, 3], [1, 4, 2]]
    polygons = Complex.from_polygons(faces)
    assert [cell.tolist() for cell in polygons.cells(2)] == faces
    lists = Complex.from_lists({1: polygons.cells(1), 2: map(set, faces)})
    assert np.array_equal(abs(lists.boundary(2)).toarray(), abs(polygons.boundary(2)).toarray())
    again = Complex.from_boundaries([polygons.boundary(1), polygons.boundary(2).toarray()])
    assert (again.boundary(2) != polygons.boundary(2)).nnz == 0
    with pytest.raises(ValueError, match="boundary 1 has 257 in row 1, column 0"):
        Complex.from_boundaries([[[-1], [257]]])
    with pytest.raises(ValueError, match="negative"):
        Complex.from_polygons([[0, 1, 2], [0, 1, -3, 4]])


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_fields_keep_their_type(dtype):
    values = np.arange(6).reshape(2, 3).astype(dtype)
    mesh = Complex.from_simplices(TETRAHEDRA, POINTS).with_field("a <b>", np.asfortranarray(values))
    assert mesh.fields["a <b>"].dtype == dtype
    assert np.array_equal(mesh.fields["a <b>"], values)
    assert mesh.field("a <b>").dimension == 3


def test_a_field_needs_the_right_length():
    triangle = Complex.from_simplices([[0, 1, 2]])
    with pytest.raises(ValueError, match="pass the dimension"):
        triangle.with_field("t", [1, 2, 3])
    with pytest.raises(ValueError, match=r"`t`.*2.*3"):
        triangle.with_field("t", [1, 2], 0)


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f2", "f8"])
def test_an_array_is_the_image_that_its_file_is(dtype, tmp_path):
    image = np.random.default_rng(1).integers(0, 50, (5, 6, 7)).astype(dtype)
    np.save(tmp_path / "image.npy", image)
    from_file = topoblas.read(tmp_path / "image.npy", threshold=20, spacing=(1, 2, 3))
    for array in (image, np.asfortranarray(image), image.tolist()):
        solid = Complex.from_image(array, threshold=20, spacing=(1, 2, 3))
        assert np.array_equal(solid.points, from_file.points)
        assert topoblas.image_report(array, threshold=20)["betti"] == from_file.homology().betti
    surface = Complex.from_image(image >= 20, surface=True)
    assert surface.counts[2] == from_file.report()["boundary_facets"]
    assert topoblas.image_report(image, label=[3, 4])["volume"] == np.isin(image, [3, 4]).sum()
