//! Complexes to tear apart, and the checks that every weld must pass.

use fastrand::Rng;
use topoblas::{Backend, CellMap, Cells, Complex, Points, Shape};

use crate::support::random_simplices;

/// Points at least 1 apart, and the top cells on them.
pub struct Mesh {
    pub points: Points,
    pub cells: Vec<(Shape, Vec<usize>)>,
}

impl Mesh {
    /// Random simplices of mixed dimensions.
    pub fn simplices(rng: &mut Rng, dimension: usize) -> Self {
        let count = rng.usize(dimension + 1..12);
        let cell_count = rng.usize(1..15);
        let mut cells = random_simplices(rng, count, dimension, cell_count);
        cells.extend((0..count).map(|vertex| vec![vertex]));
        let coordinates =
            (0..count).flat_map(|i| (0..dimension).map(move |axis| (i * (axis + 1)) as f64));
        Self {
            points: Points::new(dimension, Vec::from_iter(coordinates)).unwrap(),
            cells: cells.into_iter().map(|cell| (Shape::Simplex(cell.len() - 1), cell)).collect(),
        }
    }

    /// A grid of `n` unit cuboids to a side.
    pub fn grid(dimension: usize, n: usize) -> Self {
        let strides: Vec<usize> = (0..dimension).map(|axis| (n + 1).pow(axis as u32)).collect();
        let place = |vertex: usize| strides.iter().map(move |stride| vertex / stride % (n + 1));
        let vertices = 0..(n + 1).pow(dimension as u32);
        let offset = |corner: usize| {
            (0..dimension).map(|axis| (corner >> axis & 1) * strides[axis]).sum::<usize>()
        };
        let cuboid = |origin| {
            (Shape::Cuboid(dimension), (0..1 << dimension).map(|k| origin + offset(k)).collect())
        };
        let coordinates: Vec<f64> = vertices.clone().flat_map(place).map(|x| x as f64).collect();
        Self {
            points: Points::new(dimension, coordinates).unwrap(),
            cells: vertices.filter(|&vertex| place(vertex).all(|x| x < n)).map(cuboid).collect(),
        }
    }

    /// A cube with a pyramid on top, a prism at its side, a pentagon and a dangling edge.
    pub fn house() -> Self {
        let mut coordinates = Self::grid(3, 1).points.coordinates().to_vec();
        coordinates.extend([
            0.5, 0.5, 2., 3., 0., 0., 3., 1., 0., 5., 0., 0., 6., 1., 0., 5., 2., 0., 9., 9., 9.,
        ]);
        let cells = vec![
            (Shape::Cuboid(3), (0..8).collect()),
            (Shape::Pyramid, vec![4, 5, 7, 6, 8]),
            (Shape::Prism, vec![1, 5, 9, 3, 7, 10]),
            (Shape::Polygon, vec![9, 11, 12, 13, 10]),
            (Shape::Simplex(1), vec![8, 14]),
        ];
        Self { points: Points::new(3, coordinates).unwrap(), cells }
    }

    pub fn complex<B: Backend>(&self) -> Complex<B> {
        let mut cells = Cells::new();
        self.cells.iter().for_each(|(shape, corners)| cells.push(*shape, corners).unwrap());
        Complex::from_cells_in(&self.points, &cells, B::default()).unwrap()
    }

    /// Every cell on points of its own, moved by up to `jitter` on each axis; shuffled, with some
    /// cells flipped and some repeated.
    pub fn torn(&self, rng: &mut Rng, jitter: f64) -> Self {
        let mut cells = self.cells.clone();
        cells.extend(self.cells.iter().filter(|_| rng.usize(..4) == 0).cloned());
        rng.shuffle(&mut cells);
        let (mut coordinates, mut next) = (Vec::new(), 0);
        for (shape, corners) in &mut cells {
            match (*shape, rng.bool()) {
                (Shape::Simplex(_), _) => rng.shuffle(corners),
                (Shape::Cuboid(_), true) => corners.chunks_mut(2).for_each(<[_]>::reverse),
                (Shape::Prism, true) => corners.rotate_left(3),
                (Shape::Pyramid, true) => corners[..4].reverse(),
                (Shape::Polygon, true) => corners.reverse(),
                _ => {}
            }
            for corner in corners {
                coordinates.extend(
                    self.points[*corner].iter().map(|x| x + jitter * (2.0 * rng.f64() - 1.0)),
                );
                *corner = next;
                next += 1;
            }
        }
        Self { points: Points::new(self.points.dimension(), coordinates).unwrap(), cells }
    }

    /// Parts of up to `most` consecutive cells, each cell on points of its own.
    pub fn parts<B: Backend>(&self, most: usize) -> Vec<Complex<B>> {
        let part = |cells: &[(Shape, Vec<usize>)]| {
            let corners = cells.iter().flat_map(|cell| &cell.1);
            let coordinates: Vec<f64> =
                corners.flat_map(|&corner| &self.points[corner]).copied().collect();
            let mut numbers = 0..;
            let cells = cells
                .iter()
                .map(|(shape, corners)| (*shape, numbers.by_ref().take(corners.len()).collect()));
            Self {
                points: Points::new(self.points.dimension(), coordinates).unwrap(),
                cells: cells.collect(),
            }
            .complex()
        };
        self.cells.chunks(most).map(part).collect()
    }
}

/// Meshes of every shape, in dimensions 1 to 4.
pub fn meshes(rng: &mut Rng) -> Vec<Mesh> {
    let mut meshes =
        vec![Mesh::house(), Mesh::grid(1, 7), Mesh::grid(2, 4), Mesh::grid(3, 3), Mesh::grid(4, 2)];
    meshes.extend((0..40).map(|k| Mesh::simplices(rng, 1 + k % 4)));
    meshes
}

/// The separate polygons with these corners in the plane.
pub fn polygons<B: Backend>(polygons: &[&[[f64; 2]]]) -> Complex<B> {
    let mut numbers = 0..;
    let cells = polygons
        .iter()
        .map(|corners| (Shape::Polygon, numbers.by_ref().take(corners.len()).collect()));
    Mesh { points: Points::from_rows(&polygons.concat()).unwrap(), cells: cells.collect() }
        .complex()
}

/// ∂·π = π·∂ in every dimension, and the new complex is valid.
pub fn assert_commutes<B: Backend>(old: &Complex<B>, map: &CellMap, new: &Complex<B>) {
    assert!(new.is_valid().unwrap());
    for p in 1..=old.dimension() {
        let after = new.boundary(p).mxm(&map.matrix(p).unwrap()).unwrap();
        let before = map.matrix::<B>(p - 1).unwrap().mxm(&old.boundary(p)).unwrap();
        assert_eq!(after, before, "dimension {p}");
    }
}
