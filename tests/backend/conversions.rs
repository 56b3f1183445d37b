//! Between the backends, `sprs` and `grb`.

use fastrand::Rng;
use topoblas::grb::{self, BinaryOp, Matrix};
use topoblas::{GraphBlas, Native, Sparse};

use crate::reference::Table;

#[test]
fn every_way_round_gives_the_same_matrix() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let table = Table::random(rng, (7, 4), 12);
        let a = table.sparse::<i32, GraphBlas>(rng);
        let native = a.to_backend(Native).unwrap();
        table.assert(native.to_backend(GraphBlas));
        table.assert(Sparse::<i32>::from_sprs(native.as_sprs()));
        table.assert(Sparse::<i32, Native>::from_sprs(a.to_sprs().unwrap().view()));
        table.assert(Sparse::from_grb(grb::copy(a.as_grb()).evaluate().unwrap()));
        table.assert(Sparse::from_grb(a.to_grb().unwrap().to_matrix().unwrap()));
        drop(a);
        table.assert(Ok(native));
    }
}

#[test]
fn stored_zeros_are_dropped_on_the_way_in() {
    let matrix = Matrix::from_tuples((2, 2), &[0, 1], &[0, 1], &[0i64, 3], BinaryOp::PLUS).unwrap();
    assert_eq!(Vec::from_iter(Sparse::from_grb(matrix).unwrap().iter()), [(1, 1, 3)]);
}
