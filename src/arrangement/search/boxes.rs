//! A tree of bounding boxes, split at medians, that is joined with itself.
//!
//! The boxes are kept in single precision, so that those of a leaf are tested all at once. The map to
//! it is monotone, so boxes that overlap still do.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::Result;
use crate::arrangement::exact::Point;
use crate::primitives::{TryGrow, arrays, parallel};
use crate::progress::Progress;

/// The most boxes in a leaf.
const LEAF: usize = 8;

/// The most leaves under a node that one thread deals with alone.
const TASK: usize = 64;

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
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds = bounds.union(Self { low: point, high: point });
        }
        bounds
    }

    #[inline]
    pub fn widened(self, margin: f64) -> Self {
        let Self { low: [a, b, c], high: [x, y, z] } = self;
        Self {
            low: [a - margin, b - margin, c - margin],
            high: [x + margin, y + margin, z + margin],
        }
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

    #[inline]
    pub fn middle(&self, axis: usize) -> f64 {
        0.5 * self.low[axis] + 0.5 * self.high[axis]
    }
}

/// A box in the frame of a tree. The fourth coordinates are zero, and only fill a vector register.
#[derive(Clone, Copy)]
struct ShortBox {
    low: [f32; 4],
    high: [f32; 4],
}

impl ShortBox {
    const EMPTY: Self = Self { low: [f32::INFINITY; 4], high: [f32::NEG_INFINITY; 4] };

    #[inline]
    fn union(mut self, other: Self) -> Self {
        for i in 0..4 {
            self.low[i] = if other.low[i] < self.low[i] { other.low[i] } else { self.low[i] };
            self.high[i] = if other.high[i] > self.high[i] { other.high[i] } else { self.high[i] };
        }
        self
    }

    #[inline]
    fn overlaps(&self, other: &Self) -> bool {
        let mut all = true;
        for i in 0..4 {
            all &= (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]);
        }
        all
    }
}

/// An origin amid the boxes and a unit near their spread, so that short numbers keep their digits.
#[derive(Clone, Copy)]
struct Frame {
    origin: [f64; 3],
    scale: f64,
}

impl Frame {
    /// From the medians of a sample, which a few distant boxes do not move.
    fn new(count: usize, bounds: &dyn Fn(u32) -> Bounds) -> Self {
        let step = count.div_ceil(7).max(1);
        let sample = Vec::from_iter((0..count as u32).step_by(step).map(bounds));
        let median = |of: &dyn Fn(&Bounds) -> f64| {
            let mut values = Vec::from_iter(sample.iter().map(of).filter(|x| x.is_finite()));
            values.sort_unstable_by(f64::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or(0.0)
        };
        let size = median(&Bounds::size);
        let origin = [0, 1, 2].map(|axis| median(&|bounds| bounds.middle(axis)));
        Self { origin, scale: if size.is_normal() { size.recip() } else { 1.0 } }
    }

    /// The result is finite, so that no box overlaps the empty one.
    #[inline]
    fn shorten(&self, bounds: &Bounds) -> ShortBox {
        let short = |point: &[f64; 3]| {
            let along = |i: usize| ((point[i] - self.origin[i]) * self.scale).clamp(-1e38, 1e38);
            [along(0) as f32, along(1) as f32, along(2) as f32, 0.0]
        };
        ShortBox { low: short(&bounds.low), high: short(&bounds.high) }
    }
}

/// Some boxes, coordinate by coordinate. Only the last leaf has empty ones.
struct Leaf {
    low: [[f32; LEAF]; 3],
    high: [[f32; LEAF]; 3],
    numbers: [u32; LEAF],
}

impl Leaf {
    fn new(members: &[Middle], boxes: &[ShortBox]) -> Self {
        let mut leaf = Self {
            low: [[f32::INFINITY; LEAF]; 3],
            high: [[f32::NEG_INFINITY; LEAF]; 3],
            numbers: [0; LEAF],
        };
        for (k, &(_, number)) in members.iter().enumerate() {
            leaf.numbers[k] = number;
            for i in 0..3 {
                leaf.low[i][k] = boxes[number as usize].low[i];
                leaf.high[i][k] = boxes[number as usize].high[i];
            }
        }
        leaf
    }

    #[inline]
    fn get(&self, k: usize) -> ShortBox {
        let corner = |rows: &[[f32; LEAF]; 3]| [rows[0][k], rows[1][k], rows[2][k], 0.0];
        ShortBox { low: corner(&self.low), high: corner(&self.high) }
    }

