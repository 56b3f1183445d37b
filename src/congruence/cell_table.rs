//! The cells that a [`Welder`](super::Welder) has so far, found by their facets.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::rows;
use crate::Result;
use crate::backend::{Csr, Rows};
use crate::primitives::arrays;

/// The signed facets of the cells of one dimension, which only grow.
#[derive(Default)]
pub(super) struct CellTable {
    ends: Vec<usize>,
    facets: Vec<u32>,
    values: Vec<i8>,
    /// The cell for a hash of its row. A cell whose hash is taken has the next free one.
    cells: FxHashMap<u64, u32>,
}

impl CellTable {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Makes room for these cells.
    pub fn reserve(&mut self, cells: &Rows<'_, i8>) -> Result<()> {
        arrays::reserve(&mut self.ends, cells.len())?;
        arrays::reserve(&mut self.facets, cells.indices.len())?;
        arrays::reserve(&mut self.values, cells.indices.len())?;
        self.cells.try_reserve(cells.len()).map_err(|_| arrays::out_of_memory())
    }

    /// The cell with these facets, and its sign. Only one `on_seam` can be here already.
    pub fn insert(&mut self, row: &[(u32, i8)], on_seam: bool) -> (u32, i8) {
        let mut hash = rows::hash(row.iter().map(|&(facet, value)| (facet as usize, value)));
        let new = self.len() as u32;
        loop {
            let cell = match self.cells.entry(hash) {
                Entry::Occupied(slot) => *slot.get() as usize,
                Entry::Vacant(slot) => {
                    slot.insert(new);
                    break;
                }
            };
            let span = if cell == 0 { 0 } else { self.ends[cell - 1] }..self.ends[cell];
            let known = span.map(|k| (self.facets[k], self.values[k]));
            match if on_seam { rows::compare(row.iter().copied(), known) } else { 0 } {
                0 => hash = hash.wrapping_add(1),
                sign => return (cell as u32, sign),
            }
        }
        self.facets.extend(row.iter().map(|entry| entry.0));
        self.values.extend(row.iter().map(|entry| entry.1));
        self.ends.push(self.facets.len());
        (new, 1)
    }

    pub fn to_csr(&self, columns: usize) -> Result<Csr<i8>> {
        let mut csr = Csr::zeroed(self.len(), columns, self.facets.len())?;
        csr.offsets[1..].copy_from_slice(&self.ends);
        csr.values.copy_from_slice(&self.values);
        csr.indices.iter_mut().zip(&self.facets).for_each(|(to, &facet)| *to = facet as usize);
        Ok(csr)
    }
}
