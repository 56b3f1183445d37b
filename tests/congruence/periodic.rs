//! Signed classes in every dimension.

use topoblas::{Backend, Complex};

use crate::soups::{Mesh, assert_commutes};
use crate::support::{dense, on_both_backends, simplicial};

on_both_backends!(grids_glue_to_tori, signs_turn_cells_round, classes_that_disagree_are_errors);

/// The classes of a grid's cells under translation by `n` along each axis. Derived cells that are
/// translates of each other have the same orientation.
fn translates<B: Backend>(grid: &Complex<B>, n: usize) -> Vec<Vec<(usize, i8)>> {
    let class = |p, cell| {
        let (vertices, points) = (grid.vertices(p, cell).unwrap(), grid.points().unwrap());
        let (low, high) = (&points[vertices[0]], &points[vertices[vertices.len() - 1]]);
        (low.iter().zip(high).fold(0, |name, (a, b)| name * 2 * n + (a + b) as usize % (2 * n)), 1)
    };
    (0..=grid.dimension())
        .map(|p| (0..grid.count(p)).map(|cell| class(p, cell)).collect())
        .collect()
}

fn grids_glue_to_tori<B: Backend>() {
    for (dimension, n, counts) in
        [(2, 2, &[4, 8, 4][..]), (2, 1, &[1, 2, 1]), (3, 2, &[8, 24, 24, 8])]
    {
        let grid = Mesh::grid(dimension, n).complex::<B>();
        let torus = grid.glue(&translates(&grid, n)).unwrap();
        assert_eq!(torus.complex.counts(), counts);
        assert_commutes(&grid, &torus.map, &torus.complex);
        assert!(torus.complex.facets().unwrap().boundary.is_empty());
        assert_eq!(torus.merged[0], grid.count(0) - counts[0]);
        assert_eq!(torus.complex.points().unwrap()[0], vec![0.0; dimension]);
    }
}

fn signs_turn_cells_round<B: Backend>() {
    // Opposite points of a square's boundary: the projective plane. Its edges are 01, 02, 13, 23.
    let square = Mesh::grid(2, 1).complex::<B>();
    let classes = [
        vec![(0, 1), (1, 1), (1, 1), (0, 1)],
        vec![(0, 1), (1, -1), (1, 1), (0, -1)],
        vec![(0, -1)],
    ];
    let plane = square.glue(&classes).unwrap();
    assert_commutes(&square, &plane.map, &plane.complex);
    assert_eq!(dense(&plane.complex.coboundary(0)), [[-1, 1], [1, -1]]);
    assert_eq!(dense(&plane.complex.coboundary(1)), [[-2, -2]]);
}

fn classes_that_disagree_are_errors<B: Backend>() {
    let edges = simplicial::<B>(&[[0, 1], [2, 3]]);
    let message = |vertices: [usize; 4], sign| {
        let vertices = vertices.map(|class| (class, 1)).to_vec();
        edges.glue(&[vertices, vec![(0, 1), (0, sign)]]).unwrap_err().to_string()
    };
    assert_eq!(
        message([0, 1, 1, 0], 1),
        "edge 1: it is in one class with edge 0, but one of their signs is wrong"
    );
    assert!(message([0, 1, 1, 2], 1).ends_with("their facets are not in the same classes"));
    assert!(message([0, 1, 0, 1], 0).ends_with("must be 1 or -1, not 0"));
    let short = edges.glue(&[[(0, 1); 4]]).unwrap_err().to_string();
    assert_eq!(short, "0 classes were given for 2 cells of dimension 1");
}
