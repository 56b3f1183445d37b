//! An operation that has its operands, and waits for its output, mask and accumulator.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::{fmt, ptr};

use super::error::SUCCESS;
use super::handle::Handle;
use super::library::Options;
use super::view::{AnyMask, Input};
use super::{Array, Element, Mask, Result};
use crate::sys::{self, GrB_BinaryOp, GrB_Descriptor, GrB_Info, GrB_Matrix};

// The fields of a descriptor, and their values.
const OUTPUT: c_int = 0;
const MASK: c_int = 1;
const INPUTS: [c_int; 2] = [2, 3];
const REPLACE: c_int = 1;
const COMPLEMENT: c_int = 2;
const TRANSPOSE: c_int = 3;
const STRUCTURE: c_int = 4;

/// How to compute a matrix product. The result is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Row by row, gathered in a dense workspace.
    Gustavson,
    /// Row by row, gathered in a hash table.
    Hash,
    /// One dot product for each entry of the result or of the mask.
    Dot,
}

/// The pointers of one call. All are live, or null where the call allows it.
pub(super) struct Arguments {
    pub output: GrB_Matrix,
    pub mask: GrB_Matrix,
    pub accumulator: GrB_BinaryOp,
    pub inputs: [GrB_Matrix; 2],
    pub descriptor: GrB_Descriptor,
}

/// How the result reaches the output.
#[derive(Clone, Copy, Default)]
pub(super) struct Write<'a> {
    pub mask: Option<AnyMask<'a>>,
    pub accumulator: Option<GrB_BinaryOp>,
    pub replace: bool,
}

/// A foreign call of any type and rank.
pub(super) struct Operation<'a> {
    inputs: [Option<Input<'a>>; 2],
    method: Option<Method>,
    sorted: bool,
    call: Box<dyn FnOnce(Arguments) -> GrB_Info + 'a>,
}

impl<'a> Operation<'a> {
    pub fn new(inputs: &[Input<'a>], call: impl FnOnce(Arguments) -> GrB_Info + 'a) -> Self {
        let inputs = [0, 1].map(|k| inputs.get(k).copied());
        Self { inputs, method: None, sorted: false, call: Box::new(call) }
    }

    pub fn run(self, output: &mut Handle, write: Write<'_>) -> Result<()> {
        let raw = |handle: Option<&Handle>| handle.map_or(Ok(ptr::null_mut()), Handle::raw);
        let mask = raw(write.mask.map(|mask| mask.handle))?;
        let [first, second] = self.inputs.map(|input| raw(input.map(|input| input.handle)));
        let inputs = [first?, second?];
        let accumulator = write.accumulator.unwrap_or(ptr::null_mut());
        let settings = self.settings(write, output.library.options);
        output.write(|output| {
            let mut descriptor = ptr::null_mut();
            let mut status = SUCCESS;
            if !settings.is_empty() {
                // SAFETY: the place for the result is valid.
                status = unsafe { sys::GrB_Descriptor_new(&mut descriptor) };
            }
            for (field, value) in settings {
                if status == SUCCESS {
                    // SAFETY: the descriptor is live, and the library checks both numbers.
                    status = unsafe { sys::GxB_Desc_set_INT32(descriptor, field, value) };
                }
            }
            if status == SUCCESS {
                status = (self.call)(Arguments { output, mask, accumulator, inputs, descriptor });
            }
            // SAFETY: the descriptor is null or ours.
            unsafe { sys::GrB_Descriptor_free(&mut descriptor) };
            status
        })
    }

    /// The fields of the descriptor that differ from the default.
    fn settings(&self, write: Write<'_>, options: &Options) -> Vec<(c_int, c_int)> {
        let transposed = |k: usize| self.inputs[k].is_some_and(|input| input.transposed);
        let method = match self.method {
            Some(Method::Gustavson) => options.gustavson,
            Some(Method::Hash) => options.hash,
            Some(Method::Dot) | None => options.dot,
        };
        [
            (write.replace, OUTPUT, REPLACE),
            (write.mask.is_some_and(|mask| mask.structural), MASK, STRUCTURE),
            (write.mask.is_some_and(|mask| mask.complemented), MASK, COMPLEMENT),
            (transposed(0), INPUTS[0], TRANSPOSE),
            (transposed(1), INPUTS[1], TRANSPOSE),
            (self.method.is_some(), options.method, method),
            (self.sorted, options.sort, 1),
        ]
        .into_iter()
        .filter_map(|(wanted, field, value)| wanted.then_some((field, value)))
        .collect()
    }
}

/// The right side of a formula, with a vector (`RANK` 1) or a matrix (`RANK` 2) of `T` as its value.
/// Nothing is computed until it is evaluated, or given to [`Update::set`](super::Update::set).
#[must_use = "an expression does nothing until it is evaluated"]
pub struct Expression<'a, T, const RANK: usize> {
    /// The shape of the value, or why the operands give none.
    pub(super) shape: Result<[usize; 2]>,
    pub(super) operation: Operation<'a>,
    element: PhantomData<T>,
}

impl<'a, T: Element, const RANK: usize> Expression<'a, T, RANK> {
    pub(super) fn new(
        shape: Result<[usize; 2]>,
        inputs: &[Input<'a>],
        call: impl FnOnce(Arguments) -> GrB_Info + 'a,
    ) -> Self {
        Self { shape, operation: Operation::new(inputs, call), element: PhantomData }
    }

    /// The value, as a new matrix or vector.
    pub fn evaluate(self) -> Result<Array<T, RANK>> {
        self.evaluate_by(Write::default())
    }

    /// The part of the value that `mask` admits. A product does not compute the rest.
    pub fn evaluate_within(self, mask: Mask<'_, RANK>) -> Result<Array<T, RANK>> {
        self.evaluate_by(Write { mask: Some(mask.0), ..Write::default() })
    }

    fn evaluate_by(self, write: Write<'_>) -> Result<Array<T, RANK>> {
        let mut output = Array::empty(self.shape?)?;
        self.operation.run(&mut output.handle, write)?;
        Ok(output)
    }

    /// The same value, converted to `U` as it is written. See [`Array::cast`].
    pub fn cast<U: Element>(self) -> Expression<'a, U, RANK> {
        Expression { shape: self.shape, operation: self.operation, element: PhantomData }
    }

    /// Asks for a product to be computed in a certain way. Other operations ignore it.
    pub fn method(mut self, method: Method) -> Self {
        self.operation.method = Some(method);
        self
    }

    /// Has a product sort each row while it is in cache. By default that is deferred, since the
    /// next operation may not need it.
    pub fn sorted(mut self) -> Self {
        self.operation.sorted = true;
        self
    }
}

impl<T, const RANK: usize> fmt::Debug for Expression<'_, T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Expression").field("shape", &self.shape).finish_non_exhaustive()
    }
}
