//! Removing dominated edges and vertices, one vertex at a time.
//!
//! The edge uv is dominated exactly when v is a dominated vertex in the graph among the neighbours
//! of u. That graph is written as bits, and shrunk. If one vertex of it is left, u goes too.

use super::{ClosedNeighbourhoods, dominator};
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::graph::lists::{Positions, SortedLists, preload};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// The edges of a vertex with more neighbours are examined from their other ends alone.
const MOST_NEIGHBOURS: usize = 1 << 12;
/// Another pass is made if the last one removed one edge in so many.
const LEAST_YIELD: usize = 4;

/// What is left of a graph.
pub(in crate::graph) struct Collapsed {
    pub edges: Vec<[u32; 2]>,
    /// How many vertices were removed. They keep their numbers, and have no edge.
    pub removed: usize,
}

/// Collapses a graph whose vertices are numbered by descending degree.
pub(in crate::graph) fn collapse(vertices: usize, edges: Vec<[u32; 2]>) -> Result<Collapsed> {
    let mut lower = SortedLists::lower(vertices, &edges)?;
    drop(edges);
    let mut removed = 0;
    loop {
        let before = lower.items.len();
        let mut pass = Pass::new(lower)?;
        removed += pass.run()?;
        lower = pass.finish();
        if (before - lower.items.len()) * LEAST_YIELD <= before {
            return Ok(Collapsed { edges: lower.pairs()?, removed });
        }
    }
}

struct Pass {
    /// The lower neighbours of each vertex. Those that are left come first, and stay sorted.
    lower: SortedLists<u32>,
    lengths: Vec<u32>,
    /// The higher neighbours at the start.
    higher: SortedLists<u32>,
    positions: Positions,
    neighbours: Vec<u32>,
    graph: BitMatrix,
    sets: Vec<u64>,
}

impl Pass {
    fn new(lower: SortedLists<u32>) -> Result<Self> {
        let vertices = lower.vertices();
        let upward =
            |vertex: usize| lower.list(vertex).iter().map(move |&low| (low, vertex as u32));
        Ok(Self {
            lengths: (0..vertices).map(|vertex| lower.places(vertex).len() as u32).try_vec()?,
            higher: SortedLists::new(vertices, (0..vertices).flat_map(upward))?,
            lower,
            positions: Positions::new(vertices)?,
            neighbours: Vec::new(),
            graph: BitMatrix::default(),
            sets: Vec::new(),
        })
    }

    /// Goes through the vertices from the least degree up, and gives the number that it removed.
    fn run(&mut self) -> Result<usize> {
        let progress = Progress::current();
        let vertices = self.lengths.len();
        let mut removed = 0;
        for (done, vertex) in (0..vertices).rev().enumerate() {
            if done.is_multiple_of(1 << 10) {
                progress.report("collapse", done, vertices)?;
            }
            removed += usize::from(self.shrink_link(vertex)?);
        }
        progress.report("collapse", vertices, vertices)?;
        Ok(removed)
    }

    /// Removes the dominated edges at a vertex, and says whether it went too.
    fn shrink_link(&mut self, vertex: usize) -> Result<bool> {
        let Self { lower, lengths, higher, positions, neighbours, graph, sets } = self;
        let below =
            |of: u32| &lower.items[lower.offsets[of as usize]..][..lengths[of as usize] as usize];
        let above = higher.list(vertex);
        preload(above.iter().chain(below(vertex as u32)).map(|&other| below(other)));
        neighbours.clear();
        neighbours.try_extend_from_slice(below(vertex as u32))?;
        let own = neighbours.len();
        arrays::reserve(neighbours, above.len())?;
        neighbours.extend(above.iter().filter(|&&other| below(other).contains(&(vertex as u32))));
        let size = neighbours.len();
        if size == 0 || size > MOST_NEIGHBOURS {
            return Ok(false);
        }

        graph.reset(size)?;
        positions.mark(neighbours.iter().copied());
        for (from, &other) in neighbours.iter().enumerate() {
            graph.set(from, from);
            positions.among(below(other)).iter().for_each(|&to| graph.join(from, to as usize));
        }
        positions.unmark(neighbours.iter().copied());
        sets.resize(3 * graph.words, 0);
        // With the length known, the compiler drops the loops over words.
        let left = match graph.words {
            1 => remove_dominated(graph, 1, size, sets),
            words => remove_dominated(graph, words, size, sets),
        };
        let stays = |k: usize| left > 1 && bits::contains(sets, k);

        let start = lower.offsets[vertex];
        let mut length = 0;
        for (k, &other) in neighbours.iter().enumerate() {
            if k < own {
                lower.items[start + length] = other;
                length += usize::from(stays(k));
            } else if !stays(k) {
                let other = other as usize;
                let list = &mut lower.items[lower.offsets[other]..][..lengths[other] as usize];
                let place = list.partition_point(|&low| (low as usize) < vertex);
                list.copy_within(place + 1.., place);
                lengths[other] -= 1;
            }
        }
        lengths[vertex] = length as u32;
        Ok(left == 1)
    }

    /// The lists without their gaps.
    fn finish(self) -> SortedLists<u32> {
        let mut lower = self.lower;
        let mut end = 0;
        for (offset, length) in lower.offsets.iter_mut().zip(self.lengths.into_iter().chain([0])) {
            lower.items.copy_within(*offset..*offset + length as usize, end);
            *offset = end;
            end += length as usize;
        }
        lower.items.truncate(end);
        lower
    }
}

struct MatrixRows<'a> {
    bits: &'a [u64],
    words: usize,
}

impl ClosedNeighbourhoods for MatrixRows<'_> {
    #[inline(always)]
    fn of(&mut self, vertex: usize) -> &[u64] {
        &self.bits[vertex * self.words..][..self.words]
    }
}

/// Removes dominated vertices until there is none. Gives the number of the others, and leaves them
/// in the first of three `sets`.
#[inline(always)]
fn remove_dominated(graph: &BitMatrix, words: usize, size: usize, sets: &mut [u64]) -> usize {
    let (alive, scratch) = sets.split_at_mut(words);
    let (link, candidates) = scratch[..2 * words].split_at_mut(words);
    let mut rows = MatrixRows { bits: graph.bits(), words };
    bits::fill(alive, size);
    let mut left = size;
    let mut unchanged = 0;
    for vertex in (0..size).rev().cycle() {
        if bits::contains(alive, vertex) {
            bits::intersect(link, alive, rows.of(vertex));
            bits::remove(link, vertex);
            if dominator(link, candidates, &mut rows).is_some() {
                bits::remove(alive, vertex);
                left -= 1;
                unchanged = 0;
            }
        }
        unchanged += 1;
        if unchanged > size || left == 1 {
            break;
        }
    }
    left
}
