//! Hodge stars.

use fastrand::Rng;
use topoblas::calculus::HodgeStar;
use topoblas::{Backend, Complex, Shape};

use crate::meshes::{assert_close, embedded, mesh, u_shape, uneven};
use crate::support::{on_both_backends, simplicial};

on_both_backends!(
    circumcentric_weights_of_edges_are_cotangents,
    circumcentric_diamonds_fill_the_mesh,
    barycentric_duals_of_vertices_take_equal_shares,
    barycentric_duals_of_a_grid_are_its_half_steps,
    a_singular_star_is_named,
    cells_without_a_star_are_named,
);

fn circumcentric_weights_of_edges_are_cotangents<B: Backend>() {
    let rng = &mut Rng::with_seed(3);
    let flat = uneven::<B>(2, 4, rng);
    let (points, mut expected) = (flat.points().unwrap(), vec![0.0; flat.count(1)]);
    for face in 0..flat.count(2) {
        let corners = flat.vertices(2, face).unwrap();
        for k in 0..3 {
            let [apex, a, b] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
            let [u, v] =
                [a, b].map(|end| [0, 1].map(|axis| points[end][axis] - points[apex][axis]));
            let cotangent = (u[0] * v[0] + u[1] * v[1]) / (u[0] * v[1] - u[1] * v[0]).abs();
            expected[flat.find(1, &[a, b]).unwrap().unwrap()] += cotangent / 2.0;
        }
    }
    assert!(expected.iter().any(|&weight| weight < -0.01), "some angles are obtuse");
    assert_close(
        &embedded(&flat, 3, rng).calculus(HodgeStar::Circumcentric).hodge_star(1).unwrap(),
        &expected,
    );
}

/// Σ |c|·|⋆c| = (d choose p)·volume.
fn circumcentric_diamonds_fill_the_mesh<B: Backend>() {
    for d in 1..=4 {
        let (complex, mut choose) = (uneven::<B>(d, 2, &mut Rng::with_seed(4)), 1);
        for p in 0..=d {
            let (star, measures) = (
                complex.calculus(HodgeStar::Circumcentric).hodge_star(p).unwrap(),
                complex.measures(p).unwrap(),
            );
            let total =
                star.iter().zip(measures).map(|(weight, measure)| weight * measure * measure).sum();
            assert_close(&[total], &[(choose << d) as f64]);
            choose = choose * (d - p) / (p + 1);
        }
    }
}

fn barycentric_duals_of_vertices_take_equal_shares<B: Backend>() {
    for d in 1..=4 {
        let complex = uneven::<B>(d, 2, &mut Rng::with_seed(5));
        let shares = Vec::from_iter(
            complex.measures(d).unwrap().iter().map(|volume| volume / (d + 1) as f64),
        );
        let expected = complex.characteristic(d).unwrap().t().mxv(&shares).unwrap();
        assert_close(&complex.calculus(HodgeStar::Barycentric).hodge_star(0).unwrap(), &expected);
    }
    let total = u_shape::<B>().calculus(HodgeStar::Barycentric).hodge_star(0).unwrap().iter().sum();
    assert_close(&[total], &[7.0]);
}

fn barycentric_duals_of_a_grid_are_its_half_steps<B: Backend>() {
    for d in 1..=4 {
        let grid = Complex::cuboidal_grid_in(&vec![2; d], B::default()).unwrap();
        for p in 0..=d {
            // A cell's dual has 2^(d − p) equal parts, one in each cuboid round it.
            let around = grid.relation(topoblas::Relation::Incidence, p, d).unwrap();
            let expected = around.mxv(&vec![0.5f64.powi((d - p) as i32); grid.count(d)]).unwrap();
            assert_close(&grid.calculus(HodgeStar::Barycentric).hodge_star(p).unwrap(), &expected);
        }
    }
}

fn a_singular_star_is_named<B: Backend>() {
    // The two halves of a square share their circumcentre, here only up to rounding.
    let square = Complex::simplicial_grid_in(&[1, 1], B::default()).unwrap();
    let square = embedded(&square, 3, &mut Rng::with_seed(6));
    let (calculus, diagonal) =
        (square.calculus(HodgeStar::Circumcentric), square.find(1, &[0, 3]).unwrap().unwrap());
    assert_eq!(calculus.hodge_star(1).unwrap()[diagonal], 0.0);
    assert!(calculus.laplacian(0).is_ok() && calculus.weak_laplacian(1).is_ok());
    for result in [calculus.laplacian(1), calculus.weak_laplacian(2), calculus.codifferential(2)] {
        let message = result.unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("edge {diagonal}: its dual cell has no measure")),
            "{message}"
        );
    }
    let with_stray = mesh::<B, 1>(&[[0.0], [1.0], [5.0]], Shape::Simplex(1), &[0, 1]);
    assert!(
        with_stray
            .calculus(HodgeStar::Barycentric)
            .divergence()
            .unwrap_err()
            .to_string()
            .starts_with("vertex 2:")
    );
}

fn cells_without_a_star_are_named<B: Backend>() {
    let message = |complex: &Complex<B>, star, p| {
        complex.calculus(star).hodge_star(p).unwrap_err().to_string()
    };
    assert!(
        message(&u_shape(), HodgeStar::Circumcentric, 0).starts_with("face 0: it is not a simplex")
    );
    let flat = mesh(&[[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]], Shape::Simplex(2), &[0, 1, 2]);
    assert!(message(&flat, HodgeStar::Circumcentric, 1).starts_with("face 0: it is flat"));
    assert!(message(&flat, HodgeStar::Barycentric, 2).starts_with("face 0: its measure is 0"));
    assert!(message(&simplicial(&[[0, 1]]), HodgeStar::Barycentric, 0).contains("needs points"));
}
