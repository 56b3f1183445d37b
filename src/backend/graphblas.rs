//! The GraphBLAS backend: each kernel is a formula in [`grb`].

use std::any::TypeId;

use super::element::has_zero;
use super::kernels::{Fold, Keep, Kernels, Mask, Semiring, Unary};
use super::{Backend, Element, Rows};
use crate::Result;
use crate::grb::{
    self, BinaryOp, Buffer, Frozen, Matrix, Monoid, Pattern, Predicate, UnaryOp, Vector,
};
use crate::primitives::arrays;

/// The default backend: SuiteSparse:GraphBLAS holds the matrices and does the algebra.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GraphBlas;

impl Backend for GraphBlas {
    const NAME: &'static str = "graphblas";
}

fn operators<T: Element>(semiring: Semiring) -> grb::Semiring<T> {
    match semiring {
        Semiring::PlusTimes => grb::Semiring::PLUS_TIMES,
        Semiring::PlusPair => grb::Semiring::PLUS_PAIR,
        Semiring::AnyPair => grb::Semiring::ANY_PAIR,
    }
}

/// Finishes a product in which terms may have cancelled. If all did, as in ∂∂, no row is sorted.
fn without_zeros<T: Element>(c: Matrix<T>) -> Result<Frozen<T>> {
    if T::INTEGER
        && grb::reduce(Monoid::MAX, &c)? == T::ZERO
        && grb::reduce(Monoid::MIN, &c)? == T::ZERO
    {
        return Ok(Matrix::new(c.shape().0, c.shape().1)?.freeze()?);
    }
    unless_zero(c.freeze()?)
}

/// Drops the zeros of a result. Looking for one first spares the copy that a selection makes.
pub(super) fn unless_zero<T: Element>(c: Frozen<T>) -> Result<Frozen<T>> {
    if !has_zero(c.values()) {
        return Ok(c);
    }
    Ok(grb::select(Predicate::not_equal(T::ZERO), &c).evaluate()?.freeze()?)
}

fn finish<T: Element>(semiring: Semiring, c: Matrix<T>) -> Result<Frozen<T>> {
    if semiring == Semiring::PlusTimes { without_zeros(c) } else { Ok(c.freeze()?) }
}

/// Whether A·B only renames the columns of A, and a dense workspace for each thread would be no
/// larger than A. GraphBLAS would choose hash tables of a few places, in which terms keep colliding.
fn renames<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<bool> {
    let (rows, columns) = b.shape();
    Ok(b.nnz() <= rows && columns <= a.nnz() / grb::threads()?)
}

/// A vector with one value in every place.
fn constant<T: Element>(len: usize, value: T) -> Result<Vector<T>> {
    let mut v = Vector::new(len)?;
    v.update().fill(.., value)?;
    Ok(v)
}

/// The values of a vector that has an entry in every place.
fn to_vec<T: Element>(v: Vector<T>) -> Result<Vec<T>> {
    arrays::copied(&v.into_dense(T::ZERO)?)
}

impl Kernels for GraphBlas {
    type Matrix<T: Element> = Frozen<T>;
    const CONVERTS_FOR_MXV: bool = true;

    fn hold<T: Element>(pattern: Pattern, values: Buffer<T>) -> Result<Frozen<T>> {
        Ok(Frozen::new(pattern, values)?)
    }

    fn pattern<T: Element>(a: &Frozen<T>) -> &Pattern {
        a.pattern()
    }

