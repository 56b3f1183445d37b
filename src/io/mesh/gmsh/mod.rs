//! Gmsh's MSH format. Physical groups are the labels.

mod data;
mod elements;
mod read;
mod types;
mod version1;
mod write;
mod write_blocks;
mod write_data;

pub(crate) use read::{looks_like, read};
pub(crate) use write::write;
pub(crate) use write_data::{holds, with_one_array};
