//! Medit's `.mesh` and its binary form `.meshb`. The reference of an element is its label, and the
//! solutions, in the mesh or in a `.sol` file beside it, are the fields.

mod keywords;
mod read;
mod solutions;
mod write;

pub(crate) use keywords::CURVED;
pub(crate) use read::{looks_like, read};
pub(crate) use solutions::companion;
pub(crate) use write::{holds, write};

/// The field that holds the references of the vertices.
const REFERENCES: &str = "medit:ref";
