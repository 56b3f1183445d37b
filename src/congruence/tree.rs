//! A k-d tree in any dimension, for points too crowded for the grid and for the seams of parts.

use std::ops::Range;

use super::metric::{Bounds, Metric, include};
use crate::Result;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays};

const LEAF: usize = 8;

struct Node {
    /// Positions in `KdTree::order`. Of points that all coincide, only the first is searched.
    points: Range<usize>,
    /// The left child follows its parent; a leaf has 0 here.
    right: usize,
}

/// Split at the median of the widest axis, so its depth is logarithmic whatever the points are.
pub(crate) struct KdTree {
    dimension: usize,
    coordinates: Vec<f64>,
    order: Vec<u32>,
    nodes: Vec<Node>,
    corners: Vec<f64>,
    /// Points that are not searched, each with an equal one that is.
    repeats: Vec<(u32, u32)>,
}

impl KdTree {
    /// Costs O(n log n). There must be a point, and `dimension` must not be zero.
    pub(crate) fn new(dimension: usize, coordinates: Vec<f64>) -> Result<Self> {
        let count = coordinates.len() / dimension;
        let mut tree = Self {
            dimension,
            coordinates,
            order: (0..count as u32).try_vec()?,
            nodes: Vec::new(),
            corners: Vec::new(),
            repeats: Vec::new(),
        };
        tree.split(0..count)?;
        Ok(tree)
    }

    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    fn split(&mut self, points: Range<usize>) -> Result<()> {
        let d = self.dimension;
        let node = self.nodes.len();
        let coordinates = &self.coordinates;
        let members = &mut self.order[points.clone()];
        let point = |i: u32| &coordinates[i as usize * d..][..d];
        self.corners.try_extend(point(members[0]).iter().chain(point(members[0])).copied())?;
        let corners = &mut self.corners[node * 2 * d..];
        members.iter().for_each(|&i| include(corners, point(i)));
        let side = |axis: usize| corners[d + axis] - corners[axis];
        let axis = (1..d).fold(0, |best, axis| if side(axis) > side(best) { axis } else { best });
        if side(axis) == 0.0 {
            self.repeats.try_extend(members[1..].iter().map(|&i| (members[0], i)))?;
            return self.nodes.try_push(Node { points: points.start..points.start + 1, right: 0 });
        }
        self.nodes.try_push(Node { points: points.clone(), right: 0 })?;
        if members.len() > LEAF {
            let half = members.len() / 2;
            members
                .select_nth_unstable_by(half, |&a, &b| point(a)[axis].total_cmp(&point(b)[axis]));
            self.split(points.start..points.start + half)?;
            self.nodes[node].right = self.nodes.len();
            self.split(points.start + half..points.end)?;
        }
        Ok(())
    }

    fn point(&self, i: u32) -> &[f64] {
        &self.coordinates[i as usize * self.dimension..][..self.dimension]
    }

    fn members(&self, node: usize) -> &[u32] {
        &self.order[self.nodes[node].points.clone()]
    }

    fn bounds(&self, node: usize) -> Bounds<'_> {
        Bounds::of(&self.corners[node * 2 * self.dimension..][..2 * self.dimension])
    }

    /// Calls `found` with each point near `centre`; of equal points, with at least one.
    pub(crate) fn search(&self, centre: &[f64], metric: Metric, found: &mut impl FnMut(usize)) {
        self.search_in(0, centre, metric, found);
    }

    fn search_in(
        &self,
        node: usize,
        centre: &[f64],
        metric: Metric,
        found: &mut impl FnMut(usize),
    ) {
        if !metric.touch(self.bounds(node), Bounds::point(centre)) {
            return;
        }
        match self.nodes[node].right {
            0 => {
                let near =
                    self.members(node).iter().filter(|&&i| metric.near(self.point(i), centre));
                near.for_each(|&i| found(i as usize));
            }
            right => {
                self.search_in(node + 1, centre, metric, found);
                self.search_in(right, centre, metric, found);
            }
        }
    }

    /// For each point, the least point of its class.
    ///
    /// Pairs of nodes are skipped when they are far apart or known to be in one class, so the cost
    /// does not follow the number of near pairs.
    pub(super) fn classes(&self, metric: Metric) -> Result<Vec<u32>> {
        let mut sets = DisjointSets::new(self.len())?;
        for &(a, b) in &self.repeats {
            sets.join_mut(a as usize, b as usize);
        }
        let mut search =
            PairSearch { tree: self, metric, sets, whole: arrays::zeroed(self.nodes.len())? };
        search.within(0);
        (0..self.len()).map(|i| search.sets.root(i) as u32).try_vec()
    }
}

struct PairSearch<'a> {
    tree: &'a KdTree,
    metric: Metric,
    sets: DisjointSets,
    /// The nodes known to lie in one class.
    whole: Vec<bool>,
}

impl PairSearch<'_> {
    fn class(&self, node: usize) -> Option<usize> {
        self.whole[node].then(|| self.sets.root(self.tree.members(node)[0] as usize))
    }

    fn united(&self, a: usize, b: usize) -> bool {
        self.class(a).is_some_and(|class| self.class(b) == Some(class))
    }

    fn join_near(&mut self, i: u32, others: &[u32]) {
        for &j in others {
            if self.metric.near(self.tree.point(i), self.tree.point(j)) {
                self.sets.join_mut(i as usize, j as usize);
            }
        }
    }

    /// Joins the near pairs inside a node.
    fn within(&mut self, node: usize) {
        let members = self.tree.members(node);
        self.whole[node] = match self.tree.nodes[node].right {
            0 => {
                (1..members.len()).for_each(|k| self.join_near(members[k], &members[..k]));
                let root = self.sets.root(members[0] as usize);
                members.iter().all(|&i| self.sets.root(i as usize) == root)
            }
            right => {
                self.within(node + 1);
                self.within(right);
                self.between(node + 1, right);
                self.united(node + 1, right)
            }
        };
    }

    /// Joins the near pairs with one point in each node.
    fn between(&mut self, a: usize, b: usize) {
        let tree = self.tree;
        if !self.metric.touch(tree.bounds(a), tree.bounds(b)) || self.united(a, b) {
            return;
        }
        let size =
            |node: usize| if tree.nodes[node].right == 0 { 0 } else { tree.members(node).len() };
        let (small, large) = if size(a) < size(b) { (a, b) } else { (b, a) };
        match tree.nodes[large].right {
            0 => tree.members(a).iter().for_each(|&i| self.join_near(i, tree.members(b))),
            right => {
                self.between(small, large + 1);
                self.between(small, right);
            }
        }
    }
}
