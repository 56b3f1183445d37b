//! Functions of two values, or of where they stand.

use std::marker::PhantomData;

use super::{Source, constants, user};
use crate::grb::element::Get;
use crate::grb::{Element, Error, Float, Integer, Position, Result};
use crate::sys::{GB_BinaryOp_opaque, GrB_BinaryOp};

/// A function z = f(x, y), from two of `X` to `Z`. On `bool`, plus is *or* and times is *and*.
#[derive(Clone, Copy, Debug)]
pub struct BinaryOp<X, Z = X> {
    pub(in crate::grb) source: Source<GB_BinaryOp_opaque>,
    pub(in crate::grb) reads: Reads,
    types: PhantomData<(X, Z)>,
}

/// What the result of an operator depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grb) enum Reads {
    Both,
    First,
    Second,
    Neither,
    /// In a product, the k of Aᵢₖ ⊗ Bₖⱼ.
    Inner,
    /// In a product, the i of the first operand (0) or the j of the second, plus `base`.
    Outer {
        operand: usize,
        base: i64,
    },
}

impl Reads {
    /// Whether the value of the first operand matters, and that of the second.
    pub fn values(self) -> [bool; 2] {
        [matches!(self, Self::Both | Self::First), matches!(self, Self::Both | Self::Second)]
    }
}

impl<X: Element, Z: Element> BinaryOp<X, Z> {
    const fn built_in(handle: Get<GrB_BinaryOp>) -> Self {
        Self::reading(handle, Reads::Both)
    }

    const fn reading(handle: Get<GrB_BinaryOp>, reads: Reads) -> Self {
        Self { source: Source::BuiltIn(handle), reads, types: PhantomData }
    }

    /// The source of an operator that is to be given values alone, with no place to read.
    pub(in crate::grb) fn on_values(self) -> Result<Source<GB_BinaryOp_opaque>> {
        if matches!(self.reads, Reads::Inner | Reads::Outer { .. }) {
            return Err(Error::Invalid(
                "a positional operator can only be part of a semiring".into(),
            ));
        }
        Ok(self.source)
    }

    /// The operator of a function, or of a closure that captures nothing.
    ///
    /// The library calls it from several threads, in any order, and perhaps only once for equal
    /// arguments. It runs in generic kernels, several times slower than a built-in operator. If it
    /// panics, the calls that are using it give [`Error::Panicked`](crate::grb::Error::Panicked).
    ///
    /// ```
    /// use topoblas::grb::{self, BinaryOp, Vector};
    ///
    /// let distance = BinaryOp::from_fn(|x: i32, y: i32| x.abs_diff(y));
    /// let (u, v) = (Vector::filled(2, -3)?, Vector::filled(2, 4)?);
    /// assert_eq!(grb::ewise_multiply(distance, &u, &v).evaluate()?.get(0)?, Some(7u32));
    /// # Ok::<(), grb::Error>(())
    /// ```
    ///
    /// C has no place for what a closure captures, so this does not compile:
    ///
    /// ```compile_fail,E0080
    /// let weight = std::hint::black_box(2);
    /// topoblas::grb::BinaryOp::from_fn(move |x: i32, y: i32| x + weight * y);
    /// ```
    pub fn from_fn<F: Fn(X, X) -> Z + Copy + Send + Sync + 'static>(f: F) -> Self {
        Self { source: Source::User(user::binary(f)), reads: Reads::Both, types: PhantomData }
    }
}

impl<T: Element> BinaryOp<T> {
    /// x.
    pub const FIRST: Self = Self::reading(T::TABLE.binary.first, Reads::First);
    /// y.
    pub const SECOND: Self = Self::reading(T::TABLE.binary.second, Reads::Second);
    /// 1.
    pub const PAIR: Self = Self::reading(T::TABLE.binary.oneb, Reads::Neither);

    constants! { T::TABLE.binary;
        /// Either of x and y.
        ANY = any,
        /// The lesser, ignoring NaN.
        MIN = min,
        /// The greater, ignoring NaN.
        MAX = max,
        /// x + y.
        PLUS = plus,
        /// x − y.
        MINUS = minus,
        /// y − x.
        REVERSE_MINUS = rminus,
        /// x·y.
        TIMES = times,
        /// x/y. For integers 0/0 is 0, and any other x/0 is the bound of the type on the side of x.
        DIV = div,
        /// y/x, divided as [`DIV`](Self::DIV) does.
        REVERSE_DIV = rdiv,
        /// 1 if either is not zero, else 0.
        OR = lor,
        /// 1 if neither is zero, else 0.
        AND = land,
        /// 1 if exactly one is zero, else 0.
        XOR = lxor,
        /// 1 if x = y, else 0.
        IS_EQ = iseq,
        /// 1 if x ≠ y, else 0.
        IS_NE = isne,
        /// 1 if x > y, else 0.
        IS_GT = isgt,
        /// 1 if x ≥ y, else 0.
        IS_GE = isge,
        /// 1 if x < y, else 0.
        IS_LT = islt,
        /// 1 if x ≤ y, else 0.
        IS_LE = isle,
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
    constants! { T::BITWISE;
        /// `x & y`.
        BIT_AND = and,
        /// `x | y`.
        BIT_OR = or,
        /// `x ^ y`.
        BIT_XOR = xor,
        /// `!(x ^ y)`.
        BIT_XNOR = xnor,
    }
}

impl<T: Float> BinaryOp<T> {
    constants! { T::BINARY_FUNCTIONS;
        /// xʸ, or NaN if either is.
        POW = pow,
        /// The angle of the point (y, x).
        ATAN2 = atan2,
        /// √(x² + y²).
        HYPOT = hypot,
        /// `x % y`.
        FMOD = fmod,
        /// x less the multiple of y that is nearest to it.
        REMAINDER = remainder,
        /// x·2ʸ, with y cut to an integer.
        LDEXP = ldexp,
        /// |x| with the sign of y.
        COPYSIGN = copysign,
    }
}

macro_rules! positions {
    ($($(#[$doc:meta])* $name:ident = $field:ident: $reads:expr),*) => {$(
        $(#[$doc])*
        pub const $name: Self = Self::reading(Z::POSITIONS.$field, $reads);
    )*};
}

/// Positional operators read where their operands stand, and not their values. They are for
/// semirings, where the operands are Aᵢₖ and Bₖⱼ. The vector of [`vxm`](crate::grb::vxm) is a row,
/// and that of [`mxv`](crate::grb::mxv) a column. Other operations refuse them, and have
/// [`IndexOp`](super::IndexOp) instead. A product refuses `i32` if one of its dimensions passes it.
impl<X: Element, Z: Position> BinaryOp<X, Z> {
    positions! {
        /// i, the row of the first operand.
        FIRSTI = firsti: Reads::Outer { operand: 0, base: 0 },
        /// k, the column of the first operand.
        FIRSTJ = firstj: Reads::Inner,
        /// k, the row of the second operand: the parent, in a search.
        SECONDI = secondi: Reads::Inner,
        /// j, the column of the second operand.
        SECONDJ = secondj: Reads::Outer { operand: 1, base: 0 },
        /// i + 1.
        FIRSTI1 = firsti1: Reads::Outer { operand: 0, base: 1 },
        /// k + 1.
        FIRSTJ1 = firstj1: Reads::Inner,
        /// k + 1.
        SECONDI1 = secondi1: Reads::Inner,
        /// j + 1.
        SECONDJ1 = secondj1: Reads::Outer { operand: 1, base: 1 }
    }
}
