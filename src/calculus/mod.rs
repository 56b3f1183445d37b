//! Discrete exterior calculus: gradient, curl, divergence and Hodge Laplacians, the measures of
//! cells, and solvers for Poisson problems, Hodge decompositions and spectra.
//!
//! A p-form is one number for each p-cell: its integral there. The derivative d is the coboundary,
//! whatever the geometry. Lengths and angles enter only through the diagonal Hodge stars ⋆p, the
//! ratios of each dual cell's measure to its cell's.

mod barycentric;
mod circumcentric;
mod fields;
mod frame;
mod functions;
mod hodge;
mod measure;
mod near_order;
mod poisson;
mod projection;
mod solve;
mod spectrum;
mod wedge;
mod weighted;

use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Complex, Error, GraphBlas, Result, Sparse};
use measure::Duals;

pub use hodge::{ExactPart, HodgeParts};
pub use solve::{
    Convergence, LinearMap, Multigrid, Solution, SolveOptions, conjugate_gradients, least_squares,
};
pub use spectrum::Spectrum;

/// A dual measure this small beside the terms that make it up is what rounding left of zero.
const ROUNDING: f64 = 1e-10;

/// The dual cells that weigh a [`Calculus`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HodgeStar {
    /// Every weight is 1, so no points are needed. Δ0 is the Laplacian of the graph of edges.
    #[default]
    Combinatorial,
    /// Dual cells join the means of the cells' vertices. It takes cells of any shape, and every
    /// weight is positive if they are convex.
    Barycentric,
    /// Dual cells join the circumcentres of simplices, and so cross their cells at right angles.
    /// ⋆0·Δ0 is the cotangent Laplacian. Weights may be negative or zero where an angle is not acute.
    Circumcentric,
}

/// The differential operators of a complex, from [`Complex::calculus`].
///
/// Each costs its products and its stars. A geometric star is linear in the cells, times the number
/// of flags in one: d! or so.
///
/// ```
/// use topoblas::calculus::HodgeStar;
/// use topoblas::{Cells, Complex, Points, Shape};
///
/// let points = Points::from_rows(&[[0.0, 0.0], [2.0, 0.0], [1.0, 2.0]])?;
/// let triangle = Complex::from_cells(points, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2])?)?;
/// assert_eq!(triangle.measures(2)?, [2.0]);
/// assert_eq!(triangle.calculus(HodgeStar::Combinatorial).laplacian(0)?.get(0, 0), 2.0);
/// // Half the cotangent of the angle opposite the edge from 0 to 1.
/// let cotangent = triangle.calculus(HodgeStar::Circumcentric).weak_laplacian(0)?;
/// assert!((cotangent.get(0, 1) + 0.375).abs() < 1e-12);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Calculus<'a, B: Backend = GraphBlas> {
    complex: &'a Complex<B>,
    star: HodgeStar,
}

impl<B: Backend> Complex<B> {
    /// The differential operators with these Hodge stars, at no cost.
    pub fn calculus(&self, star: HodgeStar) -> Calculus<'_, B> {
        Calculus { complex: self, star }
    }
}

