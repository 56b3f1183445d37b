//! Fields in VTK, Gmsh and LAR JSON.

use topoblas::field::{Field, Kind, Role, Values};
use topoblas::io::Format::{Gmsh, Lar, Stl, Vtk, Vtu};
use topoblas::io::{Encoding, Model, WriteOptions};
use topoblas::{Cells, Complex, Native, Points, Shape};

use crate::{parse, to_bytes, try_parse};

const LEGACY: &str = "# vtk DataFile Version 3.0
a strip of two triangles, and a line
ASCII
DATASET POLYDATA
FIELD FieldData 1
TIME 1 1 double
2.5
POINTS 4 float
0 0 0 1 0 0 0 1 0 1 1 0
LINES 1 3
2 0 1
TRIANGLE_STRIPS 1 5
4 0 1 2 3
CELL_DATA 2
SCALARS material float
LOOKUP_TABLE default
1 2
FIELD more 2
names 1 2 string
wire
plate
wet 1 2 bit
0 1
POINT_DATA 4
SCALARS air%20pressure double 1
LOOKUP_TABLE default
1.5 nan -1.#INF 4
COLOR_SCALARS paint 3
1 0 0 0 1 0 0 0 1 0.5 0.5 0.5
NORMALS up float
0 0 1 0 0 1 0 0 1 0 0 1
";

const MSH: &str = r#"$MeshFormat
4.1 0 8
$EndMeshFormat
$Nodes
1 4 10 40
2 1 0 4
10 20 30 40
0 0 0 1 0 0 0 1 0 1 1 0
$EndNodes
$Elements
1 2 5 9
2 1 2 2
9 10 20 30
5 30 20 40
$EndElements
$NodeData
1
"heat"
1
0
3
0 1 2
40 4.5
10 1.5
$EndNodeData
$NodeData
1
"heat"
1
0.25
3
1 1 1
20 7
$EndNodeData
$ElementData
1
"stress"
1
0
3
0 1 2
5 50
9 90
$EndElementData
$ElementNodeData
1
"jump"
1
0
3
0 1 1
5 3 1 2 3
$EndElementNodeData
"#;

/// Debug text tells NaN, the sign of zero and the type of each number.
fn listed(model: &Model<Native>) -> Vec<String> {
    let mut fields: Vec<_> = model.fields().iter().map(|field| format!("{field:?}")).collect();
    fields.sort();
    fields
}

