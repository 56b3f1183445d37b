//! The start of a table, and the reading that it shows.

use super::cell::{Kind, Notation, is_number, leading_error};
use super::dialect::{Dialect, Fault, Record};
use super::header::Top;
use super::heading::{self, Heading};
use super::statistics::{Content, MOST_TITLES, SAMPLE_RECORDS, is_counter};
use super::{TableOptions, comments, delimiter};
use crate::io::text::{line_number, lower, quoted, text_of};
use crate::{Error, Result};

/// How many bytes at the start of a file decide how it is read, and how many records of them.
pub(crate) const SAMPLE_BYTES: usize = 256 << 10;

/// How a table is written, with its first rows.
pub(crate) struct Table<'a> {
    text: &'a [u8],
    pub dialect: Dialect,
    /// The records above the header, or above the data if there is none.
    pub titles: Vec<Record<'a>>,
    /// With one field for each column, also where the file left out the first.
    pub header: Option<Record<'a>>,
    /// The first rows of data.
    pub rows: Vec<Record<'a>>,
    /// What each column of those holds.
    pub kinds: Vec<Kind>,
    /// Whether those are all rows.
    pub is_whole: bool,
    /// Whether a name that starts with `#` would be no surprise.
    marks_are_sure: bool,
    /// Where the header is, if a comment holds it.
    commented_header: Option<usize>,
    pub warnings: Vec<String>,
}

impl<'a> Table<'a> {
    /// `text` is the whole file, or more than [`SAMPLE_BYTES`] from its start.
    pub fn sample(text: &'a [u8], content: Content, options: &TableOptions) -> Result<Self> {
        Self::sample_from(text, 0, content, options)
    }

    /// The table that starts at the offset `top`.
    pub fn sample_from(
        text: &'a [u8],
        top: usize,
        content: Content,
        options: &TableOptions,
    ) -> Result<Self> {
        options.check()?;
        let mut length = top + SAMPLE_BYTES;
        loop {
            let cut = text.get(..length).filter(|_| text.len() > length);
            let sample = cut.map_or(text, |cut| {
                &cut[..memchr::memrchr2(b'\n', b'\r', cut).map_or(0, |end| end + 1).max(top)]
            });
            let table = Self::of_sample(text, sample, top, content, options);
            // The comments or the rows may be very long.
            if table.rows.len() > 2 || cut.is_none() {
                return Ok(table);
            }
            length *= 8;
        }
    }

    fn of_sample(
        text: &'a [u8],
        sample: &'a [u8],
        top: usize,
        content: Content,
        options: &TableOptions,
    ) -> Self {
        let (mut dialect, doubt) = delimiter::detect(&sample[top..], options);
        let marks = comments::settle(&mut dialect, &sample[top..]);
        let start = top + marks.start.max(delimiter::declared(sample).map_or(0, |_| "sep=;".len()));
        let mut titles: Vec<Record> = dialect.records(sample, start).take(SAMPLE_RECORDS).collect();
        let is_whole = sample.len() == text.len() && titles.len() < SAMPLE_RECORDS;
        let beyond =
            titles.last().filter(|_| !is_whole).map_or(&[][..], |last| &text[last.start..]);
        let recurs = |name: &[u8]| {
            let is_edge =
                |byte: Option<&u8>| byte.is_none_or(|byte| b"\r\n\t ,;|\"'".contains(byte));
            memchr::memmem::find_iter(beyond, name)
                .any(|at| is_edge(beyond[..at].last()) && is_edge(beyond.get(at + name.len())))
        };
        // A column that is asked for by name shows the header.
        let names_a_column = |record: &Record| {
            let mut names = options.columns.iter().filter(|name| name.parse::<usize>().is_err());
            names.any(|name| record.filled().any(|field| is_heading(field, name)))
        };
        let is_asked = titles.iter().take(MOST_TITLES + 1).any(names_a_column);
        let top = Top::find(&titles, content, options.header.or(is_asked.then_some(true)), &recurs);

        let mut warnings: Vec<String> = doubt.into_iter().collect();
        if let Some(k) = top.doubtful {
            let line = line_number(text, titles[k].start);
            let word = quoted(titles[k].filled().next().unwrap_or_default());
            warnings.push(match k < top.skipped {
                true => format!(
                    "line {line}, which starts with {word}, was taken as a heading; \
                     --no-header reads it as data"
                ),
                false => format!(
                    "line {line}, which starts with {word}, was read as data, although its names \
                     occur nowhere else; --header takes it as a heading"
                ),
            });
        }
        let rows = titles.split_off(top.skipped);
        if let Some(units) = titles.pop_if(|_| top.has_units) {
            warnings.push(format!(
                "line {} was taken as the units or types of the columns; --no-header reads it as data",
                line_number(text, units.start)
            ));
        }
        let mut header = titles.pop_if(|_| top.has_header);
        if let Some(header) = header.as_mut().filter(|_| top.is_short) {
            if !header.is_quoted(0) && options.columns.is_empty() {
                warnings.push(
                    "the header is one field short, so the first column was taken as row names; \
                     --columns chooses columns by number"
                        .into(),
                );
            }
            header.fields.insert(0, b"".into());
            header.width += 1;
        }
        let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
        let mut commented_header = None;
        if let (None, Some(first), None | Some(true)) = (&header, rows.first(), options.header) {
            let is_header = |record: &Record| {
                let headings = Heading::all(record);
                let is_axis = |axis| headings.iter().any(|heading| heading.plain() == axis);
                names_a_column(record)
                    || heading::named_ends(&headings).any(|([a, b], _)| a.abs_diff(b) == 1)
                    || is_axis("x") && is_axis("y")
            };
            header = comments::last_above(&dialect, sample, first.start, width).filter(is_header);
            commented_header = header.as_ref().map(|header| header.start);
        }
        let kinds = kinds(&rows);
        let marks_are_sure =
            marks.are_in_names || top.has_header && dialect.marked_widths.is_some();
        Self {
            text,
            dialect,
            titles,
            header,
            rows,
            kinds,
            is_whole,
            marks_are_sure,
            commented_header,
            warnings,
        }
    }

