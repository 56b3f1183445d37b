//! Each reader against its format's specification.

use topoblas::io::{Contents, Format, ReadOptions};
use topoblas::{Cells, Complex, Native, Points, Shape};

use crate::encode::{Simplices, gzip};
use crate::fixtures::*;
use crate::{parse, regions, try_parse, volumes};

#[track_caller]
fn counts(text: impl AsRef<[u8]>) -> Vec<usize> {
    parse(text).complex().counts()
}

#[test]
fn every_dialect_gives_the_same_complex() {
    for mesh in [Simplices::tetrahedra(2, 0.25), Simplices::triangles(3, 0.25)] {
        let cells = Cells::uniform(Shape::Simplex(mesh.size - 1), &mesh.corners).unwrap();
        let expected =
            Complex::from_cells_in(Points::from_rows(&mesh.points).unwrap(), &cells, Native)
                .unwrap();
        for (i, (format, bytes)) in dialects(&mesh).into_iter().enumerate() {
            assert!(*parse(&bytes).complex() == expected, "{format}, dialect {i}");
            assert!(*parse(gzip(&bytes)).complex() == expected, "{format}, dialect {i}, gzipped");
        }
        for base in [0, 1] {
            assert!(
                *try_parse(mesh.tetgen(base).concat(), "tetgen").unwrap().complex() == expected
            );
        }
        assert_eq!(counts(mesh.lar()), expected.counts());
    }
}

#[test]
fn the_small_files_have_their_cells_and_labels() {
    let gmsh = ["region=1 (cast iron)@3 ×1", "region=2@3 ×1", "region=1 (floor)@2 ×1"];
    let expected: [(&[usize], &[&str]); 12] = [
        (&[5, 6, 2], &["group=1 (left)@2 ×1", "group=2 (right)@2 ×1"]),
        (&[5, 6, 2], &[]),
        (&[4, 5, 2], &[]),
        (&[5, 5, 1], &["label=4@2 ×1"]),
        (&[6, 8, 4, 1], &["material=0@3 ×1", "material=3@1 ×2"]),
        (&[4, 6, 4, 1], &["zone=5@3 ×1"]),
        (&[4, 6, 4, 1], &gmsh),
        (&[4, 6, 4, 1], &gmsh),
        (&[4, 6, 4, 1], &["region=0@3 ×1", "region=9@2 ×1"]),
        (&[4, 6, 4, 1], &["region=-2@3 ×1"]),
        (&[3, 3, 1], &["region=4 (lid)@2 ×1"]),
        (&[4, 4, 1], &[]),
    ];
    for ((format, text), (cells, labels)) in TEXTS.into_iter().zip(expected) {
        let model = try_parse(text, format).unwrap();
        assert_eq!(model.complex().counts(), cells, "{format}");
        assert_eq!(regions(&model), labels, "{format}");
        assert_eq!((model.dropped().repeated, model.warnings().len()), (0, 0), "{format}");
        assert!(volumes(model.complex()).iter().all(|&volume| volume == 0.25), "{format}");
    }
    assert_eq!(
        parse(LZMA).complex().points().unwrap().coordinates(),
        [0., 0., 0., 2., 0., 0., 0., 3., 0.]
    );
}

#[test]
fn gmsh_node_tags_may_have_gaps_and_any_order() {
    let plain = MSH2
        .replace("2000000000", "3")
        .replace("70 ", "1 ")
        .replace("\n5 ", "\n2 ")
        .replace(" 5", " 2")
        .replace("\n6 ", "\n4 ")
        .replace(" 6\n", " 4\n");
    assert!(parse(MSH2).complex() == parse(&plain).complex());
    assert!(parse(MSH4).complex() == parse(&plain).complex());
}

