//! The measures of barycentric dual cells.
//!
//! The dual of a p-cell has one simplex for each flag c(p) ⊂ c(p+1) ⊂ … ⊂ c(d) that starts there,
//! with its corners at the centres of those cells. A step through a reflex facet changes its sign,
//! so the duals of the vertices add up to the whole even where cells are not convex.

use super::frame::SimplexFrame;
use super::measure::Duals;
use super::measure::{Geometry, per_cell};
use crate::backend::Rows;
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Result};

pub(super) fn duals<B: Backend>(complex: &Complex<B>, p: usize) -> Result<Duals> {
    let d = complex.dimension();
    let geometry = Geometry::new(complex, d, false)?;
    let boundaries = Vec::from_iter((p..d).map(|q| complex.boundary(q + 1)));
    let cofaces = boundaries.iter().map(|boundary| boundary.rows()).collect::<Result<Vec<_>>>()?;
    sum_flags(&Flags { geometry, p, cofaces })
}

struct Flags<'a> {
    geometry: Geometry,
    p: usize,
    /// The cofaces of each cell of dimension p, p + 1, ….
    cofaces: Vec<Rows<'a, i8>>,
}

fn sum_flags(flags: &Flags<'_>) -> Result<Duals> {
    let origins = &flags.geometry.centres[flags.p];
    let sums = per_cell(origins.len(), 2, &|cells, sums| {
        let mut frame = SimplexFrame::new(origins.dimension());
        for (cell, sums) in cells.zip(sums.chunks_exact_mut(2)) {
            sums.copy_from_slice(&flags.above(0, cell, &origins[cell], &mut frame));
        }
        Ok(())
    })?;
    let measures = sums.iter().step_by(2).copied().try_vec()?;
    let scales = sums.iter().skip(1).step_by(2).copied().try_vec()?;
    Ok(Duals { measures, scales })
}

impl Flags<'_> {
    /// The signed and the unsigned sum over the flags that go on from `cell`, which is `steps` above
    /// the start, for each unit of the simplex that `frame` holds so far.
    fn above(
        &self,
        steps: usize,
        cell: usize,
        origin: &[f64],
        frame: &mut SimplexFrame,
    ) -> [f64; 2] {
        let Some(cofaces) = self.cofaces.get(steps) else { return [1.0; 2] };
        let q = self.p + steps + 1;
        let mut sums = [0.0; 2];
        for &coface in cofaces.row(cell) {
            frame.truncate(steps);
            let factor = frame.push(origin, &self.geometry.centres[q][coface]) / (steps + 1) as f64;
            let [signed, unsigned] = self.above(steps + 1, coface, origin, frame);
            let reflex = self.geometry.reflex[q].binary_search(&(coface, cell)).is_ok();
            sums[0] += factor * if reflex { -signed } else { signed };
            sums[1] += factor * unsigned;
        }
        sums
    }
}
