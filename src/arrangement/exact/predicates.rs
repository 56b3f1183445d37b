//! The orientation predicates.

use super::vector::{Vector, cross, difference, dot};
use super::{Arithmetic, Ball, Dyadic, Number, Point, WideBall, determinant, normal};

/// The exact sign of an expression in the number type `$number`: by the filter if it can tell.
macro_rules! decide {
    ($number:ident => $expression:expr) => {{
        let filtered = {
            type $number = $crate::arrangement::exact::Ball;
            $expression
        };
        let refined = || {
            type $number = $crate::arrangement::exact::WideBall;
            $expression.sign()
        };
        filtered.sign().or_else(refined).unwrap_or_else(|| {
            type $number = $crate::arrangement::exact::Dyadic;
            $expression.sign()
        })
    }};
}
pub(crate) use decide;

/// More than any error that underflow causes in a filter.
const UNDERFLOW: f64 = 1e-290;

/// The two other axes of each, in the order that turns counter-clockwise.
const ACROSS: [[usize; 2]; 3] = [[1, 2], [2, 0], [0, 1]];

#[inline]
fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// The largest magnitude. Plain comparisons: `f64::max` pays for NaNs, which cannot occur.
#[inline]
fn largest<const N: usize>(values: [f64; N]) -> f64 {
    values.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}

/// Whether some points have exactly the same coordinate along `axis`, in a way that is quick to see.
#[inline]
fn are_level(points: &[&Point], axis: usize) -> bool {
    points.iter().all(|point| point.near[axis] == points[0].near[axis])
        && points.iter().all(|point| point.is_exact(axis))
}

/// 1 if `a b c` run counter-clockwise seen from the far end of `axis`, −1 if clockwise, and 0 if
/// they appear in line.
#[inline]
pub(crate) fn turn(a: &Point, b: &Point, c: &Point, axis: usize) -> i8 {
    let [i, j] = ACROSS[axis];
    let [p, q, r] = [&a.near, &b.near, &c.near];
    let u = [q[i] - p[i], q[j] - p[j]];
    let v = [r[i] - p[i], r[j] - p[j]];
    let value = u[0] * v[1] - u[1] * v[0];
    // With m the largest coordinate, an offset is at most 2m, and off by at most e = 2εm even if the
    // points are rounded. That adds e·reach to the error, and the products add as much again.
    let error = 2.0 * f64::EPSILON * largest([p[i], p[j], q[i], q[j], r[i], r[j]]);
    let reach = u[0].abs() + u[1].abs() + v[0].abs() + v[1].abs() + 2.0 * error;
    if value.is_finite() && value.abs() > 3.0 * error * reach + UNDERFLOW {
        return sign(value);
    }
    doubtful_turn(a, b, c, axis)
}

fn doubtful_turn(a: &Point, b: &Point, c: &Point, axis: usize) -> i8 {
    let [i, j] = ACROSS[axis];
    if are_level(&[a, b, c], i) || are_level(&[a, b, c], j) {
        return 0;
    }
    if a.is_plain() && b.is_plain() && c.is_plain() {
        return plain_turn([a.near, b.near, c.near], axis);
    }
    let left = WideBall::along(a, b, i).times(&WideBall::along(a, c, j));
    let right = WideBall::along(a, b, j).times(&WideBall::along(a, c, i));
    left.minus(&right).sign().unwrap_or_else(|| {
        // The determinant of the homogeneous coordinates has shorter products than the offsets.
        let (a, b, c) = (a.homogeneous(), b.homogeneous(), c.homogeneous());
        let term = |p: &[Dyadic; 4], q: &[Dyadic; 4], r: &[Dyadic; 4]| {
            p[i].times(&q[j]).minus(&p[j].times(&q[i])).times(&r[3])
        };
        term(&a, &b, &c).plus(&term(&b, &c, &a)).plus(&term(&c, &a, &b)).sign()
    })
}