#[test]
fn legacy_vtk_has_fields_of_every_form() {
    let model = parse(LEGACY);
    let field = |name| model.field(name).unwrap();
    assert_eq!(format!("{:?}", field("air pressure").values()), "F64([1.5, NaN, -inf, 4.0])");
    assert_eq!(
        (field("paint").get(3), field("paint").role()),
        (Some(&[128_u8; 3][..]), Some(Role::Colour))
    );
    assert_eq!(field("up").role(), Some(Role::Normal));
    assert_eq!(
        (field("material").as_slice(), field("material").kind()),
        (Some(&[2.0_f32; 2][..]), Kind::Label)
    );
    assert_eq!(model.region("material=1").unwrap().counts(), [0, 1]);
    assert_eq!(model.region("material=2.0").unwrap().cells(2), [0, 1]);
    assert_eq!(model.region("wet=1").unwrap().cells(2), [0, 1]);
    assert!(model.region("material=3").unwrap_err().to_string().contains("a value of `material`"));

    let (bytes, written) =
        to_bytes(&model, Vtu, WriteOptions::new().encoding(Encoding::Text)).unwrap();
    assert_eq!(written.warnings, ["left out of the VTU file: `names`"]);
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.contains(r#"Name="TIME""#) && text.contains(r#"Normals="up""#), "{text}");
    assert!(text.contains(r#"type="UInt8" Name="wet""#), "{text}");
}

#[test]
fn gmsh_has_values_by_tag_and_by_time_step() {
    let model = parse(MSH);
    let field = |name| model.field(name).unwrap();
    assert_eq!(Vec::from_iter(field("heat").cells().unwrap()), [0, 3]);
    assert_eq!(field("heat").as_slice(), Some(&[1.5, 4.5][..]));
    assert_eq!(field("heat (step 1)").get(1), Some(&[7.0][..]));
    assert_eq!(field("stress").as_slice(), Some(&[90.0, 50.0][..]));
    assert_eq!(Vec::from_iter(field("jump").corners().unwrap()), [[1, 1], [1, 2], [1, 3]]);
    assert_eq!(field("jump").as_slice(), Some(&[2.0, 1.0, 3.0][..]));
    let text = String::from_utf8(to_bytes(&model, Gmsh, WriteOptions::new()).unwrap().0).unwrap();
    assert!(text.contains("\"heat\"\n1\n0.25\n3\n1\n1\n4\n"), "{text}");
}

#[test]
fn the_pieces_of_a_vtu_file_join_their_fields() {
    let piece = |x: u8, more: &str| {
        format!(
            r#"<Piece NumberOfPoints="2" NumberOfCells="1">
            <PointData><DataArray type="Float32" Name="x" format="ascii">{x} 9</DataArray></PointData>
            <CellData>{more}</CellData>
            <Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">{x} 0 0 9 0 0</DataArray></Points>
            <Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1</DataArray>
            <DataArray type="Int32" Name="offsets" format="ascii">2</DataArray>
            <DataArray type="UInt8" Name="types" format="ascii">3</DataArray></Cells></Piece>"#
        )
    };
    let pieces = piece(1, "")
        + &piece(2, r#"<DataArray type="Float64" Name="y" format="ascii">5</DataArray>"#);
    let text = format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid>{pieces}</UnstructuredGrid></VTKFile>"#
    );
    let model = parse(&text);
    assert_eq!(
        model.field("x").unwrap(),
        Field::new("x", 0, 1, vec![1.0_f32, 9.0, 2.0, 9.0]).unwrap()
    );
    assert_eq!(model.field("y").unwrap().get(1), Some(&[5.0][..]));
    let message = try_parse(text.replace(">2 9<", ">2<"), "").unwrap_err().to_string();
    assert!(message.contains("the field `x` has 1 values for 2 points"), "{message}");
}

/// Two tetrahedra with fields of every type, kind and role, and with values at their corners.
fn rich() -> Model<Native> {
    let points =
        Points::new(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1].map(f64::from)).unwrap();
    let cells = Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3, 1, 2, 3, 4]).unwrap();
    let complex = Complex::from_cells_in(points, &cells, Native).unwrap();
    let pairs: [Values; 10] = [
        vec![i8::MIN, i8::MAX].into(),
        vec![0, u8::MAX].into(),
        vec![i16::MIN, i16::MAX].into(),
        vec![0, u16::MAX].into(),
        vec![i32::MIN, i32::MAX].into(),
        vec![0, u32::MAX].into(),
        vec![i64::MIN, 1 << 53].into(),
        vec![0_u64, 1 << 63].into(),
        vec![f32::NAN, 0.1].into(),
        vec![-0.0, f64::NEG_INFINITY].into(),
    ];
    let typed = pairs.map(|values| {
        Field::new(format!("<b> & 'é' {}%20", values.type_name()), 3, 1, values).unwrap()
    });
    let corners = (0..8).map(|k| [k / 4, k / 4 + k % 4]).collect::<Vec<_>>();
    let others = [
        Field::new("METADATA", 0, 1, vec![1.0_f32; 5]).unwrap().with_kind(Kind::Label),
        Field::new("paint", 0, 3, vec![0.5_f32; 15]).unwrap().with_role(Role::Colour),
        Field::new("a=b", 3, 2, vec![1, 2, 3, 4]).unwrap().with_kind(Kind::Plain),
        Field::new("flux", 2, 1, Vec::from_iter(-3..4)).unwrap().with_kind(Kind::Cochain),
        Field::new("seam", 3, 2, Vec::from_iter((0..16).map(f64::from)))
            .unwrap()
            .at_corners(&corners)
            .unwrap(),
    ];
    Model::new(complex).with_fields(typed.into_iter().chain(others).collect()).unwrap()
}

