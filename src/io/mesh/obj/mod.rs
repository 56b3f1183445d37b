//! Wavefront OBJ: `v`, `f`, `l` and `p` statements, with groups, objects and materials as labels.
//! Colours, normals and texture coordinates are the fields. The `.mtl` files go along.

mod attributes;
mod materials;
mod read;
mod write;

pub(crate) use read::{looks_like, read};
pub(crate) use write::{holds, write};

/// The statement that names the files of materials, and the text on the whole data set that keeps it.
const LIBRARY: &str = "mtllib";
