//! Points of the input, and implicit points where its edges and faces meet.
//!
//! An implicit point is a ratio of determinants of input coordinates, which is never divided out.
//! Beside it stands the nearest `f64` of each coordinate, for the filter and for output. Rounding
//! is monotone, so boxes and comparisons of rounded coordinates never contradict the exact ones.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{Arithmetic, Dyadic, Vector, cross, dot, minor};
use crate::Result;
use crate::primitives::{TryCollect, arrays};

/// Within this range, products of three differences neither overflow nor underflow.
const PLAIN: std::ops::Range<f64> = 1e-70..1e70;

/// A denominator of at most so many bits is not worth reducing.
const SHORT: usize = 256;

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
    is_reduced: bool,
    residuals: OnceLock<[f64; 3]>,
}

impl Ratio {
    fn new(homogeneous: [Dyadic; 4], excess: [i8; 3]) -> Self {
        Self { homogeneous, excess, is_reduced: false, residuals: OnceLock::new() }
    }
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
            Arc::new(Ratio::new(homogeneous, excess))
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
        Self::from_homogeneous([0, 1, 2, 3].map(|i| p[i].times(&at_q).plus(&q[i].times(&at_p))))
    }

    /// The mean of the corners of a triangle.
    pub fn centroid(corners: [&Self; 3]) -> Self {
        let [a, b, c] = corners.map(Self::homogeneous);
        let weights = [b[3].times(&c[3]), c[3].times(&a[3]), a[3].times(&b[3])];
        let mean = |i: usize| dot(&weights, &[&a, &b, &c].map(|corner| corner[i].clone()));
        Self::from_homogeneous([0, 1, 2, 3].map(mean))
    }

    /// The point `(x/w, y/w, z/w)`, for `w > 0`.
    pub fn from_homogeneous(homogeneous: [Dyadic; 4]) -> Self {
        let rounded = [0, 1, 2].map(|i| homogeneous[i].round(&homogeneous[3]));
        let near = rounded.map(|r| r.0);
        let excess = rounded.map(|r| r.1);
        if excess == [0; 3] {
            return Self::new(near);
        }
        let ratio = Some(Arc::new(Ratio::new(homogeneous, excess)));
        Self { near, ratio }
    }

    /// Brings a long ratio to lowest terms.
    pub fn reduce(&mut self) {
        let Some(ratio) = &self.ratio else { return };
        if ratio.is_reduced || ratio.homogeneous[3].bits() <= SHORT {
            return;
        }
        let homogeneous = Dyadic::lowest_terms(&ratio.homogeneous);
        self.ratio = Some(Arc::new(Ratio {
            is_reduced: true,
            residuals: ratio.residuals.clone(),
            ..Ratio::new(homogeneous, ratio.excess)
        }));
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

    /// The nearest `f64` of what each coordinate exceeds `near` by.
    pub fn residuals(&self) -> [f64; 3] {
        let Some(ratio) = &self.ratio else { return [0.0; 3] };
        let [.., weight] = &ratio.homogeneous;
        let residual = |i: usize| {
            ratio.homogeneous[i].minus(&Dyadic::of(self.near[i]).times(weight)).round(weight).0
        };
        *ratio.residuals.get_or_init(|| [0, 1, 2].map(residual))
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
