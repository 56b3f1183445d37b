//! The vertices that a [`Welder`](super::Welder) has so far, and the search among them.

use rayon::prelude::*;

use super::clusters::Clusters;
use super::metric::Metric;
use super::tree::KdTree;
use crate::Result;
use crate::primitives::{TryCollect, arrays};

/// Clusters, with k-d trees over runs of their anchors. Each tree is more than twice as large as the
/// next, so there are few, and an anchor is rebuilt into a new tree only log n times.
#[derive(Default)]
pub(super) struct ClusterIndex {
    pub(super) clusters: Clusters,
    /// Each tree, after the number of its first class.
    trees: Vec<(usize, KdTree)>,
}

impl ClusterIndex {
    /// The tree that will make classes with these anchors searchable, after the number of its first
    /// class. It takes in the last trees while those are small beside it.
    pub(super) fn next_tree(&self, d: usize, anchors: &[f64]) -> Result<Option<(usize, KdTree)>> {
        if anchors.is_empty() {
            return Ok(None);
        }
        let count = self.clusters.len() + anchors.len() / d;
        let mut start = self.clusters.len();
        for (earlier, tree) in self.trees.iter().rev() {
            if tree.len() > 2 * (count - start) {
                break;
            }
            start = *earlier;
        }
        let coordinates = self.clusters.anchors[start * d..].iter().chain(anchors).copied();
        Ok(Some((start, KdTree::new(d, coordinates.try_vec()?)?)))
    }

    /// Puts the [`next_tree`](Self::next_tree) in the place of those that it took in.
    pub(super) fn add_tree(&mut self, start: usize, tree: KdTree) {
        self.trees.retain(|earlier| earlier.0 < start);
        self.trees.push((start, tree));
    }

    fn search(&self, centre: &[f64], metric: Metric, mut found: impl FnMut(usize)) {
        self.trees
            .iter()
            .for_each(|(start, tree)| tree.search(centre, metric, &mut |i| found(start + i)));
    }

    /// For each class of `part`, the first class here whose anchor is near its own.
    pub(super) fn matches(&self, part: &Clusters, metric: Metric) -> Result<Vec<Option<u32>>> {
        let first_near = |class| {
            let mut first = None;
            self.search(part.anchor(class), metric, |i| {
                first = Some(first.map_or(i, |first: usize| first.min(i)))
            });
            first.map(|first| first as u32)
        };
        arrays::collect_parallel(
            (0..part.len()).into_par_iter().with_min_len(1 << 10).map(first_near),
        )
    }

    /// The first of these classes that is wider than ε, or within 3ε of another.
    pub(super) fn first_crowded(&self, classes: &[u32], metric: Metric) -> Option<usize> {
        // The anchors of two narrow classes within 3ε are within 5ε; the rest is for rounding.
        let gap = metric.times(3.0);
        let reach = metric.times(5.1);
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
