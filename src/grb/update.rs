//! The left side of a formula: C⟨M, replace⟩ ⊙= ….

use std::fmt;

use super::assign::{Assignment, MaskCovers};
use super::input::AnyMask;
use super::target::Target;
use super::{Array, BinaryOp, Element, Expression, Indices, Mask, Result, Scalar, View};

/// A write into a matrix or vector C, from [`Array::update`](super::Array::update).
///
/// Where the mask admits it, C takes the new value, and loses its entry if there is none. With an
/// accumulator ⊙ it takes old ⊙ new instead, or whichever of the two exists. Elsewhere C is kept.
///
/// ```
/// use topoblas::grb::{self, BinaryOp, Matrix, Semiring, Vector};
///
/// // One step of Bellman–Ford: d min= d min.+ A.
/// let a = Matrix::from_tuples((3, 3), &[0, 1, 0], &[1, 2, 2], &[1.0, 1.0, 5.0], BinaryOp::MIN)?;
/// let mut d = Vector::from_tuples(3, &[0, 1, 2], &[0.0, 1.0, 5.0], BinaryOp::MIN)?;
/// d.update().accumulate(BinaryOp::MIN).set_with(|d| grb::vxm(Semiring::MIN_PLUS, d, &a))?;
/// assert_eq!(d.get(2)?, Some(2.0));
/// # Ok::<(), grb::Error>(())
/// ```
#[must_use = "an update does nothing until it is given a value"]
pub struct Update<'a, T, const RANK: usize> {
    /// Borrowed mutably, and shared only with the closures of this update. No shared reference to an
    /// array points into its contents, so none is disturbed by the write.
    output: &'a Array<T, RANK>,
    mask: Option<AnyMask<'a>>,
    accumulator: Option<BinaryOp<T>>,
    replace: bool,
}

impl<T: Element, const RANK: usize> Array<T, RANK> {
    /// Starts a write C⟨M⟩ ⊙= … into this.
    pub fn update(&mut self) -> Update<'_, T, RANK> {
        Update { output: self, mask: None, accumulator: None, replace: false }
    }
}

impl<'a, T: Element, const RANK: usize> Update<'a, T, RANK> {
    /// Writes only where `mask` admits it. It has the shape of the whole output, except in
    /// `subassign` and `subfill`.
    pub fn mask(mut self, mask: Mask<'a, RANK>) -> Self {
        self.mask = Some(mask.0);
        self
    }

    /// The same, with a mask made from the output as it was: `mask_with(|c| !c.structure())`.
    pub fn mask_with(self, mask: impl FnOnce(&'a Array<T, RANK>) -> Mask<'a, RANK>) -> Self {
        let mask = mask(self.output);
        self.mask(mask)
    }

    /// Combines the old value with the new: C = C ⊙ ….
    pub fn accumulate(mut self, op: BinaryOp<T>) -> Self {
        self.accumulator = Some(op);
        self
    }

    /// Removes the entries that the mask does not admit.
    pub fn replace(mut self) -> Self {
        self.replace = true;
        self
    }

    /// C⟨M⟩ ⊙= expression.
    pub fn set(self, expression: Expression<'_, T, RANK>) -> Result<()> {
        expression.write(self.target()?)
    }

    /// The same, with an expression that has the output as it was among its operands.
    pub fn set_with(
        self,
        expression: impl FnOnce(&'a Array<T, RANK>) -> Expression<'a, T, RANK>,
    ) -> Result<()> {
        let expression = expression(self.output);
        self.set(expression)
    }

    fn target(&self) -> Result<Target<'a>> {
        let accumulator = self.accumulator.map(BinaryOp::on_values).transpose()?;
        let plain = Target::new(&self.output.handle);
        Ok(Target { mask: self.mask, accumulator, replace: self.replace, ..plain })
    }

    fn at<'b>(
        &self,
        covers: MaskCovers,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
    ) -> Result<Assignment<'a, 'b>> {
        Assignment::new(self.target()?, covers, [rows.into(), columns.into()])
    }
}

impl<T: Element> Update<'_, T, 2> {
    /// C⟨M⟩(rows, columns) ⊙= A. Of an index that is repeated, the last counts. For one row, give
    /// its index and `u.as_row()`.
    pub fn assign<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        a: impl Into<View<'b, T, 2>>,
    ) -> Result<()> {
        self.at(MaskCovers::Whole, rows, columns)?.copy(a.into().input)
    }

    /// C⟨M⟩(rows, columns) ⊙= value, in every place.
    pub fn fill<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        value: T,
    ) -> Result<()> {
        self.fill_scalar(rows, columns, Some(value))
    }

    /// The same with a scalar. With none, and no accumulator, those places lose their entries.
    pub fn fill_scalar<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        value: Scalar<T>,
    ) -> Result<()> {
        self.at(MaskCovers::Whole, rows, columns)?.fill(value)
    }

    /// C(rows, columns)⟨M⟩ ⊙= A. The mask has the shape of A, and nothing outside those rows and
    /// columns changes, with `replace` either.
    pub fn subassign<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        a: impl Into<View<'b, T, 2>>,
    ) -> Result<()> {
        self.at(MaskCovers::Part, rows, columns)?.copy(a.into().input)
    }

    /// C(rows, columns)⟨M⟩ ⊙= value, a `T` or a [`Scalar`], with a mask as for
    /// [`subassign`](Self::subassign).
    pub fn subfill<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        value: impl Into<Scalar<T>>,
    ) -> Result<()> {
        self.at(MaskCovers::Part, rows, columns)?.fill(value.into())
    }
}

impl<T: Element> Update<'_, T, 1> {
    /// w⟨m⟩(indices) ⊙= u. Of an index that is repeated, the last counts.
    pub fn assign<'b>(
        self,
        indices: impl Into<Indices<'b>>,
        u: impl Into<View<'b, T, 1>>,
    ) -> Result<()> {
        self.at(MaskCovers::Whole, indices, ..)?.copy(u.into().input)
    }

    /// w⟨m⟩(indices) ⊙= value, in every place.
    pub fn fill<'b>(self, indices: impl Into<Indices<'b>>, value: T) -> Result<()> {
        self.fill_scalar(indices, Some(value))
    }

    /// The same with a scalar. With none, and no accumulator, those places lose their entries.
    pub fn fill_scalar<'b>(self, indices: impl Into<Indices<'b>>, value: Scalar<T>) -> Result<()> {
        self.at(MaskCovers::Whole, indices, ..)?.fill(value)
    }

    /// w(indices)⟨m⟩ ⊙= u. The mask has the length of u, and nothing outside those places changes,
    /// with `replace` either.
    pub fn subassign<'b>(
        self,
        indices: impl Into<Indices<'b>>,
        u: impl Into<View<'b, T, 1>>,
    ) -> Result<()> {
        self.at(MaskCovers::Part, indices, ..)?.copy(u.into().input)
    }

    /// w(indices)⟨m⟩ ⊙= value, a `T` or a [`Scalar`], with a mask as for
    /// [`subassign`](Self::subassign).
    pub fn subfill<'b>(
        self,
        indices: impl Into<Indices<'b>>,
        value: impl Into<Scalar<T>>,
    ) -> Result<()> {
        self.at(MaskCovers::Part, indices, ..)?.fill(value.into())
    }
}

impl<T, const RANK: usize> fmt::Debug for Update<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Update")
            .field("shape", &&self.output.handle.shape()[..RANK])
            .finish_non_exhaustive()
    }
}
