//! Several long vectors, stored row by row, and their products with sparse and with small dense matrices.
//!
//! One pass over a matrix or over memory then serves all the vectors, which is several times as fast as
//! a product with each on the backend.

use std::ops::Range;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2};

use super::vectors::noise;
use crate::Result;
use crate::backend::Rows;
use crate::primitives::{arrays, parallel};

/// The width of a block is a multiple of this, so that the compiler keeps sums in vector registers.
pub(super) const LANES: usize = 4;
/// The rows that are worked on together, so that they stay in the cache.
const BAND: usize = 128;

type Lanes = [f64; LANES];

/// A dense matrix whose columns are the vectors.
#[derive(Default)]
pub(super) struct Block {
    length: usize,
    width: usize,
    /// The rows, and after them what is left of a wider block.
    values: Vec<f64>,
}

impl Block {
    /// Vectors of [`noise`].
    pub fn random(length: usize, width: usize) -> Result<Self> {
        Ok(Self { length, width, values: noise(length * width, 2)? })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.values[i * self.width..][..self.width]
    }

    pub fn column(&self, k: usize) -> Result<Vec<f64>> {
        arrays::tabulate(self.length, |i| self.row(i)[k])
    }

    /// Gives the block a shape, with any values. It keeps its memory if that is enough.
    fn reshape(&mut self, length: usize, width: usize) -> Result<()> {
        if self.values.len() < length * width {
            self.values = Vec::new();
            self.values = arrays::zeroed(length * width)?;
        }
        self.length = length;
        self.width = width;
        Ok(())
    }

    /// Ranges of rows for threads, with their values. `work` is that of one row.
    fn pieces(&mut self, work: usize) -> Vec<(Range<usize>, &mut [f64])> {
        let ranges = parallel::ranges(self.length, self.length * work / 4);
        let pieces =
            parallel::split(&mut self.values, ranges.iter().map(|rows| rows.len() * self.width));
        ranges.into_iter().zip(pieces).collect()
    }

