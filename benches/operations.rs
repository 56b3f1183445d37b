//! Each operation of `topoblas compare` on both backends, and the build from top cells, on grids of
//! tetrahedra from a few hundred to over a million.
//!
//! `cargo bench --bench operations -- 'validity/native'` runs a part.
// The macros of criterion make public functions.
#![allow(missing_docs)]

use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use topoblas::compare::{Arguments, Operation};
use topoblas::{Backend, Cells, Complex, GraphBlas, Native, Shape};

/// The tetrahedra of a complex, as they are or with their order and their vertices shuffled.
fn tetrahedra(grid: &Complex, shuffled: bool) -> Cells {
    let mut names = Vec::from_iter(0..grid.count(0));
    let corners = Vec::from_iter(grid.characteristic(3).unwrap().iter().map(|entry| entry.1));
    let mut cells = corners.as_chunks::<4>().0.to_vec();
    if shuffled {
        let mut rng = fastrand::Rng::with_seed(1);
        rng.shuffle(&mut names);
        rng.shuffle(&mut cells);
    }
    let corners = Vec::from_iter(cells.as_flattened().iter().map(|&vertex| names[vertex]));
    Cells::uniform(Shape::Simplex(3), &corners).unwrap()
}

fn on<B: Backend>(criterion: &mut Criterion, grid: &Complex, arguments: &Arguments) {
    let mut time = |name: &str, routine: &mut dyn FnMut(&mut criterion::Bencher<'_>)| {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(BenchmarkId::new(B::NAME, grid.count(3)), routine);
    };
    for (name, shuffled) in [("build", false), ("build shuffled", true)] {
        let cells = tetrahedra(grid, shuffled);
        time(name, &mut |bencher| {
            bencher.iter(|| Complex::from_cells_in(grid.count(0), &cells, B::default()).unwrap());
        });
    }
    for operation in Operation::<B>::all() {
        // A fresh copy has no transpose kept from before.
        let fresh = || grid.to_backend(B::default()).unwrap();
        time(operation.name(), &mut |bencher| {
            bencher.iter_batched_ref(
                fresh,
                |complex| operation.run(complex, arguments).unwrap(),
                BatchSize::PerIteration,
            );
        });
    }
}

/// The work on one small cell, of which a program may do thousands.
fn tiny<B: Backend>(criterion: &mut Criterion) {
    let cube = Cells::uniform(Shape::Cuboid(3), &Vec::from_iter(0..8)).unwrap();
    let build = || Complex::from_cells_in(8, &cube, B::default()).unwrap();
    let mut group = criterion.benchmark_group("one cube");
    group.bench_function(BenchmarkId::new("build", B::NAME), |bencher| bencher.iter(build));
    group.bench_function(BenchmarkId::new("build, check and homology", B::NAME), |bencher| {
        bencher.iter(|| {
            let cube = build();
            cube.validate().unwrap();
            (cube.components().unwrap(), cube.manifoldness().unwrap(), cube.homology().unwrap())
        });
    });
}

fn all(criterion: &mut Criterion) {
    tiny::<GraphBlas>(criterion);
    tiny::<Native>(criterion);
    for side in [4, 16, 60] {
        let grid = Complex::simplicial_grid(&[side; 3]).unwrap();
        let arguments = Arguments::new(&grid).unwrap();
        on::<GraphBlas>(criterion, &grid, &arguments);
        on::<Native>(criterion, &grid, &arguments);
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = all
}
criterion_main!(benches);
