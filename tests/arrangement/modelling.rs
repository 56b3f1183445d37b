//! What `csg` and `arrange` make of imperfect files, and what other tools get from them.
#![cfg(feature = "cli")]

use std::fs;

use serde_json::json;
use tempfile::tempdir;
use topoblas::files::CsgOptions;
use topoblas::io::{Model, Region, Regions, read, write};
use topoblas::{Files, ReportOptions};

use crate::checks::{assert_near, enclosed, for_seeds, vector_areas};
use crate::commands::{csg, save};
use crate::shapes::{Polygons, dot, lattice_box, rotation};
use crate::support::{failure, json, topoblas};
use crate::surfaces::assert_watertight;

const SIZE: u32 = 5;

/// The unit squares between a voxel that is in `solid` and one that is not.
fn exposed_squares(solid: &[[i32; 3]]) -> usize {
    let steps = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
    let beside = solid.iter().flat_map(|at| steps.map(|step| [0, 1, 2].map(|i| at[i] + step[i])));
    beside.filter(|voxel| !solid.contains(voxel)).count()
}

#[test]
fn flush_cuts_chained_through_files_stay_closed_right_and_small() {
    for_seeds(6, |rng| {
        let folder = tempdir().unwrap();
        let turn = rotation(rng);
        let format = ["obj", "off", "ply", "stl"][rng.usize(..4)];
        let block = Polygons::cube(0., SIZE.into()).triangulated().mapped(turn);
        let mut current = save(&folder, "block.off", &block);
        let n = SIZE as i32;
        let mut voxels = Vec::from_iter((0..n * n * n).map(|k| [k % n, k / n % n, k / n / n]));
        for step in 1..=6 {
            let [low, high] = lattice_box(rng, SIZE);
            let holds =
                |voxel: &[i32; 3]| (0..3).all(|i| (low[i]..high[i]).contains(&voxel[i].into()));
            voxels.retain(|voxel| !holds(voxel));
            let tool = Polygons::cuboid(low, high).triangulated().mapped(turn);
            let files = [current, save(&folder, "tool.off", &tool)];
            current = folder.path().join(format!("{step}.{format}"));
            let report = json(&mut csg("a - b", &files, &current));
            assert_near(report["volume"].as_f64().unwrap(), voxels.len() as f64);

            let written = read(&current).unwrap().into_complex();
            assert_watertight(
                &written,
                if format == "stl" { |x| f64::from(x as f32) } else { |x| x },
            );
            assert_near(enclosed(&written), voxels.len() as f64);
            let area = vector_areas(&written).into_iter().map(|(_, area)| dot(area, area).sqrt());
            assert_near(area.sum(), exposed_squares(&voxels) as f64);
            assert!(written.count(2) <= 12 + 32 * step, "{} faces", written.count(2));
        }
    });
}

#[test]
fn results_are_triangles_or_plain_quadrilaterals_unless_told_otherwise() {
    let folder = tempdir().unwrap();
    let output = folder.path().join("out.off");
    let cubes = [Polygons::cube(0., 2.), Polygons::cube(1., 3.)];
    let quads = [0, 1].map(|i| save(&folder, &format!("q{i}.off"), &cubes[i]));
    let triangles =
        [0, 1].map(|i| save(&folder, &format!("t{i}.off"), &cubes[i].clone().triangulated()));
    for (files, flag, faces) in [
        (&quads, None, 24),
        (&quads, Some("--polygons"), 9),
        (&quads, Some("--triangulate"), 24),
        (&triangles, None, 24),
        (&triangles, Some("--polygons"), 9),
    ] {
        assert_eq!(json(csg("a - b", files, &output).args(flag))["cells"][2], faces);
        assert_eq!(read(&output).unwrap().complex().count(2), faces);
    }
    assert_eq!(json(&mut csg("a * b", &quads, &output))["cells"], json!([8, 12, 6]));
    assert_eq!(json(&mut csg("a * b", &triangles, &output))["cells"][2], 12);
    let bent = Polygons::cube(0., 2.).moved(|[x, y, z]| [x, y, z + 0.1 * x * y]);
    let bent = [save(&folder, "bent.off", &bent)];
    assert_eq!(json(&mut csg("a", &bent, &output))["cells"][2], 12);
    json(topoblas().arg("convert").arg(&quads[0]).arg("--triangulate").arg("-o").arg(&output));
    assert_eq!(read(&output).unwrap().complex().counts(), [8, 18, 12]);
    json(topoblas().arg("arrange").args(&triangles).arg("-o").arg(&output));
    let faces = read(&output).unwrap().into_complex();
    assert!((0..faces.count(2)).all(|face| faces.face_triangles(face).unwrap().len() == 1));
}

