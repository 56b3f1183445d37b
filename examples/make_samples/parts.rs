//! The surfaces that the tutorials repair and combine. Lengths are in millimetres.

use std::f64::consts::TAU;

use topoblas::{Cells, Complex, Result, Shape};

use crate::meshes::rounded;

/// A vase with three faults: a panel that misses its neighbours by 0.002, a hole, and a patch that
/// faces inward.
pub fn damaged_vase() -> Result<Complex> {
    const ROUND: usize = 32;
    const HIGH: usize = 14;
    let corner = |column: usize, row: usize| {
        let angle = TAU * (column % ROUND) as f64 / ROUND as f64;
        let height = row as f64 / HIGH as f64;
        let radius = 32.0 + 14.0 * (6.2 * height - 0.5).sin();
        [radius * angle.cos(), radius * angle.sin(), 120.0 * height]
    };
    let mut triangles = Vec::new();
    for column in 0..ROUND {
        triangles.push([[0.0; 3], corner(column + 1, 0), corner(column, 0)]);
        triangles.push([[0.0, 0.0, 120.0], corner(column, HIGH), corner(column + 1, HIGH)]);
        for row in 0..HIGH {
            let mut square = [(0, 0), (1, 0), (1, 1), (0, 1)]
                .map(|(right, up)| corner(column + right, row + up));
            match (column, row) {
                (22..26, 2..11) => square = square.map(|[x, y, z]| [x, y - 0.002, z]),
                (28..30, 4..6) => continue,
                (28..31, 8..10) => square.reverse(),
                _ => {}
            }
            let [a, b, c, d] = square;
            triangles.extend([[a, b, c], [a, c, d]]);
        }
    }
    let corners = Vec::from_iter(0..3 * triangles.len());
    let points = rounded(triangles.into_iter().flatten())?;
    let soup = Complex::from_cells(points, &Cells::uniform(Shape::Simplex(2), &corners)?)?;
    Ok(soup.weld(0.0)?.complex)
}

/// The surface of the upright prism over a counter-clockwise outline, between two heights.
fn prism(outline: &[[f64; 2]], heights: [f64; 2]) -> Result<Complex> {
    let n = outline.len();
    let points = heights.into_iter().flat_map(|z| outline.iter().map(move |&[x, y]| [x, y, z]));
    let mut faces = Cells::new();
    faces.push(Shape::Polygon, &Vec::from_iter((0..n).rev()))?;
    faces.push(Shape::Polygon, &Vec::from_iter(n..2 * n))?;
    for side in 0..n {
        let next = (side + 1) % n;
        faces.push(Shape::Polygon, &[side, next, n + next, n + side])?;
    }
    Complex::from_cells(rounded(points)?, &faces)
}

fn circle([x, y]: [f64; 2], radius: f64, sides: usize) -> Vec<[f64; 2]> {
    let angles = (0..sides).map(|side| TAU * side as f64 / sides as f64);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}

/// The named solids of a pipe flange: a plate and a boss, and the bore and four bolts to take away.
pub fn flange() -> Result<Vec<(String, Complex)>> {
    let square = |half: f64| [[-half, -half], [half, -half], [half, half], [-half, half]];
    let mut parts = vec![
        ("plate".into(), prism(&square(40.0), [0.0, 8.0])?),
        ("boss".into(), prism(&circle([0.0; 2], 20.0, 32), [0.0, 30.0])?),
        ("bore".into(), prism(&circle([0.0; 2], 13.0, 32), [0.0, 30.0])?),
    ];
    for (number, centre) in (1..).zip(square(29.0)) {
        parts.push((format!("bolt_{number}"), prism(&circle(centre, 4.5, 16), [-6.0, 14.0])?));
    }
    Ok(parts)
}
