//! The rows of an edge table, read on all threads: quickly while all ids are plain numbers, and
//! otherwise as names.

use std::borrow::Cow;

use super::layout::{Layout, Role};
use crate::Result;
use crate::graph::Labels;
use crate::io::graph::columns::{Columns, MOST_COLUMNS};
use crate::io::graph::listing::Listing;
use crate::io::graph::numbering::{self, Names, is_padded};
use crate::io::text::table::{
    Fault, Notation, Record, id, is_missing, is_number, is_total, leading_error,
};
use crate::io::text::{Gathered, Tokens, leading_digits, line_number, quoted};
use crate::primitives::{TryGrow, arrays};

/// What a record of a list of numbered edges holds.
enum Line {
    Edge([u64; 2]),
    /// An edge that only the reader of names can take.
    Named,
    /// Nothing, or the header again.
    Blank,
}

/// How often something odd was seen, and the offset and the text of the first.
#[derive(Default)]
struct Oddity {
    count: usize,
    first: Option<(usize, String)>,
}

impl Oddity {
    fn note(&mut self, offset: usize, field: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| (offset, quoted(field)));
    }

    fn join(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }

    /// The line and the text of the first.
    fn first_in(&self, text: &[u8]) -> Option<(usize, &str)> {
        self.first.as_ref().map(|(offset, field)| (line_number(text, *offset), field.as_str()))
    }
}

/// The last row that was read.
#[derive(Default)]
struct Row<'a> {
    record: Record<'a>,
    values: [f64; MOST_COLUMNS],
    /// The values so far that are no numbers.
    unread: Oddity,
}

/// The values of the rows so far, and where those stand.
#[derive(Default)]
struct RowValues<'a> {
    last: Row<'a>,
    columns: Columns,
    offsets: Vec<usize>,
}

impl RowValues<'_> {
    /// Keeps the values of the last row.
    #[inline(always)]
    fn push(&mut self, offset: usize) -> Result<()> {
        if self.columns.values.is_empty() { Ok(()) } else { self.push_values(offset) }
    }

    fn push_values(&mut self, offset: usize) -> Result<()> {
        let pairs = self.columns.values.iter_mut().zip(&self.last.values);
        pairs.into_iter().try_for_each(|(column, &value)| column.try_push(value))?;
        self.offsets.try_push(offset)
    }

    fn fork(&self) -> Self {
        Self { columns: self.columns.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<()> {
        self.last.unread.join(later.last.unread);
        self.columns.join(self.offsets.len(), later.columns)?;
        self.offsets.try_extend_from_slice(&later.offsets)
    }

    fn into_listing(self, text: &[u8], words: Vec<u32>, mut warnings: Vec<String>) -> Listing {
        if let Some((line, field)) = self.last.unread.first_in(text) {
            let count = self.last.unread.count;
            warnings.push(format!(
                "values that are not numbers became NaN ({count}); the first is {field} on line {line}"
            ));
        }
        Listing {
            words,
            offsets: self.offsets,
            values: self.columns,
            warnings,
            ..Listing::default()
        }
    }
}

/// The edges so far, up to the first that has a name.
#[derive(Default)]
struct NumberedEdges<'a> {
    ids: Vec<u64>,
    has_name: bool,
    values: RowValues<'a>,
}

impl Gathered for NumberedEdges<'_> {
    fn fork(&self) -> Self {
        Self { values: self.values.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.has_name = later.has_name;
        self.values.join(later.values)?;
        self.ids.join(later.ids)
    }
}

/// The edges so far, with their ends as names.
#[derive(Default)]
struct NamedEdges<'a> {
    names: Names<'a>,
    values: RowValues<'a>,
    /// Names among ends that are mostly numbers.
    strays: Oddity,
    /// Rows that lack an end.
    incomplete: Oddity,
    /// Rows with more fields than the others.
    overlong: Oddity,
}

impl Gathered for NamedEdges<'_> {
    fn fork(&self) -> Self {
        Self { names: self.names.fork(), values: self.values.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.strays.join(later.strays);
        self.incomplete.join(later.incomplete);
        self.overlong.join(later.overlong);
        self.values.join(later.values)?;
        self.names.join(later.names)
    }
}

