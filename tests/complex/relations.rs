//! Relations and sets of cells, against their definitions on vertex sets.

use topoblas::{Backend, CellSet, Complex, Relation};

use crate::sets;
use crate::support::{dense, on_both_backends, random_simplices, simplicial};

on_both_backends!(
    relations_match_their_definitions,
    relabelling_changes_no_relation,
    sets_match_their_definitions,
    counts_do_not_wrap
);

fn within(a: &[usize], b: &[usize]) -> bool {
    a.iter().all(|v| b.contains(v))
}

fn relations_match_their_definitions<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mixed = simplicial::<B>(&random_simplices(&mut rng, 7, 4, 6));
    for complex in [mixed, Complex::cuboidal_grid_in(&[2, 1, 1], B::default()).unwrap()] {
        let top = complex.dimension() + 1;
        let cells: Vec<_> = (0..=top).map(|p| sets(&complex, p)).collect();
        let incident = |a: &[usize], b: &[usize]| within(a, b) || within(b, a);
        let through = (0..=top).flat_map(|r| [Relation::Shared(r), Relation::Adjacency(r)]);
        for relation in through.chain([Relation::SharedVertices, Relation::Incidence]) {
            for (p, q) in (0..=top).flat_map(|p| (0..=top).map(move |q| (p, q))) {
                let value = |a: &Vec<usize>, b: &Vec<usize>| {
                    let shared = |r: usize| {
                        cells[r].iter().filter(|c| incident(a, c) && incident(b, c)).count() as i32
                    };
                    match relation {
                        Relation::SharedVertices => shared(0),
                        Relation::Shared(r) => shared(r),
                        Relation::Adjacency(r) => i32::from(a != b && shared(r) > 0),
                        _ => i32::from(incident(a, b)),
                    }
                };
                let expected: Vec<Vec<i32>> = cells[p]
                    .iter()
                    .map(|a| cells[q].iter().map(|b| value(a, b)).collect())
                    .collect();
                assert_eq!(
                    dense(&complex.relation(relation, p, q).unwrap()),
                    expected,
                    "{relation:?} {p} {q}"
                );
                let batch: Vec<usize> =
                    (0..cells[p].len().min(3)).map(|_| rng.usize(..cells[p].len())).collect();
                let rows: Vec<_> = batch.iter().map(|&cell| expected[cell].clone()).collect();
                assert_eq!(
                    dense(&complex.relation_of(relation, p, &batch, q).unwrap()),
                    rows,
                    "{relation:?} {p} {q}"
                );
            }
        }
        assert!(
            complex
                .related(Relation::Incidence, 1, 999, 0)
                .unwrap_err()
                .to_string()
                .starts_with("edge 999: there are only")
        );
    }
}

fn relabelling_changes_no_relation<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    let complex = simplicial::<B>(&random_simplices(&mut rng, 8, 2, 14));
    let mut listed = [sets(&complex, 0), sets(&complex, 1), sets(&complex, 2)].concat();
    rng.shuffle(&mut listed);
    listed.iter_mut().for_each(|cell| rng.shuffle(cell));
    let other = simplicial::<B>(&listed);
    for (p, r) in [(1, 0), (1, 2), (2, 1)] {
        let there = |cell| other.find(p, &complex.vertices(p, cell).unwrap()).unwrap().unwrap();
        let (ours, theirs) = (
            complex.relation(Relation::Adjacency(r), p, p).unwrap(),
            other.relation(Relation::Adjacency(r), p, p).unwrap(),
        );
        assert!(ours.nnz() > 0 && ours.nnz() == theirs.nnz());
        assert!(ours.iter().all(|(i, j, x)| theirs.get(there(i), there(j)) == x));
    }
}

fn sets_match_their_definitions<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..25 {
        let complex = simplicial::<B>(&random_simplices(&mut rng, 8, 3, 9));
        let cells: Vec<_> = (0..=complex.dimension())
            .flat_map(|p| {
                sets(&complex, p).into_iter().enumerate().map(move |(i, set)| ((p, i), set))
            })
            .collect();
        let those = |test: &dyn Fn(&[usize]) -> bool| {
            cells.iter().filter(|cell| test(&cell.1)).map(|cell| cell.0).collect::<CellSet>()
        };
        let (cell, own) = &cells[rng.usize(..cells.len())];
        let one = CellSet::new(cell.0, [cell.1]);
        let apart = |set: &[usize]| set.iter().all(|v| !own.contains(v));
        assert_eq!(complex.closure(&one).unwrap(), those(&|set| within(set, own)));
        assert_eq!(complex.star(&one).unwrap(), those(&|set| within(own, set)));
        assert_eq!(complex.neighbourhood(&one).unwrap(), those(&|set| !apart(set)));
        let joins =
            |set: &[usize]| cells.iter().any(|cell| within(set, &cell.1) && within(own, &cell.1));
        assert_eq!(complex.link(&one).unwrap(), those(&|set| apart(set) && joins(set)));

        let star = complex.star(&one).unwrap();
        let (part, map) = complex.subcomplex(&star).unwrap();
        assert_eq!(part.counts(), complex.closure(&star).unwrap().counts());
        for p in 1..=part.dimension() {
            // The inclusion commutes with ∂.
            let into = |p| map.matrix::<B>(p).unwrap().t();
            assert_eq!(
                complex.boundary(p).mxm(&into(p)).unwrap(),
                into(p - 1).mxm(&part.boundary(p)).unwrap()
            );
        }
        let (graph, map) = complex.skeleton(1).unwrap();
        assert_eq!(
            (graph.boundary(1), graph.count(2), map.get(2, 0), map.get(0, 1)),
            (complex.boundary(1), 0, None, Some((1, 1)))
        );
    }
}

fn counts_do_not_wrap<B: Backend>() {
    let star = simplicial::<B>(&(1..=300).map(|leaf| [0, leaf]).collect::<Vec<_>>());
    assert_eq!(star.relation(Relation::Shared(1), 0, 0).unwrap().get(0, 0), 300);
    assert!(
        star.boundary(1)
            .mxm(&star.coboundary(0))
            .unwrap_err()
            .to_string()
            .contains("does not fit i8")
    );
}
