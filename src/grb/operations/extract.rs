//! Some rows and columns of an operand.

use crate::grb::input::Input;
use crate::grb::target::Target;
use crate::grb::{Element, Expression, Indices, Result, View};
use crate::sys;

/// A(rows, columns). Linear in the entries of the rows chosen, and in the lists.
pub fn extract<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    rows: impl Into<Indices<'a>>,
    columns: impl Into<Indices<'a>>,
) -> Expression<'a, T, 2> {
    submatrix(a.into().input, rows.into(), columns.into())
}

/// u(indices).
pub fn extract_vector<'a, T: Element>(
    u: impl Into<View<'a, T, 1>>,
    indices: impl Into<Indices<'a>>,
) -> Expression<'a, T, 1> {
    submatrix(u.into().input, indices.into(), (..).into())
}

/// A(:, j). Linear in the rows.
pub fn extract_column<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    j: usize,
) -> Expression<'a, T, 1> {
    submatrix(a.into().input, (..).into(), j.into())
}

/// A(i, :). Linear in its entries.
pub fn extract_row<'a, T: Element>(a: impl Into<View<'a, T, 2>>, i: usize) -> Expression<'a, T, 1> {
    extract_column(a.into().t(), i)
}

fn submatrix<'a, T: Element, const RANK: usize>(
    a: Input<'a>,
    rows: Indices<'a>,
    columns: Indices<'a>,
) -> Expression<'a, T, RANK> {
    let shape = Indices::shape([&rows, &columns], a.shape());
    Expression::new(shape.clone(), move |target| {
        // `GrB_extract` has no operator to make the cast, so the part is written as that type first.
        if a.is_cast() && (target.output.element != a.element || target.accumulator.is_some()) {
            return target.in_two_steps(a.element, shape?, |part| write(part, a, &rows, &columns));
        }
        write(target, a, &rows, &columns)
    })
}

fn write(
    target: Target<'_>,
    a: Input<'_>,
    rows: &Indices<'_>,
    columns: &Indices<'_>,
) -> Result<()> {
    let (i, rows) = rows.raw();
    let (j, columns) = columns.raw();
    // SAFETY: see the head of the module. The lists outlive the call, which is not made unless they
    // are in range.
    target.call(&[a], [None; 2], &|c| unsafe {
        let output = c.output;
        let mask = c.mask;
        let accumulator = c.accumulator;
        sys::GrB_Matrix_extract(
            output,
            mask,
            accumulator,
            c.inputs[0],
            i,
            rows,
            j,
            columns,
            c.descriptor,
        )
    })
}
