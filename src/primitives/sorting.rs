//! A comparison sort on all threads, which can be cancelled.

use std::cmp::Ordering;

use super::parallel::GRAIN;
use crate::Result;
use crate::progress::Pacer;

/// The most items that are sorted with no report in between.
const LONGEST_PIECE: usize = 1 << 20;

/// An unstable sort in place. The items are split at medians, and each thread sorts pieces. Which of
/// two equal items comes first may depend on the number of threads.
pub(crate) fn sort_by<T: Send>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
) -> Result<()> {
    if items.len() < 2 * GRAIN {
        items.sort_unstable_by(&compare);
        return Ok(());
    }
    let piece = items.len().div_ceil(rayon::current_num_threads()).clamp(GRAIN, LONGEST_PIECE);
    sort_pieces(items, &compare, piece, &Pacer::new("sorting", items.len()))
}

fn sort_pieces<T: Send>(
    items: &mut [T],
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    piece: usize,
    pacer: &Pacer,
) -> Result<()> {
    let mut pacer = pacer.clone();
    if items.len() <= piece {
        items.sort_unstable_by(compare);
        pacer.advance(items.len(), 0)?;
        return pacer.report();
    }
    let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, compare);
    pacer.advance(1, 0)?;
    pacer.report()?;
    let sort = |half: &mut [T]| sort_pieces(half, compare, piece, &pacer);
    let (low, high) = rayon::join(|| sort(low), || sort(high));
    low.and(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_end_up_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut items = Vec::from_iter((0..5000).map(|_| rng.u8(..)));
        let mut expected = items.clone();
        expected.sort_unstable();
        sort_pieces(&mut items, &u8::cmp, 70, &Pacer::new("sorting", 5000)).unwrap();
        assert_eq!(items, expected);
    }
}
