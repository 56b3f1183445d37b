//! The left side of a formula: C⟨M, replace⟩ ⊙= ….

use std::fmt;
use std::marker::PhantomData;

use super::expression::{Operation, Write};
use super::handle::Handle;
use super::view::Input;
use super::{BinaryOp, Element, Expression, Indices, Mask, Result, View};
use crate::sys;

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
/// let old = d.try_clone()?;
/// d.update().accumulate(BinaryOp::MIN).set(grb::vxm(Semiring::MIN_PLUS, &old, &a))?;
/// assert_eq!(d.get(2)?, Some(2.0));
/// # Ok::<(), grb::Error>(())
/// ```
#[must_use = "an update does nothing until it is given a value"]
pub struct Update<'a, T, const RANK: usize> {
    output: &'a mut Handle,
    write: Write<'a>,
    element: PhantomData<T>,
}

impl<'a, T: Element, const RANK: usize> Update<'a, T, RANK> {
    pub(super) fn new(output: &'a mut Handle) -> Self {
        Self { output, write: Write::default(), element: PhantomData }
    }

    /// Writes only where `mask` admits it. It has the shape of the whole output.
    pub fn mask(mut self, mask: Mask<'a, RANK>) -> Self {
        self.write.mask = Some(mask.0);
        self
    }

    /// Combines the old value with the new: C = C ⊙ ….
    pub fn accumulate(mut self, op: BinaryOp<T>) -> Self {
        self.write.accumulator = Some((op.handle)());
        self
    }

    /// Removes the entries that the mask does not admit.
    pub fn replace(mut self) -> Self {
        self.write.replace = true;
        self
    }

    /// C⟨M⟩ ⊙= expression.
    pub fn set(self, expression: Expression<'_, T, RANK>) -> Result<()> {
        expression.shape?;
        expression.operation.run(self.output, self.write)
    }

    fn check(&self, rows: &Indices<'_>, columns: &Indices<'_>) -> Result<()> {
        rows.count(self.output.shape[0]).and(columns.count(self.output.shape[1])).map(drop)
    }

    fn assign_at(self, rows: Indices<'_>, columns: Indices<'_>, a: Input<'_>) -> Result<()> {
        self.check(&rows, &columns)?;
        let ((i, rows), (j, columns)) = (rows.raw(), columns.raw());
        // SAFETY: the pointers are live, the lists are in range, and the library checks the shapes.
        let operation = Operation::new(&[a], |c| unsafe {
            sys::GrB_Matrix_assign(
                c.output,
                c.mask,
                c.accumulator,
                c.inputs[0],
                i,
                rows,
                j,
                columns,
                c.descriptor,
            )
        });
        operation.run(self.output, self.write)
    }

    fn fill_at(self, rows: Indices<'_>, columns: Indices<'_>, value: T) -> Result<()> {
        self.check(&rows, &columns)?;
        let ((i, rows), (j, columns)) = (rows.raw(), columns.raw());
        // SAFETY: the pointers are live, the lists are in range, and the library checks the shapes.
        let operation = Operation::new(&[], |c| unsafe {
            (T::TABLE.fill)(
                c.output,
                c.mask,
                c.accumulator,
                value,
                i,
                rows,
                j,
                columns,
                c.descriptor,
            )
        });
        operation.run(self.output, self.write)
    }
}

impl<T: Element> Update<'_, T, 2> {
    /// C⟨M⟩(rows, columns) ⊙= A. Of an index that is repeated, the last counts.
    pub fn assign<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        a: impl Into<View<'b, T, 2>>,
    ) -> Result<()> {
        self.assign_at(rows.into(), columns.into(), a.into().input)
    }

    /// C⟨M⟩(rows, columns) ⊙= value, in every place.
    pub fn fill<'b>(
        self,
        rows: impl Into<Indices<'b>>,
        columns: impl Into<Indices<'b>>,
        value: T,
    ) -> Result<()> {
        self.fill_at(rows.into(), columns.into(), value)
    }
}

impl<T: Element> Update<'_, T, 1> {
    /// w⟨m⟩(indices) ⊙= u. Of an index that is repeated, the last counts.
    pub fn assign<'b>(
        self,
        indices: impl Into<Indices<'b>>,
        u: impl Into<View<'b, T, 1>>,
    ) -> Result<()> {
        self.assign_at(indices.into(), (..).into(), u.into().input)
    }

    /// w⟨m⟩(indices) ⊙= value, in every place.
    pub fn fill<'b>(self, indices: impl Into<Indices<'b>>, value: T) -> Result<()> {
        self.fill_at(indices.into(), (..).into(), value)
    }
}

impl<T, const RANK: usize> fmt::Debug for Update<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Update")
            .field("shape", &&self.output.shape[..RANK])
            .finish_non_exhaustive()
    }
}
