//! How an edge table is written, as its start shows.

use std::path::Path;

use super::counts::CountLine;
use super::ends;
use super::values::ValueColumns;
use crate::io::format::extension;
use crate::io::graph::numbering::is_padded;
use crate::io::text::line_number;
use crate::io::text::table::heading::Heading;
use crate::io::text::table::{Content, Dialect, Kind, Record, Table, id, is_missing, share};
use crate::io::{Format, ReadOptions};
use crate::{Error, Result};

/// What a column is to the reader of plain lines.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// The first or the second end.
    End(usize),
    /// One of the [`ValueColumns`].
    Value(usize),
    Dictionary,
    Other,
}

/// Whether the first ends and the second ends are two sets of vertices.
pub(super) enum Sides {
    One,
    Two,
    /// As the headings suggest. It matters, and gets this warning, if an id is on both sides.
    TwoIfIdsAreShared(String),
}

pub(crate) struct Layout {
    pub(super) dialect: Dialect,
    /// The columns of the two ends.
    pub(super) ends: [usize; 2],
    pub(super) values: ValueColumns,
    /// The role of each column, up to the last that is read.
    pub(super) roles: Vec<Role>,
    /// The ends as a header row names them. Files that were joined repeat it.
    pub(super) header: Option<[Vec<u8>; 2]>,
    /// The most fields that a row should have, if more would show a delimiter inside a name.
    pub(super) widest: Option<usize>,
    /// The offset of the first edge.
    pub start: usize,
    /// Whether the ends of the first edges are mostly numbers.
    pub(super) numeric: bool,
    /// The digits to which ids are filled up with zeros, or 1.
    pub(super) digits: usize,
    pub(super) numeric_ids: bool,
    /// Whether names stand in quotes, so that a bare `NA` is none.
    pub(super) quotes_names: bool,
    pub(super) counts: Option<CountLine>,
    pub(super) sides: Sides,
    pub(super) is_undirected: bool,
    /// The number of edges in KONECT's second line.
    pub(super) promised_edges: Option<usize>,
    pub warnings: Vec<String>,
}

impl Layout {
    /// `head` is the file at `path`, or more than `SAMPLE_BYTES` from its start.
    pub fn detect(head: &[u8], path: &Path, options: &ReadOptions) -> Result<Self> {
        let given = &options.table;
        let mut table = Table::sample(head, Content::Edges, given)?;
        let start = table.start("edge")?;
        let counts = CountLine::find(&table).filter(|_| given.header.is_none());
        if counts.as_ref().is_some_and(CountLine::is_a_row_apart) {
            table.drop_first_row();
        }
        let mut warnings = std::mem::take(&mut table.warnings);
        let chosen = table.chosen(given)?;
        let (ends, chosen_values) = match chosen.as_deref() {
            Some([tail, head, values @ ..]) => ([*tail, *head], values),
            Some(_) => return Err(Error::invalid("an edge has two ends: give --columns FROM,TO")),
            None => {
                let (ends, doubt) = ends::choose(&table);
                warnings.extend(doubt);
                (ends, &[][..])
            }
        };
        let values = ValueColumns::find(&table, ends, chosen_values, given, &mut warnings);
        let ids = || ends.iter().flat_map(|&end| table.column(end));
        let is_numbered = |field: &[u8]| id(field).is_some() || is_missing(field);
        let numeric =
            share(&table.rows, |row| ends.iter().all(|&k| is_numbered(row.field(k)))) >= 0.5;
        let padded = ids().find(|field| is_padded(field)).filter(|_| !given.numeric_ids);
        if !numeric {
            warnings.extend(table.doubt_about_marks());
        }
        warnings.extend(doubt_about_numbered_columns(&table).filter(|_| given.header.is_none()));
        let is_said = chosen.is_some() || options.format.is_some();
        if !is_said && is_transposed(&table) {
            let cause = "two long rows may have an edge in each column, as an `edge_index` does; \
                         save its transpose, or give --format edges to read each row as an edge";
            return Err(Error::parse(format!("line {}", line_number(head, start)), cause));
        }
        let is_generic = ["csv", "tsv"].contains(&extension(path).as_str());
        if !is_said && (is_generic || Format::of_path(path).is_none()) {
            warnings.extend(doubt_about_content(&table, ends, numeric));
        }

        let konect = Konect::of(&table);
        let headings =
            ends.map(|end| Heading::new(table.heading(end).unwrap_or_default().as_bytes()));
        let is_value =
            |k: &usize| headings[*k].value_rank().is_some() && table.kind(ends[*k]).is_numeric();
        if let Some(k) = (0..2)
            .find(is_value)
            .filter(|_| chosen.is_none() && headings[0].naming(&headings[1]).is_none())
        {
            warnings.push(format!(
                "the column {} was taken as an end of the edges, although it is named as a value; \
                 --columns FROM,TO chooses others",
                table.label(ends[k])
            ));
        }
        let sides = match given.bipartite {
            Some(true) => Sides::Two,
            None if konect.is_bipartite => Sides::Two,
            None if numeric && headings[0].is_other_side_of(&headings[1]) => {
                Sides::TwoIfIdsAreShared(format!(
                    "{} and {} were taken as two sets of vertices, each with its own numbers; \
                     --no-bipartite makes equal ids one vertex",
                    table.label(ends[0]),
                    table.label(ends[1])
                ))
            }
            _ => Sides::One,
        };
        // Without a header or a delimiter, a space inside a name shows as a word in place of a number.
        let is_plain = |row: &&Record| {
            row.filled()
                .skip(2)
                .all(|field| Kind::of(field) != Kind::Text || field.starts_with(b"{"))
        };
        let widest = match &table.header {
            _ if chosen.is_some() => None,
            Some(header) => Some(header.width),
            None => table.rows.iter().filter(is_plain).map(|row| row.width).max(),
        };
        if numeric
            && widest.is_some_and(|widest| table.kinds.len() > widest)
            && table.header.is_some()
        {
            warnings.push(
                "some rows have more fields than the header; --columns says which to read".into(),
            );
        }
        Ok(Self {
            roles: roles(ends, &values),
            header: table.header.as_ref().map(|header| ends.map(|end| header.field(end).to_vec())),
            digits: padded.map_or(1, <[u8]>::len),
            numeric_ids: given.numeric_ids,
            quotes_names: share(&table.rows, |row| row.is_quoted(ends[0])) > 0.5,
            is_undirected: konect.is_symmetric && options.directed,
            promised_edges: konect.edges,
            dialect: table.dialect.clone(),
            ends,
            values,
            widest,
            start,
            numeric,
            counts,
            sides,
            warnings,
        })
    }

