//! The flag complex of a graph whose edges enter one after another, with no simplex stored.
//!
//! A simplex enters with its last edge. Those of one edge are ordered by their other vertices, the
//! greatest first. So the oldest cofacet of a simplex adds the least vertex that it can, and the
//! youngest facet drops the least, and nearly all simplices are in apparent pairs. Only the others,
//! the *critical* ones, are listed, and their coboundaries are reduced.

mod critical;
mod estimate;
mod found;
mod incidences;
mod key;
mod link_sweep;
mod pairing;

pub(crate) use key::WideKey;

use super::edges::EdgeList;
use super::lists::{SortedLists, preload, renumber_by_degree};
use crate::primitives::{TryGrow, arrays};
use crate::{Error, Result};

/// The edge that is not there.
const ABSENT: u32 = u32::MAX;

/// A graph with its edges in order. Its vertices are numbered by descending degree.
pub(crate) struct FlagFiltration {
    /// The neighbours of each vertex, in either direction.
    neighbours: SortedLists<u32>,
    /// The edge to each of those, or `ABSENT`.
    outgoing: Vec<u32>,
    /// The edge from each of them. Empty if there are no directions.
    incoming: Vec<u32>,
    directed: bool,
    /// The tail and the head of each edge. Without directions the tail is the lower.
    ends: Vec<[u32; 2]>,
    /// The caller's number of each vertex, and the number here of each of the caller's.
    originals: Vec<u32>,
    numbers: Vec<u32>,
}

impl FlagFiltration {
    /// The edges are in their order.
    pub fn new(EdgeList { vertices, mut edges, directed }: EdgeList) -> Result<Self> {
        let originals = renumber_by_degree(vertices, &mut edges)?;
        Self::renumbered(originals, edges, directed)
    }

    /// With the edges in an order that leaves few simplices critical: by their higher ends.
    pub fn in_any_order(EdgeList { vertices, mut edges, directed }: EdgeList) -> Result<Self> {
        let originals = renumber_by_degree(vertices, &mut edges)?;
        let pairs =
            edges.iter().map(|&[a, b]| (a.max(b), u64::from(a.min(b)) << 1 | u64::from(a > b)));
        let lower = SortedLists::new(vertices, pairs)?;
        for high in 0..vertices {
            for (edge, item) in edges[lower.places(high)].iter_mut().zip(lower.list(high)) {
                let low = (item >> 1) as u32;
                *edge = if item & 1 == 1 { [high as u32, low] } else { [low, high as u32] };
            }
        }
        drop(lower);
        Self::renumbered(originals, edges, directed)
    }

    fn renumbered(originals: Vec<u32>, mut ends: Vec<[u32; 2]>, directed: bool) -> Result<Self> {
        if ends.len() >= 1 << 31 {
            return Err(Error::limit("a graph may have at most 2147483647 edges"));
        }
        if !directed {
            ends.iter_mut().for_each(|ends| *ends = [ends[0].min(ends[1]), ends[0].max(ends[1])]);
        }
        // The neighbour, the edge, and whether it comes in.
        let item =
            |to: u32, edge: usize, back: u64| u64::from(to) << 32 | (edge as u64) << 1 | back;
        let both = |(edge, &[tail, head]): (usize, &[u32; 2])| {
            [(tail, item(head, edge, 0)), (head, item(tail, edge, 1))]
        };
        let all = SortedLists::new(originals.len(), ends.iter().enumerate().flat_map(both))?;
        let mut offsets = arrays::with_capacity(originals.len() + 1)?;
        let mut items = arrays::with_capacity(all.items.len())?;
        let mut outgoing = arrays::with_capacity(all.items.len())?;
        let mut incoming = Vec::new();
        offsets.push(0);
        for vertex in 0..originals.len() {
            for run in all.list(vertex).chunk_by(|a, b| a >> 32 == b >> 32) {
                items.push((run[0] >> 32) as u32);
                if directed {
                    let edge = |back| run.iter().find(|&item| item & 1 == back);
                    let edge = |back| edge(back).map_or(ABSENT, |&item| item as u32 >> 1);
                    outgoing.push(edge(0));
                    incoming.try_push(edge(1))?;
                } else {
                    outgoing.push(run[0] as u32 >> 1);
                }
            }
            offsets.push(items.len());
        }
        let neighbours = SortedLists { offsets, items };
        let mut numbers = arrays::zeroed(originals.len())?;
        (0..).zip(&originals).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
        Ok(Self { neighbours, outgoing, incoming, directed, ends, originals, numbers })
    }

