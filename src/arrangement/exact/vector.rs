//! Vector algebra, written once for the floating-point filter and for exact numbers.

/// A ring in which predicates are evaluated.
pub(crate) trait Arithmetic: Sized {
    fn of(value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

pub(crate) type Vector<N> = [N; 3];

/// One component of `u × v`.
#[inline]
pub(crate) fn minor<N: Arithmetic>(u: &Vector<N>, v: &Vector<N>, axis: usize) -> N {
    let i = (axis + 1) % 3;
    let j = (axis + 2) % 3;
    u[i].times(&v[j]).minus(&u[j].times(&v[i]))
}

#[inline]
pub(crate) fn cross<N: Arithmetic>(u: &Vector<N>, v: &Vector<N>) -> Vector<N> {
    [minor(u, v, 0), minor(u, v, 1), minor(u, v, 2)]
}

#[inline]
pub(crate) fn dot<N: Arithmetic>(u: &Vector<N>, v: &Vector<N>) -> N {
    u[0].times(&v[0]).plus(&u[1].times(&v[1])).plus(&u[2].times(&v[2]))
}

#[inline]
pub(crate) fn determinant<N: Arithmetic>(u: &Vector<N>, v: &Vector<N>, w: &Vector<N>) -> N {
    dot(&cross(u, v), w)
}

/// Plain floating point, for what is measured or chosen and not decided.
impl Arithmetic for f64 {
    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// A point as it is seen from the far end of `axis`.
#[inline]
pub(crate) fn across(point: &Vector<f64>, axis: usize) -> [f64; 2] {
    [point[(axis + 1) % 3], point[(axis + 2) % 3]]
}

#[inline]
pub(crate) fn difference(u: &Vector<f64>, v: &Vector<f64>) -> Vector<f64> {
    [u[0] - v[0], u[1] - v[1], u[2] - v[2]]
}

/// Where the foot of a point lies on the line of a segment, from 0 at its tail to 1 at its head,
/// and the square of its distance from there.
#[inline]
pub(crate) fn along_segment([tail, head]: [Vector<f64>; 2], point: Vector<f64>) -> (f64, f64) {
    let along = difference(&head, &tail);
    let offset = difference(&point, &tail);
    let share = dot(&offset, &along) / dot(&along, &along);
    let aside = difference(&offset, &[share * along[0], share * along[1], share * along[2]]);
    (share, dot(&aside, &aside))
}
