//! The mesh formats as exporters bend them, and files that only look like one of them.

use std::fs;

use topoblas::io::{self, Encoding, Format, Model, WriteOptions};
use topoblas::{Native, Result};

use crate::fixtures::{MEDIT, MSH2, MSH4, OBJ, PLY, STL, VTK};
use crate::{enclosed, parse, regions, to_bytes, try_parse};

pub const TETRAHEDRON: &str =
    "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";

/// A square with two triangular holes, each on a bridge, and a triangle beside it.
pub const KEYHOLE: &str = "v 0 0 0\nv 9 0 0\nv 9 9 0\nv 0 9 0\nv 1 1 0\nv 1 3 0\nv 3 1 0\nv 8 8 0\nv 8 6 0\n\
    v 6 8 0\nv 12 0 0\nvn 0 0 1\nvn 0 1 0\ng lid\n\
    f 1//1 5//1 6//1 7//1 5//1 1//1 2//1 3//1 8//1 9//1 10//1 8//1 3//1 4//1\ng tab\nf 2//2 11//2 3//2\n";

pub const MSH1: &str = "$NOD\n4\n70 0 0 0\n5 1.5 0 0\n9 0 1 0\n6 0 0 1\n$ENDNOD\n\
    $ELM\n2\n1 2 0 1 3 70 9 5\n2 4 8 1 4 70 5 9 6\n$ENDELM\n";

/// The same mesh as `MSH4`, with a point entity.
pub const MSH4_0: &str = "$MeshFormat\n4 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"floor\"\n3 1 \"cast iron\"\n$EndPhysicalNames\n\
    $Entities\n1 0 1 1\n1 0 0 0 0 0 0 0\n7 0 0 0 1 1 0 1 1 0\n8 0 0 0 1 1 1 2 1 2 1 7\n$EndEntities\n\
    $Nodes\n2 4\n7 2 1 3\n70 0 0 0 0 0\n5 1.5 0 0 1 0\n9 0 1 0 0 1\n8 3 0 1\n6 0 0 1\n$EndNodes\n\
    $Elements\n2 2\n7 2 2 1\n1 70 9 5\n8 3 4 1\n2 70 5 9 6\n$EndElements\n";

/// Writes files into a new folder, and reads the first.
pub fn read_files(files: &[(&str, &[u8])]) -> Result<Model> {
    let folder = tempfile::tempdir()?;
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap())?;
        fs::write(path, bytes)?;
    }
    io::read(folder.path().join(files[0].0))
}

#[track_caller]
fn warns(model: &Model<Native>, counts: &[usize], warning: &str) {
    assert_eq!(model.complex().counts(), counts);
    assert!(matches!(model.warnings(), [only] if only.contains(warning)), "{:?}", model.warnings());
}

fn stl(encoding: Encoding) -> Vec<u8> {
    to_bytes(&parse(TETRAHEDRON), Format::Stl, WriteOptions::new().encoding(encoding)).unwrap().0
}

#[test]
fn binary_stl_may_have_no_count_or_a_trailer() {
    let sound = stl(Encoding::Binary);
    let counted = |count: [u8; 4]| [&sound[..80], &count, &sound[84..]].concat();
    for count in [[0; 4], [0, 0, 0, 4]] {
        warns(&try_parse(counted(count), "stl").unwrap(), &[4, 6, 4], "all 4 in the file");
    }
    for trailer in [&b"\r\n"[..], &[0; 300], &[b'x'; 70]] {
        let model = try_parse([&sound, trailer].concat(), "stl").unwrap();
        warns(&model, &[4, 6, 4], "after the last triangle");
    }
    let uncounted = counted([0; 4]);
    for broken in [&counted([3, 0, 0, 0]), &counted([5, 0, 0, 0]), &uncounted[..200]] {
        assert!(try_parse(broken, "stl").unwrap_err().to_string().contains("promises"));
    }
}

