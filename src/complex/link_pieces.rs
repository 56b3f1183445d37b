//! How many pieces the link of each ridge has, for cells of any shape.

use std::ops::Range;

use super::check_incidences;
use crate::backend::Rows;
use crate::primitives::{DisjointSets, TryGrow, arrays};
use crate::{Result, parallel};

/// The cells whose facets are fetched together.
const BATCH: usize = 256;

/// The number of pieces in the link of each ridge, and whether every cell has exactly two facets
/// at each of its ridges. The link's vertices are the entries of `facets`, and cells join them.
pub(super) fn link_pieces(cells: Rows<'_, i8>, facets: Rows<'_, i8>) -> Result<(Vec<u32>, bool)> {
    check_incidences(facets.indices.len())?;
    let link = DisjointSets::new(facets.indices.len())?;
    let ranges = parallel::ranges(cells.len(), 4 * cells.indices.len());
    let simple = parallel::try_map(ranges, |range| join_corners(cells, facets, range, &link))?;
    let mut pieces = arrays::zeroed::<u32>(facets.columns)?;
    for (entry, &ridge) in facets.indices.iter().enumerate() {
        pieces[ridge] += u32::from(link.is_root(entry));
    }
    Ok((pieces, !simple.contains(&false)))
}

/// Joins the entries of `facets` that meet at a ridge of one of these cells, and says whether they
/// always came in twos.
fn join_corners(
    cells: Rows<'_, i8>,
    facets: Rows<'_, i8>,
    range: Range<usize>,
    link: &DisjointSets,
) -> Result<bool> {
    let mut spans = Vec::new();
    // A ridge in the high half, and its entry in the low one.
    let mut corners = Vec::<u64>::new();
    let mut simple = true;
    for first in range.clone().step_by(BATCH) {
        let batch = first..range.end.min(first + BATCH);
        // Each step is a short loop over the whole batch, so that its cache misses overlap.
        let own_facets = &cells.indices[cells.offsets[batch.start]..cells.offsets[batch.end]];
        spans.clear();
        spans.try_extend(own_facets.iter().map(|&facet| facets.span(facet)))?;
        link.preload(spans.iter().map(|span| span.start));
        let ridges = spans.iter().filter_map(|span| facets.indices.get(span.start));
        std::hint::black_box(ridges.fold(0, |all, ridge| all ^ ridge));
        corners.clear();
        for span in &spans {
            corners.try_extend(
                span.clone().map(|entry| (facets.indices[entry] << 32 | entry) as u64),
            )?;
        }
        let mut spans = spans.iter();
        let mut start = 0;
        for cell in batch {
            let count: usize = spans.by_ref().take(cells.span(cell).len()).map(Range::len).sum();
            let own = &mut corners[start..start + count];
            start += count;
            own.sort_unstable();
            for run in own.chunk_by(|a, b| a >> 32 == b >> 32) {
                simple &= run.len() == 2;
                for &other in &run[1..] {
                    link.join(run[0] as u32 as usize, other as u32 as usize);
                }
            }
        }
    }
    Ok(simple)
}
