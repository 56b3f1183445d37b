//! The GraphBLAS backend.

use super::kernels::{Fold, Keep, Kernels, Mask, Semiring, Unary};
use super::{Backend, Csr, Element, Native, Rows};
use crate::Result;

/// The default backend: SuiteSparse:GraphBLAS holds the matrices and does the algebra.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GraphBlas;

impl Backend for GraphBlas {
    const NAME: &'static str = "graphblas";
}

impl Kernels for GraphBlas {
    type Matrix<T: Element> = <Native as Kernels>::Matrix<T>;
    fn from_csr<T: Element>(csr: Csr<T>) -> Result<Self::Matrix<T>> {
        Native::from_csr(csr)
    }
    fn rows<T: Element>(a: &Self::Matrix<T>) -> Rows<'_, T> {
        Native::rows(a)
    }
    fn transpose<T: Element>(a: &Self::Matrix<T>) -> Result<Self::Matrix<T>> {
        Native::transpose(a)
    }
    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &Self::Matrix<A>,
        b: &Self::Matrix<A>,
        mask: Mask<'_, Self::Matrix<i8>>,
    ) -> Result<Self::Matrix<T>> {
        Native::mxm(semiring, a, b, mask)
    }
    fn dot<A: Element, T: Element>(
        semiring: Semiring,
        a: &Self::Matrix<A>,
        b: &Self::Matrix<A>,
        mask: &Self::Matrix<i8>,
    ) -> Result<Self::Matrix<T>> {
        Native::dot(semiring, a, b, mask)
    }
    fn mxv<A: Element, T: Element>(
        fold: Fold,
        a: &Self::Matrix<A>,
        transposed: bool,
        x: &[T],
    ) -> Result<Vec<T>> {
        Native::mxv(fold, a, transposed, x)
    }
    fn column_counts<T: Element>(a: &Self::Matrix<T>) -> Result<Vec<i64>> {
        Native::column_counts(a)
    }
    fn add<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>> {
        Native::add(a, b)
    }
    fn multiply<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>> {
        Native::multiply(a, b)
    }
    fn select<T: Element>(a: &Self::Matrix<T>, keep: Keep<T>) -> Result<Self::Matrix<T>> {
        Native::select(a, keep)
    }
    fn apply<A: Element, T: Element>(a: &Self::Matrix<A>, f: Unary<T>) -> Result<Self::Matrix<T>> {
        Native::apply(a, f)
    }
    fn extract_rows<T: Element>(a: &Self::Matrix<T>, rows: &[usize]) -> Result<Self::Matrix<T>> {
        Native::extract_rows(a, rows)
    }
    fn kronecker<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>> {
        Native::kronecker(a, b)
    }
}
