//! The connected components of the solid or of the rest, by union–find on runs of voxels.
//!
//! Solid voxels are closed cubes, so they join across corners (26 neighbours). The rest is open and
//! joins across faces only (6 neighbours). A stack of slices keeps just the components that reach
//! its first or last slice, so stacks can be labelled apart and joined.

use super::mask::{Mask, ones};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Solid,
    Void,
}

/// The components of one phase in a stack of slices.
#[derive(Clone, Debug, Default)]
pub(super) struct Components {
    /// How many there are in all.
    pub count: u64,
    /// The component of each run of the first and of the last slice, numbered from 0 as met.
    pub ends: [Vec<u32>; 2],
}

impl Components {
    /// Labels a stack of one slice or more, in time linear in its words and runs.
    pub fn of(phase: Phase, masks: &[Mask]) -> Self {
        let mut forest = Forest::default();
        let (mut below, mut runs) = (Runs::default(), Runs::default());
        let (mut first, mut base) = (0, 0);
        for (z, mask) in masks.iter().enumerate() {
            std::mem::swap(&mut below, &mut runs);
            runs.find(phase, mask);
            let below_base = std::mem::replace(&mut base, forest.grow(runs.spans.len()));
            for y in 1..runs.rows() {
                touching(runs.row(y - 1), runs.row(y), phase, |a, b| {
                    forest.join(base + a, base + b)
                });
            }
            match z {
                0 => first = runs.spans.len() as u32,
                _ => below.across(&runs, phase, |a, b| forest.join(below_base + a, base + b)),
            }
        }
        let last = base..base + runs.spans.len() as u32;
        Self {
            count: forest.parents.len() as u64 - forest.joins,
            ends: forest.renumber(0..first, last),
        }
    }

    /// The components of this stack, which ends in `below`, and the `next`, which starts in `above`.
    pub fn then(self, next: Self, phase: Phase, below: &Mask, above: &Mask) -> Self {
        let mut forest = Forest::default();
        let mut enter = |stack: &Self| {
            forest.grow(stack.ends.iter().flatten().max().map_or(0, |&n| n as usize + 1))
        };
        let (_, base) = (enter(&self), enter(&next));
        let (mut lower, mut upper) = (Runs::default(), Runs::default());
        lower.find(phase, below);
        upper.find(phase, above);
        lower.across(&upper, phase, |a, b| {
            forest.join(self.ends[1][a as usize], base + next.ends[0][b as usize])
        });
        let count = self.count + next.count - forest.joins;
        let ends =
            forest.renumber(self.ends[0].iter().copied(), next.ends[1].iter().map(|n| base + n));
        Self { count, ends }
    }
}

/// The maximal runs of one phase in each row of a slice. The void extends beyond the image on all
/// four sides, so everything outside is connected.
#[derive(Default)]
struct Runs {
    /// Start and end (exclusive), counted from the voxel before the image.
    spans: Vec<[u32; 2]>,
    /// Where each row starts in `spans`, and where the last ends.
    offsets: Vec<u32>,
}

/// The runs of one row, and the number of the first.
type Row<'a> = (&'a [[u32; 2]], u32);

impl Runs {
    fn find(&mut self, phase: Phase, mask: &Mask) {
        self.spans.clear();
        self.offsets.clear();
        self.offsets.push(0);
        let mut changes = Vec::new();
        for row in mask.padded_rows() {
            changes.clear();
            changes.extend((phase == Phase::Void).then_some(0));
            let mut carry = 0;
            for (n, &word) in row.iter().enumerate() {
                changes
                    .extend(ones(word ^ (word << 1 | carry)).map(|bit| (64 * n + bit + 1) as u32));
                carry = word >> 63;
            }
            changes.extend((phase == Phase::Void).then_some(u32::MAX - 1));
            self.spans.extend_from_slice(changes.as_chunks().0);
            self.offsets.push(self.spans.len() as u32);
        }
    }

    fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn row(&self, y: usize) -> Row<'_> {
        let (start, end) = (self.offsets[y], self.offsets[y + 1]);
        (&self.spans[start as usize..end as usize], start)
    }

    /// Visits the pairs of a run of this slice and a run of the next that are neighbours.
    #[inline]
    fn across(&self, above: &Self, phase: Phase, mut visit: impl FnMut(u32, u32)) {
        // The two outer rows hold no solid, and their void joins up as the outside.
        let reach = usize::from(phase == Phase::Solid);
        for y in reach..self.rows() - reach {
            for lower in y - reach..=y + reach {
                touching(self.row(lower), above.row(y), phase, &mut visit);
            }
        }
    }
}

/// Visits the pairs of runs, one from each row, that overlap or, in the solid, meet at an end.
#[inline]
fn touching((a, a_first): Row, (b, b_first): Row, phase: Phase, mut visit: impl FnMut(u32, u32)) {
    let reach = u32::from(phase == Phase::Solid);
    let (mut i, mut j) = (0, 0);
    while let (Some(&[a_start, a_end]), Some(&[b_start, b_end])) = (a.get(i), b.get(j)) {
        if a_start.max(b_start) < a_end.min(b_end) + reach {
            visit(a_first + i as u32, b_first + j as u32);
        }
        // Runs of a row are a voxel apart or more, so the one that ends first meets no later one.
        i += usize::from(a_end <= b_end);
        j += usize::from(b_end <= a_end);
    }
}

/// Disjoint sets in which a parent is never greater than its child.
#[derive(Default)]
struct Forest {
    parents: Vec<u32>,
    joins: u64,
}

impl Forest {
    /// Adds singletons, and returns the number of the first.
    fn grow(&mut self, count: usize) -> u32 {
        let first = self.parents.len() as u32;
        self.parents.extend(first..first + count as u32);
        first
    }

    #[inline]
    fn root(&mut self, mut node: u32) -> u32 {
        loop {
            let parent = self.parents[node as usize];
            let grandparent = self.parents[parent as usize];
            if grandparent == parent {
                return parent;
            }
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
    }

    #[inline]
    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
        self.joins += u64::from(a != b);
    }

    /// The sets of the nodes in two lists, numbered from 0 in the order met.
    fn renumber(
        mut self,
        first: impl Iterator<Item = u32>,
        last: impl Iterator<Item = u32>,
    ) -> [Vec<u32>; 2] {
        let (mut numbers, mut count) = (vec![0u32; self.parents.len()], 0);
        let mut number = |node| {
            let number = &mut numbers[self.root(node) as usize];
            if *number == 0 {
                count += 1;
                *number = count;
            }
            *number - 1
        };
        [first.map(&mut number).collect(), last.map(&mut number).collect()]
    }
}
