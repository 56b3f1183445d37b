//! Edge tables: the two ends of an edge on each line, and perhaps its values, as SNAP, KONECT,
//! NetworkX, pandas, R, spreadsheets and databases write them.

mod counts;
pub(super) mod ends;
mod layout;
mod rows;
mod values;

use std::path::Path;

use self::counts::Verdict;
use super::listing::Listing;
use super::numbering;
use crate::Result;
use crate::graph::Labels;
use crate::io::{Contents, ReadOptions};

pub(super) use counts::CountLine;
pub(crate) use layout::Layout;
pub(super) use values::entries;

/// Reads an edge table. Loops and repeats are left for the builder to drop and count.
pub(super) fn read(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Contents> {
    let layout = Layout::detect(bytes, path, options)?;
    let (mut labels, mut listing) = read_below_counts(&layout, bytes, options)?;
    let mut warnings = layout.warnings;
    warnings.append(&mut listing.warnings);
    if let Some(promised) = layout.promised_edges.filter(|&promised| listing.len() < promised) {
        warnings.push(format!(
            "the comments promise {promised} edges, but {} follow; the file may be cut",
            listing.len()
        ));
    }
    let splits = match &layout.sides {
        layout::Sides::One => false,
        layout::Sides::Two => true,
        layout::Sides::TwoIfIdsAreShared(warning) => {
            let overlap = numbering::sides_overlap(labels.len(), &listing.words)?;
            warnings.extend(overlap.then(|| warning.clone()));
            overlap
        }
    };
    if splits {
        labels = numbering::split_sides(&labels, &mut listing.words)?;
    }
    if layout.is_undirected {
        listing.mark_undirected(0);
    }
    listing.first_is_default = layout.values.first_is_default;
    listing.warnings = warnings;
    listing.finish(bytes, labels, options)
}

/// The rows, without the first if it proves to count the others.
fn read_below_counts(
    layout: &Layout,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(Labels, Listing)> {
    let Some(line) = &layout.counts else { return layout.read_rows(bytes, layout.start) };
    if !line.is_likely {
        let (labels, listing) = layout.read_rows(bytes, layout.start)?;
        if !line.counts_all_but_one_of(listing.len()) {
            return Ok((labels, listing));
        }
    }
    let (labels, mut listing) = layout.read_rows(bytes, line.next)?;
    match line.judge(bytes, &labels, listing.len())? {
        Verdict::Counts { vertices, warning } => {
            listing.warnings.extend(warning);
            let labels = line.add_isolated(bytes, vertices, labels, &mut listing, options)?;
            Ok((labels, listing))
        }
        Verdict::Edge { warning } => {
            drop((labels, listing));
            let (labels, mut listing) = layout.read_rows(bytes, layout.start)?;
            listing.warnings.extend(warning);
            Ok((labels, listing))
        }
    }
}
