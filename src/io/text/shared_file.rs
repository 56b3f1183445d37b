//! One file that several processes write, each by running the same writer on its part of the records.
//!
//! For that, a writer takes the numbers in its headings from `Output::total`, and writes its
//! records through `Output::blocks` or `Output::each`, as often on one part as on another.

use crate::Result;

/// What the bytes since the last section are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Section {
    /// The same in every process. The file gets them once.
    Heading,
    /// This process's records. The file gets those of all, one process after another.
    Records,
}

/// All processes make each call together.
pub(crate) trait SharedFile {
    /// The sum of all processes' counts.
    fn total(&self, count: usize) -> Result<usize>;

    /// Puts the bytes that were passed on since the last call into the file.
    fn end_section(&self, section: Section) -> Result<()>;
}
