//! Files that list a complex by the labels of its vertices: edge lists, facet lists and Matrix Market.

pub(crate) mod edges;
pub(crate) mod facets;
mod guess;
mod header;
pub(crate) mod market;
mod numbering;

pub(super) use guess::guess;
