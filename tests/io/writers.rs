//! What is written reads back, and what cannot be held is refused.

use topoblas::io::Format::{Gmsh, Lar, Obj, Off, Ply, Stl, Vtk, Vtu};
use topoblas::io::{self, Encoding, Format, Model, WriteOptions};
use topoblas::{Backend, Cells, Complex, Error, Native, Points, Shape, Sparse};

use crate::faces::{FRAME, area, face};
use crate::fixtures::{OFF, PLY, VTK, solids};
use crate::support::{on_both_backends, random_simplices, simplicial};
use crate::{enclosed, parse, to_bytes, volumes};

pub const WRITTEN: [Format; 8] = [Lar, Obj, Off, Ply, Stl, Vtk, Vtu, Gmsh];

/// The default encoding, and the two that can be asked for.
pub fn encodings() -> [WriteOptions; 3] {
    [
        WriteOptions::new(),
        WriteOptions::new().encoding(Encoding::Text),
        WriteOptions::new().encoding(Encoding::Binary),
    ]
}

fn copy<B: Backend>(model: &Model<B>, format: Format) -> Complex<Native> {
    parse(to_bytes(model, format, WriteOptions::new()).unwrap().0).into_complex()
}

#[track_caller]
fn refused<B: Backend>(model: &Model<B>, format: Format, lost: &str) {
    let message = to_bytes(model, format, WriteOptions::new()).unwrap_err().to_string();
    assert!(message.contains("nothing was written") && message.contains(lost), "{message}");
}

fn mesh(rows: &[[f64; 3]], shape: Shape, cells: &[&[usize]]) -> Model<Native> {
    let mut list = Cells::new();
    cells.iter().for_each(|corners| list.push(shape, corners).unwrap());
    Model::new(Complex::from_cells_in(Points::from_rows(rows).unwrap(), &list, Native).unwrap())
}

#[test]
fn coordinates_read_back_exactly() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut values = vec![
        0.1,
        -0.0,
        1.0 / 3.0,
        f64::MAX,
        f64::MIN_POSITIVE,
        5e-324,
        1e15,
        1e16,
        123456789012345680.0,
    ];
    values.extend(
        std::iter::repeat_with(|| f64::from_bits(rng.u64(..)))
            .filter(|value| value.is_finite())
            .take(81),
    );
    let cells = Cells::uniform(Shape::Simplex(2), &(0..30).collect::<Vec<_>>()).unwrap();
    let model = Model::new(
        Complex::from_cells_in(Points::new(3, values.clone()).unwrap(), &cells, Native).unwrap(),
    );
    for format in WRITTEN {
        for options in encodings().into_iter().take(if format == Stl { 2 } else { 3 }) {
            let back = parse(to_bytes(&model, format, options).unwrap().0).into_complex();
            assert!(back == *model.complex(), "{format}");
            assert!(
                format == Stl || back.points().unwrap().coordinates()[1].is_sign_negative(),
                "{format}"
            );
        }
    }
}

#[test]
fn stl_is_binary_when_that_is_exact_or_asked_for() {
    let triangle =
        |x: f64| mesh(&[[0., 0., 0.], [x, 0., 0.], [0., 1., 0.]], Shape::Simplex(2), &[&[0, 1, 2]]);
    let [default, _, binary] = encodings();
    let (bytes, written) = to_bytes(&triangle(0.5), Stl, default.clone()).unwrap();
    assert_eq!(
        (bytes.len(), &bytes[92..96], written.warnings.len()),
        (134, &1f32.to_le_bytes()[..], 0)
    );
    assert!(to_bytes(&triangle(0.1), Stl, default).unwrap().0.starts_with(b"solid"));
    assert!(
        to_bytes(&triangle(0.1), Stl, binary.clone()).unwrap().1.warnings[0].contains("rounded")
    );
    assert!(
        to_bytes(&triangle(1e-60), Stl, binary.clone())
            .unwrap_err()
            .to_string()
            .contains("vertices 0 and 1")
    );
    assert!(
        to_bytes(&triangle(0.0), Stl, binary.clone().merge_coincident()).unwrap().1.warnings[0]
            .contains("0 and 1")
    );
    assert!(to_bytes(&triangle(1e60), Stl, binary).unwrap_err().to_string().contains("too large"));
}

