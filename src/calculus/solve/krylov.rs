//! Conjugate gradients, for symmetric systems and for least squares (Hestenes and Stiefel, 1952).

use super::vectors::{blend, dot, norm};
use super::{Convergence, LinearMap, Solution, SolveOptions};
use crate::primitives::arrays;
use crate::{Error, Result};

pub(super) const TOLERANCE: f64 = 1e-8;
pub(super) const MAX_ITERATIONS: usize = 20_000;
/// A solve that breaks down below this residual has only met the limits of rounding.
const GONE_FAR: f64 = 1e-9;

/// The iteration with the least residual so far. Past the limits of rounding, later ones get worse.
#[derive(Default)]
struct Best(Convergence);

impl Best {
    fn note(&mut self, now: Convergence) {
        if now.iterations == 0 || now.residual < self.0.residual {
            self.0 = now;
        }
    }

    /// Whether it was near those limits, and so long ago that no better one will come.
    fn is_stale(&self, now: Convergence) -> bool {
        self.0.residual < GONE_FAR && now.iterations > 2 * self.0.iterations + 100
    }

    fn failure(&self, now: Convergence, tolerance: f64) -> Error {
        Convergence { iterations: now.iterations, ..self.0 }.failure(tolerance)
    }
}

/// A search direction, conjugate to all earlier ones.
#[derive(Default)]
struct Direction {
    vector: Vec<f64>,
    /// rᵀ·M·r for the residual r that it was made from.
    weight: f64,
}

impl Direction {
    /// p ← M·r + β·p.
    fn turn(&mut self, residual: Vec<f64>, preconditioner: Option<LinearMap>) -> Result<()> {
        let smoothed =
            preconditioner.map(|map| apply(map, &residual, residual.len())).transpose()?;
        let weight = dot(&residual, smoothed.as_ref().unwrap_or(&residual));
        let smoothed = smoothed.unwrap_or(residual);
        if self.vector.is_empty() {
            self.vector = smoothed;
        } else {
            blend(&mut self.vector, 1.0, &smoothed, weight / self.weight);
        }
        self.weight = weight;
        Ok(())
    }
}

/// A map's image of `x`, which must have `length` entries.
fn apply(map: LinearMap, x: &[f64], length: usize) -> Result<Vec<f64>> {
    let image = map(x)?;
    if image.len() != length {
        return Err(Error::invalid(format!(
            "a map gave {} entries in place of {length}",
            image.len()
        )));
    }
    Ok(image)
}

pub(in crate::calculus) fn finite_norm(b: &[f64]) -> Result<f64> {
    Some(norm(b)).filter(|size| size.is_finite()).ok_or_else(|| {
        Error::invalid(
            "the right-hand side has an entry that is not finite, or too large to square",
        )
    })
}

/// Solves A·x = b, where A is symmetric and has no negative eigenvalue. If A is singular, b must lie in
/// its range. The residual is ‖b − A·x‖ / ‖b‖, and not reaching the tolerance is an error.
///
/// The `preconditioner` is a symmetric, positive approximation of A⁻¹, such as a
/// [`Multigrid`](super::Multigrid). An iteration applies each map once.
///
/// ```
/// use topoblas::Sparse;
/// use topoblas::calculus::{SolveOptions, conjugate_gradients};
///
/// let a = Sparse::<f64>::from_diagonal(&[2.0, 4.0])?;
/// let x = conjugate_gradients(&|x| a.mxv(x), &[2.0, 2.0], None, &SolveOptions::new())?;
/// assert!((x.values[1] - 0.5).abs() < 1e-9);
/// # Ok::<(), topoblas::Error>(())
/// ```
pub fn conjugate_gradients(
    a: LinearMap,
    b: &[f64],
    preconditioner: Option<LinearMap>,
    options: &SolveOptions,
) -> Result<Solution> {
    solve_relative_to(finite_norm(b)?, a, b, preconditioner, options)
}

