"""Each call gives what the command gives, and errors and warnings are Python's."""

import html
import json
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

import topoblas
from topoblas import Complex, TopoblasWarning


def command(*arguments):
    line = [sys.executable, "-m", "topoblas", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("moebius.off", {}, []),
        ("cracked.stl", {"weld": 1e-4}, ["--weld", "1e-4"]),
        ("frame.msh", {"region": "steel"}, ["--region", "steel"]),
    ],
)
def test_the_report_is_the_commands(samples, name, options, flags):
    report = topoblas.report(samples / name, **options)
    keys = json.loads(command("info", samples / name, "--json", *flags).stdout)
    assert report == {
        key: keys[key] for key in keys if key not in ("backend", "graphblas", "openmp", "seconds")
    }
    assert f"{report}\n" == command("info", samples / name, *flags).stdout
    assert topoblas.read(str(samples / name), **options).counts == report["cells"]
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_the_command_has_the_programs_exit_statuses():
    assert command("info", "missing.obj").returncode == 1
    assert command("info").returncode == 2
    assert command("--version").stdout == f"topoblas {topoblas.__version__}\n"


def test_errors_follow_their_kind(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing.obj"):
        topoblas.read(tmp_path / "missing.obj")
    with pytest.raises(OSError, match="no_folder"):
        Complex.grid([1, 1]).write(tmp_path / "no_folder" / "grid.obj")
    (tmp_path / "bad.obj").write_text("v 0 0 0\nv 1 x 0\n")
    with pytest.raises(ValueError, match=r"bad.obj: line 2") as caught:
        topoblas.read(tmp_path / "bad.obj")
    assert f"error: {caught.value}\n" == command("info", tmp_path / "bad.obj").stderr
    with pytest.raises(ValueError, match="tolerance must be a finite number"):
        topoblas.read(tmp_path / "bad.obj", weld=-1)
    with pytest.raises(TypeError, match="'wled'"):
        topoblas.read(tmp_path / "bad.obj", wled=0)
    with pytest.raises(ValueError, match="prime"):
        Complex.grid([1]).homology(modulo=4)
    with pytest.raises(ValueError, match="NaN"):
        topoblas.rips_persistence([[0, 0], [1, np.nan]])
    with pytest.raises(TypeError, match="from_simplices"):
        topoblas.homology(np.eye(3))


def test_every_shared_option_is_a_keyword():
    flags = {word for word in command("info", "--help").stdout.split() if word.startswith("--")}
    names = {flag.strip("-,;.").removeprefix("no-").replace("-", "_") for flag in flags}
    own = {"help", "json", "backend", "threads", "distributed", "homology", "counts", "verify"}
    assert names - own == set(topoblas.ReadOptions.__annotations__)


def test_table_options_and_warnings(tmp_path):
    (tmp_path / "roads.csv").write_text("km;to;from\n2,5;b;a\n1,5;c;b\n9;c;b\n")
    with pytest.warns(TopoblasWarning, match="roads.csv: dropped 1 repeated element"):
        roads = topoblas.read(
            tmp_path / "roads.csv", columns=["from", "to", 1], decimal=",", header=True
        )
    names = np.array(roads.vertex_labels)
    assert names[roads.cells(1)].tolist() == [["a", "b"], ["b", "c"]]
    assert roads.fields["km"].tolist() == [2.5, 1.5]
    assert roads.persistence()[0].tolist() == [[0, 1.5], [0, 2.5], [0, math.inf]]


def test_torsion_and_generators(projective_plane):
    groups = projective_plane.homology(generators=True)
    assert (groups.betti, groups.torsion, groups.groups) == (
        [1, 0, 0],
        [[], [2], []],
        ["Z", "Z/2", "0"],
    )
    loop = groups.generators[1]
    assert (loop.dimension, loop.order) == (1, 2)
    assert not (projective_plane.boundary(1)[:, loop.cells] @ loop.coefficients).any()
    assert projective_plane.homology(modulo=2).betti == [1, 1, 1]
    assert Complex.grid([2, 2]).homology(relative_to_boundary=True).betti == [0, 0, 1]
    with pytest.raises(ValueError, match="not orientable"):
        projective_plane.orient()


def test_the_parts_of_a_flow(samples, tmp_path):
    torus = topoblas.read(samples / "torus.obj")
    flow = np.random.default_rng(0).normal(size=torus.counts[1])
    parts = torus.hodge(flow)
    np.testing.assert_allclose(parts.gradient + parts.curl + parts.harmonic, flow)
    np.testing.assert_allclose(torus.coboundary(0) @ parts.potential, parts.gradient, atol=1e-9)
    basis = torus.harmonic_basis(1)
    np.testing.assert_allclose(basis @ (basis.T @ flow), parts.harmonic, atol=1e-6)
    assert sum(parts.energy.values()) == pytest.approx(flow @ flow)
    parts.write(tmp_path / "parts.json")
    assert np.array_equal(topoblas.read(tmp_path / "parts.json").fields["curl"], parts.curl)
    assert np.array_equal(pickle.loads(pickle.dumps(parts)).curl, parts.curl)


def test_the_spectrum_is_that_of_the_matrix():
    grid = Complex.grid([5, 4])
    found = grid.spectrum(1, 6, vectors=True)
    dense = grid.laplacian(1).toarray()
    np.testing.assert_allclose(found.eigenvalues, np.linalg.eigvalsh(dense)[:6], atol=1e-7)
    residual = dense @ found.eigenvectors - found.eigenvectors * found.eigenvalues
    assert abs(residual).max() < 1e-4


def test_solids():
    cube = Complex.grid([2, 2, 2])
    other = cube.transform(translation=[1, 1, 1])
    results = [cube | other, cube & other, cube - other, cube + other, cube * other]
    assert [solid.volume() for solid in results] == [15, 1, 7, 15, 1]
    with pytest.warns(TopoblasWarning, match="touches"):
        assert (cube ^ other).volume() == 14
    assert cube.cut([0, 0, 1], 0.5).volume() == 2
    assert (cube - other).section([0, 0, 1], 1.5).measures(2).sum() == pytest.approx(3)
    apart = cube | cube.transform(0.5 * np.eye(3), 5)
    assert [body.volume() for body in apart.bodies()] == [8, 1]
    square = Complex.grid([2, 2])
    assert (square - square.transform(translation=1)).volume() == 3
    with pytest.raises(TypeError):
        cube - 1


def test_files_that_are_written(samples, tmp_path):
    files = topoblas.export(samples / "torus.obj", tmp_path, ["boundary:1", "laplacian:0"])
    assert [file.name for file in files] == ["boundary_1.mtx", "laplacian_0.mtx"]
    topoblas.write_boundary(Complex.grid([1, 1, 2]), tmp_path / "skin.ply")
    assert topoblas.read(tmp_path / "skin.ply").counts == [12, 20, 10]
    diagram = topoblas.rips_persistence([[0, 0], [3, 0], [3, 4], [0, 4]])
    diagram.write(tmp_path / "cycles.json")
    assert topoblas.read(tmp_path / "cycles.json").counts == [4, 4]
    assert "<svg" in diagram._repr_svg_()
    timings = topoblas.compare(samples / "torus.obj", "adjacency", runs=1)
    assert timings and all(timing.agree for timing in timings)


def test_the_summary_and_the_page():
    mesh = Complex.grid([40, 30]).with_field('</iframe>"', np.zeros(1200))
    assert (
        repr(mesh)
        == """<topoblas.Complex: 1,271 vertices, 2,470 edges, 1,200 faces in 2D; fields '</iframe>"'>"""
    )
    frame = mesh._repr_html_()
    assert frame.count("<") == 2
    assert html.unescape(frame.split('"')[1]) == mesh.view().html
    assert Complex.grid([400, 400])._repr_html_() is None


@pytest.mark.parametrize("name", ["frame.msh", "torus.obj"])
def test_a_pickle_holds_everything(samples, name):
    mesh = topoblas.read(samples / name)
    values = np.linspace(0, 1, mesh.counts[1], dtype=np.float32)
    values[:2] = np.nan, -np.inf
    mesh = mesh.with_field("flux", values, 1, kind="cochain")
    copy = pickle.loads(pickle.dumps(mesh))
    assert np.array_equal(copy.points, mesh.points)
    for p in range(4):
        assert (copy.boundary(p) != mesh.boundary(p)).nnz == 0
    np.testing.assert_array_equal(copy.fields["flux"], values, strict=True)
    assert copy.field("flux").kind == "cochain"
    assert [(it.name, it.cells.tolist()) for it in copy.regions] == [
        (it.name, it.cells.tolist()) for it in mesh.regions
    ]


def test_odd_complexes_are_pickled():
    directed = Complex.from_graph([[0, 1], [1, 0], [0, 2], [1, 2]], directed=True)
    assert pickle.loads(pickle.dumps(directed)).cliques(2).counts == [3, 4, 2]
    for odd in (Complex.from_simplices([]), Complex.from_simplices([[3]]), Complex.grid([1] * 5)):
        assert pickle.loads(pickle.dumps(odd)).counts == odd.counts
    far = Complex.from_simplices([[0, 1]], [[np.nan], [np.inf]])
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(far)).points, far.points)
