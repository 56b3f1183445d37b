//! Borrowed operands and masks.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Not;

use super::Element;
use super::handle::Handle;
use super::input::{AnyMask, Input};

/// An operand with entries of type `T`: a reference to a matrix or vector, or what its `t` or `cast`
/// gives. It costs nothing.
#[derive(Clone, Copy)]
pub struct View<'a, T, const RANK: usize> {
    pub(super) input: Input<'a>,
    element: PhantomData<T>,
}

impl<'a, T: Element, const RANK: usize> View<'a, T, RANK> {
    pub(super) fn new(handle: &'a Handle) -> Self {
        Self::of(Input::new(handle))
    }

    pub(super) fn of(input: Input<'a>) -> Self {
        Self { input: Input { element: T::TABLE.element, ..input }, element: PhantomData }
    }
}

impl<'a, T, const RANK: usize> View<'a, T, RANK> {
    /// The same operand as another type; see [`cast`](super::Array::cast). Of several casts, only the last counts.
    pub fn cast<U: Element>(self) -> View<'a, U, RANK> {
        View::of(self.input)
    }
}

impl<T> View<'_, T, 2> {
    /// The transpose.
    #[must_use]
    pub fn t(mut self) -> Self {
        self.input = self.input.t();
        self
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        self.input.shape().into()
    }
}

impl<'a, T> View<'a, T, 1> {
    /// The vector as a matrix of one column.
    pub fn as_column(self) -> View<'a, T, 2> {
        View { input: self.input, element: PhantomData }
    }

    /// The vector as a matrix of one row.
    pub fn as_row(self) -> View<'a, T, 2> {
        self.as_column().t()
    }
}

impl<T, const RANK: usize> fmt::Debug for View<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("View").field("shape", &&self.input.shape()[..RANK]).finish()
    }
}

/// The places that a write may change, from [`structure`](super::Array::structure) or [`valued`](super::Array::valued). `!mask` is
/// its complement.
#[derive(Clone, Copy)]
pub struct Mask<'a, const RANK: usize>(pub(super) AnyMask<'a>);

impl<'a, const RANK: usize> Mask<'a, RANK> {
    pub(super) fn new(handle: &'a Handle, structural: bool) -> Self {
        Self(AnyMask { handle, structural, complemented: false, transposed: false })
    }
}

impl Mask<'_, 2> {
    /// The transpose. It costs a copy of the mask, at each use.
    #[must_use]
    pub fn t(mut self) -> Self {
        self.0.transposed = !self.0.transposed;
        self
    }
}

impl<'a> Mask<'a, 1> {
    /// The mask of a matrix of one column.
    pub fn as_column(self) -> Mask<'a, 2> {
        Mask(self.0)
    }

    /// The mask of a matrix of one row.
    pub fn as_row(self) -> Mask<'a, 2> {
        self.as_column().t()
    }
}

impl<const RANK: usize> Not for Mask<'_, RANK> {
    type Output = Self;

    fn not(mut self) -> Self {
        self.0.complemented = !self.0.complemented;
        self
    }
}

impl<const RANK: usize> fmt::Debug for Mask<'_, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Mask")
            .field("structural", &self.0.structural)
            .field("complemented", &self.0.complemented)
            .finish()
    }
}
