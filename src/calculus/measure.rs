//! Lengths, areas and volumes of cells of any shape, in a space of any dimension.
//!
//! A flat oriented p-cell c has a p-vector V(c), whose norm is its measure. It is the sum of the
//! cones from the cell's centre over its facets, V(c) = Σ ±(x(f) − x(c)) ∧ V(f) / p, with the signs of
//! ∂c. Those cancel what lies outside a cell that is not convex, or in a hole.

use std::ops::Range;

use super::frame::{SimplexFrame, dot};
use super::wedge::Wedge;
use crate::backend::Rows;
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;
use crate::{Backend, Complex, Points, Result, parallel};

/// Progress is reported after each so many cells.
const BATCH: usize = 1 << 18;

impl<B: Backend> Complex<B> {
    /// The measure of each p-cell: 1 for a vertex, then length, area, volume and so on.
    ///
    /// Cells need not be convex, and may have holes. A face that is not flat gets the area of its
    /// largest shadow, and bounds its solids by the fan from the mean of its vertices. Linear in the
    /// cells up to dimension p.
    pub fn measures(&self, p: usize) -> Result<Vec<f64>> {
        let points = self.require_points("a measure")?;
        if p == 0 || self.count(p) == 0 {
            return arrays::filled(1.0, self.count(p));
        }
        let corners = self.characteristic(p)?;
        let corners = corners.rows()?;
        if first_non_simplex(p, corners, self.level(p).rows()?).is_none() {
            return simplex_measures(points, corners);
        }
        let vectors = Geometry::new(self, p, true)?.vectors;
        let width = vectors.len() / self.count(p);
        let vector = |cell: usize| &vectors[cell * width..][..width];
        (0..self.count(p)).map(|cell| dot(vector(cell), vector(cell)).abs().sqrt()).try_vec()
    }
}

/// The first p-cell that lacks the p + 1 corners and facets of a simplex.
pub(super) fn first_non_simplex(
    p: usize,
    corners: Rows<'_, i8>,
    facets: Rows<'_, i8>,
) -> Option<usize> {
    (0..corners.len())
        .find(|&cell| corners.span(cell).len() != p + 1 || facets.span(cell).len() != p + 1)
}

pub(super) fn simplex_measures(points: &Points, corners: Rows<'_, i8>) -> Result<Vec<f64>> {
    per_cell(corners.len(), 1, &|cells, measures| {
        let mut frame = SimplexFrame::new(points.dimension());
        for (cell, measure) in cells.zip(measures) {
            *measure = frame.span(corners.row(cell).iter().map(|&vertex| &points[vertex]));
        }
        Ok(())
    })
}

/// Writes the numbers of a range of cells, which start at zero.
type Fill<'a> = dyn Fn(Range<usize>, &mut [f64]) -> Result<()> + Sync + 'a;

/// `width` numbers for each of `count` cells, computed in parallel.
pub(super) fn per_cell(count: usize, width: usize, fill: &Fill<'_>) -> Result<Vec<f64>> {
    let progress = Progress::current();
    let mut numbers = arrays::zeroed(count * width)?;
    for start in (0..count).step_by(BATCH) {
        let len = BATCH.min(count - start);
        let ranges = parallel::ranges(len, 32 * len);
        let parts = parallel::split(
            &mut numbers[start * width..],
            ranges.iter().map(|range| range.len() * width),
        );
        let done = parallel::map(ranges.into_iter().zip(parts).collect(), |(range, part)| {
            fill(start + range.start..start + range.end, part)
        });
        done.into_iter().collect::<Result<()>>()?;
        progress.report("measures", start + len, count)?;
    }
    Ok(numbers)
}

/// Where the cells of each dimension up to some p lie.
pub(super) struct Geometry {
    /// The mean of each cell's vertices, by dimension.
    pub centres: Vec<Points>,
    /// By dimension, the `(cell, facet)` pairs, ascending, in which the facet turns its back on the
    /// centre of the cell. A convex cell has none.
    pub reflex: Vec<Vec<(usize, usize)>>,
    /// The p-vector of each p-cell, if those were needed.
    vectors: Vec<f64>,
}