    /// Takes the first row out of the sample, as one that is no data.
    pub fn drop_first_row(&mut self) {
        self.rows.remove(0);
        self.kinds = kinds(&self.rows);
    }

    /// The offset of the first row, or the error for a file with no `item`.
    pub fn start(&self, item: &str) -> Result<usize> {
        if let Some(first) = self.rows.first() {
            return Ok(first.start);
        }
        // The sample also ends at a record that cannot be read.
        let mut tokens = self.dialect.tokens_at(self.text, 0);
        let mut record = Record::default();
        while self
            .dialect
            .next(&mut tokens, &mut record)
            .map_err(|fault| fault.locate(self.text))?
        {}
        Err(Error::parse("line 1", format!("the file lists no {item}")))
    }

    /// The comments and titles at the top, in lower case.
    pub fn preamble(&self) -> String {
        let end = self.rows.first().map_or(0, |first| first.start).min(SAMPLE_BYTES);
        String::from_utf8_lossy(&self.text[..end]).to_lowercase()
    }

    /// The fields of a column in the first rows.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.rows.iter().map(move |row| row.field(column))
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Missing)
    }

    /// The heading of a column, if it has one.
    pub fn heading(&self, column: usize) -> Option<String> {
        let heading = self.header.as_ref()?.field(column);
        (!heading.is_empty()).then(|| text_of(heading).into_owned())
    }

    /// A column as a message names it.
    pub fn label(&self, column: usize) -> String {
        self.heading(column)
            .map_or_else(|| (column + 1).to_string(), |name| quoted(name.as_bytes()))
    }

    /// Some columns as a message names them.
    pub fn labels(&self, columns: impl IntoIterator<Item = usize>) -> String {
        const MOST: usize = 12;
        let mut labels: Vec<_> =
            columns.into_iter().take(MOST + 1).map(|k| self.label(k)).collect();
        if let Some(last) = labels.get_mut(MOST) {
            *last = "…".into();
        }
        labels.join(", ")
    }

    /// Whether a column counts the rows, from 0 or 1.
    pub fn is_counter(&self, column: usize) -> bool {
        is_counter(self.column(column))
    }

    /// Whether no two of the first rows agree in a column.
    pub fn is_unique(&self, column: usize) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        self.column(column).all(|field| seen.insert(field))
    }

    /// Whether a column only numbers or names the rows, as its heading or R's quotes show.
    pub fn is_index(&self, column: usize) -> bool {
        let Some(header) = &self.header else {
            let is_quoted = |row: &Record| row.is_quoted(0) && !row.is_quoted(1);
            let numbers_rows = || self.kinds.len() > 2 && self.kind(0) == Kind::Integer;
            return column == 0
                && self.rows.iter().all(is_quoted)
                && (self.is_counter(0) || numbers_rows() && self.is_unique(0));
        };
        let heading = Heading::new(header.field(column));
        let leads = (0..column).all(|k| self.kind(k) == Kind::Missing || self.is_index(k));
        column < 4
            && column + 1 < header.fields.len()
            && leads
            && heading.is_index()
            && (header.field(column).is_empty() || self.is_unique(column))
    }

    /// The columns that the user asked for, if any.
    pub fn chosen(&self, options: &TableOptions) -> Result<Option<Vec<usize>>> {
        let headings = self.header.as_ref().map_or(&[][..], |header| &header.fields);
        let width = self.kinds.len().max(headings.len());
        let find = |name: &String| {
            let by_number = name.trim().parse().ok().filter(|k| (1..=width).contains(k));
            let by_name = headings.iter().position(|heading| text_of(heading) == name.as_str());
            let found = by_number.map(|k: usize| k - 1).or(by_name);
            found.or_else(|| headings.iter().position(|field| is_heading(field, name))).ok_or_else(
                || {
                    let known = match self.header {
                        Some(_) => format!("the columns are {}", self.labels(0..width)),
                        None => format!("the table has no header, and the columns 1 to {width}"),
                    };
                    Error::invalid(format!(
                        "there is no column {}; {known}",
                        quoted(name.as_bytes())
                    ))
                },
            )
        };
        let columns = options.columns.iter().map(find).collect::<Result<Vec<_>>>()?;
        if let Some(k) = (0..columns.len()).find(|&k| columns[..k].contains(&columns[k])) {
            return Err(Error::invalid(format!(
                "the column {} is named twice",
                self.label(columns[k])
            )));
        }
        Ok((!columns.is_empty()).then_some(columns))
    }

    /// The notation of the numbers in some columns, and a warning if the other would fit as well.
    pub fn notation(
        &self,
        columns: &[usize],
        options: &TableOptions,
    ) -> (Notation, Option<String>) {
        if let Some(is_comma) = options.decimal_comma {
            return (if is_comma { Notation::Comma } else { Notation::Point }, None);
        }
        let fields = self.rows.iter().flat_map(|row| {
            columns.iter().take_while(|&&k| k < row.fields.len()).map(|&k| row.field(k))
        });
        match Notation::of(fields.clone()) {
            Ok(notation) => (notation, None),
            // Where spreadsheets delimit with semicolons, a point groups thousands.
            Err(None) => {
                let mut fields = fields.filter(|_| self.dialect.delimiter == Some(b';'));
                let field = fields.find(|field| field.contains(&b'.') && is_number(field));
                let warning = field.map(|field| {
                    format!(
                        "the point in {} was read as a decimal point; --decimal , makes it group thousands",
                        quoted(field)
                    )
                });
                (Notation::Point, warning)
            }
            Err(Some(field)) => {
                // Where the comma is the decimal mark, spreadsheets do not delimit with it.
                let (notation, taken, flag) = match self.dialect.delimiter {
                    Some(b',') => (Notation::Point, "groups thousands", ","),
                    _ => (Notation::Comma, "is a decimal comma", "."),
                };
                let warning = format!(
                    "the comma in {} {taken}, as it was read; --decimal {flag} reads it the other way",
                    quoted(field)
                );
                (notation, Some(warning))
            }
        }
    }

    /// A warning if a line of the whole text may be a comment or a row of names, with how it was read.
    pub fn doubt_about_marks(&self) -> Option<String> {
        let first = self.rows.first().filter(|_| !self.marks_are_sure)?;
        let has_header = self.header.is_some() || self.commented_header.is_some();
        let from = if has_header { first.start } else { 0 };
        let at =
            from + comments::first_like_a_record(&self.dialect, &self.text[from..], first.width)?;
        let line = line_number(self.text, at);
        Some(match self.dialect.marked_widths.is_some() && at >= first.start {
            true => format!(
                "line {line} starts with `#` and was read as a row; --comments '#' passes over such lines"
            ),
            false => format!(
                "line {line} has the shape of a row, but starts with `#` and was taken as a comment; \
                 --comments '' reads such lines"
            ),
        })
    }
}

