//! The coordinates of vertices.

use std::sync::Arc;

use crate::primitives::arrays;
use crate::{Error, Result};

/// Points of any one dimension, with `f64` coordinates. Cloning shares them.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Arc<Vec<f64>>,
}

impl Points {
    /// Points from their coordinates, point after point: `x0, y0, x1, y1, …` in the plane.
    /// A `Vec` is taken without a copy.
    pub fn new(dimension: usize, coordinates: impl Into<Vec<f64>>) -> Result<Self> {
        let coordinates = coordinates.into();
        if dimension == 0 || coordinates.len() % dimension != 0 {
            let count = coordinates.len();
            return Err(Error::invalid(format!(
                "{count} coordinates do not make points of dimension {dimension}"
            )));
        }
        Ok(Self { dimension, coordinates: Arc::new(coordinates) })
    }

    /// Points from one array each.
    pub fn from_rows<const N: usize>(rows: &[[f64; N]]) -> Result<Self> {
        Self::new(N, rows.as_flattened())
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// All coordinates, point after point.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The coordinates of point `i`, if there is one. `points[i]` panics instead.
    pub fn get(&self, i: usize) -> Option<&[f64]> {
        (i < self.len()).then(|| &self[i])
    }

    /// The coordinates of each point in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The points x ↦ A·x + b. `matrix` holds A row after row, with one row for each item of
    /// `translation`, so the map may change the dimension.
    pub fn affine(&self, matrix: &[f64], translation: &[f64]) -> Result<Self> {
        let to = translation.len();
        let from = self.dimension;
        if matrix.len() != to * from {
            let given = matrix.len();
            return Err(Error::invalid(format!(
                "a map from dimension {from} to dimension {to} takes a {to} × {from} matrix, not {given} numbers"
            )));
        }
        let mut image = arrays::with_capacity(self.len() * to)?;
        for x in self.iter() {
            let rows = matrix.chunks_exact(from).zip(translation);
            image.extend(
                rows.map(|(row, b)| row.iter().zip(x).map(|(a, x)| a * x).sum::<f64>() + b),
            );
        }
        Self::new(to, image)
    }

    /// The image of each point under a function, which may change the dimension. All images must
    /// have equally many coordinates.
    pub fn map<P: AsRef<[f64]>>(&self, mut map: impl FnMut(&[f64]) -> P) -> Result<Self> {
        let mut coordinates = Vec::new();
        let mut dimension = self.dimension;
        for (i, point) in self.iter().enumerate() {
            let image = map(point);
            let given = image.as_ref().len();
            if i == 0 {
                dimension = given;
                arrays::reserve(&mut coordinates, self.len().saturating_mul(given))?;
            } else if given != dimension {
                return Err(Error::invalid(format!(
                    "the image of point {i} has {given} coordinates, but that of point 0 has {dimension}"
                )));
            }
            coordinates.extend_from_slice(image.as_ref());
        }
        Self::new(dimension, coordinates)
    }

    /// The points with these numbers, in this order.
    pub(crate) fn pick(&self, numbers: &[usize]) -> Result<Self> {
        let mut coordinates = arrays::with_capacity(numbers.len() * self.dimension)?;
        numbers.iter().for_each(|&i| coordinates.extend_from_slice(&self[i]));
        Self::new(self.dimension, coordinates)
    }

    /// Point `i` in space: missing coordinates are zero, and those past the third are left out.
    #[inline]
    pub(crate) fn xyz(&self, i: usize) -> [f64; 3] {
        let point = &self[i];
        std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0))
    }
}

impl std::ops::Index<usize> for Points {
    type Output = [f64];

    #[inline]
    fn index(&self, i: usize) -> &[f64] {
        &self.coordinates[i * self.dimension..][..self.dimension]
    }
}

/// The vertices of a complex that is being built: pass either [`Points`] or just their number.
#[derive(Clone, Debug)]
pub struct Vertices {
    pub(crate) count: usize,
    pub(crate) points: Option<Points>,
}

impl Vertices {
    /// Why a cell cannot use `vertex`. `needed` is one more than the greatest vertex of any cell.
    pub(crate) fn missing(&self, vertex: usize, needed: usize) -> String {
        let count = self.count;
        match &self.points {
            Some(points) if points.dimension >= needed => format!(
                "it uses vertex {vertex}, but the points are {count} × {n}; if they are transposed, give them as {n} × {count}, one row for each point",
                n = points.dimension
            ),
            _ => format!(
                "it uses vertex {vertex}, but there are only {count} vertices, numbered from 0"
            ),
        }
    }
}

impl From<usize> for Vertices {
    fn from(count: usize) -> Self {
        Self { count, points: None }
    }
}

impl From<Points> for Vertices {
    fn from(points: Points) -> Self {
        Self { count: points.len(), points: Some(points) }
    }
}

impl From<&Points> for Vertices {
    fn from(points: &Points) -> Self {
        points.clone().into()
    }
}
