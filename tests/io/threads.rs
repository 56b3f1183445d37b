//! Large files give the same cells, labels, errors and bytes on any number of threads.

use std::fmt::Write;

use fastrand::Rng;
use topoblas::io::{Contents, Encoding, Format, Model, ReadOptions, Region, Regions, WriteOptions};
use topoblas::{Cells, Complex, Native, Points, Shape};

use crate::encode::{Mode, Simplices};
use crate::to_bytes;

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// All that a reader found, or its error. One thread reads every record in order.
fn outcome(bytes: &[u8], format: &str, threads: usize) -> Result<String, String> {
    let options = ReadOptions::new().format(format.parse().unwrap());
    let contents = on_threads(threads, || Contents::parse(bytes, &options));
    contents.map(|contents| format!("{contents:?}")).map_err(|error| error.to_string())
}

/// The file and some damaged copies read alike in order and in parallel.
#[track_caller]
fn reads_alike(bytes: &[u8], format: &str) {
    assert!(bytes.len() > 150_000, "{format}: {} bytes are read in order", bytes.len());
    let whole = outcome(bytes, format, 1).unwrap();
    assert!(outcome(bytes, format, 3).unwrap() == whole, "{format}");
    let mut rng = Rng::with_seed(bytes.len() as u64);
    for word in ["x", "\n", " 7 ", "\"", "99999999"] {
        let mut damaged = bytes.to_vec();
        let at = rng.usize(bytes.len() / 2..bytes.len());
        damaged.splice(at..=at, word.bytes());
        let [one, three] = [1, 3].map(|threads| outcome(&damaged, format, threads));
        assert_eq!(one.as_ref().err(), three.as_ref().err(), "{format}: {word:?} at {at}");
        assert!(one == three, "{format}: {word:?} at {at}");
    }
    let cut = &bytes[..bytes.len() * 7 / 8];
    assert!(outcome(cut, format, 1) == outcome(cut, format, 3), "{format}");
}

/// Triangles and a few squares, in regions that change often and overlap.
fn labelled_surface(n: usize) -> Model<Native> {
    let mesh = Simplices::triangles(n, 1.0 / 7.0);
    let mut cells = Cells::new();
    for (k, triangle) in mesh.corners.chunks(3).enumerate() {
        if k % 1000 > 3 {
            cells.push(Shape::Simplex(2), triangle).unwrap();
        }
    }
    cells.push(Shape::Polygon, &[0, n, mesh.points.len() - 1, n * (n + 1)]).unwrap();
    let points = Points::from_rows(&mesh.points).unwrap();
    let complex = Complex::from_cells_in(points, &cells, Native).unwrap();
    let faces = |test: fn(usize) -> bool| Vec::from_iter((0..cells.len()).filter(|&k| test(k)));
    let regions = [
        Region::new(2, 1, faces(|k| k % 700 < 400)).named("steel"),
        Region::new(2, 2, faces(|k| k % 3 == 0)).named("paint"),
    ];
    Model::new(complex).with_regions(Regions::new(regions).unwrap()).unwrap()
}

#[test]
fn written_meshes_read_back_alike() {
    let model = labelled_surface(64);
    for format in [Format::Obj, Format::Off, Format::Ply, Format::Vtk, Format::Vtu, Format::Gmsh] {
        let (bytes, _) =
            to_bytes(&model, format, WriteOptions::new().encoding(Encoding::Text)).unwrap();
        reads_alike(&bytes, &format.to_string());
        let back = on_threads(3, || crate::parse(&bytes));
        assert_eq!(back.complex().counts(), model.complex().counts(), "{format}");
        if format != Format::Off {
            for name in ["steel", "paint"] {
                assert_eq!(
                    back.regions().cells(name).unwrap(),
                    model.regions().cells(name).unwrap()
                );
            }
        }
    }
}

#[test]
fn other_dialects_read_alike() {
    let tets = Simplices::tetrahedra(12, 1.0 / 7.0);
    reads_alike(&tets.gmsh(Mode::Text), "msh");
    reads_alike(&tets.medit(Mode::Text, 2), "medit");
    reads_alike(&tets.tetgen(1).concat(), "tetgen");
    reads_alike(&tets.vtk(Mode::Text), "vtk");
    let text = WriteOptions::new().encoding(Encoding::Text);
    let mesh = Simplices::triangles(20, 1.0 / 7.0);
    let cells = Cells::uniform(Shape::Simplex(2), &mesh.corners).unwrap();
    let surface = Complex::from_cells_in(Points::from_rows(&mesh.points).unwrap(), &cells, Native);
    let (solid, _) = to_bytes(&Model::new(surface.unwrap()), Format::Stl, text).unwrap();
    reads_alike(&solid.repeat(2), "stl");
}

#[test]
fn obj_references_count_back_across_chunks() {
    for mixed in [false, true] {
        let mut text = String::from("v 0 0 0\nv 0 1 0\n");
        for k in 0..6000 {
            let first = if mixed && k % 50 == 0 { k + 1 } else { -3 };
            writeln!(
                text,
                "v {k} {} 1 # note\ng part{}\nf {first} \\\n -2/1 -1//2",
                k % 2,
                k / 900
            )
            .unwrap();
        }
        reads_alike(text.as_bytes(), "obj");
        let contents = on_threads(3, || Contents::parse(text, &ReadOptions::new()).unwrap());
        let mut faces = contents.cells().unwrap().iter().enumerate();
        assert!(faces.all(|(k, (_, corners))| corners == [k, k + 1, k + 2]));
    }
}

