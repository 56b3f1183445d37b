//! Each algorithm beside a plain twin on lists of neighbours, on seeded random graphs.

use std::collections::{BTreeSet, VecDeque};

use topoblas::grb::{self, Matrix};

use crate::{adjacency, components, length, rank, search, triangles};

type Neighbours = Vec<BTreeSet<usize>>;

/// Graphs from one vertex to nearly complete, with loops, repeats and vertices that have no edge.
fn graphs() -> impl Iterator<Item = (Matrix<bool>, Neighbours)> {
    (0..40).map(|seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let order = rng.usize(1..40);
        let count = rng.usize(..=order * (1 + seed as usize % 6));
        let edges = Vec::from_iter((0..count).map(|_| [rng.usize(..order), rng.usize(..order)]));
        let mut neighbours = vec![BTreeSet::new(); order];
        for &[i, j] in edges.iter().filter(|[i, j]| i != j) {
            neighbours[i].insert(j);
            neighbours[j].insert(i);
        }
        (adjacency(order, &edges).unwrap(), neighbours)
    })
}

/// The distance to each vertex, with a queue of those whose distance has fallen.
fn reach(neighbours: &Neighbours, source: usize, length: fn(usize, usize) -> f64) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; neighbours.len()];
    distances[source] = 0.0;
    let mut queue = VecDeque::from([source]);
    while let Some(i) = queue.pop_front() {
        for &j in &neighbours[i] {
            if distances[i] + length(i, j) < distances[j] {
                distances[j] = distances[i] + length(i, j);
                queue.push_back(j);
            }
        }
    }
    distances
}

fn edges(neighbours: &Neighbours) -> impl Iterator<Item = (usize, usize)> {
    neighbours.iter().enumerate().flat_map(|(i, row)| row.iter().map(move |&j| (i, j)))
}

fn common(neighbours: &Neighbours, (i, j): (usize, usize)) -> i32 {
    neighbours[i].intersection(&neighbours[j]).count() as i32
}

#[test]
fn a_parent_is_a_neighbour_one_level_up() {
    for (a, neighbours) in graphs() {
        let levels = reach(&neighbours, 0, |_, _| 1.0);
        let parents = search::parents(&a, 0).unwrap().into_dense(-1).unwrap();
        assert_eq!(parents[0], 0);
        for (i, &parent) in parents.iter().enumerate().skip(1) {
            assert_eq!(parent >= 0, levels[i].is_finite());
            if let Ok(parent) = usize::try_from(parent) {
                assert!(neighbours[i].contains(&parent));
                assert_eq!(levels[parent] + 1.0, levels[i]);
            }
        }
    }
}

#[test]
fn distances() {
    for (a, neighbours) in graphs() {
        let w = grb::map(|_, i, j| length(i, j), &a).evaluate().unwrap();
        let found = search::distances(&w, 0).unwrap().into_dense(f64::INFINITY).unwrap();
        assert_eq!(*found, reach(&neighbours, 0, length));
    }
}

#[test]
fn pagerank() {
    for (a, neighbours) in graphs() {
        let n = neighbours.len();
        let damping = f64::from(rank::DAMPING);
        let mut ranks = vec![1.0 / n as f64; n];
        for _ in 0..200 {
            let stuck: f64 = (0..n).filter(|&i| neighbours[i].is_empty()).map(|i| ranks[i]).sum();
            let mut next = vec![(1.0 - damping + damping * stuck) / n as f64; n];
            for (i, j) in edges(&neighbours) {
                next[j] += damping * ranks[i] / neighbours[i].len() as f64;
            }
            ranks = next;
        }
        let found = rank::pagerank(&a).unwrap().into_dense(f32::NAN).unwrap();
        let error: f64 = found.iter().zip(ranks).map(|(&x, y)| (f64::from(x) - y).abs()).sum();
        assert!(error < 1e-4, "{error}");
    }
}

#[test]
fn components() {
    for (a, neighbours) in graphs() {
        let least = |i| reach(&neighbours, i, |_, _| 1.0).iter().position(|d| d.is_finite());
        let expected = Vec::from_iter((0..neighbours.len()).map(|i| least(i).unwrap() as i64));
        assert_eq!(*components::components(&a).unwrap().into_dense(-1).unwrap(), expected);
    }
}

#[test]
fn triangle_count() {
    for (a, neighbours) in graphs() {
        let sixfold: i32 = edges(&neighbours).map(|edge| common(&neighbours, edge)).sum();
        assert_eq!(triangles::count(&a).unwrap(), i64::from(sixfold / 6));
    }
}

#[test]
fn truss() {
    let mut kept = 0;
    for (a, mut neighbours) in graphs() {
        for k in 3..6 {
            loop {
                let weak = edges(&neighbours).find(|&edge| common(&neighbours, edge) < k - 2);
                let Some((i, j)) = weak else { break };
                neighbours[i].remove(&j);
                neighbours[j].remove(&i);
            }
            let supports = edges(&neighbours).map(|(i, j)| (i, j, common(&neighbours, (i, j))));
            let found = Vec::from_iter(triangles::truss(&a, k).unwrap().iter().unwrap());
            assert_eq!(found, Vec::from_iter(supports));
            kept += found.len();
        }
    }
    assert!(kept > 1000);
}
