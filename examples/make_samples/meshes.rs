//! Small meshes with known topology.

use std::f64::consts::TAU;

use topoblas::io::{Model, Region, Regions};
use topoblas::{Cells, Complex, Field, Points, Result, Shape};

/// Six decimals keep the files short, and the same on every machine.
pub fn rounded(coordinates: impl IntoIterator<Item = [f64; 3]>) -> Result<Points> {
    let round = |x: f64| (x * 1e6).round() / 1e6 + 0.0;
    Points::new(3, coordinates.into_iter().flatten().map(round).collect::<Vec<_>>())
}

/// A sheet of `n` × `m` quadrilaterals, whose corner (i, j) is the vertex `number(i, j)`.
fn sheet(
    points: Points,
    n: usize,
    m: usize,
    number: impl Fn(usize, usize) -> usize,
) -> Result<Complex> {
    let mut cells = Cells::new();
    for (i, j) in (0..n * m).map(|k| (k / m, k % m)) {
        cells.push(
            Shape::Cuboid(2),
            &[number(i, j), number(i + 1, j), number(i, j + 1), number(i + 1, j + 1)],
        )?;
    }
    Complex::from_cells(points, &cells)
}

/// The point at `angle` round the z axis, `out` beyond the circle of radius 2 and `up` above it.
fn on_ring(angle: f64, out: f64, up: f64) -> [f64; 3] {
    [(2.0 + out) * angle.cos(), (2.0 + out) * angle.sin(), up]
}

pub fn torus() -> Result<Complex> {
    let (n, m) = (32, 16);
    let point = |k: usize| {
        let (u, v) = (TAU * (k / m) as f64 / n as f64, TAU * (k % m) as f64 / m as f64);
        on_ring(u, 0.8 * v.cos(), 0.8 * v.sin())
    };
    sheet(rounded((0..n * m).map(point))?, n, m, |i, j| i % n * m + j % m)
}

pub fn moebius() -> Result<Complex> {
    let (n, m) = (32, 4);
    let point = |k: usize| {
        let (u, across) =
            (TAU * (k / (m + 1)) as f64 / n as f64, (k % (m + 1)) as f64 / m as f64 - 0.5);
        on_ring(u, across * (u / 2.0).cos(), across * (u / 2.0).sin())
    };
    let number = |i, j| if i == n { m - j } else { i * (m + 1) + j };
    sheet(rounded((0..n * (m + 1)).map(point))?, n, m, number)
}

const CUBE: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn corner(number: usize, shift: f64) -> [f64; 3] {
    [0, 1, 2].map(|axis| (number >> axis & 1) as f64 + shift)
}

/// The surface of a unit cube, moved along its diagonal.
pub fn cube(shift: f64) -> Result<Complex> {
    let mut cells = Cells::new();
    CUBE.iter().try_for_each(|face| cells.push(Shape::Polygon, face))?;
    Complex::from_cells(rounded((0..8).map(|number| corner(number, shift)))?, &cells)
}

/// A cube whose sides each miss their place by a few millionths. `--weld 1e-4` closes it.
pub fn cracked() -> Result<Complex> {
    let sides = (0..24).map(|k| corner(CUBE[k / 4][k % 4], (k / 4) as f64 * 1e-6));
    let halves: Vec<_> = (0..6).flat_map(|side| [0, 1, 2, 0, 2, 3].map(|k| 4 * side + k)).collect();
    Complex::from_cells(rounded(sides)?, &Cells::uniform(Shape::Simplex(2), &halves)?)
}

/// Eight hexahedra round a hole: a steel bar, and a rubber arch on it.
pub fn frame() -> Result<Model> {
    let points = rounded((0..32).map(|k| [k % 4, k / 4 % 4, k / 16].map(f64::from)))?;
    let firsts = [0, 1, 2, 4, 6, 8, 9, 10];
    let corners = firsts.map(|first| [0, 1, 4, 5, 16, 17, 20, 21].map(|step| first + step));
    let complex =
        Complex::from_cells(points, &Cells::uniform(Shape::Cuboid(3), corners.as_flattened())?)?;
    let steel = Region::new(3, 1, [0, 1, 2]).named("steel");
    let rubber = Region::new(3, 2, [3, 4, 5, 6, 7]).named("rubber");
    Model::new(complex).with_regions(Regions::new([steel, rubber])?)
}

/// The frame, with a temperature on its vertices.
pub fn heated() -> Result<Model> {
    let model = frame()?;
    let points = model.complex().points().expect("the frame has points");
    let degrees: Vec<f64> =
        points.iter().map(|point| 20.0 + 25.0 * point[0] + 5.0 * point[1]).collect();
    model.with_field(Field::new("temperature", 0, 1, degrees)?)
}
