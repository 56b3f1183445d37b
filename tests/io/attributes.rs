//! Fields in PLY, OBJ, OFF, Medit and TetGen.

use std::collections::BTreeMap;

use topoblas::io::{self, Format, Model, WriteOptions};
use topoblas::{Backend, Files};

use crate::dialects::read_files;
use crate::fixtures::MEDIT;
use crate::writers::encodings;
use crate::{parse, regions, to_bytes, try_parse};

/// Two triangles with a seam of the texture between them.
pub const OBJ: &str = "mtllib my colours.mtl\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 1 1 0 0 0 1\nv 0 1 0 1 1 0.2\n\
    vt 0 0\nvt 0.5 0\nvt 0.5 0.5\nvt 0.75 0.25\nvt 1 1\nvn 0 0 1\n\
    usemtl brick\nf 1/1/1 2/2/1 3/3/1\nusemtl glass\nf 1/4/-1 3/3/-1 4/-1/-1\n";

pub const PLY: &str = "ply\nformat ascii 1.0\ncomment TextureFile wall.png\nelement vertex 4\n\
    property float x\nproperty float y\nproperty float z\nproperty float nx\nproperty float ny\nproperty float nz\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nproperty short heat%20flow_0\nproperty short heat%20flow_1\n\
    element face 2\nproperty list uchar float texcoord\nproperty list uchar int vertex_indices\nproperty double quality\n\
    element edge 1\nproperty int vertex1\nproperty int vertex2\nproperty float crease\nend_header\n\
    0 0 0 0 0 1 255 0 0 -1 2\n1 0 0 0 0 1 0 255 0 3 4\n1 1 0 0 0 1 0 0 255 5 6\n0 1 0 0 0 1 9 9 9 7 8\n\
    6 0 0 0.5 0 0.5 0.5 3 0 1 2 0.1\n6 0.75 0.25 0.5 0.5 1 1 3 0 2 3 nan\n2 0 0.5\n";

const OFF: &str = "STCNOFF\n4 2 0\n0 0 0 0 0 1 255 0 0 255 0 0\n1 0 0 0 0 1 0 255 0 255 1 0\n\
    1 1 0 0 0 1 0 0 255 128 1 1\n0 1 0 0 0 1 9 9 9 255 0 1\n3 0 1 2 1.0 0.5 0.0\n3 0 2 3\n";

const MEDIT_WITH_VALUES: &str = "MeshVersionFormatted 2\nDimension 2\nVertices 4\n0 0 1\n1 0 0\n1 1 0\n0 1 7\n\
    Edges 1\n1 2 5\nTriangles 2\n1 2 3 1\n1 3 4 2\nSolAtVertices 4\n2 1 2\n1 0 1\n2 0 2\n3 0 3\n4 0 4\n\
    # fields: strain\nSolAtTriangles 2\n1 3\n1 2 3\n4 5 6\nEnd\n";

const TETGEN: &str = "5 3 1 1\n1 0 0 0 0.5 1\n2 1 0 0 1.5 1\n3 0 1 0 2.5 0\n4 0 0 1 3.5 1\n5 1 1 1 4.5 2\n\
    2 4 2\n1 1 2 3 4 0.25 7\n2 2 3 4 5 0.75 8\n";

pub const TEXTS: [(&str, &str); 5] =
    [("obj", OBJ), ("ply", PLY), ("off", OFF), ("medit", MEDIT_WITH_VALUES), ("tetgen", TETGEN)];

/// The numbers of each field, under its name and dimension, with a star if it is at corners.
pub fn fields<B: Backend>(model: &Model<B>) -> BTreeMap<String, String> {
    let entry = |field: &topoblas::Field| {
        let star = if field.corners().is_some() { "*" } else { "" };
        let numbers: Vec<_> =
            field.to_f64().unwrap().iter().map(|&x| (x as f32).to_string()).collect();
        (format!("{}@{}{star}", field.name(), field.dimension()), numbers.join(" "))
    };
    model.fields().iter().map(entry).collect()
}

#[track_caller]
pub fn has_fields<B: Backend>(model: &Model<B>, expected: &[(&str, &str)]) {
    let expected = expected.iter().map(|&(name, numbers)| (name.to_owned(), numbers.to_owned()));
    assert_eq!(fields(model), expected.collect());
}

pub const SEAM: &str = "0 0 0.5 0 0.5 0.5 0.75 0.25 0.5 0.5 1 1";
const UP: &str = "0 0 1 0 0 1 0 0 1 0 0 1";