/// Whether the only filled end of a row is what a spreadsheet has below its data.
fn is_a_note(field: &[u8]) -> bool {
    is_total(field) || [&b"Source: "[..], b"Note: "].iter().any(|start| field.starts_with(start))
}

impl Layout {
    /// The vertices and edges of the rows from `start` on.
    pub(super) fn read_rows(&self, bytes: &[u8], start: usize) -> Result<(Labels, Listing)> {
        match self.numeric.then(|| self.read_numbered(bytes, start)).transpose()?.flatten() {
            Some(graph) => Ok(graph),
            None => self.read_named(bytes, start),
        }
    }

    /// The ends of the edges in `lines`, two for each, or nothing if only a reader of the whole file
    /// can take them. These are whole lines from `start` on, and the offset of a fault is within them.
    #[cfg(feature = "mpi")]
    pub fn numbers(&self, lines: &[u8]) -> Result<Option<Vec<u64>>, Fault> {
        let mut tokens = self.dialect.tokens_at(lines, 0);
        let mut row = Row::default();
        let mut ids = Vec::with_capacity(lines.len() / 8);
        while tokens.more() {
            match self.numbered_line(&mut tokens, &mut row)? {
                Line::Edge(ends) => ids.extend(ends),
                Line::Named => return Ok(None),
                Line::Blank => {}
            }
        }
        Ok((row.unread.count == 0).then_some(ids))
    }

