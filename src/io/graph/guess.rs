//! Telling the formats of graphs and tables apart by content, where that can be done.

use super::edges::{CountLine, ends};
use super::{adjacency_list, dimacs, facets, gml, grid, market, metis, pajek, points};
use crate::io::Format;
use crate::io::text::line_number;
use crate::io::text::table::heading::{Heading, Naming, named_ends};
use crate::io::text::table::{
    Content, Kind, Record, Table, TableOptions, check_text, id, is_number,
};
use crate::{Error, Result};

/// What the comments of each kind of file say, in lower case.
const OF_EDGES: [&str; 9] = [
    "edge list",
    "edgelist",
    "edges:",
    "fromnodeid",
    "srcnid",
    "directed",
    "% sym",
    "% asym",
    "% bip",
];
const OF_FACETS: [&str; 4] = ["facet", "simplices", "simplicial", "triangulation"];

/// The format that the start of a file shows beyond doubt.
pub(crate) fn of_content(head: &[u8]) -> Option<Format> {
    let is_xml = head.trim_ascii_start().starts_with(b"<");
    Some(match head {
        [b'P', b'K', 3, 4, ..] => is_npz(head).then_some(Format::Npz)?,
        _ if is_xml => memchr::memmem::find(head, b"<graphml").map(|_| Format::GraphMl)?,
        _ if market::looks_like(head) => Format::MatrixMarket,
        _ if dimacs::looks_like(head) => Format::Dimacs,
        _ if pajek::looks_like(head) => Format::Pajek,
        _ if gml::looks_like(head) => Format::Gml,
        _ if facets::looks_like(head) => Format::Facets,
        _ => return None,
    })
}

/// Whether the first member of a zip archive is a NumPy array.
fn is_npz(head: &[u8]) -> bool {
    let length = head.get(26..28).map_or(0, |length| u16::from_le_bytes([length[0], length[1]]));
    head.get(30..30 + usize::from(length)).is_some_and(|name| name.ends_with(b".npy"))
}

/// The format of a table, or nothing if it looks like none. Fails if it could be edges or facets.
///
/// `hint` is what its extension suggests, which is also given to files of other formats.
pub(crate) fn guess(
    bytes: &[u8],
    hint: Option<Format>,
    options: &TableOptions,
) -> Result<Option<Format>> {
    if check_text(bytes, &options.clone().comments("#")).is_err() {
        return Ok(hint);
    }
    if !options.columns.is_empty() {
        return Ok(Some(Format::Edges));
    }
    if hint != Some(Format::Edges) && options.header.is_none() && metis::fits(bytes, hint.is_some())
    {
        return Ok(Some(Format::Metis));
    }
    let table = Table::sample(bytes, Content::Edges, options)?;
    let headings = table.header.as_ref().map(Heading::all).unwrap_or_default();
    let naming = named_ends(&headings).map(|named| named.1).max();
    let preamble = table.preamble();
    let says = |words: &[&str]| words.iter().any(|word| preamble.contains(word));
    if naming <= Some(Naming::Ordinal)
        && !says(&OF_FACETS)
        && hint.is_none_or(|f| f == Format::Edges)
    {
        if table.kinds.len() > 2
            && !says(&OF_EDGES[..5])
            && !says(&OF_EDGES[6..])
            && grid::looks_like(bytes, options)
        {
            return Ok(Some(Format::Adjacency));
        }
        if adjacency_list::looks_like(&table) {
            return Ok(Some(Format::AdjacencyList));
        }
        if points::looks_like(&table) {
            return Ok(Some(Format::Points));
        }
    }
    let names_edges = naming > Some(Naming::Doubtful) && !ends::are_serial(&headings)
        || naming.is_some() && headings.first().is_some_and(|first| first.plain() == "start");
    match hint {
        Some(Format::Edges) => Ok(hint),
        _ if names_edges || options.bipartite == Some(true) => Ok(Some(Format::Edges)),
        None => edges_or_facets(bytes, &table, [says(&OF_EDGES), says(&OF_FACETS)]),
        // A damaged file is best refused by the reader that its name asks for.
        Some(_)
            if CountLine::find(&table).is_some_and(|line| line.is_likely)
                && !CountLine::tops(&table)
                && table.rows.iter().any(|row| row.fields.len() != 2) =>
        {
            Ok(hint)
        }
        Some(_) => match edges_or_facets(bytes, &table, [says(&OF_EDGES), says(&OF_FACETS)]) {
            Ok(Some(Format::Edges)) => Ok(Some(Format::Edges)),
            _ => Ok(hint),
        },
    }
}