fn kinds(rows: &[Record]) -> Vec<Kind> {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let kind = |column: usize| {
        // A ragged table may have one very long row among many short ones.
        let most = if column < heading::MOST_COMPARED { rows.len() } else { 20 };
        Kind::of_all(rows.iter().take(most).map(|row| row.field(column)))
    };
    (0..width).map(kind).collect()
}

/// Whether a field is this heading, in any letter case and perhaps after a mark.
fn is_heading(field: &[u8], name: &str) -> bool {
    text_of(field).trim_start_matches('#').trim().to_lowercase() == name.trim().to_lowercase()
}

/// Fails on a file that is not text, or is the web page that a failed download leaves. So it does on a
/// row that starts with a spreadsheet's error, which would pass for a comment.
pub(crate) fn check_text(bytes: &[u8], options: &TableOptions) -> Result<()> {
    const HEAD: usize = 1 << 16;
    let start = lower(bytes.trim_ascii_start());
    if ["<html", "<!doctype html"].iter().any(|tag| start.starts_with(tag)) {
        return Err(Error::parse("line 1", "this is a web page; the download may have failed"));
    }
    let is_control = |&byte: &u8| {
        byte < b' '
            && !b"\t\n\r\x0b\x0c\x1a".contains(&byte)
            && Some(byte.into()) != options.delimiter
    };
    // A file that was never written to its end is padded with zeros.
    let error_at = |at: usize| {
        let starts_line = at > 0 && matches!(bytes[at - 1], b'\n' | b'\r');
        leading_error(&bytes[at..]).filter(|_| starts_line && options.comments.is_none())
    };
    let is_fault = |&at: &usize| bytes[at] == 0 || error_at(at).is_some();
    let control = bytes.iter().take(HEAD).position(is_control);
    let Some(at) = control.or_else(|| memchr::memchr2_iter(0, b'#', bytes).find(is_fault)) else {
        return Ok(());
    };
    let cause = match error_at(at) {
        Some(error) => format!(
            "`{error}` is the error of a spreadsheet's formula; --comments '#' passes over such rows"
        ),
        None => format!("expected text, found the byte {:#04x}", bytes[at]),
    };
    Err(Fault::new(at, cause).locate(bytes))
}
