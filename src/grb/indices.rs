//! The rows or columns that an extraction or an assignment concerns.

use std::ops::{Range, RangeFull};

use super::{Error, Result};
use crate::sys;

/// The length that tells GraphBLAS that a list is a first and a last index. No slice of 8-byte
/// items is long enough to be mistaken for it, or for the two lengths below it that mean strides.
const RANGE: usize = i64::MAX as usize;

/// Some rows or columns: `..` for all, a range, or a list in any order and with repeats.
#[derive(Clone, Debug)]
pub struct Indices<'a>(Choice<'a>);

#[derive(Clone, Debug)]
enum Choice<'a> {
    All,
    /// The first and the last.
    Range([usize; 2]),
    List(&'a [usize]),
}

impl Indices<'_> {
    /// How many are chosen out of `side`. Fails if one lies beyond it.
    pub(super) fn count(&self, side: usize) -> Result<usize> {
        match &self.0 {
            Choice::All => Ok(side),
            Choice::Range(ends) => check(ends, side).map(|()| ends[1] - ends[0] + 1),
            Choice::List(list) => check(list, side).map(|()| list.len()),
        }
    }

    /// The pointer and the length that GraphBLAS takes, valid while `self` stays in place.
    pub(super) fn raw(&self) -> (*const usize, usize) {
        match &self.0 {
            // SAFETY: nothing writes this global.
            Choice::All => (unsafe { sys::GrB_ALL }.cast(), 0),
            Choice::Range(ends) => (ends.as_ptr(), RANGE),
            Choice::List(list) => (list.as_ptr(), list.len()),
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

impl From<Range<usize>> for Indices<'_> {
    fn from(range: Range<usize>) -> Self {
        Self(if range.is_empty() {
            Choice::List(&[])
        } else {
            Choice::Range([range.start, range.end - 1])
        })
    }
}

impl<'a, L: AsRef<[usize]> + ?Sized> From<&'a L> for Indices<'a> {
    fn from(list: &'a L) -> Self {
        Self(Choice::List(list.as_ref()))
    }
}
