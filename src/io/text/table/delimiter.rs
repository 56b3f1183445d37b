//! Which delimiter a table has. Each that occurs is tried on the whole sample, and scored.

use rustc_hash::FxHashSet;

use super::cell::{id, is_number};
use super::dialect::{Dialect, MARKS, Record};
use super::statistics::{MOST_TITLES, SAMPLE_RECORDS, share, usual};
use super::{TableOptions, heading};

/// The delimiters, each with a head start: the rarer it is inside a field, the likelier it delimits.
const CANDIDATES: [(Option<u8>, f64); 5] =
    [(Some(b'\t'), 0.5), (Some(b';'), 0.3), (Some(b','), 0.25), (Some(b'|'), 0.2), (None, 0.0)];
/// A rival whose score is as near as this is named in a warning.
const CLOSE: f64 = 0.2;

/// The dialect of a sample, in which names may still start with a mark, and a warning if another
/// is nearly as likely.
pub(super) fn detect(sample: &[u8], options: &TableOptions) -> (Dialect, Option<String>) {
    let quote = quote_of(sample);
    let dialect = |delimiter| Dialect {
        delimiter,
        quote,
        comments: options.comments.iter().flat_map(|marks| marks.bytes()).collect(),
        marked_widths: options.comments.is_none().then_some((2, usize::MAX)),
    };
    if let Some(given) = options.delimiter.map(|sign| sign as u8).or_else(|| declared(sample)) {
        return (dialect((given != b' ').then_some(given)), None);
    }
    let occurs = |delimiter: Option<u8>| match delimiter {
        Some(sign) => memchr::memchr(sign, sample).is_some(),
        None => memchr::memchr2(b' ', b'\t', sample).is_some(),
    };
    let present: Vec<_> = CANDIDATES.into_iter().filter(|entry| occurs(entry.0)).collect();
    if let [(None, _)] = present[..] {
        return (dialect(None), None);
    }
    let mut scores: Vec<(Option<u8>, f64)> = present
        .into_iter()
        .filter_map(|(sign, start)| Some((sign, start + score(&dialect(sign), sample)?)))
        .collect();
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    let warning = match scores[..] {
        [(Some(best), high), (Some(rival), low), ..] if high - low < CLOSE => Some(format!(
            "fields were split at each {:?}, but {:?} would also do; --delimiter chooses",
            char::from(best),
            char::from(rival)
        )),
        _ => None,
    };
    (dialect(scores.first().and_then(|best| best.0)), warning)
}

/// The delimiter of Excel's first line `sep=;`.
pub(super) fn declared(sample: &[u8]) -> Option<u8> {
    match *sample {
        [b's', b'e', b'p', b'=', sign, b'\r' | b'\n', ..] if b";,|:\t".contains(&sign) => {
            Some(sign)
        }
        _ => None,
    }
}

/// A single quote if most lines have names in single quotes, as SQL writes them.
fn quote_of(sample: &[u8]) -> u8 {
    if memchr::memchr(b'\'', sample).is_none() {
        return b'"';
    }
    let lines = sample.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| line.first().is_some_and(|first| !MARKS.contains(first)));
    let is_quoted = |line: &[u8]| {
        let mut quotes = memchr::memchr_iter(b'\'', line);
        let opens = |at: usize| at == 0 || b",;\t| ".contains(&line[at - 1]);
        quotes.next().is_some_and(opens) && quotes.count() % 2 == 1 && !line.starts_with(b"\"")
    };
    if share(lines.take(SAMPLE_RECORDS), is_quoted) > 0.7 { b'\'' } else { b'"' }
}

/// How well a dialect splits the sample, or nothing if most records stay whole.
fn score(dialect: &Dialect, sample: &[u8]) -> Option<f64> {
    let mut records: Vec<Record> = dialect.records(sample, 0).take(SAMPLE_RECORDS / 4).collect();
    if records.iter().filter(|record| !record.is_marked()).count() >= 2 {
        records.retain(|record| !record.is_marked());
    }
    let is_split = |record: &Record| record.width > 1 && !record.respaced;
    let body = &records[records.iter().take(MOST_TITLES + 1).position(is_split)?..];
    if share(body, is_split) < 0.5 || dialect.delimiter == Some(b'\t') && is_indented(body) {
        return None;
    }
    let width = usual(body.iter().map(|record| record.width));
    let is_even = |record: &Record| record.width == width;
    let purity = |record: &Record| {
        let fields = record.fields.iter().enumerate().filter(|(_, field)| !field.is_empty());
        let pure = fields.take(2).map(|(column, field)| match record.is_quoted(column) {
            true => 1.0,
            false => purity(field, record, dialect.delimiter),
        });
        pure.sum::<f64>() / 2.0
    };
    // A header has the delimiter, but not the signs inside the fields below it.
    let header = body.iter().take(MOST_TITLES + 1).any(|record| {
        (record.width == width || record.width + 1 == width) && heading::names_ends(record)
    });
    let whole = records.len() - body.len();
    let tidy =
        share(body, is_even) + 2.0 * body.iter().map(purity).sum::<f64>() / body.len() as f64;
    Some(tidy + recurrence(body) + 1.5 * f64::from(header) - 0.15 * f64::from(whole > 0))
}

/// Whether tabs stand before the first word, or in runs, only to line up the columns.
fn is_indented(body: &[Record]) -> bool {
    let indents = |(k, record): (usize, &Record)| {
        let is_numbered = [1, 2].iter().all(|&column| id(record.field(column)).is_some());
        let is_header = k == 0 && body.len() > 1 && !body[1].field(0).is_empty();
        record.field(0).is_empty() && !is_header && (is_numbered || k + 1 == body.len())
    };
    let has_gap = |record: &Record| record.field(1).is_empty() && record.fields.len() > 2;
    let has_spaces = |record: &Record| record.filled().any(|field| field.contains(&b' '));
    let is_even = body.iter().all(|record| record.width == body[0].width);
    !(is_even && body.iter().any(has_spaces))
        && (body.iter().enumerate().any(indents) || !is_even && share(body, has_gap) > 0.3)
}

/// From 1 for a field that looks whole, to 0 for one that another delimiter would split.
fn purity(field: &[u8], record: &Record, delimiter: Option<u8>) -> f64 {
    if is_number(field) {
        // Between spaces, `1,5` may also be the end of one field and the start of the next.
        let is_doubtful = delimiter.is_none() && field.contains(&b',');
        return if is_doubtful && !record.filled().all(is_number) { 0.5 } else { 1.0 };
    }
    if field.starts_with(b"(") && field.ends_with(b")") {
        return 1.0;
    }
    let words = field.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let are_numbers = words.clone().count() > 1 && words.clone().take(2).all(is_number);
    // A comma before a space is prose.
    let has_sign = field.iter().enumerate().any(|(k, byte)| match byte {
        b',' => field.get(k + 1) != Some(&b' '),
        _ => b"\t;|{".contains(byte),
    });
    f64::from(!are_numbers && !has_sign)
}

/// The greatest share of one of the first columns' values that occur in another, as vertices do.
fn recurrence(body: &[Record]) -> f64 {
    let column = |k: usize| -> FxHashSet<&[u8]> {
        body.iter().map(|record| record.field(k)).filter(|field| !field.is_empty()).collect()
    };
    let [first, second, third] = [0, 1, 2].map(column);
    let common = |a: &FxHashSet<&[u8]>, b: &FxHashSet<&[u8]>| {
        a.intersection(b).count() as f64 / a.len().max(b.len()).max(1) as f64
    };
    common(&first, &second).max(common(&second, &third))
}
