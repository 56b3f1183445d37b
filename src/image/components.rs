//! The connected components of the solid or of the rest, by union–find on runs of voxels.
//!
//! Solid voxels are closed cubes, so they join across corners (26 neighbours). The rest is open and
//! joins across faces only (6 neighbours). A stack of slices keeps just the components that reach
//! its first or last slice, so stacks can be labelled apart and joined.

use super::mask::{Mask, ones};
use crate::Result;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Solid,
    Void,
}

/// The components of one phase in a stack of slices.
#[derive(Clone, Debug, Default)]
pub(super) struct RunComponents {
    /// How many there are in all.
    pub count: u64,
    /// The component of each run of the first and of the last slice, numbered from 0 as met.
    pub ends: [Vec<u32>; 2],
}

impl RunComponents {
    /// Labels a stack of one slice or more, in time linear in its words and runs.
    pub fn of(phase: Phase, masks: &[Mask]) -> Result<Self> {
        let mut sets = DisjointSets::default();
        let mut joins = 0;
        let mut below = Runs::default();
        let mut runs = Runs::default();
        let mut in_first = 0;
        let mut base = 0;
        for (z, mask) in masks.iter().enumerate() {
            std::mem::swap(&mut below, &mut runs);
            runs.find(phase, mask)?;
            let below_base = base;
            base = sets.grow(runs.spans.len())? as u32;
            let mut join =
                |a: u32, b: u32| joins += u64::from(sets.join_mut(a as usize, b as usize));
            for y in 1..runs.rows() {
                touching(runs.row(y - 1), runs.row(y), phase, |a, b| join(base + a, base + b));
            }
            match z {
                0 => in_first = runs.spans.len() as u32,
                _ => below.across(&runs, phase, |a, b| join(below_base + a, base + b)),
            }
        }
        let last = base..base + runs.spans.len() as u32;
        Ok(Self { count: sets.len() as u64 - joins, ends: renumber(&sets, 0..in_first, last)? })
    }

    /// The components of this stack, which ends in `below`, and the `next`, which starts in `above`.
    pub fn then(self, next: Self, phase: Phase, below: &Mask, above: &Mask) -> Result<Self> {
        let reaching_an_end =
            |stack: &Self| stack.ends.iter().flatten().max().map_or(0, |&n| n + 1);
        let base = reaching_an_end(&self);
        let mut sets = DisjointSets::new((base + reaching_an_end(&next)) as usize)?;
        let mut lower = Runs::default();
        let mut upper = Runs::default();
        lower.find(phase, below)?;
        upper.find(phase, above)?;
        let mut count = self.count + next.count;
        lower.across(&upper, phase, |a, b| {
            let a = self.ends[1][a as usize];
            let b = base + next.ends[0][b as usize];
            count -= u64::from(sets.join_mut(a as usize, b as usize));
        });
        let last = next.ends[1].iter().map(|n| base + n);
        Ok(Self { count, ends: renumber(&sets, self.ends[0].iter().copied(), last)? })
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
    fn find(&mut self, phase: Phase, mask: &Mask) -> Result<()> {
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
            self.spans.try_extend_from_slice(changes.as_chunks().0)?;
            self.offsets.try_push(self.spans.len() as u32)?;
        }
        Ok(())
    }

    fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn row(&self, y: usize) -> Row<'_> {
        let start = self.offsets[y];
        let end = self.offsets[y + 1];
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
    let mut i = 0;
    let mut j = 0;
    while let (Some(&[a_start, a_end]), Some(&[b_start, b_end])) = (a.get(i), b.get(j)) {
        if a_start.max(b_start) < a_end.min(b_end) + reach {
            visit(a_first + i as u32, b_first + j as u32);
        }
        // Runs of a row are a voxel apart or more, so the one that ends first meets no later one.
        i += usize::from(a_end <= b_end);
        j += usize::from(b_end <= a_end);
    }
}

/// The sets of the members in two lists, numbered from 0 in the order met.
fn renumber(
    sets: &DisjointSets,
    first: impl Iterator<Item = u32>,
    last: impl Iterator<Item = u32>,
) -> Result<[Vec<u32>; 2]> {
    let mut numbers = arrays::zeroed::<u32>(sets.len())?;
    let mut count = 0;
    let mut number = |member: u32| {
        let number = &mut numbers[sets.root(member as usize)];
        if *number == 0 {
            count += 1;
            *number = count;
        }
        *number - 1
    };
    Ok([first.map(&mut number).try_vec()?, last.map(&mut number).try_vec()?])
}
