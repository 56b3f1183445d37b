//! Functions of one value.

use std::marker::PhantomData;

use super::{Source, constants, user};
use crate::grb::element::Get;
use crate::grb::{Element, Float, Integer};
use crate::sys::{GB_UnaryOp_opaque, GrB_UnaryOp};

/// A function z = f(x) on `T`. For a result of another type, or a closure that captures, see
/// [`map`](crate::grb::map).
#[derive(Clone, Copy, Debug)]
pub struct UnaryOp<T> {
    pub(in crate::grb) source: Source<GB_UnaryOp_opaque>,
    types: PhantomData<T>,
}

impl<T: Element> UnaryOp<T> {
    const fn built_in(handle: Get<GrB_UnaryOp>) -> Self {
        Self { source: Source::BuiltIn(handle), types: PhantomData }
    }

    /// The operator of a function, or of a closure that captures nothing; see
    /// [`BinaryOp::from_fn`](super::BinaryOp::from_fn).
    pub fn from_fn<F: Fn(T) -> T + Copy + Send + Sync + 'static>(f: F) -> Self {
        Self { source: Source::User(user::unary(f)), types: PhantomData }
    }

    constants! { T::TABLE.unary;
        /// x.
        IDENTITY = identity,
        /// −x.
        NEGATE = ainv,
        /// 1/x, divided as [`BinaryOp::DIV`](super::BinaryOp::DIV) does.
        RECIPROCAL = minv,
        /// |x|.
        ABS = abs,
        /// 1.
        ONE = one,
        /// 1 if x is zero, else 0.
        NOT = lnot,
    }
}

impl<T: Integer> UnaryOp<T> {
    /// `!x`.
    pub const BIT_NOT: Self = Self::built_in(T::BIT_NOT);
}

impl<T: Float> UnaryOp<T> {
    constants! { T::FUNCTIONS;
        /// √x.
        SQRT = sqrt,
        /// ∛x.
        CBRT = cbrt,
        /// eˣ.
        EXP = exp,
        /// 2ˣ.
        EXP2 = exp2,
        /// eˣ − 1, accurate near 0.
        EXPM1 = expm1,
        /// The natural logarithm.
        LOG = log,
        /// The logarithm to base 2.
        LOG2 = log2,
        /// The logarithm to base 10.
        LOG10 = log10,
        /// log(1 + x), accurate near 0.
        LOG1P = log1p,
        /// sin x.
        SIN = sin,
        /// cos x.
        COS = cos,
        /// tan x.
        TAN = tan,
        /// The inverse of sin.
        ASIN = asin,
        /// The inverse of cos.
        ACOS = acos,
        /// The inverse of tan.
        ATAN = atan,
        /// sinh x.
        SINH = sinh,
        /// cosh x.
        COSH = cosh,
        /// tanh x.
        TANH = tanh,
        /// The inverse of sinh.
        ASINH = asinh,
        /// The inverse of cosh.
        ACOSH = acosh,
        /// The inverse of tanh.
        ATANH = atanh,
        /// The error function.
        ERF = erf,
        /// 1 − erf x.
        ERFC = erfc,
        /// log |Γ(x)|.
        LGAMMA = lgamma,
        /// Γ(x).
        TGAMMA = tgamma,
        /// ⌈x⌉.
        CEIL = ceil,
        /// ⌊x⌋.
        FLOOR = floor,
        /// The nearest integer, with halves away from zero.
        ROUND = round,
        /// The next integer toward zero.
        TRUNC = trunc,
        /// −1, 0 or 1, or NaN for NaN.
        SIGNUM = signum,
        /// The m of x = m·2ᵉ, with ½ ≤ |m| < 1.
        MANTISSA = frexpx,
        /// The e of x = m·2ᵉ, with ½ ≤ |m| < 1.
        EXPONENT = frexpe,
        /// 1 if x is ±∞, else 0.
        IS_INFINITE = isinf,
        /// 1 if x is NaN, else 0.
        IS_NAN = isnan,
        /// 1 if x is neither ±∞ nor NaN, else 0.
        IS_FINITE = isfinite,
    }
}
