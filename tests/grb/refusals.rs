//! Misuse that the types cannot rule out comes back as an error.

use topoblas::grb::{self, BinaryOp, Buffer, Error, Matrix, Semiring, Vector};

use crate::compressed::arrays;

#[track_caller]
fn assert_invalid<T: std::fmt::Debug>(result: grb::Result<T>, part: &str) {
    assert!(
        matches!(&result, Err(Error::Invalid(message)) if message.contains(part)),
        "{result:?}"
    );
}

#[test]
fn a_mismatch_of_shapes_carries_the_message_of_the_library() {
    let a = Matrix::<f64>::new(2, 3).unwrap();
    let mut c = Matrix::from_tuples((2, 3), &[1], &[1], &[5.0], BinaryOp::PLUS).unwrap();
    let error = c.update().set(grb::mxm(Semiring::PLUS_TIMES, &a, &a)).unwrap_err();
    assert!(matches!(&error, Error::Library { status: -6, .. }));
    assert!(error.to_string().contains("first input is 2-by-3"), "{error}");
    assert_eq!(c.get(1, 1), Ok(Some(5.0)), "a refused call leaves its output alone");

    let (mask, u) = (Matrix::<bool>::new(3, 3).unwrap(), Vector::new(2).unwrap());
    assert!(grb::copy(&a).evaluate_within(mask.structure()).is_err());
    assert!(grb::mxv(Semiring::PLUS_TIMES, &a, &u).evaluate().is_err());
    assert!(grb::ewise_add(BinaryOp::PLUS, &a, a.t()).evaluate().is_err());
    assert!(c.update().assign(&[0], .., &a).is_err());
}

#[test]
fn indices_out_of_range() {
    let mut a = Matrix::<i8>::new(2, 3).unwrap();
    for index in [3, i64::MAX as usize, 1 << 63, usize::MAX] {
        let part = format!("index {index} is out of range");
        assert_invalid(a.get(index, 0), &part);
        assert_invalid(a.set(0, index, 1), &part);
        assert_invalid(a.remove(0, index), &part);
        assert_invalid(a.update().fill(&[0, index], .., 1), &part);
        assert_invalid(grb::extract(&a, .., &[index]).evaluate(), &part);
        assert_invalid(grb::extract(&a, 0..index, ..).evaluate(), "out of range");
        assert_invalid(grb::extract_column(&a, index).evaluate(), &part);
        assert_invalid(Matrix::from_tuples((2, 3), &[0], &[index], &[1], BinaryOp::PLUS), &part);
    }
    assert_invalid(Matrix::from_tuples((2, 3), &[0, 1], &[0], &[1], BinaryOp::PLUS), "2 indices");
    assert_eq!(a.diagonal(i64::MIN).unwrap().len(), 0);
}

#[test]
fn sizes_beyond_the_limits() {
    let huge = Matrix::<i8>::new(1 << 60, 1 << 60).unwrap();
    assert_invalid(Matrix::<i8>::new(1, (1 << 60) + 1), "2^60");
    assert_invalid(Vector::<i8>::new(usize::MAX), "2^60");
    assert_invalid(grb::kronecker(BinaryOp::TIMES, &huge, &huge).evaluate(), "2^60");
    assert_invalid(Matrix::from_diagonal(&Vector::<i8>::new(2).unwrap(), i64::MIN), "2^60");
    let parents = grb::mxm(Semiring::<i8, i32>::ANY_SECONDI, &huge, &huge).evaluate();
    assert_invalid(parents, "need i64");
    assert_invalid(grb::set_threads(0), "0 threads");
    assert_eq!(Buffer::<u64>::zeroed(usize::MAX / 4), Err(Error::OutOfMemory));

    let mut full = huge.try_clone().unwrap();
    full.update().fill(.., .., 1).unwrap();
    assert!(matches!(full.iter(), Err(Error::OutOfMemory)));
    assert!(matches!(full.freeze(), Err(Error::OutOfMemory)));
    assert!(matches!(huge.freeze(), Err(Error::OutOfMemory)));
}

#[test]
fn faulty_arrays() {
    let pack =
        |offsets, indices, values| Matrix::from_compressed(arrays(3, offsets, indices, values));
    assert_invalid(pack(&[], &[], &[]), "offsets must run from 0");
    assert_invalid(pack(&[1, 1], &[0], &[1]), "offsets must run from 0");
    assert_invalid(pack(&[0, 5, 2], &[0, 1], &[1]), "row 0: its offsets");
    assert_invalid(pack(&[0, 0, 1], &[3], &[1]), "row 1: index 3 is out of range");
    assert_invalid(pack(&[0, 2], &[2, 1], &[1]), "row 0: index 1 follows 2");
    assert_invalid(pack(&[0, 3], &[0, 1, 2], &[1, 1]), "2 values do not match 3");
    let (indices, values) =
        (Buffer::from_slice(&[1, 1]).unwrap(), Buffer::from_slice(&[0.5]).unwrap());
    assert_invalid(Vector::from_compressed(2, indices, values), "must ascend");
}
