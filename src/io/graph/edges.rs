//! Edge lists: the two ends of an edge on each line, as SNAP, NetworkX and spreadsheets write them.

use super::header::Heading;
use super::numbering::{self, Names};
use crate::graph::Labels;
use crate::io::Contents;
use crate::io::text::table::{Dialect, Fault, Record, id, is_number, tokens_at};
use crate::io::text::{Gathered, Tokens, leading_digits, line_number, quoted};
use crate::primitives::{TryGrow, arrays};
use crate::{Cells, Error, Result, Shape};

/// How an edge list is written, as its start shows.
pub(crate) struct Layout {
    dialect: Dialect,
    /// The columns of the two ends.
    ends: [usize; 2],
    /// The ends as a header row names them. Files that were joined repeat it.
    header: Option<[Vec<u8>; 2]>,
    /// The offset of the first edge.
    pub start: usize,
    /// Whether the ends of the first edges are mostly numbers.
    numeric: bool,
    pub warnings: Vec<String>,
}

impl Layout {
    /// `head` is the start of the file, in whole lines.
    pub fn detect(head: &[u8]) -> Result<Self> {
        let (dialect, sample) = Dialect::detect(head);
        let heading = Heading::find(&sample, 2);
        let ends = heading.ends.unwrap_or([0, 1]);
        let Some(first) = sample.get(heading.skipped) else {
            // The sample also ends at a record that cannot be read.
            let mut tokens = tokens_at(head, 0);
            let mut record = Record::default();
            while dialect.next(&mut tokens, &mut record).map_err(|fault| fault.locate(head))? {}
            return Err(Error::parse("line 1", "the file lists no edge"));
        };
        let above = &sample[..heading.skipped];
        let header = above.last().filter(|_| heading.has_header);
        let mut warnings = Vec::new();
        let rows = &sample[heading.skipped..];
        let numbered =
            rows.iter().filter(|row| ends.iter().all(|&end| id(row.field(end)).is_some()));
        let numeric = 2 * numbered.count() >= rows.len();
        if let Some(guessed) = above.first().filter(|_| heading.ends.is_none() && !numeric) {
            let line = line_number(head, guessed.start);
            let word = quoted(guessed.field(0));
            warnings.push(format!(
                "line {line}, which starts with {word}, was taken as a heading and not as an edge"
            ));
        }
        let header = header.map(|header| ends.map(|end| header.field(end).to_vec()));
        Ok(Self { dialect, ends, header, start: first.start, numeric, warnings })
    }

