//! Unions, products, extrusions, grids and affine maps.

use topoblas::complex::Extrusion;
use topoblas::{Backend, Cells, Complex, Points, Shape};

use crate::support::{on_both_backends, random_simplices, simplicial};
use crate::volumes;

on_both_backends!(
    unions_and_products_count_right,
    grids_fill_their_box_positively,
    extrusion_leaves_gaps_and_keeps_signs,
    affine_maps_move_points
);

fn unions_and_products_count_right<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..15 {
        let parts = [3, 2].map(|d| simplicial::<B>(&random_simplices(&mut rng, 5, d, 3)));
        let [a, b] = &parts;
        let product = a.product(b).unwrap();
        assert!(product.is_valid().unwrap());
        (0..7).for_each(|n| {
            assert_eq!(
                product.count(n),
                (0..=n).map(|p| a.count(p) * b.count(n - p)).sum::<usize>()
            )
        });
        assert_eq!(
            product.components().unwrap().count,
            a.components().unwrap().count * b.components().unwrap().count
        );

        let (union, maps) = Complex::disjoint_union(&parts).unwrap();
        assert_eq!(union.euler(), a.euler() + b.euler());
        for (part, map) in parts.iter().zip(&maps) {
            let p = part.dimension();
            let chain =
                part.chain(p, (0..part.count(p)).map(|cell| (cell, rng.i64(1..9)))).unwrap();
            assert_eq!(
                union.boundary_of(&map.apply(&chain).unwrap()).unwrap(),
                map.apply(&part.boundary_of(&chain).unwrap()).unwrap()
            );
        }
    }
}

fn grids_fill_their_box_positively<B: Backend>() {
    for (d, simplices) in [(1, 1), (2, 2), (3, 6), (4, 24)] {
        let shape = &[2, 1, 2, 1][..d];
        let boxes: usize = shape.iter().product();
        let (cubes, kuhn) = (
            Complex::cuboidal_grid_in(shape, B::default()).unwrap(),
            Complex::simplicial_grid_in(shape, B::default()).unwrap(),
        );
        assert_eq!(volumes(&cubes), vec![1.0; boxes]);
        assert_eq!(volumes(&kuhn), vec![(1e9 / simplices as f64).round() / 1e9; boxes * simplices]);
        assert_eq!((cubes.euler(), kuhn.euler()), (1, 1));
        let line = |&n: &usize| Complex::cuboidal_grid_in(&[n], B::default()).unwrap();
        let product = shape.iter().map(line).reduce(|a, b| a.product(&b).unwrap()).unwrap();
        assert_eq!(
            (product.counts(), product.points(), volumes(&product)),
            (cubes.counts(), cubes.points(), volumes(&cubes))
        );
    }
    assert!(Complex::<B>::cuboidal_grid_in(&[2, 0], B::default()).is_err());
    assert!(
        Complex::<B>::simplicial_grid_in(&[usize::MAX, 9], B::default())
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}

fn extrusion_leaves_gaps_and_keeps_signs<B: Backend>() {
    let points = Points::from_rows(&[[0.0, 0.0], [2.0, 0.0], [0.0, 3.0], [2.0, 3.0]]).unwrap();
    let base = Complex::from_cells_in(
        points,
        &Cells::uniform(Shape::Simplex(2), &[1, 2, 0, 1, 2, 3]).unwrap(),
        B::default(),
    )
    .unwrap();
    let pattern = [-1.0, 1.0, 2.0, -0.5, -0.5, 3.0];
    let prisms = base.extrude(&pattern, Extrusion::Prisms).unwrap();
    assert_eq!(volumes(&prisms), [3.0, 6.0, 9.0, -3.0, -6.0, -9.0]);
    assert_eq!(
        prisms.points().unwrap().iter().take(5).map(|x| x[2]).collect::<Vec<_>>(),
        [1.0, 2.0, 4.0, 5.0, 8.0]
    );
    let simplices = base.extrude(&pattern, Extrusion::Simplices).unwrap();
    assert_eq!(
        volumes(&simplices),
        [1.0, 2.0, 3.0, -1.0, -2.0, -3.0].map(|volume| [volume; 3]).concat()
    );
    assert_eq!((simplices.euler(), simplices.components().unwrap().count), (2, 2));
    assert_eq!(simplices.manifoldness().unwrap().manifold, Some(true));
    assert_eq!(
        simplicial::<B>(&[&[0, 1][..], &[2]])
            .extrude(&[1.0], Extrusion::Simplices)
            .unwrap()
            .counts(),
        [6, 6, 2]
    );
    assert!(
        prisms
            .extrude(&[1.0], Extrusion::Simplices)
            .unwrap_err()
            .to_string()
            .contains("not a simplex")
    );
    assert!(
        base.extrude(&[1.0, 0.0], Extrusion::Prisms).unwrap_err().to_string().contains("length 1")
    );
}

fn affine_maps_move_points<B: Backend>() {
    let square = Complex::<B>::cuboidal_grid_in(&[1, 1], B::default()).unwrap();
    assert_eq!(volumes(&square.affine(&[0.0, 2.0, 3.0, 0.0], &[5.0, 5.0]).unwrap()), [-6.0]);
    let lifted = square.affine(&[1.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[0.0, 0.0, 7.0]).unwrap();
    assert_eq!(lifted.points().unwrap()[3], [1.0, 1.0, 9.0]);
    assert!(square.affine(&[1.0; 3], &[0.0; 2]).unwrap_err().to_string().contains("2 × 2"));
    assert_eq!(
        Complex::disjoint_union(&[square, lifted]).unwrap().0.points().unwrap()[3],
        [1.0, 1.0, 0.0]
    );
}
