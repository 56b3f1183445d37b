//! The triangles of a graph in lexicographic order, with their signed edges: δ1 of its clique complex.
//!
//! The triangles u < v < w on an edge uv are the higher neighbours of v that are also those of u.
//! One pass finds the place of each edge vw, and a second writes the rows where they belong, so the
//! result is allocated once and never sorted.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::upper::HigherNeighbours;
use crate::backend::{Block, Csr};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Result, parallel};

/// The steps of one task at least. There are at most `MOST_TASKS`, since each marks vertices in an array of its own.
const SHARE: usize = 1 << 18;
const MOST_TASKS: usize = 128;
/// The most neighbours whose lists are fetched before they are needed.
const AHEAD: usize = 1 << 10;

/// A list is scanned unless it is this many times as long as that of the items to look for.
const SCAN: usize = 48;
/// The triangles whose edges are fetched together.
const BATCH: usize = 512;

/// The triangles whose least vertex is in a range.
struct TrianglePart {
    vertices: Range<usize>,
    /// How many lie on each edge uv.
    counts: Vec<u32>,
    /// The place of the edge vw of each.
    far: Vec<u32>,
}

/// The triangles of a graph.
pub(super) struct Triangles<'a> {
    upper: &'a HigherNeighbours,
    parts: Vec<TrianglePart>,
}

impl<'a> Triangles<'a> {
    /// Gives up with [`Error::Limit`] soon after it has found more than `most`.
    pub fn find(upper: &'a HigherNeighbours, most: usize) -> Result<Self> {
        let progress = Progress::current();
        let total = AtomicUsize::new(0);
        let tally = |more: usize| match total.fetch_add(more, Relaxed) + more {
            sum if sum > most => Err(Error::limit(format!("there are more than {most} triangles"))),
            _ => Ok(()),
        };
        let cost = |own: usize, next: u32| 4 + upper.places(next as usize).len().min(SCAN * own);
        let steps =
            |u| upper.above(u).iter().map(|&v| cost(upper.places(u).len(), v)).sum::<usize>() + 1;
        let steps: Vec<usize> = (0..upper.vertices()).map(steps).try_vec()?;
        let share = SHARE.max(steps.iter().sum::<usize>() / MOST_TASKS);
        let parts = parallel::map(
            parallel::weighted_ranges(steps.len(), share, |u| steps[u]),
            |vertices| {
                progress.report("cliques", vertices.start, upper.vertices())?;
                search(upper, vertices, &tally)
            },
        );
        Ok(Self { upper, parts: parts.into_iter().collect::<Result<_>>()? })
    }

    pub fn len(&self) -> usize {
        self.parts.iter().map(|part| part.far.len()).sum()
    }

    /// δ1, on the edges as the complex numbers and directs them.
    pub fn coboundary(&self) -> Result<Csr<i8>> {
        let mut csr = Csr::zeroed(self.len(), self.upper.heads.len(), 3 * self.len())?;
        let blocks = csr.split(self.parts.iter().map(|part| (part.far.len(), 3 * part.far.len())));
        parallel::try_map(self.parts.iter().zip(blocks).collect(), |(part, block)| {
            self.write(part, block)
        })?;
        Ok(csr)
    }

    fn write(&self, part: &TrianglePart, block: Block<'_, i8>) -> Result<()> {
        (1..).zip(block.ends).for_each(|(k, end)| *end = block.start + 3 * k);
        let mut rows = block
            .indices
            .as_chunks_mut::<3>()
            .0
            .iter_mut()
            .zip(block.values.as_chunks_mut::<3>().0);
        let edges = &*self.upper.edges;
        self.visit(part, |[uv, uw, vw]| {
            let Some((indices, values)) = rows.next() else { return };
            // ∂uvw = vw − uw + uv. The lowest bit of an edge is its sign.
            let a = edges[uv as usize];
            let b = edges[uw as usize] ^ 1;
            let c = edges[vw as usize];
            let least = a.min(b).min(c);
            let greatest = a.max(b).max(c);
            let sorted = [least, a ^ b ^ c ^ least ^ greatest, greatest];
            *indices = sorted.map(|edge| (edge / 2) as usize);
            *values = sorted.map(|edge| 1 - 2 * (edge & 1) as i8);
        })
    }

