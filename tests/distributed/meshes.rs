//! Meshes that every rank can make for itself, and their shares.

use fastrand::Rng;
use topoblas::distributed::{DistributedComplex, Ranks, Share};
use topoblas::{Backend, Cells, Complex, Points, Shape};

use crate::support::random_simplices;

#[derive(Clone)]
pub struct Mesh {
    pub points: Vec<[f64; 3]>,
    pub cells: Vec<(Shape, Vec<usize>)>,
}

impl Mesh {
    /// The cubes of a grid that pass a test.
    pub fn cubes(n: usize, mut keep: impl FnMut([usize; 3]) -> bool) -> Self {
        let place =
            |vertex: usize| [1, n + 1, (n + 1) * (n + 1)].map(|stride| vertex / stride % (n + 1));
        let offset =
            |corner: usize| corner % 2 + (n + 1) * (corner / 2 % 2 + (n + 1) * (corner / 4));
        let origins = (0..(n + 1).pow(3))
            .filter(|&vertex| place(vertex).iter().all(|&x| x < n) && keep(place(vertex)));
        Self {
            cells: origins
                .map(|origin| (Shape::Cuboid(3), (0..8).map(|k| origin + offset(k)).collect()))
                .collect(),
            points: (0..(n + 1).pow(3)).map(|vertex| place(vertex).map(|x| x as f64)).collect(),
        }
    }

    /// Six tetrahedra for each cube of a grid, half of them inside out.
    pub fn tetrahedra(n: usize) -> Self {
        let Self { points, cells } = Self::cubes(n, |_| true);
        let paths = [[1, 3], [1, 5], [2, 3], [2, 6], [4, 5], [4, 6]];
        let split = |(_, c): &(Shape, Vec<usize>)| {
            paths.map(|[a, b]| (Shape::Simplex(3), vec![c[0], c[a], c[b], c[7]]))
        };
        Self { points, cells: cells.iter().flat_map(split).collect() }
    }

    /// Simplices of mixed dimensions, some of them repeated or faces of others.
    pub fn random(rng: &mut Rng, dimension: usize) -> Self {
        let vertices = rng.usize(dimension + 1..14);
        let count = rng.usize(1..25);
        Self::of(vertices, random_simplices(rng, vertices, dimension, count))
    }

    /// The projective plane.
    pub fn projective_plane() -> Self {
        Self::of(
            6,
            (0..5).flat_map(|i| [vec![5, i, (i + 1) % 5], vec![i, (i + 1) % 5, (i + 3) % 5]]),
        )
    }

    pub fn mobius_strip() -> Self {
        Self::of(9, (0..9).map(|i| vec![i, (i + 1) % 9, (i + 2) % 9]))
    }

    /// Simplices on points of a twisted curve.
    pub fn of(vertices: usize, simplices: impl IntoIterator<Item = Vec<usize>>) -> Self {
        Self {
            points: (0..vertices).map(|i| [1, 2, 3].map(|power| (i as f64).powi(power))).collect(),
            cells: simplices
                .into_iter()
                .map(|simplex| (Shape::Simplex(simplex.len() - 1), simplex))
                .collect(),
        }
    }

    /// The same mesh, with its vertices and its cells in a random order.
    pub fn shuffled(mut self, rng: &mut Rng) -> Self {
        let mut numbers: Vec<usize> = (0..self.points.len()).collect();
        rng.shuffle(&mut numbers);
        rng.shuffle(&mut self.cells);
        self.cells
            .iter_mut()
            .flat_map(|cell| &mut cell.1)
            .for_each(|corner| *corner = numbers[*corner]);
        self.points
            .clone()
            .into_iter()
            .zip(numbers)
            .for_each(|(point, number)| self.points[number] = point);
        self
    }

    /// Each cell on points of its own, moved by up to `jitter` on each axis.
    pub fn torn(mut self, rng: &mut Rng, jitter: f64) -> Self {
        let points = std::mem::take(&mut self.points);
        for corner in self.cells.iter_mut().flat_map(|cell| &mut cell.1) {
            self.points.push(points[*corner].map(|x| x + jitter * rng.f64()));
            *corner = self.points.len() - 1;
        }
        self
    }

    fn list(cells: &[(Shape, Vec<usize>)]) -> Cells {
        let mut list = Cells::new();
        cells.iter().for_each(|(shape, corners)| list.push(*shape, corners).unwrap());
        list
    }

    pub fn complex<B: Backend>(&self) -> Complex<B> {
        Complex::from_cells_in(
            Points::from_rows(&self.points).unwrap(),
            &Self::list(&self.cells),
            B::default(),
        )
        .unwrap()
    }

    /// This rank's run of the cells, each corner a local vertex of its own, with ids far past 2³².
    pub fn share(&self, ranks: &Ranks) -> Share {
        let cut = |rank: usize| self.cells.len() * rank / ranks.size();
        let mut cells = self.cells[cut(ranks.rank())..cut(ranks.rank() + 1)].to_vec();
        let mut vertices: Vec<usize> =
            (ranks.rank()..self.points.len()).step_by(ranks.size()).collect();
        for corner in cells.iter_mut().flat_map(|cell| &mut cell.1) {
            vertices.push(std::mem::replace(corner, vertices.len()));
        }
        let points =
            Points::from_rows(&Vec::from_iter(vertices.iter().map(|&vertex| self.points[vertex])))
                .unwrap();
        let ids: Vec<u64> =
            vertices.iter().map(|&vertex| (1 << 63) + vertex as u64 * 10_000_000_000).collect();
        Share::new(ranks, points, &Self::list(&cells), &ids).unwrap()
    }

    pub fn distributed<B: Backend>(&self, ranks: &Ranks) -> DistributedComplex<B> {
        self.share(ranks).build_in(B::default()).unwrap()
    }
}

/// Solids, surfaces, graphs and mixtures, down to fewer cells than ranks and none.
pub fn meshes(rng: &mut Rng) -> Vec<Mesh> {
    let mut meshes = vec![
        Mesh::of(0, []),
        Mesh::of(2, []),
        Mesh::of(3, [vec![2, 1, 0]]),
        Mesh::projective_plane(),
        Mesh::mobius_strip(),
        Mesh::tetrahedra(3),
        Mesh::tetrahedra(3).shuffled(rng),
        Mesh::cubes(4, |place| place != [1, 1, 1] && place[..2] != [3, 2]),
        Mesh::cubes(5, |_| rng.usize(..3) > 0),
        Mesh::of(300, (0..290).map(|i| vec![i, i + 1])).shuffled(rng),
    ];
    meshes.extend((0..12).map(|k| Mesh::random(rng, 1 + k % 4)));
    meshes
}
