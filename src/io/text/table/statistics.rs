//! What the guesses about a table measure on its sample.

use super::cell::id;

pub(super) const SAMPLE_RECORDS: usize = 2000;

/// How many records may stand above the header.
pub(super) const MOST_TITLES: usize = 10;

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Edges,
    Facets,
    /// Points, or the rows of a matrix.
    Numbers,
}

impl Content {
    /// How many fields at the start of a row tell data from a header.
    pub(super) fn leading_fields(self) -> usize {
        if self == Self::Facets { usize::MAX } else { 2 }
    }
}

/// Whether some fields are 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn is_counter<'f>(mut fields: impl Iterator<Item = &'f [u8]>) -> bool {
    let Some(first @ (0 | 1)) = fields.next().and_then(id) else { return false };
    fields.zip(first + 1..).all(|(field, expected)| id(field) == Some(expected))
}

/// The share of some items that pass a test, or 0 if there are none.
pub(crate) fn share<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> f64 {
    let (passed, all) = items
        .into_iter()
        .fold((0, 0), |(passed, all), item| (passed + u32::from(test(item)), all + 1_u32));
    f64::from(passed) / f64::from(all.max(1))
}

/// The most frequent of some widths, and the greatest of those.
pub(super) fn usual(widths: impl Iterator<Item = usize>) -> usize {
    let mut widths: Vec<usize> = widths.collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