#[test]
fn the_advice_for_an_open_solid_works() {
    let folder = tempdir().unwrap();
    let output = folder.path().join("out.off");
    let mut junctions = Polygons::cube(0., 2.);
    junctions.points.extend([[0.7, 1e-7, 2.], [0.7, 2., 2.]]);
    junctions.faces[1] = vec![4, 8, 9, 6];
    junctions.faces.push(vec![8, 5, 7, 9]);
    let mut open = Polygons::cube(0., 2.);
    open.faces.pop();
    for (surface, flag) in [(junctions, "--weld"), (open, "--fill-holes")] {
        let turned = surface.mapped(rotation(&mut fastrand::Rng::with_seed(5)));
        let files = [save(&folder, "a.off", &turned)];
        let message = failure(&mut csg("a", &files, &output));
        let advice = &message[message.find(flag).expect(&message)..];
        let report = json(csg("a", &files, &output).args(advice.split_whitespace()));
        assert!((report["volume"].as_f64().unwrap() - 8.0).abs() < 1e-6);
        assert_eq!(
            report["filled"][0]["holes"],
            if flag == "--weld" { json!(null) } else { json!(1) }
        );
    }
}

#[test]
fn a_weld_joins_walls_that_stop_short_in_the_plane() {
    let folder = tempdir().unwrap();
    let plan = folder.path().join("plan.obj");
    let corners = "v 0 0 0\nv 4 0 0\nv 4 3 0\nv 0 3 0\nv 1 1e-5 0\nv 1 2.99999 0\n";
    fs::write(&plan, format!("{corners}l 1 2 3 4 1\nl 5 6\n")).unwrap();
    let rooms =
        |eps| json(topoblas().arg("arrange").arg(&plan).args(["--weld", eps]))["cells"].clone();
    assert_eq!(rooms("1e-6")[2], 1);
    assert_eq!(rooms("1e-4"), json!([6, 7, 2]));
}

#[test]
fn a_range_names_many_files_and_bodies_get_a_file_each() {
    let folder = tempdir().unwrap();
    let mut files = vec![save(&folder, "bar.off", &Polygons::cuboid([0.; 3], [61., 1., 1.]))];
    for k in 0..30 {
        let x = f64::from(2 * k + 1);
        files.push(save(
            &folder,
            &format!("{k}.off"),
            &Polygons::cuboid([x, -1., 0.], [x + 1., 2., 2.]),
        ));
    }
    let output = folder.path().join("out.stl");
    let report = json(csg("a - b..", &files, &output).args(["--split", "--cut", "x<5"]));
    assert_near(report["volume"].as_f64().unwrap(), 3.0);
    assert_eq!(report["bodies"].as_array().unwrap().len(), 3);
    assert_near(enclosed(read(folder.path().join("out_3.stl")).unwrap().complex()), 1.0);
    assert!(!output.exists());
    let report = json(csg("a - b..k", &files, &output).args(["--section", "z=0.5"]));
    assert_near(report["area"].as_f64().unwrap(), 51.0);
    assert!(failure(&mut csg("a - k..b", &files, &output)).contains("ends before it starts"));
}

#[test]
fn faces_keep_their_solid_their_material_and_their_values() {
    let folder = tempdir().unwrap();
    let heat = |point: &[f64]| 1.0 + point[0] + 2.0 * point[1] - point[2];
    let block = Polygons::cube(0., 4.).triangulated().complex::<topoblas::Native>();
    let values = Vec::from_iter(block.points().unwrap().iter().map(heat));
    let block = Model::new(block)
        .with_regions(Regions::new([Region::new(2, 7, [2, 3]).named("lid")]).unwrap())
        .and_then(|model| model.with_field(topoblas::Field::new("heat", 0, 1, values)?))
        .unwrap();
    let path = folder.path().join("block.vtu");
    write(&path, &block).unwrap();
    let drill = save(&folder, "drill.off", &Polygons::cuboid([1., 0.5, -1.], [2., 2.5, 5.]));

    let options = CsgOptions::new().sources(true);
    let result = Files::new([&path, &drill]).csg("a - b", &options, &ReportOptions::new()).unwrap();
    let model = result.model();
    let areas = vector_areas(model.complex());
    let area = |label: &str| {
        let cells = model.regions().cells(label).unwrap();
        cells.cells(2).iter().map(|&face| dot(areas[face].1, areas[face].1).sqrt()).sum()
    };
    assert_near(area("lid"), 14.0);
    assert_near(area("source_solid=a"), 92.0);
    assert_near(area("source_solid=b"), 24.0);
    let field = model.field("heat").unwrap();
    assert!(field.len() >= 16);
    for (vertex, point) in model.complex().points().unwrap().iter().enumerate() {
        assert_near(field.get::<f64>(vertex).unwrap()[0], heat(point));
    }
}
