//! `topoblas persistence`, and the published diagrams.
#![cfg(feature = "cli")]

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{failure, json, shared, topoblas};

fn file(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn persistence(path: &Path, args: &[&str]) -> assert_cmd::Command {
    let mut command = topoblas();
    command.arg("persistence").arg(path).args(args);
    command
}

const SQUARE: &str = "from,to,weight\nAnn,Bo Li,1\nBo Li,Cy,2\nCy,=Di,2\n=Di,Ann,4\nAnn,Cy,7\n";

#[test]
fn pairs_and_cycles_have_the_labels_of_the_file() {
    let folder = TempDir::new().unwrap();
    let graph = file(&folder, "square.csv", SQUARE);
    let table = folder.path().join("pairs.csv");
    let found =
        json(persistence(&graph, &["--cells", "--cycles", "1", "--modulo", "3", "-o"]).arg(&table));
    assert_eq!(
        found["diagram"],
        json!([[[0.0, 1.0], [0.0, 2.0], [0.0, 2.0], [0.0, null]], [[4.0, 7.0]]])
    );
    assert_eq!(found["pairs"][4]["birth_cell"], json!(["Ann", "=Di"]));
    assert!(found["seconds"]["persistence"].is_number());
    // Each vertex is entered as often as it is left.
    let cycle = &found["cycles"][0];
    for vertex in ["Ann", "Bo Li", "Cy", "=Di"] {
        let flow = |k: usize| {
            let ends = &cycle["cells"][k];
            cycle["coefficients"][k].as_i64().unwrap()
                * (i64::from(ends[0] == vertex) - i64::from(ends[1] == vertex))
        };
        assert_eq!(
            ((0..4).map(flow).sum::<i64>(), (0..4).map(|k| flow(k).abs()).sum::<i64>()),
            (0, 2)
        );
    }
    let text = std::fs::read_to_string(&table).unwrap();
    assert!(text.starts_with("dimension,birth,death,birth_cell,death_cell\n0,0"), "{text}");
    assert!(text.contains(",'=Di,") && text.contains(",\"Ann \"\"Bo Li\"\"\"\n"), "{text}");
}

#[test]
fn vertices_take_values_of_their_own() {
    let folder = TempDir::new().unwrap();
    let graph = file(&folder, "g.edges", "a b -1.5\nb c 2.5\nd c 0.5\n");
    let message = failure(&mut persistence(&graph, &[]));
    assert!(
        ["g.edges", "line 1", "negative", "--vertex-values"]
            .iter()
            .all(|word| message.contains(word)),
        "{message}"
    );
    let pieces = |args: &[&str]| json(&mut persistence(&graph, args))["diagram"][0].clone();
    assert_eq!(pieces(&["--vertex-values", "first-edge"]), json!([[-1.5, null], [0.5, 2.5]]));
    assert_eq!(
        pieces(&["--vertex-values", "-2", "--max-value", "-1.5"]),
        json!([[-2.0, -1.5], [-2.0, null], [-2.0, null], [-2.0, null]])
    );
    assert_eq!(pieces(&["--superlevel"]), json!([[2.5, null]]));
    let table = file(&folder, "ages.csv", "name,age\nd,0.5\nc,0\nb,-2\na,-3\n");
    assert_eq!(
        pieces(&["--vertex-values", table.to_str().unwrap()]),
        json!([[-3.0, null], [-2.0, -1.5], [0.0, 2.5]])
    );
    let short = file(&folder, "short.csv", "d,0.5\nc,0\nb,-2\n");
    assert!(failure(persistence(&graph, &["--vertex-values"]).arg(short)).contains("`a`"));
}

#[test]
fn cycles_are_written_as_a_mesh_with_their_values() {
    let folder = TempDir::new().unwrap();
    let octahedron = "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n1 0 0\n";
    let points = file(&folder, "corners.xyz", octahedron);
    let mesh = folder.path().join("cycles.vtu");
    persistence(&points, &["--max-dimension", "2", "-o"]).arg(&mesh).assert().success();
    let model = topoblas::io::read(&mesh).unwrap();
    assert_eq!(model.complex().counts(), [6, 12, 8]);
    let wide = file(&folder, "wide.xyz", &octahedron.replace('\n', " 5 5\n"));
    persistence(&wide, &["--max-dimension", "2", "-o"]).arg(&mesh).assert().success();
    assert_eq!(topoblas::io::read(&mesh).unwrap().complex(), model.complex());
    assert_eq!(model.field("death").unwrap().to_f64().unwrap()[..], [2.0; 8]);
    assert_eq!(
        json(&mut persistence(&file(&folder, "one.xyz", "1 2 3\n"), &[]))["diagram"],
        json!([[[0.0, null]], []])
    );
}

#[test]
fn the_diagram_and_its_cells_do_not_depend_on_the_threads() {
    let folder = TempDir::new().unwrap();
    let mut rng = fastrand::Rng::with_seed(8);
    let lines =
        (0..5000).map(|_| format!("{} {} {}.5\n", rng.u32(..250), rng.u32(..250), rng.u32(..20)));
    let graph = file(&folder, "g.edges", &String::from_iter(lines));
    let [one, many] = ["1", "5"].map(|threads| {
        json(&mut persistence(&graph, &["--cells", "--threads", threads]))["pairs"].clone()
    });
    assert!(one == many && one.as_array().unwrap().len() > 1000);
}

/// Holds a diagram against lines of modulus, dimension, birth and death.
fn check_published(name: &str, args: &[&str]) {
    let points = shared(&format!("networks/{name}.xyz"));
    let found = json(&mut persistence(&points, args));
    let text = std::fs::read_to_string(points.with_extension("gudhi.out.txt")).unwrap();
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let published: Vec<Vec<f64>> = text.lines().skip(2).map(numbers).collect();
    for (p, pairs) in found["diagram"].as_array().unwrap().iter().enumerate() {
        for end in 0..2 {
            let value = |pair: &Value| pair[end].as_f64().unwrap_or(f64::INFINITY);
            let mut own = Vec::from_iter(pairs.as_array().unwrap().iter().map(value));
            let mut theirs = Vec::from_iter(
                published.iter().filter(|row| row[1] == p as f64).map(|row| row[2 + end]),
            );
            own.sort_by(f64::total_cmp);
            theirs.sort_by(f64::total_cmp);
            assert_eq!(own.len(), theirs.len(), "dimension {p} of {name}");
            assert!(own.iter().zip(&theirs).all(|(a, b)| a == b || (a - b).abs() < 1e-5));
        }
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_published_diagram_of_a_sphere() {
    check_published("sphere_3_192", &["--max-dimension", "2"]);
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_published_diagram_of_the_orthogonal_group() {
    check_published("o3_1024", &["--max-dimension", "3", "--max-value", "1.8"]);
}
