//! Orientation and manifoldness.

use topoblas::complex::Orientation;
use topoblas::{Backend, CellSet, Cells, Complex, Relation, Shape};

use crate::support::{on_both_backends, simplicial};
use crate::{sets, volumes};

on_both_backends!(
    solids_become_positive_and_their_boundary_outward,
    a_moebius_strip_shows_its_ring_and_has_an_oriented_edge,
    defects_are_located,
    a_cone_on_a_torus_is_no_manifold,
    manifoldness_matches_the_homology_of_links,
);

const MOEBIUS: [[usize; 3]; 5] = [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 0], [4, 0, 1]];

fn coherent<B: Backend>(complex: &Complex<B>) -> Complex<B> {
    let Orientation::Coherent(oriented, map) = complex.orient().unwrap() else {
        panic!("not orientable")
    };
    let d = complex.dimension();
    assert_eq!(oriented.boundary(d).mxm(&map.matrix(d).unwrap()).unwrap(), complex.boundary(d));
    oriented
}

/// The same simplices, each turned at random.
fn scrambled<B: Backend>(
    complex: &Complex<B>,
    keep: impl Fn(usize) -> bool,
    rng: &mut fastrand::Rng,
) -> Complex<B> {
    let (d, mut cells) = (complex.dimension(), Cells::new());
    for (_, mut corners) in sets(complex, d).into_iter().enumerate().filter(|cell| keep(cell.0)) {
        rng.shuffle(&mut corners);
        cells.push(Shape::Simplex(d), &corners).unwrap();
    }
    Complex::from_cells_in(complex.points().unwrap(), &cells, B::default()).unwrap()
}

/// The volume that a hypersurface encloses, as that of one cell which it bounds.
fn enclosed<B: Backend>(surface: &Complex<B>) -> f64 {
    let d = surface.dimension();
    let cell = topoblas::Sparse::from_entries(
        (1, surface.count(d)),
        (0..surface.count(d)).map(|facet| (0, facet, 1)),
    )
    .unwrap();
    let matrices = (0..d).map(|p| surface.coboundary(p)).chain([cell]).collect();
    let solid =
        Complex::from_coboundaries_in(surface.points().unwrap(), matrices, B::default()).unwrap();
    assert!(solid.is_valid().unwrap());
    volumes(&solid)[0]
}

fn solids_become_positive_and_their_boundary_outward<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (d, hollow, volume) in [(2, 4, 8.0), (3, 13, 26.0)] {
        let grid = Complex::<B>::simplicial_grid_in(&[3, 3, 3][..d], B::default()).unwrap();
        let solid = scrambled(&grid, |cell| cell / (d * (d - 1)) != hollow, &mut rng);
        assert!(volumes(&coherent(&solid)).iter().all(|&volume| volume > 0.0));
        let boundary = solid.boundary_complex().unwrap();
        assert!(boundary.coherent);
        assert_eq!(
            (enclosed(&boundary.complex), boundary.complex.components().unwrap().count),
            (volume, 2)
        );
        let map = |p| boundary.map.matrix::<B>(p).unwrap().t();
        assert_eq!(
            solid.boundary(d - 1).mxm(&map(d - 1)).unwrap(),
            map(d - 2).mxm(&boundary.complex.boundary(d - 1)).unwrap()
        );

        for _ in 0..4 {
            let shell = scrambled(&grid.boundary_complex().unwrap().complex, |_| true, &mut rng);
            assert_eq!(enclosed(&coherent(&shell)), volume + 1.0);
        }
    }
}

fn a_moebius_strip_shows_its_ring_and_has_an_oriented_edge<B: Backend>() {
    let strip = simplicial::<B>(&[&[[0, 2, 5]][..], &MOEBIUS].concat());
    assert_eq!(
        (strip.is_orientable().unwrap(), strip.manifoldness().unwrap().manifold),
        (Some(false), Some(true))
    );
    let Orientation::OneSided(ring) = strip.orient().unwrap() else { panic!("oriented") };
    assert_eq!(CellSet::new(2, ring.clone()), CellSet::new(2, 1..6));
    (0..5).for_each(|i| {
        assert!(
            strip
                .related(Relation::Adjacency(1), 2, ring[i], 2)
                .unwrap()
                .contains(&ring[(i + 1) % 5])
        )
    });
    let edge = strip.boundary_complex().unwrap();
    assert!(edge.coherent && edge.complex.counts() == [6, 6]);
    // The boundary of a solid Klein bottle is a Klein bottle.
    assert!(!strip.product(&simplicial(&[[0, 1]])).unwrap().boundary_complex().unwrap().coherent);
}

