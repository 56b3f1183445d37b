//! Each kind of filtration, on seeded random input with many ties.

use std::collections::HashMap;

use fastrand::Rng;
use topoblas::graph::{CliqueOptions, Graph};
use topoblas::persistence::{
    Cell, Filtration, Pair, Persistence, PersistenceOptions, VertexValues,
};
use topoblas::{Backend, Complex, ErrorKind, GraphBlas, Image, Native, Points, Selection};

use super::plain::Valued;
use crate::spaces::{self, projective_plane, torus};
use crate::support::{random_simplices, simplicial};

/// Random options, and the last value that they let in.
fn random_options(rng: &mut Rng, top: usize, values: f64) -> (PersistenceOptions, f64) {
    let options = PersistenceOptions::new().max_dimension(top).modulo([2, 2, 3, 7][rng.usize(..4)]);
    let last = (values * (0.5 + rng.f64() / 2.0)).floor();
    if rng.usize(..3) == 0 { (options.max_value(last), last) } else { (options, f64::MAX) }
}

/// A few pairs of each dimension.
fn some_pairs(found: &Persistence, rng: &mut Rng) -> Vec<Pair> {
    let some = |p| rng.choose_multiple(found.pairs(p).iter().copied(), if p == 0 { 1 } else { 2 });
    (0..=found.max_dimension()).flat_map(some).collect()
}

/// Checks the cycles of some pairs, which lie in a complex of their own. `vertex` gives the vertex
/// of the whole for one of that; the other cells are known by their facets.
fn check_cycles(
    whole: &Valued,
    found: &Persistence,
    last: f64,
    rng: &mut Rng,
    vertex: &dyn Fn(&Complex, usize) -> usize,
) {
    let pairs = some_pairs(found, rng);
    let cycles = found.cycles(&pairs).unwrap();
    let own = &cycles.complex;
    let mut same = vec![Vec::from_iter((0..own.count(0)).map(|v| (vertex(own, v), 1)))];
    for p in 1..=own.dimension() {
        let row =
            |complex: &Complex, cell| Vec::from_iter(complex.coboundary(p - 1).row(cell).unwrap());
        let mut known = HashMap::new();
        for sign in [-1, 1] {
            for cell in 0..whole.complex.count(p) {
                let facets = row(&whole.complex, cell)
                    .into_iter()
                    .map(|(facet, x)| (facet, sign * i64::from(x)));
                known.insert(Vec::from_iter(facets), (cell, sign));
            }
        }
        let find = |cell| {
            let moved = |(facet, x): (usize, i8)| {
                (same[p - 1][facet].0, same[p - 1][facet].1 * i64::from(x))
            };
            let mut facets = Vec::from_iter(row(own, cell).into_iter().map(moved));
            facets.sort_unstable();
            known[&facets]
        };
        same.push((0..own.count(p)).map(find).collect());
    }
    for (pair, chain) in pairs.iter().zip(&cycles.chains) {
        let same = &same[pair.dimension];
        let terms = Vec::from_iter(chain.iter().map(|(cell, x)| (same[cell].0, same[cell].1 * x)));
        whole.check_cycle(pair, &terms, found.modulus(), last);
    }
}

/// The cells of each birth and death are cliques that enter at those values.
fn check_simplices(found: &Persistence, value: &dyn Fn(usize, usize) -> f64) {
    for pair in (0..=found.max_dimension()).flat_map(|p| found.pairs(p)) {
        let birth = (found.birth_cell(pair).unwrap(), pair.birth);
        let events = [birth].into_iter().chain(found.death_cell(pair).unwrap().zip(pair.death));
        for (size, (cell, expected)) in (pair.dimension + 1..).zip(events) {
            let Cell::Simplex(vertices) = cell else { panic!("{cell:?}") };
            let edges = (0..size).flat_map(|b| (0..=b).map(move |a| (a, b)));
            let entry =
                edges.map(|(a, b)| value(vertices[a], vertices[b])).fold(f64::MIN, f64::max);
            assert_eq!((vertices.len(), entry), (size, expected), "{pair:?}");
        }
    }
}

