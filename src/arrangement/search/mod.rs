//! Spatial search: which triangles, segments and points may meet.

mod boxes;
mod oriented;

pub(super) use boxes::{Bounds, BoxTree};

use crate::Result;
use crate::progress::Progress;
use oriented::{Corners, OrientedTree};

/// One shape in so many is tried, to estimate how many boxes overlap.
const SAMPLE_STEP: usize = 256;

/// Oriented boxes pay if each upright box overlaps more than this many others.
const CROWDED: usize = 400;

/// An index of triangles. A segment or a point is a triangle with repeated corners.
pub(super) enum ShapeIndex {
    Upright(BoxTree),
    /// For bundles and fans of long thin shapes, whose upright boxes all overlap.
    Oriented(OrientedTree),
}

impl ShapeIndex {
    /// The index of `count` shapes, each widened by `margin`, in O(n log n).
    pub fn new(
        count: usize,
        corners: &(impl Fn(u32) -> Corners + Sync),
        margin: f64,
    ) -> Result<Self> {
        let bounds = |shape| {
            let [a, b, c] = corners(shape);
            let at = |point| Bounds { low: point, high: point };
            at(a.1).union(at(b.1)).union(at(c.1)).widened(margin)
        };
        let tree = BoxTree::new(count, bounds)?;
        let budget = CROWDED * count.div_ceil(SAMPLE_STEP);
        let mut overlaps = 0;
        for shape in (0..count).step_by(SAMPLE_STEP).filter(|_| count > CROWDED) {
            // The offsets vary, so that the sample does not fall into step with a pattern.
            let shape = (shape + shape / SAMPLE_STEP * 97 % SAMPLE_STEP).min(count - 1);
            tree.search(&bounds(shape as u32), &mut |_| overlaps += 1);
            if overlaps > budget {
                return OrientedTree::new(count, corners, margin).map(Self::Oriented);
            }
        }
        Ok(Self::Upright(tree))
    }

    /// Visits every shape that meets a finite box, and some that are only near it.
    pub fn search(&self, query: &Bounds, mut visit: impl FnMut(u32)) {
        match self {
            Self::Upright(tree) => tree.search(query, &mut visit),
            Self::Oriented(tree) => tree.search(query, &mut visit),
        }
    }

    /// Visits once each unordered pair of shapes that meet in more than a shared corner, and some
    /// other pairs. Gathers what the visits push, in an order that does not depend on the threads.
    pub fn pairs<T: Send>(
        &self,
        progress: Option<&Progress>,
        visit: impl Fn(u32, u32, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        match self {
            Self::Upright(tree) => tree.pairs(progress, visit),
            Self::Oriented(tree) => tree.pairs(progress, &visit),
        }
    }
}
