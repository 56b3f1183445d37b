//! The smallest eigenvalues of a Hodge Laplacian.
//!
//! Those of Δp that are not zero are those of its two parts, Dp−1·Dp−1ᵀ and Dpᵀ·Dp. On a surface, the
//! parts of Δ1 have the same ones as Δ0 and Δ2, which are smaller and suit multigrid.

use super::Calculus;
use super::solve::vectors::norm;
use super::solve::{Convergence, Eigenpairs, SolveOptions, Wanted, smallest_eigenpairs};
use crate::{Backend, Error, Result, Sparse};

/// The most eigenvectors that are found together. The dense work grows with their cube.
const MOST_PAIRS: usize = 500;

/// The smallest eigenvalues of a Laplacian, from [`Calculus::spectrum`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// In ascending order, with every copy of a repeated one. As many as the Betti number are exactly 0.
    pub eigenvalues: Vec<f64>,
    /// A form for each, if they were asked for. They are orthonormal in the inner product of the stars.
    pub eigenforms: Vec<Vec<f64>>,
    /// The residual is the greatest ‖Δ·x − λ·x‖ / λ in the problems that were solved.
    pub convergence: Convergence,
}

impl<B: Backend> Calculus<'_, B> {
    /// The `count` smallest eigenvalues of Δp, or all if there are fewer. The stars must be positive.
    /// An iteration costs `count` products with a vector, and `count`² steps for each cell.
    ///
    /// ```
    /// use topoblas::calculus::{HodgeStar, SolveOptions};
    ///
    /// let ring = topoblas::Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
    /// let calculus = ring.complex().calculus(HodgeStar::Combinatorial);
    /// let found = calculus.spectrum(0, 3, &SolveOptions::new())?.eigenvalues;
    /// assert!(found[0] == 0.0 && (found[1] - 2.0).abs() < 1e-9 && (found[2] - 2.0).abs() < 1e-9);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn spectrum(&self, p: usize, count: usize, options: &SolveOptions) -> Result<Spectrum> {
        self.eigenpairs(p, count, false, options)
    }

    /// [`spectrum`](Self::spectrum), with the eigenforms.
    pub fn eigenforms(&self, p: usize, count: usize, options: &SolveOptions) -> Result<Spectrum> {
        self.eigenpairs(p, count, true, options)
    }

    fn eigenpairs(
        &self,
        p: usize,
        count: usize,
        wants_forms: bool,
        options: &SolveOptions,
    ) -> Result<Spectrum> {
        self.check_dimension(p)?;
        let roots = self.roots(p)?;
        let count = count.min(self.complex.count(p));
        let mut kernels = self.kernel_dimensions()?;
        kernels.resize(p + 2, 0);
        let zeros = kernels[p].min(count);
        let positive = count - zeros;
        let top = self.complex.dimension();
        // The Laplacians whose positive eigenvalues are those of Δp, unless their kernels are large.
        let is_small = |q: usize| kernels[q] <= kernels[p] + count;
        let sources = match p {
            _ if positive == 0 => vec![],
            1 if top == 1 && is_small(0) => vec![0],
            1 if top == 2 && is_small(0) && is_small(2) => vec![2, 0],
            _ => vec![p],
        };
        let mut convergence = Convergence::default();
        let mut pairs: Vec<(f64, Vec<f64>)> = Vec::new();
        for q in sources {
            let wanted = self.complex.count(q).min(kernels[q] + positive);
            if wanted == kernels[q] {
                continue;
            }
            let ceiling = pairs.get(positive - 1).map_or(f64::INFINITY, |last| last.0);
            let found =
                self.lowest(q, Wanted { zeros: kernels[q], count: wanted, ceiling }, options)?;
            convergence = convergence.and(found.convergence);
            // D or Dᵀ takes an eigenform to one of the next dimension with the same eigenvalue.
            let transfer = match q {
                _ if q == p || !wants_forms => None,
                0 => Some(self.weighted_derivative(q, &self.roots(q)?, &roots)?),
                _ => Some(self.weighted_derivative(p, &roots, &self.roots(q)?)?.t()),
            };
            for (value, vector) in found.values.into_iter().zip(found.vectors).skip(kernels[q]) {
                let mut form = if wants_forms { vector } else { Vec::new() };
                if let Some(transfer) = &transfer {
                    form = transfer.mxv(&form)?;
                    let length = norm(&form);
                    form.iter_mut().for_each(|x| *x /= length);
                }
                pairs.push((value, roots.unweigh(form)));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs.truncate(positive);
        let mut eigenvalues = vec![0.0; zeros];
        eigenvalues.extend(pairs.iter().map(|pair| pair.0));
        let mut eigenforms = Vec::new();
        if wants_forms {
            let (harmonic, solves) = self.harmonic_forms(p, zeros, options)?;
            convergence = convergence.and(solves);
            eigenforms.extend(harmonic.into_iter().chain(pairs.into_iter().map(|pair| pair.1)));
        }
        Ok(Spectrum { eigenvalues, eigenforms, convergence })
    }

    /// The smallest eigenpairs of the weighted Δq = Dqᵀ·Dq + Dq−1·Dq−1ᵀ.
    fn lowest(&self, q: usize, wanted: Wanted, options: &SolveOptions) -> Result<Eigenpairs> {
        let Wanted { zeros, count, .. } = wanted;
        if count > MOST_PAIRS {
            return Err(Error::limit(format!(
                "this needs {count} eigenvectors, of which {zeros} have the eigenvalue 0, and the limit is {MOST_PAIRS}"
            )));
        }
        let roots = self.roots(q)?;
        let gram = |map: Sparse<f64, B>| map.t().mxm(&map);
        let mut laplacian = gram(self.weighted_derivative(q, &roots, &self.roots(q + 1)?)?)?;
        if let Some(below) = q.checked_sub(1) {
            laplacian = laplacian
                .add(&gram(self.weighted_derivative(below, &self.roots(below)?, &roots)?.t())?)?;
        }
        smallest_eigenpairs(
            &laplacian.held_by_rows()?,
            self.smooth_form(q, &roots)?,
            wanted,
            options,
        )
    }
}
