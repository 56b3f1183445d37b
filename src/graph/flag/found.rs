//! The critical simplices as they are found, with the progress and the limit of that search.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::graph::limit::CELLS_PER_COLUMN;
use crate::primitives::TryGrow;
use crate::progress::Progress;
use crate::{Error, Result};

/// Item p has the fields of the critical p-simplices, one after another.
pub(super) type CriticalSimplices = Vec<Vec<u32>>;

/// The critical simplices that one task has found.
pub(super) struct Found<'a> {
    pub lists: CriticalSimplices,
    /// The fields of the simplex at hand.
    pub fields: Vec<u32>,
    /// The highest dimension that is wanted.
    pub top: usize,
    tally: &'a Tally,
    steps: usize,
    unreported: usize,
}

/// What all tasks have done together.
pub(super) struct Tally {
    progress: Progress,
    vertices: usize,
    pub done: AtomicUsize,
    found: AtomicUsize,
    limit: usize,
}

impl Tally {
    pub fn new(vertices: usize, limit: usize) -> Self {
        Self { progress: Progress::current(), vertices, done: 0.into(), found: 0.into(), limit }
    }
}

impl<'a> Found<'a> {
    pub fn new(top: usize, tally: &'a Tally) -> Self {
        Self { lists: Vec::new(), fields: Vec::new(), top, tally, steps: 0, unreported: 0 }
    }

    /// Keeps the simplex at hand, which has dimension p.
    #[inline]
    pub fn keep(&mut self, p: usize) -> Result<()> {
        if self.lists.len() <= p {
            self.lists.resize(p + 1, Vec::new());
        }
        self.unreported += 1;
        self.lists[p].try_extend_from_slice(&self.fields)
    }

    /// Now and then tells the caller, and checks the limit.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(1 << 14) { self.report() } else { Ok(()) }
    }

    pub fn report(&mut self) -> Result<()> {
        let Tally { progress, vertices, done, found, limit } = self.tally;
        let more = std::mem::take(&mut self.unreported);
        let found = found.fetch_add(more, Relaxed) + more;
        if found > limit / CELLS_PER_COLUMN {
            return Err(Error::limit(format!(
                "the reduction would keep at least {found} simplices, which count as {} cells, past the limit of {limit}; \
                 lower --max-dimension, or raise --max-cells",
                found * CELLS_PER_COLUMN
            )));
        }
        progress.report("critical cells", done.load(Relaxed), *vertices)
    }
}