    /// A bit for each box that overlaps `query`.
    #[inline(always)]
    fn hits(&self, query: &ShortBox) -> u32 {
        let mut bits: [u32; LEAF] = [1, 2, 4, 8, 16, 32, 64, 128];
        for i in 0..3 {
            for (k, bit) in bits.iter_mut().enumerate() {
                let overlap = (self.low[i][k] <= query.high[i]) & (query.low[i] <= self.high[i][k]);
                *bit &= u32::from(overlap).wrapping_neg();
            }
        }
        bits.iter().fold(0, |all, bit| all | bit)
    }
}

/// The places of the bits that are set.
#[inline]
fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// A node of the tree and the leaves under it. Its children are nodes `2·index` and `2·index + 1`.
#[derive(Clone, Copy, PartialEq)]
struct Node {
    index: u32,
    start: u32,
    end: u32,
}

impl Node {
    #[inline]
    fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    fn children(self) -> [Self; 2] {
        let index = 2 * self.index;
        let middle = self.start.midpoint(self.end);
        [Self { index, end: middle, ..self }, Self { index: index + 1, start: middle, ..self }]
    }
}

pub(crate) struct BoxTree {
    frame: Frame,
    nodes: Vec<ShortBox>,
    leaves: Vec<Leaf>,
}

/// The middle of a box, in integers that sort as its coordinates do, and its number.
type Middle = ([i32; 3], u32);

/// Its own inverse: from the bits of an `f32` to an integer of the same order, and back.
#[inline]
fn ordered(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

/// Orders the boxes' middles so that each node's are together.
fn arrange(middles: &mut [Middle]) {
    let leaves = middles.len().div_ceil(LEAF);
    if leaves <= 1 {
        return;
    }
    // A sample is enough to find a long axis.
    let mut low = [i32::MAX; 3];
    let mut high = [i32::MIN; 3];
    for (middle, _) in middles.iter().step_by(middles.len().div_ceil(32)) {
        for i in 0..3 {
            low[i] = low[i].min(middle[i]);
            high[i] = high[i].max(middle[i]);
        }
    }
    let value = |key: i32| f32::from_bits(ordered(key) as u32);
    let extent = |i: usize| value(high[i]) - value(low[i]);
    let axis = (0..3).max_by(|&i, &j| extent(i).total_cmp(&extent(j))).unwrap_or(0);
    let half = leaves / 2 * LEAF;
    middles.select_nth_unstable_by_key(half, |middle| middle.0[axis]);
    let (left, right) = middles.split_at_mut(half);
    if leaves > 4 * TASK {
        rayon::join(|| arrange(left), || arrange(right));
    } else {
        arrange(left);
        arrange(right);
    }
}

impl BoxTree {
    /// The tree of the boxes `bounds(0) … bounds(count − 1)`, in O(n log n).
    pub fn new(count: usize, bounds: impl Fn(u32) -> Bounds + Sync) -> Result<Self> {
        let frame = Frame::new(count, &bounds);
        let mut boxes = arrays::filled(ShortBox::EMPTY, count)?;
        parallel::map_pieces(&mut boxes, 4 * count, |range, piece| {
            for (short, number) in piece.iter_mut().zip(range) {
                *short = frame.shorten(&bounds(number as u32));
            }
        });
        Self::of_short(frame, &boxes)
    }

    fn of_short(frame: Frame, boxes: &[ShortBox]) -> Result<Self> {
        let count = boxes.len();
        let middle = |number: usize| {
            let ShortBox { low, high } = boxes[number];
            let key = |i: usize| ordered((0.5 * (low[i] + high[i])).to_bits() as i32);
            ([key(0), key(1), key(2)], number as u32)
        };
        let mut middles = arrays::tabulate(count, middle)?;
        arrange(&mut middles);
        let leaf = |k: usize| Leaf::new(&middles[k * LEAF..count.min((k + 1) * LEAF)], boxes);
        let leaves = (0..count.div_ceil(LEAF).max(1)).into_par_iter().with_min_len(16 * TASK);
        let leaves = arrays::collect_parallel(leaves.map(leaf))?;
        let nodes = arrays::filled(ShortBox::EMPTY, 2 * leaves.len().next_power_of_two())?;
        let mut tree = Self { frame, nodes, leaves };
        tree.enclose(tree.root());
        Ok(tree)
    }

    fn root(&self) -> Node {
        Node { index: 1, start: 0, end: self.leaves.len() as u32 }
    }

    #[inline]
    fn hull(&self, node: Node) -> &ShortBox {
        &self.nodes[node.index as usize]
    }

    fn enclose(&mut self, node: Node) -> ShortBox {
        self.nodes[node.index as usize] = if node.len() == 1 {
            let leaf = &self.leaves[node.start as usize];
            (0..LEAF).map(|k| leaf.get(k)).fold(ShortBox::EMPTY, ShortBox::union)
        } else {
            let [left, right] = node.children();
            self.enclose(left).union(self.enclose(right))
        };
        *self.hull(node)
    }

    /// Visits every box that overlaps `query`, and some that nearly do.
    pub fn search(&self, query: &Bounds, visit: &mut dyn FnMut(u32)) {
        self.search_under(self.root(), &self.frame.shorten(query), visit);
    }

    fn search_under(&self, node: Node, query: &ShortBox, visit: &mut dyn FnMut(u32)) {
        if node.len() == 1 {
            let leaf = &self.leaves[node.start as usize];
            return places(leaf.hits(query).into()).for_each(|k| visit(leaf.numbers[k]));
        }
        for child in node.children() {
            if self.hull(child).overlaps(query) {
                self.search_under(child, query, visit);
            }
        }
    }

    /// Visits once each unordered pair of boxes that overlap, and some that nearly do, in parallel.
    /// Gathers what the visits push, in an order that does not depend on the threads.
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
            self.descend(a, b, 1, &mut |a, b| {
                let [own, others] = [a, b].map(|node| &self.leaves[node.start as usize].numbers);
                for pair in places(if stored.is_ok() { self.leaf_pairs(a, b) } else { 0 }) {
                    visit(own[pair / LEAF], others[pair % LEAF], &mut of_leaves);
                }
                if !of_leaves.is_empty() {
                    stored = found.try_extend(of_leaves.drain(..));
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

    /// Visits the overlapping pairs of nodes of at most `size` leaves, under two that overlap.
    fn descend(&self, a: Node, b: Node, size: usize, visit: &mut dyn FnMut(Node, Node)) {
        let (large, small) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if large.len() <= size {
            return visit(a, b);
        }
        let [left, right] = large.children();
        let mut enter = |a: Node, b: Node| {
            if self.hull(a).overlaps(self.hull(b)) {
                self.descend(a, b, size, visit);
            }
        };
        if a.index == b.index {
            enter(left, left);
            enter(left, right);
            enter(right, right);
        } else {
            enter(left, small);
            enter(right, small);
        }
    }

    /// Bit `LEAF·i + j` for each box i of the leaf `a` that overlaps a box j of the leaf `b`.
    #[inline]
    fn leaf_pairs(&self, a: Node, b: Node) -> u64 {
        /// The bits with i < j.
        const ABOVE_DIAGONAL: u64 = 0x0080_c0e0_f0f8_fcfe;
        let own = &self.leaves[a.start as usize];
        let others = &self.leaves[b.start as usize];
        let rows = places(own.hits(self.hull(b)).into());
        let pairs = rows.fold(0, |all, i| all | u64::from(others.hits(&own.get(i))) << (LEAF * i));
        if a.index == b.index { pairs & ABOVE_DIAGONAL } else { pairs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_each_overlap_once_at_any_scale_and_place() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (count, unit, shift) in
            [(0, 1.0, 0.0), (5, 1.0, 0.0), (700, 1e-300, 0.0), (203, 1e300, 0.0), (600, 1.0, 1e15)]
        {
            let boxes = Vec::from_iter((0..count).map(|_| {
                let low = [(); 3].map(|()| f64::from(rng.i8(-9..9)));
                let high = low.map(|x| x + f64::from(rng.u8(..4)));
                Bounds::round([low, high].map(|corner| corner.map(|x| x * unit + shift)))
            }));
            let tree = BoxTree::new(count, |i| boxes[i as usize]).unwrap();
            let mut found = tree.pairs(None, |i, j, all| all.push([i.max(j), i.min(j)])).unwrap();
            found.sort_unstable();
            let all = (0..count as u32).flat_map(|i| (0..i).map(move |j| [i, j]));
            let overlap = |&[i, j]: &[u32; 2]| boxes[i as usize].overlaps(&boxes[j as usize]);
            assert_eq!(found, Vec::from_iter(all.filter(overlap)));

            let mut seen = 0;
            let space = Bounds { low: [f64::NEG_INFINITY; 3], high: [f64::INFINITY; 3] };
            tree.search(&space, &mut |_| seen += 1);
            assert_eq!(seen, count);
        }
    }
}
