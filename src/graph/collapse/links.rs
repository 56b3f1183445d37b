//! Removing dominated edges and vertices, one vertex at a time.
//!
//! The edge uv is dominated exactly when v is a dominated vertex in the graph among the neighbours
//! of u. That graph is written as bits, and shrunk. If one vertex of it is left, u goes too.
//!
//! Only edges at u are removed, so vertices that are no neighbours do not affect each other. Those of
//! a batch are examined on all threads, and the result does not depend on how many there are.

use std::ops::Range;

use super::{ClosedNeighbourhoods, dominator};
use crate::graph::bits::{self, BitMatrix};
use crate::graph::lists::{Positions, SortedLists, preload};
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
use crate::progress::Pacer;
use crate::{Result, parallel};

/// The edges of a vertex with more neighbours are examined from their other ends alone.
const MOST_NEIGHBOURS: usize = 1 << 12;
/// Another pass is made if the last one removed one edge in so many.
const LEAST_YIELD: usize = 4;
/// The steps of a batch. A larger one has more vertices that are neighbours, and wait.
const BATCH: usize = 1 << 19;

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
        })
    }

    #[inline]
    fn below(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.lower.items[self.lower.offsets[vertex]..][..self.lengths[vertex] as usize]
    }

    /// Goes through the vertices from the least degree up, and gives the number that it removed.
    fn run(&mut self) -> Result<usize> {
        let vertices = self.lengths.len();
        let mut pacer = Pacer::new("collapse", vertices);
        let threads = parallel::thread_ranges(vertices, self.lower.items.len(), usize::MAX).len();
        let workers = (0..threads.max(1)).map(|_| LinkShrinker::new(vertices, pacer.clone()));
        let mut workers = workers.collect::<Result<Vec<_>>>()?;
        let batches = parallel::weighted_ranges(vertices, BATCH, |vertex| {
            let degree = self.lower.places(vertex).len() + self.higher.places(vertex).len();
            (degree + 4) * (degree.min(96) + 4)
        });
        for batch in batches.into_iter().rev() {
            self.shrink_batch(batch.clone(), &mut workers)?;
            pacer.advance(batch.len(), BATCH)?;
        }
        pacer.report()?;
        Ok(workers.iter().map(|worker| worker.removed).sum())
    }

    fn shrink_batch(&mut self, batch: Range<usize>, workers: &mut [LinkShrinker]) -> Result<()> {
        let is_apart = |&vertex: &u32| {
            self.higher.list(vertex as usize).first().is_none_or(|&next| next as usize >= batch.end)
        };
        let (apart, waiting): (Vec<u32>, Vec<u32>) =
            batch.clone().rev().map(|vertex| vertex as u32).partition(is_apart);
        let shares = apart.chunks(apart.len().div_ceil(workers.len()).max(1));
        parallel::try_map(workers.iter_mut().zip(shares).collect(), |(worker, share)| {
            share.iter().try_for_each(|&vertex| worker.shrink(self, vertex))
        })?;
        workers.iter_mut().for_each(|worker| self.apply(worker));
        for vertex in waiting {
            workers[0].shrink(self, vertex)?;
            self.apply(&mut workers[0]);
        }
        Ok(())
    }

    /// Removes the edges that were found to be dominated.
    fn apply(&mut self, found: &mut LinkShrinker) {
        for (&vertex, list) in found.shortened.iter().zip(found.lists.iter()) {
            let start = self.lower.offsets[vertex as usize];
            self.lower.items[start..][..list.len()].copy_from_slice(list);
            self.lengths[vertex as usize] = list.len() as u32;
        }
        for edges in found.dropped.chunks(64) {
            preload(edges.iter().map(|&[_, high]| self.below(high)));
            for &[low, high] in edges {
                let length = &mut self.lengths[high as usize];
                let list = &mut self.lower.items[self.lower.offsets[high as usize]..];
                let list = &mut list[..*length as usize];
                let place = list.partition_point(|&other| other < low);
                list.copy_within(place + 1.., place);
                *length -= 1;
            }
        }
        found.shortened.clear();
        found.lists.clear();
        found.dropped.clear();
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

/// One thread's scratch space, and what it has found.
struct LinkShrinker {
    positions: Positions,
    neighbours: Vec<u32>,
    graph: BitMatrix,
    sets: Vec<u64>,
    pacer: Pacer,
    /// The vertices that lose lower neighbours, and those that each keeps.
    shortened: Vec<u32>,
    lists: FlatLists<u32>,
    /// The edges to higher neighbours that go.
    dropped: Vec<[u32; 2]>,
    /// How many vertices went.
    removed: usize,
}

impl LinkShrinker {
    fn new(vertices: usize, pacer: Pacer) -> Result<Self> {
        Ok(Self {
            positions: Positions::new(vertices)?,
            neighbours: Vec::new(),
            graph: BitMatrix::default(),
            sets: Vec::new(),
            pacer,
            shortened: Vec::new(),
            lists: FlatLists::new(),
            dropped: Vec::new(),
            removed: 0,
        })
    }

    /// Finds the dominated edges at a vertex, and whether it goes too.
    fn shrink(&mut self, pass: &Pass, vertex: u32) -> Result<()> {
        let Self { positions, neighbours, graph, sets, .. } = self;
        let below = pass.below(vertex);
        let above = pass.higher.list(vertex as usize);
        preload(above.iter().map(|&other| pass.below(other)));
        preload(below.iter().map(|&other| pass.below(other)));
        neighbours.clear();
        neighbours.try_extend_from_slice(below)?;
        arrays::reserve(neighbours, above.len())?;
        for &other in above {
            if pass.below(other).binary_search(&vertex).is_ok() {
                neighbours.push(other);
            }
        }
        let size = neighbours.len();
        if size == 0 || size > MOST_NEIGHBOURS {
            return Ok(());
        }
        self.pacer.advance(0, size * size)?;

        graph.reset(size)?;
        positions.mark(neighbours.iter().copied());
        for (from, &other) in neighbours.iter().enumerate() {
            graph.set(from, from);
            positions.among(pass.below(other)).iter().for_each(|&to| graph.join(from, to as usize));
        }
        positions.unmark(neighbours.iter().copied());
        sets.resize(3 * graph.words, 0);
        // With the length known, the compiler drops the loops over words.
        let left = match graph.words {
            1 => remove_dominated(graph, 1, size, sets),
            words => remove_dominated(graph, words, size, sets),
        };
        self.removed += usize::from(left == 1);
        if left == size && left > 1 {
            return Ok(());
        }
        let stays = |k: &usize| left > 1 && bits::contains(sets, *k);
        self.shortened.try_push(vertex)?;
        self.lists.push((0..below.len()).filter(stays).map(|k| neighbours[k]))?;
        let going = (below.len()..size).filter(|k| !stays(k));
        self.dropped.try_extend(going.map(|k| [vertex, neighbours[k]]))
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
