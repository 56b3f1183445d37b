//! Structured and parallel VTK.

use topoblas::io::{Contents, ReadOptions};

use crate::attributes::has_fields;
use crate::dialects::read_files;
use crate::fixtures::VTU;
use crate::{parse, regions, try_parse, volumes};

const POINTS: &str = "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 2\n\
    ORIGIN 1 0 0\nSPACING 0.5 2 3\nCELL_DATA 2\nSCALARS zone int\nLOOKUP_TABLE default\n4 9\n";

const RECTILINEAR: &str = "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 3 1 2\n\
    X_COORDINATES 3 float\n0 1 4\nY_COORDINATES 1 float\n7\nZ_COORDINATES 2 double\n0 2\n\
    POINT_DATA 6\nSCALARS heat float\nLOOKUP_TABLE default\n1 2 3 4 5 6\n";

const CURVILINEAR: &str = "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 1 4 1\n\
    POINTS 4 float\n0 0 0 1 1 0 2 4 0 3 9 0\nCELL_DATA 3\nFIELD f 1\nvtkGhostType 1 3 unsigned_char\n0 32 0\n";

/// Two pieces of an image that is turned by a right angle.
const VTI: &str = r#"<VTKFile type="ImageData">
<ImageData WholeExtent="2 4 0 1 0 0" Origin="0 0 5" Spacing="2 3 1" Direction="0 -1 0 1 0 0 0 0 1">
<Piece Extent="2 3 0 1 0 0"><PointData><DataArray type="Float32" Name="heat">1 2 3 4</DataArray></PointData></Piece>
<Piece Extent="3 4 0 1 0 0"><PointData><DataArray type="Float32" Name="heat">2 5 4 6</DataArray></PointData></Piece>
</ImageData></VTKFile>"#;

const VTR: &str = r#"<VTKFile type="RectilinearGrid"><RectilinearGrid WholeExtent="0 1 0 1 0 2"><Piece Extent="0 1 0 1 0 2">
<CellData><DataArray type="Float64" Name="mass">0.5 1.5</DataArray></CellData><Coordinates>
<DataArray type="Float32">0 1</DataArray><DataArray type="Float32">0 2</DataArray><DataArray type="Float32">0 1 4</DataArray>
</Coordinates></Piece></RectilinearGrid></VTKFile>"#;

const VTS: &str = r#"<VTKFile type="StructuredGrid"><StructuredGrid WholeExtent="0 1 0 0 0 1"><Piece Extent="0 1 0 0 0 1">
<Points><DataArray type="Float32" NumberOfComponents="3">0 0 0 1 0 0 0 0 1 2 0 2</DataArray></Points>
</Piece></StructuredGrid></VTKFile>"#;

pub const TEXTS: [(&str, &str); 6] = [
    ("vtk", POINTS),
    ("vtk", RECTILINEAR),
    ("vtk", CURVILINEAR),
    ("vts", VTI),
    ("vts", VTR),
    ("vts", VTS),
];

#[test]
fn a_structured_grid_is_its_cuboids_of_any_dimension() {
    let image = parse(POINTS);
    assert_eq!(
        (image.complex().counts(), volumes(image.complex())),
        (vec![12, 20, 11, 2], vec![3.0; 2])
    );
    assert_eq!(image.complex().points().unwrap()[11], [2.0, 2.0, 3.0]);
    assert_eq!(regions(&image), ["zone=4@3 ×1", "zone=9@3 ×1"]);

    let sheet = parse(RECTILINEAR);
    assert_eq!(sheet.complex().face_loops(1).unwrap(), [[1, 2, 5, 4]]);
    assert_eq!(sheet.complex().points().unwrap()[5], [4.0, 7.0, 2.0]);
    has_fields(&sheet, &[("heat@0", "1 2 3 4 5 6")]);

    let curve = parse(CURVILINEAR);
    assert_eq!(curve.complex().counts(), [4, 2]);
    assert!(curve.warnings()[0].starts_with("1 cells that the file hides"));

    assert_eq!(volumes(parse(VTR).complex()), [2.0, 6.0]);
    has_fields(&parse(VTR), &[("mass@3", "0.5 1.5")]);
    assert_eq!(parse(VTS).complex().counts(), [4, 4, 1]);
}

