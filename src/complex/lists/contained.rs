//! Which vertex sets lie in which, by masked products of characteristic matrices.
//!
//! The papers form all of M·Fᵀ and keep the entries that equal the size of the facet. Nearly all of
//! that product is thrown away, and a vertex of high degree makes it quadratic. So a cheap product
//! of a few vertices of each set finds candidates, and they mask the product that counts.
//!
//! Rank the vertices, with those of high degree last. If two sets share m vertices, the first of
//! those is among all but the last m − 1 of either set, and the second among all but the last m − 2.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::backend::{Csr, Keep, Rows};
use crate::grb::Buffer;
use crate::primitives::{arrays, counting_sort, prefix_sums};
use crate::progress::Progress;
use crate::{Backend, Result, Sparse, parallel};

/// Vertices up to this degree rank by number alone, which keeps neighbours close in memory.
const HUB: i64 = 256;
/// About how many vertices the cells of one block have. Its candidates stay in the cache, and are
/// too few for the backend to share out, so threads take whole blocks and never wait for each other.
const BLOCK: usize = 1 << 13;

/// For each row of `cells`, how many vertices it shares with some rows of `facets`, each count at
/// least the size of the smallest facet. Every facet that lies wholly in the cell is among them.
pub(super) fn contained<B: Backend>(
    cells: &Sparse<i8, B>,
    facets: &Sparse<i8, B>,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let rank = ranks(&facets.t().row_counts()?);
    let sets = cells.rows()?;
    let rows = facets.rows()?;
    let smallest = (0..rows.len()).map(|facet| rows.span(facet).len()).min().unwrap_or(2);
    let (slots, by_slot) = FacetSlots::new(rows, &rank)?;
    let probes = |block| Sparse::from_csr(slots.probes(sets, block, &rank, smallest)?);
    sharing(cells, facets, &probes, &Sparse::from_csr(by_slot)?, smallest, progress)
}

/// The entries of M·Mᵀ that are at least `least`.
pub(super) fn overlaps<B: Backend>(
    cells: &Sparse<i8, B>,
    least: usize,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let leading = leading(cells, &ranks(&cells.t().row_counts()?), least)?;
    sharing(
        cells,
        cells,
        &|block| leading.extract_rows(&Vec::from_iter(block)),
        &leading.t(),
        least,
        progress,
    )
}

/// The entries of A·Bᵀ that are at least `least`, among those of K·S. `keys` gives rows of K.
fn sharing<B: Backend>(
    a: &Sparse<i8, B>,
    b: &Sparse<i8, B>,
    keys: &(impl Fn(Range<usize>) -> Result<Sparse<i8, B>> + Sync),
    by_key: &Sparse<i8, B>,
    least: usize,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let rows = a.rows()?;
    let mut cuts = Vec::new();
    let mut start = 0;
    while start < rows.len() {
        let end =
            rows.offsets.partition_point(|&at| at < rows.offsets[start] + BLOCK).min(rows.len());
        cuts.push(std::mem::replace(&mut start, end)..end);
    }
    // Transposed once, if need be, before the threads come to it.
    by_key.rows()?;
    let done = AtomicUsize::new(0);
    let blocks = parallel::map(cuts, |cut| {
        progress.report("products", done.fetch_add(cut.len(), Relaxed), rows.len())?;
        // C = K·S
        let candidates = keys(cut.clone())?.product(by_key).any_pair()?;
        // C⟨C⟩ = A·Bᵀ
        let counts = a
            .extract_rows(&Vec::from_iter(cut.clone()))?
            .product(&b.t())
            .within(&candidates)
            .plus_pair()?;
        Ok((cut.start, 0, counts.select(Keep::AtLeast(least as i32))?))
    });
    let blocks = blocks.into_iter().collect::<Result<Vec<_>>>()?;
    progress.report("products", rows.len(), rows.len())?;
    Sparse::from_blocks((rows.len(), b.shape().0), &blocks)
}

/// The column of each vertex, split into twice as many slots as there are facets that start there.
/// The second vertex of a facet picks its slot.
struct FacetSlots {
    starts: Vec<usize>,
}

