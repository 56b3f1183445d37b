//! What stands above the data of a table: lines of a title, and a row that names the columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Kind, id, is_number};
use super::dialect::Record;
use super::heading::{self, Heading, MOST_COMPARED, Naming};
use super::statistics::{Content, MOST_TITLES, is_counter, share, usual};
use crate::io::text::is;

/// Where the data starts among the first records of a file.
#[derive(Default)]
pub(super) struct Top {
    /// How many records stand above it.
    pub skipped: usize,
    /// Whether the last of those names the columns.
    pub has_header: bool,
    /// Whether the header lacks a heading for the first column.
    pub is_short: bool,
    /// A record that might be the other: data if it was skipped, and a header if not.
    pub doubtful: Option<usize>,
    /// Whether the last record above the data gives units or types, and the one before it the names.
    pub has_units: bool,
}

impl Top {
    /// `header` is what the user said, and `recurs` tells whether a name occurs beyond the sample.
    pub fn find(
        records: &[Record],
        content: Content,
        header: Option<bool>,
        recurs: &dyn Fn(&[u8]) -> bool,
    ) -> Self {
        if records.is_empty() || header == Some(false) {
            return Self::default();
        }
        let top = &records[..records.len().min(MOST_TITLES + 1)];
        let shape = usual(records.iter().map(|record| record.fields.len()));
        let is_numeric = |record: &Record| starts_with_numbers(record, content);
        let above_numbers = top.iter().position(is_numeric).unwrap_or(top.len());
        let evident = (0..above_numbers)
            .find(|&k| heads_an_index(&records[k..]) || names_the_ends(&records[k..]))
            .or(heads_several_indices(records).then_some(0))
            .or_else(|| below_properties(records));
        let mut found = match (evident, header) {
            (Some(k), _) => Self::header_at(k),
            (None, Some(_)) => {
                let is_full = |record: &Record| record.filled().count() + 1 >= shape.max(3);
                Self::header_at(top.iter().position(is_full).unwrap_or(0))
            }
            _ if above_numbers < top.len()
                && share(&records[above_numbers..], is_numeric) >= 0.9 =>
            {
                Self::above_numbers(records, above_numbers, content)
            }
            _ => Self::above_names(records, content, recurs),
        };
        if let Some(last) = found.skipped.checked_sub(1)
            && has_row_names(&records[last..], content, found.has_header)
        {
            found.has_header = true;
            found.is_short = true;
            found.doubtful = None;
        }
        found.with_units(records)
    }

    /// Finds a row of units or types below the names, which may have been taken for the header.
    fn with_units(mut self, records: &[Record]) -> Self {
        let is_below_names = |k: usize| {
            (1..records.len()).contains(&k)
                && records[k - 1].width == records[k].width
                && records[k - 1].filled().count() >= records[k].filled().count().max(2)
                && gives_units(&records[k..])
        };
        if self.has_header && !self.is_short {
            let follows = is_below_names(self.skipped);
            self.has_units = follows || is_below_names(self.skipped - 1);
            self.skipped += usize::from(follows);
        }
        self
    }

    fn header_at(k: usize) -> Self {
        Self { skipped: k + 1, has_header: true, ..Self::default() }
    }

    /// Words above nothing but numbers. A row with the data's shape and a number for an end is data.
    fn above_numbers(records: &[Record], first: usize, content: Content) -> Self {
        if has_default_headings(&records[first..]) {
            return Self::header_at(first);
        }
        let shape = records[first].filled().count();
        let is_data = |record: &Record| {
            record.filled().count() == shape
                && record.filled().take(content.leading_fields()).any(is_number)
        };
        let last = records[..first].iter().rposition(|record| !is_data(record));
        let has_header = last.is_some_and(|last| records[last].filled().count() >= shape);
        Self { skipped: last.map_or(0, |last| last + 1), has_header, ..Self::default() }
    }

