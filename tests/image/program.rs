//! Images on the command line.
#![cfg(feature = "cli")]

use serde_json::json;
use topoblas::io::image::{ImageOptions, open};
use topoblas::io::{WriteOptions, write_cells};
use topoblas::{Files, Selection};

use crate::files::*;
use crate::support::{corpus, failure, json, topoblas};

fn scan(folder: &Folder) -> std::path::PathBuf {
    folder.write("scan.nii.gz", gzip(&nifti(false).bytes))
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_corpus_gives_its_expected_values() {
    let folder = Folder::new();
    for (path, expected) in corpus(&["nifti", "nrrd"]) {
        let threshold = ["--threshold", &expected["threshold"].to_string()];
        let report = json(topoblas().arg("info").arg(&path).args(threshold));
        for key in ["dimension", "cells", "euler", "betti", "betti_z2", "torsion", "voxels"] {
            assert_eq!(report[key], expected[key], "{key} of {}", path.display());
        }
        let surface = json(
            topoblas()
                .arg("boundary")
                .arg(&path)
                .args(threshold)
                .arg("-o")
                .arg(folder.0.path().join("out.ply")),
        );
        assert_eq!(
            [&report["boundary_facets"], &surface["boundary_facets"]],
            [&expected["boundary_faces"]; 2]
        );
    }
}

#[test]
fn the_report_is_that_of_the_converted_mesh() {
    let folder = Folder::new();
    let plane = folder.write("plane.npy", npy("<u2", false, "(6, 10)", &bytes(u16::to_le_bytes)));
    let mesh = folder.0.path().join("mesh.vtu");
    for (image, threshold) in
        [(scan(&folder), "100"), (scan(&folder), "-5"), (scan(&folder), "999"), (plane, "100")]
    {
        let streamed = json(topoblas().arg("info").arg(&image).args(["--threshold", threshold]));
        json(
            topoblas().arg("convert").arg(&image).args(["--threshold", threshold, "-o"]).arg(&mesh),
        );
        let built = json(topoblas().arg("info").arg(&mesh));
        for (key, value) in built.as_object().unwrap().iter().filter(|(key, _)| *key != "seconds") {
            assert_eq!(&streamed[key], value, "{key} at {threshold}");
        }
        let mut stages: Vec<_> = streamed["seconds"].as_object().unwrap().keys().collect();
        stages.sort();
        assert_eq!(stages, ["build", "homology", "read"]);
    }
}

#[test]
fn voxels_are_selected_by_threshold_range_or_label() {
    let folder = Folder::new();
    let count = |options: &[&str]| {
        json(topoblas().arg("info").arg(scan(&folder)).args(options))["voxels"].clone()
    };
    let slow =
        |keep: &dyn Fn(u16) -> bool| json!(voxels().into_iter().filter(|&v| keep(v)).count());
    assert_eq!(count(&["--threshold", "150.5"]), slow(&|v| v > 150));
    assert_eq!(count(&["--range", "-3,80"]), slow(&|v| v <= 80));
    let [a, b, ..] = voxels()[..] else { unreachable!() };
    assert_eq!(count(&["--label", &format!("{a},{b}")]), slow(&|v| v == a || v == b));
    for options in [
        &["--threshold", "1", "--label", "2"][..],
        &["--range", "9,1"],
        &["--threshold", "nan"],
        &["--shape", "2x2"],
    ] {
        topoblas().arg("info").arg(scan(&folder)).args(options).assert().code(2);
    }
}

#[test]
fn only_a_mask_needs_no_selection() {
    let folder = Folder::new();
    let message = failure(topoblas().arg("info").arg(scan(&folder)));
    let range =
        format!("from {} to {}", voxels().iter().min().unwrap(), voxels().iter().max().unwrap());
    assert!(
        message.contains("scan.nii.gz")
            && message.contains(&range)
            && message.contains("try --threshold "),
        "{message}"
    );
    let mask = gzip(&npy("|b1", false, "(1, 2, 2)", &[1, 0, 1, 1]));
    let report = json(topoblas().args(["info", "-", "--spacing", "1,2,3"]).write_stdin(mask));
    assert_eq!(
        [&report["voxels"], &report["volume"], &report["area"]],
        [&json!(3), &json!(18.0), &json!(48.0)]
    );
}

#[test]
fn an_empty_selection_is_an_empty_result_with_a_warning() {
    let folder = Folder::new();
    let out = folder.0.path().join("out.ply");
    let run = topoblas()
        .arg("boundary")
        .arg(scan(&folder))
        .args(["--threshold", "999", "--smooth", "2", "-o"])
        .arg(&out)
        .assert()
        .success();
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("no voxel is selected"));
    assert!(String::from_utf8_lossy(&std::fs::read(out).unwrap()).contains("element vertex 0"));
}

#[test]
fn smoothing_moves_the_points_and_keeps_the_topology() {
    let folder = Folder::new();
    let raw = folder.write("scan.bin", bytes(u16::to_be_bytes));
    let options =
        ["--shape", "5x4x3", "--type", "uint16", "--big-endian", "--threshold", "100", "--smooth"];
    let [rough, round] = ["0", "5"].map(|steps| {
        let out = folder.0.path().join(format!("{steps}.off"));
        json(topoblas().arg("boundary").arg(&raw).args(options).args([steps, "-o"]).arg(&out));
        (json(topoblas().arg("info").arg(&out)), std::fs::read(out).unwrap())
    });
    assert_eq!((&rough.0["cells"], &rough.0["betti"]), (&round.0["cells"], &round.0["betti"]));
    assert_eq!(round.0["boundary_facets"], 0);
    assert_ne!(rough.1, round.1);
    assert!(failure(topoblas().arg("info").arg(&raw).args(options).arg("5")).contains("--smooth"));
}

#[test]
fn a_streamed_surface_is_the_file_of_its_points_and_squares() {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(2);
    let noise = Vec::from_iter((0..40 * 30 * 70).map(|_| rng.u8(..)));
    let scan = folder.write("noise.npy", npy("|u1", false, "(40, 30, 70)", &noise));
    let [streamed, held] = ["streamed.ply", "held.ply"].map(|name| folder.0.path().join(name));
    // Single precision holds the first, and not the second, which also mirrors.
    for spacing in [[1.0, 0.5, 2.0], [0.1, -1.0, 1.0]] {
        let options = ImageOptions::new().spacing(spacing);
        let solid = Selection::at_least(128.0);
        let files = Files::new([&scan]).image_options(options.clone()).select(solid.clone());
        files.write_boundary(&streamed, &WriteOptions::new()).unwrap();
        let (points, squares) = open(&scan, &options).unwrap().boundary(&solid).unwrap();
        write_cells(&held, &points, &squares, &WriteOptions::new()).unwrap();
        assert!(std::fs::read(&streamed).unwrap() == std::fs::read(&held).unwrap());
    }
}
