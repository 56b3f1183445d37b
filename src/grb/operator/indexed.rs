//! Functions of an entry's value, row and column.

use std::marker::PhantomData;

use crate::grb::element::{Get, global};
use crate::grb::{Element, Position};
use crate::sys::GrB_IndexUnaryOp;

/// Which entries [`select`](crate::grb::select) keeps. A vector counts as one column. For any other
/// test there is [`filter`](crate::grb::filter).
#[derive(Clone, Copy, Debug)]
pub struct Predicate<T> {
    pub(in crate::grb) handle: Get<GrB_IndexUnaryOp>,
    pub(in crate::grb) operand: Operand<T>,
}

/// What an entry's value or place is compared with.
#[derive(Clone, Copy, Debug)]
pub(in crate::grb) enum Operand<T> {
    Value(T),
    Index(i64),
}

impl<T> Operand<T> {
    /// Every index beyond these is as far outside, and the library's j + k cannot overflow.
    fn index(k: i64) -> Self {
        Self::Index(k.clamp(-1 << 60, 1 << 60))
    }
}

macro_rules! predicates {
    (values { $($(#[$doc:meta])* $name:ident = $field:ident),* $(,)? }
     places { $($(#[$place_doc:meta])* $place:ident = $global:ident),* $(,)? }) => {
        impl<T: Element> Predicate<T> {
            $($(#[$doc])*
            pub fn $name(y: T) -> Self {
                Self { handle: T::TABLE.test.$field, operand: Operand::Value(y) }
            })*
            $($(#[$place_doc])*
            pub fn $place(k: i64) -> Self {
                Self { handle: global!($global), operand: Operand::index(k) }
            })*
        }
    };
}

predicates! {
    values {
        /// Aᵢⱼ = y.
        equal = eq,
        /// Aᵢⱼ ≠ y.
        not_equal = ne,
        /// Aᵢⱼ > y.
        greater = gt,
        /// Aᵢⱼ ≥ y.
        at_least = ge,
        /// Aᵢⱼ < y.
        less = lt,
        /// Aᵢⱼ ≤ y.
        at_most = le,
    }
    places {
        /// j − i ≤ k.
        lower = GrB_TRIL,
        /// j − i ≥ k.
        upper = GrB_TRIU,
        /// j − i = k.
        diagonal = GrB_DIAG,
        /// j − i ≠ k.
        off_diagonal = GrB_OFFDIAG,
        /// i ≤ k.
        row_at_most = GrB_ROWLE,
        /// i > k.
        row_greater = GrB_ROWGT,
        /// j ≤ k.
        column_at_most = GrB_COLLE,
        /// j > k.
        column_greater = GrB_COLGT,
    }
}

/// A function z = f(Aᵢⱼ, i, j) from `X` to `Z`, for [`apply_indexed`](crate::grb::apply_indexed).
/// A vector counts as one column. A [`Predicate`] converts into one with `bool` as its result.
#[derive(Clone, Copy, Debug)]
pub struct IndexOp<X, Z> {
    pub(in crate::grb) handle: Get<GrB_IndexUnaryOp>,
    pub(in crate::grb) operand: Operand<X>,
    result: PhantomData<Z>,
}

impl<X: Element, Z: Position> IndexOp<X, Z> {
    /// i.
    pub const ROW: Self = Self::built_in(Z::INDICES.rowindex);
    /// j.
    pub const COLUMN: Self = Self::built_in(Z::INDICES.colindex);
    /// j − i.
    pub const DIAGONAL: Self = Self::built_in(Z::INDICES.diagindex);

    const fn built_in(handle: Get<GrB_IndexUnaryOp>) -> Self {
        Self { handle, operand: Operand::Index(0), result: PhantomData }
    }
}

impl<T> From<Predicate<T>> for IndexOp<T, bool> {
    fn from(test: Predicate<T>) -> Self {
        Self { handle: test.handle, operand: test.operand, result: PhantomData }
    }
}
