//! Borrowed operands and masks.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Not;

use super::handle::Handle;
use super::{Array, Element};

/// An operand with entries of type `T`: a reference to a matrix or vector, or what its `t` or `cast`
/// gives. It costs nothing.
#[derive(Clone, Copy)]
pub struct View<'a, T, const RANK: usize> {
    pub(super) input: Input<'a>,
    element: PhantomData<T>,
}

/// An operand of any type and rank.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub handle: &'a Handle,
    pub transposed: bool,
}

impl Input<'_> {
    pub fn shape(&self) -> [usize; 2] {
        let [rows, columns] = self.handle.shape;
        if self.transposed { [columns, rows] } else { [rows, columns] }
    }
}

impl<'a, T, const RANK: usize> View<'a, T, RANK> {
    pub(super) fn new(handle: &'a Handle) -> Self {
        Self { input: Input { handle, transposed: false }, element: PhantomData }
    }

    /// The same operand as another type; see [`Array::cast`]. Of several casts, only the last counts.
    pub fn cast<U: Element>(self) -> View<'a, U, RANK> {
        View { input: self.input, element: PhantomData }
    }
}

impl<T> View<'_, T, 2> {
    /// The transpose.
    #[must_use]
    pub fn t(mut self) -> Self {
        self.input.transposed = !self.input.transposed;
        self
    }
}

impl<'a, T: Element, const RANK: usize> From<&'a Array<T, RANK>> for View<'a, T, RANK> {
    fn from(array: &'a Array<T, RANK>) -> Self {
        array.cast()
    }
}

impl<T, const RANK: usize> fmt::Debug for View<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("View").field("shape", &&self.input.shape()[..RANK]).finish()
    }
}

/// The places that a write may change, from [`Array::structure`] or [`Array::valued`]. `!mask` is
/// its complement.
#[derive(Clone, Copy)]
pub struct Mask<'a, const RANK: usize>(pub(super) AnyMask<'a>);

/// A mask of either rank.
#[derive(Clone, Copy)]
pub(super) struct AnyMask<'a> {
    pub handle: &'a Handle,
    pub structural: bool,
    pub complemented: bool,
}

impl<'a, const RANK: usize> Mask<'a, RANK> {
    pub(super) fn new(handle: &'a Handle, structural: bool) -> Self {
        Self(AnyMask { handle, structural, complemented: false })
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
