//! The graphs of METIS and Chaco: the counts, and then the neighbours of each vertex on a line.

use super::columns::{Columns, MOST_COLUMNS};
use super::listing::{Listing, check_claim, vertex};
use crate::Result;
use crate::graph::Labels;
use crate::io::text::Tokens;
use crate::io::{Contents, ReadOptions};

/// The first line.
struct Header {
    vertices: usize,
    edges: usize,
    /// The names of the numbers before the neighbours of a vertex.
    vertex_values: Vec<String>,
    has_edge_weights: bool,
    /// Where the line ends.
    offset: usize,
}

impl Header {
    fn can_fit(&self, length: usize, is_hinted: bool) -> bool {
        (is_hinted || self.edges > 3)
            && self.vertices <= length
            && self.edges <= length / 4
            && self.edges <= self.vertices.saturating_pow(2) / 2
    }

    fn read(tokens: &mut Tokens) -> Result<Self> {
        tokens.next_record()?;
        let vertices = tokens.count("the number of vertices")?;
        let edges = tokens.count("the number of edges")?;
        let flags = if tokens.more_on_line() { tokens.count("the format")? } else { 0 };
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) {
            return Err(tokens
                .error(format!("expected a format of up to three digits 0 or 1, found {flags}")));
        }
        let weights =
            if tokens.more_on_line() { tokens.count("the number of vertex weights")? } else { 1 };
        if weights >= MOST_COLUMNS {
            return Err(tokens.error(format!(
                "{weights} weights to a vertex pass the limit of {}",
                MOST_COLUMNS - 1
            )));
        }
        tokens.end_line("the counts")?;
        let mut vertex_values = Vec::from_iter((flags >= 100).then(|| "size".to_owned()));
        match (flags / 10 % 10, weights) {
            (0, _) => {}
            (_, 0 | 1) => vertex_values.push("vertex_weight".into()),
            _ => vertex_values.extend((1..=weights).map(|k| format!("vertex_weight{k}"))),
        }
        let offset = tokens.offset();
        tokens.skip_line();
        Ok(Self { vertices, edges, vertex_values, has_edge_weights: flags % 10 == 1, offset })
    }
}

/// Whether the whole of a text is a METIS graph, with every edge at both its ends. Unless its name
/// `is_hinted` so, it must be too large to be that by chance.
pub(super) fn fits(bytes: &[u8], is_hinted: bool) -> bool {
    let mut tokens = Tokens::new(bytes).comments(b"%");
    let Ok(header) = Header::read(&mut tokens) else { return false };
    // An edge list has too many lines, which shows before they are parsed.
    let lines = || memchr::memchr_iter(b'\n', tokens.rest().trim_ascii_end()).count();
    let comments = || memchr::memchr_iter(b'%', tokens.rest()).count();
    header.can_fit(bytes.len(), is_hinted)
        && lines() < header.vertices + comments()
        && lists(&mut tokens, &header).is_ok_and(|mut listing| {
            listing.len() == 2 * header.edges && listing.fold_if_symmetric().unwrap_or(false)
        })
}

/// The number of vertices, if a file of `length` bytes with this start may turn out to [fit](fits).
#[cfg(feature = "mpi")]
pub(crate) fn possible_vertices(head: &[u8], length: usize) -> Option<usize> {
    let header = Header::read(&mut Tokens::new(head).comments(b"%")).ok()?;
    header.can_fit(length, true).then_some(header.vertices)
}

/// Reads the line of each vertex. A blank one is that of a vertex without neighbours.
fn lists(tokens: &mut Tokens, header: &Header) -> Result<Listing> {
    let mut listing = Listing::with_columns(&["weight"]);
    listing.vertex_values = Columns::new(&header.vertex_values);
    let mut tail = 0;
    while tail < header.vertices && !tokens.rest().is_empty() {
        tokens.tick()?;
        let is_comment = !tokens.more_on_line() && tokens.rest().starts_with(b"%");
        let offset = tokens.offset();
        for column in (0..header.vertex_values.len()).filter(|_| !is_comment) {
            listing.vertex_values.set(column, tail, tokens.float("a weight of the vertex")?)?;
        }
        while tokens.more_on_line() {
            let head = vertex(tokens, "a neighbour", header.vertices)?;
            if header.has_edge_weights {
                listing.push_at(tail, head, offset)?;
                listing.set(0, tokens.float("the weight of the edge")?)?;
            } else {
                listing.push(tail, head)?;
            }
        }
        tokens.skip_line();
        tail += usize::from(!is_comment);
    }
    tokens.end_file(&format!("{} vertices", header.vertices))?;
    Ok(listing)
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions, is_guessed: bool) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).comments(b"%");
    let header = Header::read(&mut tokens)?;
    tokens
        .check_room(header.edges, 2, "edges")
        .map_err(|_| tokens.cut(&format!("the {} edges that the header promises", header.edges)))?;
    check_claim(header.vertices, header.edges, || tokens.place(header.offset), options)?;
    let mut listing = lists(&mut tokens, &header)?;
    let listed = listing.len();
    let is_symmetric = listing.fold_if_symmetric()?;
    // Some collections keep directed graphs in this format, with each edge at its tail only.
    if listed != 2 * header.edges && listed != header.edges && listing.len() != header.edges {
        let cause = format!(
            "the header promises {} edges, each at both its ends, but the lines list {listed} neighbours; the file may be cut",
            header.edges
        );
        return Err(tokens.error_at(header.offset, cause));
    }
    if !is_symmetric {
        let warning = "some edges are listed at one end only, or with another weight at the other";
        listing.warnings.push(warning.into());
    }
    if is_guessed {
        let warning = "the file was read as a METIS graph; --format edges or --format facets reads it otherwise";
        listing.warnings.push(warning.into());
    }
    listing.finish(bytes, Labels::from_one(header.vertices), options)
}