/// [`turn`] of points whose products of coordinates neither overflow nor underflow.
#[inline]
pub(crate) fn plain_turn([a, b, c]: [[f64; 3]; 3], axis: usize) -> i8 {
    let [i, j] = ACROSS[axis];
    let flat = |p: [f64; 3]| robust::Coord { x: p[i], y: p[j] };
    match sure_turn([b[i] - a[i], b[j] - a[j]], [c[i] - a[i], c[j] - a[j]]) {
        [false, false] => sign(robust::orient2d(flat(a), flat(b), flat(c))),
        [left, _] => 2 * i8::from(left) - 1,
    }
}

/// Whether `v` surely lies to the left of `u`, and whether to its right: never wrongly true, but
/// false when in doubt. Both are rounded differences of exact coordinates.
#[inline]
pub(crate) fn sure_turn(u: [f64; 2], v: [f64; 2]) -> [bool; 2] {
    let left = u[0] * v[1];
    let right = u[1] * v[0];
    let error = 2.0 * f64::EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
    [left - right > error, right - left > error]
}

/// The sign of `det(b − a, c − a, d − a)`: 1 if `a b c` run counter-clockwise seen from `d`.
#[inline]
pub(crate) fn side(plane: [&Point; 3], d: &Point) -> i8 {
    Sides::of(plane).at(d)
}

/// [`side`] for several points and one plane.
pub(crate) struct Sides<'a> {
    plane: [&'a Point; 3],
    normal: Vector<f64>,
    /// The largest coordinate of the plane's points.
    size: f64,
    /// The 1-norms of the offsets to the second and the third.
    lengths: [f64; 2],
}

#[inline]
fn length(vector: &Vector<f64>) -> f64 {
    vector[0].abs() + vector[1].abs() + vector[2].abs()
}

impl<'a> Sides<'a> {
    #[inline]
    pub fn of(plane @ [a, b, c]: [&'a Point; 3]) -> Self {
        let u = difference(&b.near, &a.near);
        let v = difference(&c.near, &a.near);
        let size = largest([largest(a.near), largest(b.near), largest(c.near)]);
        Self { plane, normal: cross(&u, &v), size, lengths: [length(&u), length(&v)] }
    }

    #[inline]
    pub fn at(&self, point: &Point) -> i8 {
        let offset = difference(&point.near, &self.plane[0].near);
        let value = dot(&self.normal, &offset);
        // As in `turn`, each offset is off by at most e, which adds e·area to the error. Five
        // roundings add 2½ε·u·v·2m, which is at most 2½e·area. A normal that underflows is off by
        // less than the least number, which the offset multiplies.
        let error = 2.0 * f64::EPSILON * largest([self.size, largest(point.near)]);
        let u = self.lengths[0] + 3.0 * error;
        let v = self.lengths[1] + 3.0 * error;
        let w = length(&offset) + 3.0 * error;
        let area = u * v + w * (u + v);
        if value.is_finite() && value.abs() > 4.0 * error * area + UNDERFLOW * (1.0 + w) {
            return sign(value);
        }
        doubtful_side(self.plane, point)
    }
}

fn doubtful_side([a, b, c]: [&Point; 3], d: &Point) -> i8 {
    if (0..3).any(|axis| are_level(&[a, b, c, d], axis)) {
        return 0;
    }
    if [a, b, c, d].iter().all(|p| p.is_plain()) {
        let plain = |p: &Point| robust::Coord3D { x: p.near[0], y: p.near[1], z: p.near[2] };
        return -sign(robust::orient3d(plain(a), plain(b), plain(c), plain(d)));
    }
    fn height<N: Number>([a, b, c, d]: [&Point; 4]) -> N {
        determinant(&N::offset(a, b), &N::offset(a, c), &N::offset(a, d))
    }
    height::<WideBall>([a, b, c, d]).sign().unwrap_or_else(|| height::<Dyadic>([a, b, c, d]).sign())
}

/// [`dominant_axis`] of one triangle, without error bounds if its corners are plain.
#[inline]
pub(crate) fn triangle_axis(corners @ [a, b, c]: [&Point; 3]) -> Option<(usize, i8)> {
    if a.is_plain() && b.is_plain() && c.is_plain() {
        let [x, y, z] = cross(&difference(&b.near, &a.near), &difference(&c.near, &a.near));
        let [x, y, z] = [x.abs(), y.abs(), z.abs()];
        let axis = if (z >= x) & (z >= y) { 2 } else { usize::from(y >= x) };
        let sign = plain_turn([a.near, b.near, c.near], axis);
        if sign != 0 {
            return Some((axis, sign));
        }
    }
    dominant_axis([corners])
}

/// An axis along which these triangles show about their largest signed area, and the sign of that
/// area. `None` if their vector area is zero.
pub(crate) fn dominant_axis<'a>(
    triangles: impl IntoIterator<Item = [&'a Point; 3]> + Clone,
) -> Option<(usize, i8)> {
    let rough = normal::<Ball>(triangles.clone());
    let axis = (0..3).max_by(|&i, &j| rough[i].value.abs().total_cmp(&rough[j].value.abs()))?;
    if let Some(sign) = rough[axis].sign() {
        return Some((axis, sign));
    }
    let exact = normal::<Dyadic>(triangles);
    let axis = (0..3).filter(|&i| exact[i].sign() != 0).max_by_key(|&i| exact[i].magnitude())?;
    Some((axis, exact[axis].sign()))
}

#[cfg(test)]
mod tests {
    use super::super::{Equation, minor, scale};
    use super::*;

