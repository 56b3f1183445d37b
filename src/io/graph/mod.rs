//! Files that list a complex by the labels of its vertices: edge lists, facet lists and Matrix Market.

pub(crate) mod edges;
pub(crate) mod facets;
mod guess;
mod header;
pub(crate) mod market;
mod numbering;

pub(super) use guess::guess;

use super::Contents;
use super::contents::Body;
use crate::Cells;
use crate::graph::Labels;

/// The contents of a file with these cells, and a label for each vertex.
fn labelled(labels: Labels, cells: Cells, warnings: impl IntoIterator<Item = String>) -> Contents {
    let mut contents = Contents::new(labels.len().into(), Body::Cells(cells, Vec::new()));
    contents.vertex_labels = Some(labels);
    warnings.into_iter().for_each(|warning| contents.warn(warning));
    contents
}
