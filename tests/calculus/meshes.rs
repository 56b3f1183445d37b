//! Small meshes with known geometry.

use fastrand::Rng;
use topoblas::{Backend, Cells, Complex, Points, Shape};

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64]) {
    approx::assert_relative_eq!(found, expected, epsilon = 1e-10, max_relative = 1e-10);
}

pub fn mesh<B: Backend, const N: usize>(
    points: &[[f64; N]],
    shape: Shape,
    corners: &[usize],
) -> Complex<B> {
    let mut cells = Cells::new();
    match shape {
        Shape::Polygon => cells.push(shape, corners).unwrap(),
        _ => cells.extend(shape, corners).unwrap(),
    }
    Complex::from_cells_in(Points::from_rows(points).unwrap(), &cells, B::default()).unwrap()
}

/// A grid of simplices, `steps` to a side, with each vertex off the boundary moved a little.
pub fn uneven<B: Backend>(d: usize, steps: usize, rng: &mut Rng) -> Complex<B> {
    let grid = Complex::simplicial_grid_in(&vec![steps; d], B::default()).unwrap();
    let moved = grid
        .points()
        .unwrap()
        .coordinates()
        .iter()
        .map(|&x| if x == 0.0 || x == steps as f64 { x } else { x + 0.3 * (rng.f64() - 0.5) });
    grid.with_points(Points::new(d, Vec::from_iter(moved)).unwrap()).unwrap()
}

/// The same complex in a space of `n` dimensions, turned by a reflection and moved.
pub fn embedded<B: Backend>(complex: &Complex<B>, n: usize, rng: &mut Rng) -> Complex<B> {
    let from = complex.points().unwrap().dimension();
    let v = Vec::from_iter((0..n).map(|_| rng.f64() - 0.5));
    let square: f64 = v.iter().map(|x| x * x).sum();
    let entry =
        |k: usize| f64::from(k / from == k % from) - 2.0 * v[k / from] * v[k % from] / square;
    complex.affine(&Vec::from_iter((0..n * from).map(entry)), &vec![100.0; n]).unwrap()
}

/// A U of area 7, whose vertices have their mean in its notch.
pub fn u_shape<B: Backend>() -> Complex<B> {
    let points = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
    mesh(&points.map(|point| point.map(f64::from)), Shape::Polygon, &Vec::from_iter(0..8))
}
