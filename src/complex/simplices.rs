//! The corners of simplices, in an order that orients them.

use super::Complex;
use crate::primitives::arrays;
use crate::{Backend, Result};

impl<B: Backend> Complex<B> {
    /// The p + 1 vertices of each p-cell, one cell after another, or nothing unless all are simplices.
    ///
    /// They ascend, but that the first two change places where that gives the cell's orientation. So an
    /// edge runs from its first vertex to its second. Linear in the entries of ∂1 to ∂p.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let triangle = Complex::from_cells(3, &Cells::uniform(Shape::Simplex(2), &[2, 1, 0])?)?;
    /// assert_eq!(triangle.simplices(2)?, Some(vec![1, 0, 2]));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn simplices(&self, p: usize) -> Result<Option<Vec<usize>>> {
        if self.count(p) == 0 {
            return Ok(Some(Vec::new()));
        }
        let signs = self.simplex_signs(p)?;
        if signs.contains(&0) {
            return Ok(None);
        }
        let mut corners = arrays::copied(self.characteristic(p)?.rows()?.indices)?;
        for (simplex, sign) in corners.chunks_exact_mut(p + 1).zip(signs) {
            if sign < 0 {
                simplex.swap(0, 1);
            }
        }
        Ok(Some(corners))
    }

    /// For each p-cell: 1 if it is a simplex that its ascending vertices orient, −1 if they orient it the other
    /// way, and 0 if it is no simplex. The facet without the first vertex has the sign of the simplex.
    pub(crate) fn simplex_signs(&self, p: usize) -> Result<Vec<i8>> {
        let Some(q) = p.checked_sub(1) else { return arrays::filled(1, self.count(0)) };
        let below = self.simplex_signs(q)?;
        let matrices = [self.characteristic(p)?, self.characteristic(q)?, self.coboundary(q)];
        let [corners, facet_corners, facets] =
            [matrices[0].rows()?, matrices[1].rows()?, matrices[2].rows()?];
        arrays::tabulate(self.count(p), |cell| {
            let first =
                corners.entries(cell).next().filter(|_| corners.entries(cell).len() == p + 1);
            let lacks_first = |facet: &(usize, i8)| {
                first
                    .zip(facet_corners.entries(facet.0).next())
                    .is_some_and(|(own, other)| own.0 != other.0)
            };
            facets.entries(cell).find(lacks_first).map_or(0, |(facet, sign)| sign * below[facet])
        })
    }
}
