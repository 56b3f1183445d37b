//! Frozen matrices as operands of several threads at once. `.ci/grb` runs this under Helgrind.

use std::thread;

use fastrand::Rng;
use topoblas::grb::{
    self, BinaryOp, Frozen, Matrix, Method, Monoid, Predicate, Semiring, UnaryOp, Vector,
};

use crate::dense::Dense;
use crate::host::{alone, stop_reusing_blocks};

type Entries = Vec<(usize, usize, i64)>;

/// Every way in which a frozen matrix can be read.
fn use_all(a: &Frozen<i64>) -> grb::Result<Vec<Entries>> {
    let n = a.shape().0;
    let (plus_times, u) =
        (Semiring::PLUS_TIMES, Vector::from_tuples(n, &[0, 3], &[2, 5], BinaryOp::PLUS)?);
    let mut assigned = Matrix::new(n, n)?;
    assigned.update().mask(a.valued()).assign(.., .., a)?;
    let matrices = [
        grb::mxm(plus_times, a, a).evaluate()?,
        grb::mxm(plus_times, a.t(), a).evaluate()?,
        grb::mxm(plus_times, a, a.t()).method(Method::Dot).evaluate()?,
        grb::mxm(plus_times, a, a.t()).evaluate_within(a.structure())?,
        grb::mxm(Semiring::ANY_PAIR, a, a).evaluate_within(!a.valued())?,
        grb::ewise_add(BinaryOp::PLUS, a, a.t()).evaluate()?,
        grb::ewise_multiply(BinaryOp::TIMES, a, a).evaluate()?,
        grb::kronecker(BinaryOp::TIMES, a, a).evaluate()?,
        grb::apply(UnaryOp::NEGATE, a).evaluate()?,
        grb::select(Predicate::greater(0), a).evaluate()?,
        grb::transpose(a).evaluate()?,
        grb::extract(a, &[3, 1], ..).evaluate()?,
        Matrix::from_diagonal(&grb::mxv(plus_times, a, &u).evaluate()?, 0)?,
        Matrix::from_diagonal(&grb::vxm(plus_times, &u, a).evaluate()?, 0)?,
        Matrix::from_diagonal(&grb::reduce_rows(Monoid::PLUS, a).evaluate()?, 0)?,
        a.to_matrix()?,
        assigned,
    ];
    let mut results = vec![a.iter().collect(), vec![(0, 0, grb::reduce(Monoid::PLUS, a)?)]];
    for matrix in matrices {
        results.push(matrix.iter()?.collect());
    }
    Ok(results)
}

#[test]
fn threads_share_a_frozen_matrix() {
    alone(share);
}

fn share() {
    stop_reusing_blocks();
    let mut rng = Rng::with_seed(1);
    for density in [0.02, 0.3, 1.0] {
        let a = Dense::new(12, 12, |_, _| (rng.f64() < density).then(|| rng.i64(-3..=3)));
        let expected = use_all(&a.matrix().freeze().unwrap()).unwrap();
        // A fresh one, so that anything the library would cache is still to be computed.
        let shared = Frozen::from_compressed(a.matrix().into_compressed().unwrap()).unwrap();
        thread::scope(|scope| {
            let workers = [(); 3].map(|()| scope.spawn(|| use_all(&shared).unwrap()));
            workers.into_iter().for_each(|worker| assert_eq!(worker.join().unwrap(), expected));
        });
    }
}

#[test]
fn a_matrix_moves_between_threads_with_its_deferred_work() {
    let mut a = Matrix::new(3, 3).unwrap();
    a.set(2, 1, 7u16).unwrap();
    assert_eq!(thread::spawn(move || a.get(2, 1)).join().unwrap(), Ok(Some(7)));
}

#[test]
fn the_thread_limit_changes_no_result() {
    let n = 100_000;
    let (rows, columns) = (Vec::from_iter(0..n), Vec::from_iter((0..n).map(|i| i * 7 % n)));
    let a = Matrix::from_tuples((n, n), &rows, &columns, &vec![3; n], BinaryOp::PLUS).unwrap();
    let before = grb::threads().unwrap();
    for threads in [1, 3, before] {
        grb::set_threads(threads).unwrap();
        assert_eq!(grb::threads(), Ok(threads));
        let square = grb::mxm(Semiring::PLUS_TIMES, &a, &a).evaluate().unwrap();
        assert!(square.iter().unwrap().eq((0..n).map(|i| (i, i * 49 % n, 9))));
    }
}
