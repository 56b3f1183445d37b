//! Counts and groups without the complex, against those of the complex; and directed flag complexes.

use fastrand::Rng;
use topoblas::graph::{CliqueOptions, Graph};
use topoblas::{Backend, Complex, ErrorKind, HomologyOptions};

use crate::support::on_both_backends;

on_both_backends!(directed_cells_are_the_sequences);

/// Random edges, and some cliques in a random order of their vertices, both ways if `reciprocal`.
fn clustered(rng: &mut Rng, n: usize, density: f64, reciprocal: bool) -> Vec<[usize; 2]> {
    let count = (density * (n * n) as f64 / 2.0) as usize;
    let mut edges = Vec::from_iter((0..count).map(|_| [rng.usize(..n), rng.usize(..n)]));
    for _ in 0..rng.usize(..3) {
        let size = rng.usize(..if reciprocal { 6 } else { 11 });
        let mut members = rng.choose_multiple(0..n, size);
        rng.shuffle(&mut members);
        for (k, &b) in members.iter().enumerate() {
            edges.extend(members[..k].iter().map(|&a| [a, b]));
            edges.extend(members[..k].iter().filter(|_| reciprocal).map(|&a| [b, a]));
        }
    }
    edges
}

/// The edges of the barycentric subdivision of a disc whose rim winds `turns` times round a
/// triangle. Its cliques have H₁ = Z/turns. Each edge runs from a face to a larger one.
pub fn twisted_disc(turns: usize) -> (usize, Vec<[usize; 2]>) {
    let rim = 3 * turns;
    let centre = 3 + rim;
    let mut faces: Vec<Vec<usize>> = Vec::new();
    for k in 0..rim {
        let [inner, next] = [3 + k, 3 + (k + 1) % rim];
        for triangle in
            [[k % 3, (k + 1) % 3, inner], [(k + 1) % 3, inner, next], [inner, next, centre]]
        {
            for subset in 1..8 {
                let mut face =
                    Vec::from_iter((0..3).filter(|i| subset >> i & 1 == 1).map(|i| triangle[i]));
                face.sort_unstable();
                faces.push(face);
            }
        }
    }
    faces.sort();
    faces.dedup();
    let pairs = (0..faces.len()).flat_map(|a| (0..faces.len()).map(move |b| [a, b]));
    let inside = |&[a, b]: &[usize; 2]| a != b && faces[a].iter().all(|v| faces[b].contains(v));
    (faces.len(), pairs.filter(inside).collect())
}

/// Holds all that needs no complex against the complex. Gives whether there was torsion.
fn agree(graph: &Graph, dimension: usize, directed: bool, rng: &mut Rng) -> bool {
    let cliques = CliqueOptions::new().directed(directed);
    let complex = graph.cliques(dimension, &cliques).unwrap();
    assert_eq!(graph.clique_counts(dimension, &cliques).unwrap(), complex.counts());
    let modulo = HomologyOptions::new().modulo([2, 3, 7][rng.usize(..3)]);
    for options in [HomologyOptions::new(), modulo] {
        let whole = complex.homology_with(&options).unwrap();
        let top = rng.usize(..6);
        let low = options.clone().max_dimension(top);
        let cut = complex.homology_with(&low).unwrap();
        assert!((0..=top).all(|p| cut.group(p) == whole.group(p)) && cut.betti().len() == top + 1);
        for collapse in [true, false] {
            let cliques = cliques.clone().collapse(collapse);
            assert_eq!(graph.clique_homology(dimension, &cliques, &options).unwrap(), whole);
            assert_eq!(graph.clique_homology(dimension, &cliques, &low).unwrap(), cut);
        }
    }
    let integral = complex.homology().unwrap();
    (0..=dimension.min(9)).any(|p| !integral.torsion(p).is_empty())
}

#[test]
fn random_graphs_have_the_groups_of_their_complexes() {
    let mut rng = Rng::with_seed(21);
    for round in 0..120 {
        let n = rng.usize(1..22);
        let directed = round % 2 == 1;
        let density = rng.f64() * 1.2;
        let edges = clustered(&mut rng, n, density, round % 4 == 3);
        let graph = if directed {
            Graph::from_directed_edges(n, &edges)
        } else {
            Graph::from_edges(n, &edges)
        };
        let dimension = [0, 1, 2, 3, 4, 5, usize::MAX][rng.usize(..7)];
        agree(&graph.unwrap(), dimension, directed, &mut rng);
    }
}