/// [`conjugate_gradients`], with the residual ‖b − A·x‖ / `size`.
pub(in crate::calculus) fn solve_relative_to(
    size: f64,
    a: LinearMap,
    b: &[f64],
    preconditioner: Option<LinearMap>,
    options: &SolveOptions,
) -> Result<Solution> {
    let (tolerance, most) = options.or(TOLERANCE, MAX_ITERATIONS)?;
    let size = size.max(f64::MIN_POSITIVE);
    let mut x = arrays::zeroed(b.len())?;
    let mut residual = arrays::copied(b)?;
    let mut direction = Direction::default();
    let mut state = Convergence::default();
    let mut best = Best::default();
    loop {
        state.residual = norm(&residual) / size;
        if state.residual <= tolerance {
            // The recurrence drifts from the true residual, which alone counts.
            residual = apply(a, &x, b.len())?;
            blend(&mut residual, 1.0, b, -1.0);
            state.residual = norm(&residual) / size;
            if state.residual <= tolerance {
                return Ok(Solution { values: x, convergence: state });
            }
            direction = Direction::default();
        }
        best.note(state);
        state.report(tolerance)?;
        direction.turn(arrays::copied(&residual)?, preconditioner)?;
        let image = apply(a, &direction.vector, b.len())?;
        let step = direction.weight / dot(&direction.vector, &image);
        let least = best.0.residual;
        if state.iterations < most && least > GONE_FAR && !(step.is_finite() && step > 0.0) {
            return Err(Error::invalid(format!(
                "the solver broke down after {} iterations, at the residual {least:.1e}: the matrix has a \
                 negative eigenvalue, or it is singular and the problem has no solution",
                state.iterations
            )));
        }
        if state.iterations == most || best.is_stale(state) || !(step.is_finite() && step > 0.0) {
            return Err(best.failure(state, tolerance));
        }
        blend(&mut x, step, &direction.vector, 1.0);
        blend(&mut residual, -step, &image, 1.0);
        state.iterations += 1;
    }
}

/// An x that minimises ‖b − A·x‖, given A and its transpose, which may have any rank. Without a
/// `preconditioner`, which approximates (AᵀA)⁻¹, it is the shortest such x.
///
/// The residual is ‖Aᵀ(b − A·x)‖ / (‖A‖·‖b‖), with an estimate of ‖A‖ from below. Not reaching the
/// tolerance is an error. An iteration applies each map once.
pub fn least_squares(
    a: LinearMap,
    transpose: LinearMap,
    b: &[f64],
    preconditioner: Option<LinearMap>,
    options: &SolveOptions,
) -> Result<Solution> {
    let (tolerance, most) = options.or(TOLERANCE, MAX_ITERATIONS)?;
    let probe = super::vectors::noise(b.len(), 0)?;
    let size = finite_norm(b)? * norm(&transpose(&probe)?) / norm(&probe).max(f64::MIN_POSITIVE);
    drop(probe);
    let mut remainder = arrays::copied(b)?;
    let mut slope = transpose(b)?;
    let mut x = arrays::zeroed(slope.len())?;
    let mut direction = Direction::default();
    let mut state = Convergence::default();
    let mut best = Best::default();
    let relative = |slope: &[f64]| norm(slope) / size.max(f64::MIN_POSITIVE);
    loop {
        state.residual = relative(&slope);
        if state.residual <= tolerance {
            remainder = apply(a, &x, b.len())?;
            blend(&mut remainder, 1.0, b, -1.0);
            slope = apply(transpose, &remainder, x.len())?;
            state.residual = relative(&slope);
            if state.residual <= tolerance {
                return Ok(Solution { values: x, convergence: state });
            }
            direction = Direction::default();
        }
        best.note(state);
        state.report(tolerance)?;
        direction.turn(slope, preconditioner)?;
        let image = apply(a, &direction.vector, b.len())?;
        let step = direction.weight / dot(&image, &image);
        if state.iterations == most || best.is_stale(state) || !(step.is_finite() && step > 0.0) {
            return Err(best.failure(state, tolerance));
        }
        blend(&mut x, step, &direction.vector, 1.0);
        blend(&mut remainder, -step, &image, 1.0);
        slope = apply(transpose, &remainder, x.len())?;
        state.iterations += 1;
    }
}