    pub fn vertices(&self) -> usize {
        self.originals.len()
    }

    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The caller's number of a vertex.
    pub fn original(&self, vertex: u32) -> u32 {
        self.originals[vertex as usize]
    }

    /// The edges in their order, on the caller's vertices.
    pub fn edge_list(&self) -> Result<EdgeList> {
        let edges = arrays::tabulate(self.ends.len(), |edge| self.ends(edge))?;
        Ok(EdgeList { vertices: self.vertices(), edges, directed: self.directed })
    }

    /// The ends of an edge, in the caller's numbers.
    pub fn ends(&self, edge: usize) -> [u32; 2] {
        self.ends[edge].map(|end| self.originals[end as usize])
    }

    /// Loads the lists of a vertex, so that the cache misses of several overlap.
    #[inline(always)]
    fn preload(&self, vertex: u32) {
        let places = self.neighbours.places(vertex as usize);
        preload([&self.neighbours.items[places.clone()], &self.outgoing[places]].into_iter());
    }

    /// The place of `to` among the neighbours of `from`.
    #[inline]
    fn place(&self, from: u32, to: u32) -> Option<usize> {
        let found = self.neighbours.list(from as usize).binary_search(&to).ok()?;
        Some(self.neighbours.offsets[from as usize] + found)
    }

    /// The edge from one vertex to another, or `ABSENT`.
    #[inline]
    fn edge(&self, from: u32, to: u32) -> u32 {
        self.place(from, to).map_or(ABSENT, |place| self.outgoing[place])
    }

    /// The edges to and from the neighbour at a place.
    #[inline]
    fn edges_at(&self, place: usize) -> [u32; 2] {
        let to = self.outgoing[place];
        [to, if self.directed { self.incoming[place] } else { to }]
    }

    /// Writes the vertices of the simplex with these fields: ascending, or as its edges run.
    #[inline]
    fn sequence(&self, fields: &[u32], vertices: &mut Vec<u32>) {
        vertices.clear();
        vertices.extend(self.ends[fields[0] as usize]);
        if self.directed {
            for &[vertex, position] in fields[1..].as_chunks().0 {
                vertices.insert(position as usize, vertex);
            }
        } else {
            vertices.extend(&fields[1..]);
            vertices.sort_unstable();
        }
    }

    /// The fields of the clique on these vertices of the caller's, and the sign of their order. The
    /// graph has no directions.
    pub fn find(&self, mut vertices: Vec<u32>) -> (WideKey, i64) {
        vertices.iter_mut().for_each(|vertex| *vertex = self.numbers[*vertex as usize]);
        let pairs = (0..vertices.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let pairs = pairs.map(|(a, b)| (vertices[a], vertices[b]));
        let inversions = pairs.clone().filter(|(a, b)| a > b).count();
        let last = pairs.map(|(a, b)| self.edge(a, b)).max();
        vertices
            .retain(|vertex| last.is_none_or(|edge| !self.ends[edge as usize].contains(vertex)));
        vertices.sort_unstable_by(|a, b| b.cmp(a));
        (last.into_iter().chain(vertices).collect(), if inversions % 2 == 0 { 1 } else { -1 })
    }

    /// The vertices of a simplex in the caller's numbers, in the order that orients it.
    pub fn simplex(&self, fields: &[u32]) -> Vec<u32> {
        let mut vertices = Vec::new();
        self.sequence(fields, &mut vertices);
        vertices.iter().map(|&vertex| self.originals[vertex as usize]).collect()
    }
}
