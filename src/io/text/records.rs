//! Runs of records in a text, parsed on all threads with the result of parsing them in order.
//!
//! The text ahead is cut into chunks where a record seems to start, and each chunk is parsed on
//! trial. A chunk counts only if the one before it ended exactly at its start. Whatever goes wrong
//! in a trial, that text is read again in order, so an error is always the first one in the file.

use std::ops::Range;

use super::tokens::Tokens;
use super::words::is;
use crate::Result;
use crate::primitives::{TryGrow, arrays, parallel};

/// The bytes that are read in order at first. They show how long a record is.
const FIRST_STRETCH: usize = 64 << 10;
/// The bytes of a chunk. What the largest gives stays in the cache until it is joined.
const SMALLEST_CHUNK: usize = 16 << 10;
const LARGEST_CHUNK: usize = 512 << 10;
const CHUNKS_PER_THREAD: usize = 4;
/// How far the start of a record is looked for.
const SEARCH: usize = 4 << 10;

/// What a reader gathers from consecutive records.
pub(crate) trait Gathered: Send + Sized {
    /// An empty one, for records further on in the file.
    fn fork(&self) -> Self;

    /// Adds a fork with the records that follow these. If that would differ from reading them in
    /// order, it changes nothing and returns `false`.
    fn join(&mut self, later: Self) -> Result<bool>;
}

impl<T: Copy + Send> Gathered for Vec<T> {
    fn fork(&self) -> Self {
        Vec::new()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.try_extend_from_slice(&later).map(|()| true)
    }
}

/// Some records that were read.
struct Stretch {
    count: usize,
    /// From the start of the first to the start of the next.
    bytes: Range<usize>,
    /// Whether no record follows.
    is_last: bool,
}

impl Tokens<'_> {
    /// Reads `count` records into `all`. `read` reads one, from its first word on, and must depend
    /// on nothing but the cursor and what it is given.
    #[inline]
    pub fn records<G: Gathered>(
        &mut self,
        count: usize,
        all: &mut G,
        read: impl Fn(&mut Self, &mut G) -> Result<()> + Sync,
    ) -> Result<()> {
        if self.records_up_to(count, all, |tokens, all| read(tokens, all).map(|()| true))? == count
        {
            return Ok(());
        }
        // The reader of a record says best what is missing.
        read(self, all)?;
        Err(self.cut("another record"))
    }

    /// As [`records`](Self::records), but also stops at the end of a text, or where `read` finds no
    /// record and returns `false`. Gives the number of records.
    pub fn records_up_to<G: Gathered>(
        &mut self,
        most: usize,
        all: &mut G,
        read: impl Fn(&mut Self, &mut G) -> Result<bool> + Sync,
    ) -> Result<usize> {
        let start = self.offset();
        let mut done = 0;
        let mut in_order = FIRST_STRETCH;
        loop {
            let stretch = self.stretch(self.offset() + in_order, most - done, all, &read)?;
            done += stretch.count;
            if stretch.is_last {
                return Ok(done);
            }
            // This doubles with each failed trial, so that those waste little.
            in_order *= 2;
            'trials: while let Some(chunks) = self.chunks(self.offset() - start, done, most) {
                let forks = chunks.into_iter().map(|chunk| (chunk, all.fork())).collect();
                let trials = parallel::map(forks, |(chunk, mut fork): (Range<usize>, G)| {
                    let mut tokens = self.on_trial(chunk.start);
                    let stretch = tokens.stretch(chunk.end, most - done, &mut fork, &read).ok()?;
                    Some((stretch, fork))
                });
                for trial in trials {
                    let Some((stretch, fork)) = trial else { break 'trials };
                    let follows = stretch.bytes.start == self.offset();
                    if !follows || stretch.count >= most - done || !all.join(fork)? {
                        break 'trials;
                    }
                    done += stretch.count;
                    self.seek(stretch.bytes.end);
                    if stretch.is_last {
                        return Ok(done);
                    }
                }
                self.tick()?;
            }
        }
    }

    /// The next `count` values, each of which is a record.
    pub(super) fn values<T: Copy + Send>(
        &mut self,
        count: usize,
        read: impl Fn(&mut Self) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut values = arrays::with_capacity(count)?;
        self.records(count, &mut values, |tokens, values| values.try_push(read(tokens)?))?;
        Ok(values)
    }

    /// Reads, in order, the records that start before `end`.
    #[inline(never)]
    fn stretch<G>(
        &mut self,
        end: usize,
        most: usize,
        all: &mut G,
        read: &impl Fn(&mut Self, &mut G) -> Result<bool>,
    ) -> Result<Stretch> {
        let is_text = self.binary.is_none();
        let start = self.offset();
        let mut count = 0;
        let mut is_last = true;
        while count < most {
            if !is_text {
                self.tick()?;
            } else if !self.next_record()? {
                break;
            } else if self.offset() >= end {
                is_last = false;
                break;
            }
            if !read(self, all)? {
                break;
            }
            count += 1;
        }
        Ok(Stretch { count, bytes: start..self.offset(), is_last })
    }

    /// The chunks to try next, if there is work for several threads. `done` records of at `most` so
    /// many have taken `bytes`.
    fn chunks(&self, bytes: usize, done: usize, most: usize) -> Option<Vec<Range<usize>>> {
        let threads = rayon::current_num_threads();
        // A little less than the rest of the run seems to take, since text past its end is wasted.
        let expected = 0.95 * (most - done) as f64 * bytes as f64 / done.max(1) as f64;
        let wanted = CHUNKS_PER_THREAD * threads;
        let length =
            bytes.min(expected as usize).min(wanted * LARGEST_CHUNK).min(self.rest().len());
        let count = wanted.min(length / SMALLEST_CHUNK);
        if threads < 2 || count < 2 {
            return None;
        }
        let mut start = self.offset();
        let chunk = |k: usize| {
            let end = self.offset() + self.likely_start(k * length / count);
            std::mem::replace(&mut start, end)..end
        };
        Some((1..=count).map(chunk).collect())
    }

    /// Where a record seems to start, soon after `from`. Both count from the cursor.
    fn likely_start(&self, from: usize) -> usize {
        let ahead = &self.rest()[from..];
        let ahead = &ahead[..ahead.len().min(SEARCH)];
        let opens_record = |&end: &usize| {
            let word = ahead[end..].trim_ascii_start().get(..self.opening.len());
            word.is_some_and(|word| is(word, self.opening))
        };
        let line_end = memchr::memchr2_iter(b'\n', b'\r', ahead).find(opens_record);
        from + line_end.or_else(|| ahead.iter().position(u8::is_ascii_whitespace)).unwrap_or(0)
    }
}
