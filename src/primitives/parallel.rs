//! Cutting work into pieces for threads, in such a way that small work starts none.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Result;

/// Less work than this, in simple steps, is not worth waking a thread for.
pub(crate) const GRAIN: usize = 1 << 15;

/// Cuts `0..len` into consecutive ranges, a few for each thread; one range if `work` is small.
pub(crate) fn ranges(len: usize, work: usize) -> Vec<Range<usize>> {
    let wanted =
        if work < 2 * GRAIN { 1 } else { (work / GRAIN).min(4 * rayon::current_num_threads()) };
    let step = len.div_ceil(wanted).max(1);
    (0..len.div_ceil(step)).map(|i| i * step..len.min((i + 1) * step)).collect()
}

/// [`ranges`] for tasks that each have a large cost of their own: one for each thread, `most` in all.
pub(crate) fn thread_ranges(len: usize, work: usize, most: usize) -> Vec<Range<usize>> {
    let wanted = ranges(len, work).len();
    let threads = if wanted > 1 { wanted.min(rayon::current_num_threads()).min(most) } else { 1 };
    (0..threads).map(|k| len * k / threads..len * (k + 1) / threads).collect()
}

/// `task` of each item, in order. A single item stays on the calling thread.
pub(crate) fn map<I: Send, O: Send>(items: Vec<I>, task: impl Fn(I) -> O + Sync) -> Vec<O> {
    let mut slots = Vec::with_capacity(items.len());
    for item in items {
        slots.push(Mutex::new((Some(item), None)));
    }
    for_each_number(slots.len(), &|k| {
        // Each lock is taken once, so none is ever waited for or found poisoned.
        let mut slot = slots[k].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&task);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.extend(slot.into_inner().unwrap_or_else(PoisonError::into_inner).1);
    }
    results
}

/// Calls `task` with each number below `count`, in parallel unless there is only one.
///
/// It is not generic, because rayon's splitting and joining come to 10 KB of code for each caller.
#[inline(never)]
fn for_each_number(count: usize, task: &(dyn Fn(usize) + Sync)) {
    match count {
        0 | 1 => (0..count).for_each(task),
        _ => (0..count).into_par_iter().with_max_len(1).for_each(task),
    }
}

/// [`map`] of a task that can fail. The error of the earliest item is returned.
pub(crate) fn try_map<I: Send, O: Send>(
    items: Vec<I>,
    task: impl Fn(I) -> Result<O> + Sync,
) -> Result<Vec<O>> {
    let mut results = Vec::with_capacity(items.len());
    for result in map(items, task) {
        results.push(result?);
    }
    Ok(results)
}

/// Cuts `0..len` into consecutive ranges of about `share` work each, where items differ in work.
pub(crate) fn weighted_ranges(
    len: usize,
    share: usize,
    work: impl Fn(usize) -> usize,
) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    let mut sum = 0;
    for item in 0..len {
        sum += work(item);
        if sum >= share || item + 1 == len {
            ranges.push(start..item + 1);
            start = item + 1;
            sum = 0;
        }
    }
    ranges
}

/// Consecutive items in groups of about equal work, a few for each thread.
pub(crate) fn groups<T>(items: Vec<T>, work: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let total = items.iter().map(&work).sum();
    let share = ranges(total, total).first().map_or(0, Range::len) + 1;
    let cuts = weighted_ranges(items.len(), share, |i| work(&items[i]));
    let mut items = items.into_iter();
    cuts.into_iter().map(|cut| items.by_ref().take(cut.len()).collect()).collect()
}

/// `task` of each of the [`ranges`] of a slice and its items there, in order.
pub(crate) fn map_pieces<T: Send, O: Send>(
    slice: &mut [T],
    work: usize,
    task: impl Fn(Range<usize>, &mut [T]) -> O + Sync,
) -> Vec<O> {
    let ranges = ranges(slice.len(), work);
    let pieces = split(slice, ranges.iter().map(Range::len));
    map(ranges.into_iter().zip(pieces).collect(), |(range, piece)| task(range, piece))
}

/// Cuts a slice into consecutive pieces of these lengths.
pub(crate) fn split<T>(
    mut slice: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> Vec<&mut [T]> {
    let cut = |len| {
        let (head, tail) = std::mem::take(&mut slice).split_at_mut(len);
        slice = tail;
        head
    };
    lengths.into_iter().map(cut).collect()
}