#[test]
fn weighted_graphs_match_the_plain_reduction() {
    let mut rng = Rng::with_seed(1);
    for round in 0..90 {
        let directed = round % 3 == 0;
        let n = rng.usize(1..if directed { 8 } else { 13 });
        let range = [3, 10, 1000][rng.usize(..3)];
        let listed =
            Vec::from_iter((0..rng.usize(..2 * n * n)).map(|_| [rng.usize(..n), rng.usize(..n)]));
        let graph = if directed {
            Graph::from_directed_edges(n, &listed)
        } else {
            Graph::from_edges(n, &listed)
        }
        .unwrap();
        let vertices = Vec::from_iter(
            (0..n)
                .map(|_| if round % 2 == 0 { 0.0 } else { f64::from(rng.i32(-range..range / 2)) }),
        );
        let top = rng.usize(..4);
        let complex = graph.cliques(top + 1, &CliqueOptions::new().directed(directed)).unwrap();
        let whole = Valued::raised(complex, |p, cell| match p {
            0 => vertices[cell],
            1 => f64::from(rng.i32(0..range)),
            _ => f64::MIN,
        });
        let weights = whole.values.get(1).cloned().unwrap_or_default();
        let filtration = Filtration::of_graph(&graph, &weights).unwrap().directed(directed);
        let filtration = filtration.vertex_values(VertexValues::Each(vertices.clone()));
        let (options, last) = random_options(&mut rng, top, range.into());
        let edges = graph.complex().coboundary(0);
        let value = |a: usize, b: usize| {
            let joins = |&edge: &usize| {
                edges.get(edge, a) * edges.get(edge, b) < 0 && (!directed || edges.get(edge, a) < 0)
            };
            if a == b { vertices[a] } else { weights[(0..weights.len()).find(joins).unwrap()] }
        };
        for collapse in [false, true] {
            let found = filtration.persistence(&options.clone().collapse(collapse)).unwrap();
            whole.check(&found, last, f64::from(range / 2));
            check_simplices(&found, &value);
            check_cycles(&whole, &found, last, &mut rng, &|_, vertex| vertex);
        }
    }
}

#[test]
fn points_match_the_plain_reduction() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..25 {
        let n = rng.usize(1..15);
        let dimension = rng.usize(1..7);
        // Few values give ties and repeated points.
        let coordinates = Vec::from_iter((0..n * dimension).map(|_| f64::from(rng.u8(..3))));
        let points = Points::new(dimension, coordinates).unwrap();
        let distance = |a: usize, b: usize| {
            points[a].iter().zip(&points[b]).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
        };
        let edges = Vec::from_iter((0..n).flat_map(|b| (0..b).map(move |a| [a, b])));
        let complex =
            Graph::from_edges(n, &edges).unwrap().cliques(3, &CliqueOptions::new()).unwrap();
        let whole = Valued::raised(complex, |p, cell| {
            if p == 1 { distance(edges[cell][0], edges[cell][1]) } else { 0.0 }
        });
        let (options, last) = random_options(&mut rng, 2, 3.5);
        let found = Filtration::of_points(&points).persistence(&options).unwrap();
        whole.check(&found, last, 1.5);
        check_simplices(&found, &distance);
        check_cycles(&whole, &found, last, &mut rng, &|_, vertex| vertex);
        let matrix = Vec::from_iter((0..n * n).map(|k| distance(k / n, k % n)));
        assert_eq!(
            Filtration::of_distances(n, &matrix).unwrap().persistence(&options).unwrap().diagram(),
            found.diagram()
        );
    }
}

#[test]
fn a_collapse_on_rows_of_several_words_changes_no_diagram() {
    let mut rng = Rng::with_seed(3);
    let on_sphere = |_| {
        let point = [0; 3].map(|_| rng.f64() - 0.5);
        point.map(|x| x / point.iter().map(|x| x * x).sum::<f64>().sqrt())
    };
    let points = Points::from_rows(&Vec::from_iter((0..80).map(on_sphere))).unwrap();
    let options = PersistenceOptions::new().max_dimension(2).modulo(3);
    let [plain, collapsed] = [false, true].map(|collapse| {
        Filtration::of_points(&points).persistence(&options.clone().collapse(collapse)).unwrap()
    });
    assert_eq!(plain.diagram(), collapsed.diagram());
    assert!(plain.longest([2], 1)[0].lifetime() > 0.4);
}

