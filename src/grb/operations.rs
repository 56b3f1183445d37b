//! The operations of GraphBLAS, each as an [`Expression`].
//!
//! Every call here is sound for the same reason: the pointers in [`Arguments`] are live, the
//! operators are built in, and the library checks that the shapes agree.

use std::ptr;

use super::error::SUCCESS;
use super::expression::Arguments;
use super::operator::Operand;
use super::{
    BinaryOp, Element, Expression, Indices, Monoid, Predicate, Result, Semiring, UnaryOp, View,
};
use crate::sys::{self, GrB_Info, GrB_Semiring};

/// Lends the library's object for a semiring to `call`. Its kernels are chosen by the operators, so
/// it is as fast as a predefined one.
fn with_semiring<X, Z>(
    semiring: Semiring<X, Z>,
    call: impl FnOnce(GrB_Semiring) -> GrB_Info,
) -> GrB_Info {
    let mut raw = ptr::null_mut();
    // SAFETY: both operators are built in.
    let mut status = unsafe {
        sys::GrB_Semiring_new(&mut raw, (semiring.add.handle)(), (semiring.multiply.handle)())
    };
    if status == SUCCESS {
        status = call(raw);
        // SAFETY: it is ours, and no deferred work refers to a semiring.
        unsafe { sys::GrB_Semiring_free(&mut raw) };
    }
    status
}

/// A ⊕.⊗ B. Costs one step for each pair of entries Aᵢₖ and Bₖⱼ.
pub fn mxm<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    b: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 2> {
    let (a, b) = (a.into().input, b.into().input);
    Expression::new(Ok([a.shape()[0], b.shape()[1]]), &[a, b], move |c| {
        // SAFETY: see the head of the file.
        with_semiring(semiring, |semiring| unsafe {
            sys::GrB_mxm(
                c.output,
                c.mask,
                c.accumulator,
                semiring,
                c.inputs[0],
                c.inputs[1],
                c.descriptor,
            )
        })
    })
}

/// A ⊕.⊗ u. At most linear in the entries.
pub fn mxv<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    u: impl Into<View<'a, X, 1>>,
) -> Expression<'a, Z, 1> {
    let (a, u) = (a.into().input, u.into().input);
    Expression::new(Ok([a.shape()[0], 1]), &[a, u], move |c| {
        let [a, u] = c.inputs;
        // SAFETY: see the head of the file. The three that are cast have rank 1.
        with_semiring(semiring, |semiring| unsafe {
            sys::GrB_mxv(
                c.output.cast(),
                c.mask.cast(),
                c.accumulator,
                semiring,
                a,
                u.cast(),
                c.descriptor,
            )
        })
    })
}

/// uᵀ ⊕.⊗ A. At most linear in the entries.
pub fn vxm<'a, X: Element, Z: Element>(
    semiring: Semiring<X, Z>,
    u: impl Into<View<'a, X, 1>>,
    a: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 1> {
    let (u, a) = (u.into().input, a.into().input);
    Expression::new(Ok([a.shape()[1], 1]), &[u, a], move |c| {
        let [u, a] = c.inputs;
        // SAFETY: see the head of the file. The three that are cast have rank 1.
        with_semiring(semiring, |semiring| unsafe {
            sys::GrB_vxm(
                c.output.cast(),
                c.mask.cast(),
                c.accumulator,
                semiring,
                u.cast(),
                a,
                c.descriptor,
            )
        })
    })
}

/// A ⊕ B on the union of their entries: one that has no partner is copied. Linear in the entries.
pub fn ewise_add<'a, T: Element, const RANK: usize>(
    op: BinaryOp<T>,
    a: impl Into<View<'a, T, RANK>>,
    b: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let (a, b) = (a.into().input, b.into().input);
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.shape()), &[a, b], move |c| unsafe {
        sys::GrB_Matrix_eWiseAdd_BinaryOp(
            c.output,
            c.mask,
            c.accumulator,
            (op.handle)(),
            c.inputs[0],
            c.inputs[1],
            c.descriptor,
        )
    })
}

/// A ⊗ B on the intersection of their entries. Linear in the entries.
pub fn ewise_multiply<'a, X: Element, Z: Element, const RANK: usize>(
    op: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
    b: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let (a, b) = (a.into().input, b.into().input);
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.shape()), &[a, b], move |c| unsafe {
        sys::GrB_Matrix_eWiseMult_BinaryOp(
            c.output,
            c.mask,
            c.accumulator,
            (op.handle)(),
            c.inputs[0],
            c.inputs[1],
            c.descriptor,
        )
    })
}

/// The Kronecker product: a block Aᵢⱼ ⊗ B for each entry of A. Linear in the result.
pub fn kronecker<'a, X: Element, Z: Element>(
    op: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, 2>>,
    b: impl Into<View<'a, X, 2>>,
) -> Expression<'a, Z, 2> {
    let (a, b) = (a.into().input, b.into().input);
    let shape = [0, 1].map(|k| a.shape()[k].saturating_mul(b.shape()[k]));
    // SAFETY: see the head of the file.
    Expression::new(Ok(shape), &[a, b], move |c| unsafe {
        sys::GrB_Matrix_kronecker_BinaryOp(
            c.output,
            c.mask,
            c.accumulator,
            (op.handle)(),
            c.inputs[0],
            c.inputs[1],
            c.descriptor,
        )
    })
}