#[test]
fn fields_come_back_from_each_format_as_they_were() {
    let model = rich();
    for format in [Lar, Vtk, Vtu, Gmsh] {
        for encoding in [Encoding::Text, Encoding::Binary] {
            let (bytes, written) =
                to_bytes(&model, format, WriteOptions::new().encoding(encoding)).unwrap();
            assert_eq!(written.warnings, [""; 0], "{format}");
            let back = parse(bytes);
            assert!(back.complex() == model.complex(), "{format}");
            assert_eq!(listed(&back), listed(&model), "{format} {encoding:?}");
        }
    }
}

#[test]
fn one_warning_names_all_that_a_format_cannot_hold() {
    let skin = rich().boundary().unwrap();
    let warnings = to_bytes(&skin, Stl, WriteOptions::new()).unwrap().1.warnings;
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    skin.fields().iter().for_each(|field| assert!(warnings[0].contains(field.name())));

    let odd = rich().with_field(Field::new("id", 3, 1, vec![u64::MAX, 0]).unwrap()).unwrap();
    let warnings = to_bytes(&odd, Gmsh, WriteOptions::new()).unwrap().1.warnings;
    assert!(warnings.concat().ends_with("file: `id`"), "{warnings:?}");
    let sparse = Field::new("id", 0, 1, vec![4]).unwrap().on_cells(&[2]).unwrap();
    let warnings =
        to_bytes(&rich().with_field(sparse).unwrap(), Vtu, WriteOptions::new()).unwrap().1.warnings;
    assert_eq!(warnings, ["0 was written where cells have no value of `id`"]);
}

