"""Other packages' objects go in, and the answers agree with theirs."""

import gudhi
import matplotlib.figure
import meshio
import networkx as nx
import numpy as np
import persim
import pytest
import scipy.sparse
import scipy.spatial
import trimesh

import topoblas
from topoblas import Complex, TopoblasWarning


def assert_same_diagram(ours, theirs):
    theirs = np.reshape(theirs, (-1, 2))
    np.testing.assert_allclose(ours, theirs[np.lexsort(theirs.T[::-1])])


def test_rips_agrees_with_gudhi():
    points = np.random.default_rng(0).random((40, 3))
    tree = gudhi.RipsComplex(points=points).create_simplex_tree(3)
    tree.compute_persistence(homology_coeff_field=2)
    diagram = topoblas.rips_persistence(points, max_dimension=2)
    distances = scipy.spatial.distance_matrix(points, points)
    of_matrix = topoblas.rips_persistence(distances, 2, distance_matrix=True)
    assert isinstance(diagram, list) and len(diagram) == 3
    for p in range(3):
        assert_same_diagram(diagram[p], tree.persistence_intervals_in_dimension(p))
        assert diagram.bottleneck_distance(of_matrix, p) < 1e-12
    assert diagram.betti_at(10) == [1, 0, 0]
    for pair in diagram.pairs()[41:50]:
        assert distances[tuple(pair.birth_cell)] == pytest.approx(pair.birth)


def test_persim_plots_a_diagram():
    diagram = topoblas.rips_persistence(np.random.default_rng(0).random((30, 2)))
    axes = matplotlib.figure.Figure().subplots()
    persim.plot_diagrams(diagram, ax=axes)
    assert [len(dots.get_offsets()) for dots in axes.collections] == list(map(len, diagram))
    assert gudhi.bottleneck_distance(diagram[1], diagram[1]) < 1e-12


def test_an_image_agrees_with_gudhi():
    image = np.random.default_rng(2).random((6, 7, 8))
    cubes = gudhi.CubicalComplex(top_dimensional_cells=image)
    cubes.compute_persistence()
    diagram = topoblas.image_persistence(image)
    flipped = topoblas.image_persistence(-image, superlevel=True)
    for p in range(3):
        assert_same_diagram(diagram[p], cubes.persistence_intervals_in_dimension(p))
        assert_same_diagram(diagram[p], -flipped[p])
    x, y, z = map(int, diagram.cycles(1, 1)[0].birth_cell)
    assert image[z, y, x] == diagram.cycles(1, 1)[0].birth


def test_a_networkx_graph_keeps_its_order_names_and_weights():
    graph = nx.les_miserables_graph()
    built = Complex.from_graph(graph)
    assert built.vertex_labels == list(graph)
    assert (built.laplacian() != nx.laplacian_matrix(graph, weight=None)).nnz == 0
    assert built.fields["weight"].tolist() == [w for _, _, w in graph.edges(data="weight")]
    assert built.cliques(2).counts[2] == sum(nx.triangles(graph).values()) // 3
    matrix = nx.to_scipy_sparse_array(graph)
    diagrams = [built.persistence(), topoblas.persistence(graph), topoblas.persistence(matrix)]
    for diagram in diagrams[1:]:
        assert all(map(np.array_equal, diagram, diagrams[0]))
    assert set(diagrams[1].cycles(1)[0].birth_cell) <= set(graph)


def test_what_a_graph_loses_is_named():
    graph = nx.MultiGraph([(0, 1, {"kind": "road"}), (1, 0), (2, 2)])
    with pytest.warns(TopoblasWarning) as caught:
        assert Complex.from_graph(graph).counts == [3, 1]
    assert [str(warning.message) for warning in caught] == [
        "these attributes are not numbers, and are left out: 'kind'",
        "dropped 1 degenerate element",
        "dropped 1 repeated element",
    ]
    assert {warning.filename for warning in caught} == {__file__}


def test_a_digraph_gives_the_directed_flag_complex():
    graph = nx.complete_graph(3, nx.DiGraph)
    assert Complex.from_graph(graph, cliques=2).counts == [3, 6, 6]
    assert topoblas.homology(graph, cliques=2).betti == [1, 0, 2]
    assert topoblas.report(nx.complete_graph(3), directed=True, cliques=2)["cells"] == [3, 6, 6]


