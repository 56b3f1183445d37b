//! Iterative solvers for the symmetric matrices of calculus, which are often singular.

mod block;
mod dense;
mod kaczmarz;
mod krylov;
mod lobpcg;
mod multigrid;
mod ritz;
pub(super) mod vectors;

pub(super) use kaczmarz::Kaczmarz;
pub use krylov::{conjugate_gradients, least_squares};
pub(super) use krylov::{finite_norm, solve_relative_to};
pub(super) use lobpcg::{Eigenpairs, Wanted, smallest_eigenpairs};
pub use multigrid::Multigrid;

use crate::{Error, Result};

/// A linear map, as the function that applies it. Its matrix need not be formed.
pub type LinearMap<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<f64>>;

/// When an iterative solver stops.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct SolveOptions {
    tolerance: Option<f64>,
    max_iterations: Option<usize>,
}

impl SolveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relative residual to reach. The default is 10⁻⁸, and 10⁻⁵ for eigenvectors, since the
    /// error of an eigenvalue is about the square of that.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The iterations after which a solve is an error. The default is 20,000, and 2,000 for eigenvectors.
    pub fn max_iterations(self, count: usize) -> Self {
        Self { max_iterations: Some(count), ..self }
    }

    /// The tolerance of a linear problem.
    pub(super) fn linear_tolerance(&self) -> Result<f64> {
        Ok(self.or(krylov::TOLERANCE, 0)?.0)
    }

    /// The tolerance and the most iterations, given their defaults.
    fn or(&self, tolerance: f64, max_iterations: usize) -> Result<(f64, usize)> {
        let tolerance = self.tolerance.unwrap_or(tolerance);
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::invalid(format!(
                "the tolerance must lie between 0 and 1, and is {tolerance}"
            )));
        }
        Ok((tolerance, self.max_iterations.unwrap_or(max_iterations)))
    }
}

/// How far an iterative solver went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// The number of iterations. It is 0 for a problem that needed none.
    pub iterations: usize,
    /// The relative residual of the answer, as each solver defines it.
    pub residual: f64,
}

impl Convergence {
    /// The iterations of both solves, and the greater residual.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            iterations: self.iterations + other.iterations,
            residual: self.residual.max(other.residual),
        }
    }

    /// The error for a solve that stopped here, short of its `tolerance`.
    fn failure(self, tolerance: f64) -> Error {
        Error::limit(format!(
            "the solver did not converge: after {} iterations the residual is {:.1e}, and the \
             tolerance is {tolerance:e}; --max-iterations and --tolerance change the limits",
            self.iterations, self.residual
        ))
    }

    /// Reports the digits gained as progress. It fails if the user cancels.
    fn report(self, tolerance: f64) -> Result<()> {
        const STEPS: f64 = 1000.0;
        let share = (self.residual.ln() / tolerance.ln()).clamp(0.0, 1.0);
        crate::progress::Progress::current().report(
            "solving",
            (share * STEPS) as usize,
            STEPS as usize,
        )
    }
}

/// A vector that solves a linear problem, and how well.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The unknowns.
    pub values: Vec<f64>,
    /// The iterations that it took, and the residual of `values`.
    pub convergence: Convergence,
}
