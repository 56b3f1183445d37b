//! What a graph file says of its edges, beside their ends and their fields.

use crate::Result;
use crate::io::text::line_number;
use crate::primitives::{TryGrow, arrays};

/// The line of each edge, as runs of edges on consecutive lines: the first of each, and its line.
#[derive(Clone, Debug, Default)]
pub(super) struct Lines(Vec<(usize, usize)>);

impl Lines {
    pub(super) fn of(text: &[u8], offsets: &[usize]) -> Result<Self> {
        let (Some(&first), Some(&last)) = (offsets.first(), offsets.last()) else {
            return Ok(Self::default());
        };
        let mut line = line_number(text, first);
        let mut lines = Self(arrays::filled((0, line), 1)?);
        let starts_line = |&offset: &usize| text[offset - 1] == b'\n';
        if memchr::memchr_iter(b'\n', &text[first..last]).count() + 1 == offsets.len()
            && offsets.is_sorted_by(|a, b| a < b)
            && offsets[1..].iter().all(starts_line)
        {
            return Ok(lines);
        }
        for (k, pair) in offsets.windows(2).enumerate() {
            let between = &text[pair[0]..pair[1]];
            line += line_number(between, between.len()) - 1;
            lines.push(k + 1, line)?;
        }
        Ok(lines)
    }

    pub(super) fn push(&mut self, edge: usize, line: usize) -> Result<()> {
        match self.0.last() {
            Some(&(first, start)) if start + (edge - first) == line => Ok(()),
            _ => self.0.try_push((edge, line)),
        }
    }

    pub(super) fn get(&self, edge: usize) -> Option<usize> {
        let (first, line) = self.0[self.0.partition_point(|run| run.0 <= edge).checked_sub(1)?];
        Some(line + (edge - first))
    }
}

/// What a graph file says of its edges, beside their ends and their fields.
#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeNotes {
    /// The field that is the value of an edge, unless the user names another.
    pub(super) default: Option<usize>,
    pub(super) lines: Lines,
}

impl EdgeNotes {
    /// Makes a field the value of an edge, unless one is already.
    pub(in crate::io) fn default_to(&mut self, field: usize) {
        self.default.get_or_insert(field);
    }
}