#[test]
fn text_stl_may_have_colours_polygons_and_loose_ends() {
    let plain = parse(STL);
    for text in [
        STL.replace("solid part\nfacet", "solid part\ncolor 1 0 0\nfacet"),
        STL.replace("outer loop\n", "").replace("endloop\n", ""),
        STL.replace("outer loop", "outerloop"),
        STL.to_owned() + "\0\0\0",
    ] {
        assert!(parse(&text).complex() == plain.complex(), "{text}");
    }
    warns(&parse(STL.to_owned() + "made by hand\n"), &[4, 5, 2], "from line 17 on");

    let dart = "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 1\nvertex 2 1 1\nvertex 4 0 1\n\
        vertex 2 4 1\nendloop\nendfacet\nendsolid\n";
    let dart = parse(dart).into_complex();
    assert_eq!(dart.counts(), [4, 5, 2]);
    assert_eq!([0, 1].map(|face| crate::cone(&dart, face)), [1.0; 2]);

    let closed = String::from_utf8(stl(Encoding::Text)).unwrap();
    warns(&parse(&closed[..closed.find("endsolid").unwrap()]), &[4, 6, 4], "`endsolid` is missing");
    assert!(try_parse(&closed[..closed.rfind("facet normal").unwrap()], "").is_err());
}

#[test]
fn a_ply_header_may_hold_prose_and_other_names() {
    let counts = parse(PLY).complex().counts();
    warns(&parse(PLY.replace("comment a", "Exported as a")), &counts, "line 3 of the header");
    let renamed = PLY.replace("element face", "element faces").replace("_indices", "_ids");
    assert_eq!(parse(renamed).complex().counts(), counts);
    warns(&parse(PLY.replace("element edge", "element strut")), &[5, 4, 1], "`strut`");
    for damaged in [PLY.replace("element edge", "elment edge"), PLY.replace("end_header\n", "")] {
        assert!(try_parse(damaged, "").unwrap_err().to_string().contains("expected `element`"));
    }
}

#[test]
fn an_obj_face_of_two_vertices_is_an_edge() {
    warns(&parse(OBJ.replace("f 2 -1 3", "f 2 -1\nf")), &[5, 5, 1], "2, the first on line 11");
}

#[test]
fn a_face_with_bridges_becomes_triangles_with_its_labels_and_values() {
    let model = parse(KEYHOLE);
    warns(&model, &[11, 25, 13], "bridge to a hole");
    assert_eq!(regions(&model), ["group=1 (lid)@2 ×12", "group=2 (tab)@2 ×1"]);
    assert_eq!(model.fields().get("normal").unwrap().len(), 3 * 13);
    let complex = model.select(&["lid"]).unwrap().into_complex();
    let area =
        |face| crate::faces::area(complex.points().unwrap(), &complex.face_loops(face).unwrap()[0]);
    assert_eq!((0..12).map(area).sum::<f64>(), 81.0 - 4.0);
    // The side of a tube has a seam too, but no flat triangles cover it.
    let tube = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 9\nv 1 0 9\nv 0 1 9\nf 1 2 3 1 4 6 5 4\n";
    assert_eq!(parse(tube).complex().counts(), [6, 7, 1]);
}

#[test]
fn an_element_in_several_groups_is_written_once() {
    for encoding in [Encoding::Text, Encoding::Binary] {
        let model = parse(MSH2);
        let bytes =
            to_bytes(&model, Format::Gmsh, WriteOptions::new().encoding(encoding)).unwrap().0;
        assert!(bytes.starts_with(b"$MeshFormat\n4.1"));
        assert!(
            encoding == Encoding::Binary
                || String::from_utf8_lossy(&bytes).contains("$Elements\n2 2 1 2\n")
        );
        assert_eq!(parse(bytes).regions(), model.regions());
    }
}

#[test]
fn medit_sections_are_read_under_any_spelling_or_named() {
    let plain = parse(MEDIT);
    assert!(plain.warnings().is_empty());
    for text in [
        MEDIT.replace("Tetrahedra", "Tetraedra"),
        MEDIT.replace("Corners", "Identifier\n\"made by hand\"\nGadgets 0\nCorners"),
    ] {
        let model = parse(&text);
        assert!(model.complex() == plain.complex() && model.warnings().is_empty(), "{text}");
    }
    warns(&parse(MEDIT.replace("Tetrahedra", "Simplices")), &[4, 3, 1], "`Simplices`");
    warns(&parse(MEDIT.replace("Tetrahedra", "End\nTetrahedra")), &[4, 3, 1], "after `End`");
}