#[test]
fn each_format_gives_its_fields() {
    has_fields(
        &parse(OBJ),
        &[("colour@0", "1 0 0 0 1 0 0 0 1 1 1 0.2"), ("normal@0", UP), ("texture@2*", SEAM)],
    );
    has_fields(
        &parse(PLY),
        &[
            ("normal@0", UP),
            ("colour@0", "255 0 0 0 255 0 0 0 255 9 9 9"),
            ("heat flow@0", "-1 2 3 4 5 6 7 8"),
            ("texture@2*", SEAM),
            ("quality@2", "0.1 NaN"),
            ("crease@1", "0.5"),
        ],
    );
    assert!(parse(PLY).fields().get("heat flow").unwrap().as_slice::<i16>().is_some());
    has_fields(
        &parse(OFF),
        &[
            ("normal@0", UP),
            ("colour@0", "255 0 0 255 0 255 0 255 0 0 255 128 9 9 9 255"),
            ("texture@0", "0 0 1 0 1 1 0 1"),
            ("colour@2", "1 0.5 0"),
        ],
    );
    has_fields(
        &parse(MEDIT_WITH_VALUES),
        &[
            ("medit:ref@0", "1 0 0 7"),
            ("solution@0", "1 2 3 4"),
            ("solution2@0", "0 1 0 2 0 3 0 4"),
            ("strain@2", "1 2 3 4 5 6"),
        ],
    );
    let tetgen = try_parse(TETGEN, "tetgen").unwrap();
    has_fields(
        &tetgen,
        &[
            ("attribute1@0", "0.5 1.5 2.5 3.5 4.5"),
            ("marker@0", "1 1 0 1 2"),
            ("attribute1@3", "0.25 0.75"),
        ],
    );
    assert_eq!(regions(&tetgen), ["region=7@3 ×1", "region=8@3 ×1"]);
}

