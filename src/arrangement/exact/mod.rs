//! Exact geometry: points, and the predicates that every decision goes through.
//!
//! A predicate is the sign of a polynomial in the coordinates. It is evaluated in floating point
//! with an error bound first, and in integers of any length only when the bound leaves the sign
//! open.

mod ball;
mod dyadic;
mod measure;
mod point;
mod predicates;
mod vector;

pub(super) use ball::Ball;
pub(super) use dyadic::{Dyadic, binary_exponent, scale};
pub(super) use measure::{Sum, area, volume};
pub(super) use point::{Number, Point, distinct, normal};
pub(super) use predicates::{decide, dominant_axis, side, surely_clockwise, turn};
pub(super) use vector::{Arithmetic, Vector, cross, determinant, dot, minor};