/// A legacy VTK file with one cell on all of `points`, in their order.
fn vtk_cell(code: usize, points: &[[f64; 3]]) -> String {
    let (n, rows) =
        (points.len(), points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n")).collect::<String>());
    let nodes: String = (0..n).map(|i| format!(" {i}")).collect();
    format!(
        "# vtk DataFile Version 2.0\ncell\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {n} float\n{rows}CELLS 1 {}\n{n}{nodes}\nCELL_TYPES 1\n{code}\n",
        n + 1
    )
}

#[test]
fn solids_have_positive_volumes_from_every_format_and_order() {
    let (o, x, y, z) = ([0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]);
    let (xy, xz, yz, xyz) = ([1., 1., 0.], [1., 0., 1.], [0., 1., 1.], [1., 1., 1.]);
    // The corners and the volume, then the Gmsh types, Medit keywords and VTK types with their numbers of nodes.
    type Case<'a> =
        (&'a [[f64; 3]], f64, [(usize, usize); 2], [(&'a str, usize); 2], [(usize, usize); 3]);
    let cases: [Case; 4] = [
        (
            &[o, x, y, z],
            1. / 6.,
            [(4, 4), (29, 20)],
            [("Tetrahedra", 4), ("TetrahedraP2", 10)],
            [(10, 4), (24, 10), (71, 35)],
        ),
        (
            &[o, x, xy, y, z],
            1. / 3.,
            [(7, 5), (19, 13)],
            [("Pyramids", 5), ("PyramidsP2", 14)],
            [(14, 5), (27, 13), (37, 19)],
        ),
        (
            &[o, x, y, z, xz, yz],
            0.5,
            [(6, 6), (13, 18)],
            [("Prisms", 6), ("PrismsP2", 18)],
            [(13, 6), (26, 15), (80, 18)],
        ),
        (
            &[o, x, xy, y, z, xz, xyz, yz],
            1.,
            [(5, 8), (17, 20)],
            [("Hexahedra", 8), ("HexahedraQ2", 27)],
            [(12, 8), (29, 27), (72, 64)],
        ),
    ];
    let check = |text: String, vertices: usize, volume: f64| {
        let model = parse(&text);
        assert_eq!(model.complex().count(0), vertices, "{text}");
        approx::assert_relative_eq!(volumes(model.complex())[0], volume, epsilon = 1e-12);
    };
    for (corners, volume, gmsh, medit, vtk) in cases {
        let nodes = |n: usize| {
            corners.iter().copied().chain(std::iter::repeat([0.25; 3])).take(n).collect::<Vec<_>>()
        };
        let numbers = |n: usize| (1..=n).map(|i| format!("{i} ")).collect::<String>();
        for (code, n) in gmsh {
            let rows: String = nodes(n)
                .iter()
                .zip(1..)
                .map(|([x, y, z], i)| format!("{i} {x} {y} {z}\n"))
                .collect();
            let elements = format!("$Elements\n1\n1 {code} 0 {}\n$EndElements", numbers(n));
            check(
                format!(
                    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{n}\n{rows}$EndNodes\n{elements}"
                ),
                corners.len(),
                volume,
            );
        }
        for (keyword, n) in medit {
            let rows: String =
                nodes(n).iter().map(|[x, y, z]| format!("{x} {y} {z} 0\n")).collect();
            check(
                format!(
                    "MeshVersionFormatted 2 Dimension 3 Vertices {n}\n{rows}{keyword} 1 {} 0",
                    numbers(n)
                ),
                corners.len(),
                volume,
            );
        }
        vtk.into_iter()
            .for_each(|(code, n)| check(vtk_cell(code, &nodes(n)), corners.len(), volume));
    }
    // The wedge as VTK documented it until version 9, a voxel, and a pentagonal prism.
    check(vtk_cell(13, &[o, y, x, z, yz, xz]), 6, 0.5);
    check(vtk_cell(11, &[o, x, y, xy, z, xz, yz, xyz]), 8, 1.0);
    check(vtk_cell(15, &[o, x, xy, [0.5, 2., 0.], y, z, xz, xyz, [0.5, 2., 1.], yz]), 10, 1.5);
}

#[test]
fn vtk_strips_pixels_and_quadratic_polygons() {
    let square = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.]];
    assert_eq!(parse(vtk_cell(8, &square)).complex().face_loops(0).unwrap(), [[0, 1, 3, 2]]);
    let strip = parse(vtk_cell(6, &square)).into_complex();
    assert_eq!([0, 1].map(|face| strip.face_loops(face).unwrap()), [[[0, 1, 2]], [[1, 3, 2]]]);
    assert_eq!(counts(vtk_cell(36, &[square[0]; 10])), [5, 5, 1]);
    assert_eq!(counts(vtk_cell(2, &square)), [4]);
}