    /// Visits the places of the edges uv, uw and vw of every triangle, in order.
    pub fn for_each(&self, mut visit: impl FnMut([u32; 3])) -> Result<()> {
        self.parts.iter().try_for_each(|part| self.visit(part, &mut visit))
    }

    #[inline]
    fn visit(&self, part: &TrianglePart, mut visit: impl FnMut([u32; 3])) -> Result<()> {
        let heads = &*self.upper.heads;
        let mut counts = part.counts.iter();
        let edges = &*self.upper.edges;
        let mut done = 0;
        let mut fetched = 0;
        let mut place_of = arrays::zeroed::<u32>(self.upper.vertices())?;
        for u in part.vertices.clone() {
            self.upper.places(u).for_each(|place| place_of[heads[place] as usize] = place as u32);
            for (uv, &count) in self.upper.places(u).zip(&mut counts) {
                let end = done + count as usize;
                while fetched < end {
                    // A loop of loads alone lets many cache misses overlap.
                    let batch = part.far[fetched..].iter().take(BATCH).map(|&vw| vw as usize);
                    std::hint::black_box(
                        batch.fold(0, |all, vw| all ^ edges[vw] ^ u64::from(heads[vw])),
                    );
                    fetched += BATCH;
                }
                for &vw in &part.far[std::mem::replace(&mut done, end)..end] {
                    visit([uv as u32, place_of[heads[vw as usize] as usize], vw]);
                }
            }
        }
        Ok(())
    }
}

/// Writes the places of the marked vertices of a list that starts at `first`, and gives their number.
/// It is a function of its own so that the loop keeps to the registers.
#[inline(never)]
fn marked_places(list: &[u32], first: u32, marked: &[u8], places: &mut [u32]) -> usize {
    let mut count = 0;
    // Without a branch, which would be unpredictable.
    for (place, &vertex) in (first..).zip(list) {
        places[count] = place;
        count += usize::from(marked[vertex as usize]);
    }
    count
}

/// `tally` is told how many more were found, and may end the search.
fn search(
    upper: &HigherNeighbours,
    vertices: Range<usize>,
    tally: &dyn Fn(usize) -> Result<()>,
) -> Result<TrianglePart> {
    let edges = upper.offsets[vertices.end] - upper.offsets[vertices.start];
    let mut found = TrianglePart {
        vertices: vertices.clone(),
        counts: arrays::with_capacity(edges)?,
        far: Vec::new(),
    };
    let mut marked = arrays::zeroed::<u8>(upper.vertices())?;
    let mut hits = Vec::new();
    let mut told = 0;
    for u in vertices {
        let own = upper.above(u);
        // The lists of the neighbours are scattered, and these loads overlap their cache misses.
        let firsts = own.iter().take(AHEAD).filter_map(|&v| upper.above(v as usize).first());
        std::hint::black_box(firsts.fold(0, |all, w| all ^ w));
        own.iter().for_each(|&w| marked[w as usize] = 1);
        hits.try_resize(hits.len().max(own.len() + 1), 0)?;
        for (i, &v) in own.iter().enumerate() {
            let later = &own[i + 1..];
            let theirs = upper.above(v as usize);
            let first = upper.offsets[v as usize] as u32;
            let mut count = 0;
            if theirs.len() > SCAN * later.len() {
                // The searches do not wait for each other, so their cache misses overlap.
                for &w in later {
                    let j = theirs.partition_point(|&other| other < w);
                    hits[count] = first + j as u32;
                    count += usize::from(theirs.get(j) == Some(&w));
                }
            } else {
                count = marked_places(theirs, first, &marked, &mut hits);
            }
            found.far.try_extend_from_slice(&hits[..count])?;
            found.counts.push(count as u32);
        }
        own.iter().for_each(|&w| marked[w as usize] = 0);
        if found.far.len() - told >= SHARE {
            tally(found.far.len() - std::mem::replace(&mut told, found.far.len()))?;
        }
    }
    tally(found.far.len() - told).map(|()| found)
}
