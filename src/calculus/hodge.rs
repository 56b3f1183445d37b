//! The Hodge decomposition ω = d·α + d*·β + h, as two least-squares problems.

use super::Calculus;
use super::projection::Projected;
use super::solve::vectors::{blend, dot, noise, norm, orthogonalize};
use super::solve::{Convergence, Solution, SolveOptions};
use crate::primitives::arrays;
use crate::{Backend, Result};

/// The three orthogonal parts of a p-form, from [`Calculus::hodge`]. They add up to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HodgeParts {
    /// d·α. Its potential α is on the (p−1)-cells. On vertices, that has the mean 0 in each component.
    pub gradient: ExactPart,
    /// d*·β. Its potential β is on the (p+1)-cells.
    pub curl: ExactPart,
    /// What is left, on which both d and d* vanish.
    pub harmonic: Vec<f64>,
    /// The squared norm of `harmonic`.
    pub harmonic_energy: f64,
}

/// A part of a form that comes from a potential.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExactPart {
    /// Its value on each p-cell.
    pub values: Vec<f64>,
    /// A form that it comes from. Others may give the same part, and this need not be the shortest.
    pub potential: Vec<f64>,
    /// Its squared norm, weighted by the Hodge star.
    pub energy: f64,
    /// The residual is that of [`least_squares`](super::least_squares).
    pub convergence: Convergence,
}

impl From<Projected> for ExactPart {
    fn from(Projected { values, potential }: Projected) -> Self {
        let Solution { values: potential, convergence } = potential;
        Self { energy: dot(&values, &values), values, potential, convergence }
    }
}

impl<B: Backend> Calculus<'_, B> {
    /// Splits a p-form into gradient, curl and harmonic parts, which are orthogonal in the inner product
    /// of the stars. Those must be positive. An iteration is linear in the entries of d(p−1) or dp.
    ///
    /// ```
    /// use topoblas::calculus::{HodgeStar, SolveOptions};
    /// use topoblas::Graph;
    ///
    /// let square = Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
    /// let calculus = square.complex().calculus(HodgeStar::Combinatorial);
    /// let parts = calculus.hodge(1, &[4.0, 0.0, 0.0, 0.0], &SolveOptions::new())?;
    /// assert!(parts.harmonic.iter().all(|flow| (flow - 1.0).abs() < 1e-7));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn hodge(&self, p: usize, form: &[f64], options: &SolveOptions) -> Result<HodgeParts> {
        self.check_form(p, form)?;
        if !self.complex.is_known_valid() {
            self.complex.validate()?;
        }
        let roots = self.roots(p)?;
        let mut rest = roots.weigh(arrays::copied(form)?)?;
        let mut gradient = ExactPart::from(self.onto_gradients(p, &roots)?.of(&rest, options)?);
        let mut curl = ExactPart::from(match self.constants(p, &roots)? {
            Some(constants) => self.curl_of_function(&rest, &constants, &roots, options)?,
            None => self.onto_curls(p, &roots)?.of(&rest, options)?,
        });
        for part in [&mut gradient, &mut curl] {
            blend(&mut rest, -1.0, &part.values, 1.0);
            part.values = roots.unweigh(std::mem::take(&mut part.values));
        }
        if p == 1 {
            self.centre(&mut gradient.potential)?;
        }
        let harmonic_energy = dot(&rest, &rest);
        Ok(HodgeParts { gradient, curl, harmonic: roots.unweigh(rest), harmonic_energy })
    }

    /// A basis of the harmonic p-forms that is orthonormal in the inner product of the stars. It has as
    /// many as the Betti number, and each costs about two [`hodge`](Self::hodge) decompositions.
    pub fn harmonic_basis(&self, p: usize, options: &SolveOptions) -> Result<Vec<Vec<f64>>> {
        self.check_dimension(p)?;
        Ok(self.harmonic_forms(p, self.kernel_dimensions()?.get(p).map_or(0, |&b| b), options)?.0)
    }

    /// `count` orthonormal harmonic p-forms, of which there must be as many.
    pub(super) fn harmonic_forms(
        &self,
        p: usize,
        count: usize,
        options: &SolveOptions,
    ) -> Result<(Vec<Vec<f64>>, Convergence)> {
        let roots = self.roots(p)?;
        let mut basis = Vec::new();
        let mut convergence = Convergence::default();
        if count == 0 {
            return Ok((basis, convergence));
        }
        if let Some(constants) = self.constants(p, &roots)? {
            for component in 0..count {
                basis.push(roots.unweigh(constants.on(component)?));
            }
            return Ok((basis, convergence));
        }
        let projections = [self.onto_gradients(p, &roots)?, self.onto_curls(p, &roots)?];
        for seed in 0..count {
            let mut form = noise(self.complex.count(p), seed + 1)?;
            // Little of a random form is harmonic, so the first pass leaves a large relative error.
            for _ in 0..2 {
                for projection in &projections {
                    let part = projection.of(&form, options)?;
                    blend(&mut form, -1.0, &part.values, 1.0);
                    convergence = convergence.and(part.potential.convergence);
                }
                orthogonalize(&mut form, &basis);
                let length = norm(&form);
                form.iter_mut().for_each(|x| *x /= length);
            }
            basis.push(form);
        }
        Ok((basis.into_iter().map(|form| roots.unweigh(form)).collect(), convergence))
    }

    /// Takes from values on the vertices their mean in each component.
    fn centre(&self, values: &mut [f64]) -> Result<()> {
        let components = self.complex.components()?;
        let mut sums: Vec<[f64; 2]> = arrays::zeroed(components.count)?;
        for (&label, value) in components.labels.iter().zip(&*values) {
            sums[label][0] += value;
            sums[label][1] += 1.0;
        }
        for (&label, value) in components.labels.iter().zip(values) {
            *value -= sums[label][0] / sums[label][1];
        }
        Ok(())
    }
}