    #[test]
    fn constructed_points_lie_exactly_where_they_were_put_at_any_scale() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut pierced = 0;
        for round in 0..900 {
            let spread = [1, 60, 1000][round % 3];
            let [a, b, c, p, q] = [(); 5].map(|()| {
                Point::new([(); 3].map(|()| scale(rng.f64() - 0.5, rng.i32(-spread..spread))))
            });
            let triangle = [&a, &b, &c];
            let [u, v, w] = [&b, &c, &p].map(|to| Dyadic::offset(&a, to));
            assert_eq!(side(triangle, &p), determinant(&u, &v, &w).sign());
            assert_eq!(turn(&a, &b, &c, 1), minor(&u, &v, 1).sign());
            if side(triangle, &p) != side(triangle, &q) {
                let x = Point::piercing([&p, &q], &Equation::of(triangle));
                assert_eq!(side(triangle, &x), 0);
                assert_eq!([0, 1, 2].map(|axis| turn(&p, &q, &x, axis)), [0; 3]);
                assert_eq!(p.compare(&x), x.compare(&q));
                assert!(x.compare(&Point::piercing([&q, &p], &Equation::of([&c, &b, &a]))).is_eq());
                pierced += 1;
            }
        }
        assert!(pierced > 100);
    }

    /// A small cluster far from the origin, with points in a plane and on a line, and their roundings.
    #[test]
    fn the_filters_never_contradict_exact_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(6);
        for round in 0..300 {
            let size = [0, 0, -330, 330, -520, 505][round % 6];
            let width = rng.i32(-54..1);
            let centre = [(); 3].map(|()| rng.f64() - 0.5);
            let mut points = Vec::from_iter([(); 3].map(|()| {
                Point::new(centre.map(|x| scale(x + scale(rng.f64() - 0.5, width), size)))
            }));
            for k in 0..6 {
                let [a, b] = [(); 2].map(|()| &points[rng.usize(..points.len())]);
                let mean = Point::amid([a, b, if k % 2 == 0 { b } else { &points[0] }]);
                points.extend([Point::new(mean.near), mean]);
            }
            for _ in 0..20 {
                let [a, b, c, d] = [(); 4].map(|()| &points[rng.usize(..points.len())]);
                let [u, v, w] = [b, c, d].map(|to| Dyadic::offset(a, to));
                assert_eq!(side([a, b, c], d), determinant(&u, &v, &w).sign());
                assert_eq!(turn(a, b, c, round % 3), minor(&u, &v, round % 3).sign());
                let first = u.iter().map(Dyadic::sign).find(|&sign| sign != 0);
                assert_eq!(b.compare(a), first.unwrap_or(0).cmp(&0));
            }
        }
    }
}
