//! Solves −∇²u = f on the unit square, with u = 0 on its boundary, on finer and finer triangles.
//! The error falls by four each time the step is halved.

use std::f64::consts::PI;

use topoblas::calculus::{HodgeStar, SolveOptions};
use topoblas::{Complex, Error, Result};

/// The solution for f = 2π²·sin πx·sin πy.
fn exact(x: &[f64]) -> f64 {
    x.iter().map(|x| (PI * x).sin()).product()
}

/// u at each vertex of a mesh of simplices.
fn solve(mesh: &Complex, f: impl Fn(&[f64]) -> f64) -> Result<Vec<f64>> {
    let points = mesh.points().ok_or(Error::invalid("the mesh has no points"))?;
    let boundary =
        mesh.characteristic(mesh.dimension() - 1)?.extract_rows(&mesh.facets()?.boundary)?;
    let fixed = Vec::from_iter(boundary.iter().map(|(_, vertex, _)| (vertex, 0.0)));
    let source = Vec::from_iter(points.iter().map(f));
    let calculus = mesh.calculus(HodgeStar::Circumcentric);
    Ok(calculus.poisson(0, &source, &fixed, &SolveOptions::new())?.values)
}

/// The greatest error at a vertex.
fn error(mesh: &Complex) -> Result<f64> {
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

#[cfg(test)]
mod tests {
    use topoblas::Points;

    use super::*;

    /// The unit square or cube, bent smoothly inside so that the simplices are all different.
    fn bent(d: usize, steps: usize) -> Complex {
        let grid = Complex::simplicial_grid(&vec![steps; d]).unwrap();
        let coordinates = grid.points().unwrap().iter().flat_map(|point| {
            let bump: f64 = point.iter().map(|x| (PI * x / steps as f64).sin()).product();
            point
                .iter()
                .zip([0.08, -0.05, 0.03])
                .map(move |(x, amount)| x / steps as f64 + amount * bump)
        });
        grid.with_points(Points::new(d, Vec::from_iter(coordinates)).unwrap()).unwrap()
    }

    #[test]
    fn halving_the_step_quarters_the_error() {
        for (d, steps) in [(2, &[8, 16, 32][..]), (3, &[6, 12])] {
            let errors = Vec::from_iter(steps.iter().map(|&steps| error(&bent(d, steps)).unwrap()));
            for pair in errors.windows(2) {
                let order = (pair[0] / pair[1]).log2();
                assert!(
                    (1.8..2.2).contains(&order),
                    "order {order} in dimension {d}, from {errors:?}"
                );
            }
        }
    }
}
