//! Operations on the entries that two operands have in the same places.

use crate::grb::element::Type;
use crate::grb::handle::Handle;
use crate::grb::input::Input;
use crate::grb::operator::Source;
use crate::grb::target::Target;
use crate::grb::{BinaryOp, Element, Expression, Result, Vector, View};
use crate::sys::{self, GB_BinaryOp_opaque};

/// What becomes of an entry that has no partner.
#[derive(Clone, Copy)]
enum Unmatched<'a> {
    Copied,
    Dropped,
    /// It is paired with the one entry of the other operand's default.
    Defaults([&'a Handle; 2]),
}

fn write(
    target: Target<'_>,
    element: Type,
    op: Source<GB_BinaryOp_opaque>,
    operands: [Input<'_>; 2],
    unmatched: Unmatched<'_>,
) -> Result<()> {
    if is_unsafe_in_place(&target, &operands)? {
        let shape = operands[0].shape();
        return target.in_two_steps(element, shape, |target| call(target, op, operands, unmatched));
    }
    call(target, op, operands, unmatched)
}

/// Whether the library could corrupt memory if it wrote straight to this target (all versions).
fn is_unsafe_in_place(target: &Target<'_>, operands: &[Input<'_>]) -> Result<bool> {
    if target.accumulator.is_some() {
        // `GB_ewise` turns round a mask that is held the other way, and gives the copy's list of rows to its result.
        // `GB_accum_mask` frees that result before it has done with the mask.
        let Some(mask) = target.mask else { return Ok(false) };
        let by_row = mask.handle.is_by_row()? && target.output.is_by_row()?;
        return Ok(target.output.rank == 2 && !by_row);
    }
    // `GB_ewise_fulln` writes a value for every place into a full output that has room for only the
    // one that all its places shared. A mask does not help, since one that admits every place is
    // dropped first.
    let overflows = target.output.is_constant()?;
    // `GB_emult` lets its result borrow the list of rows of a hypersparse operand or mask, and frees
    // that list with the old output if they are the same matrix.
    let dangles = target.output.rank == 2 && target.is_read_by(operands);
    Ok(overflows || dangles)
}

fn call(
    target: Target<'_>,
    op: Source<GB_BinaryOp_opaque>,
    operands: [Input<'_>; 2],
    unmatched: Unmatched<'_>,
) -> Result<()> {
    let (op, function) = op.resolve()?;
    let defaults = match unmatched {
        Unmatched::Defaults([x, y]) => [x.raw()?.cast(), y.raw()?.cast()],
        _ => [std::ptr::null_mut(); 2],
    };
    // SAFETY: see the head of the module. A scalar is a vector of one place.
    target.call(&operands, [function, None], &|c| unsafe {
        let ([a, b], [x, y]) = (c.inputs, defaults);
        let output = c.output;
        let mask = c.mask;
        let accumulator = c.accumulator;
        match unmatched {
            Unmatched::Copied => {
                sys::GrB_Matrix_eWiseAdd_BinaryOp(output, mask, accumulator, op, a, b, c.descriptor)
            }
            Unmatched::Dropped => sys::GrB_Matrix_eWiseMult_BinaryOp(
                output,
                mask,
                accumulator,
                op,
                a,
                b,
                c.descriptor,
            ),
            Unmatched::Defaults(_) => {
                sys::GxB_Matrix_eWiseUnion(output, mask, accumulator, op, a, x, b, y, c.descriptor)
            }
        }
    })
}

fn expression<'a, T: Element, const RANK: usize>(
    [a, b]: [Input<'_>; 2],
    writer: impl FnOnce(Target<'_>) -> Result<()> + 'a,
) -> Expression<'a, T, RANK> {
    Expression::new(Ok(a.shape()), writer).consistent_if(a.shape() == b.shape())
}

/// A ⊕ B on the union of their entries: one that has no partner is copied. Linear in the entries.
pub fn ewise_add<'a, T: Element, const RANK: usize>(
    op: BinaryOp<T>,
    a: impl Into<View<'a, T, RANK>>,
    b: impl Into<View<'a, T, RANK>>,
) -> Expression<'a, T, RANK> {
    let operands = [a.into().input, b.into().input];
    expression(operands, move |target| {
        write(target, T::TABLE.element, op.on_values()?, operands, Unmatched::Copied)
    })
}

/// A ⊗ B on the intersection of their entries. Linear in the entries.
pub fn ewise_multiply<'a, X: Element, Z: Element, const RANK: usize>(
    op: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
    b: impl Into<View<'a, X, RANK>>,
) -> Expression<'a, Z, RANK> {
    let operands = [a.into().input, b.into().input];
    expression(operands, move |target| {
        write(target, Z::TABLE.element, op.on_values()?, operands, Unmatched::Dropped)
    })
}

/// A ⊕ B on the union of their entries, where a missing entry of A counts as `a_default` and one of
/// B as `b_default`. Linear in the entries.
///
/// ```
/// use topoblas::grb::{self, BinaryOp, Vector};
///
/// let u = Vector::from_tuples(3, &[0], &[5], BinaryOp::PLUS)?;
/// let v = Vector::from_tuples(3, &[2], &[7], BinaryOp::PLUS)?;
/// let difference = grb::ewise_union(BinaryOp::MINUS, &u, 0, &v, 0).evaluate()?;
/// assert_eq!(Vec::from_iter(difference.iter()?), [(0, 5), (2, -7)]);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn ewise_union<'a, X: Element, Z: Element, const RANK: usize>(
    op: BinaryOp<X, Z>,
    a: impl Into<View<'a, X, RANK>>,
    a_default: X,
    b: impl Into<View<'a, X, RANK>>,
    b_default: X,
) -> Expression<'a, Z, RANK> {
    let operands = [a.into().input, b.into().input];
    expression(operands, move |target| {
        let x = Vector::filled(1, a_default)?;
        let y = Vector::filled(1, b_default)?;
        let defaults = Unmatched::Defaults([&x.handle, &y.handle]);
        write(target, Z::TABLE.element, op.on_values()?, operands, defaults)
    })
}
