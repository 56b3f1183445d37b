//! Adjacency, degrees, the Laplacian and components.

use fastrand::Rng;
use topoblas::Backend;
use topoblas::graph::Graph;

use crate::support::{dense, on_both_backends};

on_both_backends!(operators_match_their_definitions, a_long_shuffled_path_is_one_component);

fn operators_match_their_definitions<B: Backend>() {
    let mut rng = Rng::with_seed(1);
    for n in (1..20).chain([1, 2]) {
        let edges: Vec<[usize; 2]> =
            (0..rng.usize(..3 * n)).map(|_| [rng.usize(..n), rng.usize(..n)]).collect();
        let graph = Graph::from_edges_in(n, &edges, B::default()).unwrap();
        let joined =
            |i: usize, j: usize| i != j && (edges.contains(&[i, j]) || edges.contains(&[j, i]));
        let degrees: Vec<usize> =
            (0..n).map(|i| (0..n).filter(|&j| joined(i, j)).count()).collect();
        let (adjacency, laplacian) =
            (dense(&graph.adjacency().unwrap()), dense(&graph.laplacian().unwrap()));
        for (i, j) in (0..n * n).map(|k| (k / n, k % n)) {
            assert_eq!(adjacency[i][j], i8::from(joined(i, j)));
            assert_eq!(
                laplacian[i][j],
                if i == j { degrees[i] as f64 } else { -f64::from(adjacency[i][j]) }
            );
        }
        assert_eq!(graph.degrees().unwrap(), degrees);
    }
}

/// With a round for each step, this would take 10¹⁰ operations.
fn a_long_shuffled_path_is_one_component<B: Backend>() {
    let mut order: Vec<usize> = (0..60_000).collect();
    Rng::with_seed(2).shuffle(&mut order);
    let edges: Vec<[usize; 2]> = order.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    assert_eq!(
        Graph::from_edges_in(60_002, &edges, B::default()).unwrap().components().unwrap().count,
        3
    );
}
