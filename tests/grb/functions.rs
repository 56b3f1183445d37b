//! Operators made of Rust functions, and the mathematical ones.

use topoblas::grb::{self, BinaryOp, Error, Matrix, Monoid, Semiring, UnaryOp, Vector};

fn vector(values: &[f64]) -> Vector<f64> {
    let places = Vec::from_iter(0..values.len());
    Vector::from_tuples(values.len(), &places, values, BinaryOp::PLUS).unwrap()
}

#[track_caller]
fn assert_near(found: Vector<f64>, expected: impl Iterator<Item = f64>) {
    for ((_, x), y) in found.iter().unwrap().zip(expected) {
        assert!(
            (x - y).abs() <= 1e-12 * y.abs() || x == y || (x.is_nan() && y.is_nan()),
            "{x} {y}"
        );
    }
}

#[test]
fn mathematical_operators_agree_with_those_of_rust() {
    type Function = fn(f64) -> f64;
    let unary: [(UnaryOp<f64>, Function); 28] = [
        (UnaryOp::SQRT, f64::sqrt),
        (UnaryOp::CBRT, f64::cbrt),
        (UnaryOp::EXP, f64::exp),
        (UnaryOp::EXP2, f64::exp2),
        (UnaryOp::EXPM1, f64::exp_m1),
        (UnaryOp::LOG, f64::ln),
        (UnaryOp::LOG2, f64::log2),
        (UnaryOp::LOG10, f64::log10),
        (UnaryOp::LOG1P, f64::ln_1p),
        (UnaryOp::SIN, f64::sin),
        (UnaryOp::COS, f64::cos),
        (UnaryOp::TAN, f64::tan),
        (UnaryOp::ASIN, f64::asin),
        (UnaryOp::ACOS, f64::acos),
        (UnaryOp::ATAN, f64::atan),
        (UnaryOp::SINH, f64::sinh),
        (UnaryOp::COSH, f64::cosh),
        (UnaryOp::TANH, f64::tanh),
        (UnaryOp::ASINH, f64::asinh),
        (UnaryOp::ACOSH, f64::acosh),
        (UnaryOp::ATANH, f64::atanh),
        (UnaryOp::CEIL, f64::ceil),
        (UnaryOp::FLOOR, f64::floor),
        (UnaryOp::ROUND, f64::round),
        (UnaryOp::TRUNC, f64::trunc),
        (UnaryOp::SIGNUM, f64::signum),
        (UnaryOp::IS_NAN, |x| x.is_nan().into()),
        (UnaryOp::IS_FINITE, |x| x.is_finite().into()),
    ];
    let values = [-2.5, -0.3, 0.6, 1.5, 7.0, f64::NAN];
    let v = vector(&values);
    for (op, function) in unary {
        assert_near(grb::apply(op, &v).evaluate().unwrap(), values.into_iter().map(function));
    }
    let binary: [(BinaryOp<f64>, Function); 6] = [
        (BinaryOp::POW, |x| x.powf(-2.0)),
        (BinaryOp::ATAN2, |x| x.atan2(-2.0)),
        (BinaryOp::HYPOT, |x| x.hypot(-2.0)),
        (BinaryOp::FMOD, |x| x % -2.0),
        (BinaryOp::LDEXP, |x| x / 4.0),
        (BinaryOp::COPYSIGN, |x| -x.abs()),
    ];
    for (op, function) in binary {
        let found = grb::apply_right(op, &v, -2.0).evaluate().unwrap();
        assert_near(found, values.into_iter().map(function));
    }
    let at = |op, x| grb::apply(op, &vector(&[x])).evaluate().unwrap();
    assert_near(at(UnaryOp::TGAMMA, 5.0), [24.0].into_iter());
    assert_near(at(UnaryOp::LGAMMA, 5.0), [24f64.ln()].into_iter());
    assert_near(at(UnaryOp::ERF, 1.0), [0.842_700_792_949_714_9].into_iter());
    assert_near(at(UnaryOp::ERFC, 1.0), [0.157_299_207_050_285_1].into_iter());
    assert_near(at(UnaryOp::MANTISSA, 24.0), [0.75].into_iter());
    assert_near(at(UnaryOp::EXPONENT, 24.0), [5.0].into_iter());
}

#[test]
fn a_semiring_of_rust_functions() {
    fn gcd(x: u32, y: u32) -> u32 {
        if y == 0 { x } else { gcd(y, x % y) }
    }
    let add = Monoid::from_fn(0, gcd).with_terminal(1);
    let semiring = Semiring::new(add, BinaryOp::from_fn(|x: u32, y| x * y));
    let a = Matrix::from_dense((2, 2), &[4, 6, 3, 5]).unwrap();
    let c = grb::mxm(semiring, &a, &a).evaluate().unwrap();
    assert_eq!(*c.to_dense(0).unwrap(), [2, 6, 3, 1]);
    assert_eq!(grb::reduce(add, &grb::extract_row(&a, 0).evaluate().unwrap()), Ok(2));
}

#[test]
fn a_panic_is_an_error_and_spoils_only_the_output() {
    let v = vector(&Vec::from_iter((0..200_000).map(f64::from)));
    let picky = |x: f64| if x == 150_000.0 { panic!("not {x}") } else { x };
    let panicked = Err(Error::Panicked("not 150000".into()));

    let mut w = v.clone();
    assert_eq!(w.update().set(grb::apply(UnaryOp::from_fn(picky), &v)), panicked);
    assert_eq!(w.nnz(), Err(Error::Unusable));
    assert_eq!(grb::map(|x, _, _| picky(x), &v).evaluate().map(drop), panicked);
    assert_eq!(grb::filter(|x, _, _| picky(x) > 0.0, &v).evaluate().map(drop), panicked);
    let second = BinaryOp::from_fn(move |_: f64, y| picky(y));
    assert_eq!(v.clone().update().accumulate(second).assign(.., &v), panicked);
    let greatest = Monoid::from_fn(0.0, move |x: f64, y| picky(x).max(picky(y)));
    assert_eq!(grb::reduce(greatest, &v).map(drop), panicked);
    assert_eq!(v.get(150_000), Ok(Some(150_000.0)));
}

#[test]
fn an_operator_cannot_call_the_library() {
    let refused = |_: f64, _, _| Vector::<i8>::new(1).is_err() && grb::set_threads(1).is_err();
    let answers = grb::map(refused, &vector(&[1.0, 2.0])).evaluate().unwrap();
    assert_eq!(*answers.into_dense(false).unwrap(), [true, true]);
}

#[test]
fn a_filter_that_changes_its_mind_is_asked_once() {
    let asked = std::sync::atomic::AtomicUsize::new(0);
    let late = |_, _, _| asked.fetch_add(1, std::sync::atomic::Ordering::SeqCst) >= 90;
    let places = Vec::from_iter((0..100).map(|i| i * 1000));
    let v = Vector::from_tuples(1 << 20, &places, &[1; 100], BinaryOp::PLUS).unwrap();
    assert_eq!(grb::filter(late, &v).evaluate().unwrap().nnz(), Ok(10));
}
