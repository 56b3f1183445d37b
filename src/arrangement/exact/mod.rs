//! Exact geometry: points, and the predicates that every decision goes through.
//!
//! A predicate is the sign of a polynomial in the coordinates. It is evaluated in floating point
//! with an error bound first, then with twice the bits, and in integers of any length only when the bound leaves the sign
//! open.

mod ball;
mod dyadic;
mod measure;
mod point;
mod predicates;
mod vector;
mod wide;

pub(super) use ball::Ball;
pub(super) use dyadic::{Dyadic, binary_exponent, scale};
pub(super) use measure::{Sum, area, volume};
pub(super) use point::{Equation, Number, Point, distinct, merged, normal};
pub(super) use predicates::{
    Sides, decide, dominant_axis, plain_turn, side, sure_turn, triangle_axis, turn,
};
pub(super) use vector::{
    Arithmetic, Vector, across, along_segment, cross, determinant, difference, dot, minor,
};
pub(super) use wide::WideBall;