#[test]
fn vtk_polydata_numbers_its_cells_by_kind_and_skips_other_attributes() {
    let text = "# vtk DataFile Version 4.2\nASCII\nASCII\nDATASET POLYDATA\nFIELD FieldData 2\nTIME 1 1 double\n0.5\nnote 1 2 string\n\ntwo%20words\n\
        POINTS 4 int\n0 0 0 1 0 0 0 1 0 5 5 5\nMETADATA\nCOMPONENT_NAMES\nx\n\nz\nINFORMATION 2\nNAME UNITS LOCATION a\nDATA 2\nm\ns\nNAME SIZE LOCATION b\nDATA 3\n\n\
        POLYGONS 1 4\n3 0 1 2\nLINES 1 3\n2 2 3\nPOINT_DATA 4\nCOLOR_SCALARS c 1\n0 .5 1 1\nTEXTURE_COORDINATES t 1 float\n0 0 0 0\n\
        CELL_DATA 2\nTENSORS6 s float\n1 1 1 1 1 1 2 2 2 2 2 2\nFIELD f 3\nflag 1 2 bit\n0 1\nNULL_ARRAY\npart%20no 1 2 int\n8 9\n";
    assert_eq!(regions(&parse(text)), ["part no=9@2 ×1", "part no=8@1 ×1"]);
}

#[test]
fn the_pieces_of_a_vtu_file_lie_side_by_side() {
    let piece = &VTU[VTU.find("<Piece").unwrap()..VTU.find("</UnstructuredGrid").unwrap()];
    let model = parse(VTU.replace(piece, &piece.repeat(2)));
    assert_eq!(
        (model.complex().counts(), regions(&model)),
        (vec![8, 12, 8, 2], vec!["zone=5@3 ×2".into()])
    );
}

#[test]
fn a_polyhedron_whose_faces_disagree_is_turned_outward() {
    assert_eq!(
        volumes(parse(VTU.replace("0 2 1 0 1 3 0 3 2 1 2 3", "0 1 2 0 3 1 0 2 3 1 2 3")).complex()),
        [0.25]
    );
}

#[test]
fn obj_statements() {
    let model = parse("o Part #2\nusemtl red#1\ng a b\nf 1/1 2/2/2 3\nv 0 0 0 1\nv 1 0 0 .5 .5 .5\nv 0 1 0\nv 2 2 2\ng\nl 3 4 1\np 4\ncurv 0 1 1 2\n".replacen("o ", "v 9 9 9\no ", 1));
    assert_eq!(model.complex().counts(), [5, 5, 1]);
    assert_eq!(
        regions(&model)[..3],
        ["group=1 (a)@2 ×1", "group=2 (b)@2 ×1", "object=1 (Part)@2 ×1"]
    );
    assert_eq!(model.regions().cells("red#1").unwrap().iter().collect::<Vec<_>>().len(), 4);
    assert!(model.warnings()[0].contains("`curv` on line 13"), "{:?}", model.warnings());
    assert_eq!(
        try_parse("v 0 0\nv 1 0\nl 1 2", "obj").unwrap().complex().points().unwrap().dimension(),
        2
    );
}

#[test]
fn off_prefixes_and_layouts() {
    let plain = parse("OFF\n3 1\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2").into_complex();
    for text in [
        "OFF 3 1 0 0 0 0 1 0\n0 0 1 0 3 0\n1 2",
        "4OFF\n3 1 0\n0 0 0 1\n2 0 0 2\n0 4 0 4\n3 0 1 2",
        "nOFF\n3\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 7",
        "noff\n3 1 0\n0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 1\n3 0 1 2",
        "STCNOFF\n3 1 3\n0 0 0 0 0 1 9 9 9 9 0 0\n1 0 0 0 0 1 9 9 9 9 0 0\n0 1 0 0 0 1 9 9 9 9 0 0\n3 0 1 2\n0 1\n1 2\n2 0",
        "3 1 0\n0 0 0\n1 0 0\n0 1 0\n3.0 0.0e0 1.000 +2",
    ] {
        assert!(*try_parse(text, "off").unwrap().complex() == plain, "{text}");
    }
    assert_eq!(parse("nOFF\n5\n1 0 0\n1 2 3 4 5").complex().points().unwrap().dimension(), 5);
}

