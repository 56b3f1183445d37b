//! The Hodge parts of a function on the vertices, whose harmonic part is known: its mean on each component.

use super::Calculus;
use super::projection::Projected;
use super::solve::vectors::norm;
use super::solve::{Multigrid, SolveOptions, conjugate_gradients};
use super::weighted::Roots;
use crate::complex::Components;
use crate::primitives::arrays;
use crate::{Backend, Result};

/// The weighted functions of norm 1 that are constant on one component, and 0 on all others.
pub(super) struct Constants {
    count: usize,
    /// The component of each vertex, and the value there of its function.
    pub labels: Vec<usize>,
    units: Vec<f64>,
}

impl Constants {
    /// That of one component.
    pub fn on(&self, component: usize) -> Result<Vec<f64>> {
        let own =
            |vertex: usize| if self.labels[vertex] == component { self.units[vertex] } else { 0.0 };
        arrays::tabulate(self.labels.len(), own)
    }

    /// The inner product of a weighted function with each of these.
    pub fn parts(&self, function: &[f64]) -> Result<Vec<f64>> {
        let mut parts: Vec<f64> = arrays::zeroed(self.count)?;
        let own = self.labels.iter().zip(&self.units);
        own.zip(function).for_each(|((&label, unit), x)| parts[label] += unit * x);
        Ok(parts)
    }

    /// A weighted function without its part along these.
    pub fn taken_from(&self, mut function: Vec<f64>) -> Result<Vec<f64>> {
        let parts = self.parts(&function)?;
        let own = self.labels.iter().zip(&self.units);
        own.zip(&mut function).for_each(|((&label, unit), x)| *x -= unit * parts[label]);
        Ok(function)
    }

    /// Leaves out those of the components that have one of these vertices.
    pub fn without(mut self, vertices: impl Iterator<Item = usize>) -> Result<Self> {
        let mut is_kept = arrays::filled(true, self.count)?;
        vertices.for_each(|vertex| is_kept[self.labels[vertex]] = false);
        let own = self.labels.iter().zip(&mut self.units);
        own.for_each(|(&label, unit)| *unit *= f64::from(is_kept[label]));
        Ok(self)
    }
}

impl<B: Backend> Calculus<'_, B> {
    /// The harmonic p-forms, if they are the functions that are constant on each component.
    pub(super) fn constants(&self, p: usize, roots: &Roots) -> Result<Option<Constants>> {
        if p > 0 {
            return Ok(None);
        }
        let ones = arrays::filled(1.0, self.complex.count(0))?;
        // An edge of a complex that was given by its matrices need not have a head and a tail.
        let edges = self.derivative(0)?;
        if edges.rows()?.longest() > 2 || norm(&edges.mxv(&ones)?) > 0.0 {
            return Ok(None);
        }
        let Components { count, labels } = self.complex.components()?;
        let mut units = roots.weigh(ones)?;
        let mut squares: Vec<f64> = arrays::zeroed(count)?;
        labels.iter().zip(&units).for_each(|(&label, unit)| squares[label] += unit * unit);
        labels.iter().zip(&mut units).for_each(|(&label, unit)| *unit /= squares[label].sqrt());
        Ok(Some(Constants { count, labels, units }))
    }

    /// The curl part of a weighted function is all but its constant part. Its potential is D·u, where u
    /// solves a Poisson problem, which suits multigrid.
    pub(super) fn curl_of_function(
        &self,
        function: &[f64],
        constants: &Constants,
        roots: &Roots,
        options: &SolveOptions,
    ) -> Result<Projected> {
        // The second pass takes away what rounding left of a large mean.
        let mut varying = constants.taken_from(constants.taken_from(arrays::copied(function)?)?)?;
        if norm(&varying) <= f64::EPSILON * norm(function) {
            varying.fill(0.0);
        }
        let above = self.roots(1)?;
        let derivative = self.weighted_derivative(0, roots, &above)?;
        let laplacian = derivative.t().mxm(&derivative)?.held_by_rows()?;
        let multigrid = Multigrid::with_smooth_vector(&laplacian, self.smooth_form(0, roots)?)?;
        let cycle = |r: &[f64]| constants.taken_from(multigrid.apply(r)?);
        let mut solution =
            conjugate_gradients(&|u| laplacian.mxv(u), &varying, Some(&cycle), options)?;
        solution.values = above.unweigh(derivative.mxv(&solution.values)?);
        Ok(Projected { values: varying, potential: solution })
    }
}
