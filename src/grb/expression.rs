//! An operation that has its operands, and waits for its output, mask and accumulator.

use std::fmt;
use std::marker::PhantomData;

use super::input::AnyMask;
use super::target::{Hints, Method, Target};
use super::{Array, Element, Mask, Result};

/// Writes a value to its target.
type Writer<'a> = Box<dyn FnOnce(Target<'_>) -> Result<()> + 'a>;

/// The right side of a formula, with a vector (`RANK` 1) or a matrix (`RANK` 2) of `T` as its value.
/// Nothing is computed until it is evaluated, or given to [`Update::set`](super::Update::set).
#[must_use = "an expression does nothing until it is evaluated"]
pub struct Expression<'a, T, const RANK: usize> {
    /// The shape of the value, or why the operands give none.
    shape: Result<[usize; 2]>,
    writer: Writer<'a>,
    hints: Hints,
    /// Whether the operands fit each other. If not, the library says how they differ.
    consistent: bool,
    /// Whether `T` is not the type that `writer` computes, but the one that the output must have.
    converted: bool,
    element: PhantomData<T>,
}

impl<'a, T: Element, const RANK: usize> Expression<'a, T, RANK> {
    pub(super) fn new(
        shape: Result<[usize; 2]>,
        writer: impl FnOnce(Target<'_>) -> Result<()> + 'a,
    ) -> Self {
        let writer = Box::new(writer);
        let hints = Hints::default();
        Self { shape, writer, hints, consistent: true, converted: false, element: PhantomData }
    }

    pub(super) fn consistent_if(self, consistent: bool) -> Self {
        Self { consistent, ..self }
    }

    /// The value, as a new matrix or vector.
    pub fn evaluate(self) -> Result<Array<T, RANK>> {
        self.evaluate_by(None)
    }

    /// The part of the value that `mask` admits. A product does not compute the rest.
    pub fn evaluate_within(self, mask: Mask<'_, RANK>) -> Result<Array<T, RANK>> {
        self.evaluate_by(Some(mask.0))
    }

    fn evaluate_by(self, mask: Option<AnyMask<'_>>) -> Result<Array<T, RANK>> {
        let output = Array::empty(self.shape.clone()?)?;
        self.write(Target { mask, ..Target::new(&output.handle) })?;
        Ok(output)
    }

    pub(super) fn write(self, target: Target<'_>) -> Result<()> {
        let shape = self.shape?;
        // An array with no places counts as full, so the library would walk along, or allocate for,
        // its other side, however long (all versions).
        if self.consistent && shape.contains(&0) && target.has_shape(shape) {
            return target.output.raw().map(drop);
        }
        (self.writer)(Target { hints: self.hints, ..target })
    }

    /// The same value, converted to `U` as it is written. See [`Array::cast`].
    pub fn cast<U: Element>(self) -> Expression<'a, U, RANK> {
        let Self { shape, mut writer, hints, consistent, mut converted, .. } = self;
        let element = T::TABLE.element;
        if element != U::TABLE.element {
            // The library converts once, on the way to the output.
            if let (true, Ok(shape)) = (converted, shape.clone()) {
                writer = Box::new(move |target| target.in_two_steps(element, shape, writer));
            }
            converted = true;
        }
        Expression { shape, writer, hints, consistent, converted, element: PhantomData }
    }

    /// Asks for a product to be computed in a certain way. Other operations ignore it.
    pub fn method(mut self, method: Method) -> Self {
        self.hints.method = Some(method);
        self
    }

    /// Has a product sort each row while it is in cache. By default that is deferred, since the
    /// next operation may not need it.
    pub fn sorted(mut self) -> Self {
        self.hints.sorted = true;
        self
    }
}

impl<T, const RANK: usize> fmt::Debug for Expression<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Expression").field("shape", &self.shape).finish_non_exhaustive()
    }
}
