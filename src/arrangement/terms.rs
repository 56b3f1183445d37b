//! The terms of formal sums of cells.

/// A cell's number, and the sign with which it is taken.
pub(super) type Signed = (u32, i8);

/// Sorts the terms of a formal sum, adds up those with one key, and drops the zeros.
pub(super) fn simplify<K: Ord + Copy>(terms: &mut Vec<(K, i32)>) {
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 += later.1;
        }
        same
    });
    terms.retain(|term| term.1 != 0);
}

/// A directed edge as its ends in increasing order, and the sign of that order.
pub(super) fn ascending([tail, head]: [u32; 2]) -> ([u32; 2], i32) {
    if tail < head { ([tail, head], 1) } else { ([head, tail], -1) }
}