/// f(Aᵢⱼ) for each entry. Linear in the entries.
pub fn apply<'a, T: Element, const RANK: usize>(
    f: UnaryOp<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into().input;
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.shape()), &[a], move |c| unsafe {
        sys::GrB_Matrix_apply(
            c.output,
            c.mask,
            c.accumulator,
            (f.handle)(),
            c.inputs[0],
            c.descriptor,
        )
    })
}

/// f(x, Aᵢⱼ) for each entry. Linear in the entries.
pub fn apply_left<'a, X: Element, Z: Element, const RANK: usize>(
    f: BinaryOp<X, Z>,
    x: X,
    a: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let a = a.into().input;
    // The matrix is the second input here. Some versions read its transposition from the
    // descriptor's first field all the same, so both are set.
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.shape()), &[a, a], move |c| unsafe {
        (X::TABLE.apply_left)(
            c.output,
            c.mask,
            c.accumulator,
            (f.handle)(),
            x,
            c.inputs[1],
            c.descriptor,
        )
    })
}

/// f(Aᵢⱼ, y) for each entry. Linear in the entries.
pub fn apply_right<'a, X: Element, Z: Element, const RANK: usize>(
    f: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
    y: X,
) -> Expression<'a, Z, RANK> {
    let a = a.into().input;
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.shape()), &[a], move |c| unsafe {
        (X::TABLE.apply_right)(
            c.output,
            c.mask,
            c.accumulator,
            (f.handle)(),
            c.inputs[0],
            y,
            c.descriptor,
        )
    })
}

/// A itself, for a mask, an accumulator or a cast to act on. Linear in the entries.
pub fn copy<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    apply(UnaryOp::IDENTITY, a)
}

/// Aᵀ, as a matrix of its own. As an operand, `a.t()` is cheaper. Linear in the entries and sides.
pub fn transpose<'a, T: Element>(a: impl Into<View<'a, T, 2>>) -> Expression<'a, T, 2> {
    let a = a.into();
    // SAFETY: see the head of the file.
    Expression::new(Ok(a.t().input.shape()), &[a.input], |c| unsafe {
        sys::GrB_transpose(c.output, c.mask, c.accumulator, c.inputs[0], c.descriptor)
    })
}

/// The entries that pass a test. Linear in the entries.
pub fn select<'a, T: Element, const RANK: usize>(
    keep: Predicate<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into().input;
    Expression::new(Ok(a.shape()), &[a], move |c| {
        let Arguments { output, mask, accumulator, inputs: [a, _], descriptor } = c;
        let test = (keep.handle)();
        // SAFETY: see the head of the file.
        unsafe {
            match keep.operand {
                Operand::Value(y) => {
                    (T::TABLE.select)(output, mask, accumulator, test, a, y, descriptor)
                }
                Operand::Diagonal(k) => {
                    sys::GrB_Matrix_select_INT64(output, mask, accumulator, test, a, k, descriptor)
                }
            }
        }
    })
}

/// wᵢ = ⊕ⱼ Aᵢⱼ, with no entry for an empty row. Give `a.t()` for the columns. Linear in the entries.
pub fn reduce_rows<'a, T: Element>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, 2>>,
) -> Expression<'a, T, 1> {
    let a = a.into().input;
    // SAFETY: see the head of the file. The two that are cast have rank 1.
    Expression::new(Ok([a.shape()[0], 1]), &[a], move |c| unsafe {
        sys::GrB_Matrix_reduce_Monoid(
            c.output.cast(),
            c.mask.cast(),
            c.accumulator,
            (monoid.handle)(),
            c.inputs[0],
            c.descriptor,
        )
    })
}

/// ⊕ of all entries, or the identity if there are none. Linear in the entries.
pub fn reduce<'a, T: Element, const RANK: usize>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Result<T> {
    let mut value = T::default();
    // SAFETY: see the head of the file.
    a.into().input.handle.read(|a| unsafe {
        (T::TABLE.reduce)(&mut value, ptr::null_mut(), (monoid.handle)(), a, ptr::null_mut())
    })?;
    Ok(value)
}

/// A(rows, columns). Linear in the entries of the rows chosen, and in the lists.
pub fn extract<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    rows: impl Into<Indices<'a>>,
    columns: impl Into<Indices<'a>>,
) -> Expression<'a, T, 2> {
    submatrix(a.into(), rows.into(), columns.into())
}

/// u(indices).
pub fn extract_vector<'a, T: Element>(
    u: impl Into<View<'a, T, 1>>,
    indices: impl Into<Indices<'a>>,
) -> Expression<'a, T, 1> {
    submatrix(u.into(), indices.into(), (..).into())
}

/// A(:, j). Give `a.t()` for a row, which is the cheaper of the two.
pub fn extract_column<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    j: usize,
) -> Expression<'a, T, 1> {
    let a = a.into();
    let mut column = submatrix(a, (..).into(), (j..j.saturating_add(1)).into());
    column.shape = super::indices::check(&[j], a.input.shape()[1]).and(column.shape);
    column
}

fn submatrix<'a, T: Element, const FROM: usize, const RANK: usize>(
    a: View<'a, T, FROM>,
    rows: Indices<'a>,
    columns: Indices<'a>,
) -> Expression<'a, T, RANK> {
    let [height, width] = a.input.shape();
    let shape = rows.count(height).and_then(|height| Ok([height, columns.count(width)?]));
    Expression::new(shape, &[a.input], move |c| {
        let ((i, rows), (j, columns)) = (rows.raw(), columns.raw());
        // SAFETY: see the head of the file. The lists outlive the call, which is not made unless
        // they are in range.
        unsafe {
            sys::GrB_Matrix_extract(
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
        }
    })
}
