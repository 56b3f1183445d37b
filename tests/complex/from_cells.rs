//! Building from cells of known shape, and the checks on the result.

use std::collections::{BTreeMap, BTreeSet};

use topoblas::{Backend, Cells, Complex, Points, Shape, Sparse};

use crate::support::{dense, on_both_backends, random_simplices, simplicial};
use crate::{sets, volumes};

on_both_backends!(
    simplices_match_the_slow_closure,
    tetrahedra_match_the_slow_closure,
    large_shuffled_meshes_match_the_slow_closure,
    solids_of_every_shape_share_faces_and_are_positive,
    cuboids_agree_however_they_are_turned,
    polyhedra_turn_their_minority_of_faces,
    repeats_and_degenerate_cells_are_counted,
    faces_with_the_same_vertices_differ_by_their_cycle,
    a_face_that_repeats_vertices_is_found_from_any_corner,
    a_keyhole_cancels_its_bridge,
    operators_past_the_ends_have_the_documented_shapes,
    a_huge_polygon_and_a_long_path_are_ordinary,
    validity_is_the_whole_product,
    validity_does_not_wrap,
    components_match_a_flood_fill,
    facets_are_located,
);

fn parity(corners: &[usize]) -> i8 {
    let inversions = (0..corners.len())
        .map(|i| corners[..i].iter().filter(|&&v| v > corners[i]).count())
        .sum::<usize>();
    if inversions % 2 == 0 { 1 } else { -1 }
}

fn sorted(corners: &[usize]) -> Vec<usize> {
    BTreeSet::from_iter(corners.iter().copied()).into_iter().collect()
}

/// Checks every cell, number and sign against the conventions, applied with ordered maps.
fn compare_with_slow_closure<B: Backend>(simplices: &[Vec<usize>]) {
    let complex = simplicial::<B>(simplices);
    let mut above: Vec<Vec<usize>> = Vec::new();
    for p in (0..=complex.dimension()).rev() {
        let without = |cell: &Vec<usize>, i: usize| [&cell[..i], &cell[i + 1..]].concat();
        let derived: BTreeSet<Vec<usize>> =
            above.iter().flat_map(|cell| (0..=p + 1).map(|i| sorted(&without(cell, i)))).collect();
        let given = simplices.iter().filter(|cell| cell.len() == p + 1).cloned();
        let all: Vec<Vec<usize>> = if p == 0 {
            (0..complex.count(0)).map(|v| vec![v]).collect()
        } else {
            given.chain(derived).collect()
        };
        let (mut cells, mut number) = (Vec::new(), BTreeMap::new());
        for cell in all {
            number.entry(sorted(&cell)).or_insert_with(|| {
                cells.push(cell.clone());
                cells.len() - 1
            });
        }
        let mut entries = Vec::new();
        for (j, cell) in above.iter().enumerate() {
            for i in 0..=p + 1 {
                let facet = without(cell, i);
                let k = number[&sorted(&facet)];
                entries.push((
                    k,
                    j,
                    parity(&facet) * parity(&cells[k]) * if i % 2 == 0 { 1 } else { -1 },
                ));
            }
        }
        assert_eq!(
            complex.boundary(p + 1),
            Sparse::<i8, B>::from_entries((cells.len(), above.len()), entries).unwrap()
        );
        above = cells;
    }
    assert!(complex.is_valid().unwrap());
}

fn simplices_match_the_slow_closure<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..120 {
        let count = rng.usize(1..14);
        compare_with_slow_closure::<B>(&random_simplices(&mut rng, 8, round % 6, count));
    }
}

/// Tetrahedra alone have a kernel of their own, which hands repeats and crowded vertices back.
fn tetrahedra_match_the_slow_closure<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(7);
    for count in 1..60 {
        let mut cells = random_simplices(&mut rng, 9, 3, count);
        cells.retain(|cell| cell.len() == 4);
        compare_with_slow_closure::<B>(&cells);
    }
    for neighbours in 62..68 {
        compare_with_slow_closure::<B>(&Vec::from_iter(
            (3..=neighbours).map(|v| vec![v, 0, v - 1, v - 2]),
        ));
    }
}

