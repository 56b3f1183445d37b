//! How the text of a table splits into records and fields.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::cell::{id, is_number};
use crate::Error;
use crate::io::text::{Tokens, line_number};

/// The marks that start a comment, unless the file shows that names start with them.
pub(super) const MARKS: &[u8] = b"#%";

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
    /// The number of fields, with the empty ones at the end.
    pub width: usize,
    /// A bit for each of the first fields that stood in quotes.
    quoted: u64,
    /// Whether it lacks the delimiter, and was split at its spaces.
    pub(super) respaced: bool,
}

impl Record<'_> {
    /// A field, which is empty if the record is too short.
    pub fn field(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| field)
    }

    /// The fields that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.fields.iter().map(|field| &**field).filter(|field| !field.is_empty())
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        column < 64 && self.quoted >> column & 1 == 1
    }

    /// Whether it starts as a comment does.
    pub fn is_marked(&self) -> bool {
        !self.is_quoted(0) && self.field(0).first().is_some_and(|first| MARKS.contains(first))
    }

    /// Its fields, if they are all counts.
    pub fn counts(&self) -> Option<Vec<usize>> {
        self.filled().map(|field| std::str::from_utf8(field).ok()?.parse().ok()).collect()
    }
}

/// What sets the fields of a record apart, and which lines are no records.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Without a delimiter, any run of spaces and tabs is one.
    pub delimiter: Option<u8>,
    pub quote: u8,
    /// The marks that always start a comment.
    pub comments: SmallVec<[u8; 8]>,
    /// If names may start with one of [`MARKS`]: the fewest and most fields of such a record. Other
    /// lines with a mark are comments.
    pub marked_widths: Option<(usize, usize)>,
}

