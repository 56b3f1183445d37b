//! Graphs whose file declares each vertex with an id, in any order with the edges: GML and GraphML.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::listing::Listing;
use crate::Result;
use crate::complex::check_count;
use crate::io::text::table::Fault;
use crate::io::text::{quoted, text_of};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryGrow, arrays};

pub(super) type Name<'a> = Cow<'a, [u8]>;

/// The vertices and edges so far.
pub(super) struct DeclaredGraph<'a> {
    text: &'a [u8],
    numbers: FxHashMap<Name<'a>, u32>,
    /// What each vertex is called: its id, unless the file gives it a label.
    pub labels: Vec<String>,
    /// The ids of the two ends of each edge.
    ends: Vec<Name<'a>>,
    listing: Listing,
    pub of_vertices: Attributes,
    pub of_edges: Attributes,
}

impl<'a> DeclaredGraph<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            numbers: FxHashMap::default(),
            labels: Vec::new(),
            ends: Vec::new(),
            listing: Listing::default(),
            of_vertices: Attributes::default(),
            of_edges: Attributes::default(),
        }
    }

    pub fn edge_count(&self) -> usize {
        self.listing.len()
    }

    pub fn add_vertex(&mut self, id: Name<'a>, offset: usize) -> Result<()> {
        if self.numbers.contains_key(&id) {
            let cause = format!("a second node has the id {}", quoted(&id));
            return Err(Fault::new(offset, cause).locate(self.text));
        }
        check_count(0, self.labels.len() + 1)?;
        self.numbers.try_reserve(1).map_err(|_| arrays::out_of_memory())?;
        self.labels.try_push(text_of(&id).into())?;
        self.numbers.insert(id, self.labels.len() as u32 - 1);
        Ok(())
    }

    pub fn add_edge(
        &mut self,
        ends: [Name<'a>; 2],
        is_directed: bool,
        offset: usize,
    ) -> Result<()> {
        self.ends.try_extend(ends)?;
        self.listing.push_at(0, 0, offset)?;
        if !is_directed {
            self.listing.mark_undirected(self.listing.len() - 1);
        }
        Ok(())
    }

    /// Declares that every edge has a direction.
    pub fn direct_all(&mut self) {
        self.listing.undirected.clear();
    }

    pub fn finish(self, options: &ReadOptions) -> Result<Contents> {
        let Self { text, numbers, labels, ends, mut listing, of_vertices, of_edges } = self;
        for (place, id) in ends.iter().enumerate() {
            listing.words[place] = *numbers.get(id).ok_or_else(|| {
                let cause = format!("the edge names {}, but no node has that id", quoted(id));
                Fault::new(listing.offsets[place / 2], cause).locate(text)
            })?;
        }
        listing.vertex_values = of_vertices.finish("vertices", &mut listing.warnings);
        listing.values = of_edges.finish("edges", &mut listing.warnings);
        listing.finish(text, crate::graph::Labels::of_names(labels.into_iter())?, options)
    }
}
