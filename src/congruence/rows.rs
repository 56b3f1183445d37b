//! The classes of rows of a sparse matrix that are equal up to sign.
//!
//! Equal rows start in the same column, so that column chooses the bin. Within a bin a hash finds
//! the candidates, and the rows themselves are compared.

use std::sync::atomic::{AtomicI8, Ordering::Relaxed};

use rayon::prelude::*;

use super::partition::Partition;
use crate::Result;
use crate::backend::Rows;
use crate::primitives::bins::{BIN_SIZE, Bins};
use crate::primitives::hashing::{FirstSeen, mix};
use crate::primitives::{DisjointSets, arrays};

/// A hash of a row that is the same for its negative.
#[inline(always)]
pub(crate) fn hash(row: impl Iterator<Item = (usize, i8)>) -> u64 {
    let mut lead = 0;
    row.fold(0, |hash, (column, value)| {
        lead = if lead == 0 { value.signum() } else { lead };
        mix(hash, (column as u64) << 8 | u64::from(value.wrapping_mul(lead) as u8))
    })
}

/// 1 if two rows that are not empty are equal, −1 if they are opposite, and otherwise 0.
#[inline(always)]
pub(crate) fn compare<J: PartialEq>(
    a: impl ExactSizeIterator<Item = (J, i8)>,
    b: impl ExactSizeIterator<Item = (J, i8)>,
) -> i8 {
    let mut equal = a.len() == b.len();
    let mut opposite = a.len() == b.len();
    for ((i, x), (j, y)) in a.zip(b) {
        equal &= (i == j) & (x == y);
        opposite &= (i == j) & (i16::from(x) == -i16::from(y));
    }
    i8::from(equal) - i8::from(opposite)
}

/// The classes, and the sign of each row against the first of its class. Empty rows are dropped,
/// and have sign 0. Linear in the entries.
pub(super) fn classes(rows: Rows<'_, i8>) -> Result<(Partition, Vec<i8>)> {
    let count = rows.len();
    let shift = (rows.columns * BIN_SIZE / count.max(1)).max(1).ilog2();
    let bin_count = (rows.columns >> shift) + 1;
    let bins = Bins::new(count, bin_count, |run, sink| {
        for i in run {
            if let Some(first) = rows.row(i).first() {
                sink.push(first >> shift, hash(rows.entries(i)) as u32, i);
            }
        }
    })?;
    let sets = DisjointSets::new(count)?;
    let signs = arrays::tabulate(count, |_| AtomicI8::new(0))?;
    (0..bin_count).into_par_iter().try_for_each_init(
        <(Vec<_>, FirstSeen)>::default,
        |(entries, table), bin| -> Result<()> {
            bins.read(bin, entries)?;
            table.reset(entries.len())?;
            for entry in entries.iter() {
                let i = entry.item as usize;
                let mut sign = 0;
                let first = table.first(entry.key, entry.item, |other| {
                    sign = compare(rows.entries(i), rows.entries(other as usize));
                    sign != 0
                });
                sets.attach(i, first as usize);
                signs[i].store(if first == entry.item { 1 } else { sign }, Relaxed);
            }
            Ok(())
        },
    )?;
    let signs: Vec<i8> = signs.into_iter().map(AtomicI8::into_inner).collect();
    Ok((Partition::of_sets(sets, |first| signs[first] != 0)?, signs))
}
