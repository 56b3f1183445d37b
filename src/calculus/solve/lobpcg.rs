//! The smallest eigenpairs of a symmetric matrix, by Knyazev's LOBPCG (2001). A block of vectors is
//! improved together, so every copy of a repeated eigenvalue is found.

use std::mem::swap;

use super::block::{Block, LANES, combine, inner_products};
use super::dense;
use super::ritz::Space;
use super::vectors::{blend, norm};
use super::{Convergence, Multigrid, SolveOptions};
use crate::backend::Rows;
use crate::{Backend, Result, Sparse};

const TOLERANCE: f64 = 1e-5;
const MAX_ITERATIONS: usize = 2000;
/// The tolerance for a vector that only shows where the wanted eigenvalues end.
const ROUGH: f64 = 1e-2;
/// A matrix with at most so many rows, or six for each vector of the block, is solved as a dense one.
const DENSE_ROWS: usize = 150;
/// A residual below this share of the matrix's greatest entry may be mere rounding.
const ROUNDING: f64 = 1e-14;
/// The iterations that are spent on such residuals.
const PATIENCE: usize = 100;

/// Which eigenpairs are sought.
#[derive(Clone, Copy)]
pub(in crate::calculus) struct Wanted {
    /// The dimension of the kernel.
    pub zeros: usize,
    /// How many of the smallest, which is more than `zeros`.
    pub count: usize,
    /// Those above this are left out.
    pub ceiling: f64,
}

/// Eigenvalues in ascending order, and their unit eigenvectors.
pub(in crate::calculus) struct Eigenpairs {
    pub values: Vec<f64>,
    pub vectors: Vec<Vec<f64>>,
    pub convergence: Convergence,
}

/// The smallest eigenpairs of a matrix with no negative one. `smooth` is for its [`Multigrid`].
///
/// The residual is the greatest ‖A·x − λ·x‖ / λ, with the first positive λ for the kernel.
pub(in crate::calculus) fn smallest_eigenpairs<B: Backend>(
    matrix: &Sparse<f64, B>,
    smooth: Vec<f64>,
    wanted: Wanted,
    options: &SolveOptions,
) -> Result<Eigenpairs> {
    let (tolerance, most) = options.or(TOLERANCE, MAX_ITERATIONS)?;
    let goal = Goal { wanted, tolerance, most, rounding: ROUNDING * matrix.magnitude() };
    if smooth.len() <= DENSE_ROWS.max(6 * goal.width()) {
        return solve_densely(matrix.rows()?, &goal);
    }
    let multigrid = Multigrid::with_smooth_vector(matrix, smooth)?;
    let mut cycle = multigrid.block_cycle()?;
    iterate(matrix.rows()?, &mut |b, x, spare| cycle.apply(b, x, spare), &goal)
}

struct Goal {
    wanted: Wanted,
    tolerance: f64,
    most: usize,
    /// A residual this short may get no shorter.
    rounding: f64,
}

impl Goal {
    /// A few more vectors than are wanted keep the last of those apart from the rest of the spectrum.
    fn width(&self) -> usize {
        (self.wanted.count + (self.wanted.count / 4).max(3)).next_multiple_of(LANES)
    }

    /// The residual of pair k, given the lengths of all A·x − λ·x.
    fn residual(&self, values: &[f64], lengths: &[f64], k: usize) -> f64 {
        lengths[k] / values[k.max(self.wanted.zeros)].max(f64::MIN_POSITIVE)
    }

    /// How many of these values belong to the answer, and the greatest residual of those.
    fn answer(&self, values: &[f64], lengths: &[f64]) -> (usize, f64) {
        let Wanted { zeros, count, ceiling } = self.wanted;
        let found = values[..count].partition_point(|&value| value <= ceiling);
        let found = if found > zeros { found } else { 0 };
        (found, (0..found).map(|k| self.residual(values, lengths, k)).fold(0.0, f64::max))
    }

    /// Each residual over what it has to reach. A value that is not wanted need only be clearly so.
    fn shortfalls(&self, values: &[f64], lengths: &[f64]) -> Vec<f64> {
        let last = self.wanted.ceiling.min(values[self.wanted.count - 1]);
        let shortfall = |k: usize| {
            let margin = (1.0 - last / values[k].max(last)).min(ROUGH);
            self.residual(values, lengths, k) / self.tolerance.max(margin)
        };
        (0..values.len()).map(shortfall).collect()
    }
}

