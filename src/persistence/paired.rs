//! What each kind of filtration gives: its pairs of cells, and the means to follow them.

use super::Cell;
use crate::Result;
use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Incidences, Term};
use crate::primitives::{DisjointSets, TryGrow};

/// Cells in the order in which they enter.
pub(super) trait OrderedCells: Send + Sync {
    type Key: CellKey;
    /// When a p-cell enters.
    fn time(&self, p: usize, cell: &Self::Key) -> f64;
    /// A p-cell in the terms of the input.
    fn cell(&self, p: usize, cell: &Self::Key) -> Cell;
    /// The cell that is named for a birth or a death.
    fn decisive_cell(&self, p: usize, cell: &Self::Key) -> Result<Cell> {
        Ok(self.cell(p, cell))
    }
    /// The cells before a collapse, if there was one.
    fn uncollapsed(&self) -> Result<&Self> {
        Ok(self)
    }
    /// A p-cell of the cells before or after a collapse as one of these, and its sign here.
    fn find(&self, _p: usize, cell: &Self::Key, _others: &Self) -> Term<Self::Key> {
        (cell.clone(), 1)
    }
    /// All incidences, with no cofacet left out.
    fn incidences(&self) -> Result<Box<dyn Incidences<Self::Key> + '_>>;
}

/// The pairs that are not apparent, with those that last no time.
pub(super) struct Pairs<K> {
    /// Item p has each p-cell that creates a class, and the cell that ends it.
    pub of_dimension: Vec<Vec<(K, Option<K>)>>,
    /// For each of the first pairs of dimension 0, the older vertex whose piece it joins.
    pub elders: Vec<K>,
}

impl<K: CellKey> Pairs<K> {
    pub fn new(top: usize) -> Self {
        Self { of_dimension: vec![Vec::new(); top + 1], elders: Vec::new() }
    }

    /// Adds the pairs and the classes that never die of one dimension.
    pub fn add(&mut self, p: usize, pairs: Vec<(K, K)>, essential: Vec<K>) -> Result<()> {
        let own = &mut self.of_dimension[p];
        own.try_extend(pairs.into_iter().map(|(birth, death)| (birth, Some(death))))?;
        own.try_extend(essential.into_iter().map(|birth| (birth, None)))
    }
}

/// Joins the pieces of two members, which are numbered by age. If they were apart, gives the oldest
/// member of the younger piece, which dies, and that of the older.
#[inline]
pub(super) fn merge(sets: &mut DisjointSets, a: usize, b: usize) -> Option<[usize; 2]> {
    let a = sets.root(a);
    let b = sets.root(b);
    sets.join_mut(a, b).then(|| [a.max(b), a.min(b)])
}

/// A filtration with its pairs.
pub(super) struct Paired<C: OrderedCells> {
    pub cells: C,
    pub pairs: Pairs<C::Key>,
    pub ring: Ring,
}

/// A pair: its dimension, and its position among the [`Pairs`] of that.
pub(super) type PairId = (usize, usize);
