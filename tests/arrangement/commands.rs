//! `topoblas arrange` and `topoblas csg`, on files.
#![cfg(feature = "cli")]

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::checks::{assert_near, enclosed, for_seeds};
use crate::shapes::{Polygons, lattice_box, rotation};
use crate::support::{failure, json, shared, topoblas};

const FORMATS: [&str; 8] = ["off", "obj", "ply", "stl", "vtk", "vtu", "msh", "json"];

pub fn save(folder: &TempDir, name: &str, solid: &Polygons) -> PathBuf {
    let mut text = format!("OFF\n{} {} 0\n", solid.points.len(), solid.faces.len());
    text.extend(solid.points.iter().map(|[x, y, z]| format!("{x:?} {y:?} {z:?}\n")));
    for face in &solid.faces {
        text += &face.iter().fold(face.len().to_string(), |line, v| format!("{line} {v}"));
        text += "\n";
    }
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path
}

pub fn csg(formula: &str, files: &[PathBuf], output: &Path) -> assert_cmd::Command {
    let mut command = topoblas();
    command.args(["csg", formula]).args(files).arg("-o").arg(output);
    command
}

/// The volume inside the closed surface in a file.
fn volume_in(path: &Path) -> f64 {
    enclosed(topoblas::io::read(path).unwrap().complex())
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_two_grids_have_the_cells_of_the_paper() {
    let solids = shared("solids");
    let skeleton = shared("congruence/two_grids_skeleton.json");
    for backend in ["graphblas", "native"] {
        let arrange = || {
            let mut command = topoblas();
            command.args(["arrange", "--backend", backend]);
            command
        };
        let cut = json(arrange().args(["grid_a.off", "grid_b.off"].map(|file| solids.join(file))));
        let wrapped = json(arrange().arg("--wrap").arg(&skeleton));
        for report in [cut, wrapped, json(arrange().arg(&skeleton))] {
            assert_eq!(report["cells"], json!([1192, 3182, 2824, 833]));
            assert_eq!(report["valid"], true);
        }
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_shared_solids_have_their_volumes_in_the_written_files() {
    let solids = shared("solids");
    let cases: Vec<Value> =
        serde_json::from_slice(&fs::read(solids.join("expected.json")).unwrap()).unwrap();
    let folder = tempdir().unwrap();
    for case in cases {
        let files = case["files"].as_array().unwrap().iter();
        let files = Vec::from_iter(files.map(|file| solids.join(file.as_str().unwrap())));
        for (backend, name) in [("graphblas", "out.off"), ("native", "out.stl")] {
            let output = folder.path().join(name);
            let mut command = csg(case["formula"].as_str().unwrap(), &files, &output);
            let report = json(command.args(["--backend", backend]));
            assert_near(report["volume"].as_f64().unwrap(), case["volume"].as_f64().unwrap());
            assert_near(volume_in(&output), case["volume"].as_f64().unwrap());
        }
    }
}

#[test]
fn faces_with_holes_and_empty_results_are_written_in_every_format() {
    let folder = tempdir().unwrap();
    // One hole touches the outline of the lid at a vertex.
    let wedge = Polygons::prism(&[[0., 4.], [1., 3.], [1., 5.]], 5., 7.);
    let drills = Polygons::cuboid([1., 1., -1.], [2., 2., 7.]).and(wedge);
    let files = [save(&folder, "a.off", &Polygons::cube(0., 6.)), save(&folder, "b.off", &drills)];
    for format in FORMATS {
        let output = folder.path().join("out").with_extension(format);
        for (formula, volume) in [("a - b", 209.0), ("b - b", 0.0)] {
            let report = json(&mut csg(formula, &files, &output));
            assert_eq!(
                (&report["volume"], &report["boundary_facets"]),
                (&json!(volume), &json!(0))
            );
            assert_near(volume_in(&output), volume);
        }
    }
}

#[test]
fn results_with_slivers_are_solids_again() {
    for_seeds(2, |rng| {
        let (folder, turn) = (tempdir().unwrap(), rotation(rng));
        let files = ["a.off", "b.off", "c.off"].map(|name| {
            let [low, high] = lattice_box(rng, 2);
            save(&folder, name, &Polygons::cuboid(low, high).mapped(turn))
        });
        for name in ["out.off", "out.stl"] {
            let output = folder.path().join(name);
            let volume = json(&mut csg("a + b ^ c", &files, &output))["volume"].as_f64().unwrap();
            let again = json(topoblas().args(["csg", "a"]).arg(&output));
            assert_near(again["volume"].as_f64().unwrap(), volume);
        }
    });
}

#[test]
fn threads_and_the_order_of_operands_change_no_byte() {
    let (folder, mut rng) = (tempdir().unwrap(), fastrand::Rng::with_seed(3));
    let mut files = ["a.off", "b.off", "c.off"]
        .map(|name| save(&folder, name, &Polygons::cube(-1., 2.).mapped(rotation(&mut rng))));
    let written = ["1", "3"].map(|threads| {
        let output = folder.path().join("out.off");
        csg("a + b + c", &files, &output).args(["--threads", threads]).assert().success();
        files.reverse();
        fs::read(output).unwrap()
    });
    assert_eq!(written[0], written[1]);
}

#[test]
fn an_open_solid_is_located_and_welding_closes_a_narrow_gap() {
    let folder = tempdir().unwrap();
    let mut torn = Polygons::cube(0., 1.);
    torn.points.push([1., 1., 1. + 1e-10]);
    torn.faces[1][2] = 8;
    let files =
        [save(&folder, "torn.off", &torn), save(&folder, "b.off", &Polygons::cube(0.5, 2.))];
    let output = folder.path().join("out.off");
    let message = failure(&mut csg("a - b", &files, &output));
    for part in ["torn.off: solid a is not closed", "(1.0, 1.0, 1.0)", "--weld"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(!output.exists());
    let report = json(csg("a - b", &files, &output).args(["--weld", "1e-6"]));
    assert_eq!(report["weld"]["merged"], json!([1, 2, 0]));
    assert_near(volume_in(&output), 0.875);
}

#[test]
fn two_bodies_in_one_file_may_share_a_wall() {
    let folder = tempdir().unwrap();
    let mut bodies = Polygons::cube(0., 1.).and(Polygons::cuboid([1., 0., 0.], [3., 1., 1.]));
    let first = |v: usize| bodies.points.iter().position(|p| *p == bodies.points[v]).unwrap();
    bodies.faces.iter_mut().flatten().for_each(|v| *v = first(*v));
    let output = folder.path().join("out.ply");
    let file = save(&folder, "a.off", &bodies);
    let report = json(&mut csg("a", std::slice::from_ref(&file), &output));
    assert_eq!(report["cells"], json!([8, 12, 6]));
    assert_near(volume_in(&output), 3.0);

    // Standard input can be read only once.
    let piped = json(csg("a", &["-".into()], &output).write_stdin(std::fs::read(file).unwrap()));
    assert_eq!((&piped["cells"], &piped["volume"]), (&report["cells"], &json!(3.0)));
}

#[test]
fn bad_requests_write_nothing() {
    let folder = tempdir().unwrap();
    let (files, output) =
        ([save(&folder, "a.off", &Polygons::cube(0., 1.))], folder.path().join("out.off"));
    assert!(
        failure(&mut csg("a * (a + b)", &files, &output))
            .ends_with("  a * (a + b)\n           ^\n")
    );
    assert!(failure(&mut csg("!a", &files, &output)).contains("unbounded"));
    assert!(failure(&mut csg("a - a", &files, &files[0])).contains("replace an input"));
    assert!(!output.exists());
}

#[test]
fn arrange_writes_the_atoms_or_the_faces() {
    let folder = tempdir().unwrap();
    let mut inner = Polygons::cuboid([1., 1., 1.], [2., 2., 4.]);
    inner.points.push([9.; 3]);
    let files = [save(&folder, "a.off", &Polygons::cube(0., 3.)), save(&folder, "b.off", &inner)];
    for format in FORMATS {
        let output = folder.path().join("out").with_extension(format);
        let run = topoblas().arg("arrange").args(&files).arg("-o").arg(&output).assert().success();
        let warnings = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(warnings.contains("left out 1 vertex"), "{warnings}");
        let atoms = topoblas::io::read(&output).unwrap().complex().count(3);
        assert_eq!(atoms, if warnings.contains("not the 3 solids") { 0 } else { 3 });
        assert_eq!(json(topoblas().arg("arrange").arg(&output))["cells"][3], 3);
    }
}

#[test]
fn flat_files_are_arranged_and_combined_in_the_plane() {
    let folder = tempdir().unwrap();
    let files = [("a.obj", 0, 2), ("b.obj", 1, 3)].map(|(name, l, h)| {
        let text = format!("v {l} {l} 0\nv {h} {l} 0\nv {h} {h} 0\nv {l} {h} 0\nl 1 2 3 4 1\n");
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    assert_eq!(json(topoblas().arg("arrange").args(&files))["cells"], json!([10, 12, 3]));
    let report = json(&mut csg("a - b", &files, &folder.path().join("out.off")));
    assert_eq!((&report["cells"], &report["volume"]), (&json!([6, 6, 1]), &json!(3.0)));
}
