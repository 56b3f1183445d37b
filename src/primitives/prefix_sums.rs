//! Running totals, which turn the sizes of consecutive pieces into their places.

use std::ops::AddAssign;

/// An unsigned integer that counts items and says where they lie.
pub(crate) trait Offset: Copy + Default + AddAssign {
    /// The number must fit.
    fn from_usize(number: usize) -> Self;
    fn to_usize(self) -> usize;
}

impl Offset for u32 {
    #[inline(always)]
    fn from_usize(number: usize) -> Self {
        number as u32
    }

    #[inline(always)]
    fn to_usize(self) -> usize {
        self as usize
    }
}

impl Offset for usize {
    #[inline(always)]
    fn from_usize(number: usize) -> Self {
        number
    }

    #[inline(always)]
    fn to_usize(self) -> usize {
        self
    }
}

/// Replaces each count by the sum of those before it, and gives the sum of all.
#[inline]
pub(crate) fn exclusive<I: Offset>(counts: &mut [I]) -> usize {
    let mut sum = I::default();
    for count in counts {
        let size = *count;
        *count = sum;
        sum += size;
    }
    sum.to_usize()
}

/// Adds to each count those before it, and gives the sum of all.
#[inline]
pub(crate) fn inclusive<I: Offset>(counts: &mut [I]) -> usize {
    let mut sum = I::default();
    for count in counts {
        sum += *count;
        *count = sum;
    }
    sum.to_usize()
}
