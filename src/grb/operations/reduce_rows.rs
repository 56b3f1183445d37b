//! One value for each row or column.

use crate::grb::{BinaryOp, Element, Expression, Monoid, Semiring, Vector, View, mxv};

/// wᵢ = ⊕ⱼ Aᵢⱼ, with no entry for an empty row. Linear in the entries.
pub fn reduce_rows<'a, T: Element>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, 2>>,
) -> Expression<'a, T, 1> {
    let a = a.into();
    let (rows, columns) = a.shape();
    // `GrB_reduce` is this product inside the library, so it has the faults that `mxv` goes round.
    Expression::new(Ok([rows, 1]), move |target| {
        let everywhere = Vector::filled(columns, T::default())?;
        mxv(Semiring::new(monoid, BinaryOp::FIRST), a, &everywhere).write(target)
    })
}

/// wⱼ = ⊕ᵢ Aᵢⱼ, with no entry for an empty column. Linear in the entries.
pub fn reduce_columns<'a, T: Element>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, 2>>,
) -> Expression<'a, T, 1> {
    reduce_rows(monoid, a.into().t())
}
