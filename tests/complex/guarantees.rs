//! What a complex knows from its construction is true, and changes no answer.

use topoblas::graph::CliqueOptions;
use topoblas::{
    Backend, CellSet, Cells, Complex, Graph, Lists, Points, ReportOptions, Shape, Sparse,
};

use crate::support::{on_both_backends, random_simplices, simplicial};
use crate::{lists_of, sets};

on_both_backends!(
    constructions_are_known_to_be_valid_and_are,
    what_users_give_is_checked,
    links_show_the_defects_that_the_matrices_do,
    a_link_may_be_of_any_size,
    links_of_scattered_vertices_are_told_apart,
    points_change_no_answer_on_orientation,
    points_change_no_answer_on_manifoldness,
    lists_of_simplices_give_what_the_products_do,
);

/// The same matrices, of which nothing is known.
fn forgotten<B: Backend>(complex: &Complex<B>) -> Complex<B> {
    let matrices = (0..complex.dimension()).map(|p| complex.coboundary(p)).collect();
    Complex::from_coboundaries_in(complex.count(0), matrices, B::default()).unwrap()
}

fn constructions_are_known_to_be_valid_and_are<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let mut cells = Cells::new();
        for shape in
            [Shape::Simplex(3), Shape::Cuboid(3), Shape::Prism, Shape::Pyramid, Shape::Polygon]
                .repeat(3)
        {
            let mut corners = Vec::from_iter(0..9);
            rng.shuffle(&mut corners);
            cells.push(shape, &corners[..shape.corners().unwrap_or(5)]).unwrap();
        }
        let mixed = Complex::from_cells_in(9, &cells, B::default()).unwrap();
        let simplices = simplicial::<B>(&random_simplices(&mut rng, 7, 3, 6));
        let classes = Vec::from_iter((0..simplices.count(0)).map(|_| rng.usize(..5)));
        let made = [
            mixed.subcomplex(&CellSet::new(3, [0, 1])).unwrap().0,
            mixed.product(&simplicial(&[[0, 1]])).unwrap(),
            Graph::from_complex(&simplices).unwrap().cliques(4, &CliqueOptions::new()).unwrap(),
            simplices.quotient(&classes).unwrap().complex,
            Complex::disjoint_union(&[mixed.clone(), simplices]).unwrap().0,
            mixed,
        ];
        for complex in made {
            assert!(complex.is_known_valid());
            assert!(forgotten(&complex).is_valid().unwrap());
        }
    }
}

fn what_users_give_is_checked<B: Backend>() {
    let solid = simplicial::<B>(&[[0, 1, 2, 3]]);
    let listed = Complex::from_lists_in(4, &lists_of(&solid, 1..=3), B::default()).unwrap();
    for complex in [forgotten(&solid), listed] {
        assert!(!complex.is_known_valid());
        assert!(!complex.product(&solid).unwrap().is_known_valid());
        assert!(complex.is_valid().unwrap() && complex.is_known_valid());
    }
    let mut open_box = Cells::new();
    open_box.push_polyhedron(&[[0, 2, 1], [0, 1, 3], [0, 3, 2]]).unwrap();
    let open_face = Sparse::from_entries((1, 6), [(0, 0, 1)]).unwrap();
    // Two cuboids of dimension 4 that join the corners of a facet differently.
    let mut corners = Vec::from_iter((0..16).chain(0..8).chain(16..24));
    corners.swap(16, 17);
    let invalid = [
        Complex::from_cells_in(4, &open_box, B::default()),
        Complex::from_coboundaries_in(4, vec![solid.coboundary(0), open_face], B::default()),
        Complex::from_cells_in(
            24,
            &Cells::uniform(Shape::Cuboid(4), &corners).unwrap(),
            B::default(),
        ),
    ];
    for complex in invalid.map(Result::unwrap) {
        let report = complex.report_with(&ReportOptions::new().homology(false)).unwrap();
        assert!(!report.checks.unwrap().valid && !complex.is_known_valid());
    }
}

/// Compares the answers of the fast searches with those on the bare matrices, and gives the first.
fn same_answers<B: Backend>(complex: &Complex<B>) -> bool {
    let bare = forgotten(complex);
    let expected = bare.manifoldness().unwrap();
    assert_eq!(complex.manifoldness().unwrap(), expected);
    assert_eq!(complex.is_manifold().unwrap(), expected.manifold);
    let d = complex.dimension();
    let degrees = complex.unsigned_boundary(d).unwrap().mxv(&vec![1.0; complex.count(d)]).unwrap();
    let with =
        |test: fn(f64) -> bool| Vec::from_iter((0..degrees.len()).filter(|&f| test(degrees[f])));
    let facets = complex.facets().unwrap();
    assert_eq!((facets.boundary, facets.nonmanifold), (with(|n| n == 1.0), with(|n| n > 2.0)));
    expected.manifold == Some(true)
}