impl Geometry {
    /// Simplices have no reflex facet, so they get p-vectors only if those are `wanted`.
    pub fn new<B: Backend>(complex: &Complex<B>, p: usize, mut wanted: bool) -> Result<Self> {
        let points = complex.require_points("a measure")?;
        let facets = complex.facet_rows()?;
        let mut centres = vec![points.clone()];
        let mut corners = complex.level(1).clone();
        for (q, &facets) in facets.iter().enumerate().take(p + 1).skip(1) {
            if q > 1 {
                // Mq = δ(q−1)·M(q−1)
                corners = complex.level(q).product(&corners).any_pair()?;
            }
            wanted |= first_non_simplex(q, corners.rows()?, facets).is_some();
            centres.push(means(points, corners.rows()?)?);
        }
        let mut geometry = Self { centres, reflex: vec![vec![]; p + 1], vectors: vec![] };
        if wanted {
            geometry.vectors = arrays::filled(1.0, points.len())?;
            let mut wedge = Wedge::of_scalars();
            for (q, &facets) in facets.iter().enumerate().take(p + 1).skip(1) {
                wedge = wedge.next(points.dimension())?;
                geometry.climb(q, facets, &wedge)?;
            }
        }
        Ok(geometry)
    }

    /// From the vectors of the (p−1)-cells to those of the p-cells.
    fn climb(&mut self, p: usize, facets: Rows<'_, i8>, wedge: &Wedge) -> Result<()> {
        let width = wedge.subsets.len();
        let lower = &self.vectors;
        let centres = &self.centres;
        // Each term of the cone over a facet, with the component that it belongs to.
        let cone = |cell: usize, facet: usize, sign: i8| {
            let apex = &centres[p][cell];
            let base = &centres[p - 1][facet];
            let vector = &lower[facet * wedge.lower_width..];
            let factor = f64::from(sign) / p as f64;
            wedge.terms.iter().map(move |term| {
                (
                    term.target,
                    factor * term.sign * (base[term.axis] - apex[term.axis]) * vector[term.source],
                )
            })
        };
        let vectors = per_cell(facets.len(), width, &|cells, vectors| {
            for (k, cell) in cells.enumerate() {
                for (facet, sign) in facets.entries(cell) {
                    cone(cell, facet, sign)
                        .for_each(|(target, term)| vectors[k * width + target] += term);
                }
            }
            Ok(())
        })?;
        let reflex =
            parallel::try_map(parallel::ranges(facets.len(), 8 * facets.indices.len()), |cells| {
                let all = cells.flat_map(|cell| {
                    facets.entries(cell).map(move |(facet, sign)| (cell, facet, sign))
                });
                let opposed = all.filter(|&(cell, facet, sign)| {
                    cone(cell, facet, sign)
                        .map(|(target, term)| term * vectors[cell * width + target])
                        .sum::<f64>()
                        < 0.0
                });
                opposed.map(|(cell, facet, _)| (cell, facet)).try_vec()
            })?;
        self.vectors = vectors;
        self.reflex[p] = arrays::concatenated(reflex)?;
        Ok(())
    }
}

/// The mean of each row's points.
fn means(points: &Points, corners: Rows<'_, i8>) -> Result<Points> {
    let n = points.dimension();
    let coordinates = per_cell(corners.len(), n, &|cells, means| {
        for (cell, mean) in cells.zip(means.chunks_exact_mut(n)) {
            for &vertex in corners.row(cell) {
                mean.iter_mut().zip(&points[vertex]).for_each(|(sum, x)| *sum += x);
            }
            mean.iter_mut().for_each(|sum| *sum /= corners.span(cell).len().max(1) as f64);
        }
        Ok(())
    });
    Points::new(n, coordinates?)
}

/// The signed measure of each dual cell, and the size of the terms that it is the sum of.
pub(super) struct Duals {
    pub measures: Vec<f64>,
    pub scales: Vec<f64>,
}
