//! Gmsh's MSH format. Physical groups are the labels.

mod elements;
mod read;
mod types;
mod version1;
mod write;

pub(crate) use read::{looks_like, read};
pub(crate) use write::write;
