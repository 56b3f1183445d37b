//! Masked products of sparse matrices, in any semiring whose zero is the number zero.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::entrywise::{LOPSIDED, intersect};
use crate::Result;
use crate::backend::csr::RowWriter;
use crate::backend::{Csr, Element, Rows};
use crate::grb::Buffer;

/// Where in the open row each column's sum was last put. It is never cleared: a place counts only
/// if the row has that column there (Briggs and Torczon's sparse set).
trait Places {
    fn of(&mut self, column: usize) -> &mut u32;
}

impl Places for Buffer<u32> {
    #[inline]
    fn of(&mut self, column: usize) -> &mut u32 {
        &mut self[column]
    }
}

impl Places for FxHashMap<usize, u32> {
    #[inline]
    fn of(&mut self, column: usize) -> &mut u32 {
        self.entry(column).or_default()
    }
}

/// C⟨mask⟩ = A·B by Gustavson's method: row i is Σₖ Aᵢₖ·B(k, :). The mask admits its own places if
/// its flag is set, and otherwise the rest.
///
/// Costs one step for each pair Aᵢₖ, Bₖⱼ, or less where a row of B is far longer than the mask's.
pub fn by_rows<A: Element, T: Element>(
    a: Rows<'_, A>,
    b: Rows<'_, A>,
    mask: Option<(Rows<'_, i8>, bool)>,
    times: impl Fn(A, A) -> T + Sync,
    plus: impl Fn(T, T) -> T + Sync,
) -> Result<Csr<T>> {
    let product = Product { a, b, mask, times, plus };
    let typical = b.indices.len().div_ceil(b.len().max(1));
    Csr::collect(
        (a.len(), b.columns),
        a.indices.len().saturating_mul(2 + typical),
        &|range, out| {
            let steps = a.entries_in(&range).saturating_mul(typical);
            let most = match mask {
                Some((mask, true)) => mask.entries_in(&range),
                _ => 4 * a.entries_in(&range),
            };
            out.reserve(steps.min(most))?;
            if typical <= 1 && mask.is_none() {
                product.rename(range, out)
            // A table of all columns would cost more than a few rows of a large matrix do.
            } else if steps >= b.columns / 256 {
                product.write(range, Buffer::zeroed(b.columns)?, out)
            } else {
                product.write(range, FxHashMap::default(), out)
            }
        },
    )
}

struct Product<'a, A, Times, Plus> {
    a: Rows<'a, A>,
    b: Rows<'a, A>,
    mask: Option<(Rows<'a, i8>, bool)>,
    times: Times,
    plus: Plus,
}

impl<A: Element, T: Element, Times: Fn(A, A) -> T, Plus: Fn(T, T) -> T>
    Product<'_, A, Times, Plus>
{
    /// For a B with about one entry to a row, which renames and scales the columns of A. Few terms
    /// meet, so sorting them is cheaper than a table's cache misses.
    fn rename(&self, rows: Range<usize>, out: &mut RowWriter<T>) -> Result<()> {
        let Self { a, b, times, plus, .. } = self;
        let mut terms = Vec::new();
        for i in rows {
            terms.clear();
            for (k, x) in a.entries(i) {
                b.entries(k).for_each(|(j, y)| terms.push((j, times(x, y))));
            }
            terms.sort_by_key(|term| term.0);
            out.reserve(terms.len())?;
            for run in terms.chunk_by(|s, t| s.0 == t.0) {
                out.push(run[0].0, run[1..].iter().fold(run[0].1, |sum, term| plus(sum, term.1)));
            }
            out.end_row();
        }
        Ok(())
    }

    fn write(
        &self,
        rows: Range<usize>,
        mut places: impl Places,
        out: &mut RowWriter<T>,
    ) -> Result<()> {
        let Self { a, b, mask, times, plus } = self;
        let within = mask.is_some_and(|mask| mask.1);
        let mut sums: Vec<(usize, T)> = Vec::new();
        for i in rows {
            // The mask's places come first. They are the whole result, or are cut off at the end.
            let marked = mask.map_or(&[][..], |mask| mask.0.row(i));
            sums.clear();
            for &j in marked {
                *places.of(j) = sums.len() as u32;
                sums.push((j, T::ZERO));
            }
            for (k, x) in a.entries(i) {
                if within && b.span(k).len() > LOPSIDED * marked.len() {
                    intersect(marked, b.row(k), |s, t| {
                        sums[s].1 = plus(sums[s].1, times(x, b.value(b.offsets[k] + t)))
                    });
                    continue;
                }
                for (j, y) in b.entries(k) {
                    let place = places.of(j);
                    match sums.get_mut(*place as usize) {
                        Some((column, sum)) if *column == j => *sum = plus(*sum, times(x, y)),
                        _ if within => {}
                        _ => {
                            *place = sums.len() as u32;
                            sums.push((j, times(x, y)));
                        }
                    }
                }
            }
            if u32::try_from(sums.len()).is_err() {
                return Err(crate::Error::limit(format!(
                    "row {i} of a product has 2^32 entries or more"
                )));
            }
            out.reserve(sums.len())?;
            if within {
                sums.iter().for_each(|&(j, sum)| out.push(j, sum));
            } else if sums.len() > b.columns / LOPSIDED {
                // So many columns are met that going through all of them beats a sort.
                for j in 0..b.columns {
                    let place = *places.of(j) as usize;
                    let sum = sums.get(place).filter(|sum| sum.0 == j && place >= marked.len());
                    sum.into_iter().for_each(|sum| out.push(j, sum.1));
                }
            } else {
                sums.drain(..marked.len());
                sums.retain(|sum| sum.1 != T::ZERO);
                sums.sort_unstable_by_key(|sum| sum.0);
                sums.iter().for_each(|&(j, sum)| out.push(j, sum));
            }
            out.end_row();
        }
        Ok(())
    }
}

/// C⟨mask⟩ = A·Bᵀ, by one intersection of two rows for each entry of the mask.
pub fn by_dots<A: Element, T: Element>(
    a: Rows<'_, A>,
    b: Rows<'_, A>,
    mask: Rows<'_, i8>,
    times: impl Fn(A, A) -> T + Sync,
    plus: impl Fn(T, T) -> T + Sync,
) -> Result<Csr<T>> {
    Csr::collect((a.len(), b.len()), 4 * mask.indices.len(), &|range, out| {
        out.reserve(mask.entries_in(&range))?;
        for i in range {
            for &j in mask.row(i) {
                let p = a.offsets[i];
                let q = b.offsets[j];
                let mut sum = T::ZERO;
                intersect(a.row(i), b.row(j), |s, t| {
                    sum = plus(sum, times(a.value(p + s), b.value(q + t)))
                });
                out.push(j, sum);
            }
            out.end_row();
        }
        Ok(())
    })
}
