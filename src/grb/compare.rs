//! Equality of arrays.

use super::{Array, BinaryOp, Element, Float, Frozen, Monoid, Result, View};
use super::{apply, apply_right, ewise_multiply, reduce};
use crate::grb::UnaryOp;

/// Whether two operands have the same shape, and entries in the same places that all pass `test`.
fn all_pairs<T: Element, const RANK: usize>(
    a: View<'_, T, RANK>,
    b: View<'_, T, RANK>,
    test: impl FnOnce() -> Result<Array<bool, RANK>>,
) -> Result<bool> {
    let entries = a.input.handle.nnz()?;
    if a.input.shape() != b.input.shape() || entries != b.input.handle.nnz()? {
        return Ok(false);
    }
    let passed = test()?;
    Ok(passed.nnz()? == entries && reduce(Monoid::AND, &passed)?)
}

/// Whether A and B have the same shape, and equal entries in the same places. NaN equals nothing.
/// It is what `==` gives, which turns an error into `false`. Linear in the entries.
pub fn equal<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
    b: impl Into<View<'a, T, RANK>>,
) -> Result<bool> {
    let a = a.into();
    let b = b.into();
    all_pairs(a, b, || ewise_multiply(BinaryOp::EQ, a, b).evaluate())
}

/// The same, where x and y count as equal if |x − y| ≤ max(relative·max(|x|, |y|), absolute).
/// An infinity is close only to itself. Linear in the entries.
pub fn close<'a, T: Float, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
    b: impl Into<View<'a, T, RANK>>,
    relative: T,
    absolute: T,
) -> Result<bool> {
    let a = a.into();
    let b = b.into();
    all_pairs(a, b, || {
        let mut gap = ewise_multiply(BinaryOp::MINUS, a, b).evaluate()?;
        gap.update().set_with(|gap| apply(UnaryOp::ABS, gap))?;
        let mut bound = apply(UnaryOp::ABS, a).evaluate()?;
        bound.update().accumulate(BinaryOp::MAX).set(apply(UnaryOp::ABS, b))?;
        bound.update().set_with(|size| apply_right(BinaryOp::TIMES, size, relative))?;
        bound.update().set_with(|bound| apply_right(BinaryOp::MAX, bound, absolute))?;
        let mut passed = ewise_multiply(BinaryOp::LE, &gap, &bound).evaluate()?;
        passed.update().accumulate(BinaryOp::AND).set(apply(UnaryOp::IS_FINITE, &gap).cast())?;
        passed.update().accumulate(BinaryOp::OR).set(ewise_multiply(BinaryOp::EQ, a, b))?;
        Ok(passed)
    })
}

impl<T: Element, const RANK: usize> PartialEq for Array<T, RANK> {
    fn eq(&self, other: &Self) -> bool {
        equal(self, other).unwrap_or(false)
    }
}

impl<T: Element> PartialEq for Frozen<T> {
    fn eq(&self, other: &Self) -> bool {
        self.shape() == other.shape() && self.iter().eq(other.iter())
    }
}
