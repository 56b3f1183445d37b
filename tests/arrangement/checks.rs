//! What must hold for every arrangement and every surface.

use std::collections::HashSet;

use fastrand::Rng;
use topoblas::arrangement::{Arrangement, Atoms, Csg};
use topoblas::{Backend, Complex};

use crate::shapes::{Polygons, Xyz, cross, dot, minus};

/// Runs `test` with `count` seeded generators, and names the seed of a failure.
pub fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    let rounds = std::env::var("TOPOBLAS_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..count * rounds {
        let run = std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} fails");
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "found {found}, expected {expected}");
}

/// The checked arrangement of some polygons.
pub fn arrange<B: Backend>(inputs: &[Polygons]) -> Arrangement<B> {
    let inputs: Vec<Complex<B>> = inputs.iter().map(Polygons::complex).collect();
    let arrangement = Arrangement::new(&Vec::from_iter(&inputs)).unwrap();
    assert_sound(&arrangement);
    arrangement
}

/// The checked arrangement of some solids.
pub fn csg<B: Backend>(solids: &[Polygons]) -> Csg<B> {
    let solids: Vec<Complex<B>> = solids.iter().map(Polygons::complex).collect();
    let csg = Csg::new(&Vec::from_iter(&solids)).unwrap();
    assert_sound(csg.arrangement());
    csg
}

/// The signed facets of each p-cell.
pub fn rows<B: Backend>(complex: &Complex<B>, p: usize) -> Vec<Vec<(usize, i8)>> {
    let matrix = complex.coboundary(p - 1);
    (0..complex.count(p)).map(|cell| matrix.row(cell).unwrap().collect()).collect()
}

/// ∂∂ = 0, the atoms have positive volume and close up with the exterior, and no two edges or
/// faces are the same cell.
pub fn assert_sound<B: Backend>(arrangement: &Arrangement<B>) {
    let (complex, d) = (arrangement.complex(), arrangement.dimension());
    assert!(complex.is_valid().unwrap());
    assert_eq!(arrangement.volumes().len(), complex.count(d));
    assert!(arrangement.volumes().iter().all(|&volume| volume > 0.0));
    let all = complex.chain(d, (0..complex.count(d)).map(|atom| (atom, -1_i64))).unwrap();
    assert_eq!(complex.boundary_of(&all).unwrap(), arrangement.exterior().unwrap());
    for p in 1..d {
        let mut seen = HashSet::new();
        for row in rows(complex, p) {
            assert!(row.len() > p, "a cell of dimension {p} has the facets {row:?}");
            assert!(seen.insert(Vec::from_iter(row.iter().map(|term| term.0))));
        }
    }
    assert!((0..complex.count(d - 1)).all(|facet| arrangement.sources(facet).next().is_some()));
}

/// A point and the vector area of each face, from the rounded coordinates.
pub fn vector_areas<B: Backend>(complex: &Complex<B>) -> Vec<(Xyz, Xyz)> {
    let at = |v: usize| Xyz::try_from(&complex.points().unwrap()[v]).unwrap();
    let edges = rows(complex, 1);
    let area = |face: Vec<(usize, i8)>| {
        let (apex, mut sum) = (at(edges[face[0].0][0].0), [0.0; 3]);
        for (edge, sign) in face {
            let [(a, _), (b, forward)] = edges[edge][..] else { panic!("an edge has two ends") };
            let twice = cross(minus(at(a), apex), minus(at(b), apex));
            (0..3).for_each(|i| sum[i] += f64::from(sign * forward) * twice[i] / 2.0);
        }
        (apex, sum)
    };
    rows(complex, 2).into_iter().map(area).collect()
}

/// The volume inside a surface, which must be closed.
pub fn enclosed<B: Backend>(surface: &Complex<B>) -> f64 {
    let all = surface.chain(2, (0..surface.count(2)).map(|face| (face, 1_i64))).unwrap();
    assert!(surface.boundary_of(&all).unwrap().is_empty(), "the surface is open");
    vector_areas(surface).into_iter().map(|(point, area)| dot(point, area) / 3.0).sum()
}

/// A region has this volume, and so has the inside of its surface.
#[track_caller]
pub fn assert_volume<B: Backend>(csg: &Csg<B>, region: &Atoms, expected: f64) {
    assert_near(csg.volume(region).unwrap(), expected);
    assert_near(enclosed(&csg.surface(region).unwrap()), expected);
}
