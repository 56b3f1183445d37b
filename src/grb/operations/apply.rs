//! A function of each entry.

use crate::grb::input::Input;
use crate::grb::operator::{Operand, with_closure};
use crate::grb::target::Target;
use crate::grb::{BinaryOp, Element, Expression, IndexOp, Monoid, Result, UnaryOp, View, reduce};
use crate::sys;

/// f(Aᵢⱼ) for each entry. Linear in the entries.
pub fn apply<'a, T: Element, const RANK: usize>(
    f: UnaryOp<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), move |target| {
        let (f, function) = f.source.resolve()?;
        // SAFETY: see the head of the module.
        target.call(&[a], [function, None], &|c| unsafe {
            sys::GrB_Matrix_apply(c.output, c.mask, c.accumulator, f, c.inputs[0], c.descriptor)
        })
    })
}

/// f(x, Aᵢⱼ) for each entry. Linear in the entries.
pub fn apply_left<'a, X: Element, Z: Element, const RANK: usize>(
    f: BinaryOp<X, Z>,
    x: X,
    a: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), move |target| {
        let (f, function) = f.on_values()?.resolve()?;
        // The matrix is the second input here. Some versions read its transposition from the
        // descriptor's first field all the same, so both are set.
        // SAFETY: see the head of the module.
        target.call(&[a, a], [function, None], &|c| unsafe {
            (X::TABLE.apply_left)(c.output, c.mask, c.accumulator, f, x, c.inputs[1], c.descriptor)
        })
    })
}

/// f(Aᵢⱼ, y) for each entry. Linear in the entries.
pub fn apply_right<'a, X: Element, Z: Element, const RANK: usize>(
    f: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
    y: X,
) -> Expression<'a, Z, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), move |target| {
        let (f, function) = f.on_values()?.resolve()?;
        // SAFETY: see the head of the module.
        target.call(&[a], [function, None], &|c| unsafe {
            (X::TABLE.apply_right)(c.output, c.mask, c.accumulator, f, c.inputs[0], y, c.descriptor)
        })
    })
}

/// f(Aᵢⱼ, i, j) for each entry, with a built-in f. Linear in the entries.
///
/// ```
/// use topoblas::grb::{self, IndexOp, Vector};
///
/// let places: Vector<i64> = grb::apply_indexed(IndexOp::ROW, &Vector::filled(3, true)?).evaluate()?;
/// assert_eq!(*places.into_dense(0)?, [0, 1, 2]);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn apply_indexed<'a, X: Element, Z: Element, const RANK: usize>(
    f: IndexOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), move |target| {
        // SAFETY: see the head of the module.
        target.call(&[a], [None; 2], &|c| unsafe {
            let op = (f.handle)();
            let a = c.inputs[0];
            let output = c.output;
            let mask = c.mask;
            let accumulator = c.accumulator;
            match f.operand {
                Operand::Value(y) => {
                    (X::TABLE.apply_indexed)(output, mask, accumulator, op, a, y, c.descriptor)
                }
                Operand::Index(k) => sys::GrB_Matrix_apply_IndexOp_INT64(
                    output,
                    mask,
                    accumulator,
                    op,
                    a,
                    k,
                    c.descriptor,
                ),
            }
        })
    })
}

/// f(Aᵢⱼ, i, j) for each entry, with any closure. A vector counts as one column. The library calls
/// it from several threads, in any order; a panic becomes [`Error::Panicked`](crate::grb::Error).
/// Linear in the entries.
///
/// ```
/// use topoblas::grb::{self, Vector};
///
/// let weights = [0.5, 2.0];
/// let scaled = grb::map(|x: i32, i, _| f64::from(x) * weights[i], &Vector::filled(2, 3)?).evaluate()?;
/// assert_eq!(*scaled.into_dense(0.0)?, [1.5, 6.0]);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn map<'a, X: Element, Z: Element, const RANK: usize>(
    f: impl Fn(X, usize, usize) -> Z + Sync + 'a,
    a: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let a = a.into();
    Expression::new(Ok(a.input.shape()), move |target| {
        // For a Rust function, `GB_apply_op` reads a value for each entry even where one stands for
        // all (9.1 at least). So it is given other values, which differ, and the closure the true one.
        if a.input.handle.nnz()? > 0 && a.input.handle.is_uniform()? {
            let value = reduce(Monoid::ANY, a)?;
            let places = apply_indexed(IndexOp::<X, i32>::ROW, a).evaluate()?;
            return write_map(target, &|_: i32, i, j| f(value, i, j), Input::new(&places.handle));
        }
        write_map(target, &f, a.input)
    })
}

fn write_map<X: Element, Z: Element>(
    target: Target<'_>,
    f: &(dyn Fn(X, usize, usize) -> Z + Sync),
    a: Input<'_>,
) -> Result<()> {
    with_closure(f, |op, closure, function| {
        // SAFETY: see the head of the module. The operator is given its closure.
        target.call(&[a], [Some(function), None], &|c| unsafe {
            let output = c.output;
            let mask = c.mask;
            let accumulator = c.accumulator;
            let a = c.inputs[0];
            let descriptor = c.descriptor;
            sys::GrB_Matrix_apply_IndexOp_UINT64(
                output,
                mask,
                accumulator,
                op,
                a,
                closure,
                descriptor,
            )
        })
    })
}

/// A itself, for a mask, an accumulator or a cast to act on. Linear in the entries.
pub fn copy<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), move |target| target.copy(a))
}

/// Aᵀ, as a matrix of its own. As an operand, `a.t()` is cheaper. Linear in the entries and sides.
pub fn transpose<'a, T: Element>(a: impl Into<View<'a, T, 2>>) -> Expression<'a, T, 2> {
    let a = a.into().input;
    Expression::new(Ok(a.t().shape()), move |target| {
        // `GrB_transpose` has no operator to make the cast.
        if a.is_cast() {
            return target.copy(a.t());
        }
        // SAFETY: see the head of the module.
        target.call(&[a], [None; 2], &|c| unsafe {
            sys::GrB_transpose(c.output, c.mask, c.accumulator, c.inputs[0], c.descriptor)
        })
    })
}
