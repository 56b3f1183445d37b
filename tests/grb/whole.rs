//! Calls on a whole array: bytes, text, raw handles, comparisons, powers and rows.

use topoblas::grb::{self, BinaryOp, Error, Matrix, Semiring, Vector};

fn sample() -> Matrix<i16> {
    let (rows, columns) = ([0, 0, 0, 2, 2], [1, 3, 200, 0, 3]);
    Matrix::from_tuples((3, 1000), &rows, &columns, &[5, -300, 7, 1, 1], BinaryOp::PLUS).unwrap()
}

fn entries<T: grb::Element>(a: grb::Result<Matrix<T>>) -> Vec<(usize, usize, T)> {
    a.unwrap().iter().unwrap().collect()
}

#[test]
fn the_bytes_of_version_one_stay_readable() {
    let mut bytes = b"TGRB\x01\x02\x00\x03\xe8\x07\x05\x03i16".to_vec();
    bytes.extend([0, 1, 0, 1, 0, 196, 1, 2, 0, 0, 2]);
    bytes.extend([5i16, -300, 7, 1, 1].iter().flat_map(|value| value.to_le_bytes()));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    assert_eq!(Matrix::from_bytes(&bytes), Ok(sample()));
    assert_eq!(sample().to_bytes().as_ref(), Ok(&bytes));

    let wrong_type = Matrix::<f32>::from_bytes(&bytes).unwrap_err().to_string();
    assert!(wrong_type.ends_with("a matrix of i16, not a matrix of f32"), "{wrong_type}");
    assert!(Vector::<i16>::from_bytes(&bytes).is_err());
    let vast = Matrix::filled((1 << 60, 1 << 60), true).unwrap().to_bytes().unwrap();
    assert_eq!(Matrix::from_bytes(&vast).unwrap().get(1 << 59, 7), Ok(Some(true)));
}

#[test]
fn damaged_bytes_are_refused_or_are_a_sound_matrix() {
    let mut rng = fastrand::Rng::with_seed(15);
    let dense = Matrix::from_dense((2, 2), &[1, 2, 3, 4]).unwrap();
    let originals = [sample(), dense, Matrix::filled((9, 9), 3).unwrap()];
    let mut accepted = 0;
    for round in 0..3000 {
        let original = originals[round % 3].to_bytes().unwrap();
        let mut bytes = original[..original.len() - 4].to_vec();
        let at = rng.usize(..bytes.len());
        match rng.u8(..4) {
            0 => bytes.truncate(at),
            1 => drop(bytes.splice(at..at, vec![0xff; rng.usize(1..10)])),
            _ => bytes[at] ^= rng.u8(1..),
        }
        let stale = [&bytes, &original[original.len() - 4..]].concat();
        assert!(matches!(Matrix::<i16>::from_bytes(&stale), Err(Error::Invalid(_))));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        match Matrix::<i16>::from_bytes(&bytes) {
            Ok(a) => {
                accepted += 1;
                assert_eq!(Matrix::from_bytes(&a.to_bytes().unwrap()), Ok(a));
            }
            Err(error) => assert!(matches!(error, Error::Invalid(_)), "{error}"),
        }
    }
    assert!((100..2000).contains(&accepted), "{accepted}");
}

#[test]
fn text_shows_the_corner_of_a_large_array() {
    let text = Matrix::filled((1 << 40, 13), 0.5).map(|a| format!("{a:.2}")).unwrap();
    let lines = Vec::from_iter(text.lines());
    assert_eq!(lines[1], format!("{}  …", "  0.50".repeat(12)));
    assert_eq!((lines.len(), lines[13].trim()), (14, "⋮"));
    let v = Vector::from_tuples(3, &[1], &[true], BinaryOp::OR).unwrap();
    assert_eq!(v.to_string(), "vector of 3 bool, 1 entry\n     ·  true     ·");
}

#[test]
#[allow(unsafe_code)]
fn c_code_borrows_and_gives_handles() {
    use std::ffi::{c_int, c_void};
    unsafe extern "C" {
        fn GrB_Matrix_setElement_INT16(a: *mut c_void, x: i16, i: usize, j: usize) -> c_int;
        fn GrB_Matrix_dup(copy: *mut *mut c_void, a: *mut c_void) -> c_int;
    }
    let (mut a, mut raw) = (sample(), std::ptr::null_mut());
    // SAFETY: the calls leave the handle as it was, but for an entry, and the copy is adopted once.
    let copy = unsafe {
        assert_eq!(a.with_raw(|a| GrB_Matrix_setElement_INT16(a, 9, 1, 1)), Ok(0));
        assert_eq!(a.with_raw(|a| GrB_Matrix_dup(&mut raw, a)), Ok(0));
        assert!(Matrix::<i16>::from_raw(std::ptr::null_mut()).is_err());
        assert!(Vector::<i16>::from_raw(raw).is_err());
        Matrix::<i16>::from_raw(raw).unwrap()
    };
    assert_eq!(a.get(1, 1), Ok(Some(9)));
    assert_eq!(copy, a);
    assert_ne!(copy, sample());
}

#[test]
fn powers_and_nearness() {
    let a = Matrix::from_dense((2, 2), &[1.0, 1.0, 1.0, 0.0]).unwrap();
    let power = |n| grb::power(Semiring::PLUS_TIMES, &a, n, 1.0).unwrap();
    assert_eq!(*power(10).to_dense(0.0).unwrap(), [89.0, 55.0, 55.0, 34.0]);
    assert_eq!(entries(Ok(power(0))), [(0, 0, 1.0), (1, 1, 1.0)]);
    assert!(grb::power(Semiring::PLUS_TIMES, &sample(), 2, 1).is_err());

    let b = grb::apply_right(BinaryOp::PLUS, &a, 1e-9).evaluate().unwrap();
    assert_eq!(grb::close(&a, &b, 1e-6, 1e-6), Ok(true));
    assert_eq!(grb::close(&a, &b, 1e-6, 0.0), Ok(false));
    assert_eq!(grb::close(&a, &power(0), 1.0, 9.0), Ok(false));
}

#[test]
fn operations_along_rows() {
    let a = sample();
    let compact = [(0, 0, 5), (0, 1, -300), (0, 2, 7), (2, 0, 1), (2, 1, 1)];
    assert_eq!(entries(grb::compact(&a)), compact);
    assert_eq!(entries(grb::take(&a, 1)), [(0, 1, 5), (2, 0, 1)]);
    let sums = [(0, 1, 5), (0, 3, -295), (0, 200, -288), (2, 0, 1), (2, 3, 2)];
    assert_eq!(entries(grb::scan(|x, y| x + y, &a)), sums);
    let (_, places) = grb::sort_by(&a, |x, y| y.cmp(&x)).unwrap();
    assert_eq!(entries(Ok(places)), [(0, 0, 200), (0, 1, 1), (0, 2, 3), (2, 0, 0), (2, 1, 3)]);
}
