//! The smallest eigenpairs of a symmetric matrix, by Knyazev's LOBPCG (2001). A block of vectors is
//! improved together, so every copy of a repeated eigenvalue is found.

use super::dense::{self, Dense};
use super::vectors::{add_combinations, blend, dots, noise, norm, orthogonalize};
use super::{Convergence, LinearMap, Multigrid, SolveOptions};
use crate::primitives::arrays;
use crate::{Backend, Result, Sparse};

const TOLERANCE: f64 = 1e-5;
const MAX_ITERATIONS: usize = 2000;
/// A matrix with at most so many rows, or six for each vector of the block, is solved as a dense one.
const DENSE_ROWS: usize = 150;
/// A direction of the search space is dropped if its squared length is this share of the longest.
const DEPENDENT: f64 = 1e-11;
/// What rounding leaves of a residual, as a share of the matrix's greatest entry.
const ROUNDING: f64 = 1e-13;

/// Eigenvalues in ascending order, and their unit eigenvectors.
pub(in crate::calculus) struct Eigenpairs {
    pub values: Vec<f64>,
    pub vectors: Vec<Vec<f64>>,
    pub convergence: Convergence,
}

/// The `count` smallest eigenpairs of a matrix whose kernel has `zeros` dimensions, where `count` is
/// more than that. `smooth` is for its [`Multigrid`].
///
/// The residual is the greatest ‖A·x − λ·x‖ / λ, with the first positive λ for the kernel.
pub(in crate::calculus) fn smallest_eigenpairs<B: Backend>(
    matrix: &Sparse<f64, B>,
    smooth: Vec<f64>,
    [zeros, count]: [usize; 2],
    options: &SolveOptions,
) -> Result<Eigenpairs> {
    let (tolerance, most) = options.or(TOLERANCE, MAX_ITERATIONS)?;
    let order = smooth.len();
    let goal = Goal { zeros, count, tolerance, most, rounding: ROUNDING * matrix.magnitude() };
    let apply = |x: &[f64]| matrix.mxv(x);
    if order <= DENSE_ROWS.max(6 * goal.block()) {
        let pairs = dense::eigenpairs(dense::of_rows(matrix.rows()?))?;
        let (values, vectors): (Vec<_>, Vec<_>) = pairs.into_iter().take(count).unzip();
        let images = vectors.iter().map(|x| apply(x)).collect::<Result<Vec<_>>>()?;
        let residuals = goal.residuals(&values, &vectors, &images)?;
        let residual = residuals.iter().fold(0.0, |most, residual| residual.0.max(most));
        return Ok(Eigenpairs {
            values,
            vectors,
            convergence: Convergence { iterations: 0, residual },
        });
    }
    let multigrid = Multigrid::with_smooth_vector(matrix, smooth)?;
    iterate(&apply, &|r| multigrid.apply(r), order, &goal)
}

struct Goal {
    zeros: usize,
    count: usize,
    tolerance: f64,
    most: usize,
    /// A residual this small is as good as it gets.
    rounding: f64,
}

impl Goal {
    /// A few more vectors than are wanted keep the last of those apart from the rest of the spectrum.
    fn block(&self) -> usize {
        self.count + (self.count / 4).max(3)
    }

    /// The relative length of each residual A·x − λ·x, with that residual.
    fn residuals(
        &self,
        values: &[f64],
        vectors: &[Vec<f64>],
        images: &[Vec<f64>],
    ) -> Result<Vec<(f64, Vec<f64>)>> {
        let residual = |k: usize| {
            let mut residual = arrays::copied(&images[k])?;
            blend(&mut residual, -values[k], &vectors[k], 1.0);
            let scale = values[k.max(self.zeros)].max(self.rounding / self.tolerance);
            Ok((norm(&residual) / scale, residual))
        };
        (0..values.len()).map(residual).collect()
    }
}

