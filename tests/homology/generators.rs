//! Generators, and the test of whether a cycle bounds.

use dashu_int::IBig;
use fastrand::Rng;
use topoblas::complex::CellSet;
use topoblas::homology::HomologyOptions;
use topoblas::{Backend, Chain, Complex, Error};

use crate::dense::{self, Matrix};
use crate::spaces::{self, Level, cubes, presentation, projective_plane, torus};
use crate::support::{on_both_backends, simplicial};

on_both_backends!(
    generators_are_a_basis,
    bounding_matches_the_dense_form,
    loops_on_a_torus_are_shortest,
    loops_hug_distant_holes,
    loops_of_a_grid_graph_are_its_squares,
    cavities_are_their_walls,
    foam_generators_are_independent,
    only_cycles_are_tested,
    classes_past_64_bits,
);

/// A random complex with random options, and which of its cells are left out.
fn random_case<B: Backend>(
    rng: &mut Rng,
) -> (Complex<B>, HomologyOptions, Option<u64>, Vec<Vec<bool>>) {
    let complex = spaces::random::<B>(rng);
    let modulus = [None, None, Some(2), Some(3)][rng.usize(..4)];
    let options = modulus.into_iter().fold(HomologyOptions::new(), HomologyOptions::modulo);
    let (mut cells, mut inside) = spaces::random_subcomplex(&complex, rng);
    if rng.usize(..3) > 0 {
        cells = CellSet::default();
        inside.iter_mut().for_each(|level| level.fill(false));
    }
    let options = options.relative_to(cells);
    (complex, options, modulus, inside)
}

fn row<B: Backend>(chain: &Chain<i64, B>, inside: &[bool]) -> Vec<IBig> {
    chain
        .to_dense()
        .into_iter()
        .zip(inside)
        .filter(|term| !term.1)
        .map(|term| term.0.into())
        .collect()
}

/// The generators are cycles that span all cycles together with the boundaries, each of its stated
/// order. Their number is right, so they are independent.
fn generators_are_a_basis<B: Backend>() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..120 {
        let (complex, options, modulus, inside) = random_case::<B>(&mut rng);
        let basis = complex.homology_basis(&options).unwrap();
        assert_eq!(*basis.homology(), complex.homology_with(&options).unwrap());
        let keep = |p: usize, cell: usize| !inside[p][cell];
        for p in 0..=complex.dimension() {
            let generators = basis.generators(p).unwrap();
            let (free, twisted) = generators.split_at(basis.homology().betti()[p]);
            assert!(free.iter().all(|generator| generator.order.is_none()));
            assert!(
                twisted
                    .iter()
                    .map(|generator| generator.order.as_ref().unwrap())
                    .eq(basis.homology().torsion(p))
            );

            let mut span: Matrix = dense::boundaries(&complex, p + 1, &keep);
            for generator in &generators {
                let sides = complex.boundary_of(&generator.cycle).unwrap();
                assert!(
                    sides.iter().all(|(facet, x)| inside[p - 1][facet]
                        || modulus.is_some_and(|m| x % m as i64 == 0))
                );
                assert!(generator.cycle.iter().all(|term| keep(p, term.0)));
                assert!(!basis.bounds(&generator.cycle).unwrap());
                if let Some(order) = &generator.order {
                    assert!(
                        basis
                            .bounds(&generator.cycle.scale(order.to_u64().unwrap() as i64).unwrap())
                            .unwrap()
                    );
                }
                span.push(row(&generator.cycle, &inside[p]));
            }
            let own = dense::boundaries(&complex, p, &keep);
            assert_eq!(
                dense::rank(span.clone(), modulus),
                own.len() - dense::rank(own, modulus),
                "{complex:?}"
            );
            assert!(
                modulus.is_some() || dense::smith(span).iter().all(IBig::is_one),
                "{complex:?}"
            );
        }
        assert!(basis.generators(complex.dimension() + 1).unwrap().is_empty());
    }
}

