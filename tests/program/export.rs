//! `topoblas export`.

use std::path::Path;

use crate::scratch;
use crate::support::{failure, topoblas};

const TRIANGLE: &str = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

fn matrix(path: &Path) -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string(path).unwrap();
    let numbers =
        |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    let mut lines = text.lines().filter(|line| !line.starts_with('%')).map(numbers);
    let shape = lines.next().unwrap();
    let mut dense = vec![vec![0.0; shape[1] as usize]; shape[0] as usize];
    lines.for_each(|entry| {
        dense[entry[0] as usize - 1][entry[1] as usize - 1] = (entry[2] * 1e9).round() / 1e9
    });
    dense
}

#[test]
fn boundaries_are_the_default() {
    let (folder, path) = scratch("triangle.off", TRIANGLE);
    let out = folder.path().join("new/folder");
    topoblas().arg("export").arg(path).arg("-o").arg(&out).assert().success();
    assert_eq!(
        matrix(&out.join("boundary_1.mtx")),
        [[-1.0, -1.0, 0.0], [1.0, 0.0, -1.0], [0.0, 1.0, 1.0]]
    );
    assert_eq!(matrix(&out.join("boundary_2.mtx")), [[1.0], [-1.0], [1.0]]);
    assert_eq!(std::fs::read_dir(out).unwrap().count(), 2);
}

#[test]
fn options_choose_relations_and_laplacians() {
    let (folder, path) = scratch("triangle.off", TRIANGLE);
    let export = |arguments: &[&str]| {
        let mut command = topoblas();
        command.arg("export").arg(&path).arg("-o").arg(folder.path()).args(arguments);
        command
    };
    let written = |name: &str| matrix(&folder.path().join(name));
    export(&[
        "--operator",
        "laplacian",
        "--operator",
        "shared-vertices:2,1",
        "--operator",
        "adjacency:0,0,1",
    ])
    .assert()
    .success();
    assert_eq!(
        written("laplacian_0.mtx"),
        [[2.0, -1.0, -1.0], [-1.0, 2.0, -1.0], [-1.0, -1.0, 2.0]]
    );
    assert_eq!(written("laplacian_2.mtx"), [[3.0]]);
    assert_eq!(written("shared_vertices_2_1.mtx"), [[2.0; 3]]);
    assert_eq!(written("adjacency_0_0_1.mtx"), [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]]);
    export(&["--operator", "star:1", "--star", "circumcentric"]).assert().success();
    assert_eq!(written("star_1.mtx"), [[0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0; 3]]);
    export(&["--npz"]).assert().success();
    assert!(std::fs::read(folder.path().join("boundary_2.npz")).unwrap().starts_with(b"PK"));

    assert!(
        failure(&mut export(&["--operator", "boundary:3"])).contains("no cells of dimension 3")
    );
    export(&["--operator", "incidence:1"]).assert().code(2);
}

#[test]
fn an_input_is_never_replaced() {
    let graph = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n";
    let (folder, path) = scratch("boundary_1.mtx", graph);
    assert!(
        failure(topoblas().arg("export").arg(&path).arg("-o").arg(folder.path()))
            .contains("replace an input")
    );
    assert_eq!(std::fs::read_to_string(path).unwrap(), graph);
}
