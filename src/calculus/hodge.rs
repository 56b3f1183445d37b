//! The Hodge decomposition ω = d·α + d*·β + h, as two least-squares problems.

use super::Calculus;
use super::solve::vectors::{blend, dot, noise, norm, orthogonalize, times};
use super::solve::{Convergence, LinearMap, Multigrid, SolveOptions, least_squares};
use super::weighted::Roots;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Result, Sparse};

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
    /// A form that it comes from. Others may give the same part.
    pub potential: Vec<f64>,
    /// Its squared norm, weighted by the Hodge star.
    pub energy: f64,
    /// That of [`least_squares`].
    pub convergence: Convergence,
}

/// The orthogonal projection on the range of a weighted derivative or of its transpose.
struct Projection<B: Backend> {
    /// From potentials to p-forms, and back.
    maps: [Sparse<f64, B>; 2],
    multigrid: Option<Multigrid<B>>,
    /// The inverse of the diagonal of AᵀA, unless that is constant or there is a multigrid.
    scaling: Option<Vec<f64>>,
    /// Those of the star on the potentials.
    roots: Roots,
}

impl<B: Backend> Projection<B> {
    /// `map` takes weighted q-forms to weighted p-forms.
    fn new(calculus: &Calculus<B>, map: Sparse<f64, B>, q: usize, roots: Roots) -> Result<Self> {
        let maps = [map.held_by_rows()?, map.t().held_by_rows()?];
        drop(map);
        let mut multigrid = None;
        let mut scaling = None;
        if maps[0].rows()?.longest() <= 2 {
            // AᵀA is the Laplacian of a graph: that of the edges, or that of the top cells.
            let laplacian = maps[1].mxm(&maps[0])?;
            multigrid =
                Some(Multigrid::with_smooth_vector(&laplacian, calculus.smooth_form(q, &roots)?)?);
        } else {
            let columns = maps[1].rows()?;
            let square = |j: usize| columns.entries(j).map(|entry| entry.1 * entry.1).sum::<f64>();
            let count = maps[1].shape().0;
            if (1..count).any(|j| square(j) != square(0)) {
                scaling = Some(
                    (0..count)
                        .map(square)
                        .map(|x| if x > 0.0 { x.recip() } else { 0.0 })
                        .try_vec()?,
                );
            }
        }
        Ok(Self { maps, multigrid, scaling, roots })
    }

    /// The part of a weighted form in the range, still weighted, with its plain potential.
    fn of(&self, form: &[f64], options: &SolveOptions) -> Result<ExactPart> {
        let [map, transpose] = &self.maps;
        let cycle = self.multigrid.as_ref().map(|multigrid| |r: &[f64]| multigrid.apply(r));
        let scale = self.scaling.as_ref().map(|scaling| |r: &[f64]| times(scaling, r));
        let preconditioner = cycle
            .as_ref()
            .map(|map| map as LinearMap)
            .or(scale.as_ref().map(|map| map as LinearMap));
        let solution =
            least_squares(&|x| map.mxv(x), &|y| transpose.mxv(y), form, preconditioner, options)?;
        let values = map.mxv(&solution.values)?;
        Ok(ExactPart {
            energy: dot(&values, &values),
            values,
            potential: self.roots.unweigh(solution.values),
            convergence: solution.convergence,
        })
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
        let roots = self.roots(p)?;
        let mut rest = roots.weigh(arrays::copied(form)?)?;
        let mut gradient = self.onto_gradients(p, &roots)?.of(&rest, options)?;
        let mut curl = self.onto_curls(p, &roots)?.of(&rest, options)?;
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
        let projections = [self.onto_gradients(p, &roots)?, self.onto_curls(p, &roots)?];
        for seed in 0..count {
            let mut form = [noise(self.complex.count(p), seed + 1)?];
            // Little of a random form is harmonic, so the first pass leaves a large relative error.
            for _ in 0..2 {
                for projection in &projections {
                    let part = projection.of(&form[0], options)?;
                    blend(&mut form[0], -1.0, &part.values, 1.0);
                    convergence = convergence.and(part.convergence);
                }
                orthogonalize(&mut form, &basis);
                let length = norm(&form[0]);
                form[0].iter_mut().for_each(|x| *x /= length);
            }
            basis.extend(form);
        }
        Ok((basis.into_iter().map(|form| roots.unweigh(form)).collect(), convergence))
    }

    fn onto_gradients(&self, p: usize, roots: &Roots) -> Result<Projection<B>> {
        let Some(q) = p.checked_sub(1) else {
            let none = self.complex.dimension() + 1;
            return Projection::new(
                self,
                Sparse::zero((self.complex.count(0), 0))?,
                none,
                self.roots(none)?,
            );
        };
        let below = self.roots(q)?;
        Projection::new(self, self.weighted_derivative(q, &below, roots)?, q, below)
    }

    fn onto_curls(&self, p: usize, roots: &Roots) -> Result<Projection<B>> {
        let above = self.roots(p + 1)?;
        Projection::new(self, self.weighted_derivative(p, roots, &above)?.t(), p + 1, above)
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
