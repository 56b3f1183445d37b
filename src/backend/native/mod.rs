//! The native backend: `sprs` matrices, with parallel and masked kernels.
//!
//! The kernels of `sprs` itself take no mask or semiring, keep the zeros that cancellation leaves,
//! and mostly use one thread, so these are written here, on its compressed rows.

mod columns;
mod entrywise;
mod product;

use super::element::has_zero;
use super::kernels::{Fold, Keep, Kernels, Mask, Semiring, Unary};
use super::{Backend, Element, Rows};
use crate::Result;
use crate::grb::{Buffer, Pattern, SharedSprs};

/// The backend that holds [`sprs`] matrices and multiplies them in Rust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Native;

impl Backend for Native {
    const NAME: &'static str = "native";
}

/// A matrix, and the arrays that it may share with others.
pub struct NativeMatrix<T> {
    pub(super) matrix: SharedSprs<T>,
    pattern: Pattern,
}

/// Calls `$kernel` with the multiplication and the addition of a semiring, inlined.
macro_rules! in_semiring {
    ($semiring:expr, $kernel:path, $($argument:expr),*) => {
        match $semiring {
            Semiring::PlusTimes => $kernel($($argument),*, |x, y| T::convert(x).times(T::convert(y)), T::plus),
            Semiring::PlusPair => $kernel($($argument),*, |_, _| T::ONE, T::plus),
            Semiring::AnyPair => $kernel($($argument),*, |_, _| T::ONE, |_, _| T::ONE),
        }
    };
}

impl Kernels for Native {
    type Matrix<T: Element> = NativeMatrix<T>;
    const CONVERTS_FOR_MXV: bool = false;

    fn hold<T: Element>(pattern: Pattern, values: Buffer<T>) -> Result<NativeMatrix<T>> {
        Ok(NativeMatrix { matrix: pattern.to_sprs(values)?, pattern })
    }

    fn pattern<T: Element>(a: &NativeMatrix<T>) -> &Pattern {
        &a.pattern
    }

    fn rows<T: Element>(a: &NativeMatrix<T>) -> Rows<'_, T> {
        let a = &a.matrix;
        Rows::new(a.cols(), a.indptr().into_raw_storage(), a.indices(), a.data())
    }

    fn transpose<T: Element>(a: &NativeMatrix<T>) -> Result<NativeMatrix<T>> {
        Self::from_csr(columns::transpose(Self::rows(a))?)
    }

    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &NativeMatrix<A>,
        b: &NativeMatrix<A>,
        mask: Mask<'_, NativeMatrix<i8>>,
    ) -> Result<NativeMatrix<T>> {
        let mask = match mask {
            Mask::All => None,
            Mask::Within(m) => Some((Self::rows(m), true)),
            Mask::Outside(m) => Some((Self::rows(m), false)),
        };
        Self::from_csr(in_semiring!(
            semiring,
            product::by_rows,
            Self::rows(a),
            Self::rows(b),
            mask
        )?)
    }

    fn dot<A: Element, T: Element>(
        semiring: Semiring,
        a: &NativeMatrix<A>,
        b: &NativeMatrix<A>,
        mask: &NativeMatrix<i8>,
    ) -> Result<NativeMatrix<T>> {
        let a = Self::rows(a);
        let b = Self::rows(b);
        let mask = Self::rows(mask);
        Self::from_csr(in_semiring!(semiring, product::by_dots, a, b, mask)?)
    }

    fn mxv<A: Element, T: Element>(
        fold: Fold,
        a: &NativeMatrix<A>,
        transposed: bool,
        x: &[T],
    ) -> Result<Vec<T>> {
        let a = Self::rows(a);
        match fold {
            Fold::PlusTimes => {
                columns::fold(a, transposed, T::ZERO, |y, a, k| y.plus(T::convert(a).times(x[k])))
            }
            Fold::PlusSecond => columns::fold(a, transposed, T::ZERO, |y, _, k| y.plus(x[k])),
            Fold::MaxSecond => {
                columns::fold(a, transposed, T::LEAST, |y, _, k| if x[k] > y { x[k] } else { y })
            }
        }
    }

    fn column_counts<T: Element>(a: &NativeMatrix<T>) -> Result<Vec<i64>> {
        columns::fold(Self::rows(a), true, 0, |count, _, _| count + 1)
    }

    fn add<T: Element>(a: &NativeMatrix<T>, b: &NativeMatrix<T>) -> Result<NativeMatrix<T>> {
        Self::from_csr(entrywise::add(Self::rows(a), Self::rows(b))?)
    }

    fn multiply<T: Element>(a: &NativeMatrix<T>, b: &NativeMatrix<T>) -> Result<NativeMatrix<T>> {
        Self::from_csr(entrywise::multiply(Self::rows(a), Self::rows(b))?)
    }

    fn select<T: Element>(a: &NativeMatrix<T>, keep: Keep<T>) -> Result<NativeMatrix<T>> {
        let a = Self::rows(a);
        Self::from_csr(match keep {
            Keep::Equal(y) => entrywise::select(a, |_, _, x| x == y),
            Keep::AtLeast(y) => entrywise::select(a, |_, _, x| x >= y),
            Keep::AtMost(y) => entrywise::select(a, |_, _, x| x <= y),
            Keep::OffDiagonal => entrywise::select(a, |i, j, _| i != j),
            Keep::AboveDiagonal => entrywise::select(a, |i, j, _| i < j),
        }?)
    }

    fn apply<A: Element, T: Element>(a: &NativeMatrix<A>, f: Unary<T>) -> Result<NativeMatrix<T>> {
        let x = a.matrix.data();
        let values = match f {
            Unary::Identity => entrywise::map(x, T::convert),
            Unary::One => entrywise::map(x, |_| T::ONE),
            Unary::Absolute => entrywise::map(x, |x| T::convert(x).absolute()),
            Unary::Times(y) => entrywise::map(x, |x| T::convert(x).times(y)),
            Unary::Parity => entrywise::map(x, |x| T::convert(x.as_i64() & 1)),
        };
        unless_zero(Self::hold(a.pattern.clone(), values?)?)
    }

    fn extract_rows<T: Element>(a: &NativeMatrix<T>, rows: &[usize]) -> Result<NativeMatrix<T>> {
        Self::from_csr(entrywise::extract_rows(Self::rows(a), rows)?)
    }

    fn kronecker<T: Element>(a: &NativeMatrix<T>, b: &NativeMatrix<T>) -> Result<NativeMatrix<T>> {
        unless_zero(Self::from_csr(entrywise::kronecker(Self::rows(a), Self::rows(b))?)?)
    }
}

/// Drops the zeros of a result that seldom has any.
fn unless_zero<T: Element>(c: NativeMatrix<T>) -> Result<NativeMatrix<T>> {
    if !has_zero(c.matrix.data()) {
        return Ok(c);
    }
    Native::from_csr(entrywise::select(Native::rows(&c), |_, _, x| x != T::ZERO)?)
}
