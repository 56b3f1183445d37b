//! Triangles in space: polygons split into them, and what two of them have in common.

mod contact;
mod convex;
mod split;

pub(super) use contact::{Mark, Mesh, Site};
pub(super) use split::{Triangle, split, split_polygon};
