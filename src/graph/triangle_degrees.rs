//! How many triangles a graph has, and how many lie on each edge, with none of them stored.
//!
//! Each edge is listed at its end of lower degree. The triangles at a vertex u are then the items of
//! the lists of its list that are in its own list too. The cost is O(k1^1.5) at worst.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

use super::edges::EdgeList;
use super::lists::{SortedLists, preload, renumber_by_degree};
use crate::primitives::{TryGrow, arrays, counting_sort};
use crate::progress::Progress;
use crate::{Result, parallel};

/// The triangles that a task finds before it adds them to the total.
const BATCH: usize = 1 << 18;

/// The triangles of a graph.
pub(crate) struct TriangleDegrees {
    pub triangles: usize,
    /// How many lie on each edge: 0, 1, 2, or 3 for any more.
    pub degrees: Vec<u8>,
}

impl EdgeList {
    /// Directions are not regarded. It gives up soon after it has found more than `most` triangles.
    pub fn triangle_degrees(mut self, most: usize) -> Result<Option<TriangleDegrees>> {
        renumber_by_degree(self.vertices, &mut self.edges)?;
        let mut offsets = arrays::zeroed::<usize>(self.vertices + 1)?;
        let mut items = arrays::zeroed(self.edges.len())?;
        let owners = self.edges.iter().map(|&[a, b]| a.max(b) as usize);
        let mut places = counting_sort(&mut offsets[1..], owners);
        // The first end of each edge gives way to its place. The lists need not be sorted.
        for [a, b] in &mut self.edges {
            let place = places.take((*a).max(*b) as usize);
            items[place] = (*a).min(*b);
            *a = place as u32;
        }
        let search = TriangleSearch {
            degrees: arrays::tabulate(items.len(), |_| AtomicU8::new(0))?,
            lists: SortedLists { offsets, items },
            total: AtomicUsize::new(0),
            most,
        };
        let progress = Progress::current();
        parallel::try_map(search.lists.tasks(64), |vertices| {
            progress.report("cliques", vertices.start, self.vertices)?;
            search.run(vertices)
        })?;
        let triangles = search.total.load(Relaxed);
        if triangles > most {
            return Ok(None);
        }
        let degree = |edge: usize| search.degrees[self.edges[edge][0] as usize].load(Relaxed);
        let degrees = arrays::tabulate(self.edges.len(), degree)?;
        Ok(Some(TriangleDegrees { triangles, degrees }))
    }
}

struct TriangleSearch {
    lists: SortedLists<u32>,
    /// For the edge at each place of the lists.
    degrees: Vec<AtomicU8>,
    total: AtomicUsize,
    most: usize,
}

impl TriangleSearch {
    /// Counts in the triangles whose vertex of least degree is one of these.
    fn run(&self, vertices: Range<usize>) -> Result<()> {
        if self.total.load(Relaxed) > self.most {
            return Ok(());
        }
        // For each item of the list of u, one more than the triangles found on its edge. Zero for
        // the other vertices that can be in a list here.
        let mut tallies = arrays::zeroed::<u32>(vertices.end)?;
        let mut hits = Vec::new();
        let mut found = 0;
        for u in vertices.filter(|&u| self.lists.places(u).len() > 1) {
            let own = self.lists.list(u);
            preload(own.iter().map(|&v| self.lists.list(v as usize)));
            own.iter().for_each(|&v| tallies[v as usize] = 1);
            hits.try_resize(hits.len().max(own.len() + 1), 0)?;
            for &v in own {
                let theirs = self.lists.list(v as usize);
                let first = self.lists.offsets[v as usize];
                let count = tallied_positions(theirs, &tallies, &mut hits);
                for &position in &hits[..count] {
                    tallies[theirs[position as usize] as usize] += 1;
                    self.add(first + position as usize, 1);
                }
                tallies[v as usize] += count as u32;
                found += count;
            }
            for (place, &v) in self.lists.places(u).zip(own) {
                self.add(place, std::mem::take(&mut tallies[v as usize]) - 1);
            }
            if found >= BATCH
                && self.total.fetch_add(std::mem::take(&mut found), Relaxed) > self.most
            {
                break;
            }
        }
        self.total.fetch_add(found, Relaxed);
        Ok(())
    }

    /// Most triangles lie on edges that have three already, and write nothing that threads share.
    #[inline(always)]
    fn add(&self, place: usize, triangles: u32) {
        let raised = |degree: u8| {
            (degree < 3 && triangles > 0).then(|| (u32::from(degree) + triangles).min(3) as u8)
        };
        let _ = self.degrees[place].fetch_update(Relaxed, Relaxed, raised);
    }
}

/// Writes the positions of the vertices of a list that have a tally, and gives their number. It is a
/// function of its own so that the loop keeps to the registers.
#[inline(never)]
fn tallied_positions(list: &[u32], tallies: &[u32], positions: &mut [u32]) -> usize {
    let mut count = 0;
    // Without a branch, which would be unpredictable.
    for (position, &vertex) in (0..).zip(list) {
        positions[count] = position;
        count += usize::from(tallies[vertex as usize] != 0);
    }
    count
}
