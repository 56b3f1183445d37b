//! The owners and the global numbers of one rank's cells.

use super::bit_set::CountedBitSet;
use super::copy_links::CopyLinks;
use crate::Result;
use crate::distributed::messages::{Blocks, Ranks};
use crate::primitives::arrays;

/// The place of a cell that nobody gave.
pub(crate) const UNPLACED: u64 = u64::MAX;

/// The local cells of one dimension, as part of the whole.
#[derive(Clone, Debug)]
pub(crate) struct CellNumbering {
    pub len: usize,
    /// The global numbers that each rank owns, and the first of this one.
    pub blocks: Blocks,
    first: u64,
    /// The cells that other ranks own, and their global numbers.
    pub copies: CountedBitSet,
    numbers: Vec<u64>,
    /// The cells that other ranks hold too, whoever owns them.
    pub shared: CountedBitSet,
    pub links: CopyLinks,
    /// Where the first cells came in the input: a vertex's id, or a cell's position among those
    /// given. The others, and those that are `UNPLACED`, were derived.
    pub places: Vec<u64>,
}

impl CellNumbering {
    pub fn new(ranks: &Ranks, len: usize, links: CopyLinks, places: Vec<u64>) -> Result<Self> {
        let copied = links.copies.iter().flatten().map(|&cell| cell as usize);
        let originals = links.originals.iter().flatten().map(|&cell| cell as usize);
        let copies = CountedBitSet::new(len, copied.clone());
        let shared = CountedBitSet::new(len, copied.chain(originals));
        let blocks = ranks.blocks(len - copies.count())?;
        let first = blocks.of(ranks.rank()).start;
        let mut numbers = arrays::zeroed(copies.count())?;
        for (cell, number) in
            links.values_of_owners(ranks, |cell| first + (cell - copies.before(cell)) as u64)?
        {
            numbers[copies.before(cell)] = number;
        }
        Ok(Self { len, blocks, first, copies, numbers, shared, links, places })
    }

    #[inline]
    pub fn number(&self, cell: usize) -> u64 {
        let before = self.copies.before(cell);
        if self.copies.contains(cell) {
            self.numbers[before]
        } else {
            self.first + (cell - before) as u64
        }
    }

    #[inline]
    pub fn place(&self, cell: usize) -> u64 {
        self.places.get(cell).copied().unwrap_or(UNPLACED)
    }

    pub fn owned(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.len).filter(|&cell| !self.copies.contains(cell))
    }

    pub fn owned_count(&self) -> usize {
        self.len - self.copies.count()
    }

    /// The local numbers of some owned cells, from their global ones.
    pub fn owned_with_numbers(&self, mut numbers: Vec<u64>) -> Vec<usize> {
        if numbers.is_empty() {
            return Vec::new();
        }
        numbers.sort_unstable();
        self.owned().filter(|&cell| numbers.binary_search(&self.number(cell)).is_ok()).collect()
    }

    /// Gives each holder of a shared cell the sum of all holders' values. There is one value for each
    /// of the [`shared`](Self::shared) cells.
    pub fn sum_over_shared(&self, ranks: &Ranks, values: &mut [u64]) -> Result<()> {
        let position = |cell: usize| self.shared.before(cell);
        for (cell, more) in self.links.values_of_copies(ranks, |cell| values[position(cell)])? {
            values[position(cell)] += more;
        }
        for (cell, sum) in self.links.values_of_owners(ranks, |cell| values[position(cell)])? {
            values[position(cell)] = sum;
        }
        Ok(())
    }

    /// A value for each local cell: those of the owned ones, and `other` for the copies.
    pub fn expand<T: Copy>(&self, owned: &[T], other: T) -> Result<Vec<T>> {
        let mut values = arrays::filled(other, self.len)?;
        self.owned().zip(owned).for_each(|(cell, &value)| values[cell] = value);
        Ok(values)
    }
}
