//! A graph as a sorted list for each vertex, on vertices that are renumbered so that hubs come first.

use std::ops::Range;

use crate::primitives::{TryCollect, arrays, counting_sort};
use crate::{Result, parallel};

/// The most tasks over the vertices. Each has an array with a place for every vertex.
const MOST_TASKS: usize = 64;

/// Renumbers the ends of the edges by descending degree, and gives the old number of each vertex.
/// No vertex then has more than √(2·k1) lower neighbours.
pub(super) fn renumber_by_degree(vertices: usize, edges: &mut [[u32; 2]]) -> Result<Vec<u32>> {
    let mut numbers = arrays::zeroed::<u32>(vertices)?;
    edges.as_flattened().iter().for_each(|&end| numbers[end as usize] += 1);
    let most = numbers.iter().max().map_or(0, |&degree| degree as usize);
    let mut ends = arrays::zeroed::<u32>(most + 1)?;
    let mut places = counting_sort(&mut ends, numbers.iter().map(|&degree| most - degree as usize));
    let mut originals = arrays::zeroed(vertices)?;
    for (vertex, number) in (0..).zip(&mut numbers) {
        *number = places.take(most - *number as usize) as u32;
        originals[*number as usize] = vertex;
    }
    let ends = edges.as_flattened_mut();
    parallel::map_pieces(ends, ends.len(), |_, ends| {
        ends.iter_mut().for_each(|end| *end = numbers[*end as usize]);
    });
    Ok(originals)
}

/// A sorted list for each vertex.
pub(super) struct SortedLists<T> {
    pub offsets: Vec<usize>,
    pub items: Vec<T>,
}

impl<T: Ord + Send + Sync + bytemuck::Zeroable> SortedLists<T> {
    /// From pairs of a vertex and an item of its list.
    #[inline]
    pub fn new(vertices: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Result<Self> {
        let mut offsets = arrays::zeroed::<usize>(vertices + 1)?;
        let keys = pairs.clone().map(|(vertex, _)| vertex as usize);
        let mut places = counting_sort(&mut offsets[1..], keys);
        let mut items = arrays::zeroed(places.total())?;
        pairs.for_each(|(vertex, item)| items[places.take(vertex as usize)] = item);
        let mut lists = Self { offsets, items };
        lists.sort();
        Ok(lists)
    }

    fn sort(&mut self) {
        let ranges = self.tasks(8);
        let offsets = &self.offsets;
        let sizes = ranges.iter().map(|range| offsets[range.end] - offsets[range.start]);
        let pieces = parallel::split(&mut self.items, sizes);
        parallel::map(ranges.into_iter().zip(pieces).collect(), |(range, piece)| {
            let start = offsets[range.start];
            range.for_each(|v| piece[offsets[v] - start..offsets[v + 1] - start].sort_unstable());
        });
    }
}

impl<T> SortedLists<T> {
    pub fn vertices(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline(always)]
    pub fn places(&self, vertex: usize) -> Range<usize> {
        self.offsets[vertex]..self.offsets[vertex + 1]
    }

    #[inline(always)]
    pub fn list(&self, vertex: usize) -> &[T] {
        &self.items[self.places(vertex)]
    }

    /// Ranges of vertices for threads, where each item of a list costs about `steps`.
    pub fn tasks(&self, steps: usize) -> Vec<Range<usize>> {
        let share = (self.items.len() / MOST_TASKS).max(2 * parallel::GRAIN / steps);
        parallel::weighted_ranges(self.vertices(), share, |vertex| self.places(vertex).len())
    }
}

impl SortedLists<u32> {
    /// The lower neighbours of each vertex.
    pub fn lower(vertices: usize, edges: &[[u32; 2]]) -> Result<Self> {
        Self::new(vertices, edges.iter().map(|&[a, b]| (a.max(b), a.min(b))))
    }

    /// The heads of the edges that leave each vertex.
    pub fn successors(vertices: usize, edges: &[[u32; 2]]) -> Result<Self> {
        Self::new(vertices, edges.iter().map(|&[tail, head]| (tail, head)))
    }

    /// Each vertex with each item of its list.
    pub fn pairs(&self) -> Result<Vec<[u32; 2]>> {
        let of = |vertex: usize| self.list(vertex).iter().map(move |&item| [vertex as u32, item]);
        (0..self.vertices()).flat_map(of).try_vec()
    }
}

/// The positions of a few vertices in a list of them, by which the graph among them is found.
pub(super) struct Positions {
    /// One more than the position of each vertex, or zero.
    of: Vec<u32>,
    found: Vec<u32>,
}

impl Positions {
    pub fn new(vertices: usize) -> Result<Self> {
        Ok(Self { of: arrays::zeroed(vertices)?, found: Vec::new() })
    }

    #[inline]
    pub fn mark(&mut self, vertices: impl Iterator<Item = u32>) {
        (1..).zip(vertices).for_each(|(position, vertex)| self.of[vertex as usize] = position);
    }

    #[inline]
    pub fn unmark(&mut self, vertices: impl Iterator<Item = u32>) {
        vertices.for_each(|vertex| self.of[vertex as usize] = 0);
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> Option<usize> {
        (self.of[vertex as usize] as usize).checked_sub(1)
    }

    /// The positions of those of `list` that are marked.
    #[inline]
    pub fn among(&mut self, list: &[u32]) -> &[u32] {
        if self.found.len() <= list.len() {
            self.found.resize(2 * list.len() + 1, 0);
        }
        let (of, found) = (&self.of[..], &mut self.found[..]);
        let mut count = 0;
        // Without a branch, which would be unpredictable.
        for &vertex in list {
            let position = of[vertex as usize];
            found[count] = position.wrapping_sub(1);
            count += usize::from(position != 0);
        }
        &self.found[..count]
    }
}

/// Loads the start of each of some scattered lists, so that their cache misses overlap.
#[inline(always)]
pub(super) fn preload<'a>(lists: impl Iterator<Item = &'a [u32]>) {
    let mut all = 0;
    for list in lists {
        let Some(last) = list.len().checked_sub(1) else { continue };
        // One item of each cache line, with no branch on the length.
        for line in 0..PRELOADED_LINES {
            all ^= list[last.min(16 * line)];
        }
    }
    std::hint::black_box(all);
}

const PRELOADED_LINES: usize = 5;
