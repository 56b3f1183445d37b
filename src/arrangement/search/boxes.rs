//! A tree of bounding boxes, split at medians, that is joined with itself.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::Result;
use crate::arrangement::exact::Point;
use crate::primitives::{TryGrow, arrays};
use crate::progress::Progress;

/// The most boxes in a leaf.
const LEAF: usize = 8;

/// The most boxes under a node that one thread deals with alone.
const TASK: usize = 1024;

/// A closed box. Made of rounded coordinates, two boxes overlap whenever the exact ones do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    pub low: [f64; 3],
    pub high: [f64; 3],
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };

    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        Self::round(points.into_iter().map(|point| point.near))
    }

    #[inline]
    pub fn round(points: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let boxes = points.into_iter().map(|point| Self { low: point, high: point });
        boxes.fold(Self::EMPTY, Self::union)
    }

    #[inline]
    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low.map(|x| x - margin), high: self.high.map(|x| x + margin) }
    }

    /// The largest magnitude of a coordinate, and 0 if the box is empty.
    pub fn size(&self) -> f64 {
        (0..3).map(|i| self.high[i].max(-self.low[i])).fold(0.0, f64::max)
    }

    pub fn longest_axis(&self) -> usize {
        let extent = |i: usize| self.high[i] - self.low[i];
        (0..3).max_by(|&i, &j| extent(i).total_cmp(&extent(j))).unwrap_or(0)
    }

    #[inline]
    pub fn union(mut self, other: Self) -> Self {
        // Plain comparisons: `f64::min` pays for NaNs, which cannot occur.
        for i in 0..3 {
            self.low[i] = if other.low[i] < self.low[i] { other.low[i] } else { self.low[i] };
            self.high[i] = if other.high[i] > self.high[i] { other.high[i] } else { self.high[i] };
        }
        self
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, i| {
            all & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i])
        })
    }

    pub fn middle(&self, axis: usize) -> f64 {
        0.5 * self.low[axis] + 0.5 * self.high[axis]
    }
}

/// A node of the tree and the boxes under it. Its children are nodes `2·index` and `2·index + 1`.
#[derive(Clone, Copy, PartialEq)]
struct Node {
    index: usize,
    start: usize,
    end: usize,
}

impl Node {
    fn range(self) -> Range<usize> {
        self.start..self.end
    }

    fn len(self) -> usize {
        self.end - self.start
    }

    fn children(self) -> [Self; 2] {
        let index = 2 * self.index;
        let middle = self.start + self.len() / 2;
        [Self { index, end: middle, ..self }, Self { index: index + 1, start: middle, ..self }]
    }
}

pub(crate) struct BoxTree {
    nodes: Vec<Bounds>,
    boxes: Vec<(Bounds, u32)>,
}

/// Orders the boxes' middles so that each node's are together.
fn arrange(middles: &mut [([f32; 3], u32)]) {
    if middles.len() <= LEAF {
        return;
    }
    // A sample is enough to find a long axis.
    let sample = middles.iter().step_by(middles.len().div_ceil(32));
    let axis = Bounds::round(sample.map(|middle| middle.0.map(f64::from))).longest_axis();
    let half = middles.len() / 2;
    middles.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = middles.split_at_mut(half);
    if half > TASK {
        rayon::join(|| arrange(left), || arrange(right));
    } else {
        arrange(left);
        arrange(right);
    }
}

impl BoxTree {
    /// The tree of the boxes `bounds(0) … bounds(count − 1)`, in O(n log n).
    pub fn new(count: usize, bounds: impl Fn(u32) -> Bounds + Sync) -> Result<Self> {
        let given = (0..count as u32).into_par_iter().with_min_len(TASK).map(&bounds);
        let given = arrays::collect_parallel(given)?;
        // Short keys sort faster. They are taken from the first box, so that they keep their digits.
        let first = given.first().copied().unwrap_or_default();
        let unit = if first.size().is_normal() { first.size().recip() } else { 1.0 };
        let middle = |i: usize| {
            (
                [0, 1, 2].map(|axis| ((given[i].middle(axis) - first.middle(axis)) * unit) as f32),
                i as u32,
            )
        };
        let mut middles = arrays::tabulate(count, middle)?;
        arrange(&mut middles);
        let boxes = arrays::tabulate(count, |i| (given[middles[i].1 as usize], middles[i].1))?;
        drop(given);
        let nodes = arrays::filled(Bounds::EMPTY, 2 * count.div_ceil(LEAF).next_power_of_two())?;
        let mut tree = Self { nodes, boxes };
        tree.enclose(tree.root());
        Ok(tree)
    }

