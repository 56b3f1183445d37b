//! Lists in which every cell is a simplex.
//!
//! The facets of a simplex are known from its vertices, so no product need look for them: they are
//! numbered by sorting, as for cells of any other known shape.

use std::borrow::Cow;

use crate::complex::build::{self, Closure};
use crate::complex::{Cells, Shape, check_count};
use crate::primitives::arrays;
use crate::{Result, parallel};

/// The closure of the lists of each dimension. `None` unless all cells are simplices on the vertices,
/// and each list that is given holds every facet of the cells above it.
pub(super) fn closure(vertices: usize, lists: &[Cells]) -> Result<Option<Closure>> {
    let are_simplices = |(p, list): (usize, &Cells)| {
        list.is_empty() || list.as_uniform().is_some_and(|(_, size, _)| size == p + 1)
    };
    if lists.is_empty() || !lists.iter().enumerate().all(are_simplices) {
        return Ok(None);
    }
    let mut given = Vec::new();
    for (p, list) in lists.iter().enumerate() {
        check_count(p, list.len())?;
        let Some(simplices) = sorted(vertices, p, list)? else { return Ok(None) };
        given.push(simplices);
    }
    let closure = build::closure(vertices, given)?;
    let Closure { coboundaries, placement, .. } = &closure;
    let is_complete = |p: usize| {
        lists[p].is_empty() || coboundaries[p].columns == placement.distinct(p, lists[p].len())
    };
    Ok((1..lists.len() - 1).all(is_complete).then_some(closure))
}

/// The p-simplices with their vertices ascending, unless one repeats a vertex or has an unknown one.
fn sorted(vertices: usize, p: usize, list: &Cells) -> Result<Option<Cow<'_, Cells>>> {
    let Some((_, size, words)) = list.as_uniform() else { return Ok(Some(Cow::default())) };
    let is_sound = |set: &[u32]| set.is_sorted_by(|a, b| a < b) && (set[p] as usize) < vertices;
    let ranges = parallel::ranges(list.len(), words.len());
    let sets = |range: &std::ops::Range<usize>| &words[range.start * size..range.end * size];
    // A polygon of up to three corners is taken as a simplex, so such a list needs no copy.
    if size <= 3
        && !parallel::map(ranges.clone(), |range| sets(&range).chunks(size).all(is_sound))
            .contains(&false)
    {
        return Ok(Some(Cow::Borrowed(list)));
    }
    let mut copy = arrays::zeroed(words.len())?;
    let pieces = parallel::split(&mut copy, ranges.iter().map(|range| range.len() * size));
    let sound = parallel::map(ranges.iter().zip(pieces).collect(), |(range, piece)| {
        piece.copy_from_slice(sets(range));
        piece.chunks_mut(size).all(|set| {
            set.sort_unstable();
            is_sound(set)
        })
    });
    Ok((!sound.contains(&false))
        .then(|| Cow::Owned(Cells::from_words(Shape::Simplex(p), size, copy))))
}