#[test]
fn links_of_several_words_give_the_same() {
    let mut rng = Rng::with_seed(22);
    // Hubs with more than 64 neighbours, and more than 64 vertices of high degree.
    let mut edges = clustered(&mut rng, 150, 0.12, false);
    edges.extend((0..70).flat_map(|a| (70..150).map(move |b| [a, b])).filter(|_| rng.f64() < 0.97));
    agree(&Graph::from_edges(150, &edges).unwrap(), 2, false, &mut rng);
    let sparse = Vec::from_iter(edges.into_iter().filter(|&[a, b]| a < 4 || a / 70 == b / 70));
    agree(&Graph::from_edges(150, &sparse).unwrap(), 5, false, &mut rng);
    agree(&Graph::from_directed_edges(150, &sparse).unwrap(), 5, true, &mut rng);
}

#[test]
fn torsion_survives_the_collapse_and_the_reduction() {
    let mut rng = Rng::with_seed(23);
    let mut twisted = 0;
    for round in 0..16 {
        let (mut n, mut edges) = twisted_disc(2 + round % 3);
        // A twin of a vertex is dominated, and two apexes move the torsion up a dimension.
        for _ in 0..6 {
            let old = rng.usize(..n);
            let twin = |ends: &[usize; 2]| ends.map(|end| if end == old { n } else { end });
            let copies = Vec::from_iter(edges.iter().filter(|ends| ends.contains(&old)).map(twin));
            edges.extend(copies.into_iter().chain([[old, n]]));
            n += 1;
        }
        if round % 4 < 2 {
            edges.extend((0..n).flat_map(|v| [[v, n], [v, n + 1]]));
            n += 2;
        }
        edges.extend((0..3).map(|_| [rng.usize(..n), rng.usize(..n)]));
        let mut names = Vec::from_iter(0..n);
        rng.shuffle(&mut names);
        edges.iter_mut().for_each(|ends| *ends = ends.map(|end| names[end]));
        let directed = round % 2 == 1;
        let graph = if directed {
            Graph::from_directed_edges(n, &edges)
        } else {
            Graph::from_edges(n, &edges)
        };
        twisted += usize::from(agree(&graph.unwrap(), 4, directed, &mut rng));
    }
    assert!(twisted > 12, "{twisted}");
}

#[test]
fn simplices_of_any_width_are_numbered() {
    // The sphere of dimension 10 among many vertices: its keys pass 128 bits.
    let sphere = (0..22).flat_map(|b| (0..b).map(move |a| [a, b])).filter(|[a, b]| a / 2 != b / 2);
    let graph = Graph::from_edges(70_000, &Vec::from_iter(sphere)).unwrap();
    let options = HomologyOptions::new().max_dimension(11);
    let groups = graph.clique_homology(12, &CliqueOptions::new(), &options).unwrap();
    assert_eq!(groups.betti(), [70_000 - 21, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0]);
}

#[test]
fn large_cliques_are_counted_and_reduced_at_once() {
    let ascending = |n: usize| Vec::from_iter((0..n).flat_map(|b| (0..b).map(move |a| [a, b])));
    let integers = HomologyOptions::new();
    for directed in [false, true] {
        let options = CliqueOptions::new().directed(directed);
        let graph = Graph::from_directed_edges(64, &ascending(64)).unwrap();
        let counts = graph.clique_counts(99, &options).unwrap();
        assert_eq!((counts.len(), counts[31]), (64, 1_832_624_140_942_590_534));
        // The top group of the skeleton has rank C(63, 31), although the whole collapses to a point.
        let skeleton = graph.clique_homology(30, &options, &integers).unwrap();
        assert_eq!(skeleton.betti()[29..], [0, 916_312_070_471_295_267]);

        let graph = Graph::from_directed_edges(90, &ascending(90)).unwrap();
        assert_eq!(graph.clique_counts(99, &options).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(
            graph.clique_homology(99, &options, &integers).unwrap().betti().iter().sum::<usize>(),
            1
        );
    }
    let both = Vec::from_iter(ascending(20).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]));
    let graph = Graph::from_directed_edges(20, &both).unwrap();
    let counts = graph.clique_counts(19, &CliqueOptions::new().directed(true)).unwrap();
    assert_eq!(counts[19], (1..=20).product::<usize>());
}

#[test]
fn a_hub_with_thousands_of_successors_is_counted() {
    let mut rng = Rng::with_seed(24);
    let mut edges = clustered(&mut rng, 40, 0.9, false);
    edges.extend((0..5000).flat_map(|v| [[5000, v], [5001, v], [v, (v + 1) % 5000]]));
    edges.push([5000, 5001]);
    let graph = Graph::from_directed_edges(5002, &edges).unwrap();
    let options = CliqueOptions::new().directed(true);
    assert_eq!(
        graph.clique_counts(5, &options).unwrap(),
        graph.cliques(5, &options).unwrap().counts()
    );
}

