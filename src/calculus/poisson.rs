//! Poisson problems with fixed values on chosen cells.

use super::Calculus;
use super::solve::vectors::{blend, norm, times};
use super::solve::{Multigrid, Solution, SolveOptions, conjugate_gradients};
use super::weighted::Roots;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Error, Result, Sparse};

impl<B: Backend> Calculus<'_, B> {
    /// The p-form u that has the `fixed` value on each of those cells, and Δp·u = `source` on all others.
    /// It runs [`conjugate_gradients`] with a [`Multigrid`], which is nearly linear for p = 0.
    ///
    /// Where the fixed cells leave a harmonic form free, as on a component without any, the source must
    /// be orthogonal to it. Otherwise there is no solution, which is an error.
    ///
    /// ```
    /// use topoblas::calculus::{HodgeStar, SolveOptions};
    ///
    /// let rod = topoblas::Complex::simplicial_grid(&[4])?;
    /// let calculus = rod.calculus(HodgeStar::Barycentric);
    /// let u = calculus.poisson(0, &[0.0; 5], &[(0, 20.0), (4, 100.0)], &SolveOptions::new())?;
    /// assert!((u.values[2] - 60.0).abs() < 1e-6);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn poisson(
        &self,
        p: usize,
        source: &[f64],
        fixed: &[(usize, f64)],
        options: &SolveOptions,
    ) -> Result<Solution> {
        self.check_form(p, source)?;
        let mut u: Vec<f64> = arrays::zeroed(source.len())?;
        let mut is_fixed: Vec<bool> = arrays::filled(false, source.len())?;
        for &(cell, value) in fixed {
            self.complex.check_cells(p, &[cell])?;
            if std::mem::replace(&mut is_fixed[cell], true) && u[cell] != value {
                return Err(Error::cell(
                    p,
                    cell,
                    format!("it is fixed at both {} and {value}", u[cell]),
                ));
            }
            u[cell] = value;
        }
        self.check_form(p, &u)?;
        // R·K·Rᵀ·x = R·(⋆·source − K·u), where K = ⋆·Δ and the rows of R pick the free cells
        let free = (0..source.len()).filter(|&cell| !is_fixed[cell]).try_vec()?;
        let pick = Sparse::<f64, B>::one_per_row((free.len(), source.len()), |k| (free[k], 1.0))?;
        let stiffness = self.weak_laplacian(p)?;
        let mut load = times(&self.hodge_star(p)?, source)?;
        blend(&mut load, -1.0, &stiffness.mxv(&u)?, 1.0);
        if let Some(constants) = self.constants(p, &Roots::ONES)? {
            let floating = constants.without(fixed.iter().map(|entry| entry.0))?;
            let slack = options.linear_tolerance()? * norm(&pick.mxv(&load)?);
            let parts = floating.parts(&load)?;
            if let Some(vertex) = floating.labels.iter().position(|&own| parts[own].abs() > slack) {
                let cause = "no value is fixed in its component, and the source does not add up to 0 \
                             there, so the problem has no solution";
                return Err(Error::cell(0, vertex, cause));
            }
            load = floating.taken_from(load)?;
        }
        let matrix = pick.mxm(&stiffness)?.mxm(&pick.t())?.held_by_rows()?;
        let multigrid = Multigrid::new(&matrix)?;
        let solution = conjugate_gradients(
            &|x| matrix.mxv(x),
            &pick.mxv(&load)?,
            Some(&|r| multigrid.apply(r)),
            options,
        )?;
        free.iter().zip(solution.values).for_each(|(&cell, value)| u[cell] = value);
        Ok(Solution { values: u, convergence: solution.convergence })
    }
}
