//! Counting cliques without storing them, so that too many are refused before anything is allocated.

use std::sync::Mutex;

use super::limit::Size;
use super::upper::{HigherNeighbours, shared};
use crate::backend::{Csr, Fold};
use crate::grb::Buffer;
use crate::primitives::{TryCollect, arrays, counting_sort};
use crate::progress::Progress;
use crate::{Backend, Result, Sparse, parallel};

/// The steps of one block of the product. Between blocks the count is held against the limit.
const BLOCK: usize = 1 << 28;
/// The cliques that a thread counts before it adds them to the total.
const BATCH: usize = 1 << 20;
/// The most edges that an estimate looks at.
const SAMPLES: usize = 1 << 13;
const SUBJECT: &str = "the clique complex";

/// The number of triangles, or a number above `enough` that there are at least.
pub(super) fn triangles<B: Backend>(upper: &HigherNeighbours, enough: usize) -> Result<usize> {
    let directed = Sparse::<i8, B>::from_csr(by_degree(upper)?)?;
    let rows = directed.rows()?;
    let progress = Progress::current();
    let steps = |vertex| rows.row(vertex).iter().map(|&next| rows.span(next).len()).sum();
    let ones = arrays::filled(1_i64, rows.len())?;
    let mut count = 0;
    for range in parallel::weighted_ranges(rows.len(), BLOCK, steps) {
        let end = range.end;
        let whole = range.len() == rows.len();
        let block =
            if whole { directed.clone() } else { directed.extract_rows(&range.try_vec()?)? };
        // C⟨D⟩ = D·D: the paths u → v → w that an edge u → w closes.
        let closed = block.product(&directed).within(&block).plus_pair()?;
        count += closed.fold(Fold::PlusTimes, &ones)?.iter().sum::<i64>() as usize;
        progress.report("triangles", end, rows.len())?;
        if count > enough {
            break;
        }
    }
    Ok(count)
}

/// Each edge directed to its end of higher degree, so that no vertex has more than √(2·k1) successors.
fn arcs(upper: &HigherNeighbours, degrees: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let edges = (0..upper.vertices())
        .flat_map(|low| upper.above(low).iter().map(move |&high| (low, high as usize)));
    edges.map(|(low, high)| if degrees[low] <= degrees[high] { (low, high) } else { (high, low) })
}

/// About the number of triangles, from those on a fixed sample of the edges.
pub(super) fn estimate_triangles(upper: &HigherNeighbours) -> usize {
    let edges = upper.heads.len();
    let samples = SAMPLES.min(edges / 16);
    let mut found = 0_u128;
    for k in 0..samples as u64 {
        // Multiples of the golden ratio spread evenly, and fall in step with no period of the graph.
        let place =
            ((u128::from(k.wrapping_mul(0x9E37_79B9_7F4A_7C15)) * edges as u128) >> 64) as usize;
        let end = upper.offsets[upper.offsets.partition_point(|&start| start <= place)];
        let theirs = upper.above(upper.heads[place] as usize);
        shared(&upper.heads[place + 1..end], theirs, |_, _| found += 1);
    }
    usize::try_from(found * edges as u128 / samples.max(1) as u128).unwrap_or(usize::MAX)
}

/// The matrix D of the [`arcs`].
fn by_degree(upper: &HigherNeighbours) -> Result<Csr<i8>> {
    let count = upper.vertices();
    let mut degrees = (0..count).map(|vertex| upper.places(vertex).len() as u32).try_vec()?;
    upper.heads.iter().for_each(|&head| degrees[head as usize] += 1);
    let mut offsets = Buffer::<usize>::zeroed(count + 1)?;
    let mut indices = Buffer::zeroed(upper.heads.len())?;
    let mut places = counting_sort(&mut offsets[1..], arcs(upper, &degrees).map(|arc| arc.0));
    // In lexicographic order a vertex meets its lower neighbours first, so each row comes out sorted.
    arcs(upper, &degrees).for_each(|(from, to)| indices[places.take(from)] = to);
    let values = Buffer::from_slice(&[1][..indices.len().min(1)])?;
    Ok(Csr { columns: count, offsets, indices, values })
}

/// Fails if the cliques up to `dimension`, which is at least 2, pass the limit.
pub(super) fn check<B: Backend>(
    upper: &HigherNeighbours,
    dimension: usize,
    limit: usize,
) -> Result<()> {
    let mut size = Size::default();
    size.add(0, upper.vertices());
    size.add(1, upper.heads.len());
    // Going on to twice the limit gives the exact count to those who missed it narrowly.
    let enough = limit.saturating_mul(2);
    let triangles = triangles::<B>(upper, enough)?;
    size.add(2, triangles);
    size.check(limit, SUBJECT, dimension == 2 && triangles <= enough)?;
    if dimension == 2 || triangles < 4 {
        return Ok(());
    }
    let total = Mutex::new(size);
    let progress = Progress::current();
    let counted = parallel::map(parallel::ranges(upper.vertices(), 8 * triangles), |range| {
        let mut walk = CliqueCounter {
            upper,
            dimension,
            limit,
            total: &total,
            found: Vec::new(),
            unreported: 0,
            stack: Vec::new(),
        };
        for vertex in range {
            walk.stack.extend(upper.above(vertex));
            walk.extend(1, 0)?;
            walk.stack.clear();
            if vertex.is_multiple_of(1 << 10) {
                progress.report("counting", vertex, upper.vertices())?;
            }
        }
        walk.report()
    });
    counted.into_iter().collect()
}

/// A depth-first walk over the cliques of dimension 3 and more.
struct CliqueCounter<'a> {
    upper: &'a HigherNeighbours,
    dimension: usize,
    limit: usize,
    total: &'a Mutex<Size>,
    /// The cliques of each dimension that are not yet in the total, and their sum.
    found: Vec<usize>,
    unreported: usize,
    /// For each clique on the way down, the higher vertices that extend it.
    stack: Vec<u32>,
}

impl CliqueCounter<'_> {
    /// Counts the cliques that extend one of `size` vertices, by the vertices `stack[start..]`.
    fn extend(&mut self, size: usize, start: usize) -> Result<()> {
        let end = self.stack.len();
        if size >= self.found.len() {
            self.found.resize(size + 1, 0);
            // One large clique is enough to tell, and the first descent finds it.
            let mut faces = Size::default();
            faces.add_faces(size, 0);
            faces.check(self.limit, SUBJECT, false)?;
        }
        if size > 2 {
            self.found[size] += end - start;
            self.unreported += end - start;
            if self.unreported >= BATCH {
                self.report()?;
            }
        }
        if size == self.dimension {
            return Ok(());
        }
        for k in start..end.saturating_sub(1) {
            let mut count = 0;
            let above = self.upper.above(self.stack[k] as usize);
            self.stack.resize(end + above.len().min(end - k), 0);
            let (own, next) = self.stack.split_at_mut(end);
            shared(&own[k + 1..], above, |_, j| {
                next[count] = above[j];
                count += 1;
            });
            self.stack.truncate(end + count);
            if count > 0 {
                self.extend(size + 1, end)?;
            }
            self.stack.truncate(end);
        }
        Ok(())
    }

    fn report(&mut self) -> Result<()> {
        let mut total = self.total.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        self.found
            .iter_mut()
            .enumerate()
            .for_each(|(p, count)| total.add(p, std::mem::take(count)));
        self.unreported = 0;
        total.check(self.limit, SUBJECT, false)
    }
}
