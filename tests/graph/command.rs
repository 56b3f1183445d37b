//! `--counts`, `--directed` and `--max-dimension`, and the published networks.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{failure, json, shared, topoblas};

fn file(folder: &TempDir, name: &str, lines: impl IntoIterator<Item = Vec<usize>>) -> PathBuf {
    let path = folder.path().join(name);
    let line = |ids: Vec<usize>| Vec::from_iter(ids.iter().map(usize::to_string)).join(" ") + "\n";
    std::fs::write(&path, String::from_iter(lines.into_iter().map(line))).unwrap();
    path
}

fn run(command: &str, path: &Path, args: &str) -> Value {
    json(topoblas().arg(command).arg(path).args(args.split_whitespace()))
}

fn clique(vertices: std::ops::Range<usize>) -> impl Iterator<Item = Vec<usize>> {
    vertices.clone().flat_map(move |b| (vertices.start..b).map(move |a| vec![a, b]))
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_published_networks_have_their_counts_and_betti_numbers() {
    let networks = [
        ("flagser_medium", json!([31346, 68652, 12694, 250]), json!([14237, 39477, 378, 0])),
        (
            "celegans_chemical",
            json!([279, 2194, 4320, 4902, 4449, 2709, 901, 155]),
            json!([1, 183, 249, 134, 105, 63, 19, 5]),
        ),
    ];
    for (name, cells, betti) in networks {
        let path = shared(&format!("networks/{name}.edges"));
        assert_eq!(run("info", &path, "--directed --cliques 9 --counts")["cells"], cells);
        for command in ["info", "homology"] {
            let found = run(command, &path, "--directed --cliques 9");
            assert_eq!(
                [&found["cells"], &found["betti"], &found["betti_z2"]],
                [&cells, &betti, &betti]
            );
        }
    }
}

#[test]
fn large_cliques_in_a_ring_are_never_listed() {
    let folder = TempDir::new().unwrap();
    // Cliques of 50 share a vertex, an edge joins the ends, and an octahedron hangs on.
    let ring = (0..4).flat_map(|k| clique(49 * k..49 * k + 50)).chain([vec![196, 0]]);
    let octahedron = clique(196..202).filter(|edge| edge[0] / 2 != edge[1] / 2);
    let path = file(&folder, "ring.edges", ring.chain(octahedron));

    let counts = run("info", &path, "--cliques 20 --counts");
    assert_eq!(counts["cells"][20], 4 * 67_327_446_062_800_u64);
    assert_eq!((counts.get("betti"), counts.get("valid")), (None, None));
    let info = run("info", &path, "--cliques 60");
    assert_eq!(info["betti"].as_array().unwrap()[..4], [1, 1, 1, 0]);
    assert_eq!([&info["dimension"], &info["boundary_facets"], &info["euler"]], [49, 200, 1]);

    let low =
        run("homology", &path, "--cliques 60 --max-dimension 2 --generators --max-cells 100000");
    assert_eq!((&low["betti"], low.get("cells")), (&json!([1, 1, 1]), None));
    assert_eq!(low["generators"][1]["vertices"].as_array().unwrap().len(), 5);
    // The numbers and signs are those of the whole complex.
    let whole = topoblas::Files::new([&path]).cliques(2, Default::default()).load().unwrap().value;
    for generator in &low["generators"].as_array().unwrap()[1..] {
        let numbers = |key: &str| {
            Vec::from_iter(generator[key].as_array().unwrap().iter().map(|x| x.as_i64().unwrap()))
        };
        let terms =
            numbers("cells").into_iter().map(|cell| cell as usize).zip(numbers("coefficients"));
        let cycle = whole
            .complex()
            .chain(generator["dimension"].as_u64().unwrap() as usize, terms)
            .unwrap();
        assert!(!cycle.is_empty() && whole.complex().boundary_of(&cycle).unwrap().is_empty());
    }
    let refusal = failure(
        topoblas().arg("export").arg(&path).args(["--cliques", "9", "-o"]).arg(folder.path()),
    );
    assert!(refusal.contains("--max-cells") && refusal.contains("--max-dimension"), "{refusal}");
}

#[test]
fn the_report_on_triangles_is_that_of_their_complex() {
    let folder = TempDir::new().unwrap();
    let mut rng = fastrand::Rng::with_seed(27);
    // From no triangle to a graph whose search is shared among threads. Each edge has a value.
    for (vertices, edges) in [(40, 12), (12, 18), (12, 40), (60, 300), (600, 6000)] {
        let edge = |_| vec![7 * rng.usize(..vertices), 7 * rng.usize(..vertices), rng.usize(..9)];
        let path = file(&folder, "random.edges", (0..edges).map(edge));
        let text = |flags: &str| {
            let flags = format!("--cliques 2 {flags}");
            let output = topoblas().arg("info").arg(&path).args(flags.split_whitespace()).output();
            let output = output.unwrap();
            assert!(output.status.success());
            String::from_utf8(output.stdout).unwrap()
        };
        let built = text("--verify");
        assert_eq!(text(""), built);
        assert!(built.contains("Manifold"));
        assert_eq!(text("--no-homology"), text("--no-homology --verify"));
    }
    let path = file(&folder, "clique.edges", clique(0..10));
    assert_eq!(run("info", &path, "--cliques 2 --no-homology --max-cells 175")["cells"][2], 120);
    let flags = ["--cliques", "2", "--no-homology", "--max-cells", "174"];
    assert!(failure(topoblas().arg("info").arg(&path).args(flags)).contains("--max-cells"));
}

#[test]
fn the_checks_without_the_complex_are_those_with_it() {
    let folder = TempDir::new().unwrap();
    let mut rng = fastrand::Rng::with_seed(26);
    let noise = (0..900).map(|_| vec![rng.usize(..60), rng.usize(..60)]);
    let path = file(&folder, "planted.edges", clique(0..24).chain(noise));
    // This is just too large to be built unasked.
    let [spared, built] = ["", "--verify"]
        .map(|flag| run("info", &path, &format!("--cliques 6 --no-homology {flag}")));
    for key in
        ["cells", "components", "boundary_facets", "nonmanifold_facets", "manifold", "orientable"]
    {
        assert_eq!(spared[key], built[key], "{key}");
    }
}

#[test]
fn low_groups_of_huge_facets() {
    let folder = TempDir::new().unwrap();
    // Four blocks of 300 vertices, any three of which are a facet: a sphere.
    let facet = |missing: usize| Vec::from_iter((0..1200).filter(|vertex| vertex / 300 != missing));
    let path = file(&folder, "blocks.facets", (0..4).map(facet));
    assert_eq!(run("homology", &path, "--max-dimension 4")["betti"], json!([1, 0, 1, 0, 0]));

    let mut rng = fastrand::Rng::with_seed(27);
    for top in [0, 1, 1, 2, 2, 3] {
        let path =
            file(&folder, "some.facets", crate::support::random_simplices(&mut rng, 16, 6, 14));
        let mut whole = run("homology", &path, "")["betti"].as_array().unwrap().clone();
        whole.resize(top + 1, 0.into());
        for flag in ["", "--generators"] {
            assert_eq!(
                run("homology", &path, &format!("--max-dimension {top} {flag}"))["betti"],
                json!(whole)
            );
        }
    }
}

#[test]
fn cells_on_the_same_vertices_stay_apart_in_every_output() {
    let folder = TempDir::new().unwrap();
    let path =
        file(&folder, "full.edges", clique(0..3).flat_map(|edge| [vec![edge[1], edge[0]], edge]));
    let expected = run("info", &path, "--directed --cliques 2 --verify");
    assert_eq!([&expected["cells"], &expected["betti"]], [&json!([3, 6, 6]), &json!([1, 0, 2])]);
    let write = |command: &str, name: &str| {
        let output = folder.path().join(name);
        topoblas()
            .arg(command)
            .arg(&path)
            .args(["--directed", "--cliques", "2", "-o"])
            .arg(&output)
            .assert()
            .success();
        output
    };
    let saved = run("info", &write("convert", "flag.json"), "");
    assert_eq!([&saved["cells"], &saved["betti"]], [&expected["cells"], &expected["betti"]]);
    assert_eq!(run("info", &write("homology", "cycles.json"), "")["betti"][2], 2);
    assert!(
        std::fs::read_to_string(write("export", "out").join("boundary_2.mtx"))
            .unwrap()
            .contains("6 6 18")
    );
    assert!(std::fs::read_to_string(write("view", "flag.html")).unwrap().contains("Z^2"));
}
