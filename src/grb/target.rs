//! Where the value of an operation goes, C⟨M, replace⟩ ⊙= …, and the one place that makes such calls.

use std::ffi::c_int;
use std::ptr;

use super::element::{Type, Typed};
use super::error::SUCCESS;
use super::handle::Handle;
use super::input::{AnyMask, Input};
use super::operator::{Source, UserFunction};
use super::{Error, Result};
use crate::sys::{self, GB_BinaryOp_opaque, GrB_BinaryOp, GrB_Descriptor, GrB_Info, GrB_Matrix};

// The fields of a descriptor, and their values.
const OUTPUT: c_int = 0;
const MASK: c_int = 1;
const INPUTS: [c_int; 2] = [2, 3];
const REPLACE: c_int = 1;
const COMPLEMENT: c_int = 2;
const TRANSPOSE: c_int = 3;
const STRUCTURE: c_int = 4;

/// The pointers of one call. All are live, or null where the call allows it.
pub(super) struct Arguments {
    pub output: GrB_Matrix,
    pub mask: GrB_Matrix,
    pub accumulator: GrB_BinaryOp,
    pub inputs: [GrB_Matrix; 2],
    pub descriptor: GrB_Descriptor,
}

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

/// Wishes about a product, which change no result.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    pub method: Option<Method>,
    pub sorted: bool,
}

/// An output, and how a value reaches it. The output is borrowed mutably by whoever made this, but
/// may also be an operand or the mask.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub output: &'a Handle,
    pub mask: Option<AnyMask<'a>>,
    pub accumulator: Option<Source<GB_BinaryOp_opaque>>,
    pub replace: bool,
    pub hints: Hints,
}

impl<'a> Target<'a> {
    /// C = ….
    pub fn new(output: &'a Handle) -> Self {
        Self { output, mask: None, accumulator: None, replace: false, hints: Hints::default() }
    }

    /// Whether the output and the mask have this shape. If not, the library refuses the call.
    pub fn has_shape(&self, shape: [usize; 2]) -> bool {
        self.output.shape() == shape && self.mask.is_none_or(|mask| mask.input().shape() == shape)
    }

