//! The measures of circumcentric dual cells.
//!
//! The step from a simplex's circumcentre to a coface's is at right angles to the simplex and to all
//! later steps. So a dual cell is a sum of cones: |⋆f| = Σ h(c, f)·|⋆c| / (d − p), where h(c, f) is the
//! signed height of the circumcentre of c over its facet f.

use super::frame::SimplexFrame;
use super::measure::Duals;
use super::measure::{first_non_simplex, per_cell, simplex_measures};
use crate::backend::{Csr, Rows};
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Complex, Error, Points, Result, Sparse};

pub(super) fn duals<B: Backend>(complex: &Complex<B>, p: usize) -> Result<Duals> {
    let d = complex.dimension();
    let points = complex.require_points("a circumcentre")?;
    let mut duals = Duals {
        measures: arrays::filled(1.0, complex.count(d))?,
        scales: arrays::filled(1.0, complex.count(d))?,
    };
    let mut corners = complex.characteristic(d)?;
    for q in (p + 1..=d).rev() {
        let level = complex.level(q);
        let lower = complex.characteristic(q - 1)?;
        let (heights, radii) = heights(q, points, level.rows()?, corners.rows()?, lower.rows()?)?;
        let share = |x: Vec<f64>| Vec::from_iter(x.into_iter().map(|x| x / (d - q + 1) as f64));
        // |⋆f| = Hᵀ·|⋆c| / (d − q + 1). No height is more than the radius, which so sets the scale.
        duals.measures = share(Sparse::<f64, B>::from_csr(heights)?.t().mxv(&duals.measures)?);
        duals.scales.iter_mut().zip(radii).for_each(|(scale, radius)| *scale *= radius);
        duals.scales = share(level.pattern()?.t().mxv(&duals.scales)?);
        corners = lower;
    }
    Ok(duals)
}

/// The matrix H, with a row for each q-cell, and the circumradius of each. Over the facet opposite a
/// corner, the height of a point is its barycentric coordinate times the corner's, q·|c|/|f|.
fn heights(
    q: usize,
    points: &Points,
    facets: Rows<'_, i8>,
    corners: Rows<'_, i8>,
    lower: Rows<'_, i8>,
) -> Result<(Csr<f64>, Vec<f64>)> {
    let not_simplex = |cell| {
        Error::cell(
            q,
            cell,
            "it is not a simplex, so it has no circumcentric dual; use the barycentric star",
        )
    };
    if let Some(cell) = first_non_simplex(q, corners, facets) {
        return Err(not_simplex(cell));
    }
    let bases = simplex_measures(points, lower)?;
    // For each cell, its radius and then its heights.
    let table = per_cell(facets.len(), q + 2, &|cells, table| {
        let mut frame = SimplexFrame::new(points.dimension());
        let mut lambda = Vec::new();
        for (cell, row) in cells.zip(table.chunks_exact_mut(q + 2)) {
            let vertices = corners.row(cell);
            let measure = frame.span(vertices.iter().map(|&vertex| &points[vertex]));
            row[0] = frame
                .circumcentre(&mut lambda)
                .ok_or_else(|| Error::cell(q, cell, "it is flat, so it has no circumcentre"))?;
            for (height, &facet) in row[1..].iter_mut().zip(facets.row(cell)) {
                if lower.span(facet).len() != q {
                    return Err(not_simplex(cell));
                }
                let opposite =
                    vertices.iter().zip(lower.row(facet)).take_while(|(a, b)| a == b).count();
                *height = lambda[opposite] * q as f64 * measure / bases[facet];
            }
        }
        Ok(())
    })?;
    let row = |cell: usize| &table[cell * (q + 2)..][..q + 2];
    let heights =
        Csr::collect((facets.len(), facets.columns), facets.indices.len(), &|cells, out| {
            out.reserve(facets.entries_in(&cells))?;
            for cell in cells {
                facets
                    .row(cell)
                    .iter()
                    .zip(&row(cell)[1..])
                    .for_each(|(&facet, &height)| out.push(facet, height));
                out.end_row();
            }
            Ok(())
        })?;
    Ok((heights, table.into_iter().step_by(q + 2).try_vec()?))
}
