//! The input files of Abaqus and CalculiX. Sets of elements are the labels, and distributions the fields.

mod assembly;
mod data_lines;
mod deck;
mod keyword;
mod parts;
mod types;
mod write;

pub(crate) use assembly::read;
pub(crate) use keyword::{included, looks_like};
pub(crate) use types::CURVED;
pub(crate) use write::{holds, write};

/// What the name of a field starts with that marks a set of nodes with ones.
const NODE_SET: &str = "nset:";
