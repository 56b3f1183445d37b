//! Incidence and adjacency between cells of any two dimensions.
//!
//! Every relation has a row for each p-cell and a column for each q-cell. Signed products would
//! cancel, so they are taken in the `any.pair` and `plus.pair` semirings.

use super::Complex;
use crate::backend::{Keep, Rows};
use crate::{Backend, Result, Sparse};

/// A relation from the p-cells to the q-cells. See [`Complex::relation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// Mp·Mqᵀ: the number of vertices that two cells share. For p = 0 = q the papers use M1ᵀ·M1
    /// instead, which is `Shared(1)`.
    SharedVertices,
    /// The number of cells of this dimension that are incident to both.
    Shared(usize),
    /// 1 where one cell is a face of the other: a product of unsigned boundaries or coboundaries.
    /// For p = q it is the identity.
    Incidence,
    /// 1 where two different cells are incident to a common cell of this dimension.
    Adjacency(usize),
}

impl<B: Backend> Complex<B> {
    /// The characteristic matrix Mp, with a 1 for each vertex of each p-cell:
    /// δ(p−1)·…·δ0 in the `any.pair` semiring.
    pub fn characteristic(&self, p: usize) -> Result<Sparse<i8, B>> {
        self.incidence(p, 0)
    }

    /// The vertices of a p-cell, ascending. Costs in proportion to its faces.
    pub fn vertices(&self, p: usize, cell: usize) -> Result<Vec<usize>> {
        self.check_cells(p, &[cell])?;
        Ok(vertices(&self.facet_rows()?, p, cell))
    }

    /// The first p-cell whose vertices are exactly these, in any order.
    ///
    /// It looks among the cells at the vertex of least degree. The first call transposes the
    /// boundaries up to p, which are then kept.
    pub fn find(&self, p: usize, vertices: &[usize]) -> Result<Option<usize>> {
        self.check_cells(0, vertices)?;
        let mut set = vertices.to_vec();
        set.sort_unstable();
        set.dedup();
        let edges = self.boundary(1);
        let edges = edges.rows()?;
        let Some(&start) = set.iter().min_by_key(|&&v| edges.span(v).len()) else {
            return Ok(None);
        };
        let around = self.walk(self.selector(0, &[start])?, 0, p)?;
        for &cell in around.rows()?.row(0) {
            if self.vertices(p, cell)? == set {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }

    /// The whole matrix of a relation, with a row for each p-cell and a column for each q-cell.
    ///
    /// The cost is that of the products, which is quadratic in the number of cells that meet at
    /// one place. [`relation_of`](Self::relation_of) answers for some cells only.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Relation, Shape};
    ///
    /// let strip = Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 1, 2, 3, 2, 3, 4])?;
    /// let complex = Complex::from_cells(5, &strip)?;
    /// assert_eq!(complex.relation(Relation::SharedVertices, 2, 2)?.get(0, 2), 1);
    /// assert_eq!(complex.related(Relation::Adjacency(1), 2, 0, 2)?, [1]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn relation(&self, relation: Relation, p: usize, q: usize) -> Result<Sparse<i32, B>> {
        match relation {
            Relation::Incidence => self.incidence(p, q)?.cast(),
            Relation::SharedVertices => self.relation(Relation::Shared(0), p, q),
            Relation::Shared(r) | Relation::Adjacency(r) => {
                let left = self.incidence(p, r)?;
                let right = if p == q { left.t() } else { self.incidence(r, q)? };
                if relation == Relation::Shared(r) {
                    return left.product(&right).plus_pair();
                }
                let met = left.product(&right).any_pair()?.cast()?;
                if p == q { met.select(Keep::OffDiagonal) } else { Ok(met) }
            }
        }
    }

    /// The rows of [`relation`](Self::relation) for some p-cells, in the order given.
    ///
    /// The cost follows the answer and not the complex, but for the first query that goes up from
    /// a dimension: that transposes its boundary matrix, which is then kept.
    pub fn relation_of(
        &self,
        relation: Relation,
        p: usize,
        cells: &[usize],
        q: usize,
    ) -> Result<Sparse<i32, B>> {
        let chosen = self.selector(p, cells)?;
        match relation {
            Relation::Incidence => self.walk(chosen, p, q)?.cast(),
            Relation::SharedVertices => self.relation_of(Relation::Shared(0), p, cells, q),
            Relation::Adjacency(r) => {
                let met = self.walk(self.walk(chosen.clone(), p, r)?, r, q)?;
                if p == q {
                    met.add(&met.multiply(&chosen)?.scale(-1)?)?.cast()
                } else {
                    met.cast()
                }
            }
            Relation::Shared(r) => {
                // Walk on from each r-cell that was reached by itself, so that each counts once.
                let reached = self.walk(chosen, p, r)?;
                let rows = reached.rows()?;
                let each = self.walk(self.selector(r, rows.indices)?, r, q)?;
                let owners = (0..rows.len()).flat_map(|i| rows.span(i).map(move |k| (i, k, 1)));
                Sparse::from_entries((cells.len(), rows.indices.len()), owners)?
                    .product(&each)
                    .plus_pair()
            }
        }
    }

    /// The q-cells that are related to one p-cell, ascending.
    pub fn related(
        &self,
        relation: Relation,
        p: usize,
        cell: usize,
        q: usize,
    ) -> Result<Vec<usize>> {
        Ok(self.relation_of(relation, p, &[cell], q)?.iter().map(|entry| entry.1).collect())
    }

    /// A 1 where a p-cell and a q-cell are incident.
    pub(crate) fn incidence(&self, p: usize, q: usize) -> Result<Sparse<i8, B>> {
        if p < q {
            Ok(self.incidence(q, p)?.t())
        } else if p == q {
            Sparse::identity(self.count(p))
        } else if p == q + 1 {
            self.level(p).pattern()
        } else {
            self.walk(self.level(p).clone(), p - 1, q)
        }
    }

    /// The rows of the identity for some p-cells.
    pub(super) fn selector(&self, p: usize, cells: &[usize]) -> Result<Sparse<i8, B>> {
        self.check_cells(p, cells)?;
        Sparse::one_per_row((cells.len(), self.count(p)), |k| (cells[k], 1))
    }

    /// From rows of p-cells to the q-cells incident to them, one dimension at a time.
    pub(super) fn walk(
        &self,
        mut rows: Sparse<i8, B>,
        p: usize,
        q: usize,
    ) -> Result<Sparse<i8, B>> {
        if p.max(q) > self.dimension() {
            return Sparse::zero((rows.shape().0, self.count(q)));
        }
        for r in (q..p).rev() {
            rows = rows.product(&self.coboundary(r)).any_pair()?;
        }
        for r in p..q {
            rows = rows.product(&self.boundary(r + 1)).any_pair()?;
        }
        Ok(rows)
    }
}

/// The vertices of a p-cell, ascending. `facets[q]` has the facets of the q-cells.
pub(crate) fn vertices(facets: &[Rows<'_, i8>], p: usize, cell: usize) -> Vec<usize> {
    let mut cells = vec![cell];
    for rows in facets[1..=p].iter().rev() {
        cells = cells.iter().flat_map(|&cell| rows.row(cell)).copied().collect();
        cells.sort_unstable();
        cells.dedup();
    }
    cells
}
