//! The columns of an edge table that hold numbers, and NetworkX's dictionaries of attributes.

use crate::io::graph::columns::MOST_COLUMNS;
use crate::io::text::table::heading::Heading;
use crate::io::text::table::{Kind, Notation, Record, Table, TableOptions};
use crate::io::text::{quoted, text_of};

/// Where a row has a value.
pub(super) struct Source {
    pub column: usize,
    /// The key, if the column holds a dictionary.
    pub key: Option<Vec<u8>>,
}

impl Source {
    /// The text of the value, given that of its column.
    pub fn within<'f>(&self, field: &'f [u8]) -> &'f [u8] {
        let Some(key) = &self.key else { return field };
        entries(field).find(|entry| entry.0 == key).map_or(&[], |entry| entry.1)
    }
}

/// The values that each row gives its edge.
pub(super) struct ValueColumns {
    pub names: Vec<String>,
    pub sources: Vec<Source>,
    pub notation: Notation,
    /// Whether the first is the value of an edge, whatever its name.
    pub first_is_default: bool,
}

impl ValueColumns {
    /// The columns that were `chosen`, or else all that hold numbers and are no ends or keys.
    pub fn find(
        table: &Table,
        ends: [usize; 2],
        chosen: &[usize],
        options: &TableOptions,
        warnings: &mut Vec<String>,
    ) -> Self {
        let is_key = |&column: &usize| {
            let is_named = |name: String| Heading::new(name.as_bytes()).is_key();
            table.is_index(column)
                || column < ends[0].min(ends[1])
                    && table.heading(column).is_none_or(is_named)
                    && table.is_unique(column)
        };
        let others = (0..table.kinds.len()).filter(|k| !ends.contains(k) && !is_key(k));
        let columns = if chosen.is_empty() { others.collect() } else { chosen.to_vec() };
        let is_konect = table.preamble().trim_start().starts_with('%');
        let mut found: Vec<(String, Source)> = Vec::new();
        let mut left_out = Vec::new();
        for column in columns {
            let kind = table.kind(column);
            let is_dictionary = |field: &[u8]| field.is_empty() || field.starts_with(b"{");
            if kind == Kind::Text && table.column(column).all(is_dictionary) {
                for (key, is_numeric) in keys(&table.rows, column) {
                    match is_numeric && found.len() < MOST_COLUMNS {
                        true => found
                            .push((text_of(key).into(), Source { column, key: Some(key.into()) })),
                        false => left_out.push(quoted(key)),
                    }
                }
            } else if (kind.is_numeric() || !chosen.is_empty()) && found.len() < MOST_COLUMNS {
                let is_taken = |name: &String| found.iter().any(|other| other.0 == *name);
                let usual = match column.wrapping_sub(ends[0].max(ends[1])) {
                    _ if !chosen.is_empty() && found.is_empty() => Some("weight".into()),
                    1 => Some("weight".into()),
                    2 if is_konect => Some("time".into()),
                    _ => None,
                };
                let name = table.heading(column).or(usual).filter(|name| !is_taken(name));
                let name = name.unwrap_or_else(|| format!("column{}", column + 1));
                found.push((name, Source { column, key: None }));
            } else if kind != Kind::Missing {
                left_out.push(table.label(column));
            }
        }
        if !left_out.is_empty() && options.columns.is_empty() {
            let more = if left_out.len() > 8 { ", …" } else { "" };
            left_out.truncate(8);
            let limit = match found.len() {
                MOST_COLUMNS => format!("only {MOST_COLUMNS} columns of numbers are kept"),
                _ => "only columns of numbers are kept".into(),
            };
            warnings.push(format!("{limit}; left out: {}{more}", left_out.join(", ")));
        }
        let (names, sources): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let mut plain: Vec<usize> = sources
            .iter()
            .filter(|source| source.key.is_none())
            .map(|source| source.column)
            .collect();
        plain.sort_unstable();
        let (notation, doubt) = table.notation(&plain, options);
        warnings.extend(doubt);
        Self { names, sources, notation, first_is_default: !chosen.is_empty() }
    }
}

/// The keys of the dictionaries in a column, each with whether its values are numbers.
fn keys<'r>(rows: &'r [Record], column: usize) -> Vec<(&'r [u8], bool)> {
    let mut keys: Vec<(&[u8], bool)> = Vec::new();
    for (key, value) in rows.iter().flat_map(|row| entries(row.field(column))) {
        let is_numeric = !matches!(Kind::of(value), Kind::Text | Kind::Date);
        match keys.iter().position(|known| known.0 == key) {
            Some(k) => keys[k].1 &= is_numeric,
            None if keys.len() < 2 * MOST_COLUMNS => keys.push((key, is_numeric)),
            None => {}
        }
    }
    keys
}

/// The keys and values of a Python dictionary such as `{'weight': 2.5, 'tags': ['a', 'b']}`.
pub(in crate::io::graph) fn entries(dictionary: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let inner = dictionary.strip_prefix(b"{").and_then(|rest| rest.strip_suffix(b"}"));
    let mut depth = 0;
    let mut quote = None;
    let ends_entry = move |&byte: &u8| {
        match (quote, byte) {
            (Some(open), _) if open == byte => quote = None,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1_isize,
            (None, b')' | b']' | b'}') => depth -= 1,
            (None, _) => return byte == b',' && depth == 0,
        }
        false
    };
    inner.unwrap_or_default().split(ends_entry).filter_map(|entry| {
        let (&quote, rest) =
            entry.trim_ascii().split_first().filter(|(first, _)| b"'\"".contains(first))?;
        let (key, value) = rest.split_at(rest.iter().position(|&byte| byte == quote)?);
        Some((key, value[1..].strip_prefix(b":")?.trim_ascii()))
    })
}
