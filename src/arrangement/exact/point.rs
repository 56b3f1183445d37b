//! Points of the input, and implicit points where its edges and faces meet.
//!
//! An implicit point is a ratio of determinants of input coordinates, which is never divided out.
//! Beside it stands the nearest `f64` of each coordinate, for the filter and for output. Rounding
//! is monotone, so boxes and comparisons of rounded coordinates never contradict the exact ones.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use rayon::prelude::*;

use super::dyadic::RESIDUAL_ERROR;
use super::{Arithmetic, Dyadic, Vector, cross, minor};
use crate::Result;
use crate::primitives::{TryCollect, arrays};

/// Within this range, products of three differences neither overflow nor underflow.
const PLAIN: std::ops::Range<f64> = 1e-70..1e70;

/// A denominator of at most so many bits is not worth reducing.
const SHORT: usize = 320;

#[derive(Clone)]
pub(crate) struct Point {
    /// The nearest `f64` of each coordinate.
    pub near: [f64; 3],
    /// Absent if `near` is exact, and each coordinate is zero or of [`PLAIN`] size.
    ratio: Option<Arc<Ratio>>,
}

/// What the filters read comes first, beside the counts of the `Arc`.
#[repr(C)]
struct Ratio {
    /// What each exact coordinate exceeds its rounding by: about, and the sign of that.
    residuals: [f64; 3],
    excess: [i8; 3],
    is_reduced: bool,
    /// `x y z w`, with `w > 0`, for the point `(x/w, y/w, z/w)`.
    homogeneous: [Dyadic; 4],
}

#[inline]
fn is_plain(coordinates: [f64; 3]) -> bool {
    coordinates.iter().all(|x| *x == 0.0 || PLAIN.contains(&x.abs()))
}

fn lift([x, y, z]: [f64; 3]) -> [Dyadic; 4] {
    [Dyadic::of(x), Dyadic::of(y), Dyadic::of(z), Dyadic::of(1.0)]
}

impl Point {
    /// The point with these finite coordinates.
    #[inline]
    pub fn new(coordinates: [f64; 3]) -> Self {
        // Adding zero turns −0 into 0.
        let near = coordinates.map(|x| x + 0.0);
        let ratio = (!is_plain(near)).then(|| {
            let homogeneous = lift(near);
            Arc::new(Ratio { residuals: [0.0; 3], excess: [0; 3], is_reduced: false, homogeneous })
        });
        Self { near, ratio }
    }

    /// Where a segment passes through the plane of a triangle. Its ends lie on opposite sides.
    pub fn piercing(segment: [&Self; 2], plane: &Equation) -> Self {
        let height = |end: &Self| {
            let [x, y, z, w] = &*end.homogeneous();
            let [a, b, c] = &plane.normal;
            a.times(x).plus(&b.times(y)).plus(&c.times(z)).minus(&plane.offset.times(w)).abs()
        };
        Self::between(segment, &height(segment[0]), &height(segment[1]))
    }

    /// Where a segment crosses the line through `a` and `b`, in a plane seen along `axis`.
    pub fn crossing(segment: [&Self; 2], [a, b]: [&Self; 2], axis: usize) -> Self {
        let along = Dyadic::offset(a, b);
        let height = |end| minor(&along, &Dyadic::offset(a, end), axis).abs();
        Self::between(segment, &height(segment[0]), &height(segment[1]))
    }

    /// The zero of a function that is linear in homogeneous coordinates, from its magnitudes at the
    /// ends of a segment, where it has opposite signs.
    fn between(segment: [&Self; 2], at_p: &Dyadic, at_q: &Dyadic) -> Self {
        let p = segment[0].homogeneous();
        let q = segment[1].homogeneous();
        let mean = |i: usize| p[i].times(at_q).plus(&q[i].times(at_p));
        Self::from_homogeneous([mean(0), mean(1), mean(2), mean(3)])
    }

    /// A point inside a triangle, with about equal weights. It is no longer than the corners.
    pub fn amid(corners: [&Self; 3]) -> Self {
        let mut sum = [0.0; 4].map(Dyadic::of);
        for corner in corners {
            let homogeneous = corner.homogeneous();
            let unit = Dyadic::of(1.0).scaled(-homogeneous[3].magnitude());
            for (sum, term) in sum.iter_mut().zip(&*homogeneous) {
                *sum = sum.plus(&term.times(&unit));
            }
        }
        Self::from_homogeneous(sum)
    }