/// `says` is whether the comments speak of edges, and of facets.
fn edges_or_facets(bytes: &[u8], table: &Table, says: [bool; 2]) -> Result<Option<Format>> {
    let index = usize::from(table.is_index(0));
    let rows: Vec<Vec<&[u8]>> = table
        .rows
        .iter()
        .map(|row: &Record| row.fields.iter().skip(index).map(|f| &**f).collect())
        .collect();
    let has_fractions =
        |row: &Vec<&[u8]>| row.iter().take(2).any(|field| is_number(field) && id(field).is_none());
    let Some((last, others)) = rows.split_last().filter(|_| !rows.iter().any(has_fractions)) else {
        return Ok(None);
    };
    let mut lengths: Vec<usize> = rows.iter().map(Vec::len).collect();
    lengths.sort_unstable();
    lengths.dedup();
    // The same either way, but for a last line that was cut, which only the reader of edges notices.
    if others.iter().all(|row| row.len() == 2) && last.len() <= 2 && rows[0].len() == 2 && !says[1]
    {
        return Ok(Some(Format::Edges));
    }
    match says {
        [true, false] => return Ok(Some(Format::Edges)),
        [false, true] => return Ok(Some(Format::Facets)),
        _ => {}
    }
    // Prose has no common shape, and no numbers.
    let is_weighted = |row: &Vec<&[u8]>| {
        row.len() == 2
            || row.get(2).is_some_and(|third| is_number(third) || third.starts_with(b"{"))
    };
    let are_ids = |fields: &[&[u8]]| fields.iter().all(|field| id(field).is_some());
    let is_numeric = rows.iter().all(|row| are_ids(&row[..row.len().min(2)]));
    let is_table = table.header.is_some() && table.dialect.delimiter.is_some();
    if !is_numeric
        && !is_table
        && !rows.iter().all(is_weighted)
        && (lengths.len() > 1 || rows.len() < 2)
        || lengths == [1]
    {
        return Ok(None);
    }
    let headings = table.header.as_ref().map(Heading::all).unwrap_or_default();
    let heads_values =
        headings.iter().any(|heading| heading.value_rank().is_some() || heading.is_time());
    let is_in_margin = index == 0 || table.kind(0) == Kind::Missing;
    let has_key =
        rows[0].len() == 3 && is_in_margin && headings.get(index).is_some_and(Heading::is_key);
    if lengths[0] >= 2
        && (rows.iter().any(|row| has_attributes(row))
            || heads_values
            || has_key
            || ends::has_a_foreign_column(table)
            || CountLine::tops(table) && lengths[lengths.len() - 1] == 3)
    {
        return Ok(Some(Format::Edges));
    }
    // Lines with and without a weight have two lengths, the shorter of which is 2.
    let is_cut = others.iter().all(|row| row.len() == rows[0].len() && lengths[0] < row.len());
    if rows.iter().all(|row| are_ids(row)) && !matches!(lengths[..], [_] | [2, _]) && !is_cut {
        return Ok(Some(Format::Facets));
    }
    let long = rows.iter().position(|row| row.len() != 2).unwrap_or(0);
    Err(Error::parse(
        format!("line {}", line_number(bytes, table.rows[long].start)),
        "these may be edges with extra columns, or facets; say which with --format edges or --format facets",
    ))
}

/// Whether what follows the first two fields cannot be more vertices of a facet.
fn has_attributes(fields: &[&[u8]]) -> bool {
    let is_id = |field: &[u8]| id(field).is_some();
    let is_unlike = |field: &&[u8]| {
        field.starts_with(b"{")
            || (is_number(field) && !field.iter().all(u8::is_ascii_digit))
            || fields[..2].iter().all(|end| is_id(end) != is_id(field))
    };
    let mut sorted = fields.to_vec();
    sorted.sort_unstable();
    fields.len() > 2
        && (fields[2..].iter().any(is_unlike)
            || is_id(fields[0]) != is_id(fields[1])
            || sorted.windows(2).any(|pair| pair[0] == pair[1]))
}
