//! Lengths, areas and volumes.

use fastrand::Rng;
use topoblas::complex::Lists;
use topoblas::{Backend, Complex, Points, Shape};

use crate::meshes::{assert_close, embedded, mesh, u_shape, uneven};
use crate::support::{on_both_backends, simplicial};

on_both_backends!(
    grids_fill_their_box_in_any_space,
    cells_that_are_not_convex,
    a_face_with_a_hole_and_its_prism,
    a_twisted_hexahedron,
    a_needle_keeps_its_digits,
    what_has_no_measure,
);

fn grids_fill_their_box_in_any_space<B: Backend>() {
    let rng = &mut Rng::with_seed(1);
    for d in 1..=4 {
        let cuboids =
            embedded(&Complex::cuboidal_grid_in(&vec![2; d], B::default()).unwrap(), d + 2, rng);
        for p in 0..=d + 1 {
            assert_close(&cuboids.measures(p).unwrap(), &vec![1.0; cuboids.count(p)]);
        }
        let simplices = embedded(&uneven::<B>(d, 2, rng), d + 1, rng);
        assert_close(&[simplices.measures(d).unwrap().iter().sum()], &[f64::from(1 << d)]);
    }
}

fn cells_that_are_not_convex<B: Backend>() {
    let u = u_shape::<B>();
    assert_close(&u.measures(2).unwrap(), &[7.0]);
    let segment = mesh(&[[0.0], [2.0]], Shape::Simplex(1), &[0, 1]);
    let solid = embedded(&u.product(&segment).unwrap(), 5, &mut Rng::with_seed(2));
    assert_close(&solid.measures(3).unwrap(), &[14.0]);
    assert_close(&[solid.measures(2).unwrap().iter().sum()], &[2.0 * 7.0 + 2.0 * 16.0]);
}

fn a_face_with_a_hole_and_its_prism<B: Backend>() {
    let (outer, edges) =
        ([[0, 0], [5, 0], [5, 5], [0, 5]], (0..8).map(|v| [v, v / 4 * 4 + (v + 1) % 4]));
    let lists = Lists::new().with(1, edges).unwrap().with(2, [Vec::from_iter(0..8)]).unwrap();
    // The hole, numbered either way round.
    for hole in [[[1, 1], [3, 1], [3, 2], [1, 2]], [[1, 1], [1, 2], [3, 2], [3, 1]]] {
        let coordinates = Vec::from_iter(
            [outer, hole].as_flattened().as_flattened().iter().map(|&x| f64::from(x)),
        );
        let face =
            Complex::from_lists_in(Points::new(2, coordinates).unwrap(), &lists, B::default())
                .unwrap();
        assert_close(&face.measures(2).unwrap(), &[23.0]);
        let prism = face.product(&mesh(&[[0.0], [3.0]], Shape::Simplex(1), &[0, 1])).unwrap();
        assert_close(&prism.measures(3).unwrap(), &[69.0]);
    }
}

fn a_twisted_hexahedron<B: Backend>() {
    // Under the bilinear roof z = 1 + x·y.
    let corners = Vec::from_iter(
        (0..8).map(|k| [k & 1, k >> 1 & 1, (k >> 2) * (1 + i32::from(k == 7))].map(f64::from)),
    );
    let cell = mesh::<B, 3>(&corners, Shape::Cuboid(3), &Vec::from_iter(0..8));
    assert_close(&cell.measures(3).unwrap(), &[1.25]);
}

fn a_needle_keeps_its_digits<B: Backend>() {
    let needle =
        mesh::<B, 2>(&[[0.0, 0.0], [1.0, 0.0], [2.0, 1e-12]], Shape::Simplex(2), &[0, 1, 2]);
    assert_close(&[needle.measures(2).unwrap()[0] * 1e12], &[0.5]);
}

fn what_has_no_measure<B: Backend>() {
    let error = simplicial::<B>(&[[0, 1]]).measures(1).unwrap_err();
    assert_eq!(error.to_string(), "a measure needs points, and this complex has none");
    let flattened = Complex::cuboidal_grid_in(&[1, 1, 1], B::default())
        .unwrap()
        .affine(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0], &[0.0; 2]);
    assert_eq!(flattened.unwrap().measures(3).unwrap(), [0.0]);
}