impl Dialect {
    /// A cursor in a table at `offset`, which is the start of a line.
    pub fn tokens_at<'a>(&self, bytes: &'a [u8], offset: usize) -> Tokens<'a> {
        let mut tokens = Tokens::new(bytes).comments(&self.comments);
        tokens.seek(offset);
        tokens
    }

    /// The records from `offset` on, up to the first that cannot be read.
    pub fn records<'a>(&self, bytes: &'a [u8], offset: usize) -> impl Iterator<Item = Record<'a>> {
        let mut tokens = self.tokens_at(bytes, offset);
        let mut record = Record::default();
        std::iter::from_fn(move || {
            self.next(&mut tokens, &mut record).ok()?.then(|| record.clone())
        })
    }

    /// Reads the next record, if there is one. It passes blank lines, empty records, comments, and
    /// what a database's shell draws round a table.
    pub fn next<'a>(
        &self,
        tokens: &mut Tokens<'a>,
        record: &mut Record<'a>,
    ) -> Result<bool, Fault> {
        let bytes = tokens.text();
        record.fields.clear();
        while record.fields.is_empty() {
            if !tokens.more() {
                return Ok(false);
            }
            let word = tokens.offset();
            if self.is_ornament(tokens.rest()) {
                tokens.skip_line();
                continue;
            }
            // Tabs before the first word are empty fields, if tabs delimit.
            let is_delimiter = |byte: &&u8| Some(**byte) == self.delimiter;
            record.start = word - bytes[..word].iter().rev().take_while(is_delimiter).count();
            record.respaced = false;
            // R and MySQL write a quote inside a name after a backslash.
            let split = self.split(bytes, record, self.delimiter, false).or_else(|fault| {
                self.split(bytes, record, self.delimiter, true).map_err(|_| fault)
            });
            if let Some((fewest, most)) = self.marked_widths
                && MARKS.contains(&bytes[word])
                && record.start == word
                && (split.is_err() || !(fewest..=most).contains(&record.width))
            {
                record.fields.clear();
                tokens.skip_line();
                continue;
            }
            let end = split?;
            if self.delimiter == Some(b'\t') && record.width == 1 && !record.is_quoted(0) {
                // A line typed with spaces among lines with tabs.
                let whole = record.clone();
                record.respaced = self.split(bytes, record, None, false).is_ok()
                    && record.fields.iter().take(2).all(|field| id(field).is_some());
                if !record.respaced {
                    *record = whole;
                }
            }
            tokens.seek(end);
        }
        Ok(true)
    }

    /// Whether the line at the start of `text` is a rule, a footer such as `(5 rows)`, or a comment
    /// that no name could be.
    fn is_ornament(&self, text: &[u8]) -> bool {
        let line =
            || text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())].trim_ascii();
        match text[0] {
            b'-' | b'+' | b'=' | b'|' => {
                let is_drawn = |byte: &u8| b"-+=|:,; \t".contains(byte);
                line().iter().all(is_drawn)
                    && line().windows(3).any(|three| three == b"---" || three == b"===")
            }
            b'(' => {
                let after =
                    &line()[1 + line()[1..].iter().take_while(|b| b.is_ascii_digit()).count()..];
                [" row)", " rows)", " rows affected)"].iter().any(|end| after == end.as_bytes())
            }
            b'0'..=b'9' => {
                let after = &text[text.iter().take_while(|b| b.is_ascii_digit()).count()..];
                let rest = after.strip_prefix(b" rows").or_else(|| after.strip_prefix(b" row"));
                rest.is_some_and(|rest| {
                    rest.starts_with(b" in set") || rest.starts_with(b" selected")
                })
            }
            b'C' => text.starts_with(b"Completion time: "),
            b'\\' => line() == b"\\.",
            mark if self.marked_widths.is_some() && MARKS.contains(&mark) => {
                text.get(1).is_none_or(|&next| next == mark || next.is_ascii_whitespace())
            }
            _ => false,
        }
    }

    /// Reads the fields from the start of the record, and gives the offset of its end.
    pub(super) fn split<'a>(
        &self,
        bytes: &'a [u8],
        record: &mut Record<'a>,
        delimiter: Option<u8>,
        has_escapes: bool,
    ) -> Result<usize, Fault> {
        let is_blank =
            |byte: u8| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a) && Some(byte) != delimiter;
        let ends_field = |byte: u8| {
            matches!(byte, b'\n' | b'\r')
                || delimiter.map_or(is_blank(byte), |delimiter| byte == delimiter)
        };
        let after_blanks =
            |at: usize| at + bytes[at..].iter().take_while(|&&b| is_blank(b)).count();
        let line_end =
            |at: usize| memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |n| at + n);
        let has_comments = self.comments.contains(&b'#');
        let mut at = record.start;
        let mut is_due = false;
        record.fields.clear();
        record.quoted = 0;
        loop {
            at = after_blanks(at);
            // `="007"` keeps a spreadsheet from taking a code for a number.
            at += usize::from(bytes[at..].starts_with(&[b'=', self.quote]));
            let start = at;
            match bytes[at..] {
                [] | [b'\n' | b'\r', ..] => break,
                [b'#', ref rest @ ..]
                    if delimiter.is_none()
                        && (has_comments
                            || self.marked_widths.is_some()
                                && rest.first().is_none_or(u8::is_ascii_whitespace)) =>
                {
                    at = line_end(at);
                    break;
                }
                [first, ..] if first == self.quote => {
                    let (field, end) = unquote(bytes, at, has_escapes)?;
                    at = if delimiter.is_some() { after_blanks(end) } else { end };
                    if bytes.get(at).is_some_and(|&byte| !ends_field(byte)) {
                        let cause =
                            "text follows a closing quote; write a quote inside a name as two";
                        return Err(Fault::new(at, cause));
                    }
                    record.quoted |= 1_u64.unbounded_shl(record.fields.len().min(64) as u32);
                    record.fields.push(field);
                }
                // NetworkX writes the attributes of an edge as a Python dictionary, to the line's end.
                [b'{', b'\'', ..] if record.fields.len() >= 2 => {
                    at = line_end(at);
                    record.fields.push(bytes[start..at].trim_ascii_end().into());
                }
                _ => {
                    at += tuple_length(&bytes[start..]);
                    at += bytes[at..].iter().take_while(|&&byte| !ends_field(byte)).count();
                    let field = &bytes[start..at];
                    let length = field.iter().rposition(|&byte| !is_blank(byte));
                    let field = &field[..length.map_or(0, |last| last + 1)];
                    // After a number, `#` starts a comment. In a name it is a letter.
                    let mark = field.iter().position(|&byte| has_comments && byte == b'#');
                    let before = mark.map(|mark| field[..mark].trim_ascii_end());
                    if let Some(number) =
                        before.filter(|before| field[before.len()] != b'#' && is_number(before))
                    {
                        record.fields.push(number.into());
                        is_due = false;
                        at = line_end(at);
                        break;
                    }
                    record.fields.push(field.into());
                }
            }
            is_due = delimiter.is_some() && bytes.get(at).copied() == delimiter;
            at += usize::from(is_due);
        }
        record.width = record.fields.len() + usize::from(is_due);
        while record.fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(at)
    }
}

/// The length of the Python tuple that `text` starts with, or 0. NetworkX names the vertices of a
/// grid so, without quotes.
fn tuple_length(text: &[u8]) -> usize {
    const LONGEST: usize = 100;
    if text[0] != b'(' {
        return 0;
    }
    let end = text.iter().take(LONGEST).position(|byte| b")\n\r".contains(byte));
    let is_tuple =
        |&end: &usize| text[end] == b')' && text[..end].windows(2).any(|two| two == b", ");
    end.filter(is_tuple).unwrap_or(0)
}

/// The field whose opening quote is at `start`, and the offset after its closing quote.
fn unquote(bytes: &[u8], start: usize, has_escapes: bool) -> Result<(Cow<'_, [u8]>, usize), Fault> {
    let quote = bytes[start];
    let escape = if has_escapes { b'\\' } else { quote };
    let mut field = Vec::new();
    let mut at = start + 1;
    loop {
        let Some(length) = memchr::memchr2(quote, escape, &bytes[at..]) else {
            return Err(Fault::new(start, "a quote is never closed; the file may be cut"));
        };
        let piece = &bytes[at..at + length];
        let after = at + length + 1;
        let found = bytes[after - 1];
        match bytes.get(after) {
            Some(&next) if next == quote || next == found => {
                field.extend(piece);
                field.push(next);
                at = after + 1;
            }
            _ if found != quote => {
                field.extend(&bytes[at..after]);
                at = after;
            }
            _ if field.is_empty() => return Ok((piece.into(), after)),
            _ => return Ok(([&field, piece].concat().into(), after)),
        }
    }
}
