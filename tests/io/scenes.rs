//! glTF and 3MF.

use std::io::{Cursor, Write};

use topoblas::io::{self, Contents, Format, Model, ReadOptions, WriteOptions};
use topoblas::{Cells, Field, Native, Points, Shape};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::attributes::{self, SEAM, fields, has_fields};
use crate::dialects::{TETRAHEDRON, read_files};
use crate::{enclosed, parse, regions, to_bytes, try_parse};

const DATA: &str =
    "data:application/octet-stream;base64,AAAAAAMAAAAAAgAAAAAAAAACAQABAwECAwADAgMAAAABAAAA";

/// A tetrahedron of volume 1, in bytes with a stride and a sparse apex: mirrored and doubled, and as it is.
pub const GLTF: &str = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 2]}],
"nodes": [{"children": [1], "translation": [10, 0, 0], "rotation": [0, 0, 1, 0]},
 {"mesh": 0, "name": "mirrored", "scale": [-2, 1, 1]},
 {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1]}],
"meshes": [{"name": "tip", "primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0},
 {"attributes": {"POSITION": 0}, "indices": 2, "mode": 4}]}],
"materials": [{"name": "gold", "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0, 1]}}],
"accessors": [{"bufferView": 0, "componentType": 5121, "count": 4, "type": "VEC3", "sparse": {"count": 1,
  "indices": {"bufferView": 1, "byteOffset": 12, "componentType": 5121}, "values": {"bufferView": 1, "byteOffset": 14}}},
 {"bufferView": 1, "componentType": 5121, "count": 3, "type": "SCALAR"},
 {"bufferView": 1, "byteOffset": 3, "componentType": 5121, "count": 9, "type": "SCALAR"}],
"bufferViews": [{"buffer": 0, "byteLength": 16, "byteStride": 4}, {"buffer": 0, "byteOffset": 16, "byteLength": 20}],
"buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAMAAAAAAgAAAAAAAAACAQABAwECAwADAgMAAAABAAAA"}]}"#;

/// The same two, the first as a component.
pub const MODEL: &str = r##"<?xml version="1.0"?>
<model unit="inch" xmlns:m="urn:materials"><resources>
<basematerials id="5"><base name="red &amp; soft" displaycolor="#FF0000"/><base name="blue" displaycolor="#0000FF80"/></basematerials>
<object id="1" name="tip" pid="5" pindex="0"><mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="3" y="0" z="0"/><vertex x="0" y="2" z="0"/><vertex x="0" y="0" z="1"/>
</vertices><triangles>
<triangle v1="0" v2="2" v3="1" p1="1"/><triangle v1="0" v2="1" v3="3"/>
<triangle v1="1" v2="2" v3="3"/><triangle v1="0" v2="3" v3="2"/>
</triangles></mesh></object>
<object id="2"><components><component objectid="1" transform="-2 0 0 0 1 0 0 0 1 0 0 0"/></components></object>
</resources><build><item objectid="2" transform="-1 0 0 0 -1 0 0 0 1 10 0 0"/>
<item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 7"/></build></model>"##;