    /// Among names, a title has another shape than the rows below it.
    fn above_names(records: &[Record], content: Content, recurs: &dyn Fn(&[u8]) -> bool) -> Self {
        let shape = records[records.len() - 1].fields.len();
        let top = &records[..records.len().min(MOST_TITLES + 1)];
        let first = top.iter().position(|record| record.fields.len() == shape).unwrap_or(0);
        let below = &records[first..];
        let is_uniform = below.len() > 1 && below.iter().all(|record| record.fields.len() == shape);
        let is_title = |record: &&Record| match content {
            Content::Facets => {
                is_uniform && record.is_quoted(0) && record.fields.len() + 1 == shape
            }
            _ => {
                let is_known = record.filled().take(2).any(|name| occurs(name, below));
                record.filled().count() < 2
                    || is_uniform
                        && (record.counts().is_some() || !is_known && !is_number(record.field(2)))
            }
        };
        let titles = top[..first].iter().take_while(is_title).count();
        let worded = top[..titles].iter().position(|title| {
            title.filled().count() >= 2 && title.counts().is_none() && !title.is_marked()
        });
        let (has_header, is_sure) = is_header(&records[titles..], content, recurs);
        let doubtful = if is_sure { worded.filter(|_| !has_header) } else { Some(titles) };
        Self { skipped: titles + usize::from(has_header), has_header, doubtful, ..Self::default() }
    }
}

/// Whether a record starts as data with numbered vertices or with coordinates does.
fn starts_with_numbers(record: &Record, content: Content) -> bool {
    let is_unnamed =
        record.field(0).is_empty() && record.field(1) == b"0" && record.field(2) == b"1";
    record.filled().take(content.leading_fields()).all(is_number)
        && !is_unnamed
        && (content != Content::Edges || record.fields.len() > 1)
}

fn occurs(name: &[u8], records: &[Record]) -> bool {
    records.iter().any(|record| record.fields.iter().any(|field| **field == *name))
}

/// Whether the first record lacks only its first field, which all others have: pandas and R write so.
fn heads_an_index(records: &[Record]) -> bool {
    let [first, below @ ..] = records else { return false };
    first.field(0).is_empty()
        && first.filled().count() + 1 == first.fields.len()
        && below.first().is_some_and(|next| first.fields.len().max(3) == next.width)
        && below.iter().all(|row| !row.field(0).is_empty() || row.fields == first.fields)
}

/// Whether the first record lacks its first fields, as pandas heads an index of several levels.
fn heads_several_indices(records: &[Record]) -> bool {
    let [first, second, third, ..] = records else { return false };
    let unnamed = first.fields.iter().take_while(|field| field.is_empty()).count();
    let is_numeric = |row: &Record| is_number(row.field(unnamed));
    unnamed > 1
        && !words(first).any(is_number)
        && first.fields.len() == second.fields.len()
        && is_numeric(second) == is_numeric(third)
        && records[1..].iter().all(|row| !row.field(0).is_empty())
}

/// The place of a header that follows lines such as `Project:,Atlas`.
fn below_properties(records: &[Record]) -> Option<usize> {
    let is_property = |record: &Record| record.field(0).ends_with(b":");
    let count = records.iter().take(MOST_TITLES).take_while(|record| is_property(record)).count();
    let [first, below @ ..] = &records[count..] else { return None };
    let is_word = |field: &[u8]| !is_number(field) && !occurs(field, below);
    (count > 0 && below.len() > 1 && !below.iter().any(is_property) && first.filled().all(is_word))
        .then_some(count)
}

/// Whether the first record is like `-,-,[km]`, `mm,mm,mm` or `Int32,Int32`, and the next is not.
fn gives_units(records: &[Record]) -> bool {
    const TYPES: [&str; 8] =
        ["string", "varchar", "text", "character", "object", "integer", "int32", "int64"];
    let [first, below @ ..] = records else { return false };
    let is_unit = |field: &[u8]| {
        matches!(field, [b'[', .., b']'] | [b'(', .., b')'])
            || field.iter().all(u8::is_ascii_punctuation)
    };
    let are_units = |record: &Record| record.filled().all(is_unit);
    let heads_numbers = |column: usize| {
        Kind::of(first.field(column)) == Kind::Text
            && below.iter().all(|row| is_number(row.field(column)))
    };
    let mut names = first.filled();
    let repeats = names.next() == names.next()
        && ((0..first.fields.len().min(MOST_COMPARED)).any(heads_numbers)
            || TYPES.iter().any(|name| is(first.field(0), name)));
    below.first().is_some_and(|next| repeats || are_units(first) && !are_units(next))
        && !first.filled().any(is_number)
        && !first.filled().take(2).any(|name| occurs(name, below))
}

