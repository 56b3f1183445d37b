//! From LAR lists, full and reduced.

use topoblas::complex::Extrusion;
use topoblas::{Backend, Cells, Complex, Error, Lists, Points, Shape};

use crate::support::{on_both_backends, random_simplices, simplicial};
use crate::{lists_of, sets, volumes};

on_both_backends!(
    simplicial_lists_give_back_the_complex,
    grids_up_to_four_dimensions_need_only_points_or_lists,
    a_closed_four_dimensional_grid_needs_no_points,
    the_exterior_may_meet_a_corner_in_two_edges,
    a_notch_that_another_face_fills_is_no_edge_of_the_u,
    a_notch_that_another_solid_fills_needs_points,
    a_hole_runs_against_its_face,
    random_polyominoes_and_their_prisms_come_back,
    convex_cells_with_hanging_vertices,
    a_vertex_of_high_degree_is_ordinary,
    lists_that_fall_short_name_the_cell,
);

fn from_lists<B: Backend>(
    like: &Complex<B>,
    lists: &Lists,
    points: bool,
) -> Result<Complex<B>, Error> {
    match like.points().filter(|_| points) {
        Some(points) => Complex::from_lists_in(points, lists, B::default()),
        None => Complex::from_lists_in(like.count(0), lists, B::default()),
    }
}

/// The same cells and facets, as vertex sets in any order; and valid.
fn assert_same_cells<B: Backend>(found: &Complex<B>, expected: &Complex<B>) {
    assert_eq!(found.counts(), expected.counts());
    assert!(found.is_valid().unwrap());
    for p in 1..=found.dimension() {
        let pairs = |complex: &Complex<B>| {
            let (cells, facets) = (sets(complex, p), sets(complex, p - 1));
            let mut pairs: Vec<_> = complex
                .boundary(p)
                .iter()
                .map(|(i, j, _)| (facets[i].clone(), cells[j].clone()))
                .collect();
            pairs.sort();
            pairs
        };
        assert_eq!(pairs(found), pairs(expected));
    }
}

fn polygons<B: Backend>(points: &[[f64; 2]], faces: &[&[usize]]) -> Complex<B> {
    let mut cells = Cells::new();
    faces.iter().for_each(|face| cells.push(Shape::Polygon, face).unwrap());
    Complex::from_cells_in(Points::from_rows(points).unwrap(), &cells, B::default()).unwrap()
}

fn simplicial_lists_give_back_the_complex<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let mut simplices = random_simplices(&mut rng, 8, 1 + round % 4, 7);
        simplices.iter_mut().for_each(|simplex| simplex.sort());
        let expected = simplicial::<B>(&simplices);
        let mut lists = Lists::new();
        for p in 1..=expected.dimension() {
            let mut cells = sets(&expected, p);
            cells.push(cells[0].clone());
            cells.iter_mut().for_each(|cell| rng.shuffle(cell));
            lists = lists.with(p, cells).unwrap();
        }
        assert_eq!(from_lists(&expected, &lists, false).unwrap(), expected);

        let d = expected.dimension();
        let pure = simplicial::<B>(&sets(&expected, d));
        assert_eq!(from_lists(&pure, &lists_of(&pure, 1.max(d)..=d), false).unwrap(), pure);
    }
}

fn grids_up_to_four_dimensions_need_only_points_or_lists<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    for d in 2..=4 {
        // Skewed into one more dimension, and far from the origin.
        let skew: Vec<f64> =
            (0..(d + 1) * d).map(|k| f64::from(k % (d + 1) == 0) + 0.3 * rng.f64()).collect();
        let grid = Complex::<B>::cuboidal_grid_in(&[2, 2, 2, 1][..d], B::default())
            .unwrap()
            .affine(&skew, &vec![1e4; d + 1])
            .unwrap();
        assert_same_cells(&from_lists(&grid, &lists_of(&grid, 1..=d), false).unwrap(), &grid);
        assert_same_cells(&from_lists(&grid, &lists_of(&grid, [d]), true).unwrap(), &grid);
        assert_same_cells(&from_lists(&grid, &lists_of(&grid, [1, d]), true).unwrap(), &grid);
    }
}

/// Two 4-cubes that share a square have four vertices in common, but no facet.
fn a_closed_four_dimensional_grid_needs_no_points<B: Backend>() {
    let circle = simplicial::<B>(&[[0, 1], [1, 2], [2, 0]]);
    let torus = circle.product(&circle).unwrap();
    let torus = torus.product(&torus).unwrap();
    assert_same_cells(&from_lists(&torus, &lists_of(&torus, [4]), false).unwrap(), &torus);
}

