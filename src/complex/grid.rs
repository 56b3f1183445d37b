//! Regular grids of any dimension.

use super::{Cells, Complex, Points, Shape, check_count};
use crate::primitives::{TryGrow, arrays};
use crate::{Backend, Error, GraphBlas, Result};

impl Complex {
    /// A grid of unit cuboids, `shape[i]` of them along axis i, with a corner at the origin.
    ///
    /// Vertices and cuboids are in lexicographic order of their coordinates, and every cuboid is
    /// positive. Nearly linear in the result.
    ///
    /// ```
    /// assert_eq!(topoblas::Complex::cuboidal_grid(&[2, 1, 1])?.counts(), [12, 20, 11, 2]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn cuboidal_grid(shape: &[usize]) -> Result<Self> {
        Self::cuboidal_grid_in(shape, GraphBlas)
    }

    /// [`cuboidal_grid`](Self::cuboidal_grid) with each cuboid cut into d! positive simplices round
    /// its main diagonal (the Kuhn triangulation).
    pub fn simplicial_grid(shape: &[usize]) -> Result<Self> {
        Self::simplicial_grid_in(shape, GraphBlas)
    }
}

impl<B: Backend> Complex<B> {
    /// [`Complex::cuboidal_grid`] on a chosen backend.
    pub fn cuboidal_grid_in(shape: &[usize], backend: B) -> Result<Self> {
        let (points, cells) = grid(shape, Shape::Cuboid(shape.len()))?;
        Self::from_cells_in(points, &cells, backend)
    }

    /// [`Complex::simplicial_grid`] on a chosen backend.
    pub fn simplicial_grid_in(shape: &[usize], backend: B) -> Result<Self> {
        let (points, cells) = grid(shape, Shape::Simplex(shape.len()))?;
        Self::from_cells_in(points, &cells, backend)
    }
}

fn grid(shape: &[usize], cell: Shape) -> Result<(Points, Cells)> {
    let d = shape.len();
    if d == 0 || shape.contains(&0) {
        return Err(Error::invalid(format!(
            "a grid needs an axis, and a cell along each; its shape is {shape:?}"
        )));
    }
    let product = |factors: &mut dyn Iterator<Item = usize>| factors.fold(1, usize::saturating_mul);
    let vertices = product(&mut shape.iter().map(|n| n.saturating_add(1)));
    check_count(0, vertices)?;
    let strides: Vec<usize> =
        (1..=d).map(|axis| product(&mut shape[axis..].iter().map(|n| n + 1))).collect();

    // The corners of the cells in one cuboid, relative to its least vertex.
    let mut pattern = Vec::new();
    if cell == Shape::Cuboid(d) {
        pattern.extend(
            (0..1 << d).map(|corner| {
                (0..d).map(|axis| (corner >> axis & 1) * strides[axis]).sum::<usize>()
            }),
        );
    } else {
        check_count(d, product(&mut (1..=d).chain(shape.iter().copied())))?;
        staircases(&strides, &mut vec![0], false, &mut pattern);
    }
    let mut coordinates = arrays::with_capacity(vertices * d)?;
    let mut corners = Vec::new();
    for vertex in 0..vertices {
        let at = (0..d).map(|axis| vertex / strides[axis] % (shape[axis] + 1));
        coordinates.extend(at.clone().map(|x| x as f64));
        if at.zip(shape).all(|(x, &n)| x < n) {
            corners.try_extend(pattern.iter().map(|offset| (vertex + offset) as u32))?;
        }
    }
    Ok((
        Points::new(d, coordinates)?,
        Cells::from_words(cell, cell.corners().unwrap_or(1), corners),
    ))
}

/// Adds a simplex for each order in which `path` can take the remaining steps.
fn staircases(steps: &[usize], path: &mut Vec<usize>, odd: bool, corners: &mut Vec<usize>) {
    if steps.is_empty() {
        let start = corners.len();
        corners.extend(&*path);
        corners.swap(start, start + usize::from(odd));
    }
    for (i, step) in steps.iter().enumerate() {
        path.push(path[path.len() - 1] + step);
        staircases(&[&steps[..i], &steps[i + 1..]].concat(), path, odd ^ (i % 2 == 1), corners);
        path.pop();
    }
}
