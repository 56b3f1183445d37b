//! The GraphBLAS backend: each kernel is a formula in [`grb`].

use super::kernels::{Fold, Keep, Kernels, Mask, Semiring, Unary};
use super::{Backend, Csr, Element, Rows};
use crate::Result;
use crate::grb::{
    self, BinaryOp, Buffer, CompressedRows, Frozen, Matrix, Monoid, Predicate, UnaryOp, Vector,
};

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

/// Finishes a result in which terms may have cancelled. Looking at the values alone often spares
/// the selection, which copies the indices too.
fn without_zeros<T: Element>(c: Matrix<T>) -> Result<Frozen<T>> {
    let least = grb::reduce(Monoid::MIN, &c)?;
    let c = if least > T::ZERO {
        c
    } else if T::INTEGER && least == T::ZERO && grb::reduce(Monoid::MAX, &c)? == T::ZERO {
        Matrix::new(c.shape().0, c.shape().1)?
    } else {
        let kept = grb::select(Predicate::not_equal(T::ZERO), &c).evaluate()?;
        drop(c);
        kept
    };
    Ok(c.freeze()?)
}

/// Finishes a result whose entries are single products, which only underflow can make zero.
fn without_underflow<T: Element>(c: Matrix<T>) -> Result<Frozen<T>> {
    let c = c.freeze()?;
    if !T::INTEGER && c.values().contains(&T::ZERO) { without_zeros(c.thaw()?) } else { Ok(c) }
}

fn finish<T: Element>(semiring: Semiring, c: Matrix<T>) -> Result<Frozen<T>> {
    if semiring == Semiring::PlusTimes { without_zeros(c) } else { Ok(c.freeze()?) }
}

/// A vector with one value in every place.
fn constant<T: Element>(len: usize, value: T) -> Result<Vector<T>> {
    let mut v = Vector::new(len)?;
    v.update().fill(.., value)?;
    Ok(v)
}

impl Kernels for GraphBlas {
    type Matrix<T: Element> = Frozen<T>;

    fn from_csr<T: Element>(csr: Csr<T>) -> Result<Frozen<T>> {
        let Csr { columns, offsets, indices, values } = csr;
        Ok(Frozen::from_compressed(CompressedRows { columns, offsets, indices, values })?)
    }

    fn rows<T: Element>(a: &Frozen<T>) -> Rows<'_, T> {
        Rows::new(a.shape().1, a.offsets(), a.indices(), a.values())
    }

    fn transpose<T: Element>(a: &Frozen<T>) -> Result<Frozen<T>> {
        Ok(grb::transpose(a).evaluate()?.freeze()?)
    }

    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &Frozen<A>,
        b: &Frozen<A>,
        mask: Mask<'_, Frozen<i8>>,
    ) -> Result<Frozen<T>> {
        let product = grb::mxm(operators(semiring), a.cast::<T>(), b.cast());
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
        let (semiring, add, identity) = match fold {
            Fold::PlusTimes => (grb::Semiring::PLUS_TIMES, BinaryOp::PLUS, T::ZERO),
            Fold::PlusSecond => (grb::Semiring::PLUS_SECOND, BinaryOp::PLUS, T::ZERO),
            Fold::MinSecond => (grb::Semiring::MIN_SECOND, BinaryOp::MIN, T::GREATEST),
            Fold::MaxSecond => (grb::Semiring::MAX_SECOND, BinaryOp::MAX, T::LEAST),
        };
        let (len, a) =
            if transposed { (a.shape().1, a.cast().t()) } else { (a.shape().0, a.cast()) };
        let x = Vector::from_dense(Buffer::from_slice(x)?)?;
        // y ⊕= A·x on a full y is computed in place.
        let mut y = constant(len, identity)?;
        y.update().accumulate(add).set(grb::mxv(semiring, a, &x))?;
        Ok(y.into_dense(identity)?.to_vec())
    }

    fn column_counts<T: Element>(a: &Frozen<T>) -> Result<Vec<i64>> {
        let (ones, mut counts) = (constant(a.shape().0, 1)?, constant(a.shape().1, 0)?);
        counts.update().accumulate(BinaryOp::PLUS).set(grb::vxm(
            grb::Semiring::PLUS_PAIR,
            &ones,
            a.cast(),
        ))?;
        Ok(counts.into_dense(0)?.to_vec())
    }

    fn add<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        let sum = grb::ewise_add(BinaryOp::PLUS, a, b).evaluate()?.freeze()?;
        if sum.values().contains(&T::ZERO) { without_zeros(sum.thaw()?) } else { Ok(sum) }
    }

    fn multiply<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        without_underflow(grb::ewise_multiply(BinaryOp::TIMES, a, b).evaluate()?)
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
        let c = match f {
            Unary::Identity => grb::copy(a).cast(),
            Unary::One => grb::apply(UnaryOp::ONE, a.cast::<T>()),
            Unary::Absolute => grb::apply(UnaryOp::ABS, a.cast::<T>()),
            Unary::Times(y) => grb::apply_right(BinaryOp::TIMES, a.cast::<T>(), y),
            Unary::Parity => grb::apply_right(BinaryOp::BIT_AND, a.cast::<i64>(), 1).cast(),
        };
        let c = c.evaluate()?.freeze()?;
        if c.values().contains(&T::ZERO) { without_zeros(c.thaw()?) } else { Ok(c) }
    }

    fn extract_rows<T: Element>(a: &Frozen<T>, rows: &[usize]) -> Result<Frozen<T>> {
        Ok(grb::extract(a, rows, ..).evaluate()?.freeze()?)
    }

    fn kronecker<T: Element>(a: &Frozen<T>, b: &Frozen<T>) -> Result<Frozen<T>> {
        without_underflow(grb::kronecker(BinaryOp::TIMES, a, b).evaluate()?)
    }
}
