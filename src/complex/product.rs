//! Cartesian products, and extrusion along a new axis.

use super::Guarantees;
use super::{Cells, Complex, Points, Shape, Vertices, check_count};
use crate::primitives::arrays;
use crate::{Backend, Error, Result, Sparse};

/// The cells that [`Complex::extrude`] makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extrusion {
    /// Each cell times an interval.
    Prisms,
    /// Each such prism cut into simplices, with no new vertex. The complex must be simplicial.
    Simplices,
}

impl<B: Backend> Complex<B> {
    /// The Cartesian product, with ∂(a × b) = ∂a × b + (−1)ᵖ a × ∂b, by Kronecker products.
    ///
    /// The n-cells are the products of a p-cell and an (n−p)-cell, for p from 0 up, and for each p
    /// in lexicographic order of the pair. A point has the coordinates of both factors, if both
    /// have points. Linear in the result.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let circle = Complex::from_cells(3, &Cells::uniform(Shape::Simplex(1), &[0, 1, 1, 2, 2, 0])?)?;
    /// assert_eq!(circle.product(&circle)?.counts(), [9, 18, 9]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn product(&self, other: &Self) -> Result<Self> {
        let dimension = self.dimension() + other.dimension();
        // Where the block of each p starts among the n-cells, and then their number.
        let starts = |n: usize| -> Vec<usize> {
            let sizes = (0..=n).map(|p| self.count(p).saturating_mul(other.count(n - p)));
            let mut sum = 0_usize;
            [0].into_iter()
                .chain(sizes)
                .map(|size| {
                    sum = sum.saturating_add(size);
                    sum
                })
                .collect()
        };
        (0..=dimension).try_for_each(|n| check_count(n, starts(n)[n + 1]))?;
        let mut coboundaries = Vec::new();
        for n in 1..=dimension {
            let rows = starts(n);
            let columns = starts(n - 1);
            let mut blocks = Vec::new();
            for (p, q) in (0..=n).map(|p| (p, n - p)).filter(|&(p, _)| rows[p] < rows[p + 1]) {
                if p > 0 {
                    // δ ⊗ I
                    blocks.push((
                        rows[p],
                        columns[p - 1],
                        self.level(p).kronecker(&Sparse::identity(other.count(q))?)?,
                    ));
                }
                if q > 0 {
                    // (−1)ᵖ I ⊗ δ
                    let signs = Sparse::from_diagonal(&arrays::filled(
                        if p % 2 == 0 { 1 } else { -1 },
                        self.count(p),
                    )?)?;
                    blocks.push((rows[p], columns[p], signs.kronecker(other.level(q))?));
                }
            }
            coboundaries.push(Sparse::from_blocks((rows[n + 1], columns[n]), &blocks)?);
        }
        Self::assemble(
            self.vertex_pairs(other)?,
            coboundaries,
            Guarantees { simplicial: false, ..self.guarantees().and(other.guarantees()) },
        )
    }

    /// Sweeps the complex from 0 along a new last axis, in layers of these lengths. A negative
    /// length leaves a gap. Linear in the result.
    pub fn extrude(&self, pattern: &[f64], cells: Extrusion) -> Result<Self> {
        let axis = Self::extrusion_axis(pattern)?;
        if cells == Extrusion::Prisms {
            return self.product(&axis);
        }
        let layers = layers(pattern)?.1;
        let levels = axis.count(0);
        check_count(0, self.count(0).saturating_mul(levels))?;
        let mut simplices = Cells::new();
        let mut corners = Vec::new();
        let mut signs = arrays::filled(1, self.count(0))?;
        let mut below = self.characteristic(0)?;
        for p in 0..=self.dimension() {
            let sets = self.characteristic(p)?;
            let vertices = sets.rows()?;
            let facets = self.level(p).rows()?;
            let of_facets = below.rows()?;
            // The sign of each cell relative to its sorted vertices is that of the facet without the first.
            let sign = |cell: usize| {
                let simplex = vertices.row(cell).len() == p + 1 && facets.row(cell).len() == p + 1;
                let last = facets
                    .entries(cell)
                    .find(|entry| simplex && of_facets.row(entry.0) == &vertices.row(cell)[1..]);
                let (facet, sign) = last.ok_or_else(|| {
                    Error::cell(
                        p,
                        cell,
                        "it is not a simplex, so it can be extruded to prisms only",
                    )
                })?;
                Ok(sign.signum() * signs[facet])
            };
            if p > 0 {
                signs = (0..self.count(p)).map(sign).collect::<Result<_>>()?;
            }
            let cofaces = self.coface_counts(p + 1)?;
            for cell in (0..self.count(p)).filter(|&cell| cofaces[cell] == 0) {
                // The staircase: each simplex walks along the floor to one vertex, and goes on above.
                for (&[floor, ceiling], step) in
                    layers.iter().flat_map(|layer| (0..=p).map(move |step| (layer, step)))
                {
                    corners.clear();
                    corners.extend(vertices.row(cell)[..=step].iter().map(|v| v * levels + floor));
                    corners.extend(vertices.row(cell)[step..].iter().map(|v| v * levels + ceiling));
                    if (signs[cell] < 0) != ((p - step) % 2 == 1) {
                        corners.swap(0, 1);
                    }
                    simplices.push(Shape::Simplex(p + 1), &corners)?;
                }
            }
            below = sets;
        }
        Self::from_cells_in(self.vertex_pairs(&axis)?, &simplices, B::default())
    }

    /// The edges along which a pattern sweeps.
    pub(crate) fn extrusion_axis(pattern: &[f64]) -> Result<Self> {
        let (heights, layers) = layers(pattern)?;
        let edges = Cells::uniform(Shape::Simplex(1), layers.as_flattened())?;
        Self::from_cells_in(heights, &edges, B::default())
    }

    fn vertex_pairs(&self, other: &Self) -> Result<Vertices> {
        let (Some(a), Some(b)) = (self.points(), other.points()) else {
            return Ok((self.count(0) * other.count(0)).into());
        };
        let dimension = a.dimension() + b.dimension();
        let mut coordinates = arrays::with_capacity(a.len() * b.len() * dimension)?;
        a.iter().for_each(|x| b.iter().for_each(|y| coordinates.extend(x.iter().chain(y))));
        Ok(Points::new(dimension, coordinates)?.into())
    }
}

/// The heights at which layers end, and the two ends of each layer.
fn layers(pattern: &[f64]) -> Result<(Points, Vec<[usize; 2]>)> {
    let mut heights = Vec::new();
    let mut layers = Vec::new();
    let mut height = 0.0;
    let mut in_gap = true;
    for (i, &length) in pattern.iter().enumerate() {
        if length == 0.0 || !length.is_finite() {
            return Err(Error::invalid(format!(
                "length {i} of the pattern is {length}; it must be finite and not zero"
            )));
        }
        if length > 0.0 {
            heights.extend(in_gap.then_some(height));
            heights.push(height + length);
            layers.push([heights.len() - 2, heights.len() - 1]);
        }
        height += length.abs();
        in_gap = length < 0.0;
    }
    Ok((Points::new(1, heights)?, layers))
}
