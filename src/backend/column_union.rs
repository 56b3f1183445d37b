//! The columns that some rows of a boundary have: the facets of a list of cells.

use super::Rows;
use crate::primitives::arrays;
use crate::{Result, parallel};

/// The rows that are fetched together.
const BATCH: usize = 256;
/// Each thread marks columns in an array of its own.
const MOST_THREADS: usize = 8;

impl Rows<'_, i8> {
    /// The columns that have an entry in one of these rows, ascending. Linear in those entries, and
    /// a bit for each column.
    pub fn columns_in(&self, rows: &[usize]) -> Result<Vec<usize>> {
        let ranges = parallel::thread_ranges(rows.len(), 8 * rows.len(), MOST_THREADS);
        let mut parts = parallel::try_map(ranges, |range| self.column_bits(&rows[range]))?;
        let mut bits = parts.swap_remove(0);
        for part in parts {
            bits.iter_mut().zip(part).for_each(|(word, more)| *word |= more);
        }
        let count = bits.iter().map(|word| word.count_ones() as usize).sum();
        let mut columns = arrays::with_capacity(count)?;
        for (first, mut word) in (0..).step_by(64).zip(bits) {
            while word != 0 {
                columns.push(first + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        Ok(columns)
    }

    fn column_bits(&self, rows: &[usize]) -> Result<Vec<u64>> {
        let mut bits = arrays::filled(0_u64, self.columns.div_ceil(64))?;
        let mut lists: [&[usize]; BATCH] = [&[]; BATCH];
        // Each step is a short loop over a whole batch, so that its cache misses overlap.
        for batch in rows.chunks(BATCH) {
            let lists = &mut lists[..batch.len()];
            lists.iter_mut().zip(batch).for_each(|(list, &i)| *list = self.row(i));
            let ends = lists.iter().filter_map(|list| Some(list.first()? ^ list.last()?));
            std::hint::black_box(ends.fold(0, |all, column| all ^ column));
            for list in lists {
                list.iter().for_each(|&j| bits[j / 64] |= 1 << (j % 64));
            }
        }
        Ok(bits)
    }
}
