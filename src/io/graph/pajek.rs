//! Pajek's networks: sections that start with `*Vertices`, `*Edges`, `*Arcs`, their lists, or `*Matrix`.

use super::columns::Columns;
use super::listing::{Listing, check_claim, vertex};
use crate::Result;
use crate::graph::Labels;
use crate::io::text::{Tokens, lower, parse_float, quoted, text_of};
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryGrow;

pub(super) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"%#");
    tokens.more() && (tokens.accept("*vertices") || tokens.accept("*network"))
}

/// The network so far.
struct Network<'a> {
    tokens: Tokens<'a>,
    vertices: usize,
    /// The vertices of the first kind, if there are two kinds.
    first_mode: Option<usize>,
    /// The vertices that have a name, each with that.
    names: Vec<(usize, String)>,
    listing: Listing,
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).comments(b"%#");
    tokens.more();
    if tokens.accept("*network") {
        tokens.skip_line();
        tokens.more();
    }
    tokens.expect("*Vertices")?;
    let vertices = tokens.count("the number of vertices")?;
    let first_mode =
        tokens.more_on_line().then(|| vertex(&mut tokens, "a number of vertices", vertices));
    let first_mode = first_mode.transpose()?.map(|last| last + 1);
    let header = tokens.offset();
    check_claim(vertices, bytes.len() / 4, || tokens.place(header), options)?;
    tokens.skip_line();
    let mut listing = Listing::with_columns(&["weight"]);
    listing.vertex_values = Columns::new(["x", "y", "z"]);
    let mut network = Network { tokens, vertices, first_mode, names: Vec::new(), listing };
    network.read_vertices()?;
    network.read_sections()?;

    let Network { names, mut listing, .. } = network;
    // An edge without a weight has the weight 1, and a drawing without places has all zeros.
    listing.values.complete(listing.len())?;
    let weights = listing.values.values.iter_mut().flatten();
    weights.filter(|weight| weight.is_nan()).for_each(|weight| *weight = 1.0);
    if listing.vertex_values.values.iter().flatten().all(|&place| place == 0.0) {
        listing.vertex_values = Columns::default();
    }
    let mut names = names.into_iter().peekable();
    let labels = match names.peek() {
        None => Labels::from_one(vertices),
        Some(_) => Labels::of_names((0..vertices).map(|k| {
            names.next_if(|name| name.0 == k).map_or_else(|| (k + 1).to_string(), |name| name.1)
        }))?,
    };
    listing.finish(bytes, labels, options)
}

impl Network<'_> {
    /// Whether another line of this section follows.
    fn has_line(&mut self) -> Result<bool> {
        Ok(self.tokens.next_record()? && self.tokens.rest()[0] != b'*')
    }

    /// The next word on the line, if it is a number.
    fn number(&mut self) -> Option<f64> {
        let before = self.tokens.offset();
        let number = self.tokens.word().and_then(parse_float);
        if number.is_none() {
            self.tokens.seek(before);
        }
        number
    }

    /// Reads lines of a number, a name, coordinates and how to draw the vertex.
    fn read_vertices(&mut self) -> Result<()> {
        while self.has_line()? {
            let vertex = vertex(&mut self.tokens, "a vertex", self.vertices)?;
            self.tokens.more_on_line();
            let start = self.tokens.offset();
            let line = self.tokens.line();
            let end = self.tokens.offset();
            let (name, length) = match line {
                [b'"', rest @ ..] => {
                    let length = memchr::memchr(b'"', rest);
                    let length =
                        length.ok_or_else(|| self.tokens.error("a quote is never closed"))?;
                    (&rest[..length], length + 2)
                }
                _ => {
                    let word = line.split(u8::is_ascii_whitespace).next().unwrap_or_default();
                    (word, word.len())
                }
            };
            if !name.is_empty() {
                self.names.try_push((vertex, text_of(name).into()))?;
            }
            self.tokens.seek(start + length);
            for axis in 0..3 {
                let Some(place) = self.number() else { break };
                self.listing.vertex_values.set(axis, vertex, place)?;
            }
            self.tokens.seek(end);
        }
        // A stable sort needs room, and files nearly always list the vertices in order.
        if !self.names.is_sorted_by_key(|name| name.0) {
            self.names.sort_by_key(|name| name.0);
        }
        self.names.dedup_by_key(|name| name.0);
        Ok(())
    }

    fn read_sections(&mut self) -> Result<()> {
        while self.tokens.next_record()? {
            let word = self.tokens.word().unwrap_or_default();
            let section = lower(word);
            let first = self.listing.len();
            match section.as_str() {
                "*edges" | "*arcs" => self.read_edges()?,
                "*edgeslist" | "*arcslist" => self.read_lists()?,
                "*matrix" => self.read_matrix()?,
                "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => {
                    self.listing
                        .warnings
                        .push(format!("the section {} was passed over", quoted(word)));
                    self.listing.warnings.dedup();
                    self.tokens.skip_line();
                    self.tokens.more();
                    self.tokens.accept("*vertices");
                    while self.has_line()? {
                        self.tokens.skip_line();
                    }
                }
                "*network" | "*vertices" => {
                    return Err(self.tokens.error("a second network follows; a file holds one"));
                }
                _ => {
                    return Err(self.tokens.error(format!(
                        "expected a section such as `*Edges`, found {}",
                        quoted(word)
                    )));
                }
            }
            if section.starts_with("*edges") {
                self.listing.mark_undirected(first);
            }
        }
        Ok(())
    }

    fn read_edges(&mut self) -> Result<()> {
        self.tokens.skip_line();
        while self.has_line()? {
            let offset = self.tokens.offset();
            // The number of a relation may come first, as `2:`.
            let first = self.tokens.word();
            if !first.is_some_and(|word| word.ends_with(b":")) {
                self.tokens.seek(offset);
            }
            let tail = vertex(&mut self.tokens, "a vertex", self.vertices)?;
            let head = vertex(&mut self.tokens, "a vertex", self.vertices)?;
            self.listing.push_at(tail, head, offset)?;
            if self.tokens.more_on_line()
                && matches!(self.tokens.rest()[0], b'0'..=b'9' | b'-' | b'+' | b'.')
            {
                self.listing.set(0, self.tokens.float("a weight")?)?;
            }
            self.tokens.skip_line();
        }
        Ok(())
    }

    fn read_lists(&mut self) -> Result<()> {
        self.tokens.skip_line();
        while self.has_line()? {
            let offset = self.tokens.offset();
            let tail = vertex(&mut self.tokens, "a vertex", self.vertices)?;
            while self.tokens.more_on_line() {
                let head = vertex(&mut self.tokens, "a neighbour", self.vertices)?;
                self.listing.push_at(tail, head, offset)?;
            }
        }
        Ok(())
    }

    /// With two kinds of vertices, the rows are the first kind and the columns the second.
    fn read_matrix(&mut self) -> Result<()> {
        self.tokens.skip_line();
        let first_column = self.first_mode.unwrap_or(0);
        let rows =
            if first_column < self.vertices { self.first_mode.unwrap_or(self.vertices) } else { 0 };
        let is_first = self.listing.len() == 0;
        for row in 0..rows {
            for column in first_column..self.vertices {
                self.tokens.next_record()?;
                let offset = self.tokens.offset();
                let weight = self.tokens.float("an entry of the matrix")?;
                if weight != 0.0 && row != column {
                    self.listing.push_at(row, column, offset)?;
                    self.listing.set(0, weight)?;
                }
            }
        }
        if is_first && self.listing.len() > 0 {
            self.listing.fold_if_symmetric()?;
        }
        Ok(())
    }
}
