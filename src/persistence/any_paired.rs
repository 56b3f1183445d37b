//! A filtration with its pairs, behind one type.

use super::Cell;
use super::cycles::{self, Closure};
use super::paired::{OrderedCells, PairId, Paired};
use crate::Result;

/// [`Paired`], whatever its cells.
pub(super) trait AnyPaired: Send + Sync {
    fn count(&self, p: usize) -> usize;
    /// The times of birth and of death, which is infinite if there is none.
    fn times(&self, pair: PairId) -> [f64; 2];
    /// The cell of the birth or of the death.
    fn decisive_cell(&self, pair: PairId, death: bool) -> Result<Option<Cell>>;
    fn cycles(&self, pairs: &[PairId]) -> Result<Closure>;
}

impl<C: OrderedCells> AnyPaired for Paired<C> {
    fn count(&self, p: usize) -> usize {
        self.pairs.of_dimension.get(p).map_or(0, Vec::len)
    }

    fn times(&self, (p, k): PairId) -> [f64; 2] {
        let (birth, death) = &self.pairs.of_dimension[p][k];
        let death = death.as_ref().map_or(f64::INFINITY, |death| self.cells.time(p + 1, death));
        [self.cells.time(p, birth), death]
    }

    fn decisive_cell(&self, (p, k): PairId, death: bool) -> Result<Option<Cell>> {
        let pair = &self.pairs.of_dimension[p][k];
        let cell = if death { pair.1.as_ref() } else { Some(&pair.0) };
        cell.map(|cell| self.cells.decisive_cell(p + usize::from(death), cell)).transpose()
    }

    fn cycles(&self, pairs: &[PairId]) -> Result<Closure> {
        cycles::find(&self.cells, &self.pairs, self.ring, pairs)
    }
}
