//! The built-in operators, monoids and semirings. Each is a constant whose type is inferred from
//! the operands.

use std::marker::PhantomData;

use super::element::{Get, global};
use super::{Element, Integer};
use crate::sys::{GrB_BinaryOp, GrB_IndexUnaryOp, GrB_Monoid, GrB_UnaryOp};

/// Defines constants from the entries of a table of handles.
macro_rules! constants {
    ($table:expr; $($(#[$doc:meta])* $name:ident = $field:ident),* $(,)?) => {$(
        $(#[$doc])*
        pub const $name: Self = Self { handle: $table.$field, types: PhantomData };
    )*};
}

/// A function z = f(x) on `T`.
#[derive(Clone, Copy, Debug)]
pub struct UnaryOp<T> {
    pub(super) handle: Get<GrB_UnaryOp>,
    types: PhantomData<T>,
}

impl<T: Element> UnaryOp<T> {
    constants! { T::TABLE.unary;
        /// x.
        IDENTITY = identity,
        /// −x.
        NEGATE = ainv,
        /// 1/x, divided as [`BinaryOp::DIV`] does.
        RECIPROCAL = minv,
        /// |x|.
        ABS = abs,
        /// 1.
        ONE = one,
        /// 1 if x is zero, else 0.
        NOT = lnot,
    }
}

/// A function z = f(x, y), from two of `X` to `Z`. On `bool`, plus is *or* and times is *and*.
#[derive(Clone, Copy, Debug)]
pub struct BinaryOp<X, Z = X> {
    pub(super) handle: Get<GrB_BinaryOp>,
    types: PhantomData<(X, Z)>,
}

impl<T: Element> BinaryOp<T> {
    constants! { T::TABLE.binary;
        /// x.
        FIRST = first,
        /// y.
        SECOND = second,
        /// Either of x and y.
        ANY = any,
        /// 1.
        PAIR = oneb,
        /// The lesser, ignoring NaN.
        MIN = min,
        /// The greater, ignoring NaN.
        MAX = max,
        /// x + y.
        PLUS = plus,
        /// x − y.
        MINUS = minus,
        /// x·y.
        TIMES = times,
        /// x/y. For integers 0/0 is 0, and any other x/0 is the bound of the type on the side of x.
        DIV = div,
        /// 1 if either is not zero, else 0.
        OR = lor,
        /// 1 if neither is zero, else 0.
        AND = land,
        /// 1 if exactly one is zero, else 0.
        XOR = lxor,
    }
}

impl<T: Element> BinaryOp<T, bool> {
    constants! { T::TABLE.binary;
        /// x = y.
        EQ = eq,
        /// x ≠ y.
        NE = ne,
        /// x > y.
        GT = gt,
        /// x ≥ y.
        GE = ge,
        /// x < y.
        LT = lt,
        /// x ≤ y.
        LE = le,
    }
}

impl<T: Integer> BinaryOp<T> {
    /// `x & y`.
    pub const BIT_AND: Self = Self { handle: T::BITWISE[0], types: PhantomData };
    /// `x | y`.
    pub const BIT_OR: Self = Self { handle: T::BITWISE[1], types: PhantomData };
    /// `x ^ y`.
    pub const BIT_XOR: Self = Self { handle: T::BITWISE[2], types: PhantomData };
}

/// An associative and commutative operator with an identity.
#[derive(Clone, Copy, Debug)]
pub struct Monoid<T> {
    pub(super) handle: Get<GrB_Monoid>,
    types: PhantomData<T>,
}

impl<T: Element> Monoid<T> {
    constants! { T::TABLE.monoid;
        /// The sum; *or* on `bool`.
        PLUS = plus,
        /// The product; *and* on `bool`.
        TIMES = times,
        /// The least.
        MIN = min,
        /// The greatest.
        MAX = max,
        /// Any one of the terms, or zero if there is none.
        ANY = any,
    }
}

impl Monoid<bool> {
    /// Whether any term is true.
    pub const OR: Self = Self::PLUS;
    /// Whether all terms are true.
    pub const AND: Self = Self::TIMES;
    /// Whether an odd number of terms is true.
    pub const XOR: Self = Self { handle: global!(GrB_LXOR_MONOID_BOOL), types: PhantomData };
    /// Whether an even number of terms is false.
    pub const XNOR: Self = Self { handle: global!(GrB_LXNOR_MONOID_BOOL), types: PhantomData };
}

/// The ⊕ and ⊗ of a product Cᵢⱼ = ⊕ₖ Aᵢₖ ⊗ Bₖⱼ, with operands in `X` and a result in `Z`.
#[derive(Clone, Copy, Debug)]
pub struct Semiring<X, Z = X> {
    pub(super) add: Monoid<Z>,
    pub(super) multiply: BinaryOp<X, Z>,
}

impl<X: Element, Z: Element> Semiring<X, Z> {
    /// The semiring of any monoid and any operator into its type.
    pub const fn new(add: Monoid<Z>, multiply: BinaryOp<X, Z>) -> Self {
        Self { add, multiply }
    }
}

impl<T: Element> Semiring<T> {
    /// Σ a·b: ordinary algebra.
    pub const PLUS_TIMES: Self = Self::new(Monoid::PLUS, BinaryOp::TIMES);
    /// The number of terms.
    pub const PLUS_PAIR: Self = Self::new(Monoid::PLUS, BinaryOp::PAIR);
    /// 1 wherever there is a term: the pattern of the product.
    pub const ANY_PAIR: Self = Self::new(Monoid::ANY, BinaryOp::PAIR);
    /// Σ a.
    pub const PLUS_FIRST: Self = Self::new(Monoid::PLUS, BinaryOp::FIRST);
    /// Σ b.
    pub const PLUS_SECOND: Self = Self::new(Monoid::PLUS, BinaryOp::SECOND);
    /// min (a + b): shortest paths.
    pub const MIN_PLUS: Self = Self::new(Monoid::MIN, BinaryOp::PLUS);
    /// min a.
    pub const MIN_FIRST: Self = Self::new(Monoid::MIN, BinaryOp::FIRST);
    /// min b.
    pub const MIN_SECOND: Self = Self::new(Monoid::MIN, BinaryOp::SECOND);
    /// max (a + b): longest paths.
    pub const MAX_PLUS: Self = Self::new(Monoid::MAX, BinaryOp::PLUS);
    /// max a.
    pub const MAX_FIRST: Self = Self::new(Monoid::MAX, BinaryOp::FIRST);
    /// max b.
    pub const MAX_SECOND: Self = Self::new(Monoid::MAX, BinaryOp::SECOND);
}

/// Which entries [`select`](super::select) keeps. A vector counts as one column.
#[derive(Clone, Copy, Debug)]
pub struct Predicate<T> {
    pub(super) handle: Get<GrB_IndexUnaryOp>,
    pub(super) operand: Operand<T>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operand<T> {
    Value(T),
    Diagonal(i64),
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
                // Every diagonal beyond these is as empty, and the library's j + k cannot overflow.
                Self { handle: global!($global), operand: Operand::Diagonal(k.clamp(-1 << 60, 1 << 60)) }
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
    }
}
