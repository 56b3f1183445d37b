//! LAR JSON: points with either lists of cells or coboundary matrices, and labels.

mod arrays;
mod document;
mod fields;
mod json;
mod outline;
mod read;
mod syntax;
mod values;
mod write;

pub(super) use read::read;
pub(super) use write::write;