fn links_show_the_defects_that_the_matrices_do<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut seen = [0, 0];
    for round in 0..80 {
        let d = 2 + round % 2;
        let grid = Complex::<B>::simplicial_grid_in(
            if d == 2 { &[4, 4] } else { &[3, 2, 2] },
            B::default(),
        )
        .unwrap();
        // Shuffled, with some cells left out, and at times two vertices made one or a stray edge.
        let mut names = Vec::from_iter(0..grid.count(0));
        rng.shuffle(&mut names);
        if round % 5 == 0 {
            names[0] = names[grid.count(0) - 1];
        }
        let odds = [3, 10, 60][round % 3];
        let mut cells = sets(&grid, d);
        cells.retain(|_| rng.u8(..odds) > 0);
        cells.extend((round % 7 == 0).then(|| vec![1, grid.count(0) - 2]));
        cells.iter_mut().flatten().for_each(|vertex| *vertex = names[*vertex]);
        rng.shuffle(&mut cells);
        let whole = simplicial::<B>(&cells);
        let used = CellSet::new(d, 0..whole.count(d)).with(1, 0..whole.count(1));
        same_answers(&whole);
        seen[usize::from(same_answers(&whole.subcomplex(&used).unwrap().0))] += 1;
    }
    assert!(seen[0] > 5 && seen[1] > 5, "{seen:?}");
}

fn a_link_may_be_of_any_size<B: Backend>() {
    let cone = |base: &[Vec<usize>], apex: usize| {
        Vec::from_iter(base.iter().map(|cell| [&cell[..], &[apex]].concat()))
    };
    for n in [3, 32, 33, 64, 65, 200] {
        let ring = Vec::from_iter((0..n).map(|i| vec![i, (i + 1) % n]));
        let disc = cone(&ring, n);
        let sphere = [disc.clone(), cone(&ring, n + 1)].concat();
        assert!(same_answers(&simplicial::<B>(&disc)));
        assert!(same_answers(&simplicial::<B>(&cone(&disc, n + 1))));
        assert!(same_answers(&simplicial::<B>(&cone(&sphere, n + 2))));
        let m = n + 4;
        let torus =
            Vec::from_iter((0..m).flat_map(|i| [1, 2].map(|k| vec![i, (i + k) % m, (i + 3) % m])));
        assert!(!same_answers(&simplicial::<B>(&cone(&torus, m))));
    }
}

/// Among so many shuffled vertices, some in one link have the same hash.
fn links_of_scattered_vertices_are_told_apart<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(4);
    let grid = Complex::<B>::simplicial_grid_in(&[90, 90], B::default()).unwrap();
    let mut names = Vec::from_iter(0..grid.count(0));
    rng.shuffle(&mut names);
    let mut cells = sets(&grid, 2);
    cells.iter_mut().flatten().for_each(|vertex| *vertex = names[*vertex]);
    assert_eq!(simplicial::<B>(&cells).is_manifold().unwrap(), Some(true));
    let last = grid.count(0) - 1;
    cells.iter_mut().flatten().filter(|vertex| **vertex == last).for_each(|vertex| *vertex = 0);
    assert_eq!(simplicial::<B>(&cells).manifoldness().unwrap().defects, CellSet::new(0, [0]));
}

fn points_change_no_answer_on_orientation<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(5);
    let grid = Complex::<B>::simplicial_grid_in(&[2, 2, 2], B::default()).unwrap();
    let band = simplicial::<B>(&[[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 0], [4, 0, 1]]);
    let cone_on_a_moebius_band =
        Vec::from_iter(sets(&band, 2).iter().map(|face| [face, &[5][..]].concat()));
    let mut seen = [false; 2];
    for mut cells in [sets(&grid, 3), cone_on_a_moebius_band] {
        cells.iter_mut().for_each(|cell| rng.shuffle(cell));
        let given = simplicial::<B>(&cells);
        let n = given.count(0);
        let listed = Complex::from_lists_in(n, &lists_of(&given, 1..=3), B::default()).unwrap();
        let expected = forgotten(&given).is_orientable().unwrap();
        seen[usize::from(expected.unwrap())] = true;
        let tangled = Points::new(3, Vec::from_iter((0..3 * n).map(|_| rng.f64()))).unwrap();
        let flat = Points::new(3, vec![0.0; 3 * n]).unwrap();
        let own = grid.points().filter(|points| points.len() == n).cloned();
        for points in [tangled, flat].into_iter().chain(own) {
            for complex in [&given, &listed] {
                let placed = complex.with_points(points.clone()).unwrap();
                assert_eq!(placed.is_orientable().unwrap(), expected);
            }
        }
    }
    assert_eq!(seen, [true; 2]);
}

