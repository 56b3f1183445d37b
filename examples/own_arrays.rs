//! The topology of a mesh that is held in plain arrays, and its Laplacian as an `sprs` matrix.

use topoblas::calculus::HodgeStar;
use topoblas::{Cells, Complex, Points, Shape};

fn main() -> topoblas::Result<()> {
    // A torus of 24 × 12 quadrilaterals, each cut in two.
    let (around, across) = (24, 12);
    let (mut coordinates, mut triangles) = (Vec::new(), Vec::new());
    for (i, j) in (0..around).flat_map(|i| (0..across).map(move |j| (i, j))) {
        let turn = |step: usize, steps: usize| {
            (std::f64::consts::TAU * step as f64 / steps as f64).sin_cos()
        };
        let ((sin_u, cos_u), (sin_v, cos_v)) = (turn(i, around), turn(j, across));
        coordinates.extend([(2.0 + cos_v) * cos_u, (2.0 + cos_v) * sin_u, sin_v]);
        let at = |di: usize, dj: usize| (i + di) % around * across + (j + dj) % across;
        triangles.extend([at(0, 0), at(1, 0), at(1, 1), at(0, 0), at(1, 1), at(0, 1)]);
    }

    let torus = Complex::from_cells(
        Points::new(3, coordinates)?,
        &Cells::uniform(Shape::Simplex(2), &triangles)?,
    )?;
    println!("cells {:?}, Betti numbers {:?}", torus.counts(), torus.homology()?.betti());
    assert_eq!(torus.homology()?.betti(), [1, 2, 1]);
    assert_eq!(torus.manifoldness()?.manifold, Some(true));

    // The cotangent Laplacian, in the symmetric form that solvers want.
    let laplacian: sprs::CsMat<f64> =
        torus.calculus(HodgeStar::Circumcentric).weak_laplacian(0)?.to_sprs()?;
    println!("Laplacian {:?} with {} entries", laplacian.shape(), laplacian.nnz());
    assert!(laplacian.outer_iterator().all(|row| row.data().iter().sum::<f64>().abs() < 1e-12));
    Ok(())
}
