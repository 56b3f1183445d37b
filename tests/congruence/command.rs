//! `--weld`, and the tolerance that `info` suggests.
#![cfg(feature = "cli")]

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::support::{self, shared, topoblas};

/// A file with the unit square whose left side is at `x`.
fn tile(folder: &Path, name: &str, x: f64) -> PathBuf {
    let (path, right) = (folder.join(name), x + 1.0);
    std::fs::write(
        &path,
        format!("v {x} 0 0\nv {right} 0 0\nv {right} 1 0\nv {x} 1 0\nf 1 2 3 4\n"),
    )
    .unwrap();
    path
}

fn info(files: &[PathBuf], options: &[&str]) -> Value {
    support::json(topoblas().arg("info").args(files).args(options))
}

#[test]
fn tiles_are_welded_on_request_with_the_suggested_tolerance() {
    let folder = tempfile::tempdir().unwrap();
    let tiles = [tile(folder.path(), "a.obj", 0.0), tile(folder.path(), "b.obj", 1.0 + 3e-7)];
    let apart = info(&tiles, &[]);
    assert_eq!((&apart["cells"], apart.get("weld")), (&json!([8, 8, 2]), None));
    let text = topoblas().arg("info").args(&tiles).output().unwrap().stdout;
    assert!(String::from_utf8_lossy(&text).contains("try --weld 1e-6"));
    assert_eq!(info(&tiles[..1], &[]).get("suggested_weld"), None);

    for backend in ["graphblas", "native"] {
        let welded =
            info(&tiles, &["--weld", &apart["suggested_weld"].to_string(), "--backend", backend]);
        assert_eq!(welded["cells"], json!([6, 7, 2]));
        assert_eq!(
            (&welded["weld"]["merged"], &welded["weld"]["dropped"]),
            (&json!([2, 1, 0]), &json!([0, 0, 0]))
        );
        assert!((welded["weld"]["widest"].as_f64().unwrap() - 3e-7).abs() < 1e-12);
        assert!(
            welded["seconds"]["near"].is_number() && welded["seconds"]["congruence"].is_number()
        );
    }
}

#[test]
fn chaining_is_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let tiles = [0, 1, 2, 3, 4].map(|k| tile(folder.path(), &format!("{k}.obj"), f64::from(k)));
    let run = topoblas().arg("info").args(&tiles).args(["--weld", "1"]).assert().success();
    assert!(
        String::from_utf8_lossy(&run.get_output().stderr)
            .starts_with("warning: a chain of near points")
    );
}

#[test]
fn a_bad_tolerance_is_wrong_usage() {
    for eps in ["-1e-6", "nan", "inf", "tiny"] {
        let run = topoblas().args(["info", "mesh.obj", "--weld", eps]).assert().code(2);
        assert!(
            String::from_utf8_lossy(&run.get_output().stderr)
                .contains("finite number, zero or more")
        );
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_cases_of_the_paper_and_a_cracked_stl_file() {
    for (file, eps, cells, betti) in [
        ("congruence/cube_faces.json", "1e-6", [8, 12, 6], [1, 0, 1]),
        ("congruence/grid3_faces.json", "1e-6", [64, 144, 108], [1, 0, 27]),
        ("congruence/two_grids_skeleton.json", "1e-6", [1192, 3182, 2824], [1, 0, 833]),
        ("corpus/stl/angle_block.STL", "1e-8", [352, 1056, 704], [1, 2, 1]),
    ] {
        let path = shared(file);
        for backend in ["graphblas", "native"] {
            let report = info(std::slice::from_ref(&path), &["--weld", eps, "--backend", backend]);
            assert_eq!(
                (&report["cells"], &report["betti"]),
                (&json!(cells), &json!(betti)),
                "{file}"
            );
            assert_eq!(
                (&report["valid"], &report["boundary_facets"]),
                (&json!(true), &json!(0)),
                "{file}"
            );
        }
    }
}
