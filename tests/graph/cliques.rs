//! Clique complexes, and the limit on their size.

use fastrand::Rng;
use topoblas::graph::{CliqueOptions, Graph};
use topoblas::{Backend, Cells, Complex, Error, Shape, Sparse};

use crate::support::on_both_backends;

on_both_backends!(
    cliques_match_a_search_of_all_subsets,
    many_tasks_give_the_same_complex,
    a_hub_in_the_middle_is_not_quadratic,
    the_limit_is_exact,
    the_limit_holds_where_triangles_are_rare,
    a_large_clique_is_refused_at_once,
    cliques_need_a_simple_graph,
);

fn complete<B: Backend>(n: usize) -> Graph<B> {
    let edges: Vec<[usize; 2]> = (0..n).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
    Graph::from_edges_in(n, &edges, B::default()).unwrap()
}

/// Lists the cliques in lexicographic order by trying every extension, for the general builder.
fn slowly<B: Backend>(n: usize, edges: &[[usize; 2]], dimension: usize) -> Complex<B> {
    let mut joined = vec![false; n * n];
    edges.iter().for_each(|&[a, b]| joined[a.min(b) * n + a.max(b)] = true);
    let mut cells =
        Cells::uniform(Shape::Simplex(1), if dimension > 0 { edges.as_flattened() } else { &[] })
            .unwrap();
    let mut cliques: Vec<Vec<usize>> = (0..n).map(|v| vec![v]).collect();
    for p in 1..=dimension {
        let extensions = |clique: &Vec<usize>| {
            let next =
                (clique[p - 1] + 1..n).filter(|&w| clique.iter().all(|&v| joined[v * n + w]));
            next.map(|w| [clique, &[w][..]].concat()).collect::<Vec<_>>()
        };
        cliques = cliques.iter().flat_map(extensions).collect();
        cliques
            .iter()
            .filter(|_| p > 1)
            .for_each(|clique| cells.push(Shape::Simplex(p), clique).unwrap());
    }
    Complex::from_cells_in(n, &cells, B::default()).unwrap()
}

fn cliques_match_a_search_of_all_subsets<B: Backend>() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..80 {
        let (n, dimension) = (rng.usize(1..14), rng.usize(0..8));
        let edges: Vec<[usize; 2]> =
            (0..rng.usize(..n * n)).map(|_| [rng.usize(..n), rng.usize(..n)]).collect();
        let graph = Graph::from_edges_in(n, &edges, B::default()).unwrap();
        let complex = graph.cliques(dimension, &CliqueOptions::new()).unwrap();
        assert_eq!(complex, slowly::<B>(n, &edges, dimension));
        assert_eq!(graph.triangle_count().unwrap(), slowly::<B>(n, &edges, 2).count(2));
    }
}

fn many_tasks_give_the_same_complex<B: Backend>() {
    let (mut rng, n) = (Rng::with_seed(4), 500);
    let mut skewed = || (rng.f64().powi(2) * n as f64) as usize * 7 % n;
    let edges: Vec<[usize; 2]> = (0..13_000).map(|_| [skewed(), skewed()]).collect();
    let complex = Graph::from_edges_in(n, &edges, B::default())
        .unwrap()
        .cliques(3, &CliqueOptions::new())
        .unwrap();
    assert!(complex == slowly::<B>(n, &edges, 3));
}

fn a_hub_in_the_middle_is_not_quadratic<B: Backend>() {
    let (n, hub) = (60_000, 30_000);
    let rim: Vec<usize> = (0..=n).filter(|&v| v != hub).collect();
    let edges: Vec<[usize; 2]> =
        (0..n).flat_map(|k| [[hub, rim[k]], [rim[k], rim[(k + 1) % n]]]).collect();
    let wheel = Graph::from_edges_in(n + 1, &edges, B::default())
        .unwrap()
        .cliques(9, &CliqueOptions::new())
        .unwrap();
    assert_eq!(wheel.counts(), [n + 1, 2 * n, n]);
    assert_eq!(wheel.homology().unwrap().betti(), [1, 0, 0]);
}

fn the_limit_is_exact<B: Backend>() {
    let fill = |dimension, limit| {
        complete::<B>(9).cliques(dimension, &CliqueOptions::new().max_cells(limit))
    };
    assert_eq!(fill(2, 129).unwrap().counts(), [9, 36, 84]);
    assert!(
        fill(2, 128)
            .unwrap_err()
            .to_string()
            .contains("would have 129 cells, past the limit of 128")
    );
    assert_eq!(fill(4, 381).unwrap().counts(), [9, 36, 84, 126, 126]);
    assert!(fill(4, 380).unwrap_err().to_string().contains("at least 381 cells"));
    // All 511 faces have 2295 incidences.
    assert_eq!(fill(usize::MAX, 574).unwrap().dimension(), 8);
    assert!(fill(usize::MAX, 573).unwrap_err().to_string().contains("2295 incidences"));
}

/// A few edges carry all the triangles, so a sample of the edges misses them.
fn the_limit_holds_where_triangles_are_rare<B: Backend>() {
    let n = 4000;
    let mut edges = Vec::from_iter((1..n).map(|v| [v - 1, v]));
    edges.extend([[100, 102], [2000, 2002]]);
    let graph = Graph::from_edges_in(n, &edges, B::default()).unwrap();
    let fill = |limit| graph.cliques(2, &CliqueOptions::new().max_cells(limit));
    assert_eq!(fill(8003).unwrap().counts(), [4000, 4001, 2]);
    assert!(fill(8002).unwrap_err().to_string().contains("would have 8003 cells"));
}

fn a_large_clique_is_refused_at_once<B: Backend>() {
    assert!(matches!(complete::<B>(80).cliques(79, &CliqueOptions::new()), Err(Error::Limit(_))));
}

fn cliques_need_a_simple_graph<B: Backend>() {
    for (entries, cause) in [
        (&[(0, 0, -1), (0, 1, 1)][..], "edge 1: it does not run"),
        (&[(0, 0, -1), (0, 1, 1), (1, 0, 1), (1, 1, -1)], "edge 1: it has the ends of edge 0"),
    ] {
        let edges = Sparse::from_entries((2, 2), entries.iter().copied()).unwrap();
        let graph = Graph::from_complex(
            &Complex::from_coboundaries_in(2, vec![edges], B::default()).unwrap(),
        )
        .unwrap();
        assert!(
            graph.cliques(2, &CliqueOptions::new()).unwrap_err().to_string().starts_with(cause)
        );
    }
}
