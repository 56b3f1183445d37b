//! The types of matrix entries.

use std::fmt::{Debug, Display};

/// The type of a [`Sparse`](super::Sparse) matrix's entries: `i8`, `i32`, `i64` or `f64`. Sealed.
pub trait Element:
    Arithmetic + Copy + PartialOrd + Debug + Display + Send + Sync + 'static
{
}

/// What kernels need of an entry. Integers wrap, so callers rule out overflow beforehand.
pub trait Arithmetic: crate::grb::Element + bytemuck::Pod + num_traits::Num {
    const ZERO: Self;
    const ONE: Self;
    /// The identity of `max`.
    const LEAST: Self;
    /// The identity of `min`.
    const GREATEST: Self;
    const INTEGER: bool;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn absolute(self) -> Self;
    fn as_f64(self) -> f64;
    fn as_i64(self) -> i64;
    /// The conversion of `as`.
    fn convert<T: Arithmetic>(value: T) -> Self;
}

macro_rules! integer {
    ($($t:ty),*) => {$(
        impl Element for $t {}
        impl Arithmetic for $t {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const LEAST: Self = <$t>::MIN;
            const GREATEST: Self = <$t>::MAX;
            const INTEGER: bool = true;
            #[inline] fn plus(self, other: Self) -> Self { self.wrapping_add(other) }
            #[inline] fn times(self, other: Self) -> Self { self.wrapping_mul(other) }
            #[inline] fn absolute(self) -> Self { self.wrapping_abs() }
            #[inline] fn as_f64(self) -> f64 { self as f64 }
            #[inline] fn as_i64(self) -> i64 { self as i64 }
            #[inline] fn convert<T: Arithmetic>(value: T) -> Self { value.as_i64() as Self }
        }
    )*};
}
integer!(i8, i32, i64);

impl Element for f64 {}
impl Arithmetic for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const LEAST: Self = f64::NEG_INFINITY;
    const GREATEST: Self = f64::INFINITY;
    const INTEGER: bool = false;
    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }
    #[inline]
    fn times(self, other: Self) -> Self {
        self * other
    }
    #[inline]
    fn absolute(self) -> Self {
        self.abs()
    }
    #[inline]
    fn as_f64(self) -> f64 {
        self
    }
    #[inline]
    fn as_i64(self) -> i64 {
        self as i64
    }
    #[inline]
    fn convert<T: Arithmetic>(value: T) -> Self {
        value.as_f64()
    }
}

/// Whether one of the values is zero. Looking at whole chunks lets the loop vectorise.
pub(super) fn has_zero<T: Element>(values: &[T]) -> bool {
    values.chunks(4096).any(|chunk| chunk.iter().fold(false, |found, &x| found | (x == T::ZERO)))
}
