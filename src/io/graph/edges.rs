//! Edge lists: the two ends of an edge on each line, as SNAP, NetworkX and spreadsheets write them.

use super::header::Heading;
use super::labelled;
use super::numbering::{self, Names};
use crate::io::Contents;
use crate::io::text::table::{Dialect, Fault, Record, id, is_number};
use crate::io::text::{leading_digits, line_number, quoted};
use crate::progress::Progress;
use crate::{Cells, Error, Result, Shape, parallel};

/// The bytes of one task of parsing.
const CHUNK: usize = 4 << 20;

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
            let (mut records, mut record) = (dialect.records(head, 0), Record::default());
            while records.next(&mut record).map_err(|fault| fault.locate(head))? {}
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
            let (line, word) = (line_number(head, guessed.start), quoted(guessed.field(0)));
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
    pub fn numbers(&self, lines: &[u8]) -> Result<Option<Vec<u64>>, Fault> {
        let (mut records, mut record) = (self.dialect.records(lines, 0), Record::default());
        let (mut ids, mut at) = (Vec::with_capacity(lines.len() / 8), 0);
        loop {
            while let Some((pair, length)) = self.plain_line(&lines[at..]) {
                ids.extend(pair);
                at += length;
            }
            records.seek(at);
            if !records.next(&mut record)? {
                return Ok(Some(ids));
            }
            for end in self.ends_of(&record)?.into_iter().flatten() {
                let Some(number) = id(end).and_then(|id| u64::try_from(id).ok()) else {
                    return Ok(None);
                };
                ids.push(number);
            }
            at = records.offset();
            at += lines[at..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
        }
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

    /// The ids of all edges, a part for each chunk of the file, or nothing if some are names.
    fn all_numbers(&self, bytes: &[u8]) -> Result<Option<Vec<Vec<u64>>>> {
        // A quoted field may hold a line end, so a file with quotes is not cut.
        let size =
            if memchr::memchr(b'"', &bytes[self.start..]).is_some() { bytes.len() } else { CHUNK };
        let (mut chunks, mut start) = (Vec::new(), self.start);
        while start < bytes.len() {
            let least = bytes.len().min(start + size);
            let end = memchr::memchr2(b'\n', b'\r', &bytes[least..])
                .map_or(bytes.len(), |length| least + length + 1);
            chunks.push(std::mem::replace(&mut start, end)..end);
        }
        let (progress, mut parts) = (Progress::current(), Vec::new());
        for wave in chunks.chunks(64) {
            let parse = |chunk: std::ops::Range<usize>| {
                self.numbers(&bytes[chunk.clone()])
                    .map_err(|fault| Fault { offset: chunk.start + fault.offset, ..fault })
            };
            for part in parallel::map(wave.to_vec(), parse) {
                let Some(part) = part.map_err(|fault| fault.locate(bytes))? else {
                    return Ok(None);
                };
                parts.push(part);
            }
            progress.report("parsing", parts.len(), chunks.len())?;
        }
        Ok(Some(parts))
    }

    fn names(&mut self, bytes: &[u8]) -> Result<(crate::graph::Labels, Vec<u32>)> {
        let (mut records, mut record) =
            (self.dialect.records(bytes, self.start), Record::default());
        let (mut names, mut words, progress) = (Names::default(), Vec::new(), Progress::current());
        let mut stray = None;
        while records.next(&mut record).map_err(|fault| fault.locate(bytes))? {
            let Some(ends) = self.ends_of(&record).map_err(|fault| fault.locate(bytes))? else {
                continue;
            };
            if self.numeric && stray.is_none() {
                stray = ends
                    .iter()
                    .find(|end| id(end).is_none())
                    .map(|end| (record.start, quoted(end)));
            }
            words
                .extend(self.ends.map(|end| names.number(std::mem::take(&mut record.fields[end]))));
            if words.len().is_multiple_of(1 << 20) {
                progress.report("parsing", record.start, bytes.len())?;
            }
        }
        if let Some((offset, name)) = stray {
            let line = line_number(bytes, offset);
            self.warnings.push(format!(
                "{name} on line {line} is not a number, so every id was taken as a name"
            ));
        }
        let labels = names.finish(&mut words)?;
        self.warnings.extend(numbering::lookalikes(&labels));
        Ok((labels, words))
    }
}

/// Reads an edge list. Loops and repeats are left for the builder to drop and count.
pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    super::guess::check_text(bytes)?;
    let mut layout = Layout::detect(bytes)?;
    let (labels, words) = match if layout.numeric { layout.all_numbers(bytes)? } else { None } {
        Some(parts) => numbering::of_numbers(parts)?,
        None => layout.names(bytes)?,
    };
    Ok(labelled(labels, Cells::from_words(Shape::Simplex(1), 2, words), layout.warnings))
}