#[test]
fn images_match_the_plain_reduction() {
    let mut rng = Rng::with_seed(4);
    for round in 0..30 {
        let shape = Vec::from_iter(
            (0..2 + round % 2).map(|_| rng.usize(1..if round % 2 == 0 { 9 } else { 6 })),
        );
        let range = [2, 6, 500][rng.usize(..3)];
        let unit = if round % 3 == 0 { 0.3 } else { 1.0 };
        let voxels = Vec::from_iter(
            (0..shape.iter().product()).map(|_: usize| unit * f64::from(rng.i32(-1..range))),
        );
        let image = Image::new(&voxels, &shape).unwrap();
        let complex = image.complex(&Selection::at_least(-9.0)).unwrap();
        let top = shape.len();
        let voxel_at = |index: &[usize]| {
            voxels[index.iter().zip(&shape).rev().fold(0, |k, (index, size)| k * size + index)]
        };
        let mut values =
            Vec::from_iter(complex.counts().into_iter().map(|count| vec![f64::MAX; count]));
        for (cell, value) in values[top].iter_mut().enumerate() {
            let corners = complex.vertices(top, cell).unwrap();
            let least = |axis| {
                corners.iter().map(|&v| complex.points().unwrap()[v][axis]).fold(f64::MAX, f64::min)
            };
            *value = voxel_at(&Vec::from_iter((0..top).map(|axis| (least(axis) + 0.5) as usize)));
        }
        for p in (1..=top).rev() {
            for (facet, cell, _) in complex.boundary(p).iter() {
                values[p - 1][facet] = values[p - 1][facet].min(values[p][cell]);
            }
        }
        let whole = Valued { complex, values };
        let (options, last) = random_options(&mut rng, top, unit * f64::from(range));
        let found = Filtration::of_image(&image).persistence(&options).unwrap();
        whole.check(&found, last, unit * f64::from(range / 3));
        let vertex = |own: &Complex, v: usize| {
            whole
                .complex
                .points()
                .unwrap()
                .iter()
                .position(|point| point == &own.points().unwrap()[v])
                .unwrap()
        };
        check_cycles(&whole, &found, last, &mut rng, &vertex);
        for pair in (0..top).flat_map(|p| found.pairs(p)) {
            let Cell::Cube { voxel, .. } = found.birth_cell(pair).unwrap() else { panic!() };
            assert_eq!(voxel_at(&voxel), pair.birth);
        }
        let of_mesh = Filtration::of_field(&whole.complex, top, &whole.values[top])
            .persistence(&options)
            .unwrap();
        assert_eq!(of_mesh.diagram(), found.diagram());
    }
}

#[test]
fn complexes_match_the_plain_reduction() {
    let mut rng = Rng::with_seed(5);
    for round in 0..60 {
        let complex: Complex = match round % 5 {
            0 => projective_plane(),
            1 => torus(4, 3, round % 2 == 0),
            2 => spaces::cubes([3, 3, 3], |_| rng.f64() < 0.8),
            _ => simplicial(&random_simplices(&mut rng, 8, 4, 14)),
        };
        let range = [3, 40][round % 2];
        let is_field = round % 3 == 0;
        let whole = Valued::raised(complex, |p, _| {
            if p > 0 && is_field { -9.0 } else { f64::from(rng.i32(-2..range)) }
        });
        let filtration = match is_field {
            true => Filtration::of_field(&whole.complex, 0, &whole.values[0]),
            false => Filtration::of_cells(&whole.complex, &whole.values),
        };
        let top = rng.usize(1..5);
        let (options, last) = random_options(&mut rng, top, range.into());
        let found = filtration.persistence(&options).unwrap();
        whole.check(&found, last, f64::from(range / 2));
        let pairs = some_pairs(&found, &mut rng);
        for (pair, chain) in pairs.iter().zip(found.cycles(&pairs).unwrap().chains) {
            whole.check_cycle(pair, &Vec::from_iter(chain.iter()), found.modulus(), last);
            let Cell::Numbered { dimension, number, .. } = found.birth_cell(pair).unwrap() else {
                panic!()
            };
            assert_eq!(whole.values[dimension][number], pair.birth);
        }
    }
}

#[test]
fn superlevel_is_sublevel_of_the_negated_values() {
    fn diagram<B: Backend>(
        values: &[f64],
        options: &PersistenceOptions,
    ) -> Vec<Vec<(f64, Option<f64>)>> {
        let mesh = torus::<B>(6, 5, false);
        let diagram = Filtration::of_field(&mesh, 2, &values[..mesh.count(2)])
            .persistence(options)
            .unwrap()
            .diagram();
        (0..3).map(|p| diagram.intervals(p).to_vec()).collect()
    }
    let mut rng = Rng::with_seed(6);
    let values = Vec::from_iter((0..60).map(|_| f64::from(rng.i32(-9..9))));
    let negated = Vec::from_iter(values.iter().map(|value| -value));
    let high =
        diagram::<GraphBlas>(&values, &PersistenceOptions::new().superlevel(true).max_value(-5.0));
    let low = diagram::<Native>(&negated, &PersistenceOptions::new().max_value(5.0));
    for (high, low) in high.iter().zip(&low) {
        assert_eq!(high.len(), low.len());
        assert!(
            low.iter().all(|(birth, death)| high.contains(&(-birth, death.map(|death| -death))))
        );
    }
    assert!(high[1].len() > 2);
}

