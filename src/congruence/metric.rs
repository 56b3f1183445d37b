//! The one definition of "at most ε apart", for points and for boxes around them.

use crate::{Error, Result};

/// Decides `|a − b| ≤ ε` as `sqrt(Σ (aᵢ − bᵢ)²) ≤ ε` would without overflow or underflow.
///
/// Every test is that same sum of squares, and each step of it is monotone in floating point. So
/// what holds for two boxes holds for all the points in them, with no slack for rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Metric {
    tolerance: f64,
    /// A power of two near 1/ε, by which differences are multiplied before they are squared.
    scale: f64,
    /// The largest scaled sum of squares whose root is at most the scaled ε.
    limit: f64,
}

impl Metric {
    /// Fails unless `tolerance` is finite and not negative.
    pub(crate) fn new(tolerance: f64) -> Result<Self> {
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(Error::invalid(format!(
                "the welding tolerance must be a finite number, zero or more, not {tolerance}"
            )));
        }
        Ok(Self::valid(tolerance + 0.0))
    }

    fn valid(tolerance: f64) -> Self {
        let scale = 2f64.powi(-tolerance.log2().clamp(-1000.0, 1000.0) as i32);
        let radius = tolerance * scale;
        let mut limit = radius * radius;
        while limit.next_up().sqrt() <= radius {
            limit = limit.next_up();
        }
        Self { tolerance, scale, limit }
    }

    /// The metric of `factor` times this tolerance.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self::valid((self.tolerance * factor).min(f64::MAX))
    }

    pub(crate) fn tolerance(self) -> f64 {
        self.tolerance
    }

    /// No coordinate of two near points differs by more than this.
    pub(crate) fn reach(self) -> f64 {
        (self.tolerance * (1.0 + 1e-9)).min(f64::MAX)
    }

    #[inline(always)]
    fn admits(self, differences: impl Iterator<Item = f64>) -> bool {
        differences.map(|x| x * self.scale).map(|x| x * x).sum::<f64>() <= self.limit
    }

    /// Whether two points are near. Given the corners of a box: whether all its points are.
    #[inline(always)]
    pub(crate) fn near(self, a: &[f64], b: &[f64]) -> bool {
        self.admits(a.iter().zip(b).map(|(x, y)| x - y))
    }

    /// Whether some point of one box is near some point of the other.
    #[inline]
    pub(crate) fn touch(self, a: Bounds, b: Bounds) -> bool {
        self.admits(
            (0..a.low.len()).map(|i| (a.low[i] - b.high[i]).max(b.low[i] - a.high[i]).max(0.0)),
        )
    }
}

/// A box with sides parallel to the axes.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    pub(crate) low: &'a [f64],
    pub(crate) high: &'a [f64],
}

impl<'a> Bounds<'a> {
    /// The box stored as its low corner followed by its high one.
    #[inline(always)]
    pub(crate) fn of(corners: &'a [f64]) -> Self {
        let (low, high) = corners.split_at(corners.len() / 2);
        Self { low, high }
    }

    pub(crate) fn point(point: &'a [f64]) -> Self {
        Self { low: point, high: point }
    }

    /// The length of the diagonal.
    #[inline]
    pub(crate) fn width(self) -> f64 {
        distance(self.low, self.high)
    }
}

/// Grows a box, stored as its low corner followed by its high one, to hold `point`.
#[inline(always)]
pub(crate) fn include(corners: &mut [f64], point: &[f64]) {
    let (low, high) = corners.split_at_mut(point.len());
    for ((low, high), &x) in low.iter_mut().zip(high).zip(point) {
        // Unlike `f64::min`, these are one instruction each: coordinates are never NaN.
        *low = if x < *low { x } else { *low };
        *high = if x > *high { x } else { *high };
    }
}

/// `|a − b|`, right also where the squares overflow or underflow.
#[inline]
pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    let differences = || a.iter().zip(b).map(|(x, y)| x - y);
    let square: f64 = differences().map(|x| x * x).sum();
    if square.is_normal() {
        square.sqrt()
    } else if a == b {
        0.0
    } else {
        differences().fold(0.0, f64::hypot)
    }
}

/// Evaluates `$body` with `$d` a constant in two and three dimensions, so that its loops unroll.
macro_rules! unrolled {
    ($dimension:expr, |$d:ident| $body:expr) => {
        match $dimension {
            2 => {
                let $d = 2;
                $body
            }
            3 => {
                let $d = 3;
                $body
            }
            $d => $body,
        }
    };
}
pub(crate) use unrolled;
