//! The rows or columns that an extraction or an assignment concerns.

use std::ops::{Range, RangeFull};

use super::{Error, Result};
use crate::sys;

/// The lengths that tell GraphBLAS that a list is a first index, a last one and a step. No slice of
/// 8-byte items is long enough to be mistaken for them.
const RANGE: usize = i64::MAX as usize;
const STRIDE: usize = RANGE - 1;
const BACKWARDS: usize = RANGE - 2;

/// Some rows or columns: `..` for all, one index, a range, [every so many](Self::stepped), or a list
/// in any order and with repeats.
#[derive(Clone, Debug)]
pub struct Indices<'a>(Choice<'a>);

#[derive(Clone, Debug)]
enum Choice<'a> {
    All,
    /// The first, the last and the step, which is not 0. The last may be the lesser.
    Steps([usize; 3]),
    List(&'a [usize]),
    ZeroStep,
}

impl Indices<'_> {
    /// Every `step`-th index of a range, from its start. A negative step goes down from its end, as
    /// `range.rev().step_by(-step)` does. A step of 0 is an error where it is used.
    pub fn stepped(range: Range<usize>, step: isize) -> Self {
        let size = step.unsigned_abs();
        if size == 0 {
            return Self(Choice::ZeroStep);
        }
        if range.is_empty() {
            return Self(Choice::List(&[]));
        }
        let span = (range.len() - 1) / size * size;
        let size = if span == 0 { 1 } else { size };
        let low = range.start;
        let high = range.end - 1;
        Self(Choice::Steps(if step > 0 {
            [low, low + span, size]
        } else {
            [high, high - span, size]
        }))
    }

    /// Whether they were given as `..`.
    pub(super) fn is_all(&self) -> bool {
        matches!(self.0, Choice::All)
    }

    /// How many are chosen out of `side`. Fails if one lies beyond it.
    pub(super) fn count(&self, side: usize) -> Result<usize> {
        match self.0 {
            Choice::All => Ok(side),
            Choice::Steps([first, last, step]) => {
                check(&[first, last], side).map(|()| first.abs_diff(last) / step + 1)
            }
            Choice::List(list) => check(list, side).map(|()| list.len()),
            Choice::ZeroStep => Err(Error::Invalid("indices cannot have a step of 0".into())),
        }
    }

    /// The shape of the part that some rows and columns choose out of a whole.
    pub(super) fn shape([rows, columns]: [&Self; 2], whole: [usize; 2]) -> Result<[usize; 2]> {
        Ok([rows.count(whole[0])?, columns.count(whole[1])?])
    }

    /// The pointer and the length that GraphBLAS takes, valid while `self` stays in place.
    pub(super) fn raw(&self) -> (*const usize, usize) {
        match &self.0 {
            // SAFETY: nothing writes this global.
            Choice::All => (unsafe { sys::GrB_ALL }.cast(), 0),
            Choice::Steps(steps @ [first, last, _]) if first > last => (steps.as_ptr(), BACKWARDS),
            Choice::Steps(steps @ [_, _, 1]) => (steps.as_ptr(), RANGE),
            Choice::Steps(steps) => (steps.as_ptr(), STRIDE),
            Choice::List(list) => (list.as_ptr(), list.len()),
            Choice::ZeroStep => (std::ptr::dangling(), 0),
        }
    }
}

pub(super) fn check(indices: &[usize], side: usize) -> Result<()> {
    match indices.iter().find(|&&index| index >= side) {
        Some(index) => {
            Err(Error::Invalid(format!("index {index} is out of range for a dimension of {side}")))
        }
        None => Ok(()),
    }
}

impl From<RangeFull> for Indices<'_> {
    fn from(_: RangeFull) -> Self {
        Self(Choice::All)
    }
}

impl From<usize> for Indices<'_> {
    fn from(index: usize) -> Self {
        Self(Choice::Steps([index, index, 1]))
    }
}

impl From<Range<usize>> for Indices<'_> {
    fn from(range: Range<usize>) -> Self {
        Self::stepped(range, 1)
    }
}

impl<'a, L: AsRef<[usize]> + ?Sized> From<&'a L> for Indices<'a> {
    fn from(list: &'a L) -> Self {
        Self(Choice::List(list.as_ref()))
    }
}
