//! The quotient of cells, against a dictionary of rows.

use std::collections::BTreeMap;

use fastrand::Rng;
use topoblas::congruence::weld;
use topoblas::{Backend, Cells, Complex, Error, Points, Shape, Sparse};

use crate::soups::{Mesh, assert_commutes, meshes, polygons};
use crate::support::{dense, on_both_backends, simplicial};

on_both_backends!(
    tearing_then_welding_gives_the_original_back,
    any_vertex_classes_agree_with_a_dictionary,
    a_large_soup_welds_back,
    welding_nothing_changes_nothing,
    collapsed_cells_are_dropped_and_counted,
    holes_and_dangling_edges_survive,
    a_cell_wrapped_round_a_facet_is_an_error,
    classes_may_have_any_names,
    bad_arguments_are_errors,
    a_tolerance_is_suggested_for_cracks_only,
);

fn assert_welds_back<B: Backend>(mesh: &Mesh, rng: &mut Rng) {
    let (original, soup) = (mesh.complex::<B>(), mesh.torn(rng, 1e-4).complex::<B>());
    let welded = soup.weld(1e-3).unwrap();
    assert_commutes(&soup, &welded.map, &welded.complex);
    assert_eq!(welded.complex.counts(), original.counts());
    assert!(welded.dropped.iter().all(|&count| count == 0) && welded.warnings.is_empty());

    // Beside the original, every welded cell is congruent to a different cell of it.
    let both = weld(&[original.clone(), welded.complex], 1e-3).unwrap();
    assert_eq!(both.merged, original.counts());
    for p in 0..=original.dimension() {
        assert_eq!(both.complex.boundary(p), original.boundary(p));
        let copies = original.count(p)..2 * original.count(p);
        let mut images: Vec<usize> = copies.map(|cell| both.map.get(p, cell).unwrap().0).collect();
        images.sort_unstable();
        assert!(images.into_iter().eq(0..original.count(p)));
    }
}

fn tearing_then_welding_gives_the_original_back<B: Backend>() {
    let mut rng = Rng::with_seed(5);
    meshes(&mut rng).iter().for_each(|mesh| assert_welds_back::<B>(mesh, &mut rng));
}

fn a_large_soup_welds_back<B: Backend>() {
    assert_welds_back::<B>(&Mesh::grid(2, 120), &mut Rng::with_seed(6));
}

type Images = Vec<Option<(usize, i8)>>;

/// The image of each cell of each dimension, or nothing if a cell is wrapped twice round a facet.
fn by_dictionary<B: Backend>(complex: &Complex<B>, classes: &[usize]) -> Option<Vec<Images>> {
    let mut images: Vec<Images> = vec![classes.iter().map(|&class| Some((class, 1))).collect()];
    for p in 1..=complex.dimension() {
        let (mut known, mut level) = (BTreeMap::new(), Vec::new());
        for facets in dense(&complex.coboundary(p - 1)) {
            let mut row = BTreeMap::new();
            for (image, value) in images[p - 1].iter().zip(facets) {
                image.inspect(|&(class, sign)| *row.entry(class).or_insert(0) += sign * value);
            }
            row.retain(|_, value| *value != 0);
            if row.values().any(|value| value.abs() > 1) {
                return None;
            }
            let opposite: BTreeMap<usize, i8> =
                row.iter().map(|(&class, value)| (class, -value)).collect();
            let next = known.len();
            level.push(match known.get(&opposite) {
                _ if row.is_empty() => None,
                Some(&cell) => Some((cell, -1)),
                None => Some((*known.entry(row).or_insert(next), 1)),
            });
        }
        images.push(level);
    }
    Some(images)
}

fn any_vertex_classes_agree_with_a_dictionary<B: Backend>() {
    let mut rng = Rng::with_seed(7);
    let nine_gon =
        Mesh { points: Mesh::grid(1, 8).points, cells: vec![(Shape::Polygon, (0..9).collect())] };
    let (meshes, mut refused) = (meshes(&mut rng), 0);
    for mesh in meshes.iter().chain([&nine_gon; 60]) {
        let complex = mesh.complex::<B>();
        let count = rng.usize(1..=complex.count(0));
        let mut classes = Vec::from_iter((0..complex.count(0)).map(|vertex| vertex % count));
        rng.shuffle(&mut classes);
        let Some(images) = by_dictionary(&complex, &classes) else {
            assert!(matches!(complex.quotient(&classes), Err(Error::Cell { .. })));
            refused += 1;
            continue;
        };
        let welded = complex.quotient(&classes).unwrap();
        assert_commutes(&complex, &welded.map, &welded.complex);
        for (p, images) in images.iter().enumerate() {
            assert_eq!(
                &Images::from_iter((0..complex.count(p)).map(|cell| welded.map.get(p, cell))),
                images
            );
            assert_eq!(welded.dropped[p], images.iter().filter(|image| image.is_none()).count());
            assert_eq!(
                welded.merged[p] + welded.dropped[p] + welded.complex.count(p),
                complex.count(p)
            );
        }
    }
    assert!((1..40).contains(&refused), "{refused}");
}

