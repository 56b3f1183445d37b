//! Chains and cochains in each ring.

use topoblas::complex::Coefficient;
use topoblas::{Backend, Chain, Complex};

use crate::support::{on_both_backends, random_simplices, simplicial};

on_both_backends!(
    stokes_theorem_holds_in_every_ring,
    arithmetic_is_that_of_the_ring,
    misfits_and_overflow_are_errors
);

fn stokes<R: Coefficient, B: Backend>(complex: &Complex<B>, mut value: impl FnMut() -> R) {
    let mut random =
        |p| complex.chain(p, (0..complex.count(p)).map(|cell| (cell, value()))).unwrap();
    for p in 1..=complex.dimension() {
        let (chain, cochain): (Chain<R, B>, _) = (random(p), random(p - 1));
        let (boundary, coboundary) =
            (complex.boundary_of(&chain).unwrap(), complex.coboundary_of(&cochain).unwrap());
        assert_eq!(coboundary.pair(&chain).unwrap(), cochain.pair(&boundary).unwrap());
        assert!(
            complex.boundary_of(&boundary).unwrap().is_empty()
                && complex.coboundary_of(&coboundary).unwrap().is_empty()
        );
    }
}

fn stokes_theorem_holds_in_every_ring<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..15 {
        let complex = simplicial::<B>(&random_simplices(&mut rng, 7, 4, 6));
        stokes(&complex, || rng.i64(-1000..1000));
        stokes(&complex, || rng.bool());
        stokes(&complex, || f64::from(rng.i8(..)) / 8.0);
    }
}

fn arithmetic_is_that_of_the_ring<B: Backend>() {
    let path = simplicial::<B>(&[[0, 1], [1, 2], [3, 2]]);
    let (a, b) = (
        path.chain(1, [(0, 2_i64), (1, 1), (1, 1)]).unwrap(),
        path.chain(1, [(1, -2_i64), (2, 5)]).unwrap(),
    );
    assert_eq!(Vec::from_iter(a.add(&b).unwrap().iter()), [(0, 2), (2, 5)]);
    assert_eq!(a.subtract(&b).unwrap().scale(-1).unwrap().to_dense(), [-2, -4, 5]);
    assert!(a.scale(0).unwrap().is_empty());
    assert_eq!(a.pair(&b).unwrap(), -4);
    assert_eq!(path.boundary_of(&b).unwrap().to_dense(), [0, 2, 3, -5]);
    assert_eq!(
        path.coboundary_of(&path.chain(0, [(2, 0.5)]).unwrap()).unwrap().to_dense(),
        [0.0, 0.5, 0.5]
    );
    let odd = path.chain(1, [(0, true), (1, true), (2, true), (0, true)]).unwrap();
    assert_eq!(path.boundary_of(&odd).unwrap().cells(), [1, 3]);
    assert!(odd.add(&odd).unwrap().is_empty() && !odd.pair(&odd).unwrap());
}

fn misfits_and_overflow_are_errors<B: Backend>() {
    let path = simplicial::<B>(&[[0, 1], [2, 1]]);
    assert!(path.chain(1, [(2, 1_i64)]).unwrap_err().to_string().starts_with("edge 2"));
    let large = path.chain(1, [(0, 1_i64 << 62), (1, 1 << 62)]).unwrap();
    assert!(
        large.add(&path.chain(0, []).unwrap()).unwrap_err().to_string().contains("dimension 0")
    );
    assert!(
        large.add(&large).is_err()
            && large.scale(2).is_err()
            && large.pair(&large).is_err()
            && path.boundary_of(&large).is_err()
    );
}
