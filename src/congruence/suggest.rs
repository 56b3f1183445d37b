//! A tolerance that closes the cracks of an open surface.

use super::classes;
use super::metric::distance;
use crate::backend::Rows;
use crate::primitives::arrays;
use crate::primitives::hashing::{mix, scaled};
use crate::{Backend, Complex, Points, Result};

/// The edges that are measured, at most.
const SAMPLE: usize = 1 << 12;

impl<B: Backend> Complex<B> {
    /// A tolerance for [`weld`](Self::weld), if vertices on the boundary nearly coincide.
    ///
    /// Gaps count if they are under 1% of the median edge, and under a quarter of all but the
    /// shortest 1% of the edges. The answer is a round number that covers the widest such gap,
    /// and zero if the vertices are equal. `boundary` is [`Facets::boundary`](crate::complex::Facets),
    /// and the cost is linear in it.
    pub fn suggest_tolerance(&self, boundary: &[usize]) -> Result<Option<f64>> {
        let (Some(points), top @ 1..) = (self.points(), self.dimension()) else { return Ok(None) };
        self.check_cells(top - 1, boundary)?;
        suggest(points, &self.facet_rows()?, top - 1, boundary)
    }
}

fn suggest(
    points: &Points,
    rows: &[Rows<'_, i8>],
    p: usize,
    boundary: &[usize],
) -> Result<Option<f64>> {
    let mut cells = arrays::copied(boundary)?;
    for rows in rows[..=p].iter().skip(1).rev() {
        cells = rows.columns_in(&cells)?;
    }
    cells.retain(|&vertex| points[vertex].iter().all(|x| x.is_finite()));
    let edges = rows[1];
    let lengths =
        sampled_edges(edges.len()).filter_map(|edge| edge_length(points, edges.row(edge)));
    let Some(limit) = largest_gap(lengths.collect()) else { return Ok(None) };
    let near = classes(&points.pick(&cells)?, limit)?;
    Ok((near.count() < cells.len()).then(|| round_tolerance(near.widest(), limit)))
}

/// The edges that are measured, of `count`. One may come several times.
pub(crate) fn sampled_edges(count: usize) -> impl Iterator<Item = usize> {
    let pick = move |k| if count <= SAMPLE { k } else { scaled(mix(0, k as u64) as u32, count) };
    (0..count.min(SAMPLE)).map(pick)
}

/// The length of an edge with these ends, if it has one.
pub(crate) fn edge_length(points: &Points, ends: &[usize]) -> Option<f64> {
    let &[a, b] = ends else { return None };
    Some(distance(&points[a], &points[b])).filter(|length| length.is_normal())
}

/// The widest gap that is small beside edges of these lengths.
pub(crate) fn largest_gap(mut lengths: Vec<f64>) -> Option<f64> {
    lengths.sort_by(f64::total_cmp);
    Some((lengths.get(lengths.len() / 2)? / 100.0).min(lengths[lengths.len() / 100] / 4.0))
}

/// A round number that covers the `widest` class of points that are at most `limit` apart.
pub(crate) fn round_tolerance(widest: f64, limit: f64) -> f64 {
    // Parsing gives the number that a user gets by typing the suggestion.
    let power = |exponent: f64| format!("1e{exponent}").parse().unwrap_or(limit);
    match widest.min(limit) {
        0.0 => 0.0,
        gap if power(gap.log10().ceil()) <= 2.0 * limit => power(gap.log10().ceil()),
        gap => format!("{:.0e}", 1.5 * gap).parse().unwrap_or(gap),
    }
}