fn welding_nothing_changes_nothing<B: Backend>() {
    let house = Mesh::house().complex::<B>();
    assert_eq!(house.weld(0.1).unwrap().complex, house);
    assert_eq!(weld::<B>(&[], 1.0).unwrap().complex.counts(), [0]);
}

fn collapsed_cells_are_dropped_and_counted<B: Backend>() {
    let sliver = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.01]];
    let wedge = [[5.0, 0.0], [6.0, 0.0], [6.0, 0.01], [5.0, 1.0]];
    let soup = polygons::<B>(&[&sliver, &wedge]);
    let welded = soup.weld(0.1).unwrap();
    assert_eq!(welded.complex.counts(), [5, 4, 1]);
    assert_eq!((welded.merged, welded.dropped), (vec![2, 1, 0], vec![0, 2, 1]));
    assert_eq!((welded.map.get(2, 0), welded.map.get(2, 1)), (None, Some((0, 1))));
    assert_eq!(welded.complex.points().unwrap()[1], [1.0, 0.005]);

    let point = soup.weld(100.0).unwrap();
    assert_eq!((point.complex.counts(), point.dropped), (vec![1], vec![0, 7, 2]));
}

fn holes_and_dangling_edges_survive<B: Backend>() {
    let graph = simplicial::<B>(&[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 6]]);
    let face =
        Sparse::from_entries((1, 7), (0..6).map(|edge| (0, edge, if edge < 3 { 1 } else { -1 })))
            .unwrap();
    let annulus =
        Complex::from_coboundaries_in(7, vec![graph.coboundary(0), face], B::default()).unwrap();
    let (two, _) = Complex::disjoint_union(&[annulus.clone(), annulus.clone()]).unwrap();
    assert_eq!(
        two.quotient(&Vec::from_iter((0..14).map(|vertex| vertex % 7))).unwrap().complex,
        annulus
    );
}

fn a_cell_wrapped_round_a_facet_is_an_error<B: Backend>() {
    // In a byte, 256 turns would sum to zero, and the face would seem to have collapsed.
    for turns in [2, 256] {
        let triangle = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
        let soup = polygons::<B>(&[&triangle, &triangle.repeat(turns)]);
        let message = soup.weld(1e-3).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("face 1: welding would wrap it {turns} times round edge")),
            "{message}"
        );
        assert!(message.contains("near (0.0, 0.0)"), "{message}");
    }
}

fn classes_may_have_any_names<B: Backend>() {
    let welded = simplicial::<B>(&[[0, 1], [2, 3]]).quotient(&[usize::MAX, 7, 7, 30]).unwrap();
    assert_eq!(dense(&welded.complex.coboundary(0)), [[1, 0, -1], [-1, 1, 0]]);
    assert!(welded.complex.points().is_none());
}

fn bad_arguments_are_errors<B: Backend>() {
    let edge = simplicial::<B>(&[[0, 1]]);
    assert!(edge.weld(0.1).unwrap_err().to_string().contains("needs points"));
    assert_eq!(
        edge.quotient(&[0]).unwrap_err().to_string(),
        "1 classes were given for 2 cells of dimension 0"
    );
    let cells = Cells::uniform(Shape::Simplex(1), &[0, 1]).unwrap();
    let far =
        Complex::from_cells_in(Points::new(1, [0.0, f64::NAN]).unwrap(), &cells, B::default())
            .unwrap();
    assert!(far.weld(0.1).unwrap_err().to_string().starts_with("vertex 1: "));
}

fn a_tolerance_is_suggested_for_cracks_only<B: Backend>() {
    let suggest = |complex: &Complex<B>| {
        complex.suggest_tolerance(&complex.facets().unwrap().boundary).unwrap()
    };
    let mut rng = Rng::with_seed(8);
    for dimension in 1..=3 {
        let mesh = Mesh::grid(dimension, 4);
        assert_eq!(suggest(&mesh.complex()), None);
        assert_eq!(suggest(&mesh.torn(&mut rng, 0.0).complex()), Some(0.0));
        for jitter in [1e-12, 1e-7, 2e-3] {
            let soup = mesh.torn(&mut rng, jitter).complex();
            let eps = suggest(&soup).unwrap();
            assert!(eps < 40.0 * jitter, "{eps} for {jitter}");
            assert_eq!(soup.weld(eps).unwrap().complex.counts(), mesh.complex::<B>().counts());
        }
    }
}