#[test]
fn a_loop_hugs_the_hole_that_it_surrounds() {
    // A dark plate with a bright spot of 2 by 2 pixels, and a slit to it that closes beside it.
    let mut pixels = [0_u8; 400];
    for k in [189, 190, 209, 210] {
        pixels[k] = 9;
    }
    pixels[180..188].fill(5);
    pixels[188] = 3;
    let image = Image::new(&pixels, &[20, 20]).unwrap();
    let found = Filtration::of_image(&image).persistence(&PersistenceOptions::new()).unwrap();
    assert_eq!(found.diagram().intervals(1), [(3.0, Some(9.0))]);
    assert_eq!(found.cycles(found.pairs(1)).unwrap().chains[0].len(), 8);
}

#[test]
fn bad_values_are_named() {
    let options = PersistenceOptions::new();
    let message = |filtration: Filtration<'_>, options: &PersistenceOptions| {
        filtration.persistence(options).unwrap_err().to_string()
    };
    let graph = Graph::from_edges(3, &[[0, 1], [1, 2]]).unwrap();
    let weighted = |values| Filtration::of_graph(&graph, values).unwrap();
    assert!(
        message(weighted(&[1.0, f64::NAN]), &options)
            .starts_with("edge 1: its value is missing or NaN")
    );
    assert!(
        message(weighted(&[-1.0, 1.0]), &options).starts_with("edge 0: with the negative value -1")
    );
    assert!(message(weighted(&[1.0]), &options).contains("2 in all, not 1"));
    assert!(message(weighted(&[1.0, 1.0]), &options.clone().modulo(6)).contains("6 is not"));
    let values = [vec![0.0, 2.0, 0.0], vec![2.0, 1.0]];
    assert!(
        message(Filtration::of_cells(graph.complex(), &values), &options)
            .starts_with("edge 1: it would enter before")
    );
    let pixels = [0.0, 0.0, 0.0, f32::NAN, 0.0, 0.0];
    assert!(
        message(Filtration::of_image(&Image::new(&pixels, &[2, 3]).unwrap()), &options)
            .starts_with("voxel [1, 1]")
    );
    let skew = Filtration::of_distances(2, &[0.0, 1.0, 2.0, 0.0]).unwrap_err();
    assert!(skew.to_string().starts_with("row 1, column 0: the matrix is not symmetric"));

    let first = weighted(&[-4.0, -1.0])
        .vertex_values(VertexValues::FirstEdge)
        .persistence(&options)
        .unwrap();
    assert_eq!(first.diagram().intervals(0), [(-4.0, None)]);
}

#[test]
fn too_many_edges_are_refused_with_a_length_that_fits() {
    let mut rng = Rng::with_seed(7);
    let points = Points::new(2, Vec::from_iter((0..1200).map(|_| rng.f64()))).unwrap();
    let options = PersistenceOptions::new().max_cells(40_000);
    let error = Filtration::of_points(&points).persistence(&options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let message = error.to_string();
    let length = message.split("--max-value ").nth(1).unwrap().split(',').next().unwrap();
    assert!(
        Filtration::of_points(&points)
            .persistence(&options.max_value(length.parse().unwrap()))
            .is_ok()
    );
}

#[test]
fn the_neighbour_graph_has_the_distances_up_to_its_radius() {
    let mut rng = Rng::with_seed(8);
    let points = Points::new(3, Vec::from_iter((0..180).map(|_| f64::from(rng.u8(..5))))).unwrap();
    let near = points.neighbour_graph(2.0).unwrap();
    assert_eq!(near, points.neighbour_graph_in(2.0, Native).unwrap());
    for (a, b) in (0..60).flat_map(|a| (0..60).map(move |b| (a, b))) {
        let square: f64 = points[a].iter().zip(&points[b]).map(|(x, y)| (x - y) * (x - y)).sum();
        assert_eq!(near.get(a, b), if square <= 4.0 { square.sqrt() } else { 0.0 });
    }
    assert!(points.neighbour_graph(-1.0).is_err());
}

#[test]
fn long_work_can_be_cancelled() {
    let corners = Points::from_rows(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [0.0, 4.0]]).unwrap();
    let persistence = || Filtration::of_points(&corners).persistence(&PersistenceOptions::new());
    let found = persistence().unwrap();
    let stop = |_| std::ops::ControlFlow::Break(());
    topoblas::with_progress(stop, || {
        assert_eq!(persistence().unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(found.cycles(found.pairs(1)).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(found.diagram().bottleneck_distance(&found.diagram(), 1).is_nan());
    });
}
