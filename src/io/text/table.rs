//! Text with one record to a line, whose fields are set apart by spaces or by one delimiter.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::numbers::{parse_float, parse_integer};
use super::tokens::Tokens;
use super::words::line_number;
use crate::Error;

/// How many records at the start of a file decide how it is read.
const SAMPLE: usize = 200;
/// How many records may stand above the data.
pub(crate) const MOST_TITLES: usize = 10;

/// Something wrong in a text, and the offset at which it is.
#[derive(Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }

    /// The error, given a cursor in the whole text.
    pub fn place(self, tokens: &Tokens) -> Error {
        tokens.error_at(self.offset, self.cause)
    }

    /// The error, given the whole text.
    pub fn locate(self, bytes: &[u8]) -> Error {
        Error::parse(format!("line {}", line_number(bytes, self.offset)), self.cause)
    }
}

/// The fields of one record, without their quotes or the empty ones at the end.
#[derive(Clone, Default)]
pub(crate) struct Record<'a> {
    pub start: usize,
    pub fields: Vec<Cow<'a, [u8]>>,
    /// Whether it lacks the delimiter, and was split at its spaces.
    respaced: bool,
}

impl Record<'_> {
    /// A field, which is empty if the record is too short.
    pub fn field(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| field)
    }
}

/// A whole number of 64 bits with either sign, also as `7.0` or `7e0`.
pub(crate) fn id(field: &[u8]) -> Option<i128> {
    if !matches!(field.first()?, b'0'..=b'9' | b'-' | b'+') {
        return None;
    }
    let plain = std::str::from_utf8(field).ok()?.parse::<i128>().ok();
    // Only as a program prints a whole number: `12E3` and `704.10` are names.
    let printed = || {
        field.windows(2).any(|pair| matches!(pair, [b'e' | b'E' | b'd' | b'D', b'+' | b'-']))
            || !field.iter().any(u8::is_ascii_alphabetic)
    };
    plain.or_else(|| parse_integer(field).filter(|_| printed()).map(i128::from))
}

/// Whether a field is a number, with a decimal point or a decimal comma.
pub(crate) fn is_number(field: &[u8]) -> bool {
    if !field.iter().any(u8::is_ascii_digit) {
        return false;
    }
    let pointed: SmallVec<[u8; 32]> =
        field.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect();
    parse_float(&pointed).is_some()
}

/// What sets the fields of a record apart. Without a delimiter, any run of spaces and tabs does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub delimiter: Option<u8>,
}

impl Dialect {
    /// The dialect of a text, and its first records.
    pub fn detect(bytes: &[u8]) -> (Self, Vec<Record<'_>>) {
        let candidates =
            [b'\t', b';', b',', b'|'].map(|delimiter| Self { delimiter: Some(delimiter) });
        let spaces = Self { delimiter: None };
        let fitting = candidates
            .into_iter()
            .map(|dialect| (dialect, dialect.sample(bytes)))
            .find(|(dialect, sample)| dialect.fits(sample));
        fitting.unwrap_or_else(|| (spaces, spaces.sample(bytes)))
    }

