//! glTF 2, as JSON or as GLB. The names of nodes and materials are the labels, and attributes the fields.

mod accessors;
mod container;
mod json;
mod primitives;
mod scene;
mod write;

pub(crate) use scene::read;
pub(crate) use write::{holds, write};

/// The types of components, by their code.
const COMPONENT_TYPES: [(usize, crate::io::text::Scalar); 6] = {
    use crate::io::text::Scalar::{F32, I8, I16, U8, U16, U32};
    [(5120, I8), (5121, U8), (5122, I16), (5123, U16), (5125, U32), (5126, F32)]
};
/// The types of accessors with one to four components.
const TUPLE_TYPES: [&str; 4] = ["SCALAR", "VEC2", "VEC3", "VEC4"];
