//! The loops and the triangles of faces.

use std::collections::BTreeMap;

use fastrand::Rng;
use topoblas::io::Model;
use topoblas::{Backend, Complex, Points, Sparse};

use crate::support::on_both_backends;

/// One face with these loops, whose edges each run from a vertex to the next.
pub fn face<B: Backend>(points: Points, loops: &[Vec<usize>]) -> Model<B> {
    let edges: Vec<_> = loops.iter().flat_map(|ring| arrows(ring)).collect();
    let ends =
        edges.iter().enumerate().flat_map(|(edge, &[from, to])| [(edge, from, -1), (edge, to, 1)]);
    let coboundaries = vec![
        Sparse::from_entries((edges.len(), points.len()), ends).unwrap(),
        Sparse::from_entries((1, edges.len()), (0..edges.len()).map(|edge| (0, edge, 1))).unwrap(),
    ];
    Model::new(Complex::from_coboundaries_in(points, coboundaries, B::default()).unwrap())
}

fn arrows(ring: &[usize]) -> Vec<[usize; 2]> {
    (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]).collect()
}

/// The sum of loops as a 1-chain.
fn chain(loops: &[impl AsRef<[usize]>]) -> BTreeMap<[usize; 2], i32> {
    let mut sum = BTreeMap::new();
    for [a, b] in loops.iter().flat_map(|ring| arrows(ring.as_ref())) {
        *sum.entry([a.min(b), a.max(b)]).or_insert(0) += b.cmp(&a) as i32;
    }
    sum.retain(|_, coefficient| *coefficient != 0);
    sum
}

/// The signed area of a loop, seen along z.
pub fn area(points: &Points, ring: &[usize]) -> f64 {
    arrows(ring)
        .iter()
        .map(|&[a, b]| points[a][0] * points[b][1] - points[a][1] * points[b][0])
        .sum::<f64>()
        / 2.0
}

/// Checks that the triangles have the boundary of the face, and all its sense of turning; so they tile it.
fn assert_tiled<B: Backend>(rows: &[[f64; 2]], loops: &[Vec<usize>], triangles: usize) {
    let flat = Points::from_rows(rows).unwrap();
    // In the plane, mirrored, tiny, huge, and in space.
    let scaled = |factor: f64| flat.affine(&[factor, 0., 0., factor], &[0., 0.]).unwrap();
    for points in [
        flat.clone(),
        scaled(2f64.powi(-900)),
        scaled(2f64.powi(900)),
        flat.affine(&[-1., 0., 0., 1.], &[0., 0.]).unwrap(),
        flat.affine(&[0., 0., 1., 0., 0., 1.], &[3., 0., 0.]).unwrap(),
    ] {
        let found = face::<B>(points, loops).complex().face_triangles(0).unwrap();
        assert_eq!(chain(&found), chain(loops));
        assert!(
            found.iter().all(|triangle| area(&flat, triangle) > 0.0),
            "{rows:?} gave {found:?}"
        );
        assert_eq!(found.len(), triangles);
    }
}

pub const FRAME: [[f64; 2]; 8] =
    [[1., 1.], [1., 2.], [2., 2.], [2., 1.], [0., 0.], [3., 0.], [3., 3.], [0., 3.]];

fn the_outer_loop_is_first<B: Backend>() {
    let model =
        face::<B>(Points::from_rows(&FRAME).unwrap(), &[vec![0, 1, 2, 3], vec![4, 5, 6, 7]]);
    assert_eq!(model.complex().face_loops(0).unwrap(), [[4, 5, 6, 7], [0, 1, 2, 3]]);
    assert!(model.complex().face_loops(1).is_err());
}

