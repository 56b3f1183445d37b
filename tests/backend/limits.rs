//! Overflow, underflow and operands that do not fit each other.

use topoblas::{Backend, Element, Error, Sparse};

use crate::support::on_both_backends;

on_both_backends!(
    integers_never_wrap,
    underflow_leaves_no_zero,
    shapes_must_agree,
    values_that_are_not_finite
);

fn row<T: Element, B: Backend>(values: &[T]) -> Sparse<T, B> {
    Sparse::from_entries((1, values.len()), values.iter().enumerate().map(|(j, &x)| (0, j, x)))
        .unwrap()
}

fn integers_never_wrap<B: Backend>() {
    // 256 ones sum to zero in eight bits.
    let ones = row::<i8, B>(&[1; 256]);
    assert!(matches!(ones.mxm(&ones.t()), Err(Error::Limit(_))));
    assert_eq!(ones.product(&ones.t()).plus_pair().unwrap().get(0, 0), 256);
    // The terms pass the limit, and the sum does not.
    let (a, b) = (row::<i8, B>(&[100, 100, 1]), row::<i8, B>(&[100, -100, 7]));
    assert_eq!(a.mxm(&b.t()).unwrap().get(0, 0), 7);
    assert!(
        a.add(&a).is_err()
            && a.multiply(&a).is_err()
            && a.kronecker(&a).is_err()
            && a.scale(2).is_err()
    );
    assert!(row::<i8, B>(&[-128]).abs().is_err());

    let large = row::<i64, B>(&[1 << 40]);
    assert!(large.mxm(&large).is_err() && large.cast::<i32>().is_err());
    assert!(row::<f64, B>(&[0.5]).cast::<i64>().is_err());
    assert!(Sparse::<i8, B>::from_entries((1, 1), [(0, 0, 100), (0, 0, 100)]).is_err());
}

fn underflow_leaves_no_zero<B: Backend>() {
    let a = row::<f64, B>(&[1e-200, 1.0]);
    assert_eq!(a.scale(1e-200).unwrap().nnz(), 1);
    assert_eq!(a.multiply(&a).unwrap().nnz(), 1);
    assert_eq!(a.kronecker(&a).unwrap().nnz(), 3);
    assert_eq!(a.t().mxm(&a).unwrap().nnz(), 3);
}

fn values_that_are_not_finite<B: Backend>() {
    let a = row::<f64, B>(&[f64::INFINITY, 1.0]);
    let difference = a.add(&a.scale(-1.0).unwrap()).unwrap();
    assert!(difference.nnz() == 1 && difference.get(0, 0).is_nan());
    let product = Sparse::identity(1).unwrap().mxm(&difference).unwrap();
    assert!(product.nnz() == 1 && product.get(0, 0).is_nan());
}

fn shapes_must_agree<B: Backend>() {
    let a = row::<i32, B>(&[1, 2, 3]);
    assert_eq!(
        a.mxm(&a).unwrap_err().to_string(),
        "cannot multiply a 1 × 3 matrix by a 1 × 3 matrix"
    );
    assert!(a.add(&a.t()).is_err() && a.mxv(&[1.0]).is_err() && a.extract_rows(&[1]).is_err());
    assert!(a.product(&a.t()).within(&a.pattern().unwrap()).plus_times().is_err());
    assert!(Sparse::<i8, B>::from_entries((2, 2), [(0, 2, 1)]).is_err());
    assert!(Sparse::<i8, B>::zero((1 << 60, 1)).is_err());
}