/// Large enough for several partitions and threads.
fn large_shuffled_meshes_match_the_slow_closure<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    let grid = Complex::<B>::simplicial_grid_in(&[15, 14, 14], B::default()).unwrap();
    let mut names: Vec<usize> = (0..grid.count(0)).collect();
    rng.shuffle(&mut names);
    let matrix = grid.characteristic(3).unwrap();
    let mut cells: Vec<Vec<usize>> = (0..grid.count(3))
        .map(|c| matrix.row(c).unwrap().map(|entry| names[entry.0]).collect())
        .collect();
    rng.shuffle(&mut cells);
    compare_with_slow_closure::<B>(&cells);
    cells.extend([cells[7].clone(), cells[9][..3].to_vec(), cells[11][1..3].to_vec()]);
    rng.shuffle(&mut cells);
    compare_with_slow_closure::<B>(&cells);
}

fn cube_corners() -> Vec<[f64; 3]> {
    (0..8).map(|corner| [0, 1, 2].map(|axis| f64::from(corner >> axis & 1))).collect()
}

fn solids_of_every_shape_share_faces_and_are_positive<B: Backend>() {
    let extra = [[0.5, 0.5, 2.0], [2.0, 0.0, 0.0], [2.0, 0.0, 1.0], [0.5, -1.0, 2.0]];
    let points = Points::from_rows(&[&cube_corners()[..], &extra].concat()).unwrap();
    let mut cells = Cells::uniform(Shape::Cuboid(3), &[0, 1, 2, 3, 4, 5, 6, 7]).unwrap();
    cells.push(Shape::Pyramid, &[4, 5, 7, 6, 8]).unwrap();
    cells.push(Shape::Prism, &[1, 9, 3, 5, 10, 7]).unwrap();
    cells.push(Shape::Simplex(3), &[4, 5, 8, 11]).unwrap();
    cells.push(Shape::Simplex(1), &[11, 0]).unwrap();
    let complex = Complex::from_cells_in(points, &cells, B::default()).unwrap();
    assert_eq!(complex.counts(), [12, 25, 17, 4]);
    assert!(complex.is_valid().unwrap());
    assert_eq!(volumes(&complex), [1.0, 0.333333333, 0.5, 0.25]);
    assert_eq!(complex.boundary(1).t().row(0).unwrap().collect::<Vec<_>>(), [(0, 1), (11, -1)]);
    assert!(sets(&complex, 2).is_sorted() && sets(&complex, 1)[1..].is_sorted());
    assert_eq!(complex.facets().unwrap().boundary.len(), 14);
}

fn cuboids_agree_however_they_are_turned<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(3);
    for d in 1..=5 {
        let grid = Complex::<B>::cuboidal_grid_in(&[2, 2, 1, 1, 1][..d], B::default()).unwrap();
        let (mut cells, mut expected) = (Cells::new(), Vec::new());
        // Ascending vertices are binary order with the axes reversed.
        for corners in sets(&grid, d) {
            let (mut axes, flips): (Vec<usize>, usize) = ((0..d).collect(), rng.usize(0..1 << d));
            rng.shuffle(&mut axes);
            let place = |corner: usize| {
                (0..d).map(|k| ((corner ^ flips) >> k & 1) << (d - 1 - axes[k])).sum::<usize>()
            };
            cells
                .push(
                    Shape::Cuboid(d),
                    &(0..1 << d).map(|corner| corners[place(corner)]).collect::<Vec<_>>(),
                )
                .unwrap();
            expected.push(
                f64::from(parity(&axes)) * if flips.count_ones() % 2 == 0 { 1.0 } else { -1.0 },
            );
        }
        let turned = Complex::from_cells_in(grid.points().unwrap(), &cells, B::default()).unwrap();
        assert!(turned.is_valid().unwrap());
        assert_eq!(volumes(&turned), expected);
        (1..d).for_each(|p| assert_eq!(turned.boundary(p), grid.boundary(p)));
    }
}

