//! Kernels that visit each entry once. All are linear, and parallel over ranges of rows.

use crate::backend::{Csr, Element, Rows};
use crate::grb::Buffer;
use crate::{Result, parallel};

/// f of each value.
pub fn map<A: Element, T: Element>(values: &[A], f: impl Fn(A) -> T + Sync) -> Result<Buffer<T>> {
    let mut images = Buffer::zeroed(values.len())?;
    let ranges = parallel::ranges(values.len(), values.len() / 8);
    let parts = parallel::split(&mut images, ranges.iter().map(|range| range.len()));
    parallel::map(ranges.into_iter().zip(parts).collect(), |(range, part)| {
        part.iter_mut().zip(&values[range]).for_each(|(y, &x)| *y = f(x));
    });
    Ok(images)
}

/// The entries for which `keep(row, column, value)` holds.
pub fn select<T: Element>(
    a: Rows<'_, T>,
    keep: impl Fn(usize, usize, T) -> bool + Sync,
) -> Result<Csr<T>> {
    let keep = &keep;
    let kept = |i| a.entries(i).filter(move |&(j, x)| keep(i, j, x));
    Csr::counted(
        (a.len(), a.columns),
        a.indices.len() + a.len(),
        &|range| range.map(|i| kept(i).count()).sum(),
        &|range, block| block.write(range.map(kept)),
    )
}

/// A(rows, :).
pub fn extract_rows<T: Element>(a: Rows<'_, T>, rows: &[usize]) -> Result<Csr<T>> {
    Csr::counted(
        (rows.len(), a.columns),
        4 * rows.len(),
        &|range| rows[range].iter().map(|&i| a.span(i).len()).sum(),
        &|range, block| block.write(rows[range].iter().map(|&i| a.entries(i))),
    )
}

/// A ⊗ B, with the zeros that underflow leaves.
pub fn kronecker<T: Element>(a: Rows<'_, T>, b: Rows<'_, T>) -> Result<Csr<T>> {
    let row = |i: usize| {
        let right = b.entries(i % b.len());
        a.entries(i / b.len()).flat_map(move |(j, x)| {
            right.clone().map(move |(k, y)| (j * b.columns + k, x.times(y)))
        })
    };
    Csr::counted(
        (a.len() * b.len(), a.columns * b.columns),
        a.indices.len().saturating_mul(b.indices.len()),
        &|range| range.map(|i| a.span(i / b.len()).len() * b.span(i % b.len()).len()).sum(),
        &|range, block| block.write(range.map(row)),
    )
}

/// A + B, by merging each pair of rows.
pub fn add<T: Element>(a: Rows<'_, T>, b: Rows<'_, T>) -> Result<Csr<T>> {
    Csr::collect((a.len(), a.columns), a.indices.len() + b.indices.len(), &|range, out| {
        out.reserve(a.entries_in(&range) + b.entries_in(&range))?;
        for i in range {
            let mut p = a.span(i);
            let mut q = b.span(i);
            while !p.is_empty() && !q.is_empty() {
                let j = a.indices[p.start];
                let k = b.indices[q.start];
                let x = if j <= k { a.value(p.start) } else { T::ZERO };
                let y = if k <= j { b.value(q.start) } else { T::ZERO };
                out.push(j.min(k), x.plus(y));
                p.start += usize::from(j <= k);
                q.start += usize::from(k <= j);
            }
            p.for_each(|p| out.push(a.indices[p], a.value(p)));
            q.for_each(|q| out.push(b.indices[q], b.value(q)));
            out.end_row();
        }
        Ok(())
    })
}

/// A ∘ B.
pub fn multiply<T: Element>(a: Rows<'_, T>, b: Rows<'_, T>) -> Result<Csr<T>> {
    Csr::collect((a.len(), a.columns), a.indices.len() + b.indices.len(), &|range, out| {
        out.reserve(a.entries_in(&range).min(b.entries_in(&range)))?;
        for i in range {
            let p = a.offsets[i];
            let q = b.offsets[i];
            intersect(a.row(i), b.row(i), |s, t| {
                out.push(a.indices[p + s], a.value(p + s).times(b.value(q + t)))
            });
            out.end_row();
        }
        Ok(())
    })
}

/// One list is searched instead of merged when it is this many times as long as the other.
pub const LOPSIDED: usize = 16;

/// Visits the positions of each item that two ascending lists share, in order. Costs their lengths,
/// or the shorter one's times a logarithm.
#[inline]
pub fn intersect(a: &[usize], b: &[usize], mut visit: impl FnMut(usize, usize)) {
    if a.len() > LOPSIDED * b.len() {
        for (t, item) in b.iter().enumerate() {
            a.binary_search(item).into_iter().for_each(|s| visit(s, t));
        }
    } else if b.len() > LOPSIDED * a.len() {
        for (s, item) in a.iter().enumerate() {
            b.binary_search(item).into_iter().for_each(|t| visit(s, t));
        }
    } else {
        let mut s = 0;
        let mut t = 0;
        while let (Some(&x), Some(&y)) = (a.get(s), b.get(t)) {
            if x == y {
                visit(s, t);
            }
            s += usize::from(x <= y);
            t += usize::from(y <= x);
        }
    }
}
