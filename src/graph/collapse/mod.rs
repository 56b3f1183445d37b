//! Edge collapse (Boissonnat and Pritam; Glisse and Pritam, "Swap, shift and trim").
//!
//! An edge is *dominated* by a common neighbour of its ends that is adjacent to all the others. Its
//! link is then a cone, so the clique complex without it is a deformation retract. A vertex is
//! dominated in the same way. [`links`] removes both from a graph, and [`delay`] moves dominated
//! edges to a later place in a filtration.

pub(crate) mod delay;
pub(super) mod links;

use super::bits;

/// The neighbours of each vertex, with the vertex itself.
trait ClosedNeighbourhoods {
    fn of(&mut self, vertex: usize) -> &[u64];
}

/// A member of `link` that is adjacent to all the others. `candidates` is scratch of the same length.
///
/// A candidate that fails names a vertex that it misses, and only neighbours of that stay
/// candidates. So a few rows settle it, as a rule.
#[inline(always)]
fn dominator(
    link: &[u64],
    candidates: &mut [u64],
    rows: &mut impl ClosedNeighbourhoods,
) -> Option<usize> {
    candidates.copy_from_slice(link);
    loop {
        let candidate = bits::first(candidates)?;
        let Some(missed) = bits::first_outside(link, rows.of(candidate)) else {
            return Some(candidate);
        };
        candidates.iter_mut().zip(rows.of(missed)).for_each(|(own, theirs)| *own &= theirs);
    }
}