fn solve_densely(matrix: Rows<'_, f64>, goal: &Goal) -> Result<Eigenpairs> {
    let pairs = dense::eigenpairs(dense::of_rows(matrix))?;
    let (mut values, mut vectors): (Vec<_>, Vec<_>) =
        pairs.into_iter().take(goal.wanted.count).unzip();
    let length = |(value, x): (&f64, &Vec<f64>)| {
        let row = |i: usize| matrix.entries(i).map(|(j, entry)| entry * x[j]).sum();
        let mut image: Vec<f64> = (0..x.len()).map(row).collect();
        blend(&mut image, -value, x, 1.0);
        norm(&image)
    };
    let lengths = Vec::from_iter(values.iter().zip(&vectors).map(length));
    let (found, residual) = goal.answer(&values, &lengths);
    let convergence = Convergence { iterations: 0, residual };
    if residual > goal.tolerance {
        return Err(convergence.failure(goal.tolerance));
    }
    values.truncate(found);
    vectors.truncate(found);
    Ok(Eigenpairs { values, vectors, convergence })
}

/// From a block to an approximation of A⁻¹ times that, with a third one as scratch space.
type Preconditioner<'a> = &'a mut dyn FnMut(&Block, &mut Block, &mut Block) -> Result<()>;

fn iterate(a: Rows<'_, f64>, preconditioner: Preconditioner, goal: &Goal) -> Result<Eigenpairs> {
    let width = goal.width();
    // The search space is the current vectors X, their last steps P, and their preconditioned residuals W.
    let mut vectors = Block::random(a.len(), width)?;
    let [mut steps, mut searches, mut residuals, mut spare] = <[Block; 4]>::default();
    let mut space = Space::default().extended(&inner_products(a, &[&vectors], &[&vectors]));
    let mut active = Vec::new();
    let mut state = Convergence::default();
    let mut patience = PATIENCE;
    loop {
        let (values, weights) = space.ritz_pairs(width, &active)?;
        if values.len() < width {
            return Err(state.failure(goal.tolerance));
        }
        combine(
            &[&vectors, &steps, &searches],
            weights.view(),
            width,
            [&mut residuals, &mut spare],
        )?;
        swap(&mut vectors, &mut residuals);
        swap(&mut steps, &mut spare);
        space = space.combined(&weights);

        // R ← A·X − X·Λ
        residuals.set_product(a, &vectors, |i, row| {
            let terms = vectors.row(i).iter().zip(&values);
            row.iter_mut().zip(terms).for_each(|(image, (x, value))| *image -= value * x);
        })?;
        let lengths = residuals.norms();
        let shortfalls = goal.shortfalls(&values, &lengths);
        let found;
        (found, state.residual) = goal.answer(&values, &lengths);
        // The first value above the ceiling shows that no other is below it.
        let needed = goal.wanted.count.min(found.max(goal.wanted.zeros) + 1);
        let open = || (0..needed).filter(|&k| shortfalls[k] > 1.0);
        if open().next().is_none() {
            drop((searches, steps, residuals, spare));
            let vectors = (0..found).map(|k| vectors.column(k)).collect::<Result<_>>()?;
            return Ok(Eigenpairs {
                values: values[..found].to_vec(),
                vectors,
                convergence: state,
            });
        }
        state.residual = open().map(|k| goal.residual(&values, &lengths, k)).fold(0.0, f64::max);
        let is_at_rounding = open().all(|k| lengths[k] <= goal.rounding);
        patience -= usize::from(is_at_rounding);
        if state.iterations == goal.most || patience == 0 {
            return Err(state.failure(goal.tolerance));
        }
        state.report(goal.tolerance)?;

        active = most_wanting(&shortfalls);
        if active.len() < width {
            spare.set_columns(&residuals, &active)?;
            swap(&mut residuals, &mut spare);
        }
        preconditioner(&residuals, &mut searches, &mut spare)?;
        if space.has_drifted() || is_at_rounding {
            let both = [&vectors, &steps];
            space = Space::default().extended(&inner_products(a, &both, &both));
        }
        let with = |w: &Block| space.extended(&inner_products(a, &[&vectors, &steps, w], &[w]));
        let mut larger = with(&searches);
        // The preconditioner magnifies what lies along the kernel, which X soon holds.
        let start = width + steps.width();
        let mut must_separate = false;
        for (k, &vector) in (start..).zip(&active) {
            if larger.is_close(k, width) && shortfalls[vector] > 1.0 {
                must_separate = true;
            } else if larger.is_close(k, width) {
                larger.ignore(k);
            }
        }
        if must_separate {
            let weights = larger.separation(width, active.len());
            combine(
                &[&vectors, &searches],
                weights.view(),
                active.len(),
                [&mut spare, &mut residuals],
            )?;
            swap(&mut searches, &mut spare);
            larger = with(&searches);
        }
        space = larger;
        state.iterations += 1;
    }
}

/// The vectors that still get a search direction: all that fall short, and the next to fill a block.
fn most_wanting(shortfalls: &[f64]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..shortfalls.len());
    order.sort_unstable_by(|&a, &b| shortfalls[b].total_cmp(&shortfalls[a]));
    order.truncate(shortfalls.iter().filter(|&&ratio| ratio > 1.0).count().next_multiple_of(LANES));
    order.sort_unstable();
    order
}
