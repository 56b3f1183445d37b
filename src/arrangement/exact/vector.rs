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
