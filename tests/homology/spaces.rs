//! Complexes whose homology is known, and random ones.

use topoblas::complex::{CellSet, Vertices};
use topoblas::{Backend, Cells, Complex, Points, Shape, Sparse};

use crate::support::{random_simplices, simplicial};

pub fn projective_plane<B: Backend>() -> Complex<B> {
    let fan = (0..5).map(|k| [5, k, (k + 1) % 5]);
    simplicial(&fan.chain((0..5).map(|k| [k, (k + 1) % 5, (k + 3) % 5])).collect::<Vec<_>>())
}

/// An m × n grid of squares with opposite sides glued, one pair of them with a twist if asked.
pub fn torus<B: Backend>(m: usize, n: usize, twisted: bool) -> Complex<B> {
    let at =
        |i: usize, j: usize| if i == m && twisted { (n - j % n) % n } else { i % m * n + j % n };
    let square = |k| [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| at(k / n + i, k % n + j));
    let corners: Vec<usize> = (0..m * n).flat_map(square).collect();
    Complex::from_cells_in(
        m * n,
        &Cells::uniform(Shape::Cuboid(2), &corners).unwrap(),
        B::default(),
    )
    .unwrap()
}

/// The unit cubes of a box that `keep` accepts, on all the points of the box.
pub fn cubes<B: Backend>(
    [a, b, c]: [usize; 3],
    mut keep: impl FnMut([usize; 3]) -> bool,
) -> Complex<B> {
    let places =
        |[a, b, c]: [usize; 3]| (0..a * b * c).map(move |k| [k % a, k / a % b, k / (a * b)]);
    let corner = |[x, y, z]: [usize; 3], k: usize| {
        x + k % 2 + (a + 1) * (y + k / 2 % 2 + (b + 1) * (z + k / 4))
    };
    let corners: Vec<usize> = places([a, b, c])
        .filter(|&cube| keep(cube))
        .flat_map(|cube| (0..8).map(move |k| corner(cube, k)))
        .collect();
    let points: Vec<f64> = places([a + 1, b + 1, c + 1]).flatten().map(|x| x as f64).collect();
    let cells = Cells::uniform(Shape::Cuboid(3), &corners).unwrap();
    Complex::from_cells_in(Points::new(3, points).unwrap(), &cells, B::default()).unwrap()
}

/// The signed facets of each cell of one dimension.
pub type Level = Vec<Vec<(usize, i8)>>;

pub fn from_levels<B: Backend>(
    vertices: impl Into<Vertices>,
    count: usize,
    levels: &[Level],
) -> Complex<B> {
    let mut below = count;
    let matrix = |level: &Level| {
        let entries = level
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().map(move |&(j, value)| (i, j, value)));
        Sparse::from_entries((level.len(), std::mem::replace(&mut below, level.len())), entries)
            .unwrap()
    };
    Complex::from_coboundaries_in(vertices, levels.iter().map(matrix).collect(), B::default())
        .unwrap()
}

/// One vertex, with a loop for each generator and a disc for each relation.
pub fn presentation<B: Backend>(generators: usize, relations: Level) -> Complex<B> {
    from_levels(1, 1, &[vec![Vec::new(); generators], relations])
}

/// Either random simplices, or a sum of cyclic pieces in a scrambled basis, which is rich in torsion.
pub fn random<B: Backend>(rng: &mut fastrand::Rng) -> Complex<B> {
    if rng.bool() {
        let (vertices, dimension, count) = (rng.usize(5..9), rng.usize(1..4), rng.usize(1..25));
        return simplicial(&random_simplices(rng, vertices, dimension, count));
    }
    let counts = [1, rng.usize(1..8), rng.usize(1..10), rng.usize(1..7)];
    let mut d: Vec<Vec<Vec<i8>>> =
        (1..4).map(|p| vec![vec![0; counts[p - 1]]; counts[p]]).collect();
    let split = rng.usize(0..=counts[2]);
    let orders = [0, 1, 2, 2, 3, 4, 6, 9, 10];
    (0..split.min(counts[1])).for_each(|k| d[1][k][k] = orders[rng.usize(..orders.len())]);
    (0..counts[3].min(counts[2] - split))
        .for_each(|k| d[2][k][split + k] = orders[rng.usize(..orders.len())]);
    for _ in 0..rng.usize(..60) {
        // Cell i becomes i + sign·j.
        let p = rng.usize(1..4);
        let (i, j, sign) =
            (rng.usize(..counts[p]), rng.usize(..counts[p]), [1, -1][rng.usize(..2)]);
        if i != j && d.iter().flatten().flatten().all(|value| value.abs() < 30) {
            let other = d[p - 1][j].clone();
            d[p - 1][i].iter_mut().zip(other).for_each(|(x, y)| *x += sign * y);
            d.get_mut(p).into_iter().flatten().for_each(|row| row[j] -= sign * row[i]);
        }
    }
    let sparse = |rows: Vec<Vec<i8>>| {
        rows.into_iter().map(|row| row.into_iter().enumerate().collect()).collect()
    };
    from_levels(1, 1, &d.into_iter().map(sparse).collect::<Vec<Level>>())
}

/// Some random cells, and for each dimension whether each cell is in their closure.
pub fn random_subcomplex<B: Backend>(
    complex: &Complex<B>,
    rng: &mut fastrand::Rng,
) -> (CellSet, Vec<Vec<bool>>) {
    let mut inside: Vec<Vec<bool>> =
        complex.counts().iter().map(|&count| vec![false; count]).collect();
    let pick = |_| {
        let p = rng.usize(0..=complex.dimension());
        (p, rng.usize(..complex.count(p)))
    };
    let cells: Vec<(usize, usize)> = (0..3).map(pick).collect();
    cells.iter().for_each(|&(p, cell)| inside[p][cell] = true);
    for p in (1..=complex.dimension()).rev() {
        complex
            .boundary(p)
            .iter()
            .for_each(|(facet, cell, _)| inside[p - 1][facet] |= inside[p][cell]);
    }
    (cells.into_iter().fold(CellSet::default(), |set, (p, cell)| set.with(p, [cell])), inside)
}