fn archive(parts: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn package(model: impl AsRef<[u8]>) -> Vec<u8> {
    archive(&[("3D/3dmodel.model", model.as_ref())], CompressionMethod::Stored)
}

fn bytes(model: &Model<Native>, format: Format) -> Vec<u8> {
    to_bytes(model, format, WriteOptions::new()).unwrap().0
}

pub fn binaries() -> [(&'static str, Vec<u8>); 2] {
    let model = parse(attributes::OBJ);
    [("glb", bytes(&model, Format::Glb)), ("3mf", bytes(&model, Format::ThreeMf))]
}

#[track_caller]
fn fails(bytes: impl AsRef<[u8]>, format: &str, cause: &str) {
    let message = try_parse(bytes, format).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn transforms_nest_and_a_mirror_keeps_the_outside_out() {
    for model in [parse(GLTF), parse(package(MODEL))] {
        let complex = model.complex();
        assert_eq!(complex.counts(), [8, 12, 8]);
        approx::assert_relative_eq!(enclosed(complex), 3.0);
        let points = complex.points().unwrap();
        assert_eq!(
            [&points[1], &points[2], &points[7]],
            [[16.0, 0.0, 0.0], [10.0, -2.0, 0.0], [0.0, 0.0, 8.0]]
        );
    }
}

#[test]
fn objects_and_materials_are_labels() {
    let gltf = parse(GLTF);
    assert_eq!(
        regions(&gltf),
        ["object=1 (mirrored)@2 ×4", "object=2 (tip)@2 ×4", "material=1 (gold)@2 ×2"]
    );
    has_fields(&gltf, &[("colour@2", "1 0.5 0 1 1 0.5 0 1")]);
    let (glb, written) = to_bytes(&gltf, Format::Glb, WriteOptions::new()).unwrap();
    assert_eq!((regions(&parse(&glb)), fields(&parse(&glb))), (regions(&gltf), fields(&gltf)));
    assert!(written.warnings.is_empty());

    let print = parse(package(MODEL));
    let materials = ["material=1 (blue)@2 ×2", "material=2 (red & soft)@2 ×6"];
    assert_eq!(regions(&print)[1..], materials);
    let back = parse(bytes(&print, Format::ThreeMf));
    assert!(back.complex() == print.complex() && fields(&back) == fields(&print));
    assert_eq!(regions(&back), materials);
    assert!(back.warnings()[0].contains("`inch`"));
}

#[test]
fn gltf_splits_only_the_vertices_on_a_seam() {
    let heat = Field::new("heat <a>", 0, 1, vec![1.0, 2.0, f64::NAN, 0.1]).unwrap();
    let model = parse(attributes::OBJ).with_field(heat).unwrap();
    for format in [Format::Gltf, Format::Glb] {
        let (bytes, written) = to_bytes(&model, format, WriteOptions::new()).unwrap();
        assert!(
            written.warnings[0].contains("so 1 were added")
                && written.warnings[1].contains("`heat <a>`")
        );
        let back = fields(&parse(bytes));
        assert_eq!(back["texture@0"], "0 0 0.5 0 0.5 0.5 1 1 0.75 0.25");
        assert_eq!(back["heat <a>@0"], "1 2 NaN 0.1 1");
        assert_eq!(back["colour@0"], "1 0 0 0 1 0 0 0 1 1 1 0.2 1 0 0");
    }
}

#[test]
fn colours_and_textures_of_3mf_are_at_vertices_or_corners() {
    let back = parse(bytes(&parse(attributes::PLY), Format::ThreeMf));
    has_fields(&back, &[("colour@0", "255 0 0 0 255 0 0 0 255 9 9 9")]);
    let places: String = ["0 0", "0.5 0", "0.5 0.5", "0.75 0.25", "1 1"]
        .map(|place| format!("<m:tex2coord u=\"{}\"/>", place.replace(' ', "\" v=\"")))
        .concat();
    let textured = format!(
        r#"<model><resources><m:texture2dgroup id="7">{places}</m:texture2dgroup><object id="1"><mesh><vertices>{}</vertices>
        <triangles><triangle v1="0" v2="1" v3="2" pid="7" p1="0" p2="1" p3="2"/><triangle v1="0" v2="2" v3="3" pid="7" p1="3" p2="2" p3="4"/>
        </triangles></mesh></object></resources><build><item objectid="1"/></build></model>"#,
        r#"<vertex x="0" y="0" z="0"/>"#.repeat(4)
    );
    has_fields(&parse(package(textured)), &[("texture@2*", SEAM)]);
}

#[test]
fn quadrilaterals_edges_and_nothing_are_written_too() {
    let folder = tempfile::tempdir().unwrap();
    let points = Points::from_rows(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]).unwrap();
    let square = Cells::uniform(Shape::Cuboid(2), &[0, 1, 2, 3]).unwrap();
    let empty = parse(r#"{"V": []}"#);
    for format in [Format::Gltf, Format::Glb, Format::ThreeMf] {
        let path = folder.path().join(format!("square.{format}"));
        io::write_cells(&path, &points, &square, &WriteOptions::new()).unwrap();
        assert_eq!(io::read(&path).unwrap().complex().counts(), [4, 5, 2]);
        assert_eq!(parse(bytes(&empty, format)).complex().count(0), 0);
    }
    let wired = parse(format!("{TETRAHEDRON}v 5 5 5\nv 6 6 6\nl 4 5\n"));
    assert_eq!(parse(bytes(&wired, Format::Glb)).complex().counts(), [6, 7, 4]);
    assert!(to_bytes(&wired, Format::ThreeMf, WriteOptions::new()).is_err());
}

#[test]
fn a_buffer_is_a_file_in_the_folder_or_below() {
    let buffer = [
        0, 0, 0, 0, 3, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2, 3, 0,
        0, 0, 1, 0, 0, 0,
    ];
    let read = |uri: &str| {
        let text = GLTF.replace(DATA, uri);
        read_files(&[
            ("scene/a.gltf", text.as_bytes()),
            ("scene/my data/a.bin", &buffer),
            ("a.bin", &buffer),
        ])
    };
    assert_eq!(read("my%20data/a.bin").unwrap().complex().counts(), [8, 12, 8]);
    for (uri, cause) in [
        ("../a.bin", "outside the folder"),
        ("https://localhost/a.bin", "never an address"),
        ("/a.bin", "only relative"),
    ] {
        let message = read(uri).unwrap_err().to_string();
        assert!(message.contains("buffers[0]") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_damaged_scene_is_an_error_with_its_place() {
    let gltf = |old: &str, new: &str, cause: &str| fails(GLTF.replace(old, new), "", cause);
    gltf("\"count\": 4", "\"count\": 4000000000", "accessors[0]: it promises 4000000000 tuples");
    gltf(
        "{\"bufferView\": 0, \"componentType\": 5121, \"count\": 4",
        "{\"componentType\": 5121, \"count\": 4e9",
        "limit",
    );
    gltf("\"indices\": 2", "\"indices\": 3", "meshes[0].primitives[1].indices: 3 is out of range");
    gltf("\"children\": [1]", "\"children\": [0]", "nodes[0]: it is reached twice");
    gltf("\"count\": 9", "\"count\": 8", "8 vertices make no cells");
    gltf(
        "\"scenes\"",
        "\"extensionsRequired\": [\"KHR_draco_mesh_compression\"], \"scenes\"",
        "compressed with KHR_draco",
    );
    let model =
        |old: &str, new: &str, cause: &str| fails(package(MODEL.replace(old, new)), "", cause);
    model("v3=\"3\"", "v3=\"4\"", "line 7 of `3d/3dmodel.model`: vertex 4 is out of range");
    model("component objectid=\"1\"", "component objectid=\"2\"", "in a circle");
    model("<model ", "<!DOCTYPE model [<!ENTITY e \"0\">]><model ", "no DTD");
    model("</model>", "", "may be cut");
    for (format, whole) in binaries() {
        (0..whole.len())
            .step_by(7)
            .for_each(|length| assert!(try_parse(&whole[..length], format).is_err()));
    }
}

#[test]
fn components_may_lie_in_other_parts_but_not_multiply_without_limit() {
    let root = r#"<model><resources><object id="9"><components><component p:path="/3D/Objects/Tip.model" objectid="1"/>
        </components></object></resources><build><item objectid="9"/></build></model>"#;
    let relationships = r#"<Relationships><Relationship Target="/3D/root.model" Type="urn:x/3dmodel"/></Relationships>"#;
    let parts =
        [("_rels/.rels", relationships), ("3D/root.model", root), ("3D/Objects/tip.model", MODEL)];
    let split =
        archive(&parts.map(|(name, text)| (name, text.as_bytes())), CompressionMethod::Deflated);
    assert_eq!(parse(split).complex().counts(), [4, 6, 4]);

    let twice = |id: usize| {
        format!(
            "<object id=\"{id}\"><components>{}</components></object>",
            format!("<component objectid=\"{}\"/>", id - 1).repeat(2)
        )
    };
    let doubling = MODEL.replace(
        "</resources><build>",
        &((3..60).map(twice).collect::<String>() + "</resources><build><item objectid=\"59\"/>"),
    );
    let padded = MODEL.to_owned() + &" ".repeat(1 << 20);
    for model in [doubling, padded] {
        let packed =
            archive(&[("3D/3dmodel.model", model.as_bytes())], CompressionMethod::Deflated);
        let error = Contents::parse(packed, &ReadOptions::new().max_unpacked(1 << 19)).unwrap_err();
        assert!(error.to_string().contains("limit of 524288 bytes"), "{error}");
    }
}