#[test]
fn the_pieces_of_a_structured_grid_share_their_points() {
    let model = parse(VTI);
    assert_eq!(model.complex().counts(), [6, 7, 2]);
    assert_eq!(model.complex().points().unwrap()[5], [-3.0, 8.0, 5.0]);
    has_fields(&model, &[("heat@0", "1 2 3 4 5 6")]);
}

#[test]
fn the_size_of_a_grid_is_checked_before_it_is_made() {
    let bare = &POINTS[..POINTS.find("CELL_DATA").unwrap()];
    for (text, cause) in [
        (POINTS.replace("3 2 2", "300 300 300"), "has 2 values for 26730899 cells"),
        (bare.replace("3 2 2", "300 300 300"), "passes the limit"),
        (bare.replace("3 2 2", "9999999999 9999999999 9999999999"), "passes the limit"),
        (RECTILINEAR.replace("3 1 2", "2 1 3"), "promises 2 coordinates along x"),
        (CURVILINEAR.replace("4 float\n0 0 0", "3 float\n"), "promises 4 points"),
        (VTI.replace("\"2 3 0 1 0 0", "\"2 300 0 300 0 300"), "has 4 values for"),
        (VTS.replace("Piece Extent=\"0 1", "Piece Extent=\"0 99999999999"), "promises"),
    ] {
        let message = try_parse(text, "").unwrap_err().to_string();
        assert!(message.starts_with("line") && message.contains(cause), "{message}");
    }
    assert!(Contents::parse(bare, &ReadOptions::new().max_cells(100)).is_err());
}

fn summary(sources: &[&str]) -> String {
    let pieces: String =
        sources.iter().map(|name| format!("<Piece Source=\"{name}\"/>\n")).collect();
    format!(
        "<VTKFile type=\"PUnstructuredGrid\"><PUnstructuredGrid>\n{pieces}</PUnstructuredGrid></VTKFile>"
    )
}

#[test]
fn a_parallel_file_is_its_pieces() {
    let other = VTU.replace(">5<", ">6<");
    let read = |sources: &[&str]| {
        let summary = summary(sources);
        read_files(&[
            ("a.pvtu", summary.as_bytes()),
            ("a_0.vtu", VTU.as_bytes()),
            ("more/a_1.vtu", other.as_bytes()),
        ])
    };
    let model = read(&["a_0.vtu", "more\\a_1.vtu"]).unwrap();
    assert_eq!(regions(&model), ["zone=5@3 ×1", "zone=6@3 ×1"]);
    assert!(model.warnings()[0].contains("--weld 0"));
    for (source, cause) in [
        ("a_2.vtu", "line 3: it names `a_2.vtu`"),
        ("./a_0.vtu", "named twice"),
        ("a.pvtu", "`PUnstructuredGrid` is not supported"),
        ("more", "not a regular file"),
        ("http://localhost/a_1.vtu", "never an address"),
        ("\\\\localhost\\share\\a_1.vtu", "never an address"),
    ] {
        let message = read(&["a_0.vtu", source]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(try_parse(summary(&["a_0.vtu"]), "").unwrap_err().to_string().contains("no folder"));
}

#[test]
fn a_piece_is_an_input_that_no_output_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.pvtu"), summary(&["a_0.vtu"])).unwrap();
    std::fs::write(path("a_0.vtu"), VTU).unwrap();
    assert!(topoblas::Files::new([path("a.pvtu")]).protect(path("a_0.vtu")).is_err());
}

#[test]
fn xml_entities_are_not_expanded() {
    let declared =
        format!("<!DOCTYPE VTKFile [<!ENTITY e \"expanded\">]>{}", VTR.replace("mass", "&e;"));
    has_fields(&parse(&declared), &[("&e;@3", "0.5 1.5")]);
    assert!(try_parse(declared.replace("0.5 1.5", "0.5 &e; 1.5"), "").is_err());
}
