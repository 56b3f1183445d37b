//! Gmsh's MSH format. Physical groups are the labels.

mod read;
mod types;
mod write;

pub(super) use read::{looks_like, read};
pub(super) use write::write;
