//! Which vertex sets lie in which, by masked products of characteristic matrices.
//!
//! The papers form all of M·Fᵀ and keep the entries that equal the size of the facet. Nearly all of
//! that product is thrown away, and a vertex of high degree makes it quadratic. So a cheap product
//! of a few vertices of each set finds candidates, and they mask the product that counts.
//!
//! Rank the vertices, with those of high degree last. If two sets share m vertices, the first of
//! those is among all but the last m − 1 of either set, and the second among all but the last m − 2.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::backend::{Csr, Fold, Keep, Rows};
use crate::progress::Progress;
use crate::{Backend, Result, Sparse, parallel};

/// Vertices up to this degree rank by number alone, which keeps neighbours close in memory.
const HUB: i64 = 256;
/// About how many candidates are formed at once. They stay in the cache, and are too few for the
/// backend to share out, so threads take whole blocks and never wait for each other.
const BLOCK: i64 = 1 << 14;

/// For each row of `cells`, how many vertices it shares with some rows of `facets`, each count at
/// least the size of the smallest facet. Every facet that lies wholly in the cell is among them.
pub(super) fn contained<B: Backend>(
    cells: &Sparse<i8, B>,
    facets: &Sparse<i8, B>,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let rank = ranks(&facets.t().row_counts()?);
    let rows = facets.rows()?;
    let smallest = (0..rows.len()).map(|facet| rows.span(facet).len()).min().unwrap_or(2);
    let (keys, probes) = pair_keys(cells.rows()?, rows, &rank, smallest)?;
    sharing(cells, facets, &Sparse::from_csr(probes)?, &Sparse::from_csr(keys)?, smallest, progress)
}

/// Splits the column of each vertex into slots, twice as many as the facets that start there. Gives
/// the slot of each facet, by its second vertex, and the slots in which each cell's facets may be.
fn pair_keys(
    cells: Rows<'_, i8>,
    facets: Rows<'_, i8>,
    rank: &[u64],
    smallest: usize,
) -> Result<(Csr<i8>, Csr<i8>)> {
    let first_two = |facet| {
        let ranks = facets.row(facet).iter().map(|&v| rank[v]);
        let (first, second) =
            ranks.fold((u64::MAX, u64::MAX), |(a, b), x| (a.min(x), b.min(a.max(x))));
        (first as u32 as usize, second)
    };
    let mut starts = vec![0; facets.columns + 1];
    (0..facets.len()).for_each(|facet| starts[first_two(facet).0 + 1] += 2);
    (0..facets.columns).for_each(|v| starts[v + 1] += starts[v]);
    let (columns, width) = (starts[facets.columns], |v: usize| starts[v + 1] - starts[v]);
    let slot = |first: usize, second: u64| {
        starts[first]
            + (((second as u32).wrapping_mul(0x9E37_79B9) as u128 * width(first) as u128) >> 32)
                as usize
    };

    let key = |facet| {
        let (first, second) = first_two(facet);
        std::iter::once((slot(first, second), 1))
    };
    let keys = Csr::counted(
        (facets.len(), columns),
        facets.indices.len(),
        &|range| range.len(),
        &|range, block| block.write(range.map(key)),
    )?;
    let probes = Csr::collect((cells.len(), columns), cells.indices.len(), &|range, out| {
        out.reserve(cells.entries_in(&range))?;
        let (mut ranks, mut slots) = (Vec::new(), Vec::new());
        for set in range.map(|cell| cells.row(cell)) {
            ranks.clear();
            ranks.extend(set.iter().map(|&v| rank[v]));
            ranks.sort_unstable();
            ranks.truncate((set.len() + 2).saturating_sub(smallest));
            slots.clear();
            for i in 1..ranks.len() {
                let (first, seconds) = (ranks[i - 1] as u32 as usize, &ranks[i..]);
                if seconds.len() < width(first) {
                    slots.extend(seconds.iter().map(|&second| slot(first, second)));
                } else {
                    slots.extend(starts[first]..starts[first + 1]);
                }
            }
            slots.sort_unstable();
            slots.dedup();
            slots.iter().for_each(|&slot| out.push(slot, 1));
            out.end_row();
        }
        Ok(())
    })?;
    Ok((keys, probes))
}

/// The entries of M·Mᵀ that are at least `least`.
pub(super) fn overlaps<B: Backend>(
    cells: &Sparse<i8, B>,
    least: usize,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let leading = leading(cells, &ranks(&cells.t().row_counts()?), least)?;
    sharing(cells, cells, &leading, &leading, least, progress)
}

/// The entries of A·Bᵀ that are at least `least`, among those of A'·B'ᵀ.
fn sharing<B: Backend>(
    a: &Sparse<i8, B>,
    b: &Sparse<i8, B>,
    a_leading: &Sparse<i8, B>,
    b_leading: &Sparse<i8, B>,
    least: usize,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let by_vertex = b_leading.t();
    let work = a_leading.fold(Fold::PlusSecond, &by_vertex.row_counts()?)?;
    let (mut cuts, mut start, mut load) = (Vec::new(), 0, 0);
    for (row, candidates) in work.iter().enumerate() {
        load += candidates;
        if load >= BLOCK || row + 1 == work.len() {
            cuts.push(start..row + 1);
            (start, load) = (row + 1, 0);
        }
    }
    // Transposed once, before the threads need it.
    by_vertex.rows()?;
    let done = AtomicUsize::new(0);
    progress.report("products", 0, work.len())?;
    let blocks = parallel::map(cuts, |cut| {
        progress.report("products", done.fetch_add(cut.len(), Relaxed), work.len())?;
        let rows = Vec::from_iter(cut.clone());
        // C = A'·B'ᵀ
        let candidates = a_leading.extract_rows(&rows)?.product(&by_vertex).any_pair()?;
        // C⟨C⟩ = A·Bᵀ
        let counts = a.extract_rows(&rows)?.product(&b.t()).within(&candidates).plus_pair()?;
        Ok((cut.start, 0, counts.select(Keep::AtLeast(least as i32))?))
    });
    let blocks = blocks.into_iter().collect::<Result<Vec<_>>>()?;
    progress.report("products", work.len(), work.len())?;
    Sparse::from_blocks((a.shape().0, b.shape().0), &blocks)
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
