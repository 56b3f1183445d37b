//! Validity, and the facets at which a complex ends or branches.

use super::degrees::FacetDegrees;
use super::embedding::Embedding;
use super::{CellSet, Complex};
use crate::backend::Fold;
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;
use crate::{Backend, Error, Result, Sparse, parallel};

/// The cells whose ∂∂ is formed at once. A block stays in the cache, and is too small for the backend
/// to share out, so threads take whole blocks and never wait for each other.
const BLOCK: usize = 1 << 12;

/// The (d−1)-cells of a d-complex that do not lie between two d-cells. Each list is ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facets {
    /// Those in exactly one d-cell: where the complex is not closed.
    pub boundary: Vec<usize>,
    /// Those in more than two d-cells.
    pub nonmanifold: Vec<usize>,
}

impl<B: Backend> Complex<B> {
    /// Whether ∂∂ = 0 is known without a product, at no cost.
    ///
    /// It is for cells of standard shapes, voxels and cliques, for the products, welds and parts of
    /// such complexes, and once [`is_valid`](Self::is_valid) has said so. It is not known of lists,
    /// matrices and polyhedra until then.
    ///
    /// ```
    /// let grid = topoblas::Complex::cuboidal_grid(&[2, 2, 2])?;
    /// assert!(grid.is_known_valid());
    /// // This multiplies it out all the same.
    /// assert!(grid.is_valid()?);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn is_known_valid(&self) -> bool {
        self.guarantees.valid || self.dimension() < 2 || self.findings.valid.get().is_some()
    }

    /// Whether every product ∂p·∂(p+1) is zero, entry by entry. Costs those products, whatever
    /// [is known](Self::is_known_valid).
    pub fn is_valid(&self) -> Result<bool> {
        Ok(self.invalid_cells()?.is_empty())
    }

    /// The same check as [`is_valid`](Self::is_valid), as an error that names the first invalid cell.
    pub fn validate(&self) -> Result<()> {
        match self.invalid_cells()?.iter().next() {
            Some((p, cell)) => Err(not_a_cycle(p, cell)),
            None => Ok(()),
        }
    }

    /// The cells whose boundary is not a cycle: the columns of ∂(p−1)·∂p that are not zero.
    pub fn invalid_cells(&self) -> Result<CellSet> {
        let progress = Progress::current();
        let total = (2..=self.dimension()).map(|p| self.count(p)).sum();
        let mut invalid = CellSet::default();
        let mut done = 0;
        for p in 2..=self.dimension() {
            let upper = self.level(p);
            let lower = self.level(p - 1);
            // Widen once here if need be, not again for each block.
            let cells = if upper.magnitude() * lower.magnitude() * upper.rows()?.longest() as f64
                <= f64::from(i8::MAX)
                && B::has_i8_kernels()?
            {
                nonzero_rows(upper, lower)?
            } else {
                nonzero_rows::<i64, B>(&upper.cast()?, &lower.cast()?)?
            };
            invalid = invalid.try_with(p, cells)?;
            done += self.count(p);
            progress.report("validity", done, total)?;
        }
        if invalid.is_empty() {
            self.findings.valid.get_or_init(|| ());
        }
        Ok(invalid)
    }

    /// The boundary and non-manifold facets, from the row sums of |∂d|. Linear in its entries.
    pub fn facets(&self) -> Result<Facets> {
        let degrees = self.facet_degrees()?;
        Ok(Facets { boundary: degrees.facets_with(1)?, nonmanifold: degrees.facets_with(3)? })
    }

    /// Frees what was kept to speed up the checks, and is large. They can still be made.
    pub(crate) fn end_checks(&self) {
        self.findings.corners.set(None);
    }

    /// The row sums of |∂d| as far as 3, found once and then kept.
    pub(super) fn facet_degrees(&self) -> Result<&FacetDegrees> {
        if let Some(known) = self.findings.degrees.get() {
            return Ok(known);
        }
        // Not under the lock: a worker thread that waited there could be one that the count needs.
        let degrees = FacetDegrees::new(self.level(self.dimension()).rows()?)?;
        Ok(self.findings.degrees.get_or_init(|| degrees))
    }

    /// What their points prove of tetrahedra in space that do not branch, found once and then kept.
    pub(super) fn embedding(&self) -> Result<Option<&Embedding>> {
        if let Some(known) = self.findings.embedding.get() {
            return Ok(Some(known));
        }
        let is_solid = self.guarantees.simplicial && self.dimension() == 3;
        let Some(points) = self.points().filter(|points| is_solid && points.dimension() == 3)
        else {
            return Ok(None);
        };
        let rows = self.facet_rows()?;
        let corners = self.findings.corners.get(&rows)?;
        let found =
            Embedding::new(&rows, corners.as_chunks().0, points.coordinates().as_chunks().0)?;
        Ok(Some(self.findings.embedding.get_or_init(|| found)))
    }

    /// |∂p|·1: how often each (p−1)-cell lies in a p-cell.
    pub(crate) fn coface_counts(&self, p: usize) -> Result<Vec<i64>> {
        let boundary = self.boundary(p);
        if boundary.magnitude() <= 1.0 {
            return boundary.row_counts();
        }
        boundary.cast::<i64>()?.abs()?.fold(Fold::PlusTimes, &arrays::filled(1, self.count(p))?)
    }
}

/// The rows of A·B that are not zero.
fn nonzero_rows<T: crate::Element, B: Backend>(
    a: &Sparse<T, B>,
    b: &Sparse<T, B>,
) -> Result<Vec<usize>> {
    let count = a.shape().0;
    let blocks = parallel::try_map((0..count).step_by(BLOCK).collect(), |start| {
        let block = if count <= BLOCK {
            a.clone()
        } else {
            a.extract_rows(&(start..count.min(start + BLOCK)).try_vec()?)?
        };
        let product = block.mxm(b)?;
        let rows = product.rows()?;
        (0..rows.len()).filter(|&i| !rows.span(i).is_empty()).map(|i| start + i).try_vec()
    })?;
    arrays::concatenated(blocks)
}

/// The error for an invalid cell.
pub(crate) fn not_a_cycle(p: usize, cell: usize) -> Error {
    Error::cell(p, cell, "its boundary is not a cycle, so the complex is not valid")
}
