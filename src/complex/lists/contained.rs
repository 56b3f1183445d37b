//! Which vertex sets lie in which, by masked products of characteristic matrices.
//!
//! The papers form all of M·Fᵀ and keep the entries that equal the size of the facet. Nearly all of
//! that product is thrown away, and a vertex of high degree makes it quadratic. So rank the
//! vertices, with those of high degree last. If two sets share m vertices, the first of those is
//! among all but the last m − 1 of either set. A product of just those vertices gives a few
//! candidates, and it masks the product that counts.

use crate::backend::{Csr, Fold, Keep, Rows};
use crate::progress::Progress;
use crate::{Backend, Result, Sparse};

/// Vertices up to this degree rank by number alone, which keeps neighbours close in memory.
const HUB: i64 = 256;
/// About how many candidates are formed at once, so that they stay in the cache.
const BLOCK: i64 = 1 << 20;

/// For each row of `cells`, the rows of `facets` that share with it at least as many vertices as the
/// smallest facet has, and how many. Every facet that lies wholly in the cell is among them.
pub(super) fn contained<B: Backend>(
    cells: &Sparse<i8, B>,
    facets: &Sparse<i8, B>,
    progress: &Progress,
) -> Result<Sparse<i32, B>> {
    let rank = ranks(&facets.t().row_counts()?);
    let rows = facets.rows()?;
    let smallest = (0..rows.len()).map(|facet| rows.span(facet).len()).min().unwrap_or(1);
    let first = |facet| rows.row(facet).iter().copied().min_by_key(|&v| rank[v]).unwrap_or(0);
    let firsts = Sparse::one_per_row(facets.shape(), |facet| (first(facet), 1))?;
    sharing(cells, facets, &leading(cells, &rank, smallest)?, &firsts, smallest, progress)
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
    let (mut blocks, mut start) = (Vec::new(), 0);
    while start < work.len() {
        progress.report("products", start, work.len())?;
        let (mut rows, mut load) = (Vec::new(), 0);
        while load < BLOCK && start + rows.len() < work.len() {
            load += work[start + rows.len()];
            rows.push(start + rows.len());
        }
        let candidates = a_leading.extract_rows(&rows)?.product(&by_vertex).any_pair()?; // C = A'·B'ᵀ
        let counts = a.extract_rows(&rows)?.product(&b.t()).within(&candidates).plus_pair()?; // C⟨C⟩ = A·Bᵀ
        blocks.push((start, 0, counts.select(Keep::AtLeast(least as i32))?));
        start += rows.len();
    }
    progress.report("products", start, work.len())?;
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