    fn sample(self, bytes: &[u8]) -> Vec<Record<'_>> {
        let mut tokens = tokens_at(bytes, 0);
        let mut record = Record::default();
        std::iter::from_fn(|| self.next(&mut tokens, &mut record).ok()?.then(|| record.clone()))
            .take(SAMPLE)
            .collect()
    }

    /// Whether the delimiter splits most records below the titles, and is not merely a decimal comma,
    /// an indent, or a part of the attributes that follow two ids.
    fn fits(self, sample: &[Record<'_>]) -> bool {
        let spaced = |record: &&Record<'_>| {
            let mut words =
                record.field(0).split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let numbers = words.clone().count() > 1 && words.clone().take(2).all(is_number);
            record.respaced || numbers || words.any(|word| word[0] == b'{')
        };
        let is_split = |record: &&Record<'_>| {
            record.fields.len() > 1
                && !spaced(record)
                && (self.delimiter != Some(b'\t') || !record.field(1).is_empty())
        };
        let first = sample.iter().take(MOST_TITLES + 1).position(|record| is_split(&record));
        first.is_some_and(|first| {
            let body = &sample[first..];
            let indents = |(k, record): (usize, &Record<'_>)| {
                let numbered = [1, 2].iter().all(|&column| id(record.field(column)).is_some());
                record.field(0).is_empty() && (numbered || k + 1 == body.len())
            };
            let indented = self.delimiter == Some(b'\t') && body.iter().enumerate().any(indents);
            let whole = body
                .iter()
                .filter(|record| record.fields.len() > 1 || !record.field(0).contains(&b' '))
                .count();
            !indented
                && 2 * body.iter().filter(is_split).count() >= body.len()
                && 2 * whole > body.len()
        })
    }

    /// Reads the next record, if there is one. It passes blank lines, empty records, and comments.
    pub fn next<'a>(self, tokens: &mut Tokens<'a>, record: &mut Record<'a>) -> Result<bool, Fault> {
        let bytes = tokens.text();
        record.fields.clear();
        while record.fields.is_empty() {
            if !tokens.more() {
                return Ok(false);
            }
            // Tabs before the first word are empty fields, if tabs delimit.
            let word = tokens.offset();
            let indent = bytes[..word]
                .iter()
                .rev()
                .take_while(|&&byte| Some(byte) == self.delimiter)
                .count();
            record.start = word - indent;
            record.respaced = false;
            let end = self.split(bytes, record)?;
            if self.delimiter == Some(b'\t') && record.fields.len() == 1 && bytes[word] != b'"' {
                // A line typed with spaces among lines with tabs.
                let whole = record.fields.clone();
                Self { delimiter: None }.split(bytes, record)?;
                record.respaced = record.fields.iter().take(2).all(|field| id(field).is_some());
                if !record.respaced {
                    record.fields = whole;
                }
            }
            tokens.seek(end);
        }
        Ok(true)
    }

    /// Reads the fields from the start of the record, and gives the offset of its end.
    fn split<'a>(self, bytes: &'a [u8], record: &mut Record<'a>) -> Result<usize, Fault> {
        let delimiter = self.delimiter;
        let mut at = record.start;
        let is_blank =
            |byte: u8| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a) && Some(byte) != delimiter;
        let ends_field = |byte: u8| {
            matches!(byte, b'\n' | b'\r')
                || delimiter.map_or(is_blank(byte), |delimiter| byte == delimiter)
        };
        let pass = |at: usize, test: &dyn Fn(u8) -> bool| {
            at + bytes[at..].iter().take_while(|&&byte| test(byte)).count()
        };
        record.fields.clear();
        loop {
            at = pass(at, &is_blank);
            match bytes.get(at) {
                None | Some(b'\n' | b'\r') => break,
                Some(b'#') if delimiter.is_none() => {
                    at = pass(at, &|byte| !matches!(byte, b'\n' | b'\r'));
                    break;
                }
                Some(b'"') => {
                    let (field, end) = unquote(bytes, at)?;
                    at = if delimiter.is_some() { pass(end, &is_blank) } else { end };
                    if bytes.get(at).is_some_and(|&byte| !ends_field(byte)) {
                        return Err(Fault::new(
                            at,
                            "text follows a closing quote; write a quote inside a name as two",
                        ));
                    }
                    record.fields.push(field);
                }
                Some(_) => {
                    let start = at;
                    at += bytes[start..].iter().take_while(|&&byte| !ends_field(byte)).count();
                    let field = &bytes[start..at];
                    let field = &field[..field
                        .iter()
                        .rposition(|&byte| !is_blank(byte))
                        .map_or(0, |last| last + 1)];
                    // After a number, `#` starts a comment. In a name it is a letter.
                    let before = field
                        .iter()
                        .position(|&byte| byte == b'#')
                        .map(|mark| field[..mark].trim_ascii_end());
                    if let Some(number) =
                        before.filter(|before| field[before.len()] != b'#' && is_number(before))
                    {
                        record.fields.push(number.into());
                        at = pass(at, &|byte| !matches!(byte, b'\n' | b'\r'));
                        break;
                    }
                    record.fields.push(field.into());
                }
            }
            at += usize::from(delimiter.is_some() && bytes.get(at).copied() == delimiter);
        }
        while record.fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(at)
    }
}

/// A cursor in a table at `offset`, which is the start of a line.
pub(crate) fn tokens_at(bytes: &[u8], offset: usize) -> Tokens<'_> {
    let mut tokens = Tokens::new(bytes).comments(b"#%");
    tokens.seek(offset);
    tokens
}

/// The field whose opening quote is at `start`, and the offset after its closing quote.
fn unquote(bytes: &[u8], start: usize) -> Result<(Cow<'_, [u8]>, usize), Fault> {
    let mut field = Vec::new();
    let mut at = start + 1;
    loop {
        let Some(length) = memchr::memchr(b'"', &bytes[at..]) else {
            return Err(Fault::new(start, "a quote is never closed; the file may be cut"));
        };
        let piece = &bytes[at..at + length];
        let after = at + length + 1;
        if bytes.get(after) != Some(&b'"') {
            return Ok((
                if field.is_empty() { piece.into() } else { [&field, piece].concat().into() },
                after,
            ));
        }
        field.extend(&bytes[at..after]);
        at = after + 1;
    }
}
