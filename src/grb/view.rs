//! Borrowed operands and masks.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Not;

use super::element::Type;
use super::handle::Handle;
use super::target::Target;
use super::{Array, Element, Result};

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
    /// The type as which the entries are read.
    pub element: Type,
}

impl<'a> Input<'a> {
    pub fn new(handle: &'a Handle) -> Self {
        Self { handle, transposed: false, element: handle.element }
    }

    pub fn shape(&self) -> [usize; 2] {
        let [rows, columns] = self.handle.shape();
        if self.transposed { [columns, rows] } else { [rows, columns] }
    }

    pub fn t(self) -> Self {
        Self { transposed: !self.transposed, ..self }
    }

    pub fn is_cast(&self) -> bool {
        self.element != self.handle.element
    }

    /// A copy, converted and transposed.
    pub fn to_handle(self) -> Result<Handle> {
        self.to_handle_of_rank(if self.transposed { 2 } else { self.handle.rank })
    }

    pub fn to_handle_of_rank(self, rank: usize) -> Result<Handle> {
        let copy = Handle::new(self.element, self.shape(), rank)?;
        if copy.places() > 0 {
            Target::new(&copy).copy(self)?;
        }
        Ok(copy)
    }

    /// Lends `call` the same operand with no cast left to make: itself, or a converted copy.
    ///
    /// The library converts an operand only for an operator that reads it. A call without one goes
    /// straight from the stored type to that of the output.
    pub fn converted<R>(self, call: impl FnOnce(Input<'_>) -> Result<R>) -> Result<R> {
        if !self.is_cast() {
            return call(self);
        }
        let copy = Self { transposed: false, ..self }.to_handle()?;
        call(Input { handle: &copy, ..self })
    }

    /// The same, with no transposition left to make either.
    pub fn plain<R>(self, call: impl FnOnce(&Handle) -> Result<R>) -> Result<R> {
        if self.is_cast() || self.transposed { call(&self.to_handle()?) } else { call(self.handle) }
    }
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
    /// The same operand as another type; see [`Array::cast`]. Of several casts, only the last counts.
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
    pub transposed: bool,
}

impl<'a> AnyMask<'a> {
    pub fn input(&self) -> Input<'a> {
        Input { transposed: self.transposed, ..Input::new(self.handle) }
    }
}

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