fn polyhedra_turn_their_minority_of_faces<B: Backend>() {
    let faces =
        [[1, 3, 2, 0], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let build = |faces: &[[usize; 4]]| {
        let mut cells = Cells::new();
        cells.push_polyhedron(faces).unwrap();
        Complex::from_cells_in(Points::from_rows(&cube_corners()).unwrap(), &cells, B::default())
            .unwrap()
    };
    assert_eq!(volumes(&build(&faces)), [1.0]);
    assert_eq!(Vec::from_iter(build(&faces[1..]).invalid_cells().unwrap().iter()), [(3, 0)]);
}

fn repeats_and_degenerate_cells_are_counted<B: Backend>() {
    let mut cells = Cells::new();
    for corners in [&[0, 1, 2, 3][..], &[2, 1, 0, 3], &[4, 4, 5], &[1, 1, 4, 5, 1], &[5, 1, 4]] {
        cells.push(Shape::Polygon, corners).unwrap();
    }
    cells.push(Shape::Cuboid(3), &[6, 7, 8, 8, 9, 10, 11, 11]).unwrap();
    cells.push(Shape::Simplex(3), &[0, 1, 2, 2]).unwrap();
    cells.push(Shape::Simplex(0), &[12]).unwrap();
    let (complex, placement) = Complex::from_cells_placed_in(13, &cells, B::default()).unwrap();
    assert_eq!(complex.counts(), [13, 16, 7, 1]);
    assert!(complex.is_valid().unwrap());
    assert_eq!((placement.repeated(), placement.degenerate()), (2, 2));
    let places: Vec<_> = (0..9).map(|i| placement.get(i)).collect();
    assert_eq!(
        places,
        [
            Some((2, 0)),
            Some((2, 0)),
            None,
            Some((2, 1)),
            Some((2, 1)),
            Some((3, 0)),
            None,
            Some((0, 12)),
            None
        ]
    );
}

fn faces_with_the_same_vertices_differ_by_their_cycle<B: Backend>() {
    let mut cells = Cells::new();
    [[0, 1, 2, 3], [0, 2, 1, 3], [3, 1, 2, 0]]
        .iter()
        .for_each(|face| cells.push(Shape::Polygon, face).unwrap());
    let complex = Complex::from_cells_in(4, &cells, B::default()).unwrap();
    assert_eq!(complex.counts(), [4, 6, 2]);
    assert_eq!(complex.find(2, &[3, 0, 2, 1]).unwrap(), Some(0));
    assert_eq!(complex.find(1, &[3, 1]).unwrap(), Some(4));
    assert_eq!(complex.find(2, &[0, 1, 2]).unwrap(), None);
}

fn a_face_that_repeats_vertices_is_found_from_any_corner<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..50 {
        let mut corners: Vec<usize> =
            [0, 1, 0, 2].into_iter().chain((0..8).map(|_| rng.usize(..4))).collect();
        let mut cells = Cells::new();
        for _ in 0..8 {
            cells.push(Shape::Polygon, &corners).unwrap();
            corners.rotate_left(rng.usize(..12));
            corners.reverse();
        }
        assert_eq!(Complex::from_cells_in(4, &cells, B::default()).unwrap().count(2), 1);
    }
}

fn a_keyhole_cancels_its_bridge<B: Backend>() {
    let mut cells = Cells::new();
    cells.push(Shape::Polygon, &[0, 1, 2, 0, 3, 5, 4, 3]).unwrap();
    let complex = Complex::from_cells_in(6, &cells, B::default()).unwrap();
    assert_eq!((complex.counts(), complex.boundary(2).nnz()), (vec![6, 7, 1], 6));
    assert!(complex.is_valid().unwrap());
}

fn operators_past_the_ends_have_the_documented_shapes<B: Backend>() {
    let triangle = simplicial::<B>(&[[0, 1, 2]]);
    let shapes: Vec<_> = [0, 1, 2, 3, 4, usize::MAX].map(|p| triangle.boundary(p).shape()).into();
    assert_eq!(shapes, [(0, 3), (3, 3), (3, 1), (1, 0), (0, 0), (0, 0)]);
    assert_eq!(triangle.coboundary(2).shape(), (0, 1));
    assert_eq!(dense(&triangle.unsigned_coboundary(1).unwrap()), [[1, 1, 1]]);
    assert_eq!(triangle.characteristic(3).unwrap().shape(), (0, 3));

    let empty = Complex::from_cells_in(0, &Cells::new(), B::default()).unwrap();
    assert_eq!((empty.counts(), empty.euler(), empty.components().unwrap().count), (vec![0], 0, 0));
    assert!(empty.is_valid().unwrap());
}

fn a_huge_polygon_and_a_long_path_are_ordinary<B: Backend>() {
    let mut corners: Vec<usize> = (0..100_000).collect();
    fastrand::Rng::with_seed(4).shuffle(&mut corners);
    let mut cells = Cells::new();
    cells.push(Shape::Polygon, &corners).unwrap();
    let complex = Complex::from_cells_in(corners.len(), &cells, B::default()).unwrap();
    assert_eq!(complex.counts(), [100_000, 100_000, 1]);
    assert!(complex.is_valid().unwrap());
    assert_eq!(complex.components().unwrap().count, 1);
}

