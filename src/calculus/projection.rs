//! The orthogonal projections of weighted forms on the gradients and on the curls.

use super::Calculus;
use super::near_order::near_order;
use super::solve::{Kaczmarz, Multigrid, Solution, SolveOptions, finite_norm, solve_relative_to};
use super::weighted::Roots;
use crate::{Backend, Result, Sparse};

/// The projection on the range of a map A, from weighted potentials to weighted p-forms.
pub(super) struct Projection<B: Backend> {
    map: Sparse<f64, B>,
    solver: Solver<B>,
    /// Those of the star on the potentials.
    roots: Roots,
}

enum Solver<B: Backend> {
    /// Where AᵀA is the Laplacian of a graph: that of the edges, or that of the top cells.
    Graph(Box<GraphSolver<B>>),
    Sweeps(Box<Kaczmarz>),
}

/// The part of a weighted form in the range, still weighted, and its plain potential.
pub(super) struct Projected {
    pub values: Vec<f64>,
    pub potential: Solution,
}

impl<B: Backend> Projection<B> {
    /// `map` takes weighted q-forms to weighted p-forms.
    fn new(
        calculus: &Calculus<B>,
        map: Sparse<f64, B>,
        [q, p]: [usize; 2],
        roots: Roots,
    ) -> Result<Self> {
        let facets = calculus.complex.facet_rows()?;
        let solver = if map.row_counts()?.iter().all(|&entries| entries <= 2) {
            let places = if q < facets.len() { near_order(&facets, q)? } else { Vec::new() };
            Solver::Graph(Box::new(GraphSolver::new(
                &map,
                &places,
                &calculus.smooth_form(q, &roots)?,
            )?))
        } else {
            Solver::Sweeps(Box::new(Kaczmarz::new(map.t().rows()?, near_order(&facets, p)?)?))
        };
        Ok(Self { map, solver, roots })
    }

    pub fn of(&self, form: &[f64], options: &SolveOptions) -> Result<Projected> {
        let map = |x: &[f64]| self.map.mxv(x);
        let transpose = |y: &[f64]| self.map.t().mxv(y);
        let (mut potential, values) = match &self.solver {
            Solver::Graph(solver) => {
                let solution = solver.solve(&transpose(form)?, finite_norm(form)?, options)?;
                let values = map(&solution.values)?;
                (solution, values)
            }
            Solver::Sweeps(sweeps) => sweeps.project([&transpose, &map], form, options)?,
        };
        potential.values = self.roots.unweigh(potential.values);
        Ok(Projected { values, potential })
    }
}

/// The normal equations AᵀA·x = Aᵀb, with the unknowns in an order that suits the cache.
struct GraphSolver<B: Backend> {
    /// Π, from the unknowns in that order to the potentials.
    order: Sparse<f64, B>,
    laplacian: Sparse<f64, B>,
    multigrid: Multigrid<B>,
    /// An estimate of ‖A‖ from below.
    size: f64,
}

impl<B: Backend> GraphSolver<B> {
    fn new(map: &Sparse<f64, B>, places: &[u32], smooth: &[f64]) -> Result<Self> {
        let count = places.len();
        let order = Sparse::one_per_row((count, count), |j| (places[j] as usize, 1.0))?;
        // (A·Π)ᵀ·(A·Π)
        let laplacian = {
            let ordered = map.mxm(&order)?;
            ordered.t().mxm(&ordered)?.held_by_rows()?
        };
        let multigrid = Multigrid::with_smooth_vector(&laplacian, order.t().mxv(smooth)?)?;
        let rows = laplacian.rows()?;
        let trace: f64 = (0..count).filter_map(|j| rows.get(j, j)).sum();
        let size = (trace / map.shape().0.max(1) as f64).sqrt();
        Ok(Self { order, laplacian, multigrid, size })
    }

    /// x, given Aᵀb and ‖b‖.
    fn solve(&self, slope: &[f64], length: f64, options: &SolveOptions) -> Result<Solution> {
        let solution = solve_relative_to(
            self.size * length,
            &|x| self.laplacian.mxv(x),
            &self.order.t().mxv(slope)?,
            Some(&|r| self.multigrid.apply(r)),
            options,
        )?;
        Ok(Solution { values: self.order.mxv(&solution.values)?, ..solution })
    }
}

impl<B: Backend> Calculus<'_, B> {
    pub(super) fn onto_gradients(&self, p: usize, roots: &Roots) -> Result<Projection<B>> {
        let Some(q) = p.checked_sub(1) else {
            let none = self.complex.dimension() + 1;
            return Projection::new(
                self,
                Sparse::zero((self.complex.count(0), 0))?,
                [none, p],
                self.roots(none)?,
            );
        };
        let below = self.roots(q)?;
        Projection::new(self, self.weighted_derivative(q, &below, roots)?, [q, p], below)
    }

    pub(super) fn onto_curls(&self, p: usize, roots: &Roots) -> Result<Projection<B>> {
        let above = self.roots(p + 1)?;
        Projection::new(self, self.weighted_derivative(p, roots, &above)?.t(), [p + 1, p], above)
    }
}
