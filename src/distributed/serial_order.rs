//! The numbers that the cells would have in one process, by a sample sort across the ranks.

use super::complex::DistributedComplex;
use super::messages::words::{WordReader, list};
use super::messages::{KeyRanges, Queries, Ranks};
use super::numbering::{CellNumbering, UNPLACED};
use crate::backend::Rows;
use crate::{Backend, Result};

/// Keys of the local p-cells, which sort as their serial numbers do.
pub(crate) struct SerialKeys<'a> {
    numbering: &'a CellNumbering,
    /// The facets of the cells of dimension 1 to p.
    facets: Vec<Rows<'a, i8>>,
    ids: &'a [u64],
}

impl SerialKeys<'_> {
    /// A key has three words at least. It is 0 and the place of a given cell, or else 1 and the ids
    /// of the vertices.
    pub fn write(&self, cell: usize, key: &mut Vec<u64>) {
        key.clear();
        if self.facets.is_empty() || self.numbering.place(cell) != UNPLACED {
            return key.extend([0, self.numbering.place(cell), 0]);
        }
        key.extend([1, cell as u64]);
        for rows in self.facets.iter().rev() {
            let above = key.len();
            for k in 1..above {
                key.extend(rows.row(key[k] as usize).iter().map(|&facet| facet as u64));
            }
            key[above..].sort_unstable();
            let mut end = 1;
            for k in above..key.len() {
                if end == 1 || key[end - 1] != key[k] {
                    key[end] = key[k];
                    end += 1;
                }
            }
            key.truncate(end);
        }
        key[1..].iter_mut().for_each(|vertex| *vertex = self.ids[*vertex as usize]);
        key[1..].sort_unstable();
        key.resize(key.len().max(3), u64::MAX);
    }

    pub fn of(&self, cell: usize) -> Vec<u64> {
        let mut key = Vec::new();
        self.write(cell, &mut key);
        key
    }
}

impl<B: Backend> DistributedComplex<B> {
    /// For each local p-cell, the number that one process would have given it, whatever the number of
    /// ranks: vertices in the order of their ids, given cells in the order of the ranks' lists, and then
    /// derived cells in lexicographic order. Unlike the building, it sends a message for every cell.
    pub fn serial_numbers(&self, p: usize) -> Result<Vec<u64>> {
        let ranks = &self.ranks;
        ranks.together(|| {
            let Some(numbering) = self.numberings.get(p) else { return Ok(Vec::new()) };
            let owned: Vec<usize> = numbering.owned().collect();
            let keys = self.serial_keys(p)?;
            let numbers = sorted_positions(ranks, owned.len(), |k, key| keys.write(owned[k], key))?;
            self.localise(p, &numbers)
        })
    }

    /// Settles the [serial numbers](Self::serial_numbers) of the derived cells now, as if they had been
    /// given. Do this before [`weld`](Self::weld), [`cliques`](Self::cliques) or
    /// [`side_by_side`](Self::side_by_side) if their results must be numbered and oriented as in one process.
    pub fn settle_order(mut self) -> Result<Self> {
        for p in 1..self.numberings.len() {
            let numbering = &self.numberings[p];
            let has_derived = (0..numbering.len).any(|cell| numbering.place(cell) == UNPLACED);
            if self.ranks.any(has_derived)? {
                self.numberings[p].places = self.serial_numbers(p)?;
            }
        }
        Ok(self)
    }

    pub(crate) fn serial_keys(&self, p: usize) -> Result<SerialKeys<'_>> {
        let facets = (1..=p).map(|q| self.local.level(q).rows()).collect::<Result<_>>()?;
        Ok(SerialKeys { numbering: &self.numberings[p], facets, ids: self.vertex_ids() })
    }

    /// The serial numbers of the p-cells with these few keys, by counting the cells before them.
    pub(crate) fn serial_numbers_of_keys(&self, p: usize, wanted: &[&[u64]]) -> Result<Vec<usize>> {
        let keys = self.serial_keys(p)?;
        let mut before = vec![0; wanted.len()];
        let mut key = Vec::new();
        for cell in self.owned(p).take_while(|_| !wanted.is_empty()) {
            keys.write(cell, &mut key);
            for (count, wanted) in before.iter_mut().zip(wanted) {
                *count += usize::from(key[..] < **wanted);
            }
        }
        let all = self.ranks.concat(&before)?;
        Ok((0..wanted.len()).map(|k| all[k..].iter().step_by(wanted.len()).sum()).collect())
    }
}

/// The position of each of this rank's `count` keys among those of all ranks. `write_key` fills an
/// empty list with a 0 or a 1, and at least two more words.
pub(crate) fn sorted_positions(
    ranks: &Ranks,
    count: usize,
    write_key: impl Fn(usize, &mut Vec<u64>),
) -> Result<Vec<u64>> {
    let head = |key: &[u64]| [key[0] << 63 | key[1] >> 1, key[1] << 63 | key[2] >> 1];
    let key_ranges = KeyRanges::new(ranks, count, |k| {
        let mut key = Vec::new();
        write_key(k, &mut key);
        head(&key)
    })?;
    let mut queries = Queries::new(ranks);
    let mut key = Vec::new();
    for k in 0..count {
        key.clear();
        write_key(k, &mut key);
        queries.push(key_ranges.rank_of(head(&key)), list(&key));
    }
    queries.ask(1, |received| {
        let mut keys: Vec<(&[u64], usize)> = WordReader(&received.words).lists().zip(0..).collect();
        keys.sort();
        let mut positions = vec![0; keys.len()];
        let run = ranks.blocks(keys.len())?.of(ranks.rank());
        keys.iter().zip(run).for_each(|(&(_, query), position)| positions[query] = position);
        Ok(positions)
    })
}
