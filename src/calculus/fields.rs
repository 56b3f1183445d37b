//! The operators on fields.

use super::Calculus;
use crate::field::{Field, Kind, quoted_name};
use crate::primitives::arrays;
use crate::{Backend, Complex, Error, Result, Sparse};

impl<B: Backend> Complex<B> {
    /// A field on the q-cells, from one on cells of another dimension or at their corners.
    ///
    /// Each q-cell merges the values that touch it, by the field's [`Merge`](crate::field::Merge). So
    /// a cell gets the mean of its vertices, and a vertex that of its cells, weighted by their
    /// [`measures`](Self::measures) if there are points. Labels are never averaged, and a cochain is
    /// refused. Linear in the incidences.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Field, Points, Shape};
    ///
    /// let points = Points::new(1, [0.0, 1.0, 4.0])?;
    /// let rod = Complex::from_cells(points, &Cells::uniform(Shape::Simplex(1), &[0, 1, 1, 2])?)?;
    /// let at_vertices = rod.move_field(&Field::new("heat", 1, 1, vec![8.0, 4.0])?, 0)?;
    /// assert_eq!(at_vertices.as_slice(), Some(&[8.0, 5.0, 4.0][..]));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn move_field(&self, field: &Field, q: usize) -> Result<Field> {
        let p = field.dimension();
        let is_weighted = p > 0 && p != q && self.points().is_some();
        let weights = is_weighted.then(|| self.measures(p)).transpose()?;
        self.moved_with_weights(field, q, weights.as_deref())
    }
}

/// These take a field with a value on every cell: any on the vertices, and a cochain on higher
/// cells. They act on each component, and give `f64`.
impl<B: Backend> Calculus<'_, B> {
    /// The [`derivative`](Self::derivative) of a field, named `d NAME`: the gradient of one on the
    /// vertices, and the curl of one on the edges.
    ///
    /// ```
    /// use topoblas::{Complex, Field, HodgeStar};
    ///
    /// let rod = Complex::cuboidal_grid(&[2])?;
    /// let heat = Field::new("heat", 0, 1, vec![1.0, 4.0, 9.0])?;
    /// let flow = rod.calculus(HodgeStar::Combinatorial).derivative_of(&heat)?;
    /// assert_eq!(flow.as_slice(), Some(&[3.0, 5.0][..]));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn derivative_of(&self, field: &Field) -> Result<Field> {
        let p = self.degree(field)?;
        applied(&self.derivative(p)?, field, "d", p + 1)
    }

    /// The [`codifferential`](Self::codifferential) of a cochain, named `d* NAME`.
    pub fn codifferential_of(&self, field: &Field) -> Result<Field> {
        let p = self.degree(field)?;
        let below = p
            .checked_sub(1)
            .ok_or_else(|| refusal(field, "is on the vertices, which have no facets"))?;
        applied(&self.codifferential(p)?, field, "d*", below)
    }

    /// The [`divergence`](Self::divergence) of a cochain on the edges, named `div NAME`.
    pub fn divergence_of(&self, field: &Field) -> Result<Field> {
        if self.degree(field)? != 1 {
            return Err(refusal(field, "is not on the edges, so it has no divergence"));
        }
        applied(&self.divergence()?, field, "div", 0)
    }

    /// The [`laplacian`](Self::laplacian) of a field, named `laplacian NAME`.
    pub fn laplacian_of(&self, field: &Field) -> Result<Field> {
        let p = self.degree(field)?;
        applied(&self.laplacian(p)?, field, "laplacian", p)
    }

    /// The dimension of a field that is a form on this complex.
    fn degree(&self, field: &Field) -> Result<usize> {
        field.check_on(self.complex)?;
        let p = field.dimension();
        if field.corners().is_some() {
            return Err(refusal(field, "is at corners; move it to the vertices first"));
        }
        field.check_length(self.complex.count(p), &format!("cells of dimension {p}"))?;
        if p > 0 && field.kind() != Kind::Cochain {
            return Err(refusal(
                field,
                "is no cochain; if its signs follow its cells, give it that kind",
            ));
        }
        Ok(p)
    }
}

fn refusal(field: &Field, cause: &str) -> Error {
    Error::invalid(format!("the field {} {cause}", quoted_name(field.name())))
}

/// The form `matrix`·x of dimension `q`, for each component x of a field.
fn applied<B: Backend>(
    matrix: &Sparse<f64, B>,
    field: &Field,
    symbol: &str,
    q: usize,
) -> Result<Field> {
    let components = field.components();
    let mut values = arrays::zeroed(matrix.shape().0 * components)?;
    for j in 0..components {
        let x = arrays::tabulate(field.len(), |cell| field.values().real(cell * components + j))?;
        for (cell, value) in matrix.mxv(&x)?.into_iter().enumerate() {
            values[cell * components + j] = value;
        }
    }
    let kind = if q == 0 { Kind::Plain } else { Kind::Cochain };
    Ok(Field::new(format!("{symbol} {}", field.name()), q, components, values)?.with_kind(kind))
}
