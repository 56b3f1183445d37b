//! What the commands show and write of fields.

use serde_json::json;

use crate::curved::TETRAHEDRA;
use crate::support::{self, topoblas};

/// Two edges that meet in two points at one place.
const RODS: &str = r#"{"V": [[0], [1], [1], [2]], "EV": [[0, 1], [2, 3]], "vertex_labels": ["a", "b c", "=d", "e"],
"fields": [
  {"name": "heat/day", "dimension": 0, "components": 2, "type": "float32", "values": [0.1, 0, 2, 0, 4, 0, 6, "NaN"]},
  {"name": "flow", "dimension": 1, "type": "int16", "kind": "cochain", "values": [-3, 5]},
  {"name": "Flow", "dimension": 1, "type": "int16", "cells": [1], "values": [7]}
]}"#;

fn folder_with(name: &str, text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    folder
}

#[test]
fn info_lists_each_field() {
    let folder = folder_with("part.vtk", TETRAHEDRA);
    let info = || {
        let mut command = topoblas();
        command.current_dir(&folder).args(["info", "part.vtk"]);
        command
    };
    let report = support::json(&mut info());
    assert_eq!(report["extra_nodes"], 9);
    assert_eq!(
        report["fields"][1],
        json!({"name": "material", "dimension": 3, "cells": 2, "at_corners": false, "components": 1,
               "type": "int32", "kind": "label", "range": [1.0, 2.0]})
    );
    let text = String::from_utf8(info().output().unwrap().stdout).unwrap();
    assert!(text.contains("node: on 5 vertices, 1 component of float32, from 0 to 5"), "{text}");
}

#[test]
fn a_weld_merges_values_by_the_chosen_rule() {
    let folder = folder_with("rods.json", RODS);
    for (rule, middle) in
        [(&[][..], 3.0_f32), (&["--merge", "greatest"], 4.0), (&["--merge", "first"], 2.0)]
    {
        let convert = ["convert", "rods.json", "--weld", "0", "-o", "out.json"];
        topoblas().current_dir(&folder).args(convert).args(rule).assert().success();
        let model = topoblas::io::read(folder.path().join("out.json")).unwrap();
        assert_eq!(model.field("heat/day").unwrap().get(1), Some(&[middle, 0.0][..]));
    }
}

#[test]
fn export_writes_fields_and_vertex_labels_beside_the_matrices() {
    let folder = folder_with("rods.json", RODS);
    let report =
        support::json(topoblas().current_dir(&folder).args(["export", "rods.json", "-o", "out"]));
    let read = |path: &serde_json::Value| {
        std::fs::read_to_string(folder.path().join(path.as_str().unwrap())).unwrap()
    };
    let field =
        |k: usize| read(&report["fields"][k]["file"]).replace("%%MatrixMarket matrix array ", "");
    assert_eq!(report["fields"][0]["file"], "out/field_heat_day_0.mtx");
    assert_eq!(field(0), "real general\n4 2\n0.10000000149011612\n2\n4\n6\n0\n0\n0\nnan\n");
    assert_eq!(field(1), "integer general\n2 1\n-3\n5\n");
    assert_eq!(report["fields"][2]["file"], "out/field_Flow_1-2.mtx");
    assert_eq!(field(2), "real general\n2 1\nnan\n7\n");
    assert_eq!(read(&report["vertex_labels"]), "a\nb c\n=d\ne\n");
}
