//! The filter: a floating-point value that carries a bound on its own error.

use super::{Arithmetic, Number, Point, Vector};

/// The relative error of one rounding.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// More than any error that underflow causes in one operation.
const UNDERFLOW: f64 = 1e-290;

/// A real number that lies within `error` of `value`. Overflow makes the error infinite or NaN,
/// and then no sign is certain.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    pub value: f64,
    pub error: f64,
}

impl Ball {
    /// The sign, if it is certain. The factor 2 covers the rounding of the bound itself.
    #[inline]
    pub fn sign(self) -> Option<i8> {
        (self.value.abs() > 2.0 * self.error).then_some(if self.value > 0.0 { 1 } else { -1 })
    }

    #[inline]
    fn rounded(value: f64, inherited: f64) -> Self {
        let error = inherited + ROUNDING * value.abs();
        Self { value, error }
    }

    #[inline]
    fn coordinate(point: &Point, axis: usize) -> Self {
        if point.is_exact(axis) {
            Self::of(point.near[axis])
        } else {
            Self::rounded(point.near[axis], UNDERFLOW)
        }
    }
}

impl Arithmetic for Ball {
    #[inline]
    fn of(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let inherited =
            self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        Self::rounded(self.value * other.value, inherited + UNDERFLOW)
    }
}

impl Number for Ball {
    #[inline]
    fn offset(from: &Point, to: &Point) -> Vector<Self> {
        let along = |i| Self::coordinate(to, i).minus(&Self::coordinate(from, i));
        [along(0), along(1), along(2)]
    }
}