/// Whether a record ends in `0`, as pandas heads the values of a series that has no name.
fn ends_with_a_series(record: &Record) -> bool {
    matches!(&record.fields[..], [_, _, .., last] if **last == *b"0")
}

/// The fields of a record that must be words if it is a header.
fn words<'r>(record: &'r Record) -> impl Iterator<Item = &'r [u8]> {
    record.filled().take(record.filled().count() - usize::from(ends_with_a_series(record)))
}

/// Whether the first record is `0,1,2`, as pandas heads columns without names, above other things.
fn has_default_headings(records: &[Record]) -> bool {
    let [first, below @ ..] = records else { return false };
    let is_foreign = |column: usize| {
        below.len() > 2
            && below
                .iter()
                .all(|row| row.field(column).iter().any(|byte| !b"-0123456789".contains(byte)))
    };
    first.fields.len() > 1
        && first.fields.iter().zip(0_usize..).all(|(field, k)| **field == *k.to_string().as_bytes())
        && (0..first.fields.len()).any(is_foreign)
}

/// Whether the first record names the ends of an edge, in words that are no vertices below.
fn names_the_ends(records: &[Record]) -> bool {
    let [first, below @ ..] = records else { return false };
    let headings = Heading::all(first);
    let others = || below.iter().filter(|record| record.fields != first.fields);
    heading::named_ends(&headings).any(|(ends, naming)| {
        let names = || others().flat_map(|record| record.filled().take(MOST_COMPARED));
        // A title such as "edges from A to B" has the words, but not the shape of the rows below.
        let fits = below.is_empty()
            || below.iter().any(|record| record.width >= first.fields.len())
            || ends[0].max(ends[1]) < 2;
        // `node1` and `node2` are vertices where `node3` is one, and `a` and `b` may be anywhere.
        let is_like_a_vertex = |stem: Heading| {
            let is_numbered = |plain: &str| plain.ends_with(|last: char| last.is_ascii_digit());
            let own = is_numbered(headings[ends[0]].plain());
            stem.plain().is_empty()
                || names().take(200).map(Heading::new).any(|name| {
                    name.plain().starts_with(stem.plain()) && is_numbered(name.plain()) == own
                })
        };
        let stem = headings[ends[0]].ordinal_stem(&headings[ends[1]]);
        fits && !words(first).any(is_number)
            && !names().any(|name| ends.iter().any(|&end| name == first.field(end)))
            && (naming > Naming::Ordinal || !stem.is_some_and(is_like_a_vertex))
    })
}

/// Whether the first record is a header with no heading for the row names, as R's `write.table` has.
fn has_row_names(records: &[Record], content: Content, is_header: bool) -> bool {
    let [first, below @ ..] = records else { return false };
    let column = |k: usize| below.iter().map(move |row| row.field(k));
    let names: FxHashSet<&[u8]> = column(0).collect();
    let has_shape = first.fields.len() > 1
        && !below.is_empty()
        && below.iter().all(|row| row.width == first.width + 1)
        && below.iter().any(|row| row.fields.len() == row.width);
    if !has_shape || first.counts().is_some() && !first.is_quoted(0) {
        return false;
    }
    // The rows of a matrix may share a name.
    let is_named = |row: &Record| row.is_quoted(0) && (is_header || id(row.field(0)).is_some());
    if first.is_quoted(0) && first.is_quoted(first.width - 1) && below.iter().all(is_named) {
        let is_weighted = |row: &Record| row.is_quoted(1) && !row.is_quoted(2);
        if first.width > 2 || !below.iter().all(is_weighted) {
            return true;
        }
    }
    if names.len() < below.len() {
        return false;
    }
    let is_path = share(below.windows(2), |rows| rows[0].field(1) == rows[1].field(0)) > 0.5;
    let has_weights = content == Content::Edges && Kind::of_all(column(2)) == Kind::Real;
    let is_apart = !column(1).any(|name| names.contains(name))
        && column(2).any(|name| column(1).take(200).any(|other| other == name));
    // A subset of the rows keeps their numbers.
    let is_rising = below.len() > 7
        && id(below[0].field(0)).is_some()
        && column(0).map(id).is_sorted_by(|a, b| a < b);
    let counts = is_counter(column(0)) && below.len() > 2;
    !is_path && !has_weights && (counts || is_header && (is_apart || is_rising))
}

