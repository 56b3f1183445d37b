//! Threads that fill the spare room of one vector.
//!
//! Rayon's `collect` does the same, but compiles its whole machinery again for each caller.

#![allow(unsafe_code)]

use super::parallel;

/// Appends `item(0)`, …, `item(len − 1)`, which take `work` steps in all. There must be room for them.
pub(super) fn extend_in_parallel<T: Send>(
    items: &mut Vec<T>,
    len: usize,
    work: usize,
    item: impl Fn(usize) -> T + Sync,
) {
    let room = &mut items.spare_capacity_mut()[..len];
    let written = parallel::map_pieces(room, work, |range, piece| {
        for (k, place) in piece.iter_mut().enumerate() {
            place.write(item(range.start + k));
        }
        piece.len()
    });
    assert_eq!(written.iter().sum::<usize>(), len);
    // SAFETY: the pieces are disjoint parts of `room` whose lengths add up to its own, and each was
    // written whole. A panic in `item` does not come here, and leaks what was written.
    unsafe { items.set_len(items.len() + len) };
}