#[test]
fn a_field_of_the_wrong_length_is_named_with_both_counts() {
    let lar = |field: &str| {
        format!(r#"{{"V": [[0], [1]], "EV": [[0, 1]], "fields": [{{"name": "heat", {field}}}]}}"#)
    };
    let faults = [
        (
            LEGACY.replace("1.5 nan -1.#INF 4", "1.5 2 4"),
            "`air pressure` has 3 values for 4 points",
        ),
        (
            LEGACY.replace("1.5 nan -1.#INF 4", "1 2 3 4 5"),
            "`air pressure` has 5 values for 4 points",
        ),
        (
            LEGACY.replace("0 0 1 0 0 1\n", "0 0 1\n"),
            "`up` has 9 values for 4 points, with 3 for each",
        ),
        (
            LEGACY.replace("wet 1 2 bit\n0 1", "wet 1 3 bit\n0 1 0"),
            "`wet` has 3 values for 2 cells",
        ),
        (LEGACY.replace("1.5 nan", "1,5 nan"), "decimal point"),
        (MSH.replace("5 50\n", ""), "`stress` has 1 values, but its header promises 2"),
        (lar(r#""dimension": 0, "values": [1, 2, 3]"#), "`heat` has 3 values for 2 vertices"),
        (lar(r#""dimension": 1, "values": [1], "cells": [1]"#), "`heat` has a value on cell 1"),
        (lar(r#""dimension": 1, "type": "uint8", "values": [256]"#), "no uint8"),
        (lar(r#""dimension": 1, "values": [1], "kind": "flow""#), "plain, label, cochain"),
    ];
    for (text, cause) in faults {
        let message = try_parse(text, "").unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn no_cut_or_changed_byte_in_a_field_panics() {
    let mut files = vec![LEGACY.as_bytes().to_vec(), MSH.into()];
    let options = |encoding| WriteOptions::new().encoding(encoding);
    files.extend(
        [Lar, Vtk, Vtu, Gmsh]
            .map(|format| to_bytes(&rich(), format, options(Encoding::Text)).unwrap().0),
    );
    files.extend([Lar, Gmsh].map(|format| {
        to_bytes(&parse(crate::curved::TETRAHEDRA), format, options(Encoding::Binary)).unwrap().0
    }));
    let rounds = std::env::var("TOPOBLAS_MUTATIONS").map_or(60, |count| count.parse().unwrap());
    let mut rng = fastrand::Rng::with_seed(18);
    let mut opened = 0;
    for mut bytes in std::iter::repeat_n(files, rounds).flatten() {
        let at = rng.usize(..bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            _ => bytes[at] = rng.choice(*b"0123479- ").unwrap(),
        }
        let Ok(model) = try_parse(bytes, "") else { continue };
        opened += 1;
        let _ = to_bytes(&model.boundary().unwrap_or(model.clone()), Vtu, WriteOptions::new());
        let _ = to_bytes(&model, Gmsh, WriteOptions::new());
    }
    assert!(opened > rounds);
}

#[test]
fn a_cell_array_with_a_tuple_for_each_corner_is_kept_whole() {
    let text = r#"<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="3" NumberOfPolys="1">
        <CellData><DataArray type="Float64" Name="u" format="ascii">7 8 9</DataArray></CellData>
        <Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">0 0 0 1 0 0 0 1 0</DataArray></Points>
        <Polys><DataArray type="Int32" Name="connectivity" format="ascii">2 0 1</DataArray>
        <DataArray type="Int32" Name="offsets" format="ascii">3</DataArray></Polys></Piece></PolyData></VTKFile>"#;
    let model = parse(text);
    assert!(model.warnings()[0].contains("`u at corners`"));
    assert_eq!(model.field("u").unwrap().as_slice(), Some(&[7.0][..]));
    assert_eq!(model.field("u at corners").unwrap().as_slice(), Some(&[8.0, 9.0, 7.0][..]));
    assert!(
        try_parse(text.replace("7 8 9", "7 8"), "")
            .unwrap_err()
            .to_string()
            .contains("2 values for 1 cells")
    );
}

#[test]
fn components_keep_their_names_or_the_warning_has_them() {
    let names = ["x x", "<\"y\">&"].map(String::from);
    let field = Field::new("stress", 0, 2, vec![1.0; 8]).unwrap();
    assert!(field.clone().with_component_names(names[..1].into()).is_err());
    let field = field.with_component_names(names.to_vec()).unwrap();
    let model = parse(crate::dialects::TETRAHEDRON).with_field(field).unwrap();
    for format in [Vtk, Vtu, Lar] {
        for options in crate::writers::encodings() {
            let back = parse(to_bytes(&model, format, options).unwrap().0);
            assert_eq!(back.fields().get("stress").unwrap().component_names(), Some(&names[..]));
        }
    }
    let (_, written) = to_bytes(&model, Gmsh, WriteOptions::new()).unwrap();
    assert!(written.warnings[0].ends_with("the names of the components of `stress`"));
}

#[test]
fn a_long_array_in_base64_reads_back_with_or_without_line_ends() {
    let values = Vec::from_iter((0..100_004).map(f64::from));
    let field = Field::new("long", 0, values.len() / 4, values.clone()).unwrap();
    let model = parse(crate::dialects::TETRAHEDRON).with_field(field).unwrap();
    let bytes = to_bytes(&model, Vtu, WriteOptions::new()).unwrap().0;
    let with = |letter: u8| [&bytes[..700_000], &[letter], &bytes[700_000..]].concat();
    for bytes in [bytes.clone(), with(b'\n')] {
        assert!(parse(bytes).fields().get("long").unwrap().as_slice() == Some(&values[..]));
    }
    assert!(try_parse(with(b'*'), "").unwrap_err().to_string().contains("base64 is damaged"));
}
