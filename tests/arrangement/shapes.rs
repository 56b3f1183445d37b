//! Polygons and solids to test with.

use fastrand::Rng;
use topoblas::{Backend, Cells, Complex, Points, Shape};

pub type Xyz = [f64; 3];
pub type Matrix = [Xyz; 3];

pub fn minus(a: Xyz, b: Xyz) -> Xyz {
    [0, 1, 2].map(|i| a[i] - b[i])
}

pub fn dot(a: Xyz, b: Xyz) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

pub fn cross(a: Xyz, b: Xyz) -> Xyz {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// A random rotation, up to rounding.
pub fn rotation(rng: &mut Rng) -> Matrix {
    let unit = |v: Xyz| v.map(|x| x / dot(v, v).sqrt());
    let [u, other] = [(); 2].map(|()| unit([(); 3].map(|()| rng.f64() - 0.5)));
    let v = unit(cross(u, other));
    [u, v, cross(u, v)]
}

/// Keeps volumes and integer points, but leaves no plane parallel to an axis.
pub const SHEAR: Matrix = [[1., 1., 1.], [1., 2., 3.], [1., 3., 6.]];

#[derive(Clone, Debug, Default)]
pub struct Polygons {
    pub points: Vec<Xyz>,
    pub faces: Vec<Vec<usize>>,
}

impl Polygons {
    /// One polygon.
    pub fn polygon(points: &[Xyz]) -> Self {
        Self { points: points.to_vec(), faces: vec![(0..points.len()).collect()] }
    }

    /// The six faces of a box, facing outward.
    pub fn cuboid(low: Xyz, high: Xyz) -> Self {
        let corner = |c: usize| [0, 1, 2].map(|i| if c >> i & 1 == 0 { low[i] } else { high[i] });
        let faces =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Self { points: (0..8).map(corner).collect(), faces: faces.map(Vec::from).to_vec() }
    }

    pub fn cube(low: f64, high: f64) -> Self {
        Self::cuboid([low; 3], [high; 3])
    }

    /// A tetrahedron with corners in `0..=size`, facing outward.
    pub fn lattice_tetrahedron(rng: &mut Rng, size: u32) -> Self {
        let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]].map(Vec::from).to_vec();
        let random = || Self { points: lattice_points(rng, size, 4), faces: faces.clone() };
        std::iter::repeat_with(random).find(|solid| solid.volume() > 0.0).unwrap()
    }

    /// A counter-clockwise outline, swept from z = `low` to `high`.
    pub fn prism(outline: &[[f64; 2]], low: f64, high: f64) -> Self {
        let n = outline.len();
        let points =
            [low, high].into_iter().flat_map(|z| outline.iter().map(move |p| [p[0], p[1], z]));
        let walls = (0..n).map(|i| vec![i, (i + 1) % n, n + (i + 1) % n, n + i]);
        let lids = [(0..n).rev().collect(), (n..2 * n).collect()];
        Self { points: points.collect(), faces: walls.chain(lids).collect() }
    }

    pub fn moved(mut self, map: impl FnMut(Xyz) -> Xyz) -> Self {
        self.points = self.points.into_iter().map(map).collect();
        self
    }

    pub fn mapped(self, matrix: Matrix) -> Self {
        self.moved(|point| matrix.map(|row| dot(row, point)))
    }

    /// These polygons and others, with no vertex in common.
    pub fn and(mut self, other: Self) -> Self {
        let first = self.points.len();
        self.points.extend(other.points);
        self.faces.extend(other.faces.iter().map(|face| face.iter().map(|v| first + v).collect()));
        self
    }

    /// Each polygon as a fan.
    pub fn triangulated(mut self) -> Self {
        let fan = |face: &Vec<usize>| {
            Vec::from_iter(face[1..].windows(2).map(|it| vec![face[0], it[0], it[1]]))
        };
        self.faces = self.faces.iter().flat_map(fan).collect();
        self
    }

    pub fn reversed(mut self) -> Self {
        self.faces.iter_mut().for_each(|face| face.reverse());
        self
    }

    /// The same polygons with other numbers, first vertices and directions.
    pub fn relabelled(&self, rng: &mut Rng) -> Self {
        let mut places: Vec<usize> = (0..self.points.len()).collect();
        rng.shuffle(&mut places);
        let mut other = self.clone();
        places.iter().zip(&self.points).for_each(|(&place, &point)| other.points[place] = point);
        rng.shuffle(&mut other.faces);
        for face in &mut other.faces {
            face.iter_mut().for_each(|v| *v = places[*v]);
            let first = rng.usize(..face.len());
            face.rotate_left(first);
            if rng.bool() {
                face.reverse();
            }
        }
        other
    }

    pub fn outlines(&self) -> impl Iterator<Item = Vec<Xyz>> {
        self.faces.iter().map(|face| face.iter().map(|&v| self.points[v]).collect())
    }

    /// The signed volume, by fans.
    pub fn volume(&self) -> f64 {
        let fan = |p: Vec<Xyz>| p.windows(2).map(|w| dot(p[0], cross(w[0], w[1]))).sum::<f64>();
        self.outlines().map(fan).sum::<f64>() / 6.0
    }

    pub fn complex<B: Backend>(&self) -> Complex<B> {
        let mut cells = Cells::new();
        self.faces.iter().for_each(|face| cells.push(Shape::Polygon, face).unwrap());
        Complex::from_cells_in(Points::from_rows(&self.points).unwrap(), &cells, B::default())
            .unwrap()
    }
}

pub fn lattice_points(rng: &mut Rng, size: u32, count: usize) -> Vec<Xyz> {
    (0..count).map(|_| [(); 3].map(|()| rng.u32(0..=size).into())).collect()
}

/// The opposite corners of a box in `0..=size`.
pub fn lattice_box(rng: &mut Rng, size: u32) -> [Xyz; 2] {
    let low = [(); 3].map(|()| rng.u32(0..size));
    [low, low.map(|low| rng.u32(low + 1..=size))].map(|corner| corner.map(f64::from))
}

/// Edges in the plane, each with two vertices of its own.
pub fn segments<B: Backend>(ends: &[[[f64; 2]; 2]]) -> Complex<B> {
    let cells = Cells::uniform(Shape::Simplex(1), &Vec::from_iter(0..2 * ends.len())).unwrap();
    Complex::from_cells_in(Points::from_rows(ends.as_flattened()).unwrap(), &cells, B::default())
        .unwrap()
}

/// The sides of a rectangle, counter-clockwise.
pub fn rectangle([x, y]: [f64; 2], [right, top]: [f64; 2]) -> Vec<[[f64; 2]; 2]> {
    let corners = [[x, y], [right, y], [right, top], [x, top]];
    (0..4).map(|i| [corners[i], corners[(i + 1) % 4]]).collect()
}
