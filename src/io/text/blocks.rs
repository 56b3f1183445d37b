//! Records formatted on all threads, in large blocks, while the calling thread writes earlier ones.

use std::io::Write;
use std::ops::Range;

use super::output::Output;
use super::shared_file::Section;
use crate::Result;
use crate::primitives::{parallel, prefix_sums};
use crate::progress::Progress;

/// A block starts at a multiple of this many records.
const BATCH: usize = 1 << 10;
/// The bytes that a block should have: enough for one write, and few enough for the cache.
const BLOCK_BYTES: usize = 512 << 10;
const BLOCKS_PER_THREAD: usize = 2;

/// The number of records that a block may have.
#[derive(Clone, Copy)]
struct BlockLength {
    /// It is a multiple of this.
    step: usize,
    /// A bound, in case the records are longer than the earlier ones.
    most: usize,
}

impl BlockLength {
    /// The number for the next block, if earlier `records` took `bytes`.
    fn after(self, records: usize, bytes: usize) -> usize {
        let fitting = records * BLOCK_BYTES / bytes.max(1);
        fitting.next_multiple_of(self.step).clamp(self.step, self.most)
    }
}

impl Output<'_> {
    /// Lets `record` write each of `count` records, and reports progress.
    #[inline]
    pub fn each(&mut self, count: usize, record: impl Fn(&mut Output, usize) + Sync) -> Result<()> {
        self.blocks(count, |out, block| block.for_each(|i| record(out, i)))
    }

    /// As [`each`](Self::each), where a record is also told the total `size` of those before it.
    pub fn each_with_total(
        &mut self,
        count: usize,
        size: impl Fn(usize) -> usize + Sync,
        record: impl Fn(&mut Output, usize, usize) + Sync,
    ) -> Result<()> {
        let mut totals = vec![0; count.div_ceil(BATCH)];
        parallel::map_pieces(&mut totals, count, |batches, totals| {
            for (batch, total) in batches.zip(totals) {
                *total = (batch * BATCH..count.min((batch + 1) * BATCH)).map(&size).sum();
            }
        });
        prefix_sums::exclusive(&mut totals);
        self.blocks(count, |out, block| {
            let mut total = totals[block.start / BATCH];
            for i in block {
                record(out, i, total);
                total += size(i);
            }
        })
    }

    /// Lets `format` write consecutive ranges of `count` records, and reports progress.
    pub fn blocks(
        &mut self,
        count: usize,
        format: impl Fn(&mut Output, Range<usize>) + Sync,
    ) -> Result<()> {
        self.end_section(Section::Heading)?;
        self.blocks_with(count, BlockLength { step: BATCH, most: 128 * BATCH }, &format)?;
        self.end_section(Section::Records)
    }

    /// As [`each`](Self::each), for pieces that are each about as large as a block.
    pub fn pieces(
        &mut self,
        count: usize,
        piece: impl Fn(&mut Output, usize) + Sync,
    ) -> Result<()> {
        let length = BlockLength { step: 1, most: 8 };
        self.blocks_with(count, length, &|out, block| block.for_each(|i| piece(out, i)))
    }

    fn blocks_with(
        &mut self,
        count: usize,
        length: BlockLength,
        format: &(dyn Fn(&mut Output, Range<usize>) + Sync),
    ) -> Result<()> {
        // The first block is made here. It shows how long a record is, and a small file needs no thread.
        let before = self.buffered();
        let mut next = 0;
        while next < count.min(length.most) && self.buffered() - before < BLOCK_BYTES / 4 {
            let end = count.min(next + length.step);
            format(self, next..end);
            next = end;
        }
        if next == count {
            return self.spill();
        }
        let mut step = length.after(next, self.buffered() - before);
        let progress = Progress::current();
        let binary = self.binary;
        let mut formatting = vec![Vec::new(); BLOCKS_PER_THREAD * rayon::current_num_threads()];
        let mut writing = formatting.clone();
        while next < count {
            let first = next;
            rayon::in_place_scope(|scope| {
                for bytes in &mut formatting {
                    let block = next..count.min(next + step);
                    next = block.end;
                    bytes.clear();
                    if !block.is_empty() {
                        scope.spawn(move |_| Output::onto(bytes, binary, |out| format(out, block)));
                    }
                }
                writing.iter().try_for_each(|bytes| self.write_all(bytes))
            })?;
            std::mem::swap(&mut formatting, &mut writing);
            step = length.after(next - first, writing.iter().map(Vec::len).sum());
            progress.report("writing", next, count)?;
        }
        Ok(writing.iter().try_for_each(|bytes| self.write_all(bytes))?)
    }
}