/// A cycle bounds when adding it to the boundaries leaves their invariant factors alone.
fn bounding_matches_the_dense_form<B: Backend>() {
    let (mut rng, mut answers) = (Rng::with_seed(8), [0, 0]);
    for _ in 0..120 {
        let (complex, options, modulus, inside) = random_case::<B>(&mut rng);
        let (basis, p) =
            (complex.homology_basis(&options).unwrap(), rng.usize(0..=complex.dimension()));
        let above = complex
            .chain(p + 1, (0..complex.count(p + 1)).map(|cell| (cell, rng.i64(-2..3))))
            .unwrap();
        let mut cycle = complex.boundary_of(&above).unwrap();
        for generator in basis.generators(p).unwrap() {
            cycle = cycle
                .add(&generator.cycle.scale([0, 0, 1, 2, 6, 36][rng.usize(..6)]).unwrap())
                .unwrap();
        }
        let boundaries = dense::boundaries(&complex, p + 1, &|p, cell| !inside[p][cell]);
        let with_cycle = [boundaries.clone(), vec![row(&cycle, &inside[p])]].concat();
        let expected = match modulus {
            None => dense::smith(with_cycle) == dense::smith(boundaries),
            Some(_) => dense::rank(with_cycle, modulus) == dense::rank(boundaries, modulus),
        };
        assert_eq!(basis.bounds(&cycle).unwrap(), expected, "{complex:?}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

fn sizes<B: Backend>(complex: &Complex<B>, p: usize, options: &HomologyOptions) -> Vec<usize> {
    let generators = complex.homology_basis(options).unwrap().generators(p).unwrap();
    generators.iter().map(|generator| generator.cycle.len()).collect()
}

fn loops_on_a_torus_are_shortest<B: Backend>() {
    for options in
        [HomologyOptions::new(), HomologyOptions::new().modulo(2), HomologyOptions::new().modulo(7)]
    {
        assert_eq!(sizes(&torus::<B>(40, 9, false), 1, &options), [9, 40]);
    }
}

fn loops_hug_distant_holes<B: Backend>() {
    let large = |x: usize, y: usize| (20..24).contains(&x) && (3..6).contains(&y);
    let plate = cubes::<B>([30, 20, 2], |[x, y, _]| {
        !(large(x, y) || [[3, 17], [27, 17], [25, 15]].contains(&[x, y]))
    });
    assert_eq!(sizes(&plate, 1, &HomologyOptions::new()), [4, 4, 4, 14]);
}

fn loops_of_a_grid_graph_are_its_squares<B: Backend>() {
    let steps = (0..400).flat_map(|v| [[v, v + 1], [v, v + 20]]);
    let edges: Vec<[usize; 2]> =
        steps.filter(|&[a, b]| b < 400 && (b == a + 20 || b % 20 > 0)).collect();
    assert_eq!(sizes(&simplicial::<B>(&edges), 1, &HomologyOptions::new()), [4; 361]);
}

fn cavities_are_their_walls<B: Backend>() {
    let block = cubes::<B>([9, 7, 7], |cube| ![[2, 2, 2], [6, 4, 4], [5, 4, 4]].contains(&cube));
    assert_eq!(sizes(&block, 2, &HomologyOptions::new()), [6, 10]);
}

fn foam_generators_are_independent<B: Backend>() {
    let mut rng = Rng::with_seed(9);
    let foam = cubes::<B>([12; 3], |_| rng.f64() < 0.62);
    let basis = foam.homology_basis(&HomologyOptions::new()).unwrap();
    for p in [1, 2] {
        // Capping each generator with a cell must kill the whole group, and leave no torsion.
        let generators = basis.generators(p).unwrap();
        assert!(generators.len() > 5);
        assert!(p == 2 || generators.iter().all(|generator| generator.cycle.len() <= 16));
        let level = |q: usize| {
            (0..foam.count(q + 1))
                .map(|cell| foam.coboundary(q).row(cell).unwrap().collect())
                .collect()
        };
        let mut levels: Vec<Level> = (0..=p).map(level).collect();
        levels[p].extend(
            generators
                .iter()
                .map(|generator| generator.cycle.iter().map(|(cell, x)| (cell, x as i8)).collect()),
        );
        let capped = spaces::from_levels::<B>(foam.count(0), foam.count(0), &levels);
        assert_eq!(capped.homology_with(&HomologyOptions::new().cellular()).unwrap().group(p), "0");
    }
}

fn only_cycles_are_tested<B: Backend>() {
    let plane = projective_plane::<B>();
    let basis = plane.homology_basis(&HomologyOptions::new()).unwrap();
    assert!(matches!(
        basis.bounds(&plane.chain(1, [(0, 1)]).unwrap()),
        Err(Error::Cell { dimension: 0, .. })
    ));
    assert!(basis.bounds(&torus::<B>(3, 3, false).chain(1, []).unwrap()).is_err());
    assert!(basis.bounds(&plane.chain(0, [(0, 1), (4, -1)]).unwrap()).unwrap());
    assert!(basis.bounds(&plane.chain(5, []).unwrap()).unwrap());
}

/// Loop k is 2^k times the first, which has order 2^70.
fn classes_past_64_bits<B: Backend>() {
    let mut relations: Level = (0..100).map(|k| vec![(k, 2), (k + 1, -1)]).collect();
    relations.push(vec![(70, 1)]);
    let complex = presentation::<B>(101, relations);
    let basis = complex.homology_basis(&HomologyOptions::new()).unwrap();
    assert_eq!(basis.homology().group(1), format!("Z/{}", 1_u128 << 70));
    for k in [0, 64, 69, 70, 100] {
        assert_eq!(basis.bounds(&complex.chain(1, [(k, 1)]).unwrap()).unwrap(), k >= 70);
    }
}

#[test]
fn very_many_loops_are_short_and_a_basis() {
    let mut rng = Rng::with_seed(10);
    let edges = Vec::from_iter((0..1500).map(|_| [rng.usize(..200), rng.usize(..200)]));
    let graph = topoblas::Graph::from_edges(200, &edges).unwrap();
    for (dimension, modulus) in [(1, None), (2, None), (2, Some(3))] {
        let complex = graph.cliques(dimension, &Default::default()).unwrap();
        let options = modulus.into_iter().fold(HomologyOptions::new(), HomologyOptions::modulo);
        let loops = complex.homology_basis(&options).unwrap().generators(1).unwrap();
        let edges: usize = loops.iter().map(|generator| generator.cycle.len()).sum();
        assert!(loops.len() > 500 && 2 * edges < 11 * loops.len(), "{edges} in {}", loops.len());
        // Capping each with a cell must kill the whole group.
        let rows = |p: usize| {
            (0..complex.count(p + 1))
                .map(|cell| complex.coboundary(p).row(cell).unwrap().collect())
                .collect()
        };
        let mut levels: Vec<Level> = (0..2).map(rows).collect();
        levels[1].extend(
            loops.iter().map(|own| own.cycle.iter().map(|(cell, x)| (cell, x as i8)).collect()),
        );
        let capped = spaces::from_levels::<topoblas::GraphBlas>(200, 200, &levels);
        assert_eq!(capped.homology_with(&options.cellular()).unwrap().group(1), "0");
    }
}
