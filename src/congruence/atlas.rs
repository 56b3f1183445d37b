//! The vertices that a [`Welder`](super::Welder) has so far, and the search among them.

use rayon::prelude::*;

use super::metric::{Bounds, Metric, include};
use super::tree::Tree;

/// Classes of points, each summed up in constant space.
#[derive(Clone, Debug, Default)]
pub(super) struct Clusters {
    pub(super) dimension: usize,
    /// The first point of each class. It never moves, so a search tree can hold it.
    anchors: Vec<f64>,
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
        let (d, bounds) = (self.dimension, other.bounds(theirs));
        self.add_point(class, other.anchor(theirs), other.sizes[theirs]);
        self.add_point(class, bounds.low, 0);
        self.add_point(class, bounds.high, 0);
        (0..d).for_each(|axis| self.offsets[class * d + axis] += other.offsets[theirs * d + axis]);
    }

    pub(super) fn centroids(&self) -> Vec<f64> {
        let mean = |axis: usize| {
            self.anchors[axis] + self.offsets[axis] / self.sizes[axis / self.dimension] as f64
        };
        (0..self.anchors.len()).map(mean).collect()
    }
}

/// Clusters, with k-d trees over runs of their anchors. Each tree is more than twice as large as the
/// next, so there are few, and an anchor is rebuilt into a new tree only log n times.
#[derive(Default)]
pub(super) struct Atlas {
    pub(super) clusters: Clusters,
    /// Each tree, after the number of its first class.
    trees: Vec<(usize, Tree)>,
}

impl Atlas {
    /// Makes the classes that were added since the last call searchable.
    pub(super) fn index(&mut self) {
        let (count, d) = (self.clusters.len(), self.clusters.dimension);
        let mut start = self.trees.last().map_or(0, |(start, tree)| start + tree.len());
        while let Some((earlier, _)) =
            self.trees.pop_if(|(_, tree)| tree.len() <= 2 * (count - start))
        {
            start = earlier;
        }
        if start < count {
            self.trees.push((start, Tree::new(d, self.clusters.anchors[start * d..].to_vec())));
        }
    }

    fn search(&self, centre: &[f64], metric: Metric, mut found: impl FnMut(usize)) {
        self.trees
            .iter()
            .for_each(|(start, tree)| tree.search(centre, metric, &mut |i| found(start + i)));
    }

    /// For each class of `part`, the first class here whose anchor is near its own.
    pub(super) fn matches(&self, part: &Clusters, metric: Metric) -> Vec<Option<u32>> {
        let first_near = |class| {
            let mut first = None;
            self.search(part.anchor(class), metric, |i| {
                first = Some(first.map_or(i, |first: usize| first.min(i)))
            });
            first.map(|first| first as u32)
        };
        (0..part.len()).into_par_iter().with_min_len(1 << 10).map(first_near).collect()
    }

    /// The first of these classes that is wider than ε, or within 3ε of another.
    pub(super) fn first_crowded(&self, classes: &[u32], metric: Metric) -> Option<usize> {
        // The anchors of two narrow classes within 3ε are within 5ε; the rest is for rounding.
        let (gap, reach) = (metric.times(3.0), metric.times(5.1));
        let crowded = |&class: &usize| {
            let bounds = self.clusters.bounds(class);
            let mut crowded = !metric.near(bounds.low, bounds.high);
            self.search(self.clusters.anchor(class), reach, |other| {
                crowded |= other != class && gap.touch(bounds, self.clusters.bounds(other));
            });
            crowded
        };
        classes.par_iter().with_min_len(1 << 10).map(|&class| class as usize).find_first(crowded)
    }
}
