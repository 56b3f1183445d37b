//! What every later release must keep: the JSON keys of each command, and stored files.
//! Add to this file; never take from it.

use std::time::Instant;

use topoblas::{Cells, Complex, Points, Shape};

use crate::support::{self, topoblas};
use crate::{TETRAHEDRON, scratch};

const REPORT: &str =
    "dimension cells euler valid components boundary_facets nonmanifold_facets manifold orientable";
const HOMOLOGY: &str = "betti betti_z2 torsion";
const STAGES: &str = "read near build congruence surface arrange evaluate check homology write";

#[test]
fn each_command_keeps_its_json_keys() {
    let (folder, _) = scratch("a.off", TETRAHEDRON);
    std::fs::write(
        folder.path().join("solid.json"),
        r#"{"V": [[0,0,0],[1,0,0],[0,1,0],[0,0,1]], "CV": [[0,1,2,3]]}"#,
    )
    .unwrap();
    std::fs::write(folder.path().join("scan.raw"), [0, 9, 9, 0, 0, 9, 0, 0]).unwrap();
    let commands: [(&str, &[&str]); 12] = [
        ("info a.off", &[REPORT, HOMOLOGY]),
        ("info a.off --weld 0", &[REPORT, HOMOLOGY, "weld"]),
        (
            "info scan.raw --shape 2,2,2 --type u8 --threshold 5",
            &[REPORT, HOMOLOGY, "volume area voxels"],
        ),
        ("boundary solid.json -o out.off", &["boundary_facets"]),
        ("boundary scan.raw --shape 2,2,2 --type u8 -o out.ply", &["boundary_facets"]),
        ("convert a.off -o out.json", &[REPORT]),
        ("export a.off -o out", &["cells files"]),
        ("homology a.off -o out.vtk", &[HOMOLOGY]),
        ("arrange a.off", &[REPORT]),
        ("csg a+b a.off a.off -o out.off", &[REPORT, "volume"]),
        ("compare a.off", &["agree"]),
        ("view a.off -o out.html", &[]),
    ];
    for (line, keys) in commands {
        let start = Instant::now();
        let report = support::json(topoblas().current_dir(folder.path()).args(line.split(' ')));
        for key in
            keys.iter().chain(&["backend graphblas seconds"]).flat_map(|keys| keys.split(' '))
        {
            assert!(
                report.get(key).is_some_and(|value| !value.is_null()),
                "`{line}` lacks {key}: {report}"
            );
        }
        if let Some(weld) = report.get("weld") {
            ["merged", "dropped", "widest"]
                .iter()
                .for_each(|key| assert!(weld.get(key).is_some(), "{key}"));
        }
        let seconds = report["seconds"].as_object().unwrap();
        assert!(
            seconds.keys().all(|stage| STAGES.split(' ').any(|known| known == stage)),
            "`{line}`: {seconds:?}"
        );
        // Stages do not overlap, so they cannot add up to more than the run.
        assert!(
            seconds.values().map(|spent| spent.as_f64().unwrap()).sum::<f64>()
                <= start.elapsed().as_secs_f64()
        );
    }
}

#[test]
fn a_version_1_file_opens_whole() {
    let model =
        topoblas::io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/program/version_1.json"))
            .unwrap();
    let points = Points::from_rows(&[
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 0.1, 0.0],
        [0.0, 1.0, 0.0],
        [-1e-300, 2.0, 1.0 / 3.0],
    ])
    .unwrap();
    let mut cells = Cells::uniform(Shape::Simplex(1), &[4, 3]).unwrap();
    cells.push(Shape::Polygon, &[3, 2, 1, 0]).unwrap();
    assert_eq!(model.complex(), &Complex::from_cells(points, &cells).unwrap());
    let regions: Vec<_> = model
        .regions()
        .iter()
        .map(|region| (region.name, region.dimension, region.cells))
        .collect();
    assert_eq!(regions, [(Some("plate".into()), 2, vec![0]), (Some("wire".into()), 1, vec![0])]);
}

/// The first release wrote these files. Should the writer change, compare their models instead of their bytes.
#[test]
fn version_1_files_of_every_kind_lose_nothing() {
    let kept: [(&str, &[usize], usize); 8] = [
        ("empty", &[0], 0),
        ("only_vertices", &[3], 0),
        ("named_cliques", &[4, 4, 1], 0),
        ("projective_plane", &[6, 15, 10], 0),
        ("four_simplex", &[5, 10, 10, 5, 1], 0),
        ("face_with_hole", &[7, 7, 2], 0),
        ("labelled_solids", &[9, 16, 10, 2], 3),
        ("overlapping_regions", &[4, 5, 2], 5),
    ];
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.json");
    for (name, counts, regions) in kept {
        let path = format!("{}/tests/program/version_1/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let model = topoblas::io::read(&path).unwrap();
        assert_eq!(model.complex().counts(), counts, "{name}");
        assert_eq!(model.regions().iter().count(), regions, "{name}");
        assert!(model.warnings().is_empty() && model.complex().is_valid().unwrap(), "{name}");
        topoblas::io::write(&copy, &model).unwrap();
        assert_eq!(std::fs::read(&copy).unwrap(), std::fs::read(path).unwrap(), "{name}");
    }
}
