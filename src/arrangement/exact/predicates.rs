//! The orientation predicates.

use super::vector::{cross, difference, minor};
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

#[inline]
fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// 1 if `a b c` run counter-clockwise seen from the far end of `axis`, −1 if clockwise, and 0 if
/// they appear in line.
#[inline]
pub(crate) fn turn(a: &Point, b: &Point, c: &Point, axis: usize) -> i8 {
    if !(a.is_plain() && b.is_plain() && c.is_plain()) {
        return implicit_turn(a, b, c, axis);
    }
    plain_turn([a.near, b.near, c.near], axis)
}

/// [`turn`] of points whose products of coordinates neither overflow nor underflow.
#[inline]
pub(crate) fn plain_turn([a, b, c]: [[f64; 3]; 3], axis: usize) -> i8 {
    let [i, j] = [[1, 2], [2, 0], [0, 1]][axis];
    let flat = |p: [f64; 3]| robust::Coord { x: p[i], y: p[j] };
    sign(robust::orient2d(flat(a), flat(b), flat(c)))
}

/// The filter of [`turn`] alone, for exact coordinates: never wrongly true, but false when in doubt.
#[inline]
pub(crate) fn surely_clockwise(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> bool {
    let left = (b[0] - a[0]) * (c[1] - a[1]);
    let right = (b[1] - a[1]) * (c[0] - a[0]);
    right - left > 2.0 * f64::EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE
}

fn implicit_turn(a: &Point, b: &Point, c: &Point, axis: usize) -> i8 {
    let level = |i| [a, b, c].iter().all(|p| p.near[i] == a.near[i] && p.is_exact(i));
    if level((axis + 1) % 3) || level((axis + 2) % 3) {
        return 0;
    }
    fn filter<N: Number>([a, b, c]: [&Point; 3], axis: usize) -> N {
        minor(&N::offset(a, b), &N::offset(a, c), axis)
    }
    let filtered = filter::<Ball>([a, b, c], axis).sign();
    filtered.or_else(|| filter::<WideBall>([a, b, c], axis).sign()).unwrap_or_else(|| {
        // The determinant of the homogeneous coordinates has shorter products than the offsets.
        let [a, b, c] = [a, b, c].map(Point::homogeneous);
        let [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
        let term = |p: &[Dyadic; 4], q: &[Dyadic; 4], r: &[Dyadic; 4]| {
            p[i].times(&q[j]).minus(&p[j].times(&q[i])).times(&r[3])
        };
        term(&a, &b, &c).plus(&term(&b, &c, &a)).plus(&term(&c, &a, &b)).sign()
    })
}

/// The sign of `det(b − a, c − a, d − a)`: 1 if `a b c` run counter-clockwise seen from `d`.
#[inline]
pub(crate) fn side([a, b, c]: [&Point; 3], d: &Point) -> i8 {
    if [a, b, c, d].iter().all(|p| p.is_plain()) {
        let [a, b, c, d] = [a, b, c, d].map(|p| {
            let [x, y, z] = p.near;
            robust::Coord3D { x, y, z }
        });
        return -sign(robust::orient3d(a, b, c, d));
    }
    decide!(N => determinant(&N::offset(a, b), &N::offset(a, c), &N::offset(a, d)))
}

/// [`dominant_axis`] of one triangle, without error bounds if its corners are plain.
#[inline]
pub(crate) fn triangle_axis(corners: [&Point; 3]) -> Option<(usize, i8)> {
    if corners.iter().all(|corner| corner.is_plain()) {
        let [a, b, c] = corners.map(|corner| corner.near);
        let [x, y, z] = cross(&difference(&b, &a), &difference(&c, &a)).map(f64::abs);
        let axis = if z >= x && z >= y { 2 } else { usize::from(y >= x) };
        let sign = plain_turn([a, b, c], axis);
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
    use super::super::scale;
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
                let x = Point::piercing([&p, &q], triangle);
                assert_eq!(side(triangle, &x), 0);
                assert_eq!([0, 1, 2].map(|axis| turn(&p, &q, &x, axis)), [0; 3]);
                assert_eq!(p.compare(&x), x.compare(&q));
                assert!(x.compare(&Point::piercing([&q, &p], [&c, &b, &a])).is_eq());
                pierced += 1;
            }
        }
        assert!(pierced > 100);
    }
}
