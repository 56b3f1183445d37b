//! `topoblas homology`, homology in `info`, `--cliques`, and the corpus.
#![cfg(feature = "cli")]

use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;
use topoblas::io::{Model, read, write};
use topoblas::{Complex, GraphBlas};

use crate::spaces::{cubes, from_levels, presentation};
use crate::support::{corpus, failure, json, topoblas};

fn file(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn saved(folder: &TempDir, name: &str, complex: &Complex) -> PathBuf {
    let path = folder.path().join(name);
    write(&path, complex).unwrap();
    path
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_corpus_gives_its_expected_groups() {
    let folders = [
        "obj", "off", "stl", "ply", "msh", "vtk", "vtu", "medit", "tetgen", "mtx", "edgelist",
        "facets",
    ];
    for (path, expected) in corpus(&folders) {
        for backend in ["graphblas", "native"] {
            let mut command = topoblas();
            command.args(["info", "--backend", backend]).arg(&path);
            // Three numbers to a line, and no comment.
            if path.ends_with("projectiveplane.dat") {
                command.args(["--format", "facets"]);
            }
            let report = json(&mut command);
            for key in ["cells", "betti", "betti_z2", "torsion"] {
                assert_eq!(report[key], expected[key], "{key} of {} on {backend}", path.display());
            }
        }
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_corpus_gives_a_cycle_for_each_generator() {
    for (path, _) in corpus(&["obj", "stl", "vtk", "medit", "mtx"]) {
        let complex = read(&path).unwrap().into_complex();
        let basis = complex.homology_basis(&Default::default()).unwrap();
        for p in 1..=complex.dimension() {
            let generators = basis.generators(p).unwrap();
            assert_eq!(generators.len(), basis.homology().betti()[p]);
            assert!(
                generators.iter().all(|generator| !basis.bounds(&generator.cycle).unwrap()),
                "{}",
                path.display()
            );
        }
    }
}

#[test]
fn generators_are_written_as_labelled_cycles() {
    let folder = TempDir::new().unwrap();
    let input = saved(
        &folder,
        "block.vtk",
        &cubes([5, 3, 3], |cube| cube != [1, 1, 1] && cube[..2] != [3, 1]),
    );
    for name in ["cycles.vtk", "cycles.json"] {
        let output = folder.path().join(name);
        let report = json(topoblas().arg("homology").arg(&input).arg("-o").arg(&output));
        assert_eq!(report["betti"], json!([1, 1, 1, 0]));
        let cycles: Model = read(&output).unwrap();
        let mut regions: Vec<_> = cycles.regions().iter().collect();
        regions.sort_by_key(|region| region.id);
        let found: Vec<_> = regions
            .iter()
            .map(|region| (region.name.as_deref().unwrap(), region.dimension, region.cells.len()))
            .collect();
        assert_eq!(found, [("H0 1", 0, 1), ("H1 1", 1, 4), ("H2 1", 2, 6)]);
        for region in regions {
            let chain = cycles
                .complex()
                .chain(region.dimension, region.cells.iter().map(|&cell| (cell, 1_i64)))
                .unwrap();
            assert!(cycles.complex().boundary_of(&chain).unwrap().is_empty());
        }
    }
    assert!(
        failure(topoblas().arg("homology").arg(&input).arg("-o").arg(&input))
            .contains("replace an input")
    );
    assert_eq!(
        json(topoblas().args(["homology", "--relative"]).arg(&input))["betti"],
        json!([0, 1, 1, 1])
    );
}

#[test]
fn cliques_keep_the_names_of_the_vertices() {
    let folder = TempDir::new().unwrap();
    let input = file(
        &folder,
        "friends.csv",
        "Source,Target\nann,bo\nbo,cy\ncy,di\ndi,ann\nann,ed\ned,bo\n",
    );
    let output = folder.path().join("cycles.json");
    let report = json(
        topoblas()
            .args(["homology", "--cliques", "2", "--dimension", "1"])
            .arg(&input)
            .arg("-o")
            .arg(&output),
    );
    assert_eq!((&report["cells"], &report["betti"]), (&json!([5, 6, 1]), &json!([1, 1, 0])));
    let mut names: Vec<String> =
        serde_json::from_value(report["generators"][0]["vertices"].clone()).unwrap();
    names[1..].sort();
    assert_eq!(names, ["ann", "bo", "cy", "di"]);
    assert!(read(&output).unwrap().vertex_labels().unwrap().iter().eq(["ann", "bo", "cy", "di"]));

    let refusal =
        failure(topoblas().args(["info", "--cliques", "2", "--max-cells", "11"]).arg(&input));
    assert!(refusal.contains("12 cells, past the limit of 11"), "{refusal}");
    let solid = saved(&folder, "cube.vtk", &cubes([1; 3], |_| true));
    assert!(
        failure(topoblas().args(["info", "--cliques", "2"]).arg(solid)).contains("needs a graph")
    );
}

#[test]
fn torsion_of_any_size_and_other_coefficients() {
    let folder = TempDir::new().unwrap();
    let relations = (0..70).map(|k| vec![(k, 2), ((k + 1) % 70, -1)]).collect();
    let input = saved(&folder, "large.json", &presentation(70, relations));
    assert_eq!(
        json(topoblas().arg("info").arg(&input))["torsion"],
        json!([[], [((1_u128 << 70) - 1).to_string()], []])
    );
    assert_eq!(
        json(topoblas().args(["homology", "--modulo", "3"]).arg(&input))["betti"],
        json!([1, 1, 1])
    );
    assert!(failure(topoblas().args(["homology", "--modulo", "6"]).arg(&input)).contains("prime"));
}

#[test]
fn info_withholds_what_it_cannot_tell() {
    let folder = TempDir::new().unwrap();
    // One 3-cell inside a torus, and no points to tell which loop it fills.
    let torus = crate::spaces::torus::<GraphBlas>(3, 3, false);
    let level = |p: usize| {
        (0..torus.count(p + 1))
            .map(|cell| torus.coboundary(p).row(cell).unwrap().collect())
            .collect()
    };
    let ring =
        from_levels(9, 9, &[level(0), level(1), vec![(0..9).map(|face| (face, 1)).collect()]]);
    let input = saved(&folder, "ring.json", &ring);
    let report = json(topoblas().arg("info").arg(&input));
    assert_eq!(report["betti"], Value::Null);
    assert!(report["homology_withheld"].as_str().unwrap().contains("tunnel"));
    assert!(failure(topoblas().arg("homology").arg(&input)).contains("tunnel"));
    assert_eq!(
        json(topoblas().args(["homology", "--cellular"]).arg(&input))["betti"],
        json!([1, 2, 0, 0])
    );
}
