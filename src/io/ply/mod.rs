//! The Stanford polygon format. Integer properties of faces and edges are the labels.

mod header;
mod read;
mod write;

pub(super) use header::looks_like;
pub(super) use read::read;
pub(super) use write::write;
