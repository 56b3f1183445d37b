//! The entries that pass a test.

use crate::grb::input::Input;
use crate::grb::operator::Operand;
use crate::grb::target::Target;
use crate::grb::{Element, Expression, Predicate, Result, View, copy, map};
use crate::sys;

/// The entries that pass a test. Linear in the entries.
pub fn select<'a, T: Element, const RANK: usize>(
    keep: Predicate<T>,
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into();
    // `GB_selector` gives the value asked for in place of those that equal it, so −0.0 and 0.0 would
    // become each other (all versions).
    if let Operand::Value(y) = keep.operand
        && T::TABLE.element.is_float()
        && y == T::default()
        && (keep.handle)() == (T::TABLE.test.eq)()
    {
        return filter(move |x, _, _| x == y, a);
    }
    // The kernels of `GrB_select` compare the stored type, whatever the test's is (8 to 10).
    Expression::new(Ok(a.input.shape()), move |target| {
        a.input.converted(|a| write(target, keep, a))
    })
}

fn write<T: Element>(target: Target<'_>, keep: Predicate<T>, a: Input<'_>) -> Result<()> {
    // SAFETY: see the head of the module.
    target.call(&[a], [None; 2], &|c| unsafe {
        let test = (keep.handle)();
        let a = c.inputs[0];
        let output = c.output;
        let mask = c.mask;
        let accumulator = c.accumulator;
        match keep.operand {
            Operand::Value(y) => {
                (T::TABLE.select)(output, mask, accumulator, test, a, y, c.descriptor)
            }
            Operand::Index(k) => {
                sys::GrB_Matrix_select_INT64(output, mask, accumulator, test, a, k, c.descriptor)
            }
        }
    })
}

/// The entries for which `keep(Aᵢⱼ, i, j)` holds; see [`map`]. Linear in the entries.
pub fn filter<'a, T: Element, const RANK: usize>(
    keep: impl Fn(T, usize, usize) -> bool + Sync + 'a,
    a: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let a = a.into();
    Expression::new(Ok(a.input.shape()), move |target| {
        // `GrB_select` asks twice, to count and then to fill, and would overrun its arrays if the
        // answers differed. So the closure is asked once, for a mask.
        let passes = map(keep, a).evaluate()?;
        let kept = copy(a).evaluate_within(passes.valued())?;
        target.copy(Input::new(&kept.handle))
    })
}