    fn rows<T: Element>(a: &Frozen<T>) -> Rows<'_, T> {
        Rows::new(a.shape().1, a.offsets(), a.indices(), a.values())
    }

    fn transpose<T: Element>(a: &Frozen<T>) -> Result<Frozen<T>> {
        Ok(grb::transpose(a).evaluate()?.freeze()?)
    }

    /// From 9.4 on they exist only through the JIT.
    fn has_i8_kernels() -> Result<bool> {
        let version = grb::version()?;
        Ok((version.major, version.minor) < (9, 4))
    }

    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &Frozen<A>,
        b: &Frozen<A>,
        mask: Mask<'_, Frozen<i8>>,
    ) -> Result<Frozen<T>> {
        let product = grb::mxm(operators(semiring), a.cast::<T>(), b.cast());
        let gather = matches!(mask, Mask::All) && renames(a, b)?;
        let product = if gather { product.method(grb::Method::Gustavson) } else { product };
        // Rows that may cancel are sorted only if they survive.
        let product = if semiring == Semiring::PlusTimes { product } else { product.sorted() };
        let c = match mask {
            Mask::All => product.evaluate(),
            Mask::Within(m) => product.evaluate_within(m.structure()),
            Mask::Outside(m) => product.evaluate_within(!m.structure()),
        };
        finish(semiring, c?)
    }

    fn dot<A: Element, T: Element>(
        semiring: Semiring,
        a: &Frozen<A>,
        b: &Frozen<A>,
        mask: &Frozen<i8>,
    ) -> Result<Frozen<T>> {
        let product = grb::mxm(operators(semiring), a.cast::<T>(), b.cast().t());
        finish(semiring, product.method(grb::Method::Dot).evaluate_within(mask.structure())?)
    }

    fn mxv<A: Element, T: Element>(
        fold: Fold,
        a: &Frozen<A>,
        transposed: bool,
        x: &[T],
    ) -> Result<Vec<T>> {
        // Operands of two types would run in a generic kernel.
        if fold == Fold::PlusTimes && TypeId::of::<A>() != TypeId::of::<T>() {
            return Self::mxv(fold, &Self::apply(a, Unary::<T>::Identity)?, transposed, x);
        }
        let (semiring, add, identity) = match fold {
            Fold::PlusTimes => (grb::Semiring::PLUS_TIMES, BinaryOp::PLUS, T::ZERO),
            Fold::PlusSecond => (grb::Semiring::PLUS_SECOND, BinaryOp::PLUS, T::ZERO),
            Fold::MaxSecond => (grb::Semiring::MAX_SECOND, BinaryOp::MAX, T::LEAST),
        };
        let (len, a) =
            if transposed { (a.shape().1, a.cast().t()) } else { (a.shape().0, a.cast()) };
        // y ⊕= A·x on a full y is computed in place.
        let mut y = constant(len, identity)?;
        grb::with_dense(x, |x| y.update().accumulate(add).set(grb::mxv(semiring, a, x)))?;
        to_vec(y)
    }

    fn column_counts<T: Element>(a: &Frozen<T>) -> Result<Vec<i64>> {
        let ones = constant(a.shape().0, 1)?;
        let mut counts = constant(a.shape().1, 0)?;
        counts.update().accumulate(BinaryOp::PLUS).set(grb::vxm(
            grb::Semiring::PLUS_PAIR,
            &ones,
            a.cast(),
        ))?;
        to_vec(counts)
    }

    fn add<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        unless_zero(grb::ewise_add(BinaryOp::PLUS, a, b).evaluate()?.freeze()?)
    }

    fn multiply<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        unless_zero(grb::ewise_multiply(BinaryOp::TIMES, a, b).evaluate()?.freeze()?)
    }

    fn select<T: Element>(a: &Frozen<T>, keep: Keep<T>) -> Result<Frozen<T>> {
        let keep = match keep {
            Keep::Equal(y) => Predicate::equal(y),
            Keep::AtLeast(y) => Predicate::at_least(y),
            Keep::AtMost(y) => Predicate::at_most(y),
            Keep::OffDiagonal => Predicate::off_diagonal(0),
            Keep::AboveDiagonal => Predicate::upper(1),
        };
        Ok(grb::select(keep, a).evaluate()?.freeze()?)
    }

    fn apply<A: Element, T: Element>(a: &Frozen<A>, f: Unary<T>) -> Result<Frozen<T>> {
        // f acts on the values as a vector, so that the result shares the offsets and indices.
        let values = match f {
            Unary::One => Buffer::from_slice(&[T::ONE])?,
            _ => grb::with_dense(a.values(), |x| {
                let y = match f {
                    Unary::Absolute => grb::apply(UnaryOp::ABS, x.cast::<T>()),
                    Unary::Times(y) => grb::apply_right(BinaryOp::TIMES, x.cast(), y),
                    Unary::Parity => grb::apply_right(BinaryOp::BIT_AND, x.cast::<i64>(), 1).cast(),
                    Unary::Identity | Unary::One => grb::copy(x).cast(),
                };
                y.evaluate()?.into_dense(T::ZERO)
            })?,
        };
        unless_zero(a.with_values(values)?)
    }

    fn extract_rows<T: Element>(a: &Frozen<T>, rows: &[usize]) -> Result<Frozen<T>> {
        Ok(grb::extract(a, rows, ..).evaluate()?.freeze()?)
    }

    fn kronecker<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        unless_zero(grb::kronecker(BinaryOp::TIMES, a, b).evaluate()?.freeze()?)
    }
}
