//! VTK's image data, read as an image.
#![cfg(feature = "cli")]

use topoblas::image::Frame;
use topoblas::io::image::{ImageOptions, open};

use crate::files::*;
use crate::support::{json, topoblas};

fn array(name: &str, components: usize, values: impl Iterator<Item = u16>) -> String {
    let values = String::from_iter(values.map(|value| format!("{value} ")));
    format!(
        r#"<DataArray type="UInt16" Name="{name}" NumberOfComponents="{components}" format="ascii">{values}</DataArray>"#
    )
}

fn vti(attributes: &str, pieces: &str) -> String {
    format!(r#"<VTKFile type="ImageData"><ImageData {attributes}>{pieces}</ImageData></VTKFile>"#)
}

/// Values on the points of two pieces, which share those with x = 3.
pub fn in_two_pieces() -> String {
    let piece = |[low, high]: [usize; 2]| {
        let inside = (0..60).filter(|n| (low..=high).contains(&(n % 5 + 1)));
        let voxels = voxels();
        let array = array("a", 1, inside.map(|n| voxels[n]));
        format!(r#"<Piece Extent="{low} {high} 0 3 0 2"><PointData>{array}</PointData></Piece>"#)
    };
    let place = r#"WholeExtent="1 5 0 3 0 2" Origin="4 5 6" Spacing="1 2 3" Direction="0 -1 0 1 0 0 0 0 1""#;
    vti(place, &[[3, 5], [1, 3]].map(piece).concat())
}

pub fn legacy() -> Vec<u8> {
    let header = "# vtk DataFile Version 3.0\nscan\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 5 4 3\n\
                  SPACING 1 2 3\nORIGIN 0 0 0\nPOINT_DATA 60\nSCALARS s unsigned_short\nLOOKUP_TABLE default\n";
    [header.as_bytes(), &bytes(u16::to_be_bytes)].concat()
}

#[test]
fn voxels_are_centred_on_the_points_of_all_pieces() {
    let folder = Folder::new();
    let turned = Frame::new([4.0, 6.0, 6.0], [[0.0, 1.0, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, 3.0]]);
    assert_holds(folder.open("a", in_two_pieces()), turned);
    assert_holds(folder.open("a.gz", gzip(&legacy())), Frame::spaced([1.0, 2.0, 3.0]));
    for (from, to, expected) in [
        ("\"1 3 0", "\"3 5 0", "do not fill"),
        ("\"1 3 0", "\"0 2 0", "outside `WholeExtent`"),
        ("\"1 5 0 3 0 2", "\"1 9999 0 9999 0 9999", "do not fill"),
    ] {
        folder.write("a", in_two_pieces().replace(from, to));
        assert!(folder.refusal("a").contains(expected), "{to}");
    }
}

#[test]
fn an_array_on_the_cells_and_its_component_are_picked() {
    let folder = Folder::new();
    let arrays = [
        array("pair", 2, voxels().into_iter().flat_map(|v| [0, v])),
        array("grey", 1, voxels().into_iter()),
    ];
    let file = |active: &str| {
        let piece = format!(
            r#"<Piece Extent="0 5 0 4 0 3"><CellData {active}>{}</CellData></Piece>"#,
            arrays.concat()
        );
        vti(r#"WholeExtent="0 5 0 4 0 3""#, &piece)
    };
    let frame = Frame::new([0.5; 3], Frame::default().axes());
    let shown = folder.open("a.vti", file(r#"Scalars="grey""#));
    assert!(shown.warnings()[0].contains("`grey`, array 2 of 2"));
    assert_holds(shown, frame);
    let path = folder.write("a.vti", file(""));
    assert!(folder.refusal("a.vti").contains("1 is `pair`; 2 is `grey`"));
    assert_holds(open(&path, &ImageOptions::new().series(1).channel(2)).unwrap(), frame);
}

#[test]
fn it_is_a_mesh_unless_an_option_is_for_images() {
    let folder = Folder::new();
    let path = folder.write("a.vti", in_two_pieces());
    assert_eq!(json(topoblas().arg("info").arg(&path))["cells"][3], 24);
    assert_eq!(json(topoblas().arg("info").arg(&path).args(["--threshold", "0"]))["voxels"], 60);
}