fn defects_are_located<B: Backend>() {
    let defects = |simplices: &[&[usize]]| {
        let complex = simplicial::<B>(simplices);
        let found = complex.manifoldness().unwrap();
        assert_eq!(found.manifold, Some(found.defects.is_empty()));
        found.defects.iter().map(|(p, cell)| complex.vertices(p, cell).unwrap()).collect::<Vec<_>>()
    };
    assert!(defects(&[&[0], &[1]]).is_empty() && defects(&[&[0, 1], &[1, 2]]).is_empty());
    assert_eq!(defects(&[&[0, 1], &[1, 2], &[1, 3]]), [[1]]);
    assert_eq!(defects(&[&[0, 1, 2], &[2, 3, 4]]), [[2]]);
    assert_eq!(defects(&[&[0, 1, 2], &[3]]), [[3]]);
    assert_eq!(defects(&[&[0, 1, 2], &[0, 1, 3], &[0, 1, 4]]), [[0, 1]]);
    assert_eq!(defects(&[&[0, 1, 2, 3], &[3, 4, 5, 6]]), [[3]]);
    assert_eq!(defects(&[&[0, 1, 2, 3], &[2, 3, 4, 5]]), [[2, 3]]);
    let book = simplicial::<B>(&[[0, 1, 2], [0, 1, 3], [0, 1, 4]]);
    assert!(matches!(book.orient().unwrap(), Orientation::Branching(facets) if facets == [0]));
    assert_eq!(book.is_orientable().unwrap(), None);
    assert_eq!(simplicial::<B>(&[[0, 1, 2, 3, 4]]).manifoldness().unwrap().manifold, None);
}

fn a_cone_on_a_torus_is_no_manifold<B: Backend>() {
    let torus =
        (0..7).flat_map(|i| [[i, (i + 1) % 7, (i + 3) % 7, 7], [i, (i + 2) % 7, (i + 3) % 7, 7]]);
    assert_eq!(
        simplicial::<B>(&torus.collect::<Vec<_>>()).manifoldness().unwrap().defects,
        CellSet::new(0, [7])
    );
    let cone = MOEBIUS.map(|[a, b, c]| [a, b, c, 5]);
    assert_eq!(simplicial::<B>(&cone).manifoldness().unwrap().defects, CellSet::new(0, [5]));
}

/// The slow twin: every cell's link has the homology of a point, or of a sphere of the right dimension.
fn manifoldness_matches_the_homology_of_links<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut seen = [0, 0];
    for round in 0..24 {
        let d = 2 + round % 2;
        let grid = Complex::<B>::simplicial_grid_in(
            if d == 2 { &[3, 3] } else { &[2, 2, 1] },
            B::default(),
        )
        .unwrap();
        let kept: Vec<usize> = (0..grid.count(d)).filter(|_| rng.u8(..10) > 0).collect();
        let complex = grid.subcomplex(&CellSet::new(d, kept)).unwrap().0;
        let sound = |(p, cell): (usize, usize)| {
            let link =
                complex.subcomplex(&complex.link(&CellSet::new(p, [cell])).unwrap()).unwrap().0;
            let mut reduced = link.homology().unwrap().betti().to_vec();
            reduced[0] -= 1;
            reduced[..d - p - 1].iter().all(|&betti| betti == 0) && reduced[d - p - 1] <= 1
        };
        let expected =
            (0..d).flat_map(|p| (0..complex.count(p)).map(move |cell| (p, cell))).all(sound);
        assert_eq!(complex.manifoldness().unwrap().manifold, Some(expected));
        assert_eq!(complex.is_manifold().unwrap(), Some(expected));
        seen[usize::from(expected)] += 1;
    }
    assert!(seen[0] > 2 && seen[1] > 2, "{seen:?}");
}