fn of_matrices<B: Backend>(vertices: usize, matrices: &[&[&[i8]]]) -> Complex<B> {
    let sparse = |rows: &&[&[i8]]| {
        let entries = rows
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &x)| (i, j, x)));
        Sparse::from_entries((rows.len(), rows[0].len()), entries).unwrap()
    };
    Complex::from_coboundaries_in(vertices, matrices.iter().map(sparse).collect(), B::default())
        .unwrap()
}

/// The two faults cancel in ∂∂·1, the test of the LAR paper.
fn validity_is_the_whole_product<B: Backend>() {
    let complex = of_matrices::<B>(
        3,
        &[&[&[-1, 1, 0], &[0, -1, 1], &[1, 0, -1]], &[&[1, 1, 0], &[1, 1, 1], &[0, 0, 1]]],
    );
    assert_eq!(Vec::from_iter(complex.invalid_cells().unwrap().iter()), [(2, 0), (2, 2)]);
}

/// 256 is zero in eight bits.
fn validity_does_not_wrap<B: Backend>() {
    assert!(!of_matrices::<B>(2, &[&[&[-1, 1][..]; 256], &[&[1; 256]]]).is_valid().unwrap());
}

fn components_match_a_flood_fill<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(5);
    for count in 1..50 {
        let edges = random_simplices(&mut rng, 40, 1, count);
        let complex = simplicial::<B>(&edges);
        let mut least: Vec<usize> = (0..complex.count(0)).collect();
        for edge in edges.iter().cycle().take(40 * count) {
            let low = edge.iter().map(|&v| least[v]).min().unwrap();
            edge.iter().for_each(|&v| least[v] = low);
        }
        let roots = sorted(&least);
        let found = complex.components().unwrap();
        assert_eq!(found.count, roots.len());
        assert_eq!(
            found.labels,
            least.iter().map(|root| roots.binary_search(root).unwrap()).collect::<Vec<_>>()
        );
    }
}

fn facets_are_located<B: Backend>() {
    let book = simplicial::<B>(&[[0, 1, 2], [0, 1, 3], [0, 1, 4]]);
    let facets = book.facets().unwrap();
    assert_eq!((facets.nonmanifold, facets.boundary), (vec![0], vec![1, 2, 3, 4, 5, 6]));
}

#[test]
fn bad_cells_are_named() {
    let message = |vertices: usize, corners: &[usize]| {
        Complex::from_cells(vertices, &Cells::uniform(Shape::Simplex(1), corners).unwrap())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message(3, &[0, 1, 2, 3]),
        "cell 1: it uses vertex 3, but there are only 3 vertices, numbered from 0"
    );
    assert!(
        Cells::uniform(Shape::Prism, &[0; 7]).unwrap_err().to_string().contains("has 6 corners")
    );
    assert!(
        Cells::uniform(Shape::Simplex(0), &[1 << 32]).unwrap_err().to_string().contains("limit")
    );
    assert!(
        Cells::new()
            .push(Shape::Simplex(40), &Vec::from_iter(0..41))
            .unwrap_err()
            .to_string()
            .contains("dimension 40")
    );
}

#[test]
fn transposed_points_are_refused_with_both_shapes() {
    let columns =
        Points::from_rows(&[[0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]])
            .unwrap();
    let cells = Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3]).unwrap();
    let message = Complex::from_cells(&columns, &cells).unwrap_err().to_string();
    assert!(message.contains("3 × 4") && message.contains("4 × 3"), "{message}");
    let message =
        Complex::from_cells(4, &cells).unwrap().with_points(columns).unwrap_err().to_string();
    assert!(message.contains("3 × 4") && message.contains("4 × n"), "{message}");
}

#[test]
fn results_do_not_depend_on_threads_or_backend() {
    let build = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Complex::cuboidal_grid(&[24, 24, 24]).unwrap())
    };
    let alone = build(1);
    assert_eq!(alone, build(5));
    assert_eq!(alone, Complex::cuboidal_grid_in(&[24, 24, 24], topoblas::Native).unwrap());
    assert_eq!(
        alone.to_backend(topoblas::Native).unwrap().to_backend(topoblas::GraphBlas).unwrap(),
        alone
    );
}
