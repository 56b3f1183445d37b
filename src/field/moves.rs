//! Fields from the cells of one dimension to those of another.

use super::transfer::Transfer;
use super::{Field, Kind, Layer, quoted_name};
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Error, Result, Sparse};

impl<B: Backend> Complex<B> {
    /// A field on the p-cells as one on the q-cells, each of which merges the values of the p-cells
    /// that it touches: (I·W·x) / (I·W·1), for the incidence I and the `weights` W of the p-cells.
    pub(crate) fn moved_with_weights(
        &self,
        field: &Field,
        q: usize,
        weights: Option<&[f64]>,
    ) -> Result<Field> {
        field.check_on(self)?;
        let p = field.dimension;
        if field.kind == Kind::Cochain && p > 0 {
            return Err(Error::invalid(format!(
                "the field {} is a cochain, whose values have signs, so it has no mean",
                quoted_name(&field.name)
            )));
        }
        // A cell of no measure still counts where it is the only one.
        let weight = |cell: usize| weights.map_or(1.0, |weights| weights[cell].max(1e-150));
        let transfer = match field.corners() {
            Some(_) if q != 0 && q != p => {
                return self.moved_with_weights(
                    &self.moved_with_weights(field, p, None)?,
                    q,
                    weights,
                );
            }
            Some(corners) => {
                let corners = corners.try_vec()?;
                let target = |k: usize| (corners[k][usize::from(q != p)], weight(corners[k][0]));
                let targets =
                    Sparse::<f64, B>::one_per_row((corners.len(), self.count(q)), target)?;
                Transfer::of_cells(&targets.t(), q, &super::Support::All)?
            }
            None => {
                let mut incidence = self.incidence(q, p)?.cast()?;
                if weights.is_some() {
                    let diagonal = (0..self.count(p)).map(weight).try_vec()?;
                    incidence = incidence.mxm(&Sparse::from_diagonal(&diagonal)?)?;
                }
                Transfer::of_cells(&incidence, q, &field.support)?
            }
        };
        let kind = if field.kind == Kind::Cochain { Kind::Plain } else { field.kind };
        Ok(Field { layer: Layer::Cells, kind, ..transfer.apply(field)? })
    }

    /// The plain mean of a field on the vertices over each q-cell.
    pub(crate) fn mean_on_cells(&self, field: &Field, q: usize) -> Result<Field> {
        self.moved_with_weights(&field.clone().with_merge(super::Merge::Mean), q, None)
    }
}
