//! Products over a semiring, and the Kronecker product.

use std::ptr;

use crate::grb::element::{Type, Typed};
use crate::grb::error::SUCCESS;
use crate::grb::handle::Handle;
use crate::grb::input::Input;
use crate::grb::operator::{LiveMonoid, Reads, Source};
use crate::grb::target::Target;
use crate::grb::{
    BinaryOp, Element, Error, Expression, IndexOp, Matrix, Method, Monoid, Result, Scalar,
    Semiring, Vector, View, apply_indexed, apply_right, copy,
};
use crate::sys::{self, GB_BinaryOp_opaque};

/// Which operands are vectors.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    MatrixMatrix,
    MatrixVector,
    VectorMatrix,
}

/// A product of any types.
#[derive(Clone, Copy)]
struct Product<'a> {
    form: Form,
    add: &'a LiveMonoid,
    multiply: Source<GB_BinaryOp_opaque>,
    reads: Reads,
    element: Type,
    operands: [Input<'a>; 2],
}

/// The shape of a product, and the inner dimension as each operand has it.
fn dimensions(form: Form, [a, b]: [Input<'_>; 2]) -> ([usize; 2], [usize; 2]) {
    let a = a.shape();
    let b = b.shape();
    match form {
        Form::VectorMatrix => ([b[1], 1], [a[0], b[0]]),
        _ => ([a[0], b[1]], [a[1], b[0]]),
    }
}

impl Product<'_> {
    fn write(&self, mut target: Target<'_>) -> Result<()> {
        let (shape, inner) = dimensions(self.form, self.operands);
        let positional = matches!(self.reads, Reads::Inner | Reads::Outer { .. });
        let longest = shape[0].max(shape[1]).max(inner[0]);
        if positional && self.element == i32::TABLE.element && longest > i32::MAX as usize {
            return Err(Error::Invalid(format!("positions up to {longest} need i64, not i32")));
        }
        if let Reads::Outer { operand, base } = self.reads {
            return self.write_outer_position(target, operand, base);
        }
        // A hint changes no result, so it must not ask for a workspace that cannot be had.
        if target.hints.method == Some(Method::Gustavson) && shape[0].max(shape[1]) > 1 << 31 {
            target.hints.method = None;
        }
        // With an inner dimension of 0, `GB_AxB_dot` returns without making its result, and other
        // methods never end (all versions). There is no term, so the value is empty.
        if inner == [0, 0] {
            return target.in_two_steps(self.element, shape, |_| Ok(()));
        }
        // C ⊕= A·B on a full C reads a cast operand as if it had the operator's type
        // (`GB_AxB_dot4`, 8 to 9.4).
        let read = self.operands.iter().zip(self.reads.values());
        let converts = read.into_iter().any(|(operand, read)| read && operand.is_cast());
        if converts && target.accumulator.is_some() {
            return target.in_two_steps(self.element, shape, |target| self.call(target));
        }
        self.call(target)
    }

    /// The product whose terms are i or j, plus `base`. `GB_AxB_dot2` would count only the rows that
    /// a hypersparse operand has (all versions), so the index is made the operand's value.
    fn write_outer_position(&self, target: Target<'_>, operand: usize, base: i64) -> Result<()> {
        let is_row = self.form == Form::VectorMatrix && operand == 0;
        let input = self.operands[operand];
        let a = View::<bool, 2>::of(Input { transposed: false, ..input });
        let index = if (operand == 0) == (input.transposed == is_row) {
            IndexOp::ROW
        } else {
            IndexOp::COLUMN
        };
        let indices: Matrix<i64> = apply_indexed(index, a).evaluate()?;
        let indices = apply_right(BinaryOp::PLUS, &indices, base).evaluate()?;
        let indices = Input { element: self.element, ..Input::new(&indices.handle) };
        let indices = indices.to_handle_of_rank(input.handle.rank)?;

        let mut operands = self.operands;
        operands[operand] = Input { transposed: input.transposed, ..Input::new(&indices) };
        let (multiply, reads) = match operand {
            0 => (self.element.first, Reads::First),
            _ => (self.element.second, Reads::Second),
        };
        Product { multiply: Source::BuiltIn(multiply), reads, operands, ..*self }.write(target)
    }

    fn call(&self, target: Target<'_>) -> Result<()> {
        let (multiply, multiplies) = self.multiply.resolve()?;
        // SAFETY: see the head of the module. What is cast to a vector has rank 1. The semiring is
        // ours, and no deferred work refers to one.
        target.call(&self.operands, [self.add.user, multiplies], &|c| unsafe {
            // Kernels are chosen by the operators, so it is as fast as a predefined one.
            let mut semiring = ptr::null_mut();
            let status = sys::GrB_Semiring_new(&mut semiring, self.add.raw, multiply);
            if status != SUCCESS {
                return status;
            }
            let [a, b] = c.inputs;
            let w = c.output.cast();
            let mask = c.mask.cast();
            let status = match self.form {
                Form::MatrixMatrix => {
                    sys::GrB_mxm(c.output, c.mask, c.accumulator, semiring, a, b, c.descriptor)
                }
                Form::MatrixVector => {
                    sys::GrB_mxv(w, mask, c.accumulator, semiring, a, b.cast(), c.descriptor)
                }
                Form::VectorMatrix => {
                    sys::GrB_vxm(w, mask, c.accumulator, semiring, a.cast(), b, c.descriptor)
                }
            };
            sys::GrB_Semiring_free(&mut semiring);
            status
        })
    }
}

