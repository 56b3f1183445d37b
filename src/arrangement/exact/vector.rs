//! Vector algebra, written once for the floating-point filter and for exact numbers.

use super::Point;

/// A ring in which predicates are evaluated.
pub(crate) trait Number: Sized {
    fn of(value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    /// A positive multiple of `to − from`, and just that for two points of the input.
    fn offset(from: &Point, to: &Point) -> Vector<Self>;
}

pub(crate) type Vector<N> = [N; 3];

/// One component of `u × v`.
#[inline]
pub(crate) fn minor<N: Number>(u: &Vector<N>, v: &Vector<N>, axis: usize) -> N {
    let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
    u[i].times(&v[j]).minus(&u[j].times(&v[i]))
}

#[inline]
pub(crate) fn cross<N: Number>(u: &Vector<N>, v: &Vector<N>) -> Vector<N> {
    [minor(u, v, 0), minor(u, v, 1), minor(u, v, 2)]
}

#[inline]
pub(crate) fn dot<N: Number>(u: &Vector<N>, v: &Vector<N>) -> N {
    u[0].times(&v[0]).plus(&u[1].times(&v[1])).plus(&u[2].times(&v[2]))
}

#[inline]
pub(crate) fn determinant<N: Number>(u: &Vector<N>, v: &Vector<N>, w: &Vector<N>) -> N {
    dot(&cross(u, v), w)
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
