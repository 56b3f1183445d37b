//! What stands above the data of a table: lines of a title, and a row that names the columns.

use crate::io::text::lower;
use crate::io::text::table::{MOST_TITLES, Record, id, is_number};

/// How the names of the two ends of an edge start, without spaces or punctuation.
const ENDS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["start", "end"],
    ["origin", "dest"],
    ["tail", "head"],
    ["parent", "child"],
    ["sender", "rec"],
];
/// What may follow those.
const TAILS: [&str; 14] = [
    "",
    "id",
    "node",
    "nodeid",
    "nid",
    "name",
    "nodename",
    "vertex",
    "label",
    "ination",
    "inationid",
    "eiver",
    "ipient",
    "index",
];

/// Where the data starts among the first records of a file.
pub(super) struct Heading {
    /// How many records stand above it.
    pub skipped: usize,
    /// Whether the last of those names the columns.
    pub has_header: bool,
    /// The columns of the two ends, if the header shows that these are edges.
    pub ends: Option<[usize; 2]>,
}

impl Heading {
    /// `width` is how many fields of a record hold labels.
    pub fn find(sample: &[Record<'_>], width: usize) -> Self {
        let top = &sample[..sample.len().min(MOST_TITLES + 1)];
        let is_numeric = |record: &Record<'_>| {
            !record.fields.is_empty()
                && record.fields.iter().take(width).all(|field| id(field).is_some())
        };
        let named = (0..top.len())
            .take_while(|&k| !is_numeric(&top[k]))
            .find_map(|k| Some((k, end_columns(&sample[k..])?)));
        if let Some((k, ends)) = named {
            return Self { skipped: k + 1, has_header: true, ends: Some(ends) };
        }

        // Words above nothing but numbers. A row with the data's shape and a number for an end is data.
        if let Some(first) =
            top.iter().position(is_numeric).filter(|&first| mostly(&sample[first..], is_numeric))
        {
            let shape = sample[first].fields.len();
            let is_data = |record: &Record<'_>| {
                record.fields.len() == shape
                    && record.fields.iter().take(width).any(|field| id(field).is_some())
            };
            let skipped =
                top[..first].iter().rposition(|record| !is_data(record)).map_or(0, |last| last + 1);
            return Self {
                skipped,
                has_header: skipped > 0 && sample[skipped - 1].fields.len() >= shape.max(2),
                ends: None,
            };
        }

        // Among names, a title has another shape than the rows below it.
        let shape = sample.last().map_or(0, |last| last.fields.len());
        let first = top.iter().position(|record| record.fields.len() == shape).unwrap_or(0);
        let uniform = width == 2
            && sample.len() > first + 1
            && sample[first..].iter().all(|record| record.fields.len() == shape);
        let recurs = |record: &Record<'_>| {
            record.fields.iter().take(2).any(|name| occurs(name, &sample[first..]))
        };
        let is_title = |record: &&Record<'_>| {
            width == 2
                && (record.fields.len() < 2
                    || uniform && !recurs(record) && !is_number(record.field(2)))
        };
        let titles = top[..first].iter().take_while(is_title).count();
        let has_header = width == 2 && is_header(&sample[titles..]);
        Self { skipped: titles + usize::from(has_header), has_header, ends: None }
    }
}

/// Whether nine records in ten pass a test.
fn mostly(records: &[Record<'_>], test: impl Fn(&Record<'_>) -> bool) -> bool {
    10 * records.iter().filter(|record| test(record)).count() >= 9 * records.len()
}

fn occurs(name: &[u8], records: &[Record<'_>]) -> bool {
    records.iter().any(|record| record.fields.iter().any(|field| **field == *name))
}

/// A name in lower case, with only its letters and digits.
fn plain(name: &[u8]) -> String {
    lower(name).replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// The columns that the first record names as the ends of an edge, unless those words are vertices below.
fn end_columns(records: &[Record<'_>]) -> Option<[usize; 2]> {
    let (first, below) = records.split_first()?;
    let names: Vec<String> = first.fields.iter().take(64).map(|field| plain(field)).collect();
    let column = |stem: &str| {
        names
            .iter()
            .position(|name| name.strip_prefix(stem).is_some_and(|tail| TAILS.contains(&tail)))
    };
    let ends = ENDS
        .iter()
        .filter_map(|&[tail, head]| Some([column(tail)?, column(head)?]))
        .min_by_key(|ends| ends[0].min(ends[1]))?;
    // A title such as "edges from A to B" has the words, but not the shape of the rows below.
    let fits = below.is_empty()
        || below.iter().any(|record| record.fields.len() >= first.fields.len())
        || ends[0].max(ends[1]) < 2;
    let others = below.iter().filter(|record| record.fields != first.fields);
    let are_vertices = others
        .flat_map(|record| ends.map(|end| record.field(end)))
        .any(|name| ends.iter().any(|&end| name == first.field(end)));
    (fits && !are_vertices).then_some(ends)
}

/// Whether the first of some records of names is a header whose words are not the usual ones.
fn is_header(records: &[Record<'_>]) -> bool {
    let Some((first, below @ [_, ..])) = records.split_first() else { return false };
    if first.fields.iter().take(2).any(|name| occurs(name, below)) {
        return false;
    }
    // A word above a column of numbers.
    let heads = |column: usize| {
        let word =
            !first.field(column).is_empty() && !first.field(column).iter().any(u8::is_ascii_digit);
        word && (column >= 2 || below.len() > 2)
            && below.iter().all(|record| is_number(record.field(column)))
    };
    // `gene1 gene2` or `node_a node_b`, where no vertex is named like that.
    let (a, b) = (plain(first.field(0)), plain(first.field(1)));
    let paired = [['1', '2'], ['a', 'b']].iter().any(|&[one, two]| {
        let stem =
            a.strip_suffix(one).filter(|stem| stem.len() > 1 && b.strip_suffix(two) == Some(stem));
        stem.is_some_and(|stem| {
            !below.iter().any(|record| {
                record.fields.iter().take(2).any(|name| plain(name).starts_with(stem))
            })
        })
    });
    paired || (0..first.fields.len().min(64)).any(heads)
}