    fn root(&self) -> Node {
        Node { index: 1, start: 0, end: self.boxes.len() }
    }

    fn enclose(&mut self, node: Node) -> Bounds {
        self.nodes[node.index] = if node.len() <= LEAF {
            self.boxes[node.range()].iter().map(|b| b.0).fold(Bounds::EMPTY, Bounds::union)
        } else {
            let [left, right] = node.children();
            self.enclose(left).union(self.enclose(right))
        };
        self.nodes[node.index]
    }

    /// Visits every box that overlaps `query`.
    pub fn search(&self, query: &Bounds, mut visit: impl FnMut(u32)) {
        let mut pending = SmallVec::<[Node; 32]>::from_slice(&[self.root()]);
        while let Some(node) = pending.pop() {
            if !self.nodes[node.index].overlaps(query) {
                continue;
            }
            if node.len() > LEAF {
                pending.extend(node.children());
            } else {
                let hits = self.boxes[node.range()].iter().filter(|b| b.0.overlaps(query));
                hits.for_each(|b| visit(b.1));
            }
        }
    }

    /// Visits each unordered pair of overlapping boxes once, in parallel, and gathers what the
    /// visits push, in an order that does not depend on the threads.
    pub fn pairs<T: Send>(
        &self,
        progress: Option<&Progress>,
        visit: impl Fn(u32, u32, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        let mut tasks = Vec::new();
        self.descend(self.root(), self.root(), TASK, &mut |a, b| tasks.push((a, b)));
        let done = AtomicUsize::new(0);
        let run = |&(a, b): &(Node, Node)| {
            let mut found = Vec::new();
            let mut of_leaves = Vec::new();
            let mut stored = Ok(());
            self.descend(a, b, LEAF, &mut |a, b| {
                if stored.is_ok() {
                    self.leaf_pairs(a, b, |i, j| visit(i, j, &mut of_leaves));
                    if !of_leaves.is_empty() {
                        stored = found.try_extend(of_leaves.drain(..));
                    }
                }
            });
            stored?;
            if let Some(progress) = progress {
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                progress.report("finding intersections", done, tasks.len())?;
            }
            Ok(found)
        };
        let found: Vec<Vec<T>> = tasks.par_iter().map(run).collect::<Result<_>>()?;
        arrays::concatenated(found)
    }

    /// Visits the overlapping pairs of nodes of at most `size` boxes, under `a` and under `b`.
    fn descend(&self, a: Node, b: Node, size: usize, visit: &mut impl FnMut(Node, Node)) {
        if !self.nodes[a.index].overlaps(&self.nodes[b.index]) {
            return;
        }
        let (large, small) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if large.len() <= size {
            return visit(a, b);
        }
        let [left, right] = large.children();
        if a == b {
            self.descend(left, left, size, visit);
            self.descend(left, right, size, visit);
            self.descend(right, right, size, visit);
        } else {
            self.descend(left, small, size, visit);
            self.descend(right, small, size, visit);
        }
    }

    fn leaf_pairs(&self, a: Node, b: Node, mut visit: impl FnMut(u32, u32)) {
        for i in a.range() {
            let (bounds, first) = &self.boxes[i];
            if !bounds.overlaps(&self.nodes[b.index]) {
                continue;
            }
            let others = &self.boxes[if a == b { i + 1 } else { b.start }..b.end];
            // A mask first, because the outcome of each test is hard to predict.
            let tests = others.iter().map(|other| u32::from(other.0.overlaps(bounds)));
            let mut hits = tests.rev().fold(0, |mask, hit| mask << 1 | hit);
            while hits != 0 {
                visit(*first, others[hits.trailing_zeros() as usize].1);
                hits &= hits - 1;
            }
        }
    }
}