/// Whether the first of some records of names is a header whose words are not those for ends, and
/// whether that is beyond doubt.
fn is_header(records: &[Record], content: Content, recurs: &dyn Fn(&[u8]) -> bool) -> (bool, bool) {
    let [first, below @ ..] = records else { return (false, true) };
    let below: Vec<&Record> = below.iter().filter(|row| row.fields != first.fields).collect();
    if has_default_headings(records) {
        return (true, true);
    }
    if below.is_empty() || first.counts().is_some() {
        return (false, true);
    }
    let headings = Heading::all(first);
    let leading = content.leading_fields();
    let mut uses = FxHashMap::<&[u8], usize>::default();
    below.iter().flat_map(|row| row.filled()).for_each(|name| *uses.entry(name).or_default() += 1);
    let is_known = first.filled().take(leading).any(|name| uses.contains_key(name) || recurs(name));

    // A word above a column of numbers or dates.
    let heads = |(column, heading): (usize, &Heading)| {
        let is_foreign = |row: &&Record| Kind::of(row.field(column)) != Kind::Text;
        let is_told = heading.value_rank().is_some() || heading.is_time() || heading.is_key();
        Kind::of(first.field(column)) == Kind::Text
            && (is_told || !is_known && (column >= 2 || below.len() > 2))
            && below.iter().all(is_foreign)
            && below.iter().any(|row| Kind::of(row.field(column)) != Kind::Missing)
    };
    if headings.iter().enumerate().any(heads) {
        return (true, true);
    }
    let last = first.fields.len() - 1;
    if !is_known && ends_with_a_series(first) && below.iter().all(|row| row.field(last) != b"0") {
        return (true, false);
    }
    let is_datum = |field: &[u8]| Kind::of(field) != Kind::Text || field.starts_with(b"{");
    if is_known || first.filled().any(is_datum) {
        return (false, true);
    }

    // Words that are usual as headings, or are spelled unlike the names below them.
    let compared =
        || first.fields.iter().enumerate().take(MOST_COMPARED).filter(|f| !f.1.is_empty());
    let is_odd = |(column, word): (usize, &std::borrow::Cow<[u8]>)| {
        let names = below.iter().map(|row| row.field(column)).take(200);
        let is_usual = headings[column].is_usual()
            && share(names.clone(), |name| Heading::new(name).is_usual()) < 0.3;
        is_usual || below.len() > 3 && share(names, |name| spelling(name) == spelling(word)) < 0.02
    };
    let odd = compared().filter(|&field| is_odd(field)).count();
    let is_attached = |row: &&Record| row.filled().take(leading).any(|name| uses[name] > 1);
    let attached = share(&below, is_attached);
    if odd == compared().count() || odd > 0 && below.len() > 3 && attached > 0.95 {
        return (true, false);
    }
    (false, below.len() < 4 || attached < 0.75)
}

/// Which classes of characters a name has, and the class of its first.
fn spelling(name: &[u8]) -> (u8, u8) {
    let class = |byte: &u8| match byte {
        b'a'..=b'z' | 128.. => 1,
        b'A'..=b'Z' => 2,
        b'0'..=b'9' => 4,
        b' ' => 8,
        _ => 16,
    };
    (name.first().map_or(0, class), name.iter().map(class).fold(0, |all, class| all | class))
}
