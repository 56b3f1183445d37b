//! Adjacency lists: a vertex and then its neighbours on each line, or on the lines below its degree.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::attributes::Attributes;
use super::listing::Listing;
use super::numbering::Names;
use crate::io::cause::Cause;
use crate::io::text::table::{Content, Dialect, Fault, Record, Table, id, share};
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryGrow;
use crate::{Error, Result};

/// Whether a table says that it is one, or has rows of many lengths that each start with another vertex.
pub(super) fn looks_like(table: &Table) -> bool {
    if is_declared(table) {
        return true;
    }
    let lengths: FxHashSet<usize> = table.rows.iter().map(|row| row.fields.len()).collect();
    if table.rows.len() < 8 || lengths.len() < 3 || table.header.is_some() || !table.is_unique(0) {
        return false;
    }
    let firsts: FxHashSet<&[u8]> = table.column(0).collect();
    let later = table.rows.iter().flat_map(|row| row.filled().skip(2));
    // Of a long file, the first rows hold only some of the vertices.
    share(later.clone(), |name| firsts.contains(name)) > 0.6
        || !table.is_whole && lengths.len() > 5 && share(later, |name| id(name).is_some()) == 1.0
}

/// Whether it has the comment that NetworkX writes, or `:` or `->` after each vertex.
fn is_declared(table: &Table) -> bool {
    let has_sign = |row: &Record| {
        let first = row.field(0);
        [&b":"[..], b"->"].contains(&row.field(1))
            || first.ends_with(b":")
            || first.windows(2).any(|two| two == b": " || two == b"->")
    };
    let preamble = table.preamble();
    preamble.contains("\n# gmt ")
        || preamble.contains("adjacency list")
        || table.rows.len() > 1 && table.rows.iter().all(has_sign)
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions, is_guessed: bool) -> Result<Contents> {
    let given = options.table.clone().header(options.table.header.unwrap_or(false));
    let table = Table::sample(bytes, Content::Facets, &given)?;
    let start = table.start("vertex")?;
    let is_multiline = table.rows.iter().any(|row| row.field(1).starts_with(b"{"));
    let has_signs = !is_multiline && table.rows.iter().all(|row| sign(bytes, row.start).is_some());
    let mut lists = Lists::default();
    let mut tokens = table.dialect.tokens_at(bytes, start);
    let mut record = Record::default();
    // The lines that the last vertex of a multiline list still has to come.
    let mut due = 0;
    while tokens.next_record()? {
        if has_signs {
            let offset = tokens.offset();
            lists.add_signed(tokens.line()).map_err(|error| {
                Cause::from(error).placed(|fault| tokens.error_at(offset, fault))
            })?;
            continue;
        }
        if !table.dialect.next(&mut tokens, &mut record).map_err(|fault| fault.locate(bytes))? {
            break;
        }
        if is_multiline {
            lists.add_line_of_many(&record, &mut due, &table.dialect).map_err(|error| {
                Cause::from(error).placed(|fault| Fault::new(record.start, fault).locate(bytes))
            })?;
        } else {
            let mut names = record.fields.drain(..).filter(|name| !name.is_empty());
            names.next().into_iter().try_for_each(|vertex| lists.add_vertex(vertex))?;
            names.try_for_each(|name| lists.add_neighbour(name))?;
        }
    }
    if due > 0 {
        return Err(tokens.cut(&format!("{due} more neighbours")));
    }

    if lists.listing.len() == 0 {
        return Err(Error::parse("line 1", "the file lists no edge"));
    }
    let Lists { names, mut listing, attributes, .. } = lists;
    listing.warnings = table.warnings.clone();
    listing.values = attributes.finish("edges", &mut listing.warnings);
    if is_guessed && !is_declared(&table) {
        listing.warnings.push(
            "each row was read as a vertex and its neighbours; --format facets or --format edges \
             reads it otherwise"
                .into(),
        );
    }
    let (labels, vertices) = names.finish(given.numeric_ids, &mut listing.warnings)?;
    listing.words.iter_mut().for_each(|word| *word = vertices[*word as usize]);
    listing.fold_if_symmetric()?;
    listing.finish(bytes, labels, options)
}

/// Where the `:` or `->` of the line at `start` begins and ends, within that line.
fn sign(text: &[u8], start: usize) -> Option<(usize, usize)> {
    let text = &text[start..];
    let line = &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())];
    let ends_vertex = |&at: &usize| line.get(at + 1).is_none_or(|next| b" \t[".contains(next));
    let colon = memchr::memchr_iter(b':', line).find(ends_vertex).map(|at| (at, at + 1));
    colon.or_else(|| memchr::memmem::find(line, b"->").map(|at| (at, at + 2)))
}

/// The names so far, and the edges between their places in that list.
#[derive(Default)]
struct Lists<'a> {
    names: Names<'a>,
    listing: Listing,
    /// The place of the vertex whose neighbours follow.
    vertex: usize,
    attributes: Attributes,
}

impl<'a> Lists<'a> {
    fn add_vertex(&mut self, name: Cow<'a, [u8]>) -> Result<()> {
        self.vertex = self.names.len();
        self.names.push(name)
    }

    fn add_neighbour(&mut self, name: Cow<'a, [u8]>) -> Result<()> {
        crate::complex::check_count(0, self.names.len())?;
        self.listing.push(self.vertex, self.names.len())?;
        self.names.push(name)
    }

    /// Adds a line such as `a: b c` or `a -> [b, c]`.
    fn add_signed(&mut self, line: &'a [u8]) -> Result<()> {
        let (start, end) =
            sign(line, 0).ok_or_else(|| Error::invalid("expected `:` after a vertex"))?;
        let bare = |name: &'a [u8]| {
            let is_wrapping = |byte: &u8| b" \t[]{}'\"".contains(byte);
            let first = name.iter().position(|byte| !is_wrapping(byte))?;
            Some(Cow::Borrowed(&name[first..=name.iter().rposition(|byte| !is_wrapping(byte))?]))
        };
        self.add_vertex(bare(&line[..start]).ok_or_else(|| Error::invalid("expected a vertex"))?)?;
        let rest = &line[end..];
        let signs: &[u8] = if rest.iter().any(|byte| b",;".contains(byte))
            || line[..start].trim_ascii().contains(&b' ')
        {
            b",;"
        } else {
            b" \t"
        };
        rest.split(|byte| signs.contains(byte))
            .filter_map(bare)
            .try_for_each(|name| self.add_neighbour(name))
    }

    /// Adds a line of NetworkX's multiline format: a vertex and its degree, or a neighbour and its data.
    fn add_line_of_many(
        &mut self,
        record: &Record<'a>,
        due: &mut usize,
        dialect: &Dialect,
    ) -> Result<()> {
        if *due == 0 {
            let degree = id(record.field(1)).and_then(|degree| usize::try_from(degree).ok());
            *due = degree.ok_or_else(|| Error::invalid("expected a vertex and its degree"))?;
            return self.add_vertex(record.fields[0].clone());
        }
        *due -= 1;
        self.add_neighbour(record.fields[0].clone())?;
        self.listing.offsets.try_push(record.start)?;
        let dictionary = record.fields[1..].join(&dialect.delimiter.unwrap_or(b' '));
        let edge = self.listing.len() - 1;
        super::edges::entries(&dictionary)
            .try_for_each(|(key, value)| self.attributes.set(key, edge, value))
    }
}