fn the_exterior_may_meet_a_corner_in_two_edges<B: Backend>() {
    let grid = Complex::<B>::cuboidal_grid_in(&[2, 2], B::default()).unwrap();
    let lists = lists_of(&grid, [2]).with(2, [[0, 1, 2, 3, 5, 6, 7, 8]]).unwrap();
    for points in [false, true] {
        let sphere = from_lists(&grid, &lists, points).unwrap();
        assert_eq!((sphere.counts(), sets(&sphere, 1)), (vec![9, 12, 5], sets(&grid, 1)));
        assert!(sphere.is_valid().unwrap() && sphere.facets().unwrap().boundary.is_empty());
    }
    let grid = Complex::<B>::cuboidal_grid_in(&[2, 2, 2], B::default()).unwrap();
    let lists =
        lists_of(&grid, [3]).with(3, [Vec::from_iter((0..27).filter(|&v| v != 13))]).unwrap();
    assert_eq!(from_lists(&grid, &lists, true).unwrap().counts(), [27, 54, 36, 9]);
    assert!(matches!(from_lists(&grid, &lists, false), Err(Error::Cell { dimension: 3, .. })));
}

fn filled_u<B: Backend>() -> Complex<B> {
    let points = [
        [0.0, 0.0],
        [3.0, 0.0],
        [3.0, 2.0],
        [2.0, 2.0],
        [2.0, 1.0],
        [1.0, 1.0],
        [1.0, 2.0],
        [0.0, 2.0],
    ];
    polygons(&points, &[&[0, 1, 2, 3, 4, 5, 6, 7], &[5, 4, 3, 6]])
}

fn a_notch_that_another_face_fills_is_no_edge_of_the_u<B: Backend>() {
    let u = filled_u::<B>();
    for points in [false, true] {
        assert_same_cells(&from_lists(&u, &lists_of(&u, 1..=2), points).unwrap(), &u);
    }
}

/// The U with or without the notch is a closed surface through all of the U's vertices.
fn a_notch_that_another_solid_fills_needs_points<B: Backend>() {
    let prisms = filled_u::<B>().extrude(&[1.0], Extrusion::Prisms).unwrap();
    let lists = lists_of(&prisms, 1..=3);
    assert_same_cells(&from_lists(&prisms, &lists, true).unwrap(), &prisms);
    let message = from_lists(&prisms, &lists, false).unwrap_err().to_string();
    assert!(
        message.starts_with("3-cell 0: more than one cycle") && message.contains("give points"),
        "{message}"
    );
}

fn a_hole_runs_against_its_face<B: Backend>() {
    for hole in [
        [[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]],
        [[1.0, 1.0], [1.0, 2.0], [2.0, 2.0], [2.0, 1.0]],
    ] {
        let points =
            Points::from_rows(&[[[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]], hole].concat())
                .unwrap();
        let edges = Lists::new()
            .with(1, [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4]])
            .unwrap();
        let ring = edges.with(2, [Vec::from_iter(0..8)]).unwrap();
        let alone = Complex::from_lists_in(&points, &ring, B::default()).unwrap();
        assert_eq!(volumes(&alone), [8.0]);
        assert!(Complex::from_lists_in(8, &ring, B::default()).unwrap().is_valid().unwrap());

        let filled = ring.with(1, [[4, 6]]).unwrap().with(2, [[4, 5, 6], [4, 6, 7]]).unwrap();
        let filled = Complex::from_lists_in(&points, &filled, B::default()).unwrap();
        assert_eq!(
            volumes(&filled).iter().map(|area| area.abs()).collect::<Vec<_>>(),
            [8.0, 0.5, 0.5]
        );
        let tube = filled.extrude(&[2.0], Extrusion::Prisms).unwrap();
        let found = from_lists(&tube, &lists_of(&tube, 1..=3), true).unwrap();
        assert_same_cells(&found, &tube);
        assert_eq!(volumes(&found)[0].abs(), 16.0);
    }
}

/// Squares of one colour that share an edge are one face: notches, holes, and corners that touch.
fn random_polyominoes_and_their_prisms_come_back<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(3);
    let grid = Complex::<B>::cuboidal_grid_in(&[5, 5], B::default()).unwrap();
    for round in 0..30 {
        let colours: Vec<bool> = (0..25).map(|_| rng.u8(0..3) == 0).collect();
        let mut pieces = Cells::new();
        for (a, b, _) in grid
            .relation(topoblas::Relation::Adjacency(1), 2, 2)
            .unwrap()
            .iter()
            .filter(|e| colours[e.0] == colours[e.1])
        {
            pieces.push(Shape::Simplex(1), &[a, b]).unwrap();
        }
        let pieces =
            Complex::from_cells_in(25, &pieces, B::default()).unwrap().components().unwrap();
        let sum = topoblas::Sparse::from_entries(
            (pieces.count, 25),
            pieces.labels.iter().enumerate().map(|(square, &piece)| (piece, square, 1)),
        );
        let merged = vec![grid.coboundary(0), sum.unwrap().mxm(&grid.coboundary(1)).unwrap()];
        let merged =
            Complex::from_coboundaries_in(grid.points().unwrap(), merged, B::default()).unwrap();
        let mut expected =
            merged.subcomplex(&topoblas::CellSet::new(2, 0..pieces.count)).unwrap().0;
        if round % 3 == 0 {
            expected = expected.extrude(&[1.0], Extrusion::Prisms).unwrap();
        }
        let found =
            from_lists(&expected, &lists_of(&expected, 1..=expected.dimension()), true).unwrap();
        assert_same_cells(&found, &expected);
        assert_eq!(
            volumes(&found).iter().map(|volume| volume.abs()).collect::<Vec<_>>(),
            volumes(&expected)
        );
    }
}

