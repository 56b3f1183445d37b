//! Classes of points that grow as a [`Welder`](super::Welder) is given parts.

use super::metric::{Bounds, include};
use crate::Result;
use crate::primitives::{TryCollect, arrays};

/// Classes of points, each summed up in constant space.
#[derive(Clone, Debug, Default)]
pub(super) struct Clusters {
    pub(super) dimension: usize,
    /// The first point of each class. It never moves, so a search tree can hold it.
    pub(super) anchors: Vec<f64>,
    /// The sum of the offsets of the points from the anchor, and their number.
    offsets: Vec<f64>,
    sizes: Vec<u64>,
    corners: Vec<f64>,
}

impl Clusters {
    pub(super) fn new(dimension: usize) -> Self {
        Self { dimension, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn anchor(&self, class: usize) -> &[f64] {
        &self.anchors[class * self.dimension..][..self.dimension]
    }

    pub(super) fn bounds(&self, class: usize) -> Bounds<'_> {
        Bounds::of(&self.corners[class * 2 * self.dimension..][..2 * self.dimension])
    }

    /// Makes room for `classes` more classes of points of dimension `d`.
    pub(super) fn reserve(&mut self, classes: usize, d: usize) -> Result<()> {
        arrays::reserve(&mut self.anchors, classes * d)?;
        arrays::reserve(&mut self.offsets, classes * d)?;
        arrays::reserve(&mut self.corners, 2 * classes * d)?;
        arrays::reserve(&mut self.sizes, classes)
    }

    /// Grows a class to hold `point`, and counts it `size` times. The class may be the next new one.
    pub(super) fn add_point(&mut self, class: usize, point: &[f64], size: u64) {
        let d = self.dimension;
        if class == self.len() {
            self.anchors.extend_from_slice(point);
            self.corners.extend(point.iter().chain(point));
            self.offsets.resize(self.anchors.len(), 0.0);
            self.sizes.push(0);
        }
        include(&mut self.corners[class * 2 * d..][..2 * d], point);
        for (axis, x) in (class * d..).zip(point) {
            self.offsets[axis] += (x - self.anchors[axis]) * size as f64;
        }
        self.sizes[class] += size;
    }

    /// Adds all the points of class `theirs` of `other`.
    pub(super) fn add_class(&mut self, class: usize, other: &Self, theirs: usize) {
        let d = self.dimension;
        let bounds = other.bounds(theirs);
        self.add_point(class, other.anchor(theirs), other.sizes[theirs]);
        self.add_point(class, bounds.low, 0);
        self.add_point(class, bounds.high, 0);
        (0..d).for_each(|axis| self.offsets[class * d + axis] += other.offsets[theirs * d + axis]);
    }

    pub(super) fn centroids(&self) -> Result<Vec<f64>> {
        let mean = |axis: usize| {
            self.anchors[axis] + self.offsets[axis] / self.sizes[axis / self.dimension] as f64
        };
        (0..self.anchors.len()).map(mean).try_vec()
    }
}