/// Two grids fill the same cube, so that where they are glued, all volumes are still positive.
fn points_change_no_answer_on_manifoldness<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(6);
    let grid = Complex::<B>::simplicial_grid_in(&[6, 5, 5], B::default()).unwrap();
    let n = grid.count(0);
    let own = grid.points().unwrap();
    let at = |point: [f64; 3]| (0..n).find(|&vertex| own[vertex] == point).unwrap();
    let [a, b, far] = [[2.0, 2.0, 2.0], [3.0, 2.0, 2.0], [4.0, 4.0, 1.0]].map(at);
    let cells = sets(&grid, 3);
    let glued_at = |shared: &[usize]| {
        let twin = |&v: &usize| if shared.contains(&v) { v } else { n + v };
        let twins = cells.iter().map(|cell| Vec::from_iter(cell.iter().map(twin)));
        Vec::from_iter(cells.iter().cloned().chain(twins))
    };
    let mut holed = cells.clone();
    holed.retain(|_| rng.u8(..100) > 0);
    let with_stray_edge = [cells.clone(), vec![vec![a, far]]].concat();
    let mut seen = [0, 0];
    for mut cells in [glued_at(&[]), glued_at(&[a]), glued_at(&[a, b]), holed, with_stray_edge] {
        rng.shuffle(&mut cells);
        cells.iter_mut().for_each(|cell| rng.shuffle(cell));
        let given = simplicial::<B>(&cells);
        let used = CellSet::new(3, 0..given.count(3)).with(1, 0..given.count(1));
        let expected = forgotten(&given.subcomplex(&used).unwrap().0).manifoldness().unwrap();
        seen[usize::from(expected.manifold.unwrap())] += 1;
        // Regular, rough, tangled in places, and so small or large that products leave the range.
        for (noise, scale) in [(0.0, 1.0), (0.3, 1.0), (0.9, 1.0), (0.0, 1e-110), (0.0, 1e110)] {
            let moved = Vec::from_iter(own.coordinates().iter().map(|x| x + noise * rng.f64()));
            let coordinates = moved.iter().cycle().take(3 * given.count(0)).map(|x| scale * x);
            let points = Points::new(3, Vec::from_iter(coordinates)).unwrap();
            let placed = given.with_points(points).unwrap().subcomplex(&used).unwrap().0;
            assert_eq!(placed.manifoldness().unwrap(), expected, "{noise} {scale}");
            assert_eq!(placed.is_manifold().unwrap(), expected.manifold);
            assert_eq!(placed.is_orientable().unwrap(), Some(true));
        }
    }
    assert!(seen[0] >= 3 && seen[1] >= 1, "{seen:?}");
}

fn lists_of_simplices_give_what_the_products_do<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(3);
    for d in [2, 3, 4].repeat(6) {
        let complex = simplicial::<B>(&random_simplices(&mut rng, 9, d, 8));
        let n = complex.count(0);
        let mut lists = Lists::new();
        for p in 1..=complex.dimension() {
            let mut cells = sets(&complex, p);
            cells.push(cells[0].clone());
            rng.shuffle(&mut cells);
            cells.iter_mut().for_each(|cell| rng.shuffle(cell));
            lists = lists.with(p, cells).unwrap();
        }
        let direct = Complex::from_lists_in(n, &lists, B::default()).unwrap();
        // One square apart from the rest, listed last, sends all the lists through the products.
        let sides = [[n, n + 1], [n + 1, n + 2], [n + 2, n + 3], [n, n + 3]];
        let lists = lists.with(1, sides).unwrap().with(2, [[n, n + 1, n + 2, n + 3]]).unwrap();
        let multiplied = Complex::from_lists_in(n + 4, &lists, B::default()).unwrap();
        let own = (0..=direct.dimension())
            .fold(CellSet::default(), |set, p| set.with(p, 0..direct.count(p)));
        assert_eq!(multiplied.subcomplex(&own).unwrap().0, direct);
    }
}
