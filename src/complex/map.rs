//! Where the cells of one complex went in another.

use super::{Chain, Coefficient};
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Error, Result, Sparse};

/// The signed map from old cells to new ones that an operation returns when it renumbers cells.
///
/// Each old cell goes to one new cell of its dimension, with a sign that says whether their
/// orientations agree, or to none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CellMap {
    dimensions: Vec<DimensionMap>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct DimensionMap {
    targets: Vec<u32>,
    /// Zero for a cell that has no image, whose target is then zero too.
    signs: Vec<i8>,
    new_count: usize,
}

impl CellMap {
    /// Adds the next dimension, from 0 up. A sign of zero marks a cell with no image.
    pub(crate) fn push(&mut self, mut targets: Vec<u32>, signs: Vec<i8>, new_count: usize) {
        debug_assert_eq!(targets.len(), signs.len());
        targets
            .iter_mut()
            .zip(&signs)
            .for_each(|(target, &sign)| *target = if sign == 0 { 0 } else { *target });
        self.dimensions.push(DimensionMap { targets, signs, new_count });
    }

    /// Adds a dimension in which old cell `kept[k]` becomes cell k, and the others are dropped.
    pub(crate) fn push_kept(&mut self, kept: &[usize], old_count: usize) -> Result<()> {
        let mut targets = arrays::zeroed(old_count)?;
        let mut signs = arrays::zeroed(old_count)?;
        for (new, &old) in kept.iter().enumerate() {
            targets[old] = new as u32;
            signs[old] = 1;
        }
        self.dimensions.push(DimensionMap { targets, signs, new_count: kept.len() });
        Ok(())
    }

    /// Adds a dimension in which the old cells keep their order and start at `start`.
    pub(crate) fn push_shifted(
        &mut self,
        start: usize,
        old_count: usize,
        new_count: usize,
    ) -> Result<()> {
        let targets = (start..start + old_count).map(|cell| cell as u32).try_vec()?;
        self.dimensions.push(DimensionMap {
            targets,
            signs: arrays::filled(1, old_count)?,
            new_count,
        });
        Ok(())
    }

    /// The number of old p-cells.
    pub fn old_count(&self, p: usize) -> usize {
        self.dimensions.get(p).map_or(0, |map| map.targets.len())
    }

    /// The number of new p-cells.
    pub fn new_count(&self, p: usize) -> usize {
        self.dimensions.get(p).map_or(0, |map| map.new_count)
    }

    /// The new number and the sign of an old p-cell, unless it was dropped.
    #[inline]
    pub fn get(&self, p: usize, old: usize) -> Option<(usize, i8)> {
        let map = self.dimensions.get(p)?;
        let sign = *map.signs.get(old).filter(|&&sign| sign != 0)?;
        Some((map.targets[old] as usize, sign))
    }

    /// For each new p-cell, the first old one that went to it, if any. Use it to carry data that
    /// cannot be summed. Linear in the cells.
    pub fn sources(&self, p: usize) -> Vec<Option<usize>> {
        let mut sources = vec![None; self.new_count(p)];
        for old in (0..self.old_count(p)).rev() {
            if let Some((new, _)) = self.get(p, old) {
                sources[new] = Some(old);
            }
        }
        sources
    }

    /// The map of p-chains as a matrix, with a row for each new cell and a column for each old one.
    pub fn matrix<B: Backend>(&self, p: usize) -> Result<Sparse<i8, B>> {
        let shape = (self.old_count(p), self.new_count(p));
        Ok(Sparse::one_per_row(shape, |old| self.get(p, old).unwrap_or((0, 0)))?.t())
    }

    /// The image of a chain: the signed sum of the coefficients that meet in each new cell.
    pub fn apply<R: Coefficient, B: Backend>(&self, chain: &Chain<R, B>) -> Result<Chain<R, B>> {
        let p = chain.dimension();
        chain.check_space(p, self.old_count(p))?;
        let cells = chain.iter().map(|term| term.0).try_vec()?;
        let images = Sparse::one_per_row((cells.len(), self.new_count(p)), |k| {
            self.get(p, cells[k]).unwrap_or((0, 0))
        })?;
        chain.combine(&images, p)
    }

    /// This map, followed by `next`.
    pub fn then(&self, next: &Self) -> Result<Self> {
        for p in 0..self.dimensions.len().max(next.dimensions.len()) {
            let made = self.new_count(p);
            let taken = next.old_count(p);
            if made != taken {
                return Err(Error::invalid(format!(
                    "one map gives {made} cells of dimension {p}, but the next takes {taken}"
                )));
            }
        }
        let mut both = Self::default();
        for map in &self.dimensions {
            both.push(arrays::copied(&map.targets)?, arrays::copied(&map.signs)?, map.new_count);
        }
        both.follow(next);
        Ok(both)
    }

    /// [`then`](Self::then) in place, for a map that takes the cells that this one gives.
    pub(crate) fn follow(&mut self, next: &Self) {
        let dimensions = self.dimensions.len().max(next.dimensions.len());
        self.dimensions.resize_with(dimensions, DimensionMap::default);
        for (p, map) in self.dimensions.iter_mut().enumerate() {
            for (target, sign) in map.targets.iter_mut().zip(&mut map.signs) {
                let image = next.get(p, *target as usize).filter(|_| *sign != 0);
                let (new, again) = image.unwrap_or((0, 0));
                *target = new as u32;
                *sign *= again;
            }
            map.new_count = next.new_count(p);
        }
    }
}