#[test]
fn fields_read_back_from_their_own_format() {
    for (text, format, kept) in [
        (OBJ, Format::Obj, "mtllib my colours.mtl"),
        (PLY, Format::Ply, "TextureFile wall.png"),
        (OFF, Format::Off, ""),
    ] {
        let model = parse(text);
        for options in encodings() {
            let (bytes, written) = to_bytes(&model, format, options).unwrap();
            assert!(written.warnings.iter().all(|it| it.starts_with("meshio")), "{written:?}");
            assert!(String::from_utf8_lossy(&bytes).contains(kept));
            assert_eq!(fields(&parse(bytes)), fields(&model), "{format}");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    for (text, format, name) in [
        (MEDIT_WITH_VALUES, "medit", "a.mesh"),
        (MEDIT_WITH_VALUES, "medit", "b.meshb"),
        (TETGEN, "tetgen", "c.ele"),
        (TETGEN, "tetgen", "d.node"),
    ] {
        let model = try_parse(text, format).unwrap();
        let path = folder.path().join(name);
        assert!(io::write(&path, &model).unwrap().warnings.is_empty());
        let back = io::read(&path).unwrap();
        assert_eq!(back.regions(), model.regions());
        // A binary file of solutions has no room for names.
        let numbers =
            |all: BTreeMap<_, _>| all.into_values().collect::<std::collections::BTreeSet<_>>();
        assert_eq!(numbers(fields(&back)), numbers(fields(&model)), "{name}");
        assert!(name == "b.meshb" || fields(&back) == fields(&model), "{name}");
    }
}

#[test]
fn colours_and_seams_cross_between_formats_and_the_rest_is_named() {
    let (bytes, written) = to_bytes(&parse(OBJ), Format::Ply, WriteOptions::new()).unwrap();
    let ply = fields(&parse(bytes));
    assert_eq!(
        [&ply["colour@0"], &ply["texture@2*"]],
        ["255 0 0 0 255 0 0 0 255 255 255 51", SEAM]
    );
    assert!(matches!(&written.warnings[..], [only] if only.ends_with("`mtllib`")), "{written:?}");

    let (bytes, written) = to_bytes(&parse(PLY), Format::Obj, WriteOptions::new()).unwrap();
    assert_eq!(fields(&parse(bytes))["texture@2*"], SEAM);
    let names = ["`heat flow`", "`quality`", "`crease`"];
    assert!(matches!(&written.warnings[..], [only] if names.iter().all(|it| only.contains(it))));
}

#[test]
fn text_ply_groups_labelled_faces_by_size() {
    let points = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 0 2 0\n";
    let model = parse(format!("{points}g 1\nf 2 5 3\ng 2\nf 1 2 3 4\ng 3\nf 4 3 6\n"));
    let text = to_bytes(&model, Format::Ply, WriteOptions::new()).unwrap().0;
    assert!(text.ends_with(b"3 1 4 2 1\n3 2 5 3 3\n4 0 1 2 3 2\n"), "{}", text.escape_ascii());
}

/// A plain glass, and a brick whose colour comes from an image.
pub const MTL: &str =
    "newmtl glass\nKd 0 0.5 1\nd 0.25\nNs 90\n\nnewmtl brick\nKd 1 1 1\nmap_Kd brick.png\n";
pub const PANES: &str = "mtllib panes.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n\
    usemtl brick\nf 1 2 3\nusemtl glass\nf 1 3 4\n";

#[test]
fn materials_give_colours_and_follow_their_obj_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let text = |name: &str| std::fs::read_to_string(path(name)).unwrap();
    std::fs::create_dir(path("far")).unwrap();
    for (name, content) in [("a.obj", PANES), ("panes.mtl", MTL), ("far/b.mtl", "another's")] {
        std::fs::write(path(name), content).unwrap();
    }
    let model = io::read(path("a.obj")).unwrap();
    has_fields(&model, &[("colour@2", "0 0.5 1 0.25")]);

    assert_eq!(io::write(path("b.obj"), &model).unwrap().warnings, [""; 0]);
    assert!(text("b.obj").starts_with("mtllib panes.mtl\n") && !path("b.mtl").exists());

    io::write(path("b.json"), &model).unwrap();
    for _ in 0..2 {
        let written = io::write(path("far/b.obj"), io::read(path("b.json")).unwrap()).unwrap();
        assert!(matches!(&written.warnings[..], [only] if only.contains("`brick.png`")));
        assert!(text("far/b.obj").starts_with("mtllib b_2.mtl\n"));
        assert_eq!([text("far/b.mtl"), text("far/b_2.mtl")], ["another's", MTL]);
    }

    io::write(path("c.glb"), model.select(&["glass"]).unwrap()).unwrap();
    io::write(path("c.obj"), io::read(path("c.glb")).unwrap()).unwrap();
    assert_eq!(text("c.mtl"), "newmtl glass\nKd 0 0.5 1\nd 0.25\n");

    let (_, written) = to_bytes(&parse(OFF), Format::Obj, WriteOptions::new()).unwrap();
    assert!(matches!(&written.warnings[..], [only] if only.ends_with("`colour` on faces")));
}

#[test]
fn a_long_obj_file_has_the_same_corners_on_many_threads() {
    let mut text = String::new();
    for i in 0..2500 {
        text += &format!(
            "v {i} 0 0 0 0 {}\nv {i} 1 0\nv {i} 0 1\nv {i} 1 1\nvt {i} 0\nvt {i} 1\n",
            i % 2
        );
        let [a, b] = if i < 2000 { [2 * i + 1, 2 * i + 2] } else { [-2, -1] };
        text += &format!("f -4/{a} -3/{a} -2/{a}\nf -3/{b} -1/{b} -2/{b}\n");
    }
    let model = parse(text);
    let texture = model.fields().get("texture").unwrap();
    for ([face, vertex], place) in
        texture.corners().unwrap().zip(texture.to_f64().unwrap().chunks(2))
    {
        assert_eq!(
            [place[0], place[1], (vertex / 4) as f64],
            [face / 2, face % 2, face / 2].map(|it| it as f64)
        );
    }
    assert_eq!(texture.len(), 15000);
    assert!(model.fields().get("colour").unwrap().cells().unwrap().eq((0..10000).step_by(4)));
}

#[test]
fn a_missing_texture_row_costs_only_its_corner() {
    let model = parse(OBJ.replace("4/-1/-1", "4/9/-1"));
    assert!(model.warnings()[0].starts_with("1 references"));
    assert_eq!(model.fields().get("texture").unwrap().len(), 5);
}

#[test]
fn solutions_beside_a_mesh_must_fit_it_and_are_never_overwritten() {
    let solutions = |count: usize| {
        format!(
            "MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{count}\n1 1\n{}End\n",
            "0.5\n".repeat(count)
        )
    };
    let read =
        |count| read_files(&[("a.mesh", MEDIT.as_bytes()), ("a.sol", solutions(count).as_bytes())]);
    has_fields(&read(4).unwrap(), &[("solution@0", "0.5 0.5 0.5 0.5")]);
    let message = read(3).unwrap_err().to_string();
    assert!(
        message.contains("a.sol: line 3: the field `solution` has 3 values for 4"),
        "{message}"
    );

    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.meshb"), MEDIT).unwrap();
    std::fs::write(path("a.sol"), solutions(4)).unwrap();
    assert!(Files::new([path("a.meshb")]).protect(path("a.mesh")).is_err());
    assert!(io::write(path("a.mesh"), parse(MEDIT)).unwrap().warnings[0].contains("is older"));
}
