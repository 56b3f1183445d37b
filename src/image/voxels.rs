//! Where the voxels of an image come from.

use std::ops::Range;

use crate::Result;

/// Voxels that are fetched when they are needed.
pub(crate) trait Source: Send {
    /// The voxels of some slices, in the machine's byte order. Reading on from the last call is cheap.
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]>;
}

/// Where the voxels of an image are.
pub(super) enum Voxels<'a> {
    Borrowed(&'a [u8]),
    #[cfg_attr(not(feature = "io"), expect(dead_code, reason = "only files are streamed"))]
    Streamed(std::sync::Mutex<Box<dyn Source>>),
}
