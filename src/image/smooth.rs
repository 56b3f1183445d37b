//! Taubin's λ|μ smoothing, which takes the steps out of a surface without shrinking it.

use rayon::prelude::*;

use crate::backend::Csr;
use crate::grb::Buffer;
use crate::primitives::{TryCollect, arrays, counting_sort};
use crate::progress::Progress;
use crate::{Backend, Cells, Error, GraphBlas, Points, Result, Shape, Sparse, parallel};

/// λ and μ. A step multiplies a wave of frequency k by (1 − λk)(1 − μk): that is 0 at the highest
/// frequency k = 2, and close to 1 up to the pass band 1/λ + 1/μ.
const FACTORS: [f64; 2] = [0.5, -0.52];

/// The points of a surface or a curve after some steps of Taubin's smoothing. The cells stay as they
/// are, and so does the topology.
///
/// A step is x ← x − λ·L·x and then x ← x − μ·L·x, with λ = 0.5 and μ = −0.52. L = I − D⁻¹·A is the
/// Laplacian of the cells' edges. A step costs two sparse products for each coordinate.
///
/// ```
/// use topoblas::image::{Image, Selection, smooth};
///
/// let block = [1u8; 64];
/// let (points, squares) = Image::new(&block, &[4, 4, 4])?.boundary(&Selection::at_least(1.0))?;
/// let rounded = smooth(&points, &squares, 10)?;
/// assert!(rounded[0][0] > points[0][0], "the corner has moved inward");
/// # Ok::<(), topoblas::Error>(())
/// ```
pub fn smooth(points: &Points, cells: &Cells, steps: usize) -> Result<Points> {
    smooth_in(points, cells, steps, GraphBlas)
}

/// [`smooth`] on a chosen backend.
pub fn smooth_in<B: Backend>(
    points: &Points,
    cells: &Cells,
    steps: usize,
    _backend: B,
) -> Result<Points> {
    if steps == 0 {
        return Ok(points.clone());
    }
    let adjacency = Sparse::<f64, B>::from_csr(adjacency(points.len(), cells)?)?;
    let rows = adjacency.rows()?;
    let dimension = points.dimension();
    let progress = Progress::current();
    let mut coordinates = arrays::copied(points.coordinates())?;
    for axis in 0..dimension {
        let mut x: Vec<f64> = points.iter().map(|point| point[axis]).try_vec()?;
        for step in 0..steps {
            progress.report(
                "smoothing",
                axis.saturating_mul(steps) + step,
                dimension.saturating_mul(steps),
            )?;
            for factor in FACTORS {
                let sums = adjacency.mxv(&x)?;
                let vertices = x
                    .par_iter_mut()
                    .zip(&sums)
                    .zip(rows.offsets.par_windows(2))
                    .with_min_len(1 << 15);
                vertices.filter(|(_, row)| row[1] > row[0]).for_each(|((x, sum), row)| {
                    // (L·x)ᵢ = xᵢ − (A·x)ᵢ / dᵢ
                    *x -= factor * (*x - sum / (row[1] - row[0]) as f64);
                });
            }
        }
        coordinates.chunks_exact_mut(dimension).zip(x).for_each(|(point, x)| point[axis] = x);
    }
    Points::new(dimension, coordinates)
}

/// A: a 1 for each two vertices that an edge of a cell joins.
fn adjacency(count: usize, cells: &Cells) -> Result<Csr<f64>> {
    check_outlines(count, cells)?;
    // Bucket the edges by each of their ends. Afterwards bucket v is `ends[v]..ends[v + 1]`.
    let mut ends = arrays::zeroed::<usize>(count + 1)?;
    let mut places =
        counting_sort(&mut ends[1..], directed_edges(cells).map(|[tail, _]| tail as usize));
    let mut others = arrays::zeroed::<u32>(places.total())?;
    directed_edges(cells).for_each(|[tail, head]| others[places.take(tail as usize)] = head);

    let ranges = parallel::ranges(count, others.len());
    let shares = parallel::split(
        &mut others,
        ranges.iter().map(|range| ends[range.end] - ends[range.start]),
    );
    // Each share moves its distinct neighbours to its front, and notes where each row ends there.
    let parts = parallel::try_map(ranges.into_iter().zip(shares).collect(), |(range, share)| {
        let start = ends[range.start];
        let mut kept = 0;
        let mut row_ends = arrays::with_capacity(range.len())?;
        for v in range {
            let bucket = ends[v] - start..ends[v + 1] - start;
            let mut last = v as u32;
            share[bucket.clone()].sort_unstable();
            for place in bucket {
                if share[place] != last && share[place] != v as u32 {
                    last = share[place];
                    share[kept] = last;
                    kept += 1;
                }
            }
            row_ends.push(kept);
        }
        Ok((&share[..kept], row_ends))
    })?;
    let mut csr = Csr {
        columns: count,
        offsets: Buffer::zeroed(count + 1)?,
        indices: Buffer::zeroed(parts.iter().map(|part| part.0.len()).sum())?,
        values: Buffer::from_slice(&[1.0])?,
    };
    let mut offsets = csr.offsets[1..].iter_mut();
    let mut start = 0;
    for (neighbours, row_ends) in parts {
        row_ends.iter().zip(&mut offsets).for_each(|(end, offset)| *offset = start + end);
        neighbours
            .iter()
            .zip(&mut csr.indices[start..])
            .for_each(|(&v, index)| *index = v as usize);
        start += neighbours.len();
    }
    Ok(csr)
}

/// Fails unless all cells are faces, edges or vertices on the `count` points.
fn check_outlines(count: usize, cells: &Cells) -> Result<()> {
    for cell in 0..cells.len() {
        let (shape, corners) = cells.get(cell);
        let refuse = |cause: String| Err(Error::cell(shape.dimension(), cell, cause));
        if shape.dimension() > 2 {
            return refuse("only surfaces and curves can be smoothed".into());
        }
        if let Some(vertex) = corners.iter().find(|&&vertex| vertex as usize >= count) {
            return refuse(format!("it uses vertex {vertex}, but there are only {count} points"));
        }
    }
    Ok(())
}

/// Each side of each cell, in both directions.
fn directed_edges(cells: &Cells) -> impl Iterator<Item = [u32; 2]> {
    (0..cells.len()).flat_map(|cell| {
        let (shape, corners) = cells.get(cell);
        // The corners of a square are in binary order, so its last two change places.
        let corner =
            move |k: usize| corners[if shape == Shape::Cuboid(2) { k ^ (k / 2) } else { k }];
        (0..corners.len()).flat_map(move |k| {
            let tail = corner(k.checked_sub(1).unwrap_or(corners.len() - 1));
            let head = corner(k);
            [[tail, head], [head, tail]]
        })
    })
}
