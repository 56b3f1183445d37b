//! One library call gives what a command prints.

use serde_json::{Value, json};
use topoblas::files::{CsgOptions, ExportOptions, HomologyQuery};
use topoblas::io::WriteOptions;
use topoblas::report::Detail;
use topoblas::{Complex, ErrorKind, Files, Image, Native, ReportOptions, Selection};

use crate::support::{self, topoblas};
use crate::{TETRAHEDRON, scratch};

const CRACKED: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1e-9 0\nv 1 1 0\nf 1 2 3\nf 4 5 3\nf 1 2 3\n";

#[test]
fn the_report_is_what_info_prints() {
    let (_first, mesh) = scratch("cracked.obj", CRACKED);
    let (_second, image) = scratch(
        "ring.nrrd",
        "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 3 3\nencoding: ascii\n\n9 9 9 9 0 9 9 9 9",
    );
    let requests = [
        (Files::new([&mesh]), &mesh, &[][..]),
        (Files::new([&mesh]).weld(1e-6), &mesh, &["--weld", "1e-6"]),
        (Files::new([&image]), &image, &[]),
    ];
    for (files, path, flags) in requests {
        let report = files.report().unwrap();
        let printed = topoblas().arg("info").arg(path).args(flags).output().unwrap();
        assert_eq!(String::from_utf8(printed.stdout).unwrap(), report.to_string());
        let warnings = report.warnings.iter().map(|warning| format!("warning: {warning}\n"));
        assert_eq!(String::from_utf8(printed.stderr).unwrap(), String::from_iter(warnings));

        let mut keys = support::json(topoblas().arg("info").arg(path).args(flags));
        let provenance = ["backend", "graphblas", "openmp", "seconds"];
        keys.as_object_mut().unwrap().retain(|key, _| !provenance.contains(&key.as_str()));
        assert_eq!(keys, serde_json::to_value(&report).unwrap());
    }
    let report = Files::new([&mesh]).report().unwrap();
    assert_eq!((report.suggested_weld, report.warnings.len()), (Some(1e-9), 1));
}

#[test]
fn only_what_is_asked_for_is_computed() {
    let grid = Complex::cuboidal_grid(&[2, 1]).unwrap();
    let counts = grid.report_with(&ReportOptions::new().checks(false).homology(false)).unwrap();
    let expected = json!({ "dimension": 2, "cells": [6, 7, 2], "euler": 1 });
    assert_eq!(Value::from(counts.to_json()), expected);

    assert_eq!(grid.report().unwrap().evidence, None);
    let evidence = grid.report_with(&ReportOptions::new().detail(Detail::Cells)).unwrap().evidence;
    assert_eq!(evidence.unwrap().boundary, grid.facets().unwrap().boundary);
}

#[test]
fn an_image_has_the_report_of_its_complex() {
    let mut rng = fastrand::Rng::with_seed(1);
    let voxels = Vec::from_iter((0..64).map(|_| rng.u8(..2)));
    let image = Image::new(&voxels, &[4, 4, 4]).unwrap();
    let solid = Selection::at_least(1.0);
    let direct = image.report(&solid, &ReportOptions::new()).unwrap().to_json();
    for (key, value) in image.complex(&solid).unwrap().report().unwrap().to_json() {
        assert_eq!(direct[&key], value, "{key}");
    }
}

#[test]
fn each_command_is_one_call() {
    let (folder, path) = scratch("a.off", TETRAHEDRON);
    let files = Files::new_in([&path], Native);
    let (write, report) = (WriteOptions::new(), ReportOptions::new());

    let solid = folder.path().join("solid.vtk");
    files.arrange(&Default::default(), &report).unwrap().write(&solid, &write).unwrap();
    let skin = Files::new([&solid]).write_boundary(folder.path().join("skin.obj"), &write).unwrap();
    assert_eq!((skin.value.dimension, skin.value.facets), (2, 4));

    let csg = files.csg("a", &CsgOptions::new().atoms(true), &report).unwrap();
    assert_eq!((csg.report.volume, csg.report.betti()), (Some(1.0 / 6.0), Some(&[1, 0, 0, 0][..])));

    let found = files.homology(&HomologyQuery::new().generators([2])).unwrap();
    assert_eq!(found.to_json().unwrap()["generators"][0]["vertices"], json!(["0", "1", "2", "3"]));

    let laplacian = ExportOptions::new().operators(["laplacian:0".parse().unwrap()]);
    let exported = files.export(folder.path(), &laplacian).unwrap().value;
    assert_eq!((exported.files[0].shape, exported.files[0].entries), ((4, 4), 16));
    assert!(folder.path().join("laplacian_0.mtx").is_file());

    assert_eq!(files.convert(&path, &write, &report).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(
        Files::new([folder.path().join("no.obj")]).load().unwrap_err().kind(),
        ErrorKind::Io
    );
}
