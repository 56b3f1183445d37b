//! Whether a line that starts with `#` or `%` is a comment, or a record whose first name starts so.

use super::cell::is_number;
use super::dialect::{Dialect, MARKS, Record};
use super::statistics::{SAMPLE_RECORDS, share};

/// What was found about the marks of a table.
pub(super) struct Marks {
    /// Where the comments at the top end.
    pub start: usize,
    /// Whether other fields start with a mark too, so that marked names are beyond doubt.
    pub are_in_names: bool,
}

/// Narrows a dialect in which every marked line of several fields is a record.
pub(super) fn settle(dialect: &mut Dialect, sample: &[u8]) -> Marks {
    if dialect.marked_widths.is_none() {
        return Marks { start: 0, are_in_names: true };
    }
    let has_marks = memchr::memchr2(b'#', b'%', sample).is_some();
    let most = if has_marks { SAMPLE_RECORDS } else { SAMPLE_RECORDS / 20 };
    let records: Vec<Record> = dialect.records(sample, 0).take(most).collect();
    let plain: Vec<&Record> = records.iter().filter(|record| !record.is_marked()).collect();
    let is_tag = |field: &[u8]| matches!(field, [b'#', next, ..] if !b"# ".contains(next));
    let is_numbered = |record: &&Record| record.filled().take(2).all(is_number);
    let are_in_names = records.iter().any(|record| {
        is_tag(record.field(1)) && (dialect.delimiter.is_some() || !record.is_marked())
            || is_tag(record.field(2)) && !is_number(record.field(1)) && is_number(record.field(0))
    }) || plain.len() < 2
        && records.len() > 2
        && (records.len() > 8 || !plain.iter().any(is_numbered));
    let is_numeric = share(plain.iter().skip(usize::from(plain.len() > 1)), is_numbered) > 0.5;
    if !are_in_names && (is_numeric || dialect.delimiter.is_none()) {
        dialect.comments = MARKS.into();
        dialect.marked_widths = None;
        return Marks { start: 0, are_in_names };
    }
    let widths = plain.iter().map(|record| record.width).filter(|&width| width > 1);
    if plain.len() > 1 {
        dialect.marked_widths = widths.clone().min().zip(widths.max()).or(dialect.marked_widths);
    }
    let above = records.iter().take_while(|record| record.is_marked()).count();
    let is_preamble = !are_in_names && above > 0 && above + plain.len() == records.len();
    let start = plain.first().filter(|_| is_preamble).map_or(0, |first| first.start);
    Marks { start, are_in_names }
}

/// The fields of the comment just above `offset`, if it has `width` of them.
pub(super) fn last_above<'a>(
    dialect: &Dialect,
    sample: &'a [u8],
    offset: usize,
    width: usize,
) -> Option<Record<'a>> {
    let above = sample[..offset].trim_ascii_end();
    let line = memchr::memrchr2(b'\n', b'\r', above).map_or(0, |end| end + 1);
    let marks = above[line..].iter().take_while(|byte| MARKS.contains(byte)).count();
    let mut record = Record::default();
    record.start = line + marks;
    let mut splits = |delimiter| {
        dialect.split(above, &mut record, delimiter, false).is_ok() && record.fields.len() == width
    };
    (marks > 0 && [dialect.delimiter, None, Some(b',')].into_iter().any(&mut splits))
        .then_some(record)
}

/// The offset of the first line in `text` that is like `#name` and has `width` fields.
pub(super) fn first_like_a_record(dialect: &Dialect, text: &[u8], width: usize) -> Option<usize> {
    let literal = Dialect { comments: Default::default(), marked_widths: None, ..dialect.clone() };
    let mut record = Record::default();
    memchr::memchr_iter(b'#', text).find(|&at| {
        let starts_line = at == 0 || matches!(text[at - 1], b'\n' | b'\r');
        starts_line && text.get(at + 1).is_some_and(|&next| next > b'#') && {
            let end = memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |n| at + n);
            record.start = at;
            let split = literal.split(&text[..end], &mut record, dialect.delimiter, false);
            split.is_ok() && record.width == width
        }
    })
}