fn product<'a, X: Element, Z: Element, const RANK: usize>(
    form: Form,
    semiring: Semiring<X, Z>,
    operands: [Input<'a>; 2],
) -> Expression<'a, Z, RANK> {
    let (shape, [left, right]) = dimensions(form, operands);
    let writer = move |target: Target<'_>| {
        let BinaryOp { source: multiply, reads, .. } = semiring.multiply;
        let add = semiring.add.live()?;
        Product { form, add: &add, multiply, reads, element: Z::TABLE.element, operands }
            .write(target)
    };
    Expression::new(Ok(shape), writer).consistent_if(left == right)
}

/// A ⊕.⊗ B. Costs one step for each pair of entries Aᵢₖ and Bₖⱼ.
pub fn mxm<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    b: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 2> {
    product(Form::MatrixMatrix, semiring, [a.into().input, b.into().input])
}

/// A ⊕.⊗ u. At most linear in the entries.
pub fn mxv<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    u: impl Into<View<'a, X, 1>>,
) -> Expression<'a, Z, 1> {
    product(Form::MatrixVector, semiring, [a.into().input, u.into().input])
}

/// uᵀ ⊕.⊗ A. At most linear in the entries.
pub fn vxm<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    u: impl Into<View<'a, X, 1>>,
    a: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 1> {
    product(Form::VectorMatrix, semiring, [u.into().input, a.into().input])
}

/// uᵀ ⊕.⊗ v, or none if they have no entry in the same place. Linear in the entries.
pub fn inner<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    u: impl Into<View<'a, X, 1>>,
    v: impl Into<View<'a, X, 1>>,
) -> Result<Scalar<Z>> {
    mxv(semiring, u.into().as_row(), v).evaluate()?.get(0)
}

/// u ⊗ vᵀ: the matrix of all uᵢ ⊗ vⱼ. Linear in the result.
pub fn outer<'a, X: Element, Z: Element>(
    op: BinaryOp<X, Z>,
    u: impl Into<View<'a, X, 1>>,
    v: impl Into<View<'a, X, 1>>,
) -> Expression<'a, Z, 2> {
    mxm(Semiring::new(Monoid::ANY, op), u.into().as_column(), v.into().as_row())
}

/// Aⁿ for a square A, in at most 2·log₂ n products. A⁰ has the ⊗-identity `one` on its diagonal.
pub fn power<'a, T: Element>(
    semiring: Semiring<T>,
    a: impl Into<View<'a, T, 2>>,
    n: u64,
    one: T,
) -> Result<Matrix<T>> {
    let a = a.into();
    let (rows, columns) = a.shape();
    if rows != columns {
        return Err(Error::Invalid(format!("a {rows} × {columns} matrix has no powers")));
    }
    let Some(highest_bit) = n.checked_ilog2() else {
        return Matrix::from_diagonal(&Vector::filled(rows, one)?, 0);
    };
    let mut result = copy(a).evaluate()?;
    for bit in (0..highest_bit).rev() {
        result = mxm(semiring, &result, &result).evaluate()?;
        if n >> bit & 1 == 1 {
            result = mxm(semiring, &result, a).evaluate()?;
        }
    }
    Ok(result)
}

/// The Kronecker product: a block Aᵢⱼ ⊗ B for each entry of A. Linear in the result.
pub fn kronecker<'a, X: Element, Z: Element>(
    op: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    b: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 2> {
    let a = a.into().input;
    let b = b.into().input;
    let shape = [0, 1].map(|k| a.shape()[k].saturating_mul(b.shape()[k]));
    Expression::new(Ok(shape), move |target| write_kronecker(target, op.on_values()?, a, b))
}

fn write_kronecker(
    target: Target<'_>,
    op: Source<GB_BinaryOp_opaque>,
    a: Input<'_>,
    b: Input<'_>,
) -> Result<()> {
    // `GB_kroner` takes a count of entries that overflows for 0, and writes past it (all versions).
    if a.handle.nnz()?.saturating_mul(b.handle.nnz()?) > Handle::COUNTABLE {
        return Err(Error::OutOfMemory);
    }
    let (op, function) = op.resolve()?;
    // SAFETY: see the head of the module.
    target.call(&[a, b], [function, None], &|c| unsafe {
        let [a, b] = c.inputs;
        sys::GrB_Matrix_kronecker_BinaryOp(c.output, c.mask, c.accumulator, op, a, b, c.descriptor)
    })
}