fn solids_keep_their_shape_order_and_orientation<B: Backend>() {
    for (format, polyhedron) in [(Vtk, true), (Vtu, true), (Gmsh, false), (Lar, true)] {
        let complex = solids(polyhedron).complex().to_backend(B::default()).unwrap();
        assert!(volumes(&complex).iter().all(|&volume| volume > 0.0));
        for options in encodings() {
            let back = parse(to_bytes(&Model::new(complex.clone()), format, options).unwrap().0)
                .into_complex();
            assert_eq!(back.counts(), complex.counts());
            approx::assert_relative_eq!(volumes(&back)[..], volumes(&complex)[..], epsilon = 1e-12);
        }
    }
    let text = to_bytes(&solids(true), Vtk, encodings()[1].clone()).unwrap().0;
    assert!(text.ends_with(b"CELL_TYPES 5\n12\n14\n13\n10\n42\n"));
}

fn random_complexes_survive_every_format_that_holds_them<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..25 {
        let complex = simplicial::<B>(&random_simplices(&mut rng, 9, round % 5, 6));
        assert!(copy(&Model::new(complex.clone()), Lar) == complex);
        let points =
            Points::new(3, (0..3 * complex.count(0)).map(|_| rng.f64()).collect::<Vec<_>>())
                .unwrap();
        let model = Model::new(complex.with_points(points).unwrap());
        let free = |p: usize| {
            (0..complex.count(p))
                .any(|cell| complex.boundary(p + 1).iter().all(|entry| entry.0 != cell))
        };
        let cells = |complex: &Complex<Native>, p: usize| {
            (0..complex.count(p))
                .map(|cell| complex.vertices(p, cell).unwrap())
                .collect::<std::collections::BTreeSet<_>>()
        };
        for format in WRITTEN {
            if (0..5).any(|p| free(p) && !format.holds(p) && (p > 0 || !free(2))) {
                refused(&model, format, "would be lost");
            } else {
                let (back, original) = (copy(&model, format), complex.to_backend(Native).unwrap());
                let kept = usize::from(format == Stl && free(0));
                assert_eq!(back.counts()[kept..], complex.counts()[kept..]);
                assert!(
                    format == Stl || (0..5).all(|p| cells(&back, p) == cells(&original, p)),
                    "{format}"
                );
            }
        }
    }
}

fn faces_are_triangulated_only_where_the_format_demands_it<B: Backend>() {
    let u = Points::from_rows(&[
        [0., 0.],
        [3., 0.],
        [3., 3.],
        [2., 3.],
        [2., 1.],
        [1., 1.],
        [1., 3.],
        [0., 3.],
    ])
    .unwrap();
    let notched = face::<B>(u, &[(0..8).collect()]);
    let holed =
        face::<B>(Points::from_rows(&FRAME).unwrap(), &[vec![0, 1, 2, 3], vec![4, 5, 6, 7]]);
    for format in &WRITTEN[1..] {
        let split = matches!(format, Stl | Gmsh);
        for (model, faces, size) in [(&notched, if split { 6 } else { 1 }, 7.0), (&holed, 8, 8.0)] {
            let (bytes, written) = to_bytes(model, *format, WriteOptions::new()).unwrap();
            let back = parse(bytes).into_complex();
            let areas: Vec<_> = (0..back.count(2))
                .map(|face| area(back.points().unwrap(), &back.face_loops(face).unwrap()[0]))
                .collect();
            assert_eq!(
                (areas.len(), areas.iter().sum::<f64>(), written.triangulated),
                (faces, size, usize::from(faces > 1)),
                "{format}"
            );
            assert!(areas.iter().all(|&area| area > 0.0));
        }
    }
    assert!(copy(&holed, Lar) == *holed.complex());
}

on_both_backends!(
    solids_keep_their_shape_order_and_orientation,
    random_complexes_survive_every_format_that_holds_them,
    faces_are_triangulated_only_where_the_format_demands_it,
);

