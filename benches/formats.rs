//! How fast each reader turns a file into points and cell lists.
//!
//! Formats for solids hold 1.3 million tetrahedra, and those for surfaces 2 million triangles.

use std::path::Path;

use criterion::{Criterion, SamplingMode, Throughput};
use topoblas::io::{self, Contents, Encoding, ReadOptions, WriteOptions};
use topoblas::{Cells, Points, Shape};
use topoblas_support::encode::{Mode, Simplices};

/// Writes one file.
type Maker<'a> = Box<dyn Fn(&Path) + 'a>;

fn by_topoblas(mesh: &Simplices, encoding: Encoding) -> Maker<'_> {
    Box::new(move |path| {
        let points = Points::from_rows(&mesh.points).unwrap();
        let cells = Cells::uniform(Shape::Simplex(mesh.size - 1), &mesh.corners).unwrap();
        io::write_cells(path, &points, &cells, &WriteOptions::new().encoding(encoding)).unwrap();
    })
}

fn from<'a>(bytes: impl Fn() -> Vec<u8> + 'a) -> Maker<'a> {
    Box::new(move |path| std::fs::write(path, bytes()).unwrap())
}

fn main() {
    // The steps give coordinates of full length, as measured data has them.
    let (tets, triangles) =
        (Simplices::tetrahedra(60, 1.0 / 61.0), Simplices::triangles(1000, 1.0 / 1001.0));
    let mut files: Vec<(String, Maker)> = Vec::new();
    for (mesh, extensions) in [(&triangles, &["stl", "ply"][..]), (&tets, &["vtk", "vtu", "msh"])] {
        for (extension, (name, encoding)) in extensions.iter().flat_map(|extension| {
            [("text", Encoding::Text), ("binary", Encoding::Binary)].map(|way| (extension, way))
        }) {
            files.push((format!("{name}.{extension}"), by_topoblas(mesh, encoding)));
        }
    }
    let pair = |path: &Path| {
        let [nodes, elements] = tets.tetgen(1);
        std::fs::write(path.with_extension("node"), nodes)
            .and(std::fs::write(path, elements))
            .unwrap();
    };
    let others: [(&str, Maker); 13] = [
        ("text.obj", by_topoblas(&triangles, Encoding::Text)),
        ("text.off", by_topoblas(&triangles, Encoding::Text)),
        ("coboundaries.json", by_topoblas(&triangles, Encoding::Text)),
        ("lists.json", from(|| tets.lar())),
        ("binary_5.1.vtk", from(|| tets.vtk(Mode::Big))),
        ("raw.vtu", from(|| tets.xml(Mode::Little, "raw", "", 8))),
        ("zlib.vtu", from(|| tets.xml(Mode::Little, "raw", "ZLib", 8))),
        ("raw.vtp", from(|| triangles.xml(Mode::Little, "raw", "", 8))),
        ("text_4.1.msh", from(|| tets.gmsh(Mode::Text))),
        ("binary_4.1.msh", from(|| tets.gmsh(Mode::Little))),
        ("text.mesh", from(|| tets.medit(Mode::Text, 2))),
        ("binary.meshb", from(|| tets.medit(Mode::Little, 2))),
        ("text.ele", Box::new(pair)),
    ];
    files.extend(others.map(|(name, make)| (name.to_owned(), make)));

    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("read");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, make) in files {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(&name);
        make(&path);
        let bytes = Contents::files(&path).iter().map(|file| file.metadata().unwrap().len()).sum();
        group.throughput(Throughput::BytesDecimal(bytes));
        group.bench_function(name, |bencher| {
            bencher.iter(|| Contents::read(&path, &ReadOptions::new()).unwrap())
        });
    }
}