fn hard_faces_are_tiled<B: Backend>() {
    assert_tiled::<B>(&FRAME, &[vec![0, 1, 2, 3], vec![4, 5, 6, 7]], 8);
    // A hole that touches the outline at a vertex.
    assert_tiled::<B>(
        &[[0., 0.], [3., 0.], [3., 3.], [0., 3.], [1., 2.], [2., 1.]],
        &[vec![0, 1, 2, 3], vec![0, 4, 5]],
        5,
    );
    // A dart and a triangle with a vertex on its side, from each of their corners.
    for mut rows in
        [[[0., 0.], [2., 1.], [4., 0.], [2., 3.]], [[0., 0.], [2., 0.], [4., 0.], [2., 3.]]]
    {
        for _ in 0..4 {
            assert_tiled::<B>(&rows, &[vec![0, 1, 2, 3]], 2);
            rows.rotate_left(1);
        }
    }
    let collinear = [[0., 0.], [1., 0.], [2., 0.], [3., 0.], [3., 1.], [3., 2.], [0., 2.]];
    assert_tiled::<B>(&collinear, &[(0..7).collect()], 5);
}

fn random_stars_with_holes_are_tiled<B: Backend>() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20 {
        let (mut rows, mut loops) = (Vec::new(), Vec::<Vec<usize>>::new());
        for (centre, radius) in
            [(0.0, 10.0), (-3.0, -1.0), (3.0, -1.0)].into_iter().take(rng.usize(1..=3))
        {
            let n = rng.usize(6..20);
            loops.push((rows.len()..rows.len() + n).collect());
            rows.extend((0..n).map(|i| {
                let (angle, reach) = (std::f64::consts::TAU * i as f64 / n as f64, 1.0 + rng.f64());
                [centre + reach * f64::abs(radius) * angle.cos(), reach * radius * angle.sin()]
            }));
        }
        assert_tiled::<B>(&rows, &loops, rows.len() + 2 * loops.len() - 4);
    }
}

fn degenerate_faces_stay_closed<B: Backend>() {
    let mut rng = Rng::with_seed(4);
    for round in 0..400 {
        // On so small a grid, edges cross and overlap, and vertices coincide.
        let (n, side, scale) =
            (rng.usize(7..16), rng.u8(1..5), [1.0, 1e-200, 1e100, 1e300][round % 4]);
        let coordinates: Vec<_> = (0..3 * n).map(|_| f64::from(rng.u8(..side)) * scale).collect();
        let split = rng.choice([0, 3]).unwrap();
        let loops: Vec<Vec<_>> = [0..split, split..n]
            .into_iter()
            .filter(|ring| !ring.is_empty())
            .map(Iterator::collect)
            .collect();
        let triangles = face::<B>(Points::new(3, coordinates).unwrap(), &loops)
            .complex()
            .face_triangles(0)
            .unwrap();
        assert_eq!(chain(&triangles), chain(&loops));
    }
    // Wherever it starts, a sliver in the shape of an L has no area.
    let mut rows = [[0., 0.], [0., 0.], [2., 0.], [2., 0.5], [2., 1.], [2., 1.], [2., 0.]];
    for _ in 0..7 {
        let flat = Points::from_rows(&rows).unwrap();
        let turned = flat.affine(&[0.3, -0.7, 0.9, 0.1, 0.2, 0.6], &[0.1, 0.2, 0.3]).unwrap();
        let triangles = face::<B>(turned, &[(0..7).collect()]).complex().face_triangles(0).unwrap();
        assert!(triangles.iter().all(|triangle| area(&flat, triangle) == 0.0), "{triangles:?}");
        rows.rotate_left(1);
    }
    // Rounding has pushed the tip of a notch through the opposite side: only a sliver may be turned over.
    let points = Points::from_rows(&[
        [0., 0.],
        [4., 0.],
        [4., 2.],
        [3., 2.],
        [2., -1e-15],
        [1., 2.],
        [0., 2.],
    ])
    .unwrap();
    let triangles =
        face::<B>(points.clone(), &[(0..7).collect()]).complex().face_triangles(0).unwrap();
    approx::assert_relative_eq!(
        triangles.iter().map(|triangle| area(&points, triangle).abs()).sum::<f64>(),
        6.0,
        epsilon = 1e-12
    );
}

on_both_backends!(
    the_outer_loop_is_first,
    hard_faces_are_tiled,
    random_stars_with_holes_are_tiled,
    degenerate_faces_stay_closed
);