    /// Takes this shape, and has `write` fill each row.
    pub fn set_rows(
        &mut self,
        (length, width): (usize, usize),
        write: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Result<()> {
        self.reshape(length, width)?;
        self.for_bands(width, &|rows, band| {
            rows.zip(band.chunks_exact_mut(width)).for_each(|(i, row)| write(i, row));
        });
        Ok(())
    }

    /// Becomes A·X, after `finish` has had each row of that.
    pub fn set_product(
        &mut self,
        a: Rows<'_, f64>,
        x: &Self,
        finish: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Result<()> {
        self.reshape(a.len(), x.width)?;
        self.for_bands(x.width * (1 + a.indices.len() / a.len().max(1)), &|rows, band| {
            multiply(a, rows.clone(), x, band);
            rows.zip(band.chunks_exact_mut(x.width)).for_each(|(i, row)| finish(i, row));
        });
        Ok(())
    }

    fn for_bands(&mut self, work: usize, task: &(dyn Fn(Range<usize>, &mut [f64]) + Sync)) {
        let width = self.width;
        parallel::map(self.pieces(work), |(rows, piece)| {
            bands(rows)
                .zip(piece.chunks_mut(BAND * width))
                .for_each(|(rows, band)| task(rows, band));
        });
    }

    /// Becomes these columns of `other`.
    pub fn set_columns(&mut self, other: &Self, columns: &[usize]) -> Result<()> {
        self.set_rows((other.length, columns.len()), |i, row| {
            let all = other.row(i);
            row.iter_mut().zip(columns).for_each(|(entry, &k)| *entry = all[k]);
        })
    }

    /// The length of each vector.
    pub fn norms(&self) -> Vec<f64> {
        let ranges = parallel::ranges(self.length, self.length * self.width / 4);
        let parts = parallel::map(ranges, |rows| {
            let mut sums = vec![0.0; self.width];
            for i in rows {
                sums.iter_mut().zip(self.row(i)).for_each(|(sum, x)| *sum += x * x);
            }
            sums
        });
        (0..self.width).map(|k| parts.iter().map(|sums| sums[k]).sum::<f64>().sqrt()).collect()
    }

    fn band(&self, rows: &Range<usize>) -> &[f64] {
        &self.values[rows.start * self.width..rows.end * self.width]
    }
}

fn bands(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    rows.clone().step_by(BAND).map(move |start| start..rows.end.min(start + BAND))
}

#[inline(always)]
fn add_multiple(sum: &mut Lanes, factor: f64, x: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += factor * x[lane];
    }
}

/// Some rows of A·X.
fn multiply(a: Rows<'_, f64>, rows: Range<usize>, x: &Block, out: &mut [f64]) {
    /// The same for `N` groups of columns, from the `first`.
    fn groups<const N: usize>(
        a: Rows<'_, f64>,
        rows: Range<usize>,
        x: &Block,
        first: usize,
        out: &mut [Lanes],
    ) {
        let stride = x.width / LANES;
        let x = &x.values.as_chunks::<LANES>().0[first..];
        for (i, out) in rows.zip(out.chunks_exact_mut(stride)) {
            let mut sums = [[0.0; LANES]; N];
            for (j, entry) in a.entries(i) {
                let row = &x[j * stride..][..N];
                (0..N).for_each(|group| add_multiple(&mut sums[group], entry, &row[group]));
            }
            out[first..][..N].copy_from_slice(&sums);
        }
    }
    let out = out.as_chunks_mut().0;
    for first in (0..x.width / LANES).step_by(3) {
        match x.width / LANES - first {
            1 => groups::<1>(a, rows.clone(), x, first, out),
            2 => groups::<2>(a, rows.clone(), x, first, out),
            _ => groups::<3>(a, rows.clone(), x, first, out),
        }
    }
}

/// Writes rows of this width into some columns of a band.
fn place(rows: &[f64], width: usize, band: &mut Array2<f64>, first: usize) {
    let stride = band.ncols();
    let band = band.as_slice_mut().unwrap_or_default();
    for (to, from) in band.chunks_exact_mut(stride).zip(rows.chunks_exact(width)) {
        to[first..][..width].copy_from_slice(from);
    }
}

/// Fills a band with some rows of these blocks, side by side. A short one ends in zeros.
fn gather(blocks: &[&Block], rows: &Range<usize>, band: &mut Array2<f64>) {
    if rows.len() < BAND {
        band.fill(0.0);
    }
    let mut first = 0;
    for block in blocks.iter().filter(|block| block.width > 0) {
        place(block.band(rows), block.width, band, first);
        first += block.width;
    }
}

fn total_width(blocks: &[&Block]) -> usize {
    blocks.iter().map(|block| block.width).sum()
}

/// [X Y] ← S·C, where S is the `blocks` side by side and X has the given width.
pub(super) fn combine(
    blocks: &[&Block],
    weights: ArrayView2<f64>,
    width: usize,
    [x, y]: [&mut Block; 2],
) -> Result<()> {
    x.reshape(blocks[0].length, width)?;
    let others = weights.ncols() - width;
    y.reshape(blocks[0].length, others)?;
    let pieces = x.pieces(weights.len()).into_iter().zip(y.pieces(weights.len()));
    parallel::map(pieces.collect(), |((rows, x), (_, y))| {
        let mut left = Array2::zeros((BAND, weights.nrows()));
        let mut product = Array2::zeros((BAND, weights.ncols()));
        for band in bands(rows.clone()) {
            gather(blocks, &band, &mut left);
            general_mat_mul(1.0, &left, &weights, 0.0, &mut product);
            let found = product.as_slice().unwrap_or_default().chunks_exact(weights.ncols());
            for (i, found) in (band.start - rows.start..band.end - rows.start).zip(found) {
                x[i * width..][..width].copy_from_slice(&found[..width]);
                y[i * others..][..others].copy_from_slice(&found[width..]);
            }
        }
    });
    Ok(())
}

/// Sᵀ·[T A·T], where S and T are the blocks `left` and `right`, side by side. A·T is not kept.
pub(super) fn inner_products(a: Rows<'_, f64>, left: &[&Block], right: &[&Block]) -> Array2<f64> {
    let shape = (total_width(left), 2 * total_width(right));
    let parts = parallel::map(parallel::ranges(a.len(), a.len() * shape.0 * shape.1 / 4), |rows| {
        let mut sums = Array2::zeros(shape);
        let mut left_band = Array2::zeros((BAND, shape.0));
        let mut right_band = Array2::zeros((BAND, shape.1));
        let mut image = Vec::new();
        for band in bands(rows) {
            gather(left, &band, &mut left_band);
            gather(right, &band, &mut right_band);
            let mut first = shape.1 / 2;
            for block in right.iter().filter(|block| block.width > 0) {
                image.resize(band.len() * block.width, 0.0);
                multiply(a, band.clone(), block, &mut image);
                place(&image, block.width, &mut right_band, first);
                first += block.width;
            }
            general_mat_mul(1.0, &left_band.t(), &right_band, 1.0, &mut sums);
        }
        sums
    });
    parts.iter().fold(Array2::zeros(shape), |sum, part| sum + part)
}
