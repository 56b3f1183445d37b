//! One plain case of each fault of the C library that the wrapper goes round.

use topoblas::grb::{
    self, BinaryOp, Buffer, Matrix, Monoid, Orientation, Predicate, Semiring, Storage, Vector,
};

fn dense<T: grb::Element>(values: &[T]) -> Vector<T> {
    Vector::from_dense(Buffer::from_slice(values).unwrap()).unwrap()
}

#[test]
fn an_element_wise_result_replaces_a_constant() {
    let values = Vec::from_iter((0..5000).map(f64::from));
    let (u, everywhere) = (dense(&values), Vector::filled(5000, true).unwrap());
    for masked in [false, true] {
        let mut w = Vector::filled(5000, -1.0).unwrap();
        let update = if masked { w.update().mask(everywhere.structure()) } else { w.update() };
        update.set(grb::ewise_add(BinaryOp::PLUS, &u, &u)).unwrap();
        assert!(w.iter().unwrap().all(|(i, x)| x == 2.0 * i as f64));
    }
}

#[test]
fn an_accumulated_product_converts_its_operands() {
    let a = Matrix::from_tuples((2, 3), &[0, 0, 1], &[0, 2, 1], &[3i8, -1, 4], BinaryOp::PLUS);
    let (a, x) = (a.unwrap(), dense(&[0.5, 2.0, 10.0]));
    let mut y = dense(&[100.0, 200.0]);
    let product = grb::mxv(Semiring::PLUS_TIMES, a.cast(), &x);
    y.update().accumulate(BinaryOp::PLUS).set(product).unwrap();
    assert_eq!(*y.into_dense(0.0).unwrap(), [91.5, 208.0]);
}

#[test]
fn a_selection_tests_the_converted_values() {
    let v = dense(&[0.25, 1.5, -0.75, 3.0]);
    let kept = grb::select(Predicate::not_equal(0i32), v.cast()).evaluate().unwrap();
    assert_eq!(Vec::from_iter(kept.iter().unwrap()), [(1, 1), (3, 3)]);
}

#[test]
fn an_inner_dimension_of_zero() {
    let (a, b) = (Matrix::<i64>::new(3, 0).unwrap(), Matrix::new(0, 4).unwrap().freeze().unwrap());
    let mask = Matrix::from_tuples((3, 4), &[1], &[2], &[true], BinaryOp::OR).unwrap();
    let c = grb::mxm(Semiring::PLUS_TIMES, &a, &b).evaluate_within(!mask.structure()).unwrap();
    assert_eq!(c.nnz(), Ok(0));

    let mut sums = dense(&[1, 2, 3]);
    sums.update().accumulate(BinaryOp::PLUS).set(grb::reduce_rows(Monoid::PLUS, &a)).unwrap();
    assert_eq!(sums, dense(&[1, 2, 3]));
}

#[test]
fn negative_zero_admits_nothing() {
    let mask = dense(&[-0.0, 0.0, f64::NAN, 1.0]);
    let kept = grb::copy(&dense(&[1, 2, 3, 4])).evaluate_within(mask.valued()).unwrap();
    assert_eq!(Vec::from_iter(kept.iter().unwrap()), [(2, 3), (3, 4)]);
}

#[test]
fn no_cast_is_skipped() {
    let a = Matrix::from_dense((1, 2), &[2.75, -0.5]).unwrap();
    let whole = grb::transpose(a.cast::<i32>()).cast::<f64>().evaluate().unwrap();
    assert_eq!(*whole.to_dense(9.0).unwrap(), [2.0, 0.0]);
}

#[test]
fn vast_shapes() {
    let ones = Matrix::filled((1 << 31, 1 << 30), 1u64).unwrap();
    assert_eq!(grb::reduce(Monoid::PLUS, &ones), Ok(1 << 61));
    let halves = Matrix::filled((1 << 60, 1 << 60), 0.5).unwrap();
    assert_eq!(grb::reduce(Monoid::PLUS, &halves), Ok(2f64.powi(119)));

    let wide = Matrix::from_tuples((4, 1 << 40), &[3], &[1 << 39], &[7], BinaryOp::PLUS).unwrap();
    let tall = grb::transpose(&wide.freeze().unwrap()).evaluate().unwrap();
    assert_eq!(Vec::from_iter(tall.iter().unwrap()), [(1 << 39, 3, 7)]);
}

#[test]
fn a_hypersparse_output_that_is_also_an_operand() {
    let of = |rows: &[usize]| {
        let ones = vec![2; rows.len()];
        let mut a = Matrix::from_tuples((900, 900), rows, rows, &ones, BinaryOp::PLUS).unwrap();
        a.set_storage(&[Storage::Hypersparse]).unwrap();
        a
    };
    let (mut a, full) = (of(&[5, 70, 800]), Matrix::filled((900, 900), 3).unwrap());
    a.update().set_with(|a| grb::ewise_multiply(BinaryOp::TIMES, a, &full)).unwrap();
    assert_eq!(Vec::from_iter(a.iter().unwrap()), [(5, 5, 6), (70, 70, 6), (800, 800, 6)]);
}

#[test]
fn a_shuffled_list_of_everything_over_deferred_work() {
    let mut a = Matrix::new(3, 2).unwrap();
    a.set_storage(&[Storage::Sparse]).unwrap();
    a.set(2, 1, 5).and(a.set(0, 0, 6)).unwrap();
    a.update().subfill(&[2, 0, 1], &[1, 0], 9).unwrap();
    assert_eq!(*a.to_dense(0).unwrap(), [9; 6]);
}

#[test]
fn an_accumulated_product_through_a_mask_that_is_held_by_column() {
    let places = Vec::from_iter((0..40).map(|k| k * 20));
    let mut mask =
        Matrix::from_tuples((900, 900), &places, &places, &[true; 40], BinaryOp::OR).unwrap();
    mask.set_orientation(Orientation::ByColumn)
        .and(mask.set_storage(&[Storage::Hypersparse]))
        .unwrap();
    let (a, b) = (Matrix::filled((900, 900), 2).unwrap(), Matrix::filled((900, 900), 3).unwrap());
    let mut c = Matrix::from_tuples((900, 900), &[20], &[20], &[1], BinaryOp::PLUS).unwrap();
    let update = c.update().mask(mask.valued()).accumulate(BinaryOp::PLUS);
    update.set(grb::ewise_multiply(BinaryOp::TIMES, &a, &b)).unwrap();
    assert_eq!((c.nnz(), grb::reduce(Monoid::PLUS, &c)), (Ok(40), Ok(241)));
}