impl<B: Backend> Calculus<'_, B> {
    /// dp = δp, from p-forms to (p+1)-forms. For p = d − 1 it is the net flux out of each top cell.
    pub fn derivative(&self, p: usize) -> Result<Sparse<f64, B>> {
        self.complex.coboundary(p).cast()
    }

    /// d0: from values at the vertices to their differences along the edges.
    pub fn gradient(&self) -> Result<Sparse<f64, B>> {
        self.derivative(0)
    }

    /// d1: from values along the edges to their circulation round the faces.
    pub fn curl(&self) -> Result<Sparse<f64, B>> {
        self.derivative(1)
    }

    /// −⋆0⁻¹·d0ᵀ·⋆1: from values along the edges to the outflow at each vertex, for each unit of its
    /// dual cell. So divergence·gradient = −Δ0.
    pub fn divergence(&self) -> Result<Sparse<f64, B>> {
        self.codifferential(1)?.scale(-1.0)
    }

    /// The adjoint of the derivative, ⋆(p−1)⁻¹·d(p−1)ᵀ·⋆p, from p-forms to (p−1)-forms.
    pub fn codifferential(&self, p: usize) -> Result<Sparse<f64, B>> {
        let Some(below) = p.checked_sub(1) else { return self.complex.boundary(0).cast() };
        let weighted = self.weigh(&self.hodge_star(p)?, &self.derivative(below)?)?;
        self.weigh(&inverse(below, &self.hodge_star(below)?)?, &weighted.t())
    }

    /// The Hodge Laplacian Δp = d*·d + d·d*, where d* is the codifferential. With positive stars it
    /// has no negative eigenvalue, and its kernel has the dimension of the Betti number.
    pub fn laplacian(&self, p: usize) -> Result<Sparse<f64, B>> {
        let star = self.hodge_star(p)?;
        self.weigh(&inverse(p, &star)?, &self.weak(p, Some(&star))?)
    }

    /// ⋆p·Δp = dpᵀ·⋆(p+1)·dp + ⋆p·d(p−1)·⋆(p−1)⁻¹·d(p−1)ᵀ·⋆p. It is symmetric, so it is the matrix
    /// to give a solver. For p = 0 it inverts no star.
    pub fn weak_laplacian(&self, p: usize) -> Result<Sparse<f64, B>> {
        self.weak(p, (p > 0).then(|| self.hodge_star(p)).transpose()?.as_deref())
    }

    /// The diagonal of ⋆p: for each p-cell, the measure of its dual cell over its own.
    ///
    /// Dual cells have dimension d − p and end at the boundary, so a cell that lies in no top cell
    /// has weight zero. A cell whose own measure is zero is an error.
    pub fn hodge_star(&self, p: usize) -> Result<Vec<f64>> {
        let complex = self.complex;
        if self.star == HodgeStar::Combinatorial || complex.count(p) == 0 {
            return arrays::filled(1.0, complex.count(p));
        }
        complex.require_points("a geometric Hodge star")?;
        let Duals { measures: mut weights, scales } = match self.star {
            HodgeStar::Circumcentric => circumcentric::duals(complex, p)?,
            _ => barycentric::duals(complex, p)?,
        };
        for (cell, (weight, measure)) in weights.iter_mut().zip(complex.measures(p)?).enumerate() {
            let dual = if weight.abs() <= ROUNDING * scales[cell] { 0.0 } else { *weight };
            *weight = dual / measure;
            if !weight.is_finite() {
                let cause = format!(
                    "its measure is {measure} and its dual's is {dual}, so it has no Hodge star"
                );
                return Err(Error::cell(p, cell, cause));
            }
        }
        Ok(weights)
    }

    /// `star` is ⋆p, which p = 0 does without.
    fn weak(&self, p: usize, star: Option<&[f64]>) -> Result<Sparse<f64, B>> {
        let d = self.derivative(p)?;
        // dpᵀ·⋆(p+1)·dp
        let up = d.t().mxm(&self.weigh(&self.hodge_star(p.saturating_add(1))?, &d)?)?;
        let (Some(below), Some(star)) = (p.checked_sub(1), star) else { return Ok(up) };
        // W·⋆(p−1)⁻¹·Wᵀ, where W = ⋆p·d(p−1)
        let w = self.weigh(star, &self.derivative(below)?)?;
        up.add(&w.mxm(&self.weigh(&inverse(below, &self.hodge_star(below)?)?, &w.t())?)?)
    }

    /// diag(weights)·A.
    fn weigh(&self, weights: &[f64], a: &Sparse<f64, B>) -> Result<Sparse<f64, B>> {
        if self.star == HodgeStar::Combinatorial {
            Ok(a.clone())
        } else {
            Sparse::from_diagonal(weights)?.mxm(a)
        }
    }
}

/// The diagonal of ⋆p⁻¹.
fn inverse(p: usize, star: &[f64]) -> Result<Vec<f64>> {
    if let Some(cell) = star.iter().position(|&weight| !weight.recip().is_finite()) {
        let cause = format!(
            "its dual cell has no measure, so the Hodge star of dimension {p} cannot be inverted. \
             That happens where a cell lies in no top cell, or where circumcentres coincide"
        );
        return Err(Error::cell(p, cell, cause));
    }
    star.iter().map(|weight| weight.recip()).try_vec()
}