#[test]
fn a_refusal_says_what_would_be_lost() {
    [Obj, Off, Ply, Stl].into_iter().for_each(|format| refused(&parse(VTK), format, "3-cells"));
    [Off, Stl]
        .into_iter()
        .for_each(|format| refused(&parse(PLY), format, "edges that lie in no face"));
    refused(&solids(true), Gmsh, "polyhedra");
    refused(&mesh(&[[0.; 3]; 3], Shape::Simplex(2), &[&[0, 1, 2]]), Stl, "--weld");
    refused(&Model::new(simplicial::<Native>(&[[0, 1, 2]])), Vtu, "needs coordinates");
    refused(&parse(r#"{"V": [[1, 2, 3, 4]]}"#), Obj, "of the 4 coordinates");
    let edges = |entries: &str| {
        parse(format!(r#"{{"V": [[0], [1]], "coboundaries": [{{"shape": [2, 2], {entries}}}]}}"#))
    };
    refused(
        &edges(r#""rows": [0, 0, 1, 1], "cols": [0, 1, 0, 1], "values": [-1, 1, 1, -1]"#),
        Vtk,
        "cells 0 and 1 of dimension 1",
    );
    refused(&edges(r#""rows": [0, 0], "cols": [0, 1], "values": [-1, 1]"#), Obj, "edge 1");
}

#[test]
fn the_empty_complex_is_a_valid_file() {
    let empty = Model::new(Complex::from_cells_in(0, &Cells::new(), Native).unwrap());
    for (format, options) in
        WRITTEN.into_iter().flat_map(|format| encodings().map(|options| (format, options)))
    {
        assert_eq!(
            parse(to_bytes(&empty, format, options).unwrap().0).complex().counts(),
            [0],
            "{format}"
        );
    }
}

#[test]
fn a_polygon_of_many_vertices_is_one_face() {
    let rows: Vec<_> = (0..300).map(|i| [f64::from(i), f64::from(i * i), 0.0]).collect();
    let model = mesh(&rows, Shape::Polygon, &[&(0..300).collect::<Vec<_>>()]);
    assert!(
        [Ply, Obj, Off, Vtk, Vtu]
            .into_iter()
            .all(|format| copy(&model, format) == *model.complex())
    );
}

#[test]
fn plain_cells_are_written_without_a_complex() {
    let points = Points::from_rows(
        &(0..8).map(|k| [k & 1, k >> 1 & 1, k >> 2].map(f64::from)).collect::<Vec<_>>(),
    )
    .unwrap();
    let sides =
        [[0, 2, 1, 3], [4, 5, 6, 7], [0, 1, 4, 5], [2, 6, 3, 7], [0, 4, 2, 6], [1, 3, 5, 7]];
    let (cells, folder) = (
        Cells::uniform(Shape::Cuboid(2), sides.as_flattened()).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    for format in WRITTEN {
        let path = folder.path().join(format!("cube.{format}.gz"));
        io::write_cells(&path, &points, &cells, &WriteOptions::new()).unwrap();
        assert!(std::fs::read(&path).unwrap().starts_with(&[0x1f, 0x8b]));
        let back = io::read(&path).unwrap().into_complex();
        assert_eq!(back.counts(), if format == Stl { [8, 18, 12] } else { [8, 12, 6] });
        approx::assert_relative_eq!(enclosed(&back), 1.0, epsilon = 1e-12);
    }
    let beyond = Cells::uniform(Shape::Simplex(2), &[0, 1, 8]).unwrap();
    assert!(
        io::write_cells(folder.path().join("a.ply"), &points, &beyond, &WriteOptions::new())
            .is_err()
    );
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.off");
    std::fs::write(&path, OFF).unwrap();
    let failed = io::write_whole(&path, |out| {
        out.write_all(&[0; 1 << 20]).map_err(Error::from).and(Err(Error::invalid("stop")))
    });
    assert!(failed.unwrap_err().to_string().ends_with("old.off: stop"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), OFF);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn matrices_are_written_in_either_storage_order() {
    let folder = tempfile::tempdir().unwrap();
    let matrix = Sparse::<f64>::from_entries((2, 3), [(0, 2, 0.1), (1, 0, -2.0)]).unwrap();
    io::write_matrix(folder.path().join("a.mtx"), &matrix.t()).unwrap();
    let text = std::fs::read_to_string(folder.path().join("a.mtx")).unwrap();
    assert_eq!(text, "%%MatrixMarket matrix coordinate real general\n3 2 2\n3 1 0.1\n1 2 -2\n");
    for (matrix, format, indptr) in
        [(matrix.clone(), "csr", [0, 1, 2]), (matrix.t(), "csc", [0, 1, 2])]
    {
        io::write_matrix(folder.path().join("a.npz"), &matrix).unwrap();
        let mut archive =
            zip::ZipArchive::new(std::fs::File::open(folder.path().join("a.npz")).unwrap())
                .unwrap();
        let mut member = |name: &str| {
            let mut bytes = Vec::new();
            std::io::copy(&mut archive.by_name(name).unwrap(), &mut bytes).unwrap();
            npyz::NpyFile::new(std::io::Cursor::new(bytes)).unwrap()
        };
        assert_eq!(member("format.npy").into_vec::<Vec<u8>>().unwrap(), [format.as_bytes()]);
        assert_eq!(member("indptr.npy").into_vec::<i32>().unwrap(), indptr);
        assert_eq!(member("indices.npy").into_vec::<i32>().unwrap(), [2, 0]);
        assert_eq!(member("data.npy").into_vec::<f64>().unwrap(), [0.1, -2.0]);
    }
    assert!(io::write_matrix(folder.path().join("a.txt"), &matrix).is_err());
}