/// Each cell is a sequence, in lexicographic order, with the alternating sum of its faces as boundary.
fn directed_cells_are_the_sequences<B: Backend>() {
    let mut rng = Rng::with_seed(25);
    for _ in 0..30 {
        let n = rng.usize(2..8);
        let edges = clustered(&mut rng, n, 1.2, false);
        let graph = Graph::from_directed_edges_in(n, &edges, B::default()).unwrap();
        let complex: Complex<B> = graph.cliques(4, &CliqueOptions::new().directed(true)).unwrap();
        assert!(complex.is_valid().unwrap());
        let mut below = Vec::from_iter((0..n).map(|v| vec![v]));
        for p in 1..=4 {
            let mut cells: Vec<Vec<usize>> = Vec::new();
            for (cell, w) in below.iter().flat_map(|cell| (0..n).map(move |w| (cell, w))) {
                if cell.iter().all(|&v| v != w && edges.contains(&[v, w])) {
                    cells.push([cell, &[w][..]].concat());
                }
            }
            cells.sort();
            if p == 1 {
                cells.sort_by_key(|cell| edges.iter().position(|edge| edge == &cell[..]));
            }
            assert_eq!(complex.count(p), cells.len());
            for (number, cell) in cells.iter().enumerate() {
                for k in 0..=p {
                    let face = [&cell[..k], &cell[k + 1..]].concat();
                    let facet = below.iter().position(|other| *other == face).unwrap();
                    assert_eq!(
                        complex.boundary(p).get(facet, number),
                        if k % 2 == 0 { 1 } else { -1 }
                    );
                }
            }
            below = cells;
        }
    }
}

#[test]
fn opposite_edges_need_directed_cliques() {
    let graph = Graph::from_directed_edges(2, &[[0, 1], [1, 0]]).unwrap();
    let error = graph.clique_counts(2, &CliqueOptions::new()).unwrap_err();
    assert!(error.to_string().starts_with("edge 1: it has the ends of edge 0"), "{error}");
    assert_eq!(Graph::from_directed_edges(2, &[[0, 2]]).unwrap_err().kind(), ErrorKind::Cell);
}

#[test]
fn directed_counts_hold_on_rows_of_each_width() {
    let mut rng = Rng::with_seed(9);
    for n in [40, 100, 170, 230, 300] {
        let mut edges = clustered(&mut rng, n, 24.0 / n as f64, n < 200);
        edges.extend((1..n).map(|head| [0, head]));
        let graph = Graph::from_directed_edges(n, &edges).unwrap();
        let cliques = CliqueOptions::new().directed(true);
        for dimension in [3, 4, 12] {
            let complex = graph.cliques(dimension, &cliques).unwrap();
            assert_eq!(graph.clique_counts(dimension, &cliques).unwrap(), complex.counts());
        }
    }
}

#[test]
fn a_collapse_in_many_batches_keeps_the_groups() {
    let mut rng = Rng::with_seed(10);
    let n = 12_000;
    let near = |k: usize| [k / 8, (k / 8 + rng.usize(1..14)) % n].map(|end| end * 7919 % n);
    let graph = Graph::from_edges(n, &Vec::from_iter((0..8 * n).map(near))).unwrap();
    let [plain, collapsed] = [false, true].map(|collapse| {
        let options = HomologyOptions::new().max_dimension(2);
        graph.clique_homology(3, &CliqueOptions::new().collapse(collapse), &options).unwrap()
    });
    assert_eq!(plain, collapsed);
    assert!(plain.betti()[2] > 0);
}

#[test]
fn hopeless_work_is_refused_from_a_sample() {
    let mut rng = Rng::with_seed(11);
    let pairs = (0..300).flat_map(|a| (0..a).map(move |b| [a, b]));
    let edges = Vec::from_iter(pairs.filter(|_| rng.usize(..10) > 0));
    let graph = Graph::from_edges(300, &edges).unwrap();
    let cliques = CliqueOptions::new().directed(true);
    let errors = [
        (graph.cliques(12, &cliques).unwrap_err(), "try --cliques 3"),
        (
            graph.clique_homology(12, &cliques, &HomologyOptions::new()).unwrap_err(),
            "try --max-dimension",
        ),
    ];
    for (error, advice) in errors {
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            error.to_string().contains(" about ") && error.to_string().contains(advice),
            "{error}"
        );
    }
}
