//! What a backend must supply. Shapes and ranges are checked before these are called.

use super::{Csr, Element, Rows};
use crate::Result;
use crate::grb::{Buffer, Pattern};

/// The semiring of a matrix product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semiring {
    /// Σ a·b.
    PlusTimes,
    /// The number of terms.
    PlusPair,
    /// One, if there is a term.
    AnyPair,
}

/// Which entries of a product are wanted, by the structure of another matrix.
pub enum Mask<'a, M> {
    All,
    Within(&'a M),
    Outside(&'a M),
}

/// How a product with a dense vector x folds a row a.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    /// Σ aⱼ·xⱼ.
    PlusTimes,
    /// Σ xⱼ over the entries of a.
    PlusSecond,
    /// max xⱼ over the entries of a; the least value of the type if there are none.
    MaxSecond,
}

/// Which entries a selection keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep<T> {
    Equal(T),
    AtLeast(T),
    AtMost(T),
    OffDiagonal,
    AboveDiagonal,
}

/// A function of each entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary<T> {
    /// The same value, in the type of the result.
    Identity,
    One,
    Absolute,
    Times(T),
    /// 1 for an odd integer, 0 for an even one.
    Parity,
}

/// The kernels of a backend. Every matrix is immutable, held by sorted rows, and stores no zero.
pub trait Kernels {
    type Matrix<T: Element>: Send + Sync;

    /// Whether `mxv` converts the whole matrix first if the vector is of another type.
    const CONVERTS_FOR_MXV: bool;

    /// The matrix with these places and values, one for each place or one for all.
    fn hold<T: Element>(pattern: Pattern, values: Buffer<T>) -> Result<Self::Matrix<T>>;
    fn pattern<T: Element>(a: &Self::Matrix<T>) -> &Pattern;

    fn from_csr<T: Element>(csr: Csr<T>) -> Result<Self::Matrix<T>> {
        Self::hold(Pattern::new(csr.columns, csr.offsets, csr.indices)?, csr.values)
    }

    fn rows<T: Element>(a: &Self::Matrix<T>) -> Rows<'_, T>;
    fn transpose<T: Element>(a: &Self::Matrix<T>) -> Result<Self::Matrix<T>>;

    /// Whether a product of `i8` matrices is as fast as one in a wider type.
    fn has_i8_kernels() -> Result<bool> {
        Ok(true)
    }

    /// C⟨mask⟩ = A·B, row by row.
    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &Self::Matrix<A>,
        b: &Self::Matrix<A>,
        mask: Mask<'_, Self::Matrix<i8>>,
    ) -> Result<Self::Matrix<T>>;

    /// C⟨mask⟩ = A·Bᵀ, by one dot product for each entry of the mask.
    fn dot<A: Element, T: Element>(
        semiring: Semiring,
        a: &Self::Matrix<A>,
        b: &Self::Matrix<A>,
        mask: &Self::Matrix<i8>,
    ) -> Result<Self::Matrix<T>>;

    /// A·x, or Aᵀ·x without forming Aᵀ, in the type of x.
    fn mxv<A: Element, T: Element>(
        fold: Fold,
        a: &Self::Matrix<A>,
        transposed: bool,
        x: &[T],
    ) -> Result<Vec<T>>;

    /// The number of entries in each column.
    fn column_counts<T: Element>(a: &Self::Matrix<T>) -> Result<Vec<i64>>;

    /// A + B.
    fn add<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>>;

    /// A ∘ B, entry by entry.
    fn multiply<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>>;

    fn select<T: Element>(a: &Self::Matrix<T>, keep: Keep<T>) -> Result<Self::Matrix<T>>;

    /// f of each entry, after converting it to `T`.
    fn apply<A: Element, T: Element>(a: &Self::Matrix<A>, f: Unary<T>) -> Result<Self::Matrix<T>>;

    /// A(rows, :). Rows may repeat, and come in any order.
    fn extract_rows<T: Element>(a: &Self::Matrix<T>, rows: &[usize]) -> Result<Self::Matrix<T>>;

    /// A ⊗ B.
    fn kronecker<T: Element>(a: &Self::Matrix<T>, b: &Self::Matrix<T>) -> Result<Self::Matrix<T>>;
}
