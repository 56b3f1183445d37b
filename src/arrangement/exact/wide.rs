//! The second filter: a ball round a sum of two `f64`, which has about 100 bits.
//!
//! Faces that are coplanar but for rounding defeat the first filter, and seldom this one.

use super::dyadic::RESIDUAL_ERROR;
use super::{Arithmetic, Number, Point, Vector};

/// More than the error of one operation, as a share of its operands: 2⁻¹⁰⁰.
const ROUNDING: f64 = f64::EPSILON * f64::EPSILON * 16.0;

/// More than any error that underflow causes in one operation.
const UNDERFLOW: f64 = 1e-290;

/// A real number within `error` of `high + low`, where `low` is at most a unit of the last place of
/// `high`. Overflow makes a part infinite or NaN, and then no sign is certain.
#[derive(Clone, Copy)]
pub(crate) struct WideBall {
    high: f64,
    low: f64,
    error: f64,
}

/// A rounded sum, and exactly what it lacks (Knuth).
#[inline]
fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let taken = sum - a;
    [sum, (a - (sum - taken)) + (b - taken)]
}

/// A rounded product, and exactly what it lacks (Dekker).
#[inline]
fn two_product(a: f64, b: f64) -> [f64; 2] {
    let halves = |x: f64| {
        let spread = 134_217_729.0 * x;
        let upper = spread - (spread - x);
        [upper, x - upper]
    };
    let product = a * b;
    let [p, q] = halves(a);
    let [r, s] = halves(b);
    [product, ((p * r - product) + p * s + q * r) + q * s]
}

impl WideBall {
    /// The sign, if it is certain. The factor 2 covers `low` and the rounding of the bound itself.
    #[inline]
    pub fn sign(self) -> Option<i8> {
        let is_certain = self.high.is_finite() && self.high.abs() > 2.0 * self.error;
        is_certain.then_some(if self.high > 0.0 { 1 } else { -1 })
    }

    #[inline]
    fn sum(high: f64, low: f64, error: f64) -> Self {
        let [high, low] = two_sum(high, low);
        Self { high, low, error: error + UNDERFLOW }
    }

    /// One coordinate of `to − from`.
    #[inline]
    pub(super) fn along(from: &Point, to: &Point, axis: usize) -> Self {
        let [high, low] = two_sum(to.near[axis], -from.near[axis]);
        let rests = [to.residual(axis), from.residual(axis)];
        // Two roundings of the sum below, and the errors of the residuals.
        let error = f64::EPSILON * low.abs()
            + (f64::EPSILON + RESIDUAL_ERROR) * (rests[0].abs() + rests[1].abs());
        Self::sum(high, low + (rests[0] - rests[1]), error)
    }
}

impl Arithmetic for WideBall {
    fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let [high, low] = two_sum(self.high, other.high);
        let error = self.error + other.error + ROUNDING * (self.high.abs() + other.high.abs());
        Self::sum(high, low + (self.low + other.low), error)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low, error: other.error })
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let [high, low] = two_product(self.high, other.high);
        let mixed = self.high * other.low + self.low * other.high;
        let inherited =
            self.high.abs() * other.error + (other.high.abs() + other.error) * self.error;
        Self::sum(high, low + mixed, inherited + ROUNDING * high.abs())
    }
}

impl Number for WideBall {
    #[inline]
    fn offset(from: &Point, to: &Point) -> Vector<Self> {
        [Self::along(from, to, 0), Self::along(from, to, 1), Self::along(from, to, 2)]
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Dyadic, determinant, scale};
    use super::*;

    fn height<N: Number>([a, b, c]: [&Point; 3], d: &Point) -> N {
        determinant(&N::offset(a, b), &N::offset(a, c), &N::offset(a, d))
    }

    #[test]
    fn it_tells_a_point_of_a_plane_from_its_rounding_and_is_never_wrong() {
        let mut rng = fastrand::Rng::with_seed(3);
        for round in 0..900 {
            let spread = [1, 40, 900][round % 3];
            let corners = [(); 3].map(|()| {
                Point::new([(); 3].map(|()| scale(rng.f64() - 0.5, rng.i32(-spread..spread))))
            });
            let triangle = corners.each_ref();
            let middle = Point::amid(triangle);
            assert_eq!(height::<WideBall>(triangle, &middle).sign(), None);
            let rounded = Point::new(middle.near);
            let exact = height::<Dyadic>(triangle, &rounded).sign();
            match height::<WideBall>(triangle, &rounded).sign() {
                Some(sign) => assert_eq!(sign, exact),
                None => assert!(spread > 1 || exact == 0),
            }
        }
    }
}