    /// The two ends in a record, unless it repeats the header.
    fn ends_of<'r>(&self, record: &'r Record<'_>) -> Result<Option<[&'r [u8]; 2]>, Fault> {
        let ends = self.ends.map(|end| record.field(end));
        if ends.iter().any(|end| end.is_empty()) {
            let found = ends
                .iter()
                .find(|end| !end.is_empty())
                .map_or("neither".into(), |end| format!("only {}", quoted(end)));
            let cause = format!(
                "expected the two ends of an edge, found {found}; any other line needs `#` before it"
            );
            return Err(Fault::new(record.start, cause));
        }
        if let Some(fraction) =
            ends.iter().find(|end| self.numeric && is_number(end) && id(end).is_none())
        {
            let cause = format!(
                "the id {} is not an exact whole number; a spreadsheet may have rounded it",
                quoted(fraction)
            );
            return Err(Fault::new(record.start, cause));
        }
        Ok(self
            .header
            .as_ref()
            .is_none_or(|header| ends != [&header[0][..], &header[1][..]])
            .then_some(ends))
    }

    /// The ends of the edges in `lines`, two for each, or nothing if one is not an unsigned 64-bit
    /// number. These are whole lines from `start` on, and the offset of a fault is within them.
    #[cfg(feature = "mpi")]
    pub fn numbers(&self, lines: &[u8]) -> Result<Option<Vec<u64>>, Fault> {
        let mut tokens = tokens_at(lines, 0);
        let mut record = Record::default();
        let mut ids = Vec::with_capacity(lines.len() / 8);
        while tokens.more() {
            match self.numbered_line(&mut tokens, &mut record)? {
                Line::Edge(ends) => ids.extend(ends),
                Line::Named => return Ok(None),
                Line::Blank => {}
            }
        }
        Ok(Some(ids))
    }

    /// Reads the record whose first word is at the cursor.
    #[inline]
    fn numbered_line<'a>(
        &self,
        tokens: &mut Tokens<'a>,
        record: &mut Record<'a>,
    ) -> Result<Line, Fault> {
        let at = tokens.offset();
        let is_indented = at > 0 && tokens.text()[at - 1] == b'\t';
        if !is_indented && let Some((ends, length)) = self.plain_line(tokens.rest()) {
            tokens.seek(at + length);
            return Ok(Line::Edge(ends));
        }
        if !self.dialect.next(tokens, record)? {
            return Ok(Line::Blank);
        }
        let Some(ends) = self.ends_of(record)? else { return Ok(Line::Blank) };
        Ok(match ends.map(|end| id(end).and_then(|id| u64::try_from(id).ok())) {
            [Some(tail), Some(head)] => Line::Edge([tail, head]),
            _ => Line::Named,
        })
    }

    /// The usual line, quickly: two numbers, one separator, and perhaps more fields without quotes.
    /// Gives its length too.
    #[inline]
    fn plain_line(&self, text: &[u8]) -> Option<([u64; 2], usize)> {
        let separates = |byte: u8| {
            self.dialect
                .delimiter
                .map_or(byte == b' ' || byte == b'\t', |delimiter| byte == delimiter)
        };
        let (tail, first) = leading_digits(text);
        if first == 0 || self.ends != [0, 1] || !separates(*text.get(first)?) {
            return None;
        }
        let (head, second) = leading_digits(&text[first + 1..]);
        let mut end = first + 1 + second;
        if separates(*text.get(end)?) {
            end += text[end..].iter().position(|byte| matches!(byte, b'\n' | b'\r' | b'"'))?;
        }
        let length = match text[end..] {
            [b'\r', b'\n', ..] => end + 2,
            [b'\n' | b'\r', ..] => end + 1,
            _ => return None,
        };
        (second > 0).then_some(([tail as u64, head as u64], length))
    }

    /// The ids of all edges, or nothing if some are names.
    fn all_numbers(&self, bytes: &[u8]) -> Result<Option<Vec<u64>>> {
        let mut all =
            NumberedEdges { ids: arrays::with_capacity(bytes.len() / 6)?, ..Default::default() };
        tokens_at(bytes, self.start).records_up_to(usize::MAX, &mut all, |tokens, all| {
            match self
                .numbered_line(tokens, &mut all.record)
                .map_err(|fault| fault.place(tokens))?
            {
                Line::Edge(ends) => all.ids.try_extend_from_slice(&ends)?,
                Line::Named => all.has_name = true,
                Line::Blank => {}
            }
            Ok(!all.has_name)
        })?;
        Ok((!all.has_name).then_some(all.ids))
    }

    fn names(&mut self, bytes: &[u8]) -> Result<(Labels, Vec<u32>)> {
        let mut all = NamedEdges::default();
        tokens_at(bytes, self.start).records_up_to(usize::MAX, &mut all, |tokens, all| {
            let NamedEdges { names, stray, record } = all;
            if !self.dialect.next(tokens, record).map_err(|fault| fault.place(tokens))? {
                return Ok(false);
            }
            let Some(ends) = self.ends_of(record).map_err(|fault| fault.place(tokens))? else {
                return Ok(true);
            };
            if self.numeric && stray.is_none() {
                let name = ends.iter().find(|end| id(end).is_none());
                *stray = name.map(|name| (record.start, quoted(name)));
            }
            for end in self.ends {
                names.push(std::mem::take(&mut record.fields[end]))?;
            }
            Ok(true)
        })?;
        if let Some((offset, name)) = all.stray {
            let line = line_number(bytes, offset);
            self.warnings.push(format!(
                "{name} on line {line} is not a number, so every id was taken as a name"
            ));
        }
        let (labels, words) = all.names.finish()?;
        self.warnings.extend(numbering::lookalikes(&labels));
        Ok((labels, words))
    }
}

/// What a record of a list of numbered edges holds.
enum Line {
    Edge([u64; 2]),
    /// An edge with an end that is not an unsigned 64-bit number.
    Named,
    /// Nothing, or the header again.
    Blank,
}

/// The ends of the edges so far, up to the first that has a name.
#[derive(Default)]
struct NumberedEdges<'a> {
    ids: Vec<u64>,
    has_name: bool,
    record: Record<'a>,
}

impl Gathered for NumberedEdges<'_> {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.has_name = later.has_name;
        self.ids.join(later.ids)
    }
}

/// The ends of the edges so far, as names.
#[derive(Default)]
struct NamedEdges<'a> {
    names: Names<'a>,
    /// The first name among ends that are mostly numbers, after its offset.
    stray: Option<(usize, String)>,
    record: Record<'a>,
}

impl Gathered for NamedEdges<'_> {
    fn fork(&self) -> Self {
        Self { names: self.names.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.stray = self.stray.take().or(later.stray);
        self.names.join(later.names)
    }
}

/// Reads an edge list. Loops and repeats are left for the builder to drop and count.
pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    super::guess::check_text(bytes)?;
    let mut layout = Layout::detect(bytes)?;
    let ids = if layout.numeric { layout.all_numbers(bytes)? } else { None };
    let (labels, words) = match ids {
        Some(ids) => numbering::of_numbers(ids)?,
        None => layout.names(bytes)?,
    };
    let cells = Cells::from_words(Shape::Simplex(1), 2, words);
    Ok(Contents::labelled(labels, cells, layout.warnings))
}