#[test]
fn graphs_read_alike() {
    let mut rng = Rng::with_seed(1);
    let pairs = Vec::from_iter((0..16_000).map(|_| (rng.u32(1..5000), rng.u32(5000..=9000))));
    let lines =
        |line: fn(u32, u32) -> String| String::from_iter(pairs.iter().map(|&(a, b)| line(a, b)));
    reads_alike(lines(|a, b| format!("{a}\t{b}\r\n")).as_bytes(), "edges");
    let quoted = lines(|a, b| format!("\"n\n{a},x\",m{b}\n"));
    reads_alike(format!("source,target\n{quoted}").as_bytes(), "edges");
    reads_alike(lines(|a, b| format!("{a} {b} {}\n", a + b + 9000)).as_bytes(), "facets");
    let entries = lines(|a, b| format!("{a} {b} {}\n", a % 5));
    let banner = "%%MatrixMarket matrix coordinate real general\n9000 9000 16000\n";
    reads_alike(format!("{banner}{entries}").as_bytes(), "mtx");
}

#[test]
fn the_first_error_is_named_by_its_line() {
    let count = 30_000;
    let mut lines = Vec::from_iter((0..count).map(|k| format!("{} {k}.5 0 1\n", 3 * k)));
    lines[29_000] = "87000 oops 0 1\n".into();
    let error = |lines: &[String]| {
        outcome(format!("{count} 3\n{}0 4\n", lines.concat()).as_bytes(), "tetgen", 3).unwrap_err()
    };
    assert_eq!(error(&lines), "line 29002: expected a coordinate, found `oops`");
    lines[21_000] = "9 0 0 1\n".into();
    assert_eq!(error(&lines), "line 21002: node 9 is defined twice");
}

#[test]
fn json_arrays_read_as_a_plain_parser_reads_them() {
    // A key with an escape leaves the whole text to the plain parser.
    let both = |text: &str| {
        ["\"x\"     :0,", "\"\\u0078\":0,"]
            .map(|key| outcome(text.replacen('{', &format!("{{{key}"), 1).as_bytes(), "json", 3))
    };
    let lists = String::from_utf8(Simplices::tetrahedra(11, 1.0 / 7.0).lar()).unwrap();
    let (matrices, _) = to_bytes(&labelled_surface(30), Format::Lar, WriteOptions::new()).unwrap();
    let mut rng = Rng::with_seed(1);
    for text in [lists.replace(',', " ,\r\n\t"), String::from_utf8(matrices).unwrap()] {
        let [fast, plain] = both(&text);
        assert!(text.len() > 100_000 && fast.is_ok() && fast == plain);
        for word in [",", "0", "-", ".", "[", "]", "],[", "e1", "e999", "-0,", "", " ", "\x0c"] {
            let at = rng.usize(20..text.len());
            let [fast, plain] = both(&format!("{}{word}{}", &text[..at], &text[at + 1..]));
            assert_eq!(fast.as_ref().err(), plain.as_ref().err(), "{word:?} at {at}");
            assert!(fast == plain, "{word:?} at {at}");
        }
    }
}

#[test]
fn a_large_file_is_read_as_its_bytes_are() {
    let mesh = Simplices::triangles(210, 0.25);
    let points = Points::from_rows(&mesh.points).unwrap();
    let cells = Cells::uniform(Shape::Simplex(2), &mesh.corners).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.stl");
    topoblas::io::write_cells(&path, &points, &cells, &WriteOptions::new()).unwrap();
    let mut bytes = std::fs::read(&path).unwrap();
    assert!(bytes.len() > 4 << 20);
    let read = || on_threads(3, || Contents::read(&path, &ReadOptions::new()));
    let corners = mesh.corners.iter().flat_map(|&corner| mesh.points[corner]);
    assert!(corners.eq(read().unwrap().points().unwrap().coordinates().iter().copied()));

    bytes[84 + 50 * 80_000 + 12..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
    std::fs::write(&path, &bytes).unwrap();
    assert!(read().unwrap_err().to_string().ends_with("triangle 80000 is not a finite number"));

    let comment = format!("# {}\n", "-".repeat(1000)).repeat(2500);
    std::fs::write(&path, format!("v 0 0 0\n{comment}v 1 2 3\n{comment}v 4 5 6")).unwrap();
    assert_eq!(read().unwrap().points().unwrap().coordinates()[3..], [1., 2., 3., 4., 5., 6.]);
}

#[test]
fn blocks_are_written_in_order() {
    let mesh = Simplices::triangles(250, 0.25);
    let points = Points::from_rows(&mesh.points).unwrap();
    let cells = Cells::uniform(Shape::Simplex(2), &mesh.corners).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for extension in ["ply", "vtk", "vtu", "msh"] {
        let path = folder.path().join(format!("large.{extension}"));
        let binary = WriteOptions::new().encoding(Encoding::Binary);
        let [one, three] = [1, 3].map(|threads| {
            on_threads(threads, || topoblas::io::write_cells(&path, &points, &cells, &binary))
                .unwrap();
            std::fs::read(&path).unwrap()
        });
        assert!(one == three, "{extension}");
        let back = Contents::read(&path, &ReadOptions::new()).unwrap();
        assert!(back.points() == Some(&points) && back.cells() == Some(&cells), "{extension}");
    }
}
