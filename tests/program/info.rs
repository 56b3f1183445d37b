//! `topoblas info`.

use serde_json::{Value, json};

use crate::support::{self, failure, topoblas};
use crate::{TETRAHEDRON, scratch};

fn text(name: &str, contents: &str) -> String {
    let (_folder, path) = scratch(name, contents);
    String::from_utf8(
        topoblas().arg("info").arg(path).assert().success().get_output().stdout.clone(),
    )
    .unwrap()
}

#[test]
fn the_report_is_the_same_for_every_backend_and_thread_count() {
    let (_folder, path) = scratch("tetrahedron.off", TETRAHEDRON);
    for (backend, threads) in [("graphblas", "1"), ("graphblas", "3"), ("native", "2")] {
        let report = support::json(topoblas().arg("info").arg(&path).args([
            "--backend",
            backend,
            "--threads",
            threads,
        ]));
        let expected = json!({
            "dimension": 2, "cells": [4, 6, 4], "euler": 2, "valid": true, "components": 1, "boundary_facets": 0,
            "nonmanifold_facets": 0, "manifold": true, "orientable": true, "betti": [1, 0, 1], "backend": backend,
        });
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&report[key], value, "{key}"));
    }
    let report = support::json(topoblas().args(["info", "--no-homology"]).args([&path, &path]));
    assert_eq!(
        (&report["components"], report.get("betti"), report["seconds"].get("homology")),
        (&json!(2), None, None)
    );
}

#[test]
fn every_no_comes_with_a_place() {
    let bow_tie =
        text("bow.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv -1 0 0\nv -1 -1 0\nf 1 2 3\nf 1 4 5\n");
    assert!(bow_tie.contains("Boundary      6 edges: #0 [0 1], #1 [0 2], …"), "{bow_tie}");
    assert!(bow_tie.contains("pinched at 1 vertex (0)"), "{bow_tie}");
    let moebius = text("strip.json", r#"{"FV": [[0,1,2],[1,2,3],[2,3,4],[3,4,0],[4,0,1]]}"#);
    assert!(moebius.contains("Orientable    no: a ring of 5 faces"), "{moebius}");
}

#[test]
fn an_invalid_complex_gets_its_report_and_status_1() {
    let edges = r#"{"shape": [2, 3], "rows": [0, 0, 1, 1], "cols": [0, 1, 1, 2], "values": [-1, 1, -1, 1]}"#;
    let faces = r#"{"shape": [1, 2], "rows": [0, 0], "cols": [0, 1], "values": [1, 1]}"#;
    let (_folder, path) =
        scratch("open.json", &format!(r#"{{"coboundaries": [{edges}, {faces}]}}"#));
    let output =
        topoblas().args(["info", "--json"]).arg(path).assert().code(1).get_output().clone();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&report["valid"], &report["invalid_cells"], &report["manifold"]),
        (&json!(false), &json!([[2, 0]]), &Value::Null)
    );
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("does not close on 1 face (#0 [0 1 2])")
    );
}

#[test]
fn bad_input_is_status_1_and_wrong_usage_status_2() {
    assert!(failure(topoblas().args(["info", "absent.obj"])).contains("absent.obj"));
    for arguments in [
        &["info"][..],
        &["info", "a.obj", "--threads", "0"],
        &["info", "a.obj", "--backend", "gpu"],
        &["measure"],
        &[],
    ] {
        topoblas().args(arguments).assert().code(2).stdout("");
    }
}

#[test]
fn completions_cover_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script =
            topoblas().args(["completions", shell]).assert().success().get_output().stdout.clone();
        assert!(String::from_utf8_lossy(&script).contains("no-homology"));
    }
}

#[test]
fn verifying_changes_no_answer() {
    let (_folder, mesh) = scratch("tetrahedron.off", TETRAHEDRON);
    let (_other, image) = scratch("voxels.raw", "\x01\0\0\x01\x01\0\x01\x01");
    let raw = ["--shape", "2x2x2", "--type", "u8", "--threshold", "1"];
    for (path, options) in [(mesh, &[][..]), (image, &raw)] {
        let [plain, verified] = [&[][..], &["--verify"]].map(|flag| {
            let mut report =
                support::json(topoblas().arg("info").arg(&path).args(options).args(flag));
            report["seconds"].take();
            report
        });
        assert_eq!(verified["valid"], true);
        assert_eq!(plain, verified);
    }
}
