//! Points of the input, and implicit points where its edges and faces meet.
//!
//! An implicit point is a ratio of determinants of input coordinates, which is never divided out.
//! Beside it stands the nearest `f64` of each coordinate, for the filter and for output. Rounding
//! is monotone, so boxes and comparisons of rounded coordinates never contradict the exact ones.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Arithmetic, Dyadic, Vector, cross, dot, minor};
use crate::Result;
use crate::primitives::{TryCollect, arrays};

/// Within this range, products of three differences neither overflow nor underflow.
const PLAIN: std::ops::Range<f64> = 1e-70..1e70;

#[derive(Clone)]
pub(crate) struct Point {
    /// The nearest `f64` of each coordinate.
    pub near: [f64; 3],
    /// Absent if `near` is exact, and each coordinate is zero or of [`PLAIN`] size.
    ratio: Option<Arc<Ratio>>,
}

struct Ratio {
    /// `x y z w`, with `w > 0`, for the point `(x/w, y/w, z/w)`.
    homogeneous: [Dyadic; 4],
    /// The sign of each exact coordinate minus its rounding.
    excess: [i8; 3],
}

fn is_plain(coordinates: [f64; 3]) -> bool {
    coordinates.iter().all(|x| *x == 0.0 || PLAIN.contains(&x.abs()))
}

fn lift([x, y, z]: [f64; 3]) -> [Dyadic; 4] {
    [x, y, z, 1.0].map(Dyadic::of)
}

impl Point {
    /// The point with these finite coordinates.
    pub fn new(coordinates: [f64; 3]) -> Self {
        // Adding zero turns −0 into 0.
        let near = coordinates.map(|x| x + 0.0);
        let ratio = (!is_plain(near)).then(|| {
            let homogeneous = lift(near);
            let excess = [0; 3];
            Arc::new(Ratio { homogeneous, excess })
        });
        Self { near, ratio }
    }

    /// Where a segment passes through the plane of a triangle. Its ends lie on opposite sides.
    pub fn piercing(segment: [&Self; 2], triangle: [&Self; 3]) -> Self {
        let normal = normal::<Dyadic>([triangle]);
        let heights = segment.map(|end| dot(&normal, &Dyadic::offset(triangle[0], end)));
        Self::between(segment, heights)
    }

    /// Where a segment crosses the line through `a` and `b`, in a plane seen along `axis`.
    pub fn crossing(segment: [&Self; 2], [a, b]: [&Self; 2], axis: usize) -> Self {
        let along = Dyadic::offset(a, b);
        Self::between(segment, segment.map(|end| minor(&along, &Dyadic::offset(a, end), axis)))
    }

    /// The zero of a function that is linear in homogeneous coordinates, from its values at the
    /// ends of a segment, which have opposite signs.
    fn between(segment: [&Self; 2], values: [Dyadic; 2]) -> Self {
        let [p, q] = segment.map(Self::homogeneous);
        let [at_p, at_q] = values.map(Dyadic::abs);
        let homogeneous = [0, 1, 2, 3].map(|i| p[i].times(&at_q).plus(&q[i].times(&at_p)));
        let rounded = [0, 1, 2].map(|i| homogeneous[i].round(&homogeneous[3]));
        let near = rounded.map(|r| r.0);
        let excess = rounded.map(|r| r.1);
        if excess == [0; 3] {
            return Self::new(near);
        }
        let ratio = Some(Arc::new(Ratio { homogeneous, excess }));
        Self { near, ratio }
    }

    /// Whether `near` is the point itself, and of a size that adaptive predicates can take.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.ratio.is_none()
    }

    /// Whether `near[axis]` is the coordinate itself.
    #[inline]
    pub fn is_exact(&self, axis: usize) -> bool {
        self.excess(axis) == 0
    }

    #[inline]
    fn excess(&self, axis: usize) -> i8 {
        self.ratio.as_ref().map_or(0, |ratio| ratio.excess[axis])
    }

    pub fn homogeneous(&self) -> Cow<'_, [Dyadic; 4]> {
        match &self.ratio {
            Some(ratio) => Cow::Borrowed(&ratio.homogeneous),
            None => Cow::Owned(lift(self.near)),
        }
    }

    /// The exact lexicographic order.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        for axis in 0..3 {
            let order = self.near[axis].total_cmp(&other.near[axis]);
            let order = order.then_with(|| self.break_tie(other, axis));
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// Compares two coordinates that round to the same number.
    fn break_tie(&self, other: &Self, axis: usize) -> Ordering {
        let order = self.excess(axis).cmp(&other.excess(axis));
        match (&self.ratio, &other.ratio) {
            (Some(a), Some(b)) if order.is_eq() && a.excess[axis] != 0 && !Arc::ptr_eq(a, b) => {
                let a = &a.homogeneous;
                let b = &b.homogeneous;
                a[axis].times(&b[3]).compare(&b[axis].times(&a[3]))
            }
            _ => order,
        }
    }
}

/// Numbers in which predicates on points are evaluated.
pub(crate) trait Number: Arithmetic {
    /// A positive multiple of `to − from`, and just that for two points of the input.
    fn offset(from: &Point, to: &Point) -> Vector<Self>;
}

impl Number for Dyadic {
    fn offset(from: &Point, to: &Point) -> Vector<Self> {
        if from.is_plain() && to.is_plain() {
            return [0, 1, 2].map(|i| Self::of(to.near[i]).minus(&Self::of(from.near[i])));
        }
        let a = from.homogeneous();
        let b = to.homogeneous();
        [0, 1, 2].map(|i| b[i].times(&a[3]).minus(&a[i].times(&b[3])))
    }
}

/// The sum of `(b − a) × (c − a)` over triangles `a b c`: twice their vector area.
pub(crate) fn normal<'a, N: Number>(
    triangles: impl IntoIterator<Item = [&'a Point; 3]>,
) -> Vector<N> {
    triangles
        .into_iter()
        .map(|[a, b, c]| cross(&N::offset(a, b), &N::offset(a, c)))
        .reduce(|sum, term| [0, 1, 2].map(|i| sum[i].plus(&term[i])))
        .unwrap_or_else(|| [0.0; 3].map(N::of))
}

/// The distinct points in lexicographic order, and the place of each given point among them.
pub(crate) fn distinct(points: &[Point]) -> Result<(Vec<Point>, Vec<u32>)> {
    let mut order: Vec<_> = points.iter().zip(0..).map(|(p, i)| (p.near[0], i)).try_vec()?;
    // In place, since a stable sort would allocate.
    order.par_sort_unstable_by(|a: &(f64, usize), b| {
        a.0.total_cmp(&b.0).then_with(|| points[a.1].compare(&points[b.1])).then(a.1.cmp(&b.1))
    });
    let mut sorted: Vec<Point> = arrays::with_capacity(points.len())?;
    let mut places = arrays::zeroed(points.len())?;
    for (_, i) in order {
        if sorted.last().is_none_or(|last| last.compare(&points[i]).is_ne()) {
            sorted.push(points[i].clone());
        }
        places[i] = sorted.len() as u32 - 1;
    }
    Ok((sorted, places))
}