fn iterate(
    a: LinearMap,
    preconditioner: LinearMap,
    order: usize,
    goal: &Goal,
) -> Result<Eigenpairs> {
    let block = goal.block();
    // The search space is the current vectors, their last steps, and their preconditioned residuals.
    let mut space = (0..block).map(|k| noise(order, k + 2)).collect::<Result<Vec<_>>>()?;
    let mut images = space.iter().map(|x| a(x)).collect::<Result<Vec<_>>>()?;
    let mut state = Convergence::default();
    loop {
        let ritz = ritz_pairs(&space, &images)?;
        if ritz.len() < block {
            return Err(state.failure(goal.tolerance));
        }
        images.clear();
        let values: Vec<f64> = ritz[..block].iter().map(|pair| pair.0).collect();
        let combination = |onto: &mut [Vec<f64>], columns: std::ops::Range<usize>| {
            let basis: Vec<&[f64]> = space[columns.clone()].iter().map(Vec::as_slice).collect();
            let weights: Vec<&[f64]> = ritz.iter().map(|pair| &pair.1[columns.clone()]).collect();
            add_combinations(onto, &basis, &weights);
        };
        let mut steps = (0..block).map(|_| arrays::zeroed(order)).collect::<Result<Vec<_>>>()?;
        combination(&mut steps, block..space.len());
        let mut vectors =
            steps.iter().map(|step| arrays::copied(step)).collect::<Result<Vec<_>>>()?;
        combination(&mut vectors, 0..block);
        space = vectors;
        images = space.iter().map(|x| a(x)).collect::<Result<_>>()?;

        let residuals = goal.residuals(&values, &space, &images)?;
        state.residual =
            residuals[..goal.count].iter().fold(0.0, |most, residual| residual.0.max(most));
        if state.residual <= goal.tolerance {
            space.truncate(goal.count);
            let values = values[..goal.count].to_vec();
            return Ok(Eigenpairs { values, vectors: space, convergence: state });
        }
        if state.iterations == goal.most {
            return Err(state.failure(goal.tolerance));
        }
        state.report(goal.tolerance)?;
        let mut searches = Vec::new();
        let mut kept_steps = Vec::new();
        for ((length, residual), step) in residuals.into_iter().zip(steps) {
            if length > goal.tolerance {
                searches.push(preconditioner(&residual)?);
                kept_steps.extend((state.iterations > 0).then_some(step));
            }
        }
        orthogonalize(&mut searches, &space);
        for direction in searches.into_iter().chain(kept_steps) {
            images.push(a(&direction)?);
            space.push(direction);
        }
        state.iterations += 1;
    }
}

/// The best approximations of eigenpairs within a `space`, given its `images` under the matrix. Each
/// vector is given by its weights.
fn ritz_pairs(space: &[Vec<f64>], images: &[Vec<f64>]) -> Result<Vec<(f64, Vec<f64>)>> {
    let n = space.len();
    let places: Vec<(usize, usize)> = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    let pairs =
        places.iter().flat_map(|&(i, j)| [[&space[i][..], &space[j]], [&space[i], &images[j]]]);
    let products = dots(&pairs.collect::<Vec<_>>());
    let entry =
        |i: usize, j: usize, kind: usize| products[i.max(j) * (i.max(j) + 1) + 2 * i.min(j) + kind];
    let scales: Vec<f64> =
        (0..n).map(|i| entry(i, i, 0).max(f64::MIN_POSITIVE).sqrt().recip()).collect();
    let matrix = |kind: usize| -> Dense {
        (0..n)
            .map(|i| (0..n).map(|j| entry(i, j, kind) * scales[i] * scales[j]).collect())
            .collect()
    };
    // An orthonormal basis of the space, from the eigenvectors of its Gram matrix.
    let directions = dense::eigenpairs(matrix(0))?;
    let least = DEPENDENT * directions[n - 1].0;
    let independent = directions.into_iter().filter(|(square, _)| *square > least);
    let basis: Dense =
        independent.map(|(square, x)| x.iter().map(|x| x / square.sqrt()).collect()).collect();
    let energy = matrix(1);
    let project = |x: &Vec<f64>| {
        let image = dense::combine(&energy, x);
        basis.iter().map(|y| dense::inner(y, &image)).collect()
    };
    let weights = |x: &[f64]| {
        dense::combine(&basis, x).iter().zip(&scales).map(|(x, scale)| x * scale).collect()
    };
    let pairs = dense::eigenpairs(basis.iter().map(project).collect())?;
    Ok(pairs.into_iter().map(|(value, x)| (value, weights(&x))).collect())
}
