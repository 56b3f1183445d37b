//! Compressed rows: the form in which Rust kernels hand matrices to a backend and read them back.

use std::ops::Range;

use super::Element;
use crate::grb::Buffer;
use crate::primitives::arrays;
use crate::{Result, parallel};

/// Compressed rows that a backend takes over without a copy.
///
/// Row `i` is `indices[offsets[i]..offsets[i + 1]]`, strictly ascending and below `columns`.
/// `values` has one item for each index, or a single one that all share. None is zero.
pub struct Csr<T: Element> {
    pub columns: usize,
    pub offsets: Buffer<usize>,
    pub indices: Buffer<usize>,
    pub values: Buffer<T>,
}

/// Some consecutive rows, as one thread writes them for [`Csr::collect`].
pub struct RowWriter<T> {
    ends: Vec<usize>,
    indices: Vec<usize>,
    values: Vec<T>,
}

type WriteRows<'a, T> = &'a (dyn Fn(Range<usize>, &mut RowWriter<T>) -> Result<()> + Sync);

impl<T: Element> RowWriter<T> {
    /// Adds an entry to the right of those in the open row, unless it is zero.
    #[inline]
    pub fn push(&mut self, column: usize, value: T) {
        if value != T::ZERO {
            self.indices.push(column);
            self.values.push(value);
        }
    }

    /// Adds entries in any order to an open row that is empty, summing those of one column.
    pub fn push_unsorted(&mut self, entries: &mut [(usize, T)]) {
        entries.sort_by_key(|entry| entry.0);
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            self.push(run[0].0, run.iter().fold(T::ZERO, |sum, entry| sum.plus(entry.1)));
        }
    }

    /// Makes room for so many more entries, on huge pages if they are many.
    #[inline]
    pub fn reserve(&mut self, entries: usize) -> Result<()> {
        arrays::reserve(&mut self.indices, entries)?;
        arrays::reserve(&mut self.values, entries)
    }

    /// Closes the open row.
    #[inline]
    pub fn end_row(&mut self) {
        self.ends.push(self.indices.len());
    }
}

impl<T: Element> Csr<T> {
    /// Arrays of zeros at their final size, to be filled in.
    pub fn zeroed(rows: usize, columns: usize, entries: usize) -> Result<Self> {
        Ok(Self {
            columns,
            offsets: Buffer::zeroed(rows + 1)?,
            indices: Buffer::zeroed(entries)?,
            values: Buffer::zeroed(entries)?,
        })
    }

    /// Rows whose lengths are not known beforehand. `write` gets ranges of rows, in parallel if
    /// `work` is large, and ends each row of its range. The first error, by row, is returned.
    pub fn collect(
        (rows, columns): (usize, usize),
        work: usize,
        write: WriteRows<'_, T>,
    ) -> Result<Self> {
        let parts = parallel::map(parallel::ranges(rows, work), |range| {
            let mut part = RowWriter { ends: vec![], indices: vec![], values: vec![] };
            arrays::reserve(&mut part.ends, range.len())?;
            write(range, &mut part).map(|()| part)
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
        let sizes: Vec<usize> = parts.iter().map(|part| part.indices.len()).collect();
        let mut csr = Self::zeroed(rows, columns, sizes.iter().sum())?;
        let places = csr.split(parts.iter().map(|part| part.ends.len()).zip(sizes));
        parallel::map(places.into_iter().zip(parts).collect(), |(place, part)| {
            place.indices.copy_from_slice(&part.indices);
            place.values.copy_from_slice(&part.values);
            for (to, end) in place.ends.iter_mut().zip(part.ends) {
                *to = place.start + end;
            }
        });
        Ok(csr)
    }

    /// Rows that are written in place. `count` gives the number of entries in a range of rows, and
    /// `fill` writes them; both run in parallel if `work` is large.
    pub fn counted(
        (rows, columns): (usize, usize),
        work: usize,
        count: &(dyn Fn(Range<usize>) -> usize + Sync),
        fill: &(dyn Fn(Range<usize>, Block<'_, T>) + Sync),
    ) -> Result<Self> {
        let ranges = parallel::ranges(rows, work);
        let sizes = parallel::map(ranges.clone(), count);
        let mut csr = Self::zeroed(
            rows,
            columns,
            sizes.iter().fold(0, |sum, &size| size.saturating_add(sum)),
        )?;
        let blocks = csr.split(ranges.iter().map(Range::len).zip(sizes));
        parallel::map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
            fill(range, block)
        });
        Ok(csr)
    }

    /// Cuts the arrays into consecutive blocks, each of so many rows and so many entries.
    pub fn split(&mut self, sizes: impl IntoIterator<Item = (usize, usize)>) -> Vec<Block<'_, T>> {
        let (rows, entries): (Vec<usize>, Vec<usize>) = sizes.into_iter().unzip();
        let ends = parallel::split(&mut self.offsets[1..], rows);
        let indices = parallel::split(&mut self.indices, entries.iter().copied());
        let values = parallel::split(&mut self.values, entries);
        let mut next = 0;
        let mut blocks = Vec::new();
        for ((ends, indices), values) in ends.into_iter().zip(indices).zip(values) {
            let start = next;
            next += indices.len();
            blocks.push(Block { start, ends, indices, values });
        }
        blocks
    }

    /// The arrays, borrowed.
    pub fn rows(&self) -> Rows<'_, T> {
        Rows::new(self.columns, &self.offsets, &self.indices, &self.values)
    }
}