    /// The point `(x/w, y/w, z/w)`, for `w > 0`.
    pub fn from_homogeneous(homogeneous: [Dyadic; 4]) -> Self {
        let rounded = [0, 1, 2].map(|i| homogeneous[i].quotient(&homogeneous[3]));
        let near = rounded.map(|it| it.near);
        let excess = rounded.map(|it| it.excess);
        if excess == [0; 3] {
            return Self::new(near);
        }
        let residuals = rounded.map(|it| it.residual);
        let ratio = Ratio { residuals, excess, is_reduced: false, homogeneous };
        Self { near, ratio: Some(Arc::new(ratio)) }
    }

    /// Brings a long ratio to lowest terms.
    pub fn reduce(&mut self) {
        let Some(ratio) = &self.ratio else { return };
        if ratio.is_reduced || ratio.homogeneous[3].bits() <= SHORT {
            return;
        }
        let homogeneous = Dyadic::lowest_terms(&ratio.homogeneous);
        self.ratio = Some(Arc::new(Ratio { is_reduced: true, homogeneous, ..**ratio }));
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

    /// What a coordinate exceeds `near` by, to within [`RESIDUAL_ERROR`] of that unless it underflows.
    #[inline]
    pub(super) fn residual(&self, axis: usize) -> f64 {
        self.ratio.as_ref().map_or(0.0, |ratio| ratio.residuals[axis])
    }

    #[inline]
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
                let [x, y] = [a.residuals[axis], b.residuals[axis]];
                if (x - y).abs() > 2.0 * RESIDUAL_ERROR * (x + y).abs() + f64::MIN_POSITIVE {
                    return x.total_cmp(&y);
                }
                let a = &a.homogeneous;
                let b = &b.homogeneous;
                a[axis].times(&b[3]).compare(&b[axis].times(&a[3]))
            }
            _ => order,
        }
    }
}

/// The plane of the points x with `normal`·x = `offset`.
pub(crate) struct Equation {
    normal: Vector<Dyadic>,
    offset: Dyadic,
}

impl Equation {
    pub fn of([a, b, c]: [&Point; 3]) -> Self {
        let mut normal = cross(&Dyadic::offset(a, b), &Dyadic::offset(a, c));
        let [x, y, z, w] = &*a.homogeneous();
        let offset = normal[0].times(x).plus(&normal[1].times(y)).plus(&normal[2].times(z));
        if !a.is_plain() {
            normal.iter_mut().for_each(|it| *it = it.times(w));
        }
        Self { normal, offset }
    }
}

/// Numbers in which predicates on points are evaluated.
pub(crate) trait Number: Arithmetic {
    /// A positive multiple of `to − from`, and just that for two points of the input.
    fn offset(from: &Point, to: &Point) -> Vector<Self>;
}

impl Number for Dyadic {
    fn offset(from: &Point, to: &Point) -> Vector<Self> {
        let along = |i: usize| match (&from.ratio, &to.ratio) {
            (None, None) => Self::of(to.near[i]).minus(&Self::of(from.near[i])),
            (None, Some(to)) => {
                to.homogeneous[i].minus(&Self::of(from.near[i]).times(&to.homogeneous[3]))
            }
            (Some(from), None) => {
                Self::of(to.near[i]).times(&from.homogeneous[3]).minus(&from.homogeneous[i])
            }
            (Some(from), Some(to)) => {
                let [a, b] = [&from.homogeneous, &to.homogeneous];
                b[i].times(&a[3]).minus(&a[i].times(&b[3]))
            }
        };
        [along(0), along(1), along(2)]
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

/// The union of two sorted lists of distinct points, and the place of each given point in it.
pub(crate) fn merged(lists: [&[Point]; 2]) -> Result<(Vec<Point>, [Vec<u32>; 2])> {
    let mut all = arrays::with_capacity(lists[0].len() + lists[1].len())?;
    let mut places =
        [arrays::with_capacity(lists[0].len())?, arrays::with_capacity(lists[1].len())?];
    loop {
        let (order, point) = match [0, 1].map(|k| lists[k].get(places[k].len())) {
            [Some(a), Some(b)] => match a.compare(b) {
                Ordering::Greater => (Ordering::Greater, b),
                order => (order, a),
            },
            [Some(a), None] => (Ordering::Less, a),
            [None, Some(b)] => (Ordering::Greater, b),
            [None, None] => return Ok((all, places)),
        };
        places[0].extend(order.is_le().then_some(all.len() as u32));
        places[1].extend(order.is_ge().then_some(all.len() as u32));
        all.push(point.clone());
    }
}