/// Four small cubes on one large one, whose list has the vertices that they put on its top.
fn convex_cells_with_hanging_vertices<B: Backend>() {
    let small = Complex::<B>::cuboidal_grid_in(&[2, 2, 1], B::default()).unwrap();
    let base = [0.0, 0.0, -2.0, 2.0, 0.0, -2.0, 0.0, 2.0, -2.0, 2.0, 2.0, -2.0];
    let points = Points::new(3, [small.points().unwrap().coordinates(), &base].concat()).unwrap();
    let lists =
        lists_of(&small, [3]).with(3, [Vec::from_iter((0..18).step_by(2).chain(18..22))]).unwrap();
    let complex = Complex::from_lists_in(points, &lists, B::default()).unwrap();
    assert_eq!(complex.counts(), [22, 41, 25, 5]);
    assert_eq!(
        volumes(&complex).iter().map(|volume| volume.abs()).collect::<Vec<_>>(),
        [1.0, 1.0, 1.0, 1.0, 8.0]
    );
}

/// The papers' product would have 10⁹ entries here.
fn a_vertex_of_high_degree_is_ordinary<B: Backend>() {
    let n = 30_000;
    let quads = (0..n).map(|i| vec![0, 1 + 2 * i, 2 + 2 * i, 1 + (2 * i + 2) % (2 * n)]);
    let mirrored = quads.clone().map(|quad| [&quad[1..], &[2 * n + 1]].concat());
    let fan = Lists::new().with(2, quads.clone().map(|quad| [0, quad[1], quad[3]])).unwrap();
    assert_eq!(
        Complex::from_lists_in(2 * n + 1, &fan, B::default()).unwrap().counts(),
        [2 * n + 1, 2 * n, n]
    );
    let sphere = Lists::new().with(2, quads.chain(mirrored)).unwrap();
    assert_eq!(
        Complex::from_lists_in(2 * n + 2, &sphere, B::default()).unwrap().counts(),
        [2 * n + 2, 4 * n, 2 * n]
    );
}

fn lists_that_fall_short_name_the_cell<B: Backend>() {
    let message = |edges: &[[usize; 2]], faces: &[&[usize]]| {
        let lists = Lists::new().with(1, edges).unwrap().with(2, faces).unwrap();
        Complex::from_lists_in(5, &lists, B::default()).unwrap_err().to_string()
    };
    assert_eq!(message(&[[0, 1], [1, 2]], &[&[0, 1, 2]]), "face 0: its edge [0, 2] is missing");
    assert_eq!(
        message(&[[0, 1], [1, 2], [2, 3]], &[&[0, 1, 2, 3]]),
        "face 0: its boundary is open: a second edge at [0] is missing"
    );
    assert_eq!(
        message(&[[0, 1], [1, 2], [2, 0]], &[&[0, 1, 2], &[0, 1, 2, 3]]),
        "face 1: no edge within it passes through its vertex 3"
    );
    assert!(
        message(&[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]], &[&[0, 1, 2, 3]])
            .starts_with("face 0: more than one cycle")
    );
    assert!(message(&[], &[&[0, 1, 2, 3]]).contains("add the exterior"));
    assert_eq!(message(&[[0, 1], [2, 2]], &[]), "edge 1: it lists vertex 2 twice");
    assert!(message(&[[0, 5]], &[]).starts_with("edge 0: it uses vertex 5"));
    assert!(message(&[], &[&[0, 1]]).starts_with("face 0: it needs at least 3 vertices"));

    // Two faces of this sphere touch at opposite corners, which a reduced LAR cannot say.
    let touching: [&[usize]; 6] =
        [&[0, 1, 2, 3], &[0, 4, 2, 5], &[0, 1, 4], &[1, 2, 4], &[0, 3, 5], &[2, 3, 5]];
    let lists = Lists::new().with(2, touching).unwrap();
    let message = Complex::from_lists_in(6, &lists, B::default()).unwrap_err().to_string();
    assert!(
        message.starts_with("face 0: it meets another cell in the vertices [0, 2]"),
        "{message}"
    );

    // Points do not help a face that is not convex, or not flat.
    let u = filled_u::<B>();
    assert!(matches!(
        from_lists(&u, &lists_of(&u, [2]), true),
        Err(Error::Cell { dimension: 2, cell: 0, .. })
    ));
    let quad = Lists::new().with(2, [[0, 1, 2, 3]]).unwrap();
    for (lift, flat) in [(1e-8, true), (1e-3, false)] {
        let points = Points::from_rows(&[
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [1.0, 1.0, lift],
        ])
        .unwrap();
        assert_eq!(Complex::from_lists_in(points, &quad, B::default()).is_ok(), flat);
    }
}
