//! The part of a rounded surface that may be changed.
//!
//! The surface is taken as a formal sum of triangles. Merging vertices, splitting an edge in all its
//! triangles, and replacing triangles by others with the same outline all keep its boundary zero,
//! so it stays closed whatever the tolerance does to its shape.

use crate::Result;
use crate::arrangement::exact::{Vector, cross, difference};
use crate::arrangement::solid::Origin;
use crate::primitives::{TryCollect, TryGrow};

/// A triangle of a rounded surface.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub corners: [u32; 3],
    pub origin: Origin,
    /// Only faces of one kind are merged.
    pub kind: u64,
    /// Whether it was cut, or came near another solid.
    pub near: bool,
}

/// What may be done with a vertex, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Freedom {
    /// Nothing, since not all its faces are in the workpiece.
    Fixed,
    /// It may be snapped.
    Snapped,
    /// It may also be dropped, if it shapes nothing.
    Dropped,
    /// The same, and it is no point of the input, so it is the first to go.
    Made,
}

pub(super) struct Workpiece {
    /// Scaled, so that the largest coordinate lies between ½ and 1.
    pub points: Vec<Vector<f64>>,
    pub freedom: Vec<Freedom>,
    pub faces: Vec<Face>,
    /// How near counts as touching.
    pub tolerance: f64,
    /// Rounds a new point as the others are.
    pub round: fn(f64) -> f64,
}

impl Workpiece {
    #[inline]
    pub fn at(&self, vertex: u32) -> Vector<f64> {
        self.points[vertex as usize]
    }

    #[inline]
    pub fn is_free(&self, vertex: u32) -> bool {
        self.freedom[vertex as usize] != Freedom::Fixed
    }

    /// Whether all faces at an edge are in the workpiece.
    #[inline]
    pub fn owns(&self, [a, b]: [u32; 2]) -> bool {
        self.is_free(a) || self.is_free(b)
    }

    pub fn corners(&self) -> Result<Vec<[u32; 3]>> {
        self.faces.iter().map(|face| face.corners).try_vec()
    }

    pub fn add_point(&mut self, point: Vector<f64>) -> Result<u32> {
        self.points.try_push(point.map(self.round))?;
        self.freedom.try_push(Freedom::Made)?;
        Ok(self.points.len() as u32 - 1)
    }
}

/// Twice the vector area of a triangle.
#[inline]
pub(super) fn normal(points: &[Vector<f64>], [a, b, c]: [u32; 3]) -> Vector<f64> {
    let [a, b, c] = [&points[a as usize], &points[b as usize], &points[c as usize]];
    cross(&difference(b, a), &difference(c, a))
}

/// The same triangle, from its least corner.
#[inline]
pub(super) fn from_least([a, b, c]: [u32; 3]) -> [u32; 3] {
    if a < b && a < c {
        [a, b, c]
    } else if b < c {
        [b, c, a]
    } else {
        [c, a, b]
    }
}