/// One thread's share of a [`Csr`] that is being filled in.
pub struct Block<'a, T> {
    /// The position of `indices[0]` in the whole matrix.
    pub start: usize,
    /// Where each row ends, in the whole matrix.
    pub ends: &'a mut [usize],
    pub indices: &'a mut [usize],
    pub values: &'a mut [T],
}

impl<T> Block<'_, T> {
    /// Fills the block, given the entries of each of its rows.
    #[inline]
    pub fn write<R: Iterator<Item = (usize, T)>>(self, rows: impl Iterator<Item = R>) {
        let mut at = 0;
        for (end, row) in self.ends.iter_mut().zip(rows) {
            row.for_each(|entry| {
                (self.indices[at], self.values[at]) = entry;
                at += 1;
            });
            *end = self.start + at;
        }
    }
}

impl Block<'_, i8> {
    /// Fills the block with rows of N entries each.
    #[inline(always)]
    pub fn write_uniform<const N: usize>(self, rows: impl Iterator<Item = ([u32; N], [i8; N])>) {
        let places =
            self.indices.as_chunks_mut::<N>().0.iter_mut().zip(self.values.as_chunks_mut().0);
        let mut at = self.start;
        for ((row, end), (indices, values)) in rows.zip(self.ends).zip(places) {
            at += N;
            *end = at;
            *indices = std::array::from_fn(|k| row.0[k] as usize);
            *values = row.1;
        }
    }
}

/// The compressed rows of a matrix, borrowed from its backend. The invariants are those of [`Csr`].
#[derive(Clone, Copy)]
pub struct Rows<'a, T> {
    pub columns: usize,
    pub offsets: &'a [usize],
    pub indices: &'a [usize],
    values: &'a [T],
    /// All ones, or zero when the entries share one value.
    stride: usize,
}

impl<'a, T: Element> Rows<'a, T> {
    pub fn new(
        columns: usize,
        offsets: &'a [usize],
        indices: &'a [usize],
        values: &'a [T],
    ) -> Self {
        let stride = if values.len() == 1 { 0 } else { usize::MAX };
        Self { columns, offsets, indices, values, stride }
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The positions of the entries of row `i`.
    #[inline]
    pub fn span(&self, i: usize) -> Range<usize> {
        self.offsets[i]..self.offsets[i + 1]
    }

    /// The number of entries in some consecutive rows.
    pub fn entries_in(&self, rows: &Range<usize>) -> usize {
        self.offsets[rows.end] - self.offsets[rows.start]
    }

    /// The columns of row `i`, ascending.
    #[inline]
    pub fn row(&self, i: usize) -> &'a [usize] {
        &self.indices[self.span(i)]
    }

    /// The value of the entry at a position.
    #[inline]
    pub fn value(&self, position: usize) -> T {
        self.values[position & self.stride]
    }

    /// The values as stored: one for each entry, or one for all.
    pub fn stored_values(&self) -> &'a [T] {
        self.values
    }

    /// The columns and values of row `i`.
    #[inline]
    pub fn entries(
        &self,
        i: usize,
    ) -> impl ExactSizeIterator<Item = (usize, T)> + Clone + use<'a, T> {
        let rows = *self;
        self.span(i).map(move |k| (rows.indices[k], rows.value(k)))
    }

    /// The entry in row `i` and column `j`, by binary search.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> Option<T> {
        self.row(i).binary_search(&j).ok().map(|k| self.value(self.offsets[i] + k))
    }

    /// The length of the longest row.
    pub fn longest(&self) -> usize {
        self.offsets.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0)
    }
}
