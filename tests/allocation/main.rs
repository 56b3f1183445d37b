//! Running out of memory is an error. Each large allocation of a job is refused in turn, and one
//! that cannot fail aborts this program.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Mutex;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

use topoblas::graph::CliqueOptions;
use topoblas::io::{self, Contents, Model, ReadOptions, Region, Regions};
use topoblas::{
    Cells, Complex, Csg, ErrorKind, Field, Graph, HomologyOptions, Image, Lists, Points, Result,
    Selection, Shape, congruence,
};

/// Allocations of this many bytes or more are counted. Smaller ones may be scratch space.
static LARGE: AtomicUsize = AtomicUsize::new(usize::MAX);
/// How many large allocations succeed before one is refused.
static GRANTED: AtomicIsize = AtomicIsize::new(0);

struct Refusing;

fn refuses(bytes: usize) -> bool {
    bytes >= LARGE.load(Relaxed) && GRANTED.fetch_sub(1, Relaxed) == 0
}

// SAFETY: every block comes from the system's allocator, and a null pointer is a lawful refusal.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if refuses(layout.size()) { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        if bytes > layout.size() && refuses(bytes) {
            return std::ptr::null_mut();
        }
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, bytes) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

/// Runs `job` once for each of its allocations of `large` bytes or more, with that one refused.
fn refuse_each<T>(large: usize, job: impl Fn() -> Result<T>) {
    refuse_each_unless(large, job, |_| false);
}

/// The same for a job that may find another way. What it then gives must be `is_whole`.
fn refuse_each_unless<T>(large: usize, job: impl Fn() -> Result<T>, is_whole: impl Fn(&T) -> bool) {
    for granted in 0.. {
        GRANTED.store(granted, Relaxed);
        LARGE.store(large, Relaxed);
        let outcome = job();
        LARGE.store(usize::MAX, Relaxed);
        if GRANTED.load(Relaxed) >= 0 {
            outcome.unwrap();
            return assert!(granted > 2, "only {granted} allocations were large");
        }
        if outcome.as_ref().is_ok_and(&is_whole) {
            continue;
        }
        assert_eq!(
            outcome.err().map(|error| error.kind()),
            Some(ErrorKind::OutOfMemory),
            "allocation {granted}"
        );
    }
}

/// The tests share the allocator, so they take turns.
fn alone() -> impl Sized {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// The points and the top cells of a complex of simplices.
fn simplices(complex: &Complex) -> (Points, Vec<usize>) {
    let d = complex.dimension();
    let corners = (0..complex.count(d)).flat_map(|cell| complex.vertices(d, cell).unwrap());
    (complex.points().unwrap().clone(), corners.collect())
}

#[test]
fn building_and_checking() {
    let _turn = alone();
    let (points, corners) = simplices(&Complex::simplicial_grid(&[8, 8, 8]).unwrap());
    let cells = Cells::uniform(Shape::Simplex(3), &corners).unwrap();
    refuse_each(40_000, || Complex::from_cells(&points, &cells)?.report());
    let lists = Lists::new().with(3, corners.chunks(4)).unwrap();
    refuse_each(40_000, || Complex::from_lists(&points, &lists));
    refuse_each(40_000, || Complex::cuboidal_grid(&[9, 9, 9])?.is_manifold());
}

#[test]
fn welding() {
    let _turn = alone();
    let (points, corners) = simplices(&Complex::simplicial_grid(&[40, 40]).unwrap());
    let apart =
        Points::new(2, Vec::from_iter(corners.iter().flat_map(|&v| points[v].to_vec()))).unwrap();
    refuse_each(36_000, || congruence::classes(&apart, 1e-6)?.weld_triangles());
    let cells = Cells::uniform(Shape::Simplex(2), &Vec::from_iter(0..corners.len())).unwrap();
    let soup = Complex::from_cells(&apart, &cells).unwrap();
    refuse_each(36_000, || soup.weld(1e-6));
}

#[test]
fn homology_of_the_triangles_of_a_random_graph() {
    let _turn = alone();
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = Vec::from_iter((0..4000).map(|_| [rng.usize(..250), rng.usize(..250)]));
    refuse_each(16_000, || {
        Graph::from_edges(250, &edges)?.cliques(2, &CliqueOptions::new())?.homology()
    });
}

#[test]
fn the_union_of_two_solids() {
    let _turn = alone();
    let cube = Complex::simplicial_grid(&[5, 5, 5]).unwrap().boundary_complex().unwrap().complex;
    let other = cube.affine(&[1., 0., 0., 0., 1., 0., 0., 0., 1.], &[3.3, 3.4, 3.6]).unwrap();
    refuse_each(20_000, || {
        let csg = Csg::new(&[&cube, &other])?;
        csg.surface(&(&csg.solids()[0] + &csg.solids()[1]))
    });
}

#[test]
fn images() {
    let _turn = alone();
    let mut rng = fastrand::Rng::with_seed(1);
    let voxels = Vec::from_iter((0..300 * 300).map(|_| rng.u8(..)));
    let image = Image::new(&voxels, &[300, 300]).unwrap();
    let selection = Selection::at_least(230.0);
    refuse_each(10_000, || Ok((image.summary(&selection)?, image.boundary(&selection)?)));
}

/// A model with a label on each top cell, and a value there and on each vertex.
fn with_data(complex: Complex) -> Model {
    let d = complex.dimension();
    let count = complex.count(d);
    let region = |id: usize| Region::new(d, id as i64 + 1, Vec::from_iter((id..count).step_by(3)));
    let mut fields = topoblas::Fields::new();
    for (name, p) in [("height", 0), ("density", d)] {
        let values = Vec::from_iter((0..complex.count(p)).map(|cell| cell as f64 + 0.5));
        fields.insert(Field::new(name, p, 1, values).unwrap());
    }
    let regions = Regions::new((0..3).map(region)).unwrap();
    Model::new(complex).with_regions(regions).unwrap().with_fields(fields).unwrap()
}

#[test]
fn reading_meshes() {
    let _turn = alone();
    let folder = tempfile::tempdir().unwrap();
    let solid = with_data(Complex::simplicial_grid(&[8, 8, 8]).unwrap());
    let surface = with_data(Complex::simplicial_grid(&[48, 48]).unwrap());
    let of_solids = ["json", "vtk", "vtu", "msh", "inp", "mesh", "ele"].map(|it| (it, &solid));
    let of_surfaces = ["obj", "off", "ply", "glb"].map(|it| (it, &surface));
    for (extension, model) in of_solids.into_iter().chain(of_surfaces) {
        let path = folder.path().join("mesh").with_extension(extension);
        io::write(&path, model).unwrap();
        // Text that another thread fails on is read again in order.
        let read = || Contents::read(&path, &ReadOptions::new());
        let whole = format!("{:?}", read().unwrap());
        refuse_each_unless(20_000, read, |contents| format!("{contents:?}") == whole);
    }
}

#[test]
fn generators_and_their_copies() {
    let _turn = alone();
    let sphere =
        Complex::simplicial_grid(&[12, 12, 12]).unwrap().boundary_complex().unwrap().complex;
    let model = Model::new(sphere.clone());
    refuse_each(12_000, || {
        let generators = sphere.homology_basis(&HomologyOptions::new())?.generators(2)?;
        generators[0].vertices(&sphere)?;
        model.of_generators(&generators)
    });
}