    /// Whether the rows can be read in parts, each with [`numbers`](Self::numbers).
    #[cfg(feature = "mpi")]
    pub fn is_shareable(&self) -> bool {
        self.numeric
            && self.digits == 1
            && matches!(self.sides, Sides::One)
            && !self.is_undirected
            && self.roles.len() <= super::super::columns::MOST_COLUMNS
            && self.counts.as_ref().is_none_or(|line| !line.is_likely)
    }

    /// Whether parts that hold so many edges in all are what one reader finds, with the same warnings.
    #[cfg(feature = "mpi")]
    pub fn is_settled_by(&self, edges: usize) -> bool {
        self.counts.as_ref().is_none_or(|line| !line.counts_all_but_one_of(edges))
            && self.promised_edges.is_none_or(|promised| edges >= promised)
    }

    /// The names of the columns of values.
    pub fn value_names(&self) -> &[String] {
        &self.values.names
    }
}

fn roles(ends: [usize; 2], values: &ValueColumns) -> Vec<Role> {
    let last = values.sources.iter().map(|source| source.column).chain(ends).max().unwrap_or(0);
    let mut roles = vec![Role::Other; last + 1];
    for (k, source) in values.sources.iter().enumerate() {
        roles[source.column] = if source.key.is_some() { Role::Dictionary } else { Role::Value(k) };
    }
    roles[ends[0]] = Role::End(0);
    roles[ends[1]] = Role::End(1);
    roles
}

/// A warning if a table whose name does not say what it lists may not be one of edges.
fn doubt_about_content(table: &Table, ends: [usize; 2], numeric: bool) -> Option<String> {
    let headings = table.header.as_ref().map(Heading::all);
    let other = if headings.as_ref().is_none_or(|all| ends::are_serial(all) || is_abc(all))
        && ends::are_like_triangles(table)
    {
        "triangles, and --format facets"
    } else if !numeric && ends.iter().all(|&end| table.kind(end) == Kind::Real) {
        "coordinates, and --format points"
    } else {
        return None;
    };
    Some(format!("the rows were read as edges, but they look like {other} reads them so"))
}

/// A warning if the first row is `0,1`, as pandas heads columns without names, and is out of place as
/// an edge: the rows are in no order, or no other has the vertex 0.
fn doubt_about_numbered_columns(table: &Table) -> Option<String> {
    let [first, below @ ..] = &table.rows[..] else { return None };
    let counts_up = first.fields.iter().zip(b'0'..=b'9').all(|(field, digit)| **field == [digit]);
    let is_first_line = first.start == 0 && table.dialect.delimiter == Some(b',');
    if !counts_up || !is_first_line || below.len() < 5 {
        return None;
    }
    let is_ordered = (0..2).any(|column| table.column(column).map(id).is_sorted());
    let has_zero = below.iter().any(|row| row.field(0) == b"0" || row.field(1) == b"0");
    let is_path = share(table.rows.windows(2), |rows| rows[0].field(1) == rows[1].field(0)) > 0.5;
    let warning = "line 1 may number the columns, as pandas does; it was read as an edge, \
                   and --header passes over it";
    (!(is_path || is_ordered && has_zero)).then(|| warning.into())
}

/// Whether a table is two rows of many ids.
fn is_transposed(table: &Table) -> bool {
    table.header.is_none()
        && matches!(&table.rows[..], [a, b] if a.width == b.width && a.width >= 6)
        && table.kinds.iter().all(|&kind| kind == Kind::Integer)
}

fn is_abc(headings: &[Heading]) -> bool {
    let letters: String = headings.iter().map(Heading::plain).collect();
    ["abc", "ijk", "abcd", "ijkl"].contains(&letters.as_str())
}

/// What the first two comments of a KONECT file say: `% bip unweighted`, and `% edges rows columns`.
#[derive(Default)]
struct Konect {
    is_bipartite: bool,
    is_symmetric: bool,
    edges: Option<usize>,
}

impl Konect {
    fn of(table: &Table) -> Self {
        let preamble = table.preamble();
        let mut lines =
            preamble.split(['\n', '\r']).filter_map(|line| line.trim().strip_prefix('%'));
        let kind = lines.next().and_then(|line| line.split_whitespace().next());
        let Some(kind @ ("bip" | "sym" | "asym")) = kind else { return Self::default() };
        let counts =
            lines.next().unwrap_or_default().split_whitespace().map(|word| word.parse().ok());
        let counts: Option<Vec<usize>> = counts.collect();
        let edges = counts.filter(|counts| counts.len() == 3).map(|counts| counts[0]);
        Self { is_bipartite: kind == "bip", is_symmetric: kind == "sym", edges }
    }
}
