//! The files that a header names for its voxels.

use std::path::Path;

use super::store::Store;
use crate::{Error, Result};

/// A file beside `header`, or at a path from there. Only regular files are opened.
pub(super) fn beside(header: &Path, name: &str) -> Result<Store> {
    // Windows would ask another machine for a path that starts so.
    if name.contains("://") || name.starts_with("//") || name.starts_with("\\\\") {
        return Err(Error::unsupported("the header names a file on a network, which is not read"));
    }
    Store::file(&header.parent().unwrap_or(Path::new("")).join(name))
}

/// Names such as `slice%03d.raw`, with numbers from the first to the last.
pub(super) struct Pattern<'a> {
    before: &'a str,
    after: &'a str,
    width: usize,
    zeros: bool,
    first: i64,
    step: i64,
    pub count: usize,
}

impl<'a> Pattern<'a> {
    /// Unless `pattern` lacks the `%d` of C's `printf`.
    pub fn new(pattern: &'a str, numbers: [i32; 3]) -> Option<Self> {
        let [first, last, step] = numbers.map(i64::from);
        let (before, rest) = pattern.split_once('%')?;
        let (digits, after) = rest.split_once(['d', 'i'])?;
        let width = if digits.is_empty() { 0 } else { usize::from(digits.parse::<u8>().ok()?) };
        let count = (last - first).checked_div(step).map_or(0, |steps| (steps + 1).max(0));
        let zeros = digits.starts_with('0');
        Some(Self { before, after, width, zeros, first, step, count: count as usize })
    }

    pub fn files(&self, header: &Path) -> Result<Vec<Store>> {
        let Self { before, after, width, .. } = *self;
        let name = |number: i64| match self.zeros {
            true => format!("{before}{number:0width$}{after}"),
            false => format!("{before}{number:width$}{after}"),
        };
        (0..self.count as i64).map(|n| beside(header, &name(self.first + n * self.step))).collect()
    }
}