#[test]
fn ply_strips_and_elements_in_any_order() {
    let text = "ply\nformat ascii 1.0\nelement tristrips 1\nproperty list int int vertex_indices\nelement camera 1\nproperty float fov\n\
        element nothing 999999999999\nelement vertex 5\nproperty int y\nproperty list uchar float tags\nproperty int x\nend_header\n\
        8 0 1 2 3 -1 2 3 4\n0.5\n0 0 0\n0 2 7 7 1\n1 0 0\n1 0 1\n2 0 0";
    let complex = parse(text).into_complex();
    assert_eq!(complex.counts(), [5, 7, 3]);
    assert_eq!(complex.points().unwrap()[1], [1.0, 0.0]);
}

#[test]
fn stl_vertices_merge_only_when_asked_and_equal() {
    let contents = Contents::parse(STL, &ReadOptions::new()).unwrap();
    assert!(contents.is_soup());
    assert_eq!(contents.build_in(Native).unwrap().complex().counts(), [6, 6, 2]);
    assert_eq!(counts(STL.replace("1.5e+00 -0", "1.5000000001 0")), [5, 6, 2]);
    assert_eq!(counts(STL.replace('\n', " ").replace("endfacet", "end facet")), [4, 5, 2]);
    let two = parse(STL.to_owned() + &STL.replace("part", "other part").replace(" 0\n", " 1\n"));
    assert_eq!(regions(&two), ["solid=1 (part)@2 ×2", "solid=2 (other part)@2 ×2"]);
}

#[test]
fn the_title_of_a_binary_stl_file_may_say_anything() {
    let (_, mut bytes) = binaries().into_iter().find(|file| file.0 == "stl").unwrap();
    for title in
        [&b"solid part\nfacet normal"[..], b"\xff\xfes\0o\0l\0i\0d\0", b"# vtk DataFile Version"]
    {
        bytes[..title.len()].copy_from_slice(title);
        assert_eq!(counts(&bytes), [4, 5, 2]);
    }
}

#[test]
fn content_comes_before_the_extension_which_may_have_any_case() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        topoblas::io::read(folder.path().join(name)).map(|model| model.complex().counts())
    };
    assert_eq!(read("wrong.stl", OFF.as_bytes()).unwrap(), [5, 6, 2]);
    assert_eq!(read("bare.OFF.GZ", &gzip(&OFF.as_bytes()[4..])).unwrap(), [5, 6, 2]);
    assert_eq!(
        read("members", &[gzip(&OFF.as_bytes()[..9]), gzip(&OFF.as_bytes()[9..])].concat())
            .unwrap(),
        [5, 6, 2]
    );
    let [nodes, elements] = Simplices::tetrahedra(1, 1.0).tetgen(1);
    assert!(
        read("mesh.1.ELE", &elements).unwrap_err().to_string().contains("mesh.1.node is missing")
    );
    assert_eq!(read("mesh.1.NODE.gz", &gzip(&nodes)).unwrap(), [8, 19, 18, 6]);
    assert_eq!(read("mesh.1.ELE", &elements).unwrap(), [8, 19, 18, 6]);
    assert!(read("noise", &[0, 1, 2, 3, 255]).unwrap_err().to_string().contains("--format"));
    for format in Format::all() {
        assert_eq!(format.to_string().to_uppercase().parse::<Format>().unwrap(), format);
    }
}

#[test]
fn what_was_dropped_is_counted() {
    let dropped = parse("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 3 2 1\nf 1 1 2\nf 2 2 2").dropped();
    assert_eq!((dropped.repeated, dropped.degenerate), (1, 2));
    assert!(parse(LAR.replace("version", "edition")).warnings()[0].contains("`edition`"));
}

#[test]
fn reading_reports_progress_and_can_be_cancelled() {
    let long = OBJ.to_owned() + &"# a long comment\n".repeat(300_000) + "v 1 1 1";
    for text in [&long, LAR] {
        let outcome = topoblas::with_progress(
            |_| std::ops::ControlFlow::Break(()),
            || Contents::parse(text.to_owned() + "\n ", &ReadOptions::new()),
        );
        assert!(matches!(outcome, Err(topoblas::Error::Cancelled)));
    }
}
