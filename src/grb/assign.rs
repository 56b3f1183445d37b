//! Writes into some rows and columns of an output.

use super::element::Fill;
use super::handle::Handle;
use super::input::Input;
use super::target::Target;
use super::{Element, Indices, Result, Scalar};
use crate::sys;

/// What the mask of an assignment, and its `replace`, extend over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MaskCovers {
    /// The whole output: `GrB_assign`.
    Whole,
    /// The rows and columns that are written: `GxB_subassign`.
    Part,
}

/// A target, and rows and columns that lie within its output.
pub(super) struct Assignment<'a, 'b> {
    target: Target<'a>,
    covers: MaskCovers,
    indices: [Indices<'b>; 2],
    /// The numbers of those rows and columns.
    shape: [usize; 2],
}

impl<'a, 'b> Assignment<'a, 'b> {
    pub fn new(target: Target<'a>, covers: MaskCovers, indices: [Indices<'b>; 2]) -> Result<Self> {
        let shape = Indices::shape(indices.each_ref(), target.output.shape())?;
        // `GB_assign_prep` finds out late that lists or ranges are all rows and columns. By then it
        // has kept deferred entries that it would drop, and it writes past them (all versions).
        let whole = target.output.shape();
        if !indices.iter().all(Indices::is_all) && shape[0] >= whole[0] && shape[1] >= whole[1] {
            target.output.wait()?;
        }
        Ok(Self { target, covers, indices, shape })
    }

    /// Whether no place can change. The library would still walk along the other side.
    fn is_void(&self) -> bool {
        let covered =
            if self.covers == MaskCovers::Part { self.shape } else { self.target.output.shape() };
        covered.contains(&0) && self.target.mask.is_none_or(|mask| mask.input().shape() == covered)
    }

    pub fn copy(&self, a: Input<'_>) -> Result<()> {
        if self.is_void() && a.shape() == self.shape {
            return self.target.output.raw().map(drop);
        }
        // The mask of a part with no places may still remove entries. The library would allocate for
        // the other side of that part.
        if self.shape.contains(&0) && self.shape != [0, 0] && a.shape() == self.shape {
            let nowhere = [0..0, 0..0].map(Indices::from);
            let nothing = Handle::new(a.element, [0, 0], 2)?;
            return Assignment::new(self.target, self.covers, nowhere)?.copy(Input::new(&nothing));
        }
        let assign = match self.covers {
            MaskCovers::Whole => sys::GrB_Matrix_assign,
            MaskCovers::Part => sys::GxB_Matrix_subassign,
        };
        let [(i, rows), (j, columns)] = self.indices.each_ref().map(Indices::raw);
        // An operand has the type of the output, so the library's one conversion is its cast.
        // SAFETY: the pointers are live, the lists are in range, and the library checks the shapes.
        self.target.call(&[a], [None; 2], &|c| unsafe {
            assign(c.output, c.mask, c.accumulator, c.inputs[0], i, rows, j, columns, c.descriptor)
        })
    }

    pub fn fill<T: Element>(&self, value: Scalar<T>) -> Result<()> {
        let Some(value) = value.filter(|_| !self.shape.contains(&0)) else {
            let nothing = Handle::new(T::TABLE.element, self.shape, self.target.output.rank)?;
            return self.copy(Input::new(&nothing));
        };
        let fill: Fill<T> = match self.covers {
            MaskCovers::Whole => T::TABLE.fill,
            MaskCovers::Part => T::TABLE.subfill,
        };
        let [(i, rows), (j, columns)] = self.indices.each_ref().map(Indices::raw);
        // SAFETY: the pointers are live, the lists are in range, and the library checks the shapes.
        self.target.call(&[], [None; 2], &|c| unsafe {
            fill(c.output, c.mask, c.accumulator, value, i, rows, j, columns, c.descriptor)
        })
    }
}