@pytest.mark.parametrize("kind", ["csr_array", "csc_matrix", "coo_array", "lil_array", "dok_array"])
def test_scipy_matrices(kind):
    upper = np.array([[0, 2, 5], [0, 0, 3], [0, 0, 0]])
    make = getattr(scipy.sparse, kind)
    for dense in (upper, upper + upper.T, upper - upper.T):
        built = Complex.from_graph(make(dense))
        assert built.cells(1).tolist() == [[0, 1], [0, 2], [1, 2]]
        assert built.fields["weight"].tolist() == [2, 5, 3]
    with pytest.raises(ValueError, match=r"\(0, 1\) and \(1, 0\) differ; pass directed=True"):
        Complex.from_graph(make(upper + 2 * upper.T))
    assert Complex.from_graph(make(upper + 2 * upper.T), directed=True).counts == [3, 6]


def test_opposite_flows_are_netted():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 5), ("b", "a", 2), ("b", "c", 1)])
    with pytest.warns(TopoblasWarning):
        parts = topoblas.hodge(graph)
    np.testing.assert_allclose(parts.gradient, [3, 1])
    assert [name for name, _ in parts.ranking()] == ["c", "b", "a"]


def test_a_trimesh_is_a_solid_and_opens_the_result(tmp_path):
    ball = trimesh.creation.icosphere(2)
    ball.vertex_attributes["height"] = ball.vertices[:, 2].copy()
    box = trimesh.creation.box(bounds=[[-2, -2, -2], [2, 2, 0]])
    half = Complex.from_mesh(ball) - box
    assert half.volume() == pytest.approx(ball.volume / 2)
    assert np.nanmax(half.field("height").values) == pytest.approx(1)
    with pytest.warns(TopoblasWarning, match="height"):
        half.write(tmp_path / "half.stl")
    loaded = trimesh.load(tmp_path / "half.stl")
    assert loaded.is_watertight
    assert loaded.volume == pytest.approx(ball.volume / 2, rel=1e-6)
    direct = trimesh.Trimesh(half.points, half.cells(2))
    assert direct.volume == pytest.approx(half.volume())


CUBE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]


def test_meshio_cells_are_those_of_their_file(tmp_path):
    mesh = meshio.Mesh(
        np.array([*CUBE, [0.5, 0.5, 2], [2, 0, 0], [2, 0, 1]], float),
        [
            ("quad", [[0, 3, 2, 1]]),
            ("hexahedron", [list(range(8))]),
            ("pyramid", [[4, 5, 6, 7, 8]]),
            ("wedge", [[1, 9, 2, 5, 10, 6]]),
        ],
        point_data={"t": np.arange(11.0)},
        cell_data={"rho": [[0.5], [1.5], [2.5], [3.5]]},
    )
    mesh.write(tmp_path / "mesh.vtu")
    from_file = topoblas.read(tmp_path / "mesh.vtu")
    mesh.cell_sets = {"roof": [[], None, [0], []]}
    built = Complex.from_mesh(mesh)
    for p in (1, 2, 3):
        assert (built.boundary(p) != from_file.boundary(p)).nnz == 0
    assert built.fields["rho@3"].tolist() == [1.5, 2.5, 3.5]
    assert built.fields["rho@2"].compressed().tolist() == [0.5]
    assert built.region("roof=1").fields["t"].tolist() == [4, 5, 6, 7, 8]


def test_curved_meshio_cells_keep_their_nodes(tmp_path):
    points = np.array([[0, 0], [1, 0], [0, 1], [0.5, -0.1], [0.5, 0.5], [0, 0.5]])
    built = Complex.from_mesh(meshio.Mesh(points, [("triangle6", [list(range(6))])]))
    assert built.counts == [3, 3, 1]
    built.transform(translation=[0, 1, 0]).write(tmp_path / "moved.vtu")
    moved = meshio.read(tmp_path / "moved.vtu")
    np.testing.assert_allclose(moved.points[moved.cells_dict["triangle6"][0], :2], points + [0, 1])
    with pytest.raises(ValueError, match="curved"):
        built.with_points(built.points)
