//! Conversions to and from the types of other crates.

use faer::sparse::{SparseColMat, Triplet};
use ndarray::{Array2, array, s};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::stable_graph::StableDiGraph;
use petgraph::{Directed, Undirected};
use topoblas::grb::{self, BinaryOp, Error, Matrix, Semiring, Vector};
use topoblas::{Graph, Native, Sparse};

fn random(seed: u64, shape: (usize, usize)) -> Array2<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    Array2::from_shape_simple_fn(shape, || f64::from(rng.i8(-2..3) * rng.i8(0..2)))
}

#[test]
fn a_product_is_the_same_in_all_three_libraries() {
    for seed in 0..20 {
        let [l, m, n] = [3, 5, 7].map(|k| (seed * k % 6) as usize);
        let (x, y) = (random(seed, (l, m)), random(seed + 100, (m, n)));
        let a = Matrix::from_ndarray(&x, Some(0.0)).unwrap();
        let b = Matrix::from_ndarray(&y, None).unwrap();
        assert_eq!(b.nnz(), Ok(m * n));
        let c = grb::mxm(Semiring::PLUS_TIMES, &a, &b).evaluate().unwrap();
        assert_eq!(c.to_ndarray(0.0).unwrap(), x.dot(&y));

        let theirs = a.to_faer().unwrap().to_dense() * b.to_faer_dense(0.0).unwrap();
        assert_eq!(c.to_faer_dense(0.0).unwrap(), theirs);
        let back = Matrix::from_faer_dense(theirs.as_ref()).unwrap();
        assert_eq!(back.to_ndarray(9.0).unwrap(), x.dot(&y));
        assert_eq!(Matrix::from_faer(a.to_faer().unwrap().as_ref()).unwrap(), a);
    }
}

#[test]
fn views_in_any_order_and_nan_for_no_entry() {
    let x = array![[1.0, f64::NAN, 3.0], [4.0, 5.0, f64::NAN]];
    let a = Matrix::from_ndarray(&x.slice(s![.., ..;-1]).t(), Some(f64::NAN)).unwrap();
    assert_eq!(a.to_ndarray(0.0).unwrap(), array![[3.0, 0.0], [0.0, 5.0], [1.0, 4.0]]);
    let v = Vector::from_ndarray(&x.column(1), Some(f64::NAN)).unwrap();
    assert_eq!(v.to_ndarray(-1.0).unwrap(), array![-1.0, 5.0]);
}

#[test]
fn what_cannot_fit_is_an_error() {
    let vast = Matrix::<f64>::new(1 << 50, 1 << 50).unwrap();
    assert_eq!(vast.to_ndarray(0.0).unwrap_err(), Error::OutOfMemory);
    assert_eq!(vast.to_faer().unwrap_err(), Error::OutOfMemory);
    assert_eq!(vast.to_faer_dense(0.0).unwrap_err(), Error::OutOfMemory);
    assert!(vast.to_petgraph::<Directed>().unwrap_err().to_string().contains("too many"));
    assert_eq!(Vector::<u8>::new(1 << 59).unwrap().to_ndarray(0).unwrap_err(), Error::OutOfMemory);
}

#[test]
fn the_matrices_of_a_complex() {
    let graph = Graph::from_edges(3, &[[0, 1], [2, 1]]).unwrap();
    let boundary = graph.complex().boundary(1);
    assert_eq!(boundary.to_ndarray().unwrap(), array![[-1, 0], [1, 1], [0, -1]]);
    assert_eq!(Sparse::from_ndarray(&boundary.to_ndarray().unwrap()).unwrap(), boundary);

    let real = boundary.cast::<f64>().unwrap();
    for matrix in [real.clone(), real.t()] {
        let theirs = matrix.to_backend(Native).unwrap().to_faer().unwrap();
        assert_eq!(Sparse::from_faer(theirs.as_ref()).unwrap(), matrix);
    }
    let triplets = [Triplet::new(0u32, 1u32, 2.0), Triplet::new(1, 0, 0.0)];
    let with_zero = SparseColMat::try_new_from_triplets(2, 2, &triplets).unwrap();
    assert_eq!(Sparse::from_faer(with_zero.as_ref()).unwrap().nnz(), 1);
}

#[test]
fn directions_loops_parallel_edges_and_removed_nodes() {
    let edges = [(0, 1, 5), (1, 0, 2), (2, 2, 7), (1, 2, 1)];
    let entries = |a: &Matrix<i32>| Vec::from_iter(a.iter().unwrap());
    let undirected = UnGraph::<(), i32>::from_edges(edges);
    let a = Matrix::from_petgraph(&undirected, |&w| w, BinaryOp::PLUS).unwrap();
    assert_eq!(entries(&a), [(0, 1, 7), (1, 0, 7), (1, 2, 1), (2, 1, 1), (2, 2, 7)]);
    let back = a.to_petgraph::<Undirected>().unwrap();
    assert_eq!(Matrix::from_petgraph(&back, |&w| w, BinaryOp::PLUS).unwrap(), a);

    let mut stable = StableDiGraph::<(), i32>::from_edges(edges);
    stable.remove_node(NodeIndex::new(0));
    let b = Matrix::from_petgraph(&stable, |&w| w, BinaryOp::PLUS).unwrap();
    assert_eq!((b.shape(), entries(&b)), ((3, 3), vec![(1, 2, 1), (2, 2, 7)]));
    assert!(b.to_petgraph::<Undirected>().unwrap_err().to_string().contains("not symmetric"));
    assert_eq!(b.to_petgraph::<Directed>().unwrap().edge_count(), 2);
    assert!(Matrix::<i8>::new(2, 3).unwrap().to_petgraph::<Directed>().is_err());
}

#[test]
fn a_graph_keeps_its_numbers() {
    let theirs = DiGraph::<(), ()>::from_edges([(0, 1), (2, 1), (1, 0), (2, 0), (4, 4)]);
    let graph = Graph::from_petgraph(&theirs).unwrap();
    assert_eq!(graph.complex().homology().unwrap().betti(), [3, 1]);
    let back = graph.to_petgraph().unwrap();
    assert_eq!(petgraph::algo::connected_components(&back), 3);
    let ends = back.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()));
    assert_eq!(Vec::from_iter(ends), [(0, 1), (2, 1), (2, 0)]);
}
