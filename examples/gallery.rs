//! Writes the pages that the screenshots in the docs show: `cargo run --release --example gallery DIR`.

use std::f64::consts::TAU;

use topoblas::arrangement::Arrangement;
use topoblas::image::{Image, Selection, smooth};
use topoblas::view::Page;
use topoblas::{Cells, Complex, Points, Result, Shape};

/// The solids into which the faces of two grids, one of them turned, cut space.
fn arrangement() -> Result<Page> {
    let grid = Complex::cuboidal_grid(&[3, 3, 3])?.skeleton(2)?.0;
    let ((s, c), (t, d)) = (0.6f64.sin_cos(), 0.4f64.sin_cos());
    let turned =
        grid.affine(&[c, -s, 0.0, d * s, d * c, -t, t * s, t * c, d], &[1.9, 0.7, -0.1])?;
    let arrangement = Arrangement::new(&[&grid, &turned])?;
    Page::new(arrangement.complex())?.title("Two grids, arranged").homology()
}

/// The smoothed surface of the voxels where `inside` holds, in a box of this shape about the origin.
fn surface(shape: [usize; 3], steps: usize, inside: impl Fn([f64; 3]) -> bool) -> Result<Complex> {
    let place = |v: usize| [v % shape[0], v / shape[0] % shape[1], v / shape[0] / shape[1]];
    let centred =
        |v: usize| std::array::from_fn(|n| place(v)[n] as f64 - (shape[n] - 1) as f64 / 2.0);
    let voxels: Vec<bool> = (0..shape.iter().product()).map(|v| inside(centred(v))).collect();
    let (points, squares) = Image::new(&voxels, &shape)?.boundary(&Selection::at_least(1.0))?;
    Complex::from_cells(smooth(&points, &squares, steps)?, &squares)
}

/// Three rings that have grown together, with a pair of loops for each handle.
fn handles() -> Result<Page> {
    let pretzel = surface([100, 100, 24], 150, |[x, y, z]| {
        let ring = |n: i32| {
            let (s, c) = (TAU * (f64::from(n) / 3.0 + 0.35)).sin_cos();
            (-((x - 22.0 * c).hypot(y - 22.0 * s) - 17.0).hypot(z) / 2.0).exp()
        };
        (0..3).map(ring).sum::<f64>() > (-3.3f64).exp()
    })?;
    Page::new(&pretzel)?.title("A surface with three handles").homology()
}

/// An open foam: what overlapping bubbles leave of a ball.
fn foam() -> Result<Page> {
    let mut rng = fastrand::Rng::with_seed(4);
    // A body-centred lattice, shaken.
    let mut bubble = |n: i32| {
        [n, n / 5, n / 25]
            .map(|k| f64::from(k % 5 * 42 + n / 125 * 21 - 92) + 7.0 * (rng.f64() - 0.5))
    };
    let length = |[x, y, z]: [f64; 3]| (x * x + y * y + z * z).sqrt();
    let bubbles: Vec<[f64; 3]> =
        (0..250).map(&mut bubble).filter(|&centre| length(centre) < 88.0).collect();
    let foam = surface([128; 3], 40, |[x, y, z]| {
        let outside = length([x, y, z]) - 65.0;
        let depths = bubbles.iter().map(|[a, b, c]| 19.3 - length([x - a, y - b, z - c]));
        outside < 0.0 && depths.chain([outside]).map(|depth| (depth / 1.6).exp()).sum::<f64>() < 1.0
    })?;
    Page::new(&foam)?.title("A smoothed foam").homology()
}

/// A vase that looks whole, but whose faces do not share their vertices along two cracks.
fn cracked() -> Result<Page> {
    const ROUND: usize = 56;
    const HIGH: usize = 40;
    let mut points = Vec::new();
    for n in 0..2 * ROUND * (HIGH + 1) {
        let (angle, t) = (
            TAU * (n % ROUND) as f64 / ROUND as f64,
            (n / ROUND % (HIGH + 1)) as f64 / HIGH as f64,
        );
        let radius = 0.62 + 0.3 * (6.2 * t - 0.5).sin() - 0.02 * t;
        points.push([radius * angle.cos(), radius * angle.sin(), 2.3 * t]);
    }
    let vertex = |i: usize, j: usize| i % ROUND + ROUND * j;
    let mut faces =
        vec![(0..ROUND).rev().collect::<Vec<_>>(), (0..ROUND).map(|i| vertex(i, HIGH)).collect()];
    for (i, j) in (0..ROUND * HIGH).map(|n| (n % ROUND, n / ROUND)) {
        let [a, b, c, d] = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
        faces.extend(if (i + j) % 2 == 0 {
            [vec![a, b, c], vec![a, c, d]]
        } else {
            [vec![a, b, d], vec![b, c, d]]
        });
    }
    // A crack runs up the vase. The faces to its right get second copies of its inner vertices.
    let mut rng = fastrand::Rng::with_seed(8);
    for (mut column, rows) in [(50, 4..34), (39, 10..24)] {
        for j in rows {
            let cut = vertex(column, j);
            let next = if (column + j) % 2 == 0 { column + rng.usize(..3) - 1 } else { column };
            let before = faces
                .iter()
                .flatten()
                .copied()
                .find(|&v| v / ROUND == HIGH + j && (v % ROUND).abs_diff(column) <= 1);
            let lean = [before.map_or(column, |v| v % ROUND), column, next];
            let right = |v: usize| v % ROUND > lean[(v / ROUND % (HIGH + 1)) + 1 - j];
            for face in faces[2..]
                .iter_mut()
                .filter(|face| face.contains(&cut) && face.iter().any(|&v| right(v)))
            {
                face.iter_mut().filter(|v| **v == cut).for_each(|v| *v += ROUND * (HIGH + 1));
            }
            column = next;
        }
    }
    let mut cells = Cells::new();
    faces.iter().try_for_each(|face| cells.push(Shape::Polygon, face))?;
    let all = Complex::from_cells(Points::from_rows(&points)?, &cells)?;
    let vase = all.subcomplex(&topoblas::complex::CellSet::new(2, 0..all.count(2)))?.0;
    Ok(Page::new(&vase)?.title("A cracked vase"))
}

fn main() -> Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| ".".into()));
    std::fs::create_dir_all(&folder)?;
    arrangement()?.save(folder.join("arrangement.html"))?;
    handles()?.save(folder.join("handles.html"))?;
    foam()?.save(folder.join("foam.html"))?;
    cracked()?.save(folder.join("cracked.html"))
}