    fn no_values(&self) -> RowValues<'static> {
        RowValues { columns: Columns::new(self.value_names()), ..RowValues::default() }
    }

    /// Nothing if some ids are names.
    fn read_numbered(&self, bytes: &[u8], start: usize) -> Result<Option<(Labels, Listing)>> {
        let ids = arrays::with_capacity(bytes.len() / 6)?;
        let mut all = NumberedEdges { ids, has_name: false, values: self.no_values() };
        self.dialect.tokens_at(bytes, start).records_up_to(
            usize::MAX,
            &mut all,
            |tokens, all| {
                let offset = tokens.offset();
                let line = self.numbered_line(tokens, &mut all.values.last);
                match line.map_err(|fault| fault.place(tokens))? {
                    Line::Edge(ends) => {
                        all.ids.try_extend_from_slice(&ends)?;
                        all.values.push(offset.max(all.values.last.record.start))?;
                    }
                    Line::Named => all.has_name = true,
                    Line::Blank => {}
                }
                Ok(!all.has_name)
            },
        )?;
        if all.has_name {
            return Ok(None);
        }
        let (mut labels, words) = numbering::of_numbers(all.ids)?;
        if self.digits > 1 {
            labels = labels.iter().map(|id| format!("{id:0>0$}", self.digits)).collect();
        }
        Ok(Some((labels, all.values.into_listing(bytes, words, Vec::new()))))
    }

    /// Reads the record whose first word is at the cursor.
    #[inline]
    fn numbered_line<'a>(&self, tokens: &mut Tokens<'a>, row: &mut Row<'a>) -> Result<Line, Fault> {
        let at = tokens.offset();
        let is_indented = at > 0 && tokens.text()[at - 1] == b'\t';
        if !is_indented
            && let Some((ends, length)) = self.plain_line(tokens.rest(), &mut row.values)
        {
            tokens.seek(at + length);
            return Ok(Line::Edge(ends));
        }
        self.numbered_record(tokens, row)
    }

    #[inline(never)]
    fn numbered_record<'a>(
        &self,
        tokens: &mut Tokens<'a>,
        row: &mut Row<'a>,
    ) -> Result<Line, Fault> {
        if !self.dialect.next(tokens, &mut row.record)? || self.is_header(&row.record) {
            return Ok(Line::Blank);
        }
        let number = |column: Option<usize>| {
            let end = row.record.field(column?);
            let has_width = end.len() == self.digits || end.len() > self.digits && !is_padded(end);
            u64::try_from(id(end)?).ok().filter(|_| has_width || self.numeric_ids)
        };
        let [Some(tail), Some(head)] = self.ends_of(&row.record)?.map(number) else {
            return Ok(Line::Named);
        };
        self.read_values(row);
        Ok(Line::Edge([tail, head]))
    }

    /// The usual line, quickly: single separators, plain numbers, and no quotes. Gives its length too.
    #[inline]
    fn plain_line(&self, text: &[u8], values: &mut [f64]) -> Option<([u64; 2], usize)> {
        let separates = |byte: u8| {
            self.dialect.delimiter.map_or(byte == b' ' || byte == b'\t', |sign| byte == sign)
        };
        let mut ends = [0; 2];
        let mut roles = &self.roles[..];
        let mut at = 0;
        if let [Role::End(0), Role::End(1), ref others @ ..] = *roles {
            (ends[0], at) = self.plain_id(text)?;
            separates(*text.get(at)?).then_some(())?;
            let (head, length) = self.plain_id(&text[at + 1..])?;
            ends[1] = head;
            at += 1 + length;
            roles = others;
        }
        for role in roles {
            if at > 0 {
                separates(*text.get(at)?).then_some(())?;
                at += 1;
            }
            let rest = &text[at..];
            let length;
            match *role {
                Role::End(end) => (ends[end], length) = self.plain_id(rest)?,
                Role::Value(k) => (values[k], length) = self.plain_value(rest)?,
                Role::Dictionary => length = self.plain_dictionary(rest, values)?,
                Role::Other => {
                    let ends_word = |&byte: &u8| separates(byte) || b"\n\r\"'#%({".contains(&byte);
                    length = rest.iter().position(ends_word).filter(|&length| length > 0)?;
                }
            }
            at += length;
        }
        if separates(*text.get(at)?) {
            at += memchr::memchr3(b'\n', b'\r', self.dialect.quote, &text[at..])?;
        }
        match text[at..] {
            [b'\r', b'\n', ..] => Some((ends, at + 2)),
            [b'\n' | b'\r', ..] => Some((ends, at + 1)),
            _ => None,
        }
    }

    /// The id at the start of `text`, and its length, unless it has zeros in front that others lack.
    #[inline(always)]
    fn plain_id(&self, text: &[u8]) -> Option<(u64, usize)> {
        let (id, length) = leading_digits(text);
        let is_padded = text.first() == Some(&b'0');
        // The length of an id is hard to predict, so it decides no branch.
        ((length == self.digits) | (length > self.digits) & !is_padded)
            .then_some((id as u64, length))
    }

    /// The number at the start of `text`, and its length.
    #[inline]
    fn plain_value(&self, text: &[u8]) -> Option<(f64, usize)> {
        let (whole, length) = leading_digits(text);
        if length > 0 && !matches!(text.get(length)?, b'.' | b'e' | b'E' | b'0'..=b'9') {
            return Some((whole as f64, length));
        }
        fast_float2::parse_partial(text).ok().filter(|_| self.values.notation == Notation::Point)
    }

    /// Takes the values of the dictionary that fills the rest of the line, and gives its length.
    fn plain_dictionary(&self, text: &[u8], values: &mut [f64]) -> Option<usize> {
        let dictionary = &text[..memchr::memchr2(b'\n', b'\r', text)?];
        let keyed =
            self.values.sources.iter().zip(values).filter(|(source, _)| source.key.is_some());
        for (source, value) in keyed {
            *value = Notation::Point.parse(source.within(dictionary))?;
        }
        Some(dictionary.len())
    }

    fn read_values(&self, row: &mut Row) {
        for (source, value) in self.values.sources.iter().zip(&mut row.values) {
            let field = source.within(row.record.field(source.column));
            *value = self.values.notation.parse(field).unwrap_or_else(|| {
                if !is_missing(field) {
                    row.unread.note(row.record.start, field);
                }
                f64::NAN
            });
        }
    }

    fn is_header(&self, record: &Record) -> bool {
        let is_same =
            |header: &[Vec<u8>; 2]| (0..2).all(|k| record.field(self.ends[k]) == header[k]);
        self.header.as_ref().is_some_and(is_same)
    }

    /// The column of each end of a record, or nothing where a database or R has marked it as missing.
    #[inline]
    fn ends_of(&self, record: &Record) -> Result<[Option<usize>; 2], Fault> {
        let ends = self.ends.map(|end| record.field(end));
        let lacks = |end: usize| {
            let field = record.field(end);
            let is_null =
                self.numeric || self.quotes_names || matches!(field, b"" | b"NULL" | b"\\N");
            let is_absent = is_null && field.len() <= 4 && is_missing(field);
            is_absent && (field.is_empty() || !record.is_quoted(end))
                || leading_error(field).is_some()
        };
        // An empty field is a missing value only in a whole row of a table, and not in its totals.
        if ends.iter().any(|end| end.is_empty()) {
            let other = ends.into_iter().find(|end| !end.is_empty());
            let is_id =
                |name: &[u8]| if self.numeric { id(name).is_some() } else { !is_a_note(name) };
            let is_whole = self.header.is_some() && record.width > self.ends[0].max(self.ends[1]);
            if !is_whole || !other.is_none_or(is_id) {
                let found = other.map_or("neither".into(), |end| format!("only {}", quoted(end)));
                let cause = format!(
                    "expected the two ends of an edge, found {found}; any other line needs `#` before it"
                );
                return Err(Fault::new(record.start, cause));
            }
        }
        if let Some(fraction) =
            ends.iter().find(|end| self.numeric && id(end).is_none() && is_number(end))
        {
            let cause = format!(
                "the id {} is not an exact whole number; a spreadsheet may have rounded it",
                quoted(fraction)
            );
            return Err(Fault::new(record.start, cause));
        }
        Ok(self.ends.map(|end| (!lacks(end)).then_some(end)))
    }

    fn read_named(&self, bytes: &[u8], start: usize) -> Result<(Labels, Listing)> {
        let mut all = NamedEdges { values: self.no_values(), ..NamedEdges::default() };
        self.dialect.tokens_at(bytes, start).records_up_to(
            usize::MAX,
            &mut all,
            |tokens, all| {
                let row = &mut all.values.last;
                if !self
                    .dialect
                    .next(tokens, &mut row.record)
                    .map_err(|fault| fault.place(tokens))?
                {
                    return Ok(false);
                }
                if self.is_header(&row.record) {
                    return Ok(true);
                }
                let offset = row.record.start;
                let [tail, head] =
                    self.ends_of(&row.record).map_err(|fault| fault.place(tokens))?;
                if tail.is_none() || head.is_none() {
                    all.incomplete.note(offset, b"");
                }
                let (Some(tail), Some(head)) = (tail.or(head), head.or(tail)) else {
                    return Ok(true);
                };
                if !self.numeric
                    && self.widest.is_some_and(|widest| row.record.fields.len() > widest)
                {
                    all.overlong.note(offset, b"");
                }
                self.read_values(row);
                for end in [tail, head] {
                    let name = &row.record.fields[end];
                    if self.numeric && id(name).is_none() {
                        all.strays.note(offset, name);
                    }
                    all.names.push(Cow::clone(name))?;
                }
                all.values.push(offset).map(|()| true)
            },
        )?;
        let mut warnings = Vec::new();
        if let Some((line, name)) = all.strays.first_in(bytes) {
            warnings.push(format!(
                "{name} on line {line} is not a number, so every id was taken as a name"
            ));
        }
        if let Some((line, _)) = all.incomplete.first_in(bytes) {
            warnings.push(format!(
                "rows that lack an end only name a vertex ({}); the first is line {line}",
                all.incomplete.count
            ));
        }
        if let Some((line, _)) = all.overlong.first_in(bytes) {
            warnings.push(format!(
                "some rows have more fields than the others ({}); the first is line {line}. A name \
                 that holds the delimiter needs quotes, and --delimiter chooses another",
                all.overlong.count
            ));
        }
        let (labels, words) = all.names.finish(self.numeric_ids, &mut warnings)?;
        warnings.extend(numbering::lookalikes(&labels));
        Ok((labels, all.values.into_listing(bytes, words, warnings)))
    }
}
