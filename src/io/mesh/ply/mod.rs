//! The Stanford polygon format. Integer properties of faces and edges are the labels.

mod header;
mod read;
mod write;

pub(crate) use header::looks_like;
pub(crate) use read::read;
pub(crate) use write::write;
