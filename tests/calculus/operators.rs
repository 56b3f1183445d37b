//! Derivatives and Laplacians.

use fastrand::Rng;
use topoblas::calculus::HodgeStar;
use topoblas::{Backend, Complex, Sparse};

use crate::meshes::{assert_close, uneven};
use crate::support::{dense, on_both_backends, random_simplices, simplicial};

on_both_backends!(
    laplacians_follow_their_definition,
    harmonic_forms_count_the_holes,
    the_operators_are_exact_on_polynomials,
    shapes_need_no_special_case,
);

const STARS: [HodgeStar; 3] =
    [HodgeStar::Combinatorial, HodgeStar::Barycentric, HodgeStar::Circumcentric];

fn laplacians_follow_their_definition<B: Backend>() {
    let rng = &mut Rng::with_seed(7);
    // Every vertex moves, so that no two circumcentres coincide.
    let grid = uneven::<B>(3, 2, rng);
    let moved =
        Vec::from_iter(grid.points().unwrap().coordinates().iter().map(|x| x + 0.2 * rng.f64()));
    let complex = grid.with_points(topoblas::Points::new(3, moved).unwrap()).unwrap();
    for star in STARS {
        let calculus = complex.calculus(star);
        let d = |p: usize, x: &[f64]| complex.coboundary(p).mxv(x).unwrap();
        let weigh = |p: usize, power: i32, x: &[f64]| {
            Vec::from_iter(
                x.iter()
                    .zip(calculus.hodge_star(p).unwrap())
                    .map(|(x, weight)| x * weight.powi(power)),
            )
        };
        let adjoint = |p: usize, x: &[f64]| {
            weigh(p - 1, -1, &complex.boundary(p).mxv(&weigh(p, 1, x)).unwrap())
        };
        for p in 0..=3 {
            let x = Vec::from_iter((0..complex.count(p)).map(|_| rng.f64()));
            let mut expected = adjoint(p + 1, &d(p, &x));
            if p > 0 {
                assert_close(
                    &calculus.codifferential(p).unwrap().mxv(&x).unwrap(),
                    &adjoint(p, &x),
                );
                expected
                    .iter_mut()
                    .zip(d(p - 1, &adjoint(p, &x)))
                    .for_each(|(sum, term)| *sum += term);
            }
            assert_close(&calculus.laplacian(p).unwrap().mxv(&x).unwrap(), &expected);
            let weak = calculus.weak_laplacian(p).unwrap();
            assert_close(&weak.t().mxv(&x).unwrap(), &weigh(p, 1, &expected));
        }
    }
}

/// The dimension of the kernel, by elimination with partial pivoting.
fn nullity<B: Backend>(matrix: &Sparse<f64, B>) -> usize {
    let mut rows = dense(matrix);
    for j in 0..rows.len() {
        rows.sort_by(|a, b| a[j].abs().total_cmp(&b[j].abs()));
        let Some(pivot) = rows.pop_if(|row| row[j].abs() > 1e-9) else { continue };
        for row in &mut rows {
            let factor = row[j] / pivot[j];
            row.iter_mut().zip(&pivot).for_each(|(x, y)| *x -= factor * y);
        }
    }
    rows.len()
}

fn harmonic_forms_count_the_holes<B: Backend>() {
    for seed in 0..20 {
        let complex = simplicial::<B>(&random_simplices(&mut Rng::with_seed(seed), 9, 3, 14));
        let calculus = complex.calculus(HodgeStar::Combinatorial);
        let kernels = Vec::from_iter(
            (0..=complex.dimension()).map(|p| nullity(&calculus.laplacian(p).unwrap())),
        );
        assert_eq!(kernels, complex.homology().unwrap().betti());
    }
}

fn the_operators_are_exact_on_polynomials<B: Backend>() {
    let complex = uneven::<B>(2, 4, &mut Rng::with_seed(8));
    let (calculus, points) =
        (complex.calculus(HodgeStar::Circumcentric), complex.points().unwrap());
    let gradient = calculus.gradient().unwrap();
    assert_eq!(calculus.curl().unwrap().mxm(&gradient).unwrap().nnz(), 0);

    // div grad (x² + y² + 3x) = 4 at the vertices off the boundary.
    let u = Vec::from_iter(points.iter().map(|x| x[0] * x[0] + x[1] * x[1] + 3.0 * x[0]));
    let divergence = calculus.divergence().unwrap().mxv(&gradient.mxv(&u).unwrap()).unwrap();
    let inner = (0..points.len()).filter(|&v| points[v].iter().all(|&x| 0.0 < x && x < 4.0));
    assert_close(&Vec::from_iter(inner.map(|v| divergence[v])), &[4.0; 9]);

    // Stokes: x·dy circulates round each triangle by its area.
    let [x, y] = [0, 1].map(|axis| Vec::from_iter(points.iter().map(|point| point[axis])));
    let (twice_x, dy) = (gradient.abs().unwrap().mxv(&x).unwrap(), gradient.mxv(&y).unwrap());
    let form = Vec::from_iter(twice_x.iter().zip(dy).map(|(twice_x, dy)| twice_x / 2.0 * dy));
    assert_close(&calculus.curl().unwrap().mxv(&form).unwrap(), &complex.measures(2).unwrap());
}

fn shapes_need_no_special_case<B: Backend>() {
    let segment = Complex::simplicial_grid_in(&[2], B::default()).unwrap();
    for star in STARS {
        let calculus = segment.calculus(star);
        assert_eq!(calculus.codifferential(0).unwrap().shape(), (0, 3));
        assert_eq!(calculus.curl().unwrap().shape(), (0, 2));
        assert_eq!(dense(&calculus.weak_laplacian(0).unwrap())[1], [-1.0, 2.0, -1.0]);
        for p in [2, 3, usize::MAX] {
            assert_eq!(calculus.laplacian(p).unwrap().shape(), (0, 0));
        }
    }
    let empty = simplicial::<B>(&[[0; 1]; 0]);
    assert_eq!(empty.calculus(HodgeStar::Combinatorial).laplacian(0).unwrap().shape(), (0, 0));
}
