//! The comparison of the congruence paper: its unsigned version on arrays and a dictionary, beside
//! the signed sparse one on each backend. All three get the same classes of vertices.
//!
//! `cargo bench --bench congruence` runs it on a torus of a million separate triangles.
// The macros of criterion make public functions.
#![allow(missing_docs)]

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use topoblas::congruence::{Classes, classes};
use topoblas::{Backend, Cells, Complex, GraphBlas, Native, Points, Shape};

const AROUND: usize = 1000;
const ACROSS: usize = 500;
const COUNTS: [usize; 3] = [AROUND * ACROSS, 3 * AROUND * ACROSS, 2 * AROUND * ACROSS];
const TOLERANCE: f64 = 1e-5;

/// The corners of the triangles, each moved by up to a tenth of the tolerance along each axis.
fn soup() -> Points {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut coordinates = Vec::new();
    for square in 0..AROUND * ACROSS {
        for (i, j) in [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)] {
            let u = (square / ACROSS + i) as f64 * TAU / AROUND as f64;
            let v = (square % ACROSS + j) as f64 * TAU / ACROSS as f64;
            let ring = 2.0 + 0.8 * v.cos();
            let point = [ring * u.cos(), ring * u.sin(), 0.8 * v.sin()];
            coordinates.extend(point.map(|x| x + 0.2 * TOLERANCE * (rng.f64() - 0.5)));
        }
    }
    Points::new(3, coordinates).unwrap()
}

/// The distinct cells of dimension `p`, as sorted arrays of facet classes, and the class of each.
fn by_dictionary(
    cells: &[Vec<usize>],
    classes: &[Option<usize>],
    p: usize,
) -> (usize, Vec<Option<usize>>) {
    // The fastest hash and no regrowth, so that the rival is a fair one.
    let mut known = HashMap::with_capacity_and_hasher(cells.len(), rustc_hash::FxBuildHasher);
    let class = |cell: &Vec<usize>| {
        let mut facets: Vec<usize> = cell.iter().filter_map(|&facet| classes[facet]).collect();
        facets.sort_unstable();
        facets.dedup();
        let next = known.len();
        (facets.len() > p).then(|| *known.entry(facets).or_insert(next))
    };
    let classes = cells.iter().map(class).collect();
    (known.len(), classes)
}

fn sparse<B: Backend>(soup: &Complex<B>, classes: &Classes) {
    assert_eq!(soup.weld_classes(classes).unwrap().complex.counts(), COUNTS);
}

fn congruence(criterion: &mut Criterion) {
    let points = soup();
    let triangles = Cells::uniform(Shape::Simplex(2), &Vec::from_iter(0..points.len())).unwrap();
    let graphblas = Complex::from_cells_in(&points, &triangles, GraphBlas).unwrap();
    let native = graphblas.to_backend(Native).unwrap();
    let near = classes(&points, TOLERANCE).unwrap();
    let vertices: Vec<Option<usize>> = near.labels().map(Some).collect();
    let [edges, faces] = [1, 2].map(|p| {
        let rows = native.coboundary(p - 1);
        Vec::from_iter(
            (0..native.count(p)).map(|cell| rows.row(cell).unwrap().map(|entry| entry.0).collect()),
        )
    });

    let mut group = criterion.benchmark_group("congruence");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(3));
    group.bench_function("near points", |run| run.iter(|| classes(&points, TOLERANCE).unwrap()));
    group.bench_function("arrays and dictionary", |run| {
        run.iter(|| {
            let (edge_count, edge_classes) = by_dictionary(&edges, &vertices, 1);
            assert_eq!([edge_count, by_dictionary(&faces, &edge_classes, 2).0], COUNTS[1..]);
        });
    });
    group.bench_function("graphblas", |run| run.iter(|| sparse(&graphblas, &near)));
    group.bench_function("native", |run| run.iter(|| sparse(&native, &near)));
    group.finish();
}

criterion_group!(benches, congruence);
criterion_main!(benches);
