//! One value for all entries.

use std::ptr;

use crate::grb::handle::Handle;
use crate::grb::operator::UserFunction;
use crate::grb::{Element, Monoid, Result, Scalar, Vector, View, extract};

/// ⊕ of all entries, or the identity if there are none. Linear in the entries.
pub fn reduce<'a, T: Element, const RANK: usize>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Result<T> {
    let a = a.into().input;
    // Only a constant matrix has more entries than the library counts. `GB_reduce_to_scalar_iso`
    // would add up 2⁶³ − 1 of them (all versions), so one row is summed, and then its copies.
    if a.handle.is_vast()? {
        let [rows, columns] = a.shape();
        let corner = extract(View::<T, 2>::of(a), 0..1, 0..1).evaluate()?;
        let row = Vector::filled(columns, corner.get(0, 0)?.unwrap_or_default())?;
        return total(monoid, &Vector::filled(rows, total(monoid, &row.handle)?)?.handle);
    }
    // `GB_reduce_to_scalar_iso` also counts the stored value once when no entry is left.
    if a.handle.is_uniform()? && a.handle.nnz()? == 0 {
        return total(monoid, &Vector::<T>::new(1)?.handle);
    }
    total(monoid, a.handle)
}

fn total<T: Element>(monoid: Monoid<T>, a: &Handle) -> Result<T> {
    let monoid = monoid.live()?;
    let mut value = T::default();
    UserFunction::watch(&[monoid.user], || {
        // SAFETY: see the head of the module.
        a.read(|a| unsafe {
            (T::TABLE.reduce)(&mut value, ptr::null_mut(), monoid.raw, a, ptr::null_mut())
        })
    })?;
    Ok(value)
}

/// ⊕ of all entries, or none if there are none. Linear in the entries.
pub fn reduce_scalar<'a, T: Element, const RANK: usize>(
    monoid: Monoid<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Result<Scalar<T>> {
    let a = a.into();
    (a.input.handle.nnz()? > 0).then(|| reduce(monoid, a)).transpose()
}
