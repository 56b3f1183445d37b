//! Going through an image a few slabs at a time.

use std::ops::Range;
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::mask::Mask;
use super::selection::Selector;
use super::voxels::Voxels;
use super::{Image, Layout, Selection};
use crate::Result;
use crate::progress::Progress;

/// The default size of a slab, which one thread takes at a time.
const SLAB_BYTES: usize = 4 << 20;
/// The most that the slabs of all threads hold together, unless one slab is larger.
const BATCH_BYTES: usize = 256 << 20;

impl Layout {
    /// What one slice takes in memory, as numbers and as bits.
    fn footprint(&self) -> usize {
        let raster = self.raster();
        self.slice_bytes() + 8 * raster.words() * (raster.height + 2) + size_of::<Mask>()
    }

    pub(super) fn default_slab(&self) -> usize {
        (SLAB_BYTES / self.footprint())
            .clamp(1, self.slices().div_ceil(rayon::current_num_threads()))
    }

    /// The thickest slab whose runs of voxels can be numbered in 32 bits.
    pub(super) fn thickest_slab(&self) -> usize {
        ((1 << 31) / self.footprint()).max(1)
    }
}

impl Image<'_> {
    /// The time spent so far on reading and decoding the file. Reading alternates with computing, so
    /// this is the way to tell the two apart. It is zero for an image in memory.
    pub fn reading_time(&self) -> Duration {
        *self.reading_time.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Visits the voxels of some slices in order, a slab for each thread at a time.
    pub(super) fn for_each_batch(
        &self,
        slices: Range<usize>,
        task: &'static str,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let progress = Progress::current();
        let slabs = (BATCH_BYTES / (self.slab * self.layout.footprint()))
            .clamp(1, rayon::current_num_threads());
        let size = self.layout.slice_bytes();
        for first in slices.clone().step_by(slabs * self.slab) {
            let end = slices.end.min(first + slabs * self.slab);
            match &self.voxels {
                Voxels::Borrowed(bytes) => visit(&bytes[first * size..end * size])?,
                Voxels::Streamed(source) => {
                    let mut source = source.lock().unwrap_or_else(PoisonError::into_inner);
                    let start = Instant::now();
                    let bytes = source.read(first..end)?;
                    *self.reading_time.lock().unwrap_or_else(PoisonError::into_inner) +=
                        start.elapsed();
                    visit(bytes)?;
                }
            }
            progress.report(task, (end - slices.start) as _, slices.len() as _)?;
        }
        Ok(())
    }

    /// Likewise visits the selected voxels, one mask to a slice.
    pub(super) fn for_each_batch_of_masks(
        &self,
        selection: &Selection,
        slices: Range<usize>,
        task: &'static str,
        mut visit: impl FnMut(Vec<Mask>) -> Result<()>,
    ) -> Result<()> {
        let selector = Selector::new(selection, &self.layout);
        let raster = self.layout.raster();
        let size = self.layout.slice_bytes();
        self.for_each_batch(slices, task, |bytes| {
            visit(
                bytes
                    .par_chunks(size)
                    .map(|slice| selector.mask(raster, slice))
                    .collect::<Result<_>>()?,
            )
        })
    }
}
