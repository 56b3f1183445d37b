//! Wavefront OBJ: `v`, `f`, `l` and `p` statements, with groups, objects and materials as labels.

mod read;
mod write;

pub(crate) use read::{looks_like, read};
pub(crate) use write::write;
