//! Solves −∇²u = f on the unit square, with u = 0 on its boundary, on finer and finer triangles.
//! The error falls by four each time the step is halved.

use std::f64::consts::PI;

use sprs::CsVec;
use sprs::linalg::bicgstab::BiCGSTAB;
use topoblas::calculus::HodgeStar;
use topoblas::{Complex, Error, Result, Sparse};

/// The solution for f = 2π²·sin πx·sin πy.
pub fn exact(x: &[f64]) -> f64 {
    x.iter().map(|x| (PI * x).sin()).product()
}

/// u at each vertex of a mesh of simplices.
pub fn solve(mesh: &Complex, f: impl Fn(&[f64]) -> f64) -> Result<Vec<f64>> {
    let points = mesh.points().ok_or(Error::invalid("the mesh has no points"))?;
    let calculus = mesh.calculus(HodgeStar::Circumcentric);

    // The unknowns are the vertices off the boundary, which the rows of R pick.
    let mut fixed = vec![false; mesh.count(0)];
    let boundary =
        mesh.characteristic(mesh.dimension() - 1)?.extract_rows(&mesh.facets()?.boundary)?;
    boundary.iter().for_each(|(_, vertex, _)| fixed[vertex] = true);
    let free = Vec::from_iter((0..mesh.count(0)).filter(|&vertex| !fixed[vertex]));
    let r = Sparse::identity(mesh.count(0))?.extract_rows(&free)?;

    // R·⋆0·Δ0·Rᵀ·u = R·⋆0·f
    let stiffness = r.mxm(&calculus.weak_laplacian(0)?)?.mxm(&r.t())?.to_sprs()?;
    let load = Vec::from_iter(
        calculus.hodge_star(0)?.iter().zip(points.iter()).map(|(area, x)| area * f(x)),
    );
    let vector = |values: Vec<f64>| CsVec::new(values.len(), (0..values.len()).collect(), values);
    let (start, load) = (vector(vec![0.0; free.len()]), vector(r.mxv(&load)?));
    let solver =
        BiCGSTAB::<f64, _, _>::solve(stiffness.view(), start.view(), load.view(), 1e-10, 10_000)
            .map_err(|_| Error::invalid("the solver did not converge"))?;
    r.t().mxv(&solver.x().to_dense().to_vec())
}

/// The greatest error at a vertex.
pub fn error(mesh: &Complex) -> Result<f64> {
    let u = solve(mesh, |x| x.len() as f64 * PI * PI * exact(x))?;
    let points = mesh.points().into_iter().flat_map(|points| points.iter());
    Ok(points.zip(u).map(|(x, u)| (u - exact(x)).abs()).fold(0.0, f64::max))
}

fn main() -> Result<()> {
    println!("steps  triangles  error");
    for steps in [8, 16, 32, 64] {
        let h = 1.0 / steps as f64;
        let mesh =
            Complex::simplicial_grid(&[steps, steps])?.affine(&[h, 0.0, 0.0, h], &[0.0, 0.0])?;
        println!("{steps:>5}  {:>9}  {:.2e}", mesh.count(2), error(&mesh)?);
    }
    Ok(())
}