impl FacetSlots {
    /// The slots, and S: the facets in each.
    fn new(facets: Rows<'_, i8>, rank: &[u64]) -> Result<(Self, Csr<i8>)> {
        let mut pairs = Buffer::<[u32; 2]>::zeroed(facets.len())?;
        let ranges = parallel::ranges(facets.len(), facets.indices.len());
        let parts = parallel::split(&mut pairs, ranges.iter().map(Range::len));
        parallel::map(ranges.into_iter().zip(parts).collect(), |(range, part)| {
            for (facet, pair) in range.zip(part) {
                let ranks = facets.row(facet).iter().map(|&v| rank[v]);
                *pair = ranks
                    .fold([u64::MAX; 2], |[a, b], x| [a.min(x), b.min(a.max(x))])
                    .map(|rank| rank as u32);
            }
        });
        let mut starts = arrays::zeroed(facets.columns + 1)?;
        pairs.iter().for_each(|pair| starts[pair[0] as usize + 1] += 2);
        prefix_sums::inclusive(&mut starts);
        let slots = Self { starts };

        let mut csr = Csr::zeroed(slots.len(), facets.len(), facets.len())?;
        csr.values = Buffer::from_slice(&[1])?;
        let keys = || pairs.iter().map(|&[first, second]| slots.slot(first, second));
        let mut places = counting_sort(&mut csr.offsets[1..], keys());
        keys().enumerate().for_each(|(facet, slot)| csr.indices[places.take(slot)] = facet);
        Ok((slots, csr))
    }

    fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    #[inline]
    fn of(&self, first: u32) -> Range<usize> {
        self.starts[first as usize]..self.starts[first as usize + 1]
    }

    #[inline]
    fn slot(&self, first: u32, second: u32) -> usize {
        let slots = self.of(first);
        let hash = second.wrapping_mul(0x9E37_79B9);
        slots.start + ((u128::from(hash) * slots.len() as u128) >> 32) as usize
    }

    /// Some rows of K: the slots in which the facets of each cell may be.
    fn probes(
        &self,
        cells: Rows<'_, i8>,
        block: Range<usize>,
        rank: &[u64],
        smallest: usize,
    ) -> Result<Csr<i8>> {
        let mut ranks = Vec::new();
        let mut slots = Vec::with_capacity(2 * BLOCK);
        let mut offsets = vec![0];
        for set in block.map(|cell| cells.row(cell)) {
            ranks.clear();
            ranks.extend(set.iter().map(|&v| rank[v]));
            ranks.sort_unstable();
            ranks.truncate((set.len() + 2).saturating_sub(smallest));
            let start = slots.len();
            for i in 1..ranks.len() {
                let first = ranks[i - 1] as u32;
                let seconds = &ranks[i..];
                if seconds.len() < self.of(first).len() {
                    slots.extend(seconds.iter().map(|&second| self.slot(first, second as u32)));
                } else {
                    slots.extend(self.of(first));
                }
            }
            slots[start..].sort_unstable();
            let mut end = start;
            for at in start..slots.len() {
                slots[end] = slots[at];
                end += usize::from(end == start || slots[end - 1] != slots[end]);
            }
            slots.truncate(end);
            offsets.push(end);
        }
        let offsets = Buffer::from_slice(&offsets)?;
        let indices = Buffer::from_slice(&slots)?;
        Ok(Csr { columns: self.len(), offsets, indices, values: Buffer::from_slice(&[1])? })
    }
}

fn ranks(degrees: &[i64]) -> Vec<u64> {
    degrees
        .iter()
        .enumerate()
        .map(|(v, &degree)| (if degree > HUB { degree as u64 } else { 0 }) << 32 | v as u64)
        .collect()
}

/// Each set without its last `shared − 1` vertices by rank.
fn leading<B: Backend>(sets: &Sparse<i8, B>, rank: &[u64], shared: usize) -> Result<Sparse<i8, B>> {
    fn rows(sets: Rows<'_, i8>, rank: &[u64], shared: usize) -> Result<Csr<i8>> {
        Csr::collect((sets.len(), sets.columns), sets.indices.len(), &|range, out| {
            out.reserve(sets.entries_in(&range))?;
            let mut ranks = Vec::new();
            for set in range.map(|i| sets.row(i)) {
                ranks.clear();
                ranks.extend(set.iter().map(|&v| rank[v]));
                ranks.sort_unstable();
                if let Some(last) = set.len().checked_sub(shared) {
                    set.iter().filter(|&&v| rank[v] <= ranks[last]).for_each(|&v| out.push(v, 1));
                }
                out.end_row();
            }
            Ok(())
        })
    }
    Sparse::from_csr(rows(sets.rows()?, rank, shared)?)
}