    /// Whether the output is also the mask, or one of these operands.
    pub fn is_read_by(&self, operands: &[Input<'_>]) -> bool {
        let mask = self.mask.map(|mask| mask.handle);
        let mut read = operands.iter().map(|operand| operand.handle).chain(mask);
        read.any(|handle| ptr::eq(handle, self.output))
    }

    /// Makes a foreign call on these operands, whose operators call these Rust functions.
    pub fn call(
        &self,
        operands: &[Input<'_>],
        functions: [Option<&UserFunction>; 2],
        call: &dyn Fn(Arguments) -> GrB_Info,
    ) -> Result<()> {
        let stand_in = self.mask.map(stand_in_for).transpose()?.flatten();
        let mask = stand_in.as_ref().or(self.mask.map(|mask| mask.handle));
        let mask = mask.map_or(Ok(ptr::null_mut()), Handle::raw)?;
        // A value that borrows the unsorted rows of its one operand makes `GB_accum_mask` fail, since it
        // may not sort them (10.5).
        let merges = self.accumulator.is_some() || self.mask.is_some();
        if let Some(operand) = operands.first()
            && operands.iter().all(|other| ptr::eq(other.handle, operand.handle))
            && merges
            && self.output.library.version.major >= 10
        {
            operand.handle.wait()?;
        }
        let mut inputs = [ptr::null_mut(); 2];
        for (raw, operand) in inputs.iter_mut().zip(operands) {
            *raw = operand.handle.raw()?;
        }
        let (accumulator, accumulates) =
            self.accumulator.as_ref().map_or(Ok((ptr::null_mut(), None)), Source::resolve)?;
        let settings = self.settings(operands);

        let outcome = UserFunction::watch(&[functions[0], functions[1], accumulates], || {
            self.output.write_shared(|output| {
                with_descriptor(&settings, |descriptor| {
                    call(Arguments { output, mask, accumulator, inputs, descriptor })
                })
            })?;
            // An accumulator may be kept for deferred work, where a panic would go unseen.
            accumulates.map_or(Ok(()), |_| self.output.wait())
        });
        if let Err(Error::Panicked(_)) = outcome {
            self.output.lose();
        }
        outcome
    }

    /// C⟨M⟩ ⊙= A.
    pub fn copy(&self, a: Input<'_>) -> Result<()> {
        let identity = (a.element.identity)();
        // SAFETY: the pointers are live, and the library checks the shapes.
        self.call(&[a], [None; 2], &|c| unsafe {
            sys::GrB_Matrix_apply(
                c.output,
                c.mask,
                c.accumulator,
                identity,
                c.inputs[0],
                c.descriptor,
            )
        })
    }

    /// Has `compute` write the admitted part of a value of this shape and type into a matrix of its
    /// own, and writes that. It costs one more pass, and keeps the library from working in place.
    pub fn in_two_steps(
        &self,
        element: Type,
        shape: [usize; 2],
        compute: impl FnOnce(Target<'_>) -> Result<()>,
    ) -> Result<()> {
        let value = Handle::new(element, shape, self.output.rank)?;
        compute(Target { output: &value, accumulator: None, replace: false, ..*self })?;
        self.copy(Input::new(&value))
    }

    /// The fields of the descriptor that differ from the default.
    fn settings(&self, operands: &[Input<'_>]) -> Vec<(c_int, c_int)> {
        let options = self.output.library.options;
        let transposed = |k: usize| operands.get(k).is_some_and(|input| input.transposed);
        let method = match self.hints.method {
            Some(Method::Gustavson) => options.gustavson,
            Some(Method::Hash) => options.hash,
            Some(Method::Dot) | None => options.dot,
        };
        [
            (self.replace, OUTPUT, REPLACE),
            (self.mask.is_some_and(|mask| mask.structural), MASK, STRUCTURE),
            (self.mask.is_some_and(|mask| mask.complemented), MASK, COMPLEMENT),
            (transposed(0), INPUTS[0], TRANSPOSE),
            (transposed(1), INPUTS[1], TRANSPOSE),
            (self.hints.method.is_some(), options.method, method),
            (self.hints.sorted, options.sort, 1),
        ]
        .into_iter()
        .filter_map(|(wanted, field, value)| wanted.then_some((field, value)))
        .collect()
    }
}

impl Input<'_> {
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

/// A mask as `bool`, if the library cannot take it as it is.
///
/// It has no transposed mask. And every version tests a valued mask by its bytes (`GB_mcast`), so
/// it would admit −0.0, which a cast turns into `false`.
fn stand_in_for(mask: AnyMask<'_>) -> Result<Option<Handle>> {
    let by_bytes = !mask.structural && mask.handle.element.is_float();
    let as_bool = Input { element: bool::TABLE.element, ..mask.input() };
    (mask.transposed || by_bytes).then(|| as_bool.to_handle()).transpose()
}

fn with_descriptor(
    settings: &[(c_int, c_int)],
    call: impl FnOnce(GrB_Descriptor) -> GrB_Info,
) -> GrB_Info {
    let mut descriptor = ptr::null_mut();
    let mut status = SUCCESS;
    if !settings.is_empty() {
        // SAFETY: the place for the result is valid.
        status = unsafe { sys::GrB_Descriptor_new(&mut descriptor) };
    }
    for &(field, value) in settings {
        if status == SUCCESS {
            // SAFETY: the descriptor is live, and the library checks both numbers.
            status = unsafe { sys::GxB_Desc_set_INT32(descriptor, field, value) };
        }
    }
    if status == SUCCESS {
        status = call(descriptor);
    }
    // SAFETY: the descriptor is null or ours.
    unsafe { sys::GrB_Descriptor_free(&mut descriptor) };
    status
}
