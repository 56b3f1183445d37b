//! The operators in coordinates where the inner product of forms is the plain one: a form ω becomes
//! √⋆·ω. Adjoints are then transposes, and Laplacians are symmetric.

use super::solve::vectors::times;
use super::{Calculus, HodgeStar};
use crate::primitives::TryCollect;
use crate::{Backend, Error, Result, Sparse};

/// √⋆p, or nothing if every weight is 1.
pub(super) struct Roots(Option<Vec<f64>>);

impl Roots {
    /// Those of the combinatorial star.
    pub const ONES: Self = Self(None);

    /// √⋆·ω.
    pub fn weigh(&self, form: Vec<f64>) -> Result<Vec<f64>> {
        match &self.0 {
            Some(roots) => times(roots, &form),
            None => Ok(form),
        }
    }

    /// ω, from √⋆·ω.
    pub fn unweigh(&self, mut weighted: Vec<f64>) -> Vec<f64> {
        weighted.iter_mut().zip(self.0.iter().flatten()).for_each(|(x, root)| *x /= root);
        weighted
    }
}

impl<B: Backend> Calculus<'_, B> {
    /// Fails unless the star is positive, as an inner product must be.
    pub(super) fn roots(&self, p: usize) -> Result<Roots> {
        if self.star == HodgeStar::Combinatorial {
            return Ok(Roots::ONES);
        }
        let star = self.hodge_star(p)?;
        if let Some(cell) = star.iter().position(|&weight| weight <= 0.0) {
            let other = match self.star {
                HodgeStar::Circumcentric => "--star barycentric is positive on convex cells",
                _ => "--star combinatorial is always positive",
            };
            let cause =
                format!("its Hodge star is {}, so it gives no inner product; {other}", star[cell]);
            return Err(Error::cell(p, cell, cause));
        }
        Ok(Roots(Some(star.iter().map(|weight| weight.sqrt()).try_vec()?)))
    }

    /// Dp = √⋆(p+1)·dp·√⋆p⁻¹, given the roots of ⋆p and ⋆(p+1).
    pub(super) fn weighted_derivative(
        &self,
        p: usize,
        own: &Roots,
        above: &Roots,
    ) -> Result<Sparse<f64, B>> {
        let derivative = self.derivative(p)?;
        let (Some(own), Some(above)) = (&own.0, &above.0) else { return Ok(derivative) };
        let inverse = own.iter().map(|root| root.recip()).try_vec()?;
        Sparse::from_diagonal(above)?.mxm(&derivative)?.mxm(&Sparse::from_diagonal(&inverse)?)
    }

    /// The sizes of the entries of a weighted p-form that the Laplacian takes nearly to zero: a constant
    /// function, or a constant density on the top cells.
    pub(super) fn smooth_form(&self, p: usize, roots: &Roots) -> Result<Vec<f64>> {
        let ones = crate::primitives::arrays::filled(1.0, self.complex.count(p))?;
        if p > 0 { Ok(roots.unweigh(ones)) } else { roots.weigh(ones) }
    }

    pub(super) fn check_dimension(&self, p: usize) -> Result<()> {
        match self.complex.dimension() {
            top if p > top => Err(Error::invalid(format!(
                "the complex has dimension {top}, so it has no cells of dimension {p}"
            ))),
            _ => Ok(()),
        }
    }

    /// Fails unless `form` has a finite number for each p-cell.
    pub(super) fn check_form(&self, p: usize, form: &[f64]) -> Result<()> {
        self.check_dimension(p)?;
        let count = self.complex.count(p);
        if form.len() != count {
            return Err(Error::invalid(format!(
                "there are {} values for {count} cells of dimension {p}",
                form.len()
            )));
        }
        match form.iter().position(|value| !value.is_finite()) {
            Some(cell) => Err(Error::cell(
                p,
                cell,
                format!("its value is {}, and must be finite", form[cell]),
            )),
            None => Ok(()),
        }
    }

    /// The dimensions of the kernels of the Laplacians: the Betti numbers of the matrices as they stand.
    pub(super) fn kernel_dimensions(&self) -> Result<Vec<usize>> {
        Ok(self.complex.homology_with(&crate::HomologyOptions::new().cellular())?.betti().to_vec())
    }
}