#[test]
fn older_msh_versions_are_read() {
    let latest = parse(MSH4);
    warns(&parse(MSH4.replace("Comments", "Notes")), &[4, 6, 4, 1], "`$Notes`");
    assert!(parse(MSH4_0).complex() == latest.complex());
    assert_eq!(regions(&parse(MSH4_0)), regions(&latest));
    assert!(parse(MSH1).complex() == parse(MSH2).complex());
    assert_eq!(regions(&parse(MSH1)), ["region=8@3 ×1"]);
}

#[test]
fn a_linear_vtk_cell_may_list_the_nodes_of_a_higher_order() {
    let points = "POINTS 6 float\n0 0 0 2 0 0 0 2 0 1 0 0 1 1 0 0 1 0\n";
    let head = &VTK[..VTK.find("POINTS").unwrap()];
    let file =
        |cell: &str, length| format!("{head}{points}CELLS 1 {length}\n{cell}\nCELL_TYPES 1\n5\n");
    assert_eq!(parse(file("6 0 1 2 3 4 5", 7)).complex().counts(), [3, 3, 1]);
    assert!(try_parse(file("4 0 1 2 3", 5), "").is_err());
}

#[test]
fn a_tetgen_side_file_needs_its_nodes() {
    let nodes = ("a.node", &b"4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n"[..]);
    let faces = ("a.face", &b"2 1\n1 1 3 2 -1 1 -1\n2 1 2 4 5 1 -1\n"[..]);
    let edges = ("a.edge", &b"2 0\n1 1 2\n2 3 4\n"[..]);
    assert_eq!(regions(&read_files(&[faces, nodes]).unwrap()), ["region=-1@2 ×1", "region=5@2 ×1"]);
    assert_eq!(read_files(&[edges, nodes]).unwrap().complex().counts(), [4, 2]);
    for alone in [faces, edges] {
        assert!(read_files(&[alone]).unwrap_err().to_string().contains("a.node is missing"));
    }
    assert_eq!(read_files(&[("a.edge", b"5 1\n1 2\n2 5\n")]).unwrap().complex().counts(), [3, 3]);
}

#[test]
fn a_foreign_file_is_named() {
    for (name, bytes, what) in [
        (
            "a.stl",
            &b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"[..],
            "Git LFS",
        ),
        ("a.obj", b"\n<!DOCTYPE html>\n<html></html>", "a web page"),
        ("a.obj", b"\x64\x86\x03\0\0\0", "compiler"),
        ("a.msh", b"4 2 4\n0 0 1\n1 0 1\n", "FreeFEM"),
        ("a.msh", b"(0 \"grid\")\n(2 3)\n", "Fluent"),
        ("a.mesh", b"\0\x10[MeshSerializer_v1.8]\n", "OGRE"),
        ("a", b"ISO-10303-21;\nHEADER;\n", "STEP"),
        ("a.med", b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        ("a.su2", b"% a wing\nNDIME= 2\nNELEM= 1\n5 0 1 2 0\n", "SU2"),
        ("a.1.neigh", b"2 4\n1 2 -1 -1 -1\n2 1 -1 -1 -1\n", "side file"),
        ("a.mtl", b"newmtl red\nKd 1 0 0\n", "name the .obj"),
    ] {
        let message = read_files(&[(name, bytes)]).unwrap_err().to_string();
        assert!(message.contains(what) && !message.contains("cut"), "{message}");
    }
}

#[test]
fn stl_leaves_out_unused_vertices_even_where_they_coincide() {
    let scan = parse(format!("{TETRAHEDRON}v 9 9 9\nv 0 0 0\n"));
    let (bytes, written) = to_bytes(&scan, Format::Stl, WriteOptions::new()).unwrap();
    assert!(matches!(&written.warnings[..], [only] if only.contains("in no face (2)")));
    assert_eq!(enclosed(parse(bytes).complex()), 1.0);
    assert!(to_bytes(&parse("v 0 0 0\n"), Format::Stl, WriteOptions::new()).is_err());
}
